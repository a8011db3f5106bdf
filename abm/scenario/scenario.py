"""A validated scenario, ready to run."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli_w

from abm.arrays import Counts
from abm.scenario.from_files import Reading
from abm.scenario.rates import Rates
from abm.scenario.reading import Source
from abm.scenario.settings import SEXES, Settings
from abm.scenario.weighting import Weighting


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """Made by `abm.load`, and immutable. For a changed copy: `abm.load(scenario, overrides=…)`.

    `name`, `warnings`, `files_read`, `to_dict` and `to_toml` are public; the rest is internal.
    """

    settings: Settings
    origin: str
    rates: Rates
    founders: tuple[Counts, Counts]
    """Single females and males by age."""
    weighting: Weighting
    reading_notes: tuple[str, ...]
    folder: Path
    readings: tuple[Reading, ...]
    paths: tuple[Path, ...]
    warnings: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.settings.name or self.origin

    @property
    def founder_total(self) -> int:
        return sum(int(counts.sum()) for counts in self.founders)

    @property
    def files_read(self) -> tuple[str, ...]:
        """A line for each value that came from a file: what was read, and what it implies."""
        return tuple(map(str, self.readings))

    def as_source(self) -> Source:
        """To be read again with overrides."""
        given = self.settings.as_given()
        return Source(
            given, self.origin, self.reading_notes, self.folder, self.readings, self.paths
        )

    def to_dict(self) -> dict[str, Any]:
        """The settings with their defaults filled in, as `abm.load` takes them."""
        return self.settings.document()

    def to_toml(self) -> str:
        """A scenario file with every value resolved, the founders' ages too."""
        document = self.to_dict()
        for sex, counts in zip(SEXES, self.founders, strict=True):
            document[sex]["start"] = {str(age): int(n) for age, n in enumerate(counts) if n}
        return self._as_toml(document)

    def to_toml_as_given(self) -> str:
        """For a study that spreads founders given as one number anew, at each of its points."""
        return self._as_toml(self.to_dict())

    def _as_toml(self, document: dict[str, Any]) -> str:
        sources = ("".join(filter(str.isprintable, line)) for line in self.files_read)
        return "".join(f"# {line}\n" for line in sources) + tomli_w.dumps(document)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.settings.name, self.settings.cycle))

    def __repr__(self) -> str:
        females, males = (int(counts.sum()) for counts in self.founders)
        return (
            f"<Scenario {self.name!r}: {self.settings.cycle} cycle, "
            f"{females:,} females and {males:,} males>"
        )
