"""Sheets, merged cells, formats and formulas."""

import zipfile

import pytest

from abm.datafiles import limits
from abm.datafiles.by_age import read_counts, read_survival, read_values
from abm.errors import InputError

NOTES = [["Notes"], ["1-2 months", 1.5], ["Published in", 2020]]


def life_table(first):
    return [["Age", "qx"], [0, first], [1, 1]]


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name.replace(old.decode(), new.decode()), content.replace(old, new))


def test_notes_are_passed_over_and_merged_headings_spread(workbook):
    rows = [
        ["Life tables"],
        [],
        ["Age", "Males", None, None, "Females"],
        ["x", "mx", "qx", None, "mx", "qx"],
        [0, 0.3, 0.25, None, 0.6, 0.5],
        [1, 2, 1, None, 2, 1],
    ]

    def merge(book):
        book["2019"].merge_cells("B3:C3")
        book["2019"].merge_cells("E3:F3")

    result = read_survival(workbook({"Notes": NOTES, "2019": rows}, merge, sex="female"))
    assert result.values == (0.5, 0)
    assert result.description.startswith('table.xlsx, sheet "2019", column "Females qx"')


def test_several_tables_need_a_sheet(workbook):
    sheets = {"Notes": NOTES, "2019": life_table(0.5), "2018": life_table(0.25)}
    with pytest.raises(InputError, match=r'"2019", "2018".*sheet = "2019"'):
        read_survival(workbook(sheets))
    with pytest.raises(InputError, match='no sheet "2017"'):
        read_survival(workbook(sheets, sheet=2017))
    for sheet in ("2018", 2018, 3):
        assert read_survival(workbook(sheets, sheet=sheet)).values == (0.75, 0)


def test_a_sheet_for_each_sex(workbook):
    sheets = {"Hommes": life_table(0.5), "Femmes": life_table(0.25)}
    assert read_survival(workbook(sheets, sex="female")).values == (0.75, 0)


def test_a_stored_number_is_never_in_doubt(workbook):
    assert read_values(workbook({"a": [["age", "v"], [0, 1.234]]})).values == (1.234,)


def test_a_percentage_format_is_not_divided_twice(workbook):
    def as_percentages(book):
        for cell in book["a"]["B"]:
            cell.number_format = "0.0%"

    request = workbook({"a": [["age", "qx (%)"], [0, 0.25], [1, 1]]}, as_percentages)
    assert read_survival(request).values == (0.75, 0)


def test_a_formula_needs_its_saved_result(workbook):
    request = workbook({"a": [["age", "n"], [0, 4], [1, "=B2/2"]]})
    with pytest.raises(InputError, match=r'row 3, column 2.*"=B2/2" was saved without its result'):
        read_counts(request)
    rewrite(request.path, b"</f><v />", b"</f><v>2</v>")
    assert read_counts(request).values == (4, 2)


def test_a_wrongly_declared_size_cuts_nothing_off(workbook):
    request = workbook({"a": [["age", "n"], [0, 4], [1, 2]]})
    rewrite(request.path, b'ref="A1:B3"', b'ref="A1:B2"')
    assert read_counts(request).values == (4, 2)


def test_the_unpacked_size_is_limited(workbook, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_survival(workbook({"a": life_table(0.5)}))


def test_open_document_gets_a_remedy(table):
    request = table("")
    with zipfile.ZipFile(request.path, "w") as archive:
        archive.writestr("content.xml", "")
    with pytest.raises(InputError, match=r"\.ods.*save it as \.xlsx"):
        read_survival(request)
