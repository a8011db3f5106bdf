"""From an xlsx workbook to the cells of its sheets."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from decimal import Decimal
from typing import Any

from abm.datafiles import limits
from abm.datafiles.grid import Grid, Row, check_size, listed, quoted
from abm.datafiles.numbers import Stored, Uncalculated
from abm.datafiles.request import Request
from abm.datafiles.words import folded
from abm.errors import InputError

SAVE_AS = "Open it in a spreadsheet program, and save it as .xlsx or .csv."


def sheet_grids(data: bytes, request: Request) -> list[Grid]:
    """The sheet that was asked for, or else every visible one."""
    try:
        _check_archive(data, request.shown_as)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions, which do not touch the values.
            warnings.simplefilter("ignore")
            return list(_read_sheets(data, request))
    except InputError:
        raise
    except Exception:
        # A damaged workbook fails with whatever the zip or XML parser happens to raise.
        raise InputError(
            f"{request.shown_as}: is damaged, or is not an .xlsx workbook. {SAVE_AS}"
        ) from None


def _check_archive(data: bytes, place: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        unpacked = sum(member.file_size for member in archive.infolist())
    if "content.xml" in names:
        raise InputError(f"{place}: is an OpenDocument (.ods) file, which is not read. {SAVE_AS}")
    if "[Content_Types].xml" not in names:
        raise InputError(f"{place}: is a zip archive. Unpack it, and give the table inside.")
    if unpacked > limits.UNPACKED_BYTES:
        raise InputError(
            f"{place}: unpacks to more than the limit of {limits.UNPACKED_BYTES // 10**6} MB. "
            "Copy the sheet that you need into a file of its own."
        )


def _read_sheets(data: bytes, request: Request) -> Iterator[Grid]:
    from openpyxl import load_workbook  # Late, because it is slow to import.

    cells_so_far = 0
    with closing(load_workbook(io.BytesIO(data), read_only=True)) as book:
        for sheet in _wanted(book.worksheets, request):
            place = f"{request.shown_as}, sheet {quoted(sheet.title)}"
            rows = list(_rows(sheet, place, cells_so_far))
            cells_so_far += sum(len(row.cells) for row in rows)
            if any(isinstance(cell, Uncalculated) for row in rows for cell in row.cells):
                saved = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
                with closing(saved):
                    _fill_results(rows, saved[sheet.title])
            yield Grid(place, [row for row in rows if any(row.cells)], sheet=sheet.title)


def _wanted(sheets: list[Any], request: Request) -> list[Any]:
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    if request.sheet is None:
        return visible
    named = [sheet for sheet in sheets if folded(sheet.title) == folded(str(request.sheet))]
    if named:
        return [sheet for sheet in named if sheet.title == request.sheet] or named[:1]
    if isinstance(request.sheet, int) and 1 <= request.sheet <= len(visible):
        return [visible[request.sheet - 1]]
    raise InputError(
        f"{request.shown_as}: has no sheet {quoted(request.sheet)}. Set sheet to one of: "
        f"{listed(quoted(sheet.title) for sheet in visible)}."
    )


def _rows(sheet: Any, place: str, cells_so_far: int) -> Iterator[Row]:
    # Some programs declare a wrong size for the sheet, which would cut it short.
    sheet.reset_dimensions()
    widest = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        texts = [_text(cell) for cell in cells]
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            widest = max(widest, len(texts))
            check_size(place, number, widest, cells_so_far)
            yield Row(number, texts)


def _fill_results(rows: list[Row], saved_sheet: Any) -> None:
    saved_sheet.reset_dimensions()
    by_number = {row.number: row.cells for row in rows}
    for number, cells in enumerate(saved_sheet.iter_rows(), 1):
        texts = by_number.get(number, [])
        for column, (text, cell) in enumerate(zip(texts, cells, strict=False)):
            has_result = cell.value is not None or cell.data_type == "str"
            if isinstance(text, Uncalculated) and has_result:
                texts[column] = _text(cell)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "f":
        return Uncalculated(getattr(value, "text", None) or value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip().removesuffix(" 00:00:00")
    shown = cell.number_format or ""
    if "%" in shown and '"%' not in shown and '%"' not in shown and "\\%" not in shown:
        # Keep the sign, so that a heading with % does not divide it a second time.
        return Stored(f"{Decimal(repr(value)).scaleb(2):f}%")
    return Stored(repr(value).removesuffix(".0"))
