"""One column of a table, in order of age."""

from dataclasses import dataclass

from abm import limits
from abm.datafiles.age_column import find_age_column
from abm.datafiles.ages import AgeLabel, parse_age
from abm.datafiles.choosing import choose_column
from abm.datafiles.filtering import Selection, select_rows
from abm.datafiles.grid import Grid, Row, quoted
from abm.datafiles.groups import Group, age_groups
from abm.datafiles.headings import Column
from abm.datafiles.layout import find_table
from abm.datafiles.numbers import NumberReader
from abm.datafiles.request import Request
from abm.datafiles.table import Table
from abm.datafiles.words import SHORT_UNITS, YEARS, names_age, sex_of, sexes_named, tokens
from abm.errors import InputError


@dataclass
class Series:
    table: Table
    selection: Selection
    column: Column
    groups: list[Group]
    """Their ages count steps."""
    numbers: NumberReader
    notes: list[str]
    file_ages_per_step: float = 1

    def row(self, group: Group) -> Row:
        return self.selection.rows[group.source]

    def text(self, group: Group) -> str:
        return self.row(group).cell(self.column.position)

    def value(self, group: Group) -> float:
        return self.numbers.read(self.row(group), self.column.position, self.column.name)

    def refusal(self, group: Group, rule: str) -> InputError:
        place = self.table.grid.at(self.row(group), self.column.position, self.column.name)
        return InputError(f"{place}: is {self.text(group)}, but {rule}")

    @property
    def is_grouped(self) -> bool:
        return any(len(group.ages) > 1 for group in self.groups)

    @property
    def sex(self) -> str | None:
        """The sex that the file plainly gives these numbers."""
        if said := self.selection.sex or self.column.sex:
            return said
        if sheet := sex_of(self.table.grid.sheet):
            return sheet
        titles = sexes_named(" ".join(self.table.titles))
        return titles[0] if len(titles) == 1 else None

    @property
    def source(self) -> str:
        name = quoted(self.column.name) if self.column.name else self.column.position + 1
        filters = f", where {self.selection}" if self.selection.filters else ""
        return f"{self.table.grid.place}, column {name}{filters}"


def has_ages(grid: Grid) -> bool:
    return find_age_column(grid) is not None


def read_series(grid: Grid, request: Request, survival: bool = False) -> Series:
    table = find_table(grid)
    selection = select_rows(table, request)
    column = choose_column(table, selection, request, survival)
    rows, age = selection.rows, table.age_column
    numbers = NumberReader(grid, table.rows + table.totals)
    series = Series(table, selection, column, [], numbers, [*table.notes])
    if age is None:
        if len(rows) > limits.AGE + 1:
            raise InputError(
                f"{grid.place}: has {len(rows):,} values, but ages stop at {limits.AGE:,}. "
                "Check that it is the right file."
            )
        series.groups = [Group(index, range(index, index + 1)) for index in range(len(rows))]
    else:
        heading = next(other.name for other in table.columns if other.position == age)
        labels = [parse_age(row.cell(age)) or AgeLabel(0) for row in rows]
        series.groups = age_groups(labels, lambda index: grid.at(rows[index], age, heading))
        _check_one_age_column(series, heading, age)
        _fit_to_step(series, [heading, rows[0].cell(age), rows[-1].cell(age)], request.step_years)
    if request.sex and series.sex in {"female", "male"} - {request.sex}:
        series.notes.append(
            f"These numbers are for {series.sex}s, but are used for {request.sex}s."
        )
    return series


def _check_one_age_column(series: Series, heading: str, age: int) -> None:
    """Tables side by side may each have their own ages, which must then be in line."""
    names = {c.position: part for c in series.table.columns for part in c.parts if names_age(part)}
    between = range(age + 1, series.column.position)
    nearest = max((at for at in between if names.get(at) == names.get(age, "")), default=age)
    for row in series.selection.rows:
        if row.cell(nearest) and parse_age(row.cell(nearest)) != parse_age(row.cell(age)):
            raise InputError(
                f"{series.table.grid.at(row, nearest, heading)}: is {row.cell(nearest)}, but "
                f"column {age + 1} has age {row.cell(age)}. Put tables that are side by side in "
                "line, or each in a file of its own."
            )


def _fit_to_step(series: Series, age_texts: list[str], step_years: float) -> None:
    words = {word for text in age_texts for word in tokens(text)}
    if units := sorted(words & SHORT_UNITS):
        series.notes.append(
            f"The ages are in {units[0]}, and each is taken as a step of {step_years:g} year(s)."
        )
    elif step_years == 1:
        return
    elif words & YEARS or series.is_grouped:
        _count_groups_as_steps(series, step_years, says_years=bool(words & YEARS))
    else:
        series.notes.append(f"The ages are taken to count steps of {step_years:g} years each.")


def _count_groups_as_steps(series: Series, step_years: float, says_years: bool) -> None:
    for group in series.groups:
        if group.ages.start % step_years or not (group.is_open or len(group.ages) == step_years):
            unit = "are in years" if says_years else "are grouped, perhaps by years"
            raise InputError(
                f"{series.table.grid.place}, row {series.row(group).number}: the ages {unit}, and "
                f"this row covers {len(group.ages)} from age {group.ages.start}, but step_years "
                f'is {step_years:g}. Give one row for each step, under the heading "age", or '
                "change step_years."
            )
    series.groups = [
        group._replace(ages=range(step := round(group.ages.start / step_years), step + 1))
        for group in series.groups
    ]
    series.file_ages_per_step = step_years
    series.notes.append(
        f"Each group of {step_years:g} years is one step, so ages here count steps, and rates "
        "must be for a whole step."
    )
