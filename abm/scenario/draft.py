"""A scenario document that may hold mistakes, for rules that must pass over them."""

from dataclasses import dataclass
from typing import Any

from abm.scenario.problems import Place, overlap


@dataclass(frozen=True)
class Draft:
    document: dict[str, Any]
    faulty: set[Place]

    def section(self, name: str) -> dict[str, Any]:
        found = self.document.get(name)
        return found if isinstance(found, dict) else {}

    def sound(self, section: str, key: str) -> Any:
        """The value, or None if it is missing or wrong in itself."""
        if any(overlap((section, key), place) for place in self.faulty):
            return None
        return self.section(section).get(key)

    def sound_entries(self, name: str) -> dict[Place, dict[str, Any]]:
        """Of a repeated table, by place."""
        found = self.document.get(name)
        entries = enumerate(found if isinstance(found, list) else ())
        return {
            (name, index): entry
            for index, entry in entries
            if not any(overlap((name, index), place) for place in self.faulty)
        }

    def breeding_ages(self, sex: str) -> range | None:
        ages = self.sound(sex, "breeding_ages")
        return range(int(ages[0]), int(ages[1]) + 1) if ages and ages[0] <= ages[1] else None
