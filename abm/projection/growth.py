"""λ: the growth of the balanced state, and the growth that given founders really reach.

Both work on shares of the total, so they need rates without size effects.
"""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from abm.arrays import Counts, Floats, ratio
from abm.projection.state import State
from abm.projection.step import advance, first_census
from abm.scenario.rates import Rates

_BALANCED = 1e-12
_RESOLVED = 1e-9
_NEAR = 1e-3
_TRAIL_SPACING = 4
_TRAIL_LENGTH = 20
_RECURRED = 1e-11
_STILL_MOVING = 1e-6


class Balance(NamedTuple):
    growth: float
    state: State
    """Its total is 1."""


class LongRun(NamedTuple):
    growth: float
    period: int | None
    """Steps in a whole cycle: 1 if the structure settles, None if it never repeats."""


def balanced_state(rates: Rates) -> Balance | None:
    """The state whose structure a step leaves unchanged, or None if none was found."""
    found = _search(rates)
    return found if found and _renews_itself(rates, found) else None


def _renews_itself(rates: Rates, found: Balance) -> bool:
    """A collapse can look balanced too, once nearly all who are left are in the last age."""
    youngest = 0 if rates.lagged else 1
    now = found.state.structure(rates)[:, :, youngest].sum(axis=1)
    later = advance(rates, found.state).structure(rates)[:, :, youngest].sum(axis=1)
    return bool(later.all() and np.allclose(later, found.growth * now, rtol=1e-5, atol=0))


def _search(rates: Rates) -> Balance | None:
    lives = rates.lives[0].survivorship, rates.lives[1].survivorship
    shares = first_census(rates, lives).vector()
    shares /= shares.sum()
    # Half a step settles a periodic life cycle. Less tames a state that overshoots wildly.
    for stride in (0.5, 0.1):
        trail: list[Floats] = []
        for step in range(_patience(rates)):
            growth, following = _step_shares(rates, shares)
            if growth == 0:
                return None
            if _alike(shares, following, _BALANCED):
                found = Balance(growth, State.from_vector(rates, following))
                return _resolve_rare_ages(rates, found, stride)
            shares = shares + stride * (following - shares)
            if step % _TRAIL_SPACING == 0 and _alike(shares, following, _NEAR):
                trail.append(shares)
            if len(trail) == _TRAIL_LENGTH:
                shares, trail = _leap(rates, trail), []
        if solved := _solve_for_balance(rates, shares):
            return _resolve_rare_ages(rates, solved, stride)
    return None


def _leap(rates: Rates, trail: list[Floats]) -> Floats:
    """To where the steps are heading (reduced rank extrapolation), if that is much better.

    A long life cycle's waves of births take many generations to fade, but they are few.
    """
    points = np.array(trail)
    # Fitted on ages alone: on every kind of couple, the fit would cost more than it saves.
    moves = np.diff([State.from_vector(rates, at).structure(rates).ravel() for at in trail], axis=0)
    weights = np.linalg.lstsq((moves[-1] - moves[:-1]).T, moves[-1], rcond=None)[0]
    target = np.maximum(points[-1] + weights @ (points[1:-1] - points[-1]), 0)
    target /= target.sum()
    now, then = (np.abs(_step_shares(rates, at)[1] - at).sum() for at in (trail[-1], target))
    return target if then < now / 4 else trail[-1]


def _resolve_rare_ages(rates: Rates, found: Balance, stride: float) -> Balance:
    """Step on until each age is balanced relative to its own share, however small that is.

    In fast growth the old are a vanishing share of the total, and yet they count fully in R0.
    """
    shares = found.state.vector()
    for _ in range(int((3 * rates.ages + 200) / stride)):
        growth, following = _step_shares(rates, shares)
        state = State.from_vector(rates, following)
        before, after = State.from_vector(rates, shares).structure(rates), state.structure(rates)
        cohorts = after.sum(axis=1)
        settled = np.abs(after - before).sum(axis=1) <= _RESOLVED * cohorts
        if growth > 0 and settled[cohorts > 1e-300].all():
            return Balance(growth, state)
        shares = shares + stride * (following - shares)
    return found


def _solve_for_balance(rates: Rates, near: Floats) -> Balance | None:
    """Newton's method, for life cycles so long that damped steps only creep."""
    from scipy.optimize import root  # Slow to import, and rarely needed.

    def imbalance(shares: Floats) -> Floats:
        return _step_shares(rates, np.maximum(shares, 0))[1] - shares

    options = {"fatol": 1e-14, "maxiter": 40}
    try:
        with np.errstate(all="ignore"):
            found = root(imbalance, near, method="krylov", options=options).x  # type: ignore[call-overload]
    except (ValueError, ArithmeticError):
        return None
    _, shares = _step_shares(rates, np.maximum(found, 0))
    growth, following = _step_shares(rates, shares)
    if growth > 1e-6 and np.abs(following - shares).sum() < 1e-10:
        return Balance(growth, State.from_vector(rates, following))
    return None


def long_run(rates: Rates, founders: tuple[Counts, Counts]) -> LongRun:
    """The mean growth over whole cycles, from plain steps that begin with the founders."""
    log_growths: list[float] = []
    landmark, landmark_step, previous = None, 0, None
    for growth, shares in islice(follow_shares(rates, founders), _patience(rates)):
        if growth == 0:
            return LongRun(0.0, 1)
        log_growths.append(math.log(growth))
        if previous is not None and _alike(shares, previous, _RECURRED):
            return LongRun(growth, 1)
        if landmark is not None and previous is not None and _alike(shares, landmark, _RECURRED):
            cycle = log_growths[landmark_step:]
            period = 1 if _alike(shares, previous, _STILL_MOVING) else len(cycle)
            return LongRun(math.exp(np.mean(cycle)), period)
        # Brent's cycle search: the landmark moves up ever less often, so any period is met.
        if len(log_growths) > 1.25 * landmark_step:
            landmark, landmark_step = shares, len(log_growths)
        previous = shares
    # A smooth window stops the unfinished cycle at each end from biasing the mean.
    later = log_growths[len(log_growths) // 4 :]
    return LongRun(math.exp(np.average(later, weights=np.hanning(len(later)) ** 2)), None)


def follow_shares(rates: Rates, founders: tuple[Counts, Counts]) -> Iterator[tuple[float, Floats]]:
    """Each step's growth and the shares at its end, without end."""
    start = first_census(rates, founders).vector()
    shares = ratio(start, start.sum())
    while True:
        growth, shares = _step_shares(rates, shares)
        yield growth, shares


def _step_shares(rates: Rates, shares: Floats) -> tuple[float, Floats]:
    following = advance(rates, State.from_vector(rates, shares)).vector()
    total = float(following.sum())
    return total, following / total if total > 0 else following


def _alike(one: Floats, other: Floats, tolerance: float) -> bool:
    return bool(np.abs(one - other).sum() < tolerance)


def _patience(rates: Rates) -> int:
    """How many steps to try: many lifetimes, and more where steps are cheap."""
    return max(10 * rates.ages, min(20_000, 100_000_000 // rates.fidelity.size))
