"""What a risk does not include."""

from abm.scenario.scenario import Scenario


def left_out(scenario: Scenario, *, has_uncertainty: bool = False) -> list[str]:
    """Each of these usually raises the risk."""
    included = {
        "inbreeding": False,
        "good and bad years": scenario.rates.environment.has_good_and_bad_years,
        "uncertainty in the parameters": has_uncertainty,
    }
    return [name for name, is_included in included.items() if not is_included]
