"""A table by age, once its titles, columns and rows have been told apart."""

from dataclasses import dataclass, field

from abm.datafiles.grid import Grid, Row
from abm.datafiles.headings import Column


@dataclass
class Table:
    grid: Grid
    titles: list[str]
    columns: list[Column]
    age_column: int | None
    rows: list[Row] = field(default_factory=list)
    totals: list[Row] = field(default_factory=list)
    captions: dict[int, tuple[str, str]] = field(default_factory=dict)
    """By row number: the sex and the other text that head the row's block."""
    notes: list[str] = field(default_factory=list)
