"""Which sex limits pairing: the term that is least in τ (Tennenbaum 2006, 7.28)."""

import numpy as np

from abm.arrays import Floats, ratio
from abm.projection.marriage import Pools, new_pairs, offers_per_searcher
from abm.scenario.rates import Rates

_TIE = 1e-6


def limits_on_pairing(rates: Rates, pools: Pools, couples: float) -> dict[str, float]:
    """The shares of new pairs whose number is set by a lack of each sex, of both, or of neither."""
    pairs = new_pairs(rates, pools, couples)
    hers, his = np.broadcast_arrays(*_demand_per_single(rates, pools, couples))
    short = np.maximum(hers, his) > 1 - _TIE
    tied = np.isclose(hers, his, rtol=_TIE, atol=0)
    causes = {
        "females": short & ~tied & (hers > his),
        "males": short & ~tied & (his > hers),
        "both": short & tied,
        "neither": ~short,
    }
    return {cause: float((pairs * where).sum() / pairs.sum()) for cause, where in causes.items()}


def _demand_per_single(rates: Rates, pools: Pools, couples: float) -> tuple[Floats, Floats]:
    females, males = pools[0][:, None], pools[1][None, :]
    if rates.searches is None:
        if rates.age_gap is None:
            females, males = females.sum(keepdims=True), males.sum(keepdims=True)
        return ratio(males, females), ratio(females, males)
    offers = (
        females * offers_per_searcher(rates, 0, pools, couples)
        + males * offers_per_searcher(rates, 1, pools, couples).T
    )
    return ratio(offers.sum(axis=1, keepdims=True), females), ratio(offers.sum(axis=0), males)
