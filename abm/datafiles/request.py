"""What a scenario asks of a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Request:
    path: Path
    shown_as: str
    """The file's name in messages."""
    column: str | int | None = None
    kind: str | None = None
    """For survival: px, qx, lx or mx."""
    where: Mapping[str, str | float] = field(default_factory=dict)
    sheet: str | int | None = None
    sex: str | None = None
    """The sex that asks, "female" or "male". It chooses when the file has both."""
    step_years: float = 1
