"""A resolved scenario in the words of a paper's methods. It says only what the scenario holds."""

from collections.abc import Iterator
from typing import Any

from abm.report import events
from abm.report.findings import Document
from abm.report.page.inputs import show
from abm.report.wording import counted, listed
from abm.scenario.settings import SEXES

_CYCLES = {
    "seasonal": "In each step, couples bred, all individuals including the young survived or died "
    "and aged, bonds held or broke, and singles paired before the census.",
    "lagged": "In each step, couples bred, singles paired (to breed from the next step on), "
    "individuals survived or died and aged, bonds held or broke, and the young entered at age 0 "
    "before the census.",
}
_DEPENDS_ON = {
    "by_female_age": "the female's age",
    "by_male_age": "the male's age",
    "by_age_gap": "the partners' difference in age",
    "by_duration": "the duration of the bond",
}
_CROWDING = {
    "half_saturation": "by a scarcity of mates (an Allee effect; half-saturation {})",
    "competition": "by singles of the same sex (competition {})",
    "interference": "by couples (interference {})",
}
_PLANNED = ("changes", "harvest", "releases")
_DESCRIBED = (
    *("format", "name", "source", "cycle", "step_years", *SEXES, "mating", "births", "run"),
    *("density", "environment", "catastrophes", *_PLANNED, "uncertainty"),
)


def describe(scenario: Document) -> Iterator[str]:
    years = scenario["step_years"]
    yield (
        "We used a two-sex, age-structured model of monogamous pairs, based on Tennenbaum (2006), "
        f"with a time step of {show(years)} year{'s' * (years != 1)}."
    )
    yield _CYCLES[scenario["cycle"]]
    yield from _lives(scenario)
    yield from _mating(scenario["mating"])
    yield _births(scenario["births"])
    yield from _density(scenario.get("density", {}))
    yield from _environment(scenario.get("environment", {}))
    yield from _events(scenario)
    if uncertain := scenario.get("uncertainty"):
        doubts = [
            f"{key} ({len(doubt['values']):,} given draws)"
            if "values" in doubt
            else f"{key} (standard error {show(doubt['se'])})"
            for key, doubt in uncertain.items()
        ]
        yield f"Uncertainty was specified for {listed(doubts)}."
        if any("se" in doubt for doubt in uncertain.values()):
            yield "A standard error belongs to a beta distribution for a chance, else a lognormal."
    if others := [key for key in scenario if key not in _DESCRIBED and scenario[key]]:
        yield f"The scenario also set {listed(others)} (see the inputs)."


def _depends_on(value: Any) -> list[str]:
    if isinstance(value, list):
        return ["both partners' ages"]
    if not isinstance(value, dict):
        return []
    layers = (cause for layer in value.get("by_duration", []) for cause in _depends_on(layer))
    return list(dict.fromkeys([*(_DEPENDS_ON.get(key, str(key)) for key in value), *layers]))


def _table(value: Any, noun: str) -> str:
    if causes := _depends_on(value):
        return f"a {noun} that depended on {listed(causes)}"
    return f"a {noun} of {show(value)}"


def _by_age(value: Any) -> str:
    values = value if isinstance(value, list) else [value]
    low, high = min(values), max(values)
    return show(low) if low == high else f"{show(low)} to {show(high)}, by age"


def _differs(value: Any, neutral: float) -> bool:
    return any(each != neutral for each in (value if isinstance(value, list) else [value]))


def _lives(scenario: Document) -> Iterator[str]:
    unit = "years" if scenario["step_years"] == 1 else "steps"
    for name in SEXES:
        sex = scenario[name]
        first, last = sex["breeding_ages"]
        ages = f"at age {first}" if first == last else f"at ages {first} to {last}"
        survival = sex["survival"]
        if isinstance(survival, list):
            survival = survival[: sex["max_age"]]  # One given for the last age has no effect.
        yield (
            f"{name.title()} bred {ages} and lived to age {sex['max_age']} at most (in {unit}), "
            f"with a survival per step of {_by_age(survival)}."
        )
    starts = (scenario[name]["start"] for name in SEXES)
    females, males = (sum(each.values()) if isinstance(each, dict) else each for each in starts)
    yield f"The founders were {counted(females, 'female')} and {counted(males, 'male')}."


def _mating(mating: Document) -> Iterator[str]:
    if mating["rule"] == "minimum":
        gap = mating.get("age_gap")
        limit = "" if gap is None else f", among males whose age was the female's {gap:+}"
        limit = ", among partners of the same age" if gap == 0 else limit
        yield f"As many pairs formed, at random, as the scarcer sex allowed{limit}."
    elif "female_encounter_rate" in mating:
        yield (
            "Pairs formed by Tennenbaum's foraging marriage function in its behavioural form, "
            "from each sex's encounter rate and willingness, and the time and success of courtship."
        )
    else:
        yield (
            "Pairs formed by Tennenbaum's foraging marriage function in its rate form, from each "
            "sex's rate of offers and its preferences by age."
        )
    if lowered := [text.format(show(mating[k])) for k, text in _CROWDING.items() if mating.get(k)]:
        yield f"Encounters were reduced {listed(lowered)}."
    if mating["fidelity"] == 0:
        yield "Bonds lasted for one breeding step."
    elif mating["fidelity"] == 1:
        yield "Bonds lasted while both partners were alive and of breeding age."
    else:
        yield (
            "While both partners were alive and of breeding age, a bond lasted another step with "
            f"{_table(mating['fidelity'], 'probability')}."
        )


def _births(births: Document) -> str:
    if chances := births.get("brood_sizes"):
        mean = sum(size * chance for size, chance in enumerate(chances)) / sum(chances)
        sizes = [size for size, chance in enumerate(chances) if chance]
        brood = f"Broods had {sizes[0]} to {sizes[-1]} young (mean {mean:.4g}), by given chances"
        if len(sizes) == 1:
            brood = f"Each brood had {sizes[0]} young"
    else:
        largest = births.get("max_brood")
        law = f"binomial (at most {largest} young)" if largest else "Poisson"
        if "daughters" in births:
            daughters, sons = (_table(births[key], "mean") for key in ("daughters", "sons"))
            if daughters == sons:
                return f"Brood sizes were {law}, with {sons} for daughters and for sons."
            return f"Brood sizes were {law}, with {daughters} for daughters and {sons} for sons."
        brood = f"Brood sizes were {law}, with {_table(births['young'], 'mean')}"
    return f"{brood}, and each newborn was male with probability {show(births['male_share'])}."


def _density(density: Document) -> Iterator[str]:
    if "capacity" not in density:
        yield "There was no carrying capacity."
        return
    yield (
        f"When the total N exceeded the carrying capacity K = {show(density['capacity'])}, each "
        "individual was kept with probability K/N."
    )
    for rate in "births", "survival":
        if _differs(at_capacity := density.get(f"{rate}_at_capacity", 1), 1):
            yield (
                f"Density multiplied {rate} by 1 − (1 − c)(N/K)^{show(density.get('shape', 2))}, "
                f"not below 0, with c = {_by_age(at_capacity)}."
            )


def _environment(environment: Document) -> Iterator[str]:
    varying = []
    if _differs(spread := environment.get("survival_sd", 0), 0):
        varying.append(
            f"survival (beta-distributed, with SD {_by_age(spread)}, and one quantile a step for "
            "all ages and both sexes)"
        )
    if variation := environment.get("births_cv"):
        varying.append(f"births (by a lognormal multiplier with mean 1 and CV {show(variation)})")
    if not varying:
        yield "There was no random variation between good and bad years."
        return
    yield f"Good and bad years varied {listed(varying)}."
    keys = ("correlation", "autocorrelation") if len(varying) == 2 else ("autocorrelation",)
    if links := [f"{key} {show(environment[key])}" for key in keys if environment.get(key)]:
        yield f"These draws had {listed(links)}, on the normal scale."


def _events(scenario: Document) -> Iterator[str]:
    for event in scenario.get("catastrophes", []):
        name = f" ({event['name']})" if event.get("name") else ""
        yield (
            f"A catastrophe{name} struck with probability {show(event['probability'])} a step, "
            f"and multiplied survival by {show(event['survival'])} and births by "
            f"{show(event['births'])}."
        )
    if planned := {key: scenario[key] for key in _PLANNED if key in scenario}:
        yield "The following also applied, with steps counted from 0."
        yield from events.sentences(planned)
