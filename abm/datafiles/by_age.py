"""Survival, founders and other values by age, from a file."""

from typing import NamedTuple

from abm.datafiles.grid import Grid, quoted
from abm.datafiles.groups import span
from abm.datafiles.kinds import SURVIVAL_KINDS, says_thousands, scale_of
from abm.datafiles.numbers import has_unit_sign
from abm.datafiles.opening import open_grid
from abm.datafiles.request import Request
from abm.datafiles.series import Series, has_ages, read_series
from abm.datafiles.survival import printed_life_expectancy, survival_by_age, survivors
from abm.errors import InputError

_NOTABLE_SHARE_CUT_OFF = 0.05


class ByAge(NamedTuple):
    first_age: int | None
    """None if the file gave no ages. Survival and counts always start at 0."""
    values: tuple[float, ...]
    description: str
    notes: tuple[str, ...]


def read_survival(request: Request) -> ByAge:
    """The chance of reaching the next age."""
    if request.kind not in (None, *SURVIVAL_KINDS):
        raise InputError(
            f"{request.shown_as}: kind is {quoted(request.kind)}, but it must be px, qx, lx or mx."
        )
    series = read_series(open_grid(request, has_ages), request, survival=True)
    youngest = series.groups[0]
    if youngest.ages.start:
        raise InputError(
            f"{series.table.grid.place}, row {series.row(youngest).number}: the first age is "
            f"{youngest.ages.start}, but survival must start at age 0. Add the younger ages, or "
            "number the ages from 0."
        )
    survival, rule = survival_by_age(series, request.kind)
    alive = survivors(survival)
    if series.is_grouped:
        series.notes.append("The ages are grouped: survival is constant within each group.")
    if alive[-1] > _NOTABLE_SHARE_CUT_OFF and survival[-1] > 0:
        series.notes.append(
            f"{alive[-1]:.0%} of newborns reach the last age, {len(alive) - 1}, and the life "
            "expectancy counts nobody as outliving it."
        )
    printed, implied = printed_life_expectancy(series), sum(alive) - 0.5
    if printed and abs(implied * series.file_ages_per_step - printed) > 0.5 + printed / 100:
        series.notes.append(
            f"The file gives a life expectancy of {printed:g}, which this reading does not "
            "match. Check the column, its kind and its last age."
        )
    unit = "" if request.step_years == 1 else " steps"
    expectancy = f"life expectancy at birth {implied:.2f}{unit}"
    return _result(series, 0, survival, rule, expectancy)


def read_counts(request: Request) -> ByAge:
    """Individuals of each age. Ages below the file's first have none."""
    refuse_kind(request)
    series = read_series(open_grid(request, has_ages), request)
    counts = [0.0] * series.groups[0].ages.start
    total = 0.0
    for group in series.groups:
        count = series.value(group)
        if count < 0 or has_unit_sign(series.text(group)):
            raise series.refusal(
                group, "it must be a number of individuals, 0 or more. Correct it."
            )
        counts += [count / len(group.ages)] * len(group.ages)
        total += count
    if series.is_grouped:
        series.notes.append("The ages are grouped: each count is spread evenly over its ages.")
    if series.groups[-1].is_open:
        series.notes.append(f"All in the last, open group are given age {len(counts) - 1}.")
    if says_thousands(" ".join([*series.table.titles, series.column.name])):
        series.notes.append("The file speaks of thousands, but the counts are taken as they are.")
    elif not all(series.value(group).is_integer() for group in series.groups):
        series.notes.append(
            "Some counts are not whole. Check that they are not thousands or shares."
        )
    return _result(series, 0, counts, "as counts", f"total {total:,.12g}")


def read_values(request: Request) -> ByAge:
    """Anything else by age, as it stands."""
    return values_in(open_grid(request, has_ages), request)[0]


def values_in(grid: Grid, request: Request) -> tuple[ByAge, Series]:
    refuse_kind(request)
    series = read_series(grid, request)
    values = [series.value(group) for group in series.groups for _ in group.ages]
    if series.is_grouped:
        series.notes.append("The ages are grouped: each value is repeated over its ages.")
    scale = scale_of(series.column.name)
    if scale > 1 and not any(has_unit_sign(series.text(group)) for group in series.groups):
        series.notes.append(f"The heading says per {scale:,}, but the values are not divided.")
    first = None if series.table.age_column is None else series.groups[0].ages.start
    extent = f"from {min(values):g} to {max(values):g}"
    return _result(series, first, values, "as it stands", extent), series


def refuse_kind(request: Request) -> None:
    if request.kind is not None:
        raise InputError(
            f"{request.shown_as}: kind is {quoted(request.kind)}, but only survival has a kind. "
            "Remove it, and name the column with column."
        )


def _result(series: Series, first: int | None, values: list[float], how: str, check: str) -> ByAge:
    ages = f"{len(values)} values" if first is None else span(range(first, first + len(values)))
    order = " in the file's order" if series.table.age_column is None else ""
    description = f"{series.source}, {how}, {ages}{order}; {check}"
    return ByAge(first, tuple(values), description, tuple(series.notes))
