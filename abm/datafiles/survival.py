"""From a column of a life table to the chance of reaching the next age."""

import math
from itertools import accumulate, pairwise
from operator import mul
from statistics import median

from abm.datafiles.choosing import column_kind
from abm.datafiles.grid import quoted
from abm.datafiles.groups import Group
from abm.datafiles.kinds import (
    SURVIVAL_KINDS,
    kind_of,
    may_be_years_lived,
    names_life_expectancy,
    scale_of,
)
from abm.datafiles.numbers import has_unit_sign, is_missing, is_number
from abm.datafiles.series import Series
from abm.errors import InputError

_RULES = {
    "px": "as px (the chance of reaching the next age)",
    "qx": "as qx (survival = 1 - qx)",
    "lx": "as lx (survival = the next lx / this lx)",
    "mx": "as mx (a death rate: survival = exp(-mx))",
}
_SAY_KIND = (
    'Say what it holds: kind = "px" (the chance of surviving), "qx" (the chance of dying), '
    '"lx" (survivors from birth) or "mx" (a death rate); or pick another column.'
)


def survival_by_age(series: Series, asked_kind: str | None) -> tuple[list[float], str]:
    """The survival at each single age, and the rule that gave it."""
    groups = _without_blank_end(series)
    kind = _settle_kind(series, groups, asked_kind)
    scale = 1 if kind == "lx" else _scale(series)
    in_title = max(map(scale_of, series.table.titles), default=1)
    if kind != "lx" and scale == 1 and in_title >= 1000 and len(series.table.columns) <= 4:
        series.notes.append(f"A title says per {in_title:,}, but only a heading divides values.")
    values = [series.value(g) / (1 if has_unit_sign(series.text(g)) else scale) for g in groups]
    for group, value in zip(groups, values, strict=True):
        if value < 0:
            raise series.refusal(group, f"{kind} cannot be negative. Correct it.")
        if value > 1 and kind in ("px", "qx"):
            raise series.refusal(group, _advice_above_one(kind, scale))
    if kind == "lx":
        chances = _from_survivors(series, groups, values)
    elif kind == "mx":
        years = [len(group.ages) * series.file_ages_per_step for group in groups]
        chances = [math.exp(-rate * n) for rate, n in zip(values, years, strict=True)]
    else:
        chances = values if kind == "px" else [1 - value for value in values]
    survival = []
    for group, chance in zip(groups, chances, strict=True):
        width = 1 if group is groups[-1] and chance == 0 else len(group.ages)
        survival += [chance ** (1 / width)] * width
    if len(groups) < len(series.groups):
        survival += [0.0] * (kind != "lx")
        series.notes.append(
            f"There are no values from age {series.groups[len(groups)].ages.start} on, so the "
            f"table ends at age {len(survival) - 1}."
        )
    rule = _RULES[kind] + (f" per {scale:,}" if scale > 1 else "")
    if series.file_ages_per_step != 1 and kind == "mx":
        rule += f" per year, over {series.file_ages_per_step:g} years"
    return survival, rule


def survivors(survival: list[float]) -> list[float]:
    """l_x for every age of the table, from l_0 = 1."""
    return list(accumulate(survival[:-1], mul, initial=1.0))


def printed_life_expectancy(series: Series) -> float | None:
    """The file's own figure at birth, if it has exactly one for this sex."""
    row = series.row(series.groups[0])
    columns = [
        column
        for column in series.table.columns
        if column.sex == series.column.sex
        and names_life_expectancy(column.name)
        and is_number(row.cell(column.position))
    ]
    try:
        return series.numbers.read(row, columns[0].position) if len(columns) == 1 else None
    except InputError:
        return None


def _without_blank_end(series: Series) -> list[Group]:
    """Life tables often leave the last age blank, and one sex may end before the other."""
    groups = list(series.groups)
    while len(groups) > 1 and is_missing(series.text(groups[-1])):
        groups.pop()
    return groups


def _scale(series: Series) -> int:
    return max(map(scale_of, [series.column.name, *series.selection.filters.values()]))


def _settle_kind(series: Series, groups: list[Group], asked: str | None) -> str:
    by_label = filter(None, map(kind_of, series.selection.filters.values()))
    said = column_kind(series.column) or next(by_label, None)
    if asked:
        if said in SURVIVAL_KINDS and said != asked:
            series.notes.append(f"The column is headed as {said}, but kind says {asked}.")
        return asked
    if said == "lx" and may_be_years_lived(series.column.name):
        series.notes.append("Lx is taken as survivors, though in some tables it is years lived.")
    if said in ("qx", "px", "lx"):
        return said
    if said == "mortality":
        return "qx"
    values = [series.value(group) for group in groups]
    if said == "mx":
        doubt = "mx is a death rate in demography and fertility in ecology"
    elif said == "rate":
        doubt = "a rate of mortality can be qx or mx"
    elif said == "other":
        doubt = "its heading is not that of a survival"
    elif len(values) > 2 and values[0] >= 1 and values == sorted(values, reverse=True):
        doubt = "it only falls, as survivors from birth do"
    elif said is None and median(values[: len(values) // 2 + 1]) < 0.2:
        doubt = "it is as low as a chance of dying"
    else:
        if said is None and series.column.name:
            series.notes.append(
                f"{quoted(series.column.name)} is taken as the chance of surviving. If it is "
                "something else, set kind."
            )
        return "px"
    raise InputError(f"{series.source}: {doubt}, so it is not guessed. {_SAY_KIND}")


def _advice_above_one(kind: str, scale: int) -> str:
    if scale > 1:
        return f"{kind} per {scale:,} cannot be above {scale:,}. Correct it, or the heading."
    return (
        f"{kind} must be between 0 and 1. If the column is per cent or per thousand, put % or "
        '"per 1000" in its heading; or read the survivors, with kind = "lx".'
    )


def _from_survivors(series: Series, groups: list[Group], alive: list[float]) -> list[float]:
    if alive[0] == 0:
        raise series.refusal(groups[0], "lx must start above 0. Check the column.")
    if alive[0] < 1:
        series.notes.append(f"lx starts at {alive[0]:g}, so any deaths before that are left out.")
    for (before, group), (earlier, now) in zip(pairwise(groups), pairwise(alive), strict=True):
        if now > earlier:
            raise series.refusal(
                group,
                f"lx cannot rise, and it is {series.text(before)} at the age before. Correct it, "
                'or set kind = "px" if these are chances of surviving.',
            )
    return [now / earlier if earlier else 0.0 for earlier, now in pairwise(alive)] + [0.0]
