"""Limits of size for data files. docs/tables.md states them for users."""

FILE_BYTES = 20_000_000
"""The longest life table in the Human Mortality Database is under 3 MB."""
UNPACKED_BYTES = 50_000_000
ROWS = 300_000
COLUMNS = 2_000
CELLS = 5_000_000
"""Rows × the widest row, over all the sheets that are read."""
