import csv

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from abm.report import csv_tables

AWKWARD = ["=1+1", "+1", "-1", "@A1", " =1", "\t=1", "a;=1+1", "a\n=1", "'=1", "'", "", "NA"]
AWKWARD += ["007", 'a;"=1', 'a "b", c', "a\rb", "\0", "\ufeffRío 鳥"]


def assert_comes_back(frame, path):
    assert_frame_equal(
        csv_tables.read(path, csv_tables.write(frame, path)), frame, check_exact=True
    )


@given(
    texts=st.lists(st.text("=+-@';,\"\t\r\n a1é") | st.none(), min_size=3, max_size=3),
    numbers=st.lists(st.floats(), min_size=3, max_size=3),
    header=st.text(),
)
def test_any_text_and_number_come_back(texts, numbers, header, tmp_path):
    assert_comes_back(pd.DataFrame({header: texts, f"{header}2": numbers}), tmp_path / "a.csv")


def test_every_type_comes_back_across_batches(tmp_path, monkeypatch):
    monkeypatch.setattr(csv_tables, "_ROWS_AT_ONCE", 2)
    columns = {
        "seed": [2**63 - 1, 0, -1],
        "small": np.array([0.1, 0.2, np.nan], np.float32),
        "optional": pd.array([2**62 + 1, 1, None], "Int64"),
        "flag": [True, False, True],
        "unsure": [True, False, None],
        "nothing": [None] * 3,
        "text": ["a", "b", None],
    }
    frame = pd.DataFrame(columns)
    for part in frame, frame[:0], frame[["small"]], frame[["text"]]:
        assert_comes_back(part, tmp_path / "a.csv")


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_no_cell_is_a_formula(separator, tmp_path):
    assert_comes_back(pd.DataFrame({"=1+1": AWKWARD, "@x": AWKWARD}), tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=separator) for cell in row]
    assert [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))] == []


def test_the_bytes_that_excel_and_r_see(tmp_path):
    path = tmp_path / "a.csv"
    csv_tables.write(pd.DataFrame({"name": ["a", None], "change": [-0.5, np.nan]}), path)
    assert path.read_bytes() == b"name,change\r\na,-0.5\r\n,\r\n"
    csv_tables.write(pd.DataFrame({"name": ["Río"]}), path)
    assert path.read_bytes() == b"\xef\xbb\xbfname\r\nR\xc3\xado\r\n"


@pytest.mark.parametrize(
    "frame",
    [pd.DataFrame({"a": [1, "b"]}), pd.DataFrame({"a": [1], "b": [2]}).set_index("a")],
)
def test_a_table_that_would_not_come_back_is_not_written(frame, tmp_path):
    with pytest.raises(TypeError):
        csv_tables.write(frame, tmp_path / "a.csv")
