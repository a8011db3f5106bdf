"""The entries of a scenario that λ depends on, each as an array that can be nudged."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from abm.arrays import Floats
from abm.scenario import tables
from abm.scenario.rates import Rates, build_rates
from abm.scenario.scenario import Scenario
from abm.scenario.settings import COUPLE_TABLES, EFFORTS, PAIR_TABLES, SEXES, Settings

_CROWDING = ("mating", "competition"), ("mating", "interference"), ("births", "male_share")


class Axis(NamedTuple):
    sex: str
    position: int
    ages: range


class Entry(NamedTuple):
    key: str
    values: Floats
    axes: tuple[Axis, ...]
    rates_with: Callable[[Floats], Rates]


def entries_of(scenario: Scenario) -> Iterator[Entry]:
    settings, rates = scenario.settings, scenario.rates
    document = settings.document()
    ages = rates.lives[0].breeding_ages, rates.lives[1].breeding_ages
    by_both = Axis("female", -2, ages[0]), Axis("male", -1, ages[1])
    found: dict[tuple[str, str], tuple[Floats, tuple[Axis, ...]]] = {}
    for sex, life in zip(SEXES, rates.lives, strict=True):
        found[sex, "survival"] = life.survival[:-1], (Axis(sex[:-1], 0, range(life.max_age)),)
    for section, key in *COUPLE_TABLES, *PAIR_TABLES, *_CROWDING:
        if (value := document[section].get(key)) is None:
            continue
        if (section, key) in COUPLE_TABLES:
            found[section, key] = tables.couple_tables([value], *ages)[0], by_both
        elif (section, key) in PAIR_TABLES:
            found[section, key] = tables.pair_table(value, *ages), by_both
        else:
            found[section, key] = np.array(value, float), ()
    for key, axis in zip(EFFORTS, by_both, strict=True):
        if key in document["mating"]:
            effort = tables.by_age(document["mating"][key], len(axis.ages))
            found["mating", key] = effort, (axis._replace(position=0),)

    # Expanded once here, and not again for each nudge.
    for (section, key), (values, _) in found.items():
        document[section][key] = _as_written(values)
    for (section, key), (values, axes) in found.items():
        yield Entry(
            f"{section}.{key}", values, axes, partial(_with_table, settings, document, section, key)
        )
    if rates.brood_sizes is not None:
        yield Entry(
            "births.brood_sizes", rates.young, by_both, lambda young: replace(rates, young=young)
        )
    for index, catastrophe in enumerate(settings.catastrophes):
        for key in "probability", "survival", "births":
            nudged = partial(_with_catastrophe, settings, index, key)
            yield Entry(
                f"catastrophes[{index}].{key}",
                np.array(getattr(catastrophe, key), float),
                (),
                nudged,
            )


def without_effect(scenario: Scenario) -> list[str]:
    """Entries that the scenario gives, but that λ is defined without."""
    document = scenario.settings.as_given()
    keys = [
        f"{name}.{key}" for name in ("density", "environment") for key in document.get(name, ())
    ]
    return keys + ["mating.half_saturation"] * bool(scenario.rates.half_saturation)


def _as_written(values: Floats) -> Any:
    return {"by_duration": list(values)} if values.ndim == 3 else values


def _with_table(
    settings: Settings, document: dict[str, Any], section: str, key: str, values: Floats
) -> Rates:
    changed = document | {section: document[section] | {key: _as_written(values.copy())}}
    return build_rates(settings, changed)


def _with_catastrophe(settings: Settings, index: int, key: str, value: Floats) -> Rates:
    catastrophes = list(settings.catastrophes)
    catastrophes[index] = catastrophes[index].model_copy(update={key: float(value)})
    return build_rates(settings.model_copy(update={"catastrophes": tuple(catastrophes)}))
