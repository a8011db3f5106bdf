"""The marriage function: expected new pairs by age (Tennenbaum 2006, chapter 7)."""

import numpy as np

from abm.arrays import Floats, ratio
from abm.scenario.rates import Rates

Pools = tuple[Floats, Floats]
"""The single females and males who may pair, by the age at which they would first breed."""


def new_pairs(rates: Rates, pools: Pools, couples: float) -> Floats:
    """N_ij (7.27, 7.28), with a row per female age and a column per male one."""
    females, males = pools
    if rates.searches is None:
        return _as_many_as_possible(rates, pools)
    offers = (
        females[:, None] * offers_per_searcher(rates, 0, pools, couples)
        + males * offers_per_searcher(rates, 1, pools, couples).T
    )
    female_limit = ratio(females, np.maximum(females, offers.sum(axis=1)))
    male_limit = ratio(males, np.maximum(males, offers.sum(axis=0)))
    return offers * np.minimum(female_limit[:, None], male_limit)


def offers_per_searcher(rates: Rates, sex: int, pools: Pools, couples: float) -> Floats:
    """n_ij (7.11), with a row per age of the searching sex."""
    assert rates.searches is not None
    search = rates.searches[sex]
    noticed = search.preference * pools[1 - sex]
    crowd = (
        rates.half_saturation + rates.competition * pools[sex].sum() + rates.interference * couples
    )
    encounters = search.encounter_rate * ratio(noticed, noticed.sum(axis=1, keepdims=True) + crowd)
    courtships = encounters * search.willingness * rates.searches[1 - sex].willingness.T
    searching_time = search.effort / (1 + (courtships * search.courtship_time).sum(axis=1))
    offers: Floats = searching_time[:, None] * search.success * courtships
    return offers


def _as_many_as_possible(rates: Rates, pools: Pools) -> Floats:
    females, males = pools
    if rates.age_gap is None:
        return females[:, None] * ratio(males, max(females.sum(), males.sum()))
    diagonal = rates.age_gap + rates.lives[0].first_breeding - rates.lives[1].first_breeding
    return np.minimum(females[:, None], males) * np.eye(len(females), len(males), diagonal)
