"""Rules that tie the environment, density dependence and management to a scenario's other keys."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from abm.scenario import tables
from abm.scenario.draft import Draft
from abm.scenario.events import Targeted
from abm.scenario.problems import Place, Problem, rounded_down, wrong_value
from abm.scenario.settings import SEXES

_NEEDS_CAPACITY = "density.capacity is not given. Add it, or remove this."


def event_inconsistencies(draft: Draft) -> Iterator[Problem]:
    max_ages = [draft.sound(sex, "max_age") for sex in SEXES]
    oldest = None if None in max_ages else [int(age) for age in max_ages]
    place: Place
    for place in ("environment", "survival_sd"), ("density", "survival_at_capacity"):
        value = draft.sound(*map(str, place))
        if oldest and isinstance(value, list) and len(value) > max(oldest) + 1:
            rule = f"nobody outlives age {max(oldest)}. Shorten the list, or raise max_age."
            yield Problem(place, f"has values for ages 0 to {len(value) - 1}, but {rule}")
    if oldest:
        yield from _check_survival_sd(draft, oldest)
    for key in "births_at_capacity", "survival_at_capacity":
        value = draft.sound("density", key)
        if value is not None and np.min(value) < 1 and "capacity" not in draft.section("density"):
            yield wrong_value(("density", key), value, _NEEDS_CAPACITY)
    for name in "changes", "harvest", "releases":
        for place, entry in draft.sound_entries(name).items():
            yield from _check_order(place, entry)
            if name == "changes":
                yield from _check_change(draft, place, entry)
            else:
                yield from _check_intervention(place, entry)
            if oldest:
                yield from _check_target(draft, place, entry, oldest)


def _check_survival_sd(draft: Draft, oldest: list[int]) -> Iterator[Problem]:
    """A chance with the mean p has a variance below p(1 − p)."""
    given = draft.sound("environment", "survival_sd")
    if given is None:
        return
    sds = np.atleast_1d(given)
    tightest: dict[int, tuple[float, int, str, float]] = {}
    for sex, max_age in zip(SEXES, oldest, strict=True):
        survival = draft.sound(sex, "survival")
        if survival is None:
            continue
        for age, mean in enumerate(tables.by_age(np.atleast_1d(survival)[:max_age], max_age)):
            index, limit = min(age, len(sds) - 1), math.sqrt(mean * (1 - mean))
            if sds[index] > 0 and sds[index] >= limit:
                case = limit, age, sex, mean
                tightest[index] = min(tightest.get(index, case), case)
    for index, (limit, age, sex, mean) in sorted(tightest.items()):
        place: Place = ("environment", "survival_sd", *[index] * isinstance(given, list))
        rule = (
            f"{sex}.survival is {mean:.6g} at age {age}, for which the largest possible is "
            f"{rounded_down(limit)}. Lower it, or give a list by age."
        )
        yield wrong_value(place, sds[index].item(), rule)


def _check_order(place: Place, entry: dict[str, Any]) -> Iterator[Problem]:
    if entry.get("to_step", math.inf) < entry.get("from_step", 0):
        rule = f"from_step is {entry['from_step']}. It is the last step, so it cannot be earlier."
        yield wrong_value((*place, "to_step"), entry["to_step"], rule)
    if "age" in entry and "ages" in entry:
        yield Problem(place, "has both age and ages. Keep one.")
    first, last = entry.get("ages", (0, 0))
    if first > last:
        rule = f"the first age must not exceed the last. Write [{last}, {first}]."
        yield wrong_value((*place, "ages"), entry["ages"], rule)


def _check_change(draft: Draft, place: Place, entry: dict[str, Any]) -> Iterator[Problem]:
    if entry.keys().isdisjoint(("survival", "births", "capacity")):
        yield Problem(place, "changes nothing. Give a multiplier: survival, births or capacity.")
    if entry.get("capacity", 1) != 1 and "capacity" not in draft.section("density"):
        yield wrong_value((*place, "capacity"), entry["capacity"], _NEEDS_CAPACITY)
    is_limited = _target(entry).sex != "both" or "age" in entry or "ages" in entry
    for key in "births", "capacity":
        if is_limited and entry.get(key, 1) != 1:
            rule = (
                "this change is limited to a sex or ages, and only survival can be. Move it to "
                "a [[changes]] table of its own."
            )
            yield wrong_value((*place, key), entry[key], rule)


def _check_intervention(place: Place, entry: dict[str, Any]) -> Iterator[Problem]:
    if ("number" in entry) == ("share" in entry):
        yield Problem(place, "needs exactly one of number (individuals) and share (0 to 1).")
    schedule = [key for key in ("from_step", "to_step", "every") if key in entry]
    if "step" in entry and schedule:
        yield Problem(
            place,
            f"has step, which means once, and also {schedule[0]}, which means a schedule. For a "
            "schedule, write from_step in place of step.",
        )
    if entry.get("above", -math.inf) >= entry.get("below", math.inf):
        rule = f"above is {entry['above']}, so no total can meet both. Raise it, or remove one."
        yield wrong_value((*place, "below"), entry["below"], rule)
    if place[0] != "releases":
        return
    if "age" not in entry and "ages" not in entry:
        yield Problem(place, "needs the age of those released: age = 2, or ages = [1, 3].")
    if "step" not in entry and not schedule:
        yield Problem(place, "does not say when. Add step = 0 for once, or every = 1 for always.")


def _check_target(
    draft: Draft, place: Place, entry: dict[str, Any], oldest: list[int]
) -> Iterator[Problem]:
    key = "ages" if "ages" in entry else "age"
    target = _target(entry)
    ages, reached = target.age_range, [oldest[sex] for sex in target.sexes]
    if key not in entry or not ages:
        return
    if place[0] == "releases" and ages[-1] > min(reached):
        rule = f"max_age is {min(reached)}. Release younger ones, or raise max_age."
    elif ages[0] > max(reached):
        rule = f"max_age is {max(reached)}, so this would reach nobody. Give younger ages."
    elif place[0] == "harvest" and ages[-1] == 0 and _is_seasonal(draft):
        rule = (
            "in the seasonal cycle the young have turned 1 by the time of a harvest. Write "
            "age = 1 for the young of the year. For eggs, lower births in [[changes]]."
        )
    else:
        return
    yield wrong_value((*place, key), entry[key], rule)


def _target(entry: dict[str, Any]) -> Targeted:
    return Targeted(**{key: entry[key] for key in ("sex", "age", "ages") if key in entry})


def _is_seasonal(draft: Draft) -> bool:
    return str(draft.document.get("cycle")).strip().lower() == "seasonal"
