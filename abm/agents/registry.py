"""Keeping Mesa's register of agents cheap, and letting finished models go."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

import mesa
import numpy as np


class IdsKeptByTheModel:
    """Mesa before 3.4.2 numbers agents from a class-level dict that keeps every model alive."""

    def __getitem__(self, model: "LateRegisteringModel") -> Iterator[int]:
        return model.agent_ids


class LateRegisteringModel(mesa.Model):
    """Registering is half the cost of a step, and most young die before their first census.

    So newborns enter `model.agents` at that census, if they live to it.
    """

    def __init__(self, rng: np.random.Generator) -> None:
        super().__init__(rng=rng)
        self.rng = rng
        self.agent_ids = count(1)
        self._waiting: dict[mesa.Agent, None] = {}
        self._deferring = False

    @contextmanager
    def registering_late(self) -> Iterator[None]:
        self._deferring = True
        try:
            yield
        finally:
            self._deferring = False

    def register_agent(self, agent: mesa.Agent) -> None:
        if self._deferring:
            self._waiting[agent] = None
        else:
            super().register_agent(agent)

    def withdraw_waiting(self, agent: mesa.Agent) -> bool:
        """Forget a newborn. False if it is already in Mesa's register."""
        return self._waiting.pop(agent, False) is None

    def register_waiting(self) -> None:
        register = super().register_agent
        for agent in self._waiting:
            register(agent)
        self._waiting.clear()
