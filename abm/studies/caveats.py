"""What a risk does not include."""

from abm.scenario.scenario import Scenario


def left_out(scenario: Scenario, *, has_uncertainty: bool = False) -> list[str]:
    """Each of these usually raises the risk."""
    return ["inbreeding", "good and bad years"] + ["uncertainty in the parameters"] * (
        not has_uncertainty
    )
