"""Tables as CSV files that Excel and R open cleanly, and that read back exactly."""

import csv
import hashlib
import json
import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd
from pandas.api.types import infer_dtype

from abm.errors import InputError
from abm.report.manifest import REMEDY

# A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. Where
# its separator is not the comma, a cell also starts after a semicolon or a tab.
_CELL_START = r"(^|[;\t\r\n])"
_NEEDS_APOSTROPHE = re.compile(_CELL_START + r"(?='|[ \x22]*[=+\-@\uff1d\uff0b\uff0d\uff20])")
_HAS_APOSTROPHE = re.compile(_CELL_START + "'")

_KINDS = {
    "floating": "number",
    "mixed-integer-float": "number",
    "integer": "integer",
    "boolean": "boolean",
    "string": "text",
    "empty": "text",
}
_DTYPES = re.compile(r"(u?int|U?Int|[fF]loat)\d+|bool|boolean|object|str|string")
_ROWS_AT_ONCE = 100_000


def _escape(text: str) -> str:
    """An empty cell is a missing value, so empty text is a lone apostrophe."""
    return _NEEDS_APOSTROPHE.sub(r"\1'", text) or "'"


def _unescape(cell: str) -> str:
    return _HAS_APOSTROPHE.sub(r"\1", cell)


_PARSERS: dict[str, Callable[[str], Any]] = {
    "number": float,
    "integer": int,
    "boolean": {"TRUE": True, "FALSE": False}.__getitem__,
    "text": _unescape,
}


def write(frame: pd.DataFrame, path: Path) -> dict[str, Any]:
    """Returns what `read` needs: the columns' types, and a checksum of the values."""
    if any(frame.index.names) or not frame.columns.is_unique:
        raise TypeError(f"{path.name}: a table needs distinct columns, and no data in its index")
    columns = [_describe(name, frame[name]) for name in frame.columns]
    cells = {_escape(each["name"]): _cells(frame[each["name"]], each["kind"]) for each in columns}
    texts = [frame[each["name"]].dropna() for each in columns if each["kind"] == "text"]
    plain = all(text.isascii() for column in (frame.columns, *texts) for text in column)
    # Excel takes UTF-8 only after a byte-order mark, which older R takes for part of a header.
    encoding = "ascii" if plain else "utf-8-sig"
    pd.DataFrame(cells).to_csv(path, index=False, encoding=encoding, lineterminator="\r\n")
    return {"columns": columns, "rows": len(frame), "checksum": _checksum(frame, columns)}


def _describe(name: object, column: "pd.Series[Any]") -> dict[str, str]:
    kind = _KINDS.get(infer_dtype(column))
    if kind is None or not isinstance(name, str) or not _DTYPES.fullmatch(str(column.dtype)):
        raise TypeError(f"column {name!r} must have a text name, and hold numbers, flags or text")
    return {"name": name, "kind": kind, "dtype": str(column.dtype)}


def _cells(column: "pd.Series[Any]", kind: str) -> "pd.Series[Any]":
    if kind == "text":
        return column.map(_escape, na_action="ignore")
    if kind == "boolean":
        return column.map({True: "TRUE", False: "FALSE"}, na_action="ignore")
    return column.astype("float64") if kind == "number" else column


def _checksum(frame: pd.DataFrame, columns: list[dict[str, str]]) -> str:
    """Of the values, so that a file saved again without loss still passes. Part of format 1."""
    digest = hashlib.sha256()
    for each in columns:
        column = frame[each["name"]]
        digest.update(column.isna().to_numpy(bool).tobytes())
        if each["kind"] == "text":
            digest.update(json.dumps(column.dropna().tolist()).encode())
        else:
            digest.update(
                column.dropna().to_numpy("<f8" if each["kind"] == "number" else "<i8").tobytes()
            )
    return digest.hexdigest()


def read(path: Path, saved: dict[str, Any]) -> pd.DataFrame:
    try:
        frame = _parse(path, saved["columns"])
        if len(frame) != saved["rows"]:
            raise _ChangedError(f"it has {len(frame):,} rows, not {saved['rows']:,}")
        if _checksum(frame, saved["columns"]) != saved["checksum"]:
            raise _ChangedError("its values differ")
    except (ValueError, TypeError, KeyError, OverflowError, csv.Error) as error:
        how = error if isinstance(error, _ChangedError) else "a row or a cell cannot be read"
        raise InputError(
            f"{path}: has been changed since it was saved ({how}). A spreadsheet rounds numbers "
            f"when it saves a file. {REMEDY}"
        ) from None
    return frame


class _ChangedError(ValueError):
    """Says how."""


def _parse(path: Path, columns: list[dict[str, str]]) -> pd.DataFrame:
    """With Python's parsers, because pandas' guess at types, and cut text short at a NUL."""
    parts = [[_series([], each)] for each in columns]
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = csv.reader(file, strict=True)
        if list(map(_unescape, next(rows, []))) != [each["name"] for each in columns]:
            raise _ChangedError("its columns or their separator differ")
        while batch := list(islice(rows, _ROWS_AT_ONCE)):
            for part, each, cells in zip(parts, columns, zip(*batch, strict=True), strict=True):
                parse = _PARSERS[each["kind"]]
                part.append(_series([parse(cell) if cell else None for cell in cells], each))
    joined = (pd.concat(part, ignore_index=True) for part in parts)
    return pd.DataFrame(dict(zip((each["name"] for each in columns), joined, strict=True)))


def _series(values: list[Any], column: dict[str, str]) -> "pd.Series[Any]":
    dtype: Any = column["dtype"]
    if not _DTYPES.fullmatch(dtype):
        raise TypeError(dtype)
    # "str" is the text of pandas 3. Before that, text is held as objects.
    return pd.Series(values, dtype=pd.Series([""]).dtype if dtype == "str" else dtype)
