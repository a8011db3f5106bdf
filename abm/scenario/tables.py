"""The short ways to write a table, expanded to arrays. The values are already validated."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abm.arrays import Floats


def by_age(value: float | Sequence[float] | Floats, length: int) -> Floats:
    """A number, or a list whose last value holds for all later ages."""
    given = np.atleast_1d(np.asarray(value, dtype=float))
    return np.pad(given, (0, length - len(given)), mode="edge")


def by_sex_and_age(rows: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """With 0 at the ages that the shorter-lived sex does not reach."""
    return np.array([np.pad(row, (0, max(map(len, rows)) - len(row))) for row in rows])


def pair_table(value: Any, female_ages: range, male_ages: range) -> Floats:
    """A row per female breeding age and a column per male one."""
    if not isinstance(value, dict):
        values = np.asarray(value, dtype=float)
    elif "by_female_age" in value:
        values = by_age(value["by_female_age"], len(female_ages))[:, None]
    elif "by_male_age" in value:
        values = by_age(value["by_male_age"], len(male_ages))
    else:
        bell = value["by_age_gap"]
        gap = np.array(male_ages) - np.array(female_ages)[:, None]
        values = np.exp(-0.5 * ((gap - bell["mean"]) / bell["sd"]) ** 2)
    return np.broadcast_to(values, (len(female_ages), len(male_ages))).copy()


def couple_tables(values: Sequence[Any], female_ages: range, male_ages: range) -> Floats:
    """Each value as [duration, female age, male age], all with the same number of durations."""
    layered = [
        value.get("by_duration", [value]) if isinstance(value, dict) else [value]
        for value in values
    ]
    durations = range(max(map(len, layered)))
    return np.array(
        [
            [pair_table(layers[min(d, len(layers) - 1)], female_ages, male_ages) for d in durations]
            for layers in layered
        ]
    )
