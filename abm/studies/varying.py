"""Keys that a study varies: one, several tied with +, or a multiplier marked with *."""

from collections.abc import Iterable, Mapping
from typing import Any

from abm.errors import InputError
from abm.scenario.overrides import parse_key
from abm.scenario.problems import overlap

_FIXED = ("run", "engine"), ("run", "draws"), ("run", "rare"), ("uncertainty",), ("format",)


def tied_keys(label: str) -> list[str]:
    """A * at the end applies to them all."""
    keys = [key.strip().removesuffix("*") for key in str(label).split("+")]
    return [key + "*" * str(label).strip().endswith("*") for key in keys]


def check_labels(labels: Iterable[str]) -> None:
    seen: dict[tuple[str | int, ...], str] = {}
    for label in labels:
        for key in tied_keys(label):
            place = parse_key(key.removesuffix("*"))
            if any(overlap(place, fixed) for fixed in _FIXED):
                raise InputError(f"{key} cannot be varied in a study. Set it once, or run each.")
            if clash := next((seen[other] for other in seen if overlap(place, other)), None):
                raise InputError(f"{clash} and {key} would change the same value. Keep one.")
            seen[place] = key


def overrides_at(point: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for label, value in point.items() for key in tied_keys(label)}
