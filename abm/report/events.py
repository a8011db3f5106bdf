"""A scenario's environment and management in sentences, so that a misread table is noticed."""

from collections.abc import Iterator
from typing import Any

from abm.report.wording import printable

Entry = dict[str, Any]


def sentences(document: Entry) -> Iterator[str]:
    """From a scenario's `to_dict()`."""
    density, environment = document.get("density", {}), document.get("environment")
    if density:
        crowded = ""
        if "shape" in density:
            crowded = (
                f" There, births are multiplied by {density['births_at_capacity']:g} and survival "
                f"by {_span(density['survival_at_capacity'])} (shape {density['shape']:g})."
            )
        yield f"Capacity: {density['capacity']:,.12g} individuals.{crowded}"
    if environment:
        yield (
            f"Good and bad years: survival has an SD of {_span(environment['survival_sd'])} and "
            f"births a CV of {environment['births_cv']:g}, with a correlation of "
            f"{environment['correlation']:g} between them and {environment['autocorrelation']:g} "
            "from step to step."
        )
    for entry in document.get("catastrophes", ()):
        chance = f"{100 * entry['probability']:g}%"
        yield f"{_title('Catastrophe', entry)} in {chance} of steps, {_multipliers(entry)}."
    for entry in document.get("changes", ()):
        ramp = f", reached over {entry['ramp']:g} steps" if entry["ramp"] > 1 else ""
        whose = f" for {_who(entry)}" if _who(entry) != "individuals" else ""
        yield f"{_title('Change', entry)} {_multipliers(entry)}{whose}, {_when(entry)}{ramp}."
    for entry in document.get("harvest", ()):
        many = f"{entry['number']:,}" if "number" in entry else f"{100 * entry['share']:g}% of"
        yield f"{_title('Harvest', entry)} {many} {_who(entry)}, {_when(entry)}{_if(entry)}."
    for entry in document.get("releases", ()):
        if "number" in entry:
            what = f"{entry['number']:,} {_who(entry)}"
        else:
            what = f"{_who(entry)}, as many as {100 * entry['share']:g}% of the total"
        yield f"{_title('Release', entry)} {what}, {_when(entry)}{_if(entry)}."


def _span(value: float | list[float]) -> str:
    values = value if isinstance(value, list) else [value]
    low, high = min(values), max(values)
    return f"{low:g}" if low == high else f"{low:g} to {high:g} by age"


def _title(kind: str, entry: Entry) -> str:
    return f"{kind} ({printable(entry['name'])}):" if entry.get("name") else f"{kind}:"


def _multipliers(entry: Entry) -> str:
    keys = [key for key in ("survival", "births", "capacity") if entry.get(key, 1) != 1]
    return " and ".join(f"{key} x {entry[key]:g}" for key in keys) or "no effect"


def _who(entry: Entry) -> str:
    noun = "individuals" if entry["sex"] == "both" else entry["sex"]
    if "ages" in entry:
        return "{} aged {} to {}".format(noun, *entry["ages"])
    return f"{noun} aged {entry['age']}" if "age" in entry else noun


def _when(entry: Entry) -> str:
    if "step" in entry:
        return f"once, in step {entry['step']} (just before census {entry['step'] + 1})"
    rhythm = f"every {entry['every']} steps" if entry.get("every", 1) > 1 else "every step"
    end = f"to step {entry['to_step']}" if "to_step" in entry else "on"
    return f"{rhythm} from step {entry.get('from_step', 0)} {end}"


def _if(entry: Entry) -> str:
    bounds = [f"{key} {entry[key]:,.12g}" for key in ("above", "below") if key in entry]
    return f", if the total is {' and '.join(bounds)}" if bounds else ""
