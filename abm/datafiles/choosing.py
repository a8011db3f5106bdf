"""The column that a request means."""

import re
from collections.abc import Callable

from abm.datafiles.filtering import Selection
from abm.datafiles.grid import listed, quoted
from abm.datafiles.headings import Column
from abm.datafiles.kinds import SURVIVAL_KINDS, kind_of, may_be_years_lived
from abm.datafiles.numbers import is_number
from abm.datafiles.request import Request
from abm.datafiles.table import Table
from abm.datafiles.words import folded, is_year, names_age, names_key, same_name, tokens
from abm.errors import InputError


def choose_column(table: Table, chosen: Selection, request: Request, survival: bool) -> Column:
    place = table.grid.place
    columns = [column for column in table.columns if _holds_values(column, table, chosen)]
    if request.column is not None:
        others = [column for column in table.columns if column.position != table.age_column]
        named = named_columns(place, others, request.column, columns)
        columns = [column for column in named if column in columns] or named
    if not columns:
        raise InputError(f"{place}: has ages, but no column of numbers to go with them. Add one.")
    if request.sex and request.column is None and all(c.sex != request.sex for c in columns):
        # The sex's own column may be empty, and the other sex's must not stand in for it.
        own = [c for c in table.columns if c.sex == request.sex and not names_age(c.name)]
        columns += own if all(column.sex for column in columns) else []
    has_both_sexes = {"female", "male"} <= {column.sex for column in columns}
    if request.sex and any(column.sex == request.sex for column in columns):
        columns = [column for column in columns if column.sex in (request.sex, None)]
    elif request.sex:
        columns = _prefer(columns, lambda column: column.sex is None)
    if survival:
        columns = _best_for_survival(columns, request.kind)
    if has_both_sexes and request.sex:
        columns = _prefer(columns, lambda column: column.sex == request.sex)
    return only_column(place, columns)


def only_column(place: str, columns: list[Column]) -> Column:
    if len(columns) == 1:
        return columns[0]
    names = [column.name for column in columns]
    example = quoted(names[-1]) if names[-1] and names.count(names[-1]) == 1 else None
    raise InputError(
        f"{place}: has {len(columns)} columns that could be meant: {_choices(columns)}. Pick one "
        f"by name or number, as in column = {example or columns[-1].position + 1}."
    )


def named_columns(
    place: str, columns: list[Column], wanted: str | int, choices: list[Column]
) -> list[Column]:
    if isinstance(wanted, int) and (numbered := [c for c in columns if c.position == wanted - 1]):
        return numbered
    name = str(wanted).strip()
    symbol = "".join(tokens(name))
    tests: list[Callable[[str], bool]] = [
        # Case first, since l(x) and L(x) are different columns.
        lambda text: text == name,
        lambda text: re.sub(r"[\W_]", "", text) == re.sub(r"[\W_]", "", name) != "",
        lambda text: same_name(text, name),
        lambda text: symbol in SURVIVAL_KINDS and kind_of(text) == symbol,
        lambda text: not name.isdigit() and set() < set(tokens(name)) <= set(tokens(text)),
    ]
    # A small number is a position, even where some heading happens to be the same number.
    for test in tests if not isinstance(wanted, int) or wanted > 1000 else ():
        if found := [c for c in columns if any(map(test, (c.name, *c.parts)))]:
            return found
    raise InputError(
        f"{place}: has no column of values {wanted if isinstance(wanted, int) else quoted(wanted)}."
        f" Set column to one of: {_choices(choices or columns)}."
    )


def _choices(columns: list[Column]) -> str:
    return listed(f"{c.position + 1}{f' ({quoted(c.name)})' if c.name else ''}" for c in columns)


def _holds_values(column: Column, table: Table, chosen: Selection) -> bool:
    if column.position == table.age_column or set(column.parts) & set(chosen.filters):
        return False
    cells = [cell for row in chosen.rows if (cell := row.cell(column.position))]
    numbers = [cell for cell in cells if is_number(cell)]
    if table.age_column is None or not numbers:
        return bool(numbers)
    if not column.parts and any(other.parts for other in table.columns):
        # With no heading among headed columns, a count of the rows is only an index.
        return not all(map(str.isdigit, numbers)) or len(set(numbers)) < len(numbers)
    if names_age(column.name) and len(tokens(column.name)) <= 3 and not kind_of(column.name):
        return False
    if column.parts and names_key(column.parts[-1]) and all(map(str.isdigit, numbers)):
        is_identifier = tokens(column.name)[-1] in ("id", "code")
        return not is_identifier and not all(map(is_year, numbers)) and len(set(numbers)) > 1
    return True


def _best_for_survival(columns: list[Column], kind: str | None) -> list[Column]:
    orders = {
        None: ("qx", "px", "lx", "survival", "mortality"),
        "qx": ("qx", "mortality", "rate"),
        "px": ("px", "survival"),
        "lx": ("lx", "survival"),
        "mx": ("mx", "rate", "mortality"),
    }
    for wanted in orders[kind]:
        if found := [column for column in columns if column_kind(column) == wanted]:
            found = _prefer(found, lambda column: not may_be_years_lived(column.name))
            # A symbol is surer than a word such as "mortality".
            return _prefer(found, lambda c: bool(re.search(r"\b[a-z]\W?x\b", folded(c.name))))
    return columns


def column_kind(column: Column) -> str | None:
    """The lowest heading that says anything is the most specific."""
    return next(filter(None, map(kind_of, reversed(column.parts))), None) or kind_of(column.name)


def _prefer(columns: list[Column], test: Callable[[Column], bool]) -> list[Column]:
    return [column for column in columns if test(column)] or columns
