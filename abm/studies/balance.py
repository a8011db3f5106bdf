"""The balanced state of a scenario's rates, found once however often it is asked for."""

from functools import lru_cache

from abm.projection.growth import Balance, balanced_state
from abm.scenario.rates import Rates
from abm.scenario.viability import why_barren


@lru_cache(maxsize=8)
def balance_of(rates: Rates) -> Balance | None:
    return None if why_barren(rates) else balanced_state(rates.for_lambda())


def lambda_of(rates: Rates) -> float | None:
    """0 if the population cannot reproduce, and None if it has no balanced state."""
    balance = balance_of(rates)
    return balance.growth if balance else 0.0 if why_barren(rates) else None
