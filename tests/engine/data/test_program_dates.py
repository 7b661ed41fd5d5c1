"""The calendars and pages of EViews, and the rarer dates of Stata and R."""

import datetime
import struct

import numpy as np
import pandas as pd
import pytest

from engine.data.reader import Unclear
from tests.engine.data.helper import labels, noted, series
from tests.engine.data.writers import r_dates, r_frame, r_value, rdata, rds, wf1

VALUES = [step + 0.1 for step in range(14)]


def day_numbers(days):
    return [day.toordinal() - 1.0 for day in days]


@pytest.mark.parametrize(("per_week", "rule"), [(5, "B"), (7, "D"), (52, "W-WED")])
def test_days_and_weeks_of_a_workfile(opened, per_week, rule):
    table = opened(wf1({"A": VALUES}, per_week, 2018, 3, day=7))
    assert labels(table) == list(pd.date_range("2018-03-07", periods=14, freq=rule).strftime("%Y-%m-%d"))


def test_a_five_day_week_that_starts_on_sunday_is_not_guessed(opened):
    with pytest.raises(Unclear, match="number the rows"):
        opened(wf1({"A": VALUES}, 5, 2018, 3, day=4))


def test_single_precision_keeps_its_decimals_and_its_missing_values(opened):
    table = opened(wf1({"A": [51.39, np.nan, 0.1]}, 1, 2001, single=True))
    assert series(table) == {"A": {"2001": 51.39, "2003": 0.1}}


@pytest.mark.parametrize("name", ["DATE", "OBS", "SERIES01"])
def test_a_series_of_dates_dates_an_undated_page_and_is_no_series_of_a_dated_one(opened, name):
    columns = {name: day_numbers(pd.date_range("2015-01-31", periods=14, freq="ME")), "A": VALUES}
    for calendar in ((1, 1, 0), (12, 2015, 1)):
        table = opened(wf1(columns, *calendar))
        assert (table.names, labels(table)[1]) == (("A",), "2015-02")
        assert noted(table, f"'{name}'")


def test_a_series_of_the_size_of_day_numbers_stays_a_series(opened):
    people = [730_000.0 + 365 * step + step**2 for step in range(14)]
    assert opened(wf1({"POP": people, "A": VALUES}, 1, 1950)).names == ("POP", "A")


@pytest.mark.parametrize("absolute", [False, True])
def test_later_pages_are_read_as_sheets(opened, absolute):
    content = b""
    for name, year in (("A", 2001), ("B", 2002), ("C", 2003)):
        content += wf1({name: VALUES}, 4, year, 1, base=len(content) * absolute)
    assert {name: min(own) for name, own in series(opened(content)).items()} == {
        "A": "2001 Q1",
        "B": "2002 Q1",
        "C": "2003 Q1",
    }
    assert opened(content, sheet="2").names == ("B",)


def test_a_page_that_cannot_be_read_is_reported(opened):
    first = wf1({"A": VALUES}, 4, 2001, 1)
    headless = opened(first + bytes(170) + wf1({"B": VALUES})[170:])
    assert headless.names == ("A",) and noted(headless, "Page 2", "left out")
    packed = opened(wf1({"B": VALUES}, compressed=["B"]) + first)
    assert packed.names == ("A",) and noted(packed, "Page 1", "'B'", "compressed")


def test_the_clock_with_leap_seconds(opened, tmp_path):
    # 26 leap seconds had passed by the end of 2016, and the 27th was its last second.
    seconds = (datetime.date(2016, 12, 30) - datetime.date(1960, 1, 1)).days * 86400 + 26
    times = [seconds, seconds + 2 * 86400 - 1, seconds + 2 * 86400 + 1]
    pd.DataFrame({"t": 1000.0 * np.array(times), "a": VALUES[:3]}).to_stata(tmp_path / "a.dta", write_index=False)
    content = (tmp_path / "a.dta").read_bytes().replace(b"%10.0g", b"%tC\0\0\0", 1)
    assert labels(opened(content)) == ["2016-12-30", "2016-12-31", "2017-01-01"]


def test_a_raw_vector_with_attributes_is_passed_over(opened):
    raw = struct.pack(">ii", 24 | 0x200, 3) + b"abc" + r_value([1], class_=r_value(["blob"]))[12:]
    frame = r_frame({"date": r_dates(["2020-01-01", "2020-01-02", "2020-01-03"]), "a": r_value(VALUES[:3])})
    assert opened(rdata(blob=raw, prices=frame)).values[:, 0].tolist() == VALUES[:3]


def test_time_series_columns_that_disagree_are_reported(opened):
    columns = {
        name: r_value(VALUES, tsp=r_value([year, year + 13, 1.0])) for name, year in (("a", 1990.0), ("b", 1991.0))
    }
    table = opened(rds(r_frame({"plain": r_value(VALUES), **columns})))
    assert labels(table)[0] == "1990" and noted(table, "dated by 'a'", "'b'")
