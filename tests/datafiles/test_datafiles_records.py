"""Plain tables of records."""

import pytest

from abm.datafiles.records import read_records
from abm.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "births.young,mating.fidelity\n2.5,0.8\n3,0.9",
        '"","births.young","mating.fidelity"\n"1",2.5,0.8\n"2",3,0.9',
        "Draws\n\nbirths.young;mating.fidelity\n2,5;0,8\n\n3;0,9\n\nSource: a model",
        "# seed = 1\nbirths.young,lp__\n# step size, 0.5\n2.5,-1\n3,-2\n# done in 2 s",
        "births.young\n2,5\n3",
    ],
)
def test_draws(table, text):
    assert read_records(table(text)).floats("births.young") == (2.5, 3)


def test_names_may_be_years_and_where_picks_rows(table):
    text = "code\tname\tage\t1950\n1\tFar Land\t0-4\t1.5\n2\tIsle\t0-4\t2.25\n2\tIsle\t5+\t3.125"
    records = read_records(table(text, where={"name": "isle"}))
    assert records.names == ("code", "name", "age", "1950")
    assert [row.number for row in records.rows] == [3, 4]
    assert records.texts("age") == ("0-4", "5+")
    assert records.floats("1950") == (2.25, 3.125)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\nNA,1\n2,3\n4,5", r'row 2, column 1 \("a"\): "NA" is not a number'),
        ("a,b\n1,1\n2,3\nNA,NA", "row 4, column 1"),
        ("b,c\n1,2", 'no column "a".*"b", "c"'),
        ("a,a\n1,2", "columns 1 and 2"),
        ("1.5,2.5\n3.5,4.5", "no row with a name"),
    ],
)
def test_bad_input(table, text, message):
    with pytest.raises(InputError, match=message):
        read_records(table(text)).floats("a")
