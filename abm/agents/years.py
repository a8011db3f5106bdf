"""The environment that one model meets, step after step."""

import numpy as np

from abm.arrays import Floats
from abm.scenario.conditions import Conditions, draw_conditions, uniforms_from
from abm.scenario.rates import Rates

_BLOCK = 100


class Years:
    """A study hands in the draws. A model that is stepped by hand gets more as it needs them."""

    def __init__(
        self, rates: Rates, rng: np.random.Generator, drawn: Conditions | None = None
    ) -> None:
        self._rates, self._rng, self._drawn = rates, rng, drawn
        self._steps = range(0 if drawn is None else len(drawn.capacity))

    def in_step(self, step: int, total: float) -> tuple[Floats, float, float]:
        """Survival by [sex, age], the births multiplier and the capacity."""
        if self._drawn is None or step not in self._steps:
            before = None if self._drawn is None else self._drawn.last_normals
            self._steps, uniforms = range(step, step + _BLOCK), uniforms_from(self._rng, 1, _BLOCK)
            self._drawn = draw_conditions(self._rates, self._steps, uniforms, before)
        return self._drawn.in_step(self._rates, step - self._steps.start, total)
