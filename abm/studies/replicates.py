"""Replicates of one scenario, cut into batches that any worker can run."""

import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from abm.errors import InputError
from abm.histories import Histories
from abm.scenario.scenario import Scenario

if TYPE_CHECKING:
    from abm.agents.model import TwoSexModel

_BATCH_SECONDS = 0.3
_BATCH_VALUES = 100_000


def fresh_seed() -> int:
    return secrets.randbelow(10**9)


def check_model_class(model: object) -> None:
    if model is None:
        return
    from abm.agents.model import TwoSexModel

    if not (isinstance(model, type) and issubclass(model, TwoSexModel)):
        raise InputError(
            f"model is {model!r}, but it must be a subclass of abm.TwoSexModel (the class itself). "
            "Name your own agents in its female_class and male_class."
        )


@dataclass(frozen=True)
class Replicates:
    scenario: Scenario
    steps: int
    observe_from: int
    seed: int
    engine: str
    model: "type[TwoSexModel] | None"
    typical_size: float
    """A guess at the mean number simulated. It only sets the size of a batch."""
    family: tuple[int, ...] = ()
    """Keeps apart the streams of different sets of replicates under one seed."""

    def run(self, numbers: range) -> Histories:
        """A replicate's stream depends on the seed and its number alone, not on its batch."""
        from abm.agents.engine import run_replicates

        generators = [
            np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(*self.family, n)))
            for n in numbers
        ]
        return run_replicates(self.scenario, generators, self.steps, self.observe_from, self.model)

    @property
    def seconds_each(self) -> float:
        """A rough figure, and never a measured one, so that batches are the same everywhere."""
        return self.steps * (self.typical_size + 20) * 1e-5

    def batches(self, numbers: range) -> Iterator[range]:
        values = self.steps + self.scenario.rates.ages
        size = max(1, min(int(_BATCH_SECONDS / self.seconds_each), _BATCH_VALUES // values))
        return (numbers[first : first + size] for first in range(0, len(numbers), size))
