"""The scenarios that the benchmark measures, each held at a size by its capacity."""

from pathlib import Path
from typing import Any

import abm

_PLAIN = Path(__file__).parents[1] / "tests" / "scenarios" / "benchmark.toml"

_COURTSHIP = {
    "female_encounter_rate": 8,
    "male_encounter_rate": 8,
    "female_willingness": 0.7,
    "male_willingness": 0.9,
    "courtship_time": 0.1,
    "courtship_success": 0.8,
    "fidelity": 0.9,
}
_LONG_LIFE = {"survival": [0.97, 0.99], "max_age": 99, "breeding_ages": [15, 49]}

CHANGES: dict[str, dict[str, Any]] = {
    "plain": {},
    "environment": {
        "environment": {
            "survival_sd": 0.05,
            "births_cv": 0.2,
            "correlation": 0.5,
            "autocorrelation": 0.3,
        },
        "catastrophes": {"probability": 0.02, "survival": 0.8},
    },
    "courtship": {"mating": _COURTSHIP},
    "100 ages": {
        "females": _LONG_LIFE,
        "males": _LONG_LIFE,
        "births.young": 0.12,
        "mating": {
            "female_rate": 0.15,
            "male_rate": 0.15,
            "female_preference": {"by_age_gap": {"mean": 2, "sd": 3}},
            "male_preference": {"by_age_gap": {"mean": 2, "sd": 3}},
            "fidelity": 0.98,
        },
    },
}


def scenario(case: str, size: int) -> abm.Scenario:
    start = size // 2 if case == "100 ages" else {1: size // 2}
    sized = {"females.start": start, "males.start": start, "density.capacity": size}
    return abm.load(_PLAIN, overrides=CHANGES[case] | sized | {"run.max_agents": 10**9})
