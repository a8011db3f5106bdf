import openpyxl
import pytest

from abm.datafiles.request import Request


@pytest.fixture
def table(tmp_path):
    """A request for a file that holds the given text or bytes."""

    def write(content, **keys):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Request(path, path.name, **keys)

    return write


@pytest.fixture
def workbook(tmp_path):
    """A request for a workbook, from the rows of each sheet by name."""

    def write(sheets, adjust=None, **keys):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if adjust:
            adjust(book)
        path = tmp_path / "table.xlsx"
        book.save(path)
        return Request(path, path.name, **keys)

    return write
