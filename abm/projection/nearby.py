"""λ for rates that differ only slightly from some whose balanced state is known."""

import numpy as np

from abm.arrays import Floats
from abm.projection.growth import Balance, balanced_state
from abm.projection.state import State
from abm.projection.step import advance
from abm.scenario.rates import Rates

MOST_CLASSES = 4000
_SOLVED = 2e-14
_NUDGE = 1e-7
_ROUNDS = 60


class Neighbourhood:
    """Newton's method with one Jacobian for all, so each λ takes a few steps, not thousands."""

    def __init__(self, rates: Rates, balance: Balance) -> None:
        self._shares = balance.state.vector()
        self._used = np.flatnonzero(self._shares > 1e-16)
        self.is_quick = len(self._used) <= MOST_CLASSES
        self._inverse = self._inverse_jacobian(rates) if self.is_quick else None

    def growth(self, rates: Rates) -> float | None:
        """None if there is no balanced state."""
        if self._inverse is not None and (growth := self._by_newton(rates, self._inverse)):
            return growth
        found = balanced_state(rates)
        return found.growth if found else None

    def _by_newton(self, rates: Rates, inverse: Floats) -> float | None:
        shares, before = self._shares.copy(), np.inf
        for _ in range(_ROUNDS):
            growth, imbalance = _imbalance(rates, shares)
            size = np.abs(imbalance).sum()
            if size < _SOLVED:
                return growth
            if not size < 2 * before:  # At a kink, one Jacobian may not do for both sides.
                break
            correction = inverse @ imbalance[self._used]
            shares, before = shares + imbalance, size
            shares[self._used] -= imbalance[self._used] + correction
            shares = np.maximum(shares, 0)
        return None

    def _inverse_jacobian(self, rates: Rates) -> Floats | None:
        columns = []
        for index in self._used:
            nudge = np.zeros_like(self._shares)
            nudge[index] = _NUDGE
            up = _imbalance(rates, self._shares + nudge)[1]
            both_ways = bool(self._shares[index] > _NUDGE)
            down = _imbalance(rates, self._shares - both_ways * nudge)[1]
            columns.append((up - down)[self._used] / ((1 + both_ways) * _NUDGE))
        try:
            inverse: Floats = np.linalg.inv(np.transpose(columns))
        except np.linalg.LinAlgError:
            return None
        return inverse


def _imbalance(rates: Rates, shares: Floats) -> tuple[float, Floats]:
    following = advance(rates, State.from_vector(rates, shares)).vector()
    return float(following.sum() / shares.sum()), following / following.sum() - shares
