"""The pieces of a summary, which a terminal, a notebook or a page then lays out."""

from typing import Any, NamedTuple

Summary = dict[str, Any]
"""A result's `to_dict()`."""


class Text(NamedTuple):
    text: str
    strong: bool = False


class Grid(NamedTuple):
    header: list[str]
    """Empty for a list of labelled values."""
    rows: list[list[str]]


Block = Text | Grid
