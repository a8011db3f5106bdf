"""A value for each pair of a female's and a male's breeding ages, from a file."""

from dataclasses import replace
from typing import NamedTuple

from abm.datafiles.by_age import ByAge, refuse_kind, values_in
from abm.datafiles.grid import Grid
from abm.datafiles.groups import span
from abm.datafiles.long_table import long_table
from abm.datafiles.opening import open_grid
from abm.datafiles.pair_layouts import bare_matrix, check_covered, labelled_matrix
from abm.datafiles.request import Request
from abm.datafiles.series import Series, has_ages
from abm.errors import InputError


class PairValues(NamedTuple):
    values: list[list[float]]
    """A row for each female breeding age, and a column for each male one."""
    description: str
    notes: tuple[str, ...]


def read_pair_table(request: Request, female_ages: range, male_ages: range) -> PairValues:
    refuse_kind(request)
    grid = open_grid(request)
    found = long_table(grid, request, female_ages, male_ages)
    if found is None and request.column is None and not request.where:
        found = labelled_matrix(grid, female_ages, male_ages)
        found = found or bare_matrix(grid, female_ages, male_ages)
    if found is None:
        return _by_one_age(grid, request, female_ages, male_ages)
    ages = f"female {span(female_ages)}, male {span(male_ages)}"
    return PairValues(found.values, f"{found.source}, {ages}", found.notes)


def read_by_breeding_age(request: Request, ages: range) -> tuple[list[float], str, tuple[str, ...]]:
    """One sex's values, a description and notes."""
    assert request.sex is not None
    column, series = values_in(open_grid(request, has_ages), request)
    values = _at_ages(column, series, request.sex, ages)
    return values, f"{column.description}; used by {request.sex} age, {span(ages)}", column.notes


def _at_ages(column: ByAge, series: Series, sex: str, ages: range) -> list[float]:
    values = list(column.values)
    if column.first_age is None:
        if len(values) != len(ages):
            raise InputError(
                f"{series.source}: has {len(values)} values and no ages, but it needs "
                f"{len(ages)}, one for each {sex} breeding age ({span(ages)}). Add a column "
                'headed "age".'
            )
        return values
    known = dict(enumerate(values, column.first_age))
    if series.groups[-1].is_open:
        known |= dict.fromkeys(range(max(known), ages.stop), values[-1])
    check_covered(series.source, sex, ages, known)
    return [known[age] for age in ages]


def _by_one_age(grid: Grid, request: Request, female_ages: range, male_ages: range) -> PairValues:
    # Of a column for each sex, the females' is the usual measure of fertility.
    column, series = values_in(grid, replace(request, sex=request.sex or "female"))
    age_sex = next(
        (c.sex for c in series.table.columns if c.position == series.table.age_column), None
    )
    by_male = "male" in (request.sex, age_sex or series.sex)
    sex, ages = ("male", male_ages) if by_male else ("female", female_ages)
    values = _at_ages(column, series, sex, ages)
    rows = (
        [list(values) for _ in female_ages] if by_male else [[v] * len(male_ages) for v in values]
    )
    notes = [note for note in column.notes if request.sex or not note.startswith("These numbers")]
    return PairValues(rows, f"{column.description}; used by {sex} age, {span(ages)}", tuple(notes))
