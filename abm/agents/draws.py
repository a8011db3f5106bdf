"""Random numbers, one at a time, from the model's generator."""

from bisect import bisect
from collections.abc import Callable
from itertools import accumulate, chain, count

import numpy as np

from abm.scenario.rates import Rates

_BLOCK = 512


def uniform_stream(rng: np.random.Generator) -> Callable[[], float]:
    """Like `rng.random`, but several times faster, because it draws in blocks."""
    return chain.from_iterable(rng.random(_BLOCK).tolist() for _ in count()).__next__


class Broods:
    """Poisson, or binomial with `max_brood`, or drawn from `brood_sizes`."""

    def __init__(self, rates: Rates, rng: np.random.Generator, chance: Callable[[], float]) -> None:
        self._rng, self._chance, self._most = rng, chance, rates.max_brood
        sizes = rates.brood_sizes
        self._cumulative = None if sizes is None else list(accumulate(sizes.tolist()))

    def draw(self, mean: float) -> int:
        if self._cumulative is not None:
            return bisect(self._cumulative, self._chance() * self._cumulative[-1])
        if self._most is not None:
            return self._rng.binomial(self._most, min(1.0, mean / self._most))
        return self._rng.poisson(mean)
