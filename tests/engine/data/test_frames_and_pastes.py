"""Data that come from Python or from the clipboard."""

import numpy as np
import pandas as pd
import pytest

from engine.data.formats.clipboard import fullest_text
from engine.data.reader import read, table_of_frame
from engine.support.errors import InputError
from tests.engine.data.helper import labels, noted, read_text, series

VALUES = {"a": [0.1 + 0.2, 2.5, 4.0], "b": [7.0, np.nan, -3.0]}
MONTHS = ["2020-01", "2020-02", "2020-03"]


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (pd.date_range("2020", periods=3, freq="ME"), MONTHS),
        (pd.date_range("2020", periods=3, freq="MS", tz="Asia/Tokyo"), MONTHS),
        (pd.period_range("2020-01", periods=3, freq="M"), MONTHS),
        (pd.period_range("2020Q1", periods=3, freq="Q-MAR"), ["2019 Q2", "2019 Q3", "2019 Q4"]),
        (MONTHS, MONTHS),
        (pd.MultiIndex.from_product([[2020], [1, 2, 3]], names=["year", "month"]), MONTHS),
        (range(1990, 1993), ["1990", "1991", "1992"]),
        (range(3), ["1", "2", "3"]),
        ([4, 7, 9], ["1", "2", "3"]),
    ],
)
def test_the_index_dates_a_frame(index, expected):
    frame = pd.DataFrame(VALUES, index=index)
    for table in (table_of_frame(frame), table_of_frame(frame.convert_dtypes()), read(frame)):
        assert (table.names, labels(table)) == (("a", "b"), expected)
        assert np.array_equal(table.values, frame.to_numpy(), equal_nan=True)


def test_frames_of_other_shapes(tmp_path):
    unnamed = table_of_frame(pd.DataFrame([[5.0, 6.0], [7.0, 9.0], [1.0, 2.0]]))
    assert (unnamed.names, unnamed.values[0].tolist()) == (("0", "1"), [5, 6])
    long = pd.DataFrame({"when": pd.to_datetime(MONTHS), **VALUES}).melt("when")
    assert series(table_of_frame(long))["b"] == {"2020-01": 7, "2020-03": -3}
    (tmp_path / "c.csv").write_text("date,c\n2020-02,1\n2020-03,5\n2020-04,2")
    joined = read(pd.Series(VALUES["a"], index=MONTHS, name="a"), tmp_path / "c.csv")
    assert series(joined) == {"a": {"2020-02": 2.5, "2020-03": 4}, "c": {"2020-02": 1, "2020-03": 5}}


@pytest.mark.parametrize(
    "call",
    [
        lambda: read(3),
        lambda: read(None),
        lambda: read(["a.csv"]),
        lambda: read(np.ones((3, 2))),
        lambda: read(pd.DataFrame()),
        lambda: read(pd.DataFrame(VALUES), rename=["a"]),
        lambda: read(pd.DataFrame(VALUES), rename={"a": 1}),
        lambda: read(pd.DataFrame(VALUES), layout=["rows"]),
        lambda: read(pd.DataFrame(VALUES), date_column=1.5),
        lambda: table_of_frame("a.csv"),
    ],
)
def test_a_wrong_type_is_a_refusal(call):
    with pytest.raises(InputError):
        call()


SHOWN = "Date\tv\r\nJan-20\t1.23\r\nFeb-20\t2.30\r\nMar-20\t4.00\r\n"
FULL = {"2020-01": 1.23456789, "2020-02": 2.2999, "2020-03": 4.0}
XML = (
    '<?xml version="1.0"?><Workbook><Worksheet ss:Name="S"><Table>'
    '<Row><Cell><Data ss:Type="String">Date</Data></Cell><Cell><Data ss:Type="String">v</Data></Cell></Row>'
    + "".join(
        f'<Row><Cell><Data ss:Type="DateTime">{month}-01T00:00:00.000</Data></Cell><Cell><Data ss:Type="Number">{value}'
        "</Data><Comment><ss:Data>7</ss:Data></Comment></Cell></Row>"
        for month, value in FULL.items()
    )
    + "</Table></Worksheet></Workbook>\0"
)
HTML = (
    "Version:1.0\r\n<html><table><tr><td>Date</td><td>v</td></tr>"
    '<tr><td x:num="43831">Jan-20</td><td x:num="1.23456789">1.23</td></tr>'
    '<tr><td x:num="43862">Feb-20</td><td x:num="2.2999">2.30</td></tr>'
    '<tr><td x:num="43891">Mar-20</td><td x:num>4.00</td></tr></table></html>'
)


@pytest.mark.parametrize("flavour", [XML, HTML, HTML.replace("x:num", "sdval")], ids=["xml", "excel", "libreoffice"])
def test_a_paste_takes_the_full_values(flavour):
    table = read_text(fullest_text(SHOWN, ["", flavour]))
    assert (series(table), noted(table, "rounded")) == ({"v": FULL}, False)


def test_a_flavour_without_values_or_with_other_rows_is_passed_over():
    assert fullest_text(SHOWN, [HTML.replace("x:num", "class")]) == SHOWN
    filtered = SHOWN.replace("Feb-20\t2.30\r\n", "")
    assert fullest_text(filtered, [XML]) == filtered


def test_digits_on_display_get_a_note():
    assert noted(read_text(SHOWN), "column B", "look rounded")
    assert noted(read_text("Date\tv\nJan-20\t1.23E+11\nFeb-20\t2.3E+11\nMar-20\t4E+11"), "look rounded")
    assert not noted(read_text("Date\tv\nJan-20\t1.2345\nFeb-20\t2.3\nMar-20\t4"), "look rounded")
    assert not noted(read_text("Date\tv\n" + "".join(f"{d}.01.2020\t{d}\n" for d in range(10, 25))), "look rounded")
