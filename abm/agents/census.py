"""What Mesa's DataCollector gathers at each census. Every count is weight × simulated."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from mesa import DataCollector

if TYPE_CHECKING:
    from abm.agents.model import TwoSexModel

BY_AGE = ("single_females", "paired_females", "single_males", "paired_males")


@dataclass(slots=True)
class Events:
    """What happened to the simulated individuals since the last census."""

    births: int = 0
    deaths: int = 0
    capacity_deaths: int = 0
    """The part of `deaths` that the capacity caused."""
    harvested: int = 0
    """The part of `deaths` that harvests caused."""
    released: int = 0
    separations: int = 0
    """Bonds that ended with both partners alive."""
    encounters: int = 0
    courtships: int = 0
    offers: int = 0
    new_pairs: int = 0
    harvests: int = 0
    shortfalls: int = 0
    """The harvests that found fewer than their number."""


_OCCASIONS = ("harvests", "shortfalls")
_EVENTS = tuple(field.name for field in fields(Events) if field.name not in _OCCASIONS)
_COLUMNS = ("females", "males", "couples", "growth", "weight", *_EVENTS, *_OCCASIONS, *BY_AGE)


def make_collector() -> DataCollector:
    return DataCollector(
        model_reporters={name: lambda model, name=name: model.census[name] for name in _COLUMNS}
    )


def count(model: "TwoSexModel", growth: float) -> dict[str, Any]:
    """One pass over the agents, which every reporter then reads."""
    by_age = [[0] * model.rates.ages for _ in BY_AGE]
    for living, singles, paired in zip(model.living, by_age[::2], by_age[1::2], strict=True):
        for individual in living:
            (singles if individual.mate is None else paired)[individual.age] += 1
    weight = model.weight
    return {
        "females": weight * len(model.living[0]),
        "males": weight * len(model.living[1]),
        "couples": weight * sum(by_age[1]),
        "growth": growth,
        "weight": weight,
        **{name: weight * getattr(model.events, name) for name in _EVENTS},
        **{name: getattr(model.events, name) for name in _OCCASIONS},
        **dict(zip(BY_AGE, np.multiply(by_age, weight), strict=True)),
    }
