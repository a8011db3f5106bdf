"""Risks that are known exactly, without the package: what its estimates are held against."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

Floats = NDArray[np.float64]


@cache
def _couples_formed(most: int) -> Floats:
    """In `annual`: the chance of each number of couples, by [couples, females, males]."""
    counts = np.arange(most + 1)
    females, males = counts[:, None], counts
    scarcer, offers = np.minimum(females, males), 0.7 * females + 0.9 * males
    at_least = np.array([stats.poisson.sf(k - 1, offers) * (scarcer >= k) for k in counts])
    return at_least - np.concatenate([at_least[1:], np.zeros_like(at_least[:1])])


def annual_risks(founders: int, steps: int, young: float = 6, most: int = 100) -> Floats:
    """By census, from the Markov chain of `annual`. Above `most` of a sex, it counts as safe."""
    counts, couples = np.arange(most + 1), _couples_formed(most)
    daughters = stats.poisson.pmf(counts, young / 2 * 0.5 * counts[:, None])
    sons = stats.poisson.pmf(counts, young / 2 * 0.4 * counts[:, None])
    move = np.einsum("cf,kfm,cm->ck", daughters, couples, sons, optimize=True)
    fails = 1 - (1 - daughters[:, 0]) * (1 - sons[:, 0])
    state, risks = couples[:, founders, founders], [0.0]
    for _ in range(steps):
        risks.append(state @ fails)  # Without couples, the chain stays at 0 and goes on failing.
        state = state @ move
    return np.array(risks)


def barren_risk(females: int, males: int, hers: ArrayLike, his: ArrayLike, steps: int) -> Floats:
    """Without births: the chance that all of one sex die, at these survivals."""
    no_females = (1 - np.power(hers, steps)) ** females
    no_males = (1 - np.power(his, steps)) ** males
    return no_females + no_males - no_females * no_males
