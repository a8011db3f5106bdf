"""Refusing work that would freeze the page. The other commands allow far more."""

from abm.errors import InputError
from abm.scenario.rates import Rates
from abm.scenario.scenario import Scenario

AGENTS = 5_000
"""Beyond this, one live agent stands for several individuals."""
_YOUNG = 400_000
_ENCOUNTERS = 3_000_000
_COUPLE_CLASSES = 40_000


def check_scenario(scenario: Scenario) -> None:
    classes = scenario.rates.fidelity.size
    if classes > _COUPLE_CLASSES:
        raise InputError(
            f"{scenario.origin}: its breeding ages and bond durations make {classes:,} kinds of "
            f"couple, but the dashboard's limit is {_COUPLE_CLASSES:,}. Use a longer step, lower "
            "the last breeding ages, or use `abm run`."
        )


def check_step(rates: Rates, agents: int, couples: int) -> None:
    """Upper bounds, worked out before the step, since one under way cannot be stopped."""
    young = couples * float(rates.young.max())
    if young > _YOUNG:
        raise InputError(
            f"The next step could bring {young:,.0f} young, but the limit for live agents is "
            f"{_YOUNG:,}. Lower the births, or run replicates, which can hold more."
        )
    each = [search.encounter_rate.max() * search.effort.max() for search in rates.searches or ()]
    # In the lagged cycle, the young do not search in the step of their birth.
    encounters = (agents + (0 if rates.lagged else young)) * max(each, default=0)
    if encounters > _ENCOUNTERS:
        raise InputError(
            f"The next season could hold {encounters:,.0f} encounters, but the limit for live "
            f"agents is {_ENCOUNTERS:,}. Lower the encounter or pairing rates, or run replicates, "
            "which can hold more."
        )
