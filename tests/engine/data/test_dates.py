import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.data.dates.column import read_dates
from engine.data.dates.labels import parse_label
from engine.data.questions import Question, Unclear
from engine.data.reader import read
from engine.support.flags import with_flags
from tests.engine.data.helper import labels, noted, read_text, write_workbook


def dated(cells, **overrides):
    return read_text("date\tx\n" + "".join(f"{cell}\t{i}.5\n" for i, cell in enumerate(cells)), **overrides)


DAYS = ["2021-12-30", "2021-12-31", "2022-01-03"]
MONTHS = ["2019-11", "2019-12", "2020-01"]
QUARTERS = ["2019 Q3", "2019 Q4", "2020 Q1"]
YEARS = ["2018", "2019", "2020"]
SPELLINGS = [
    *[
        (DAYS, text)
        for text in (
            "2021/12/30|2021/12/31|2022/1/3",
            "30/12/2021|31/12/2021|03/01/2022",
            "12/30/21|12/31/21|1/3/22",
            "30.12.2021|31.12.2021|03.01.2022",
            "30. 12. 2021|31. 12. 2021|3. 1. 2022",
            "20211230|20211231|20220103",
            "30dec2021|31dec2021|03jan2022",
            "30-Dec-21|31-Dec-21|3-Jan-22",
            "30 Dec 21|31 Dec 21|03 Jan 22",
            "Dec 30, 2021|Dec 31, 2021|Jan 3, 2022",
            "Thursday, December 30th, 2021|Friday, December 31st, 2021|Monday, January 3rd, 2022",
            "30 de diciembre de 2021|31 de diciembre de 2021|3 de enero de 2022",
            "30. Dezember 2021|31. Dezember 2021|3. Jänner 2022",
            "2021-12-30 00:00:00-05:00|2021-12-31 00:00:00-05:00|2022-01-03 00:00:00-05:00",
            "2021-12-30T16:00:00.000Z|2021-12-31T16:00:00.000Z|2022-01-03T16:00:00.000Z",
            "12/30/2021 4:00:00 PM|12/31/2021 4:00:00 PM|1/3/2022 4:00:00 PM",
            "30DEC2021:00:00:00|31DEC2021:00:00:00|03JAN2022:00:00:00",
            "2021M12D30|2021M12D31|2022M01D03",
            "2021年12月30日|2021年12月31日|2022年1月3日",
            "44560|44561|44564",
            "44560.5|44561.5|44564.5",
            "2021-12-30|44561|2022-01-03",
            "1640822400|1640908800|1641168000",
        )
    ],
    *[
        (MONTHS, text)
        for text in (
            "2019M11|2019M12|2020M01",
            "2019m11|2019m12|2020m1",
            "2019-M11|2019-M12|2020-M01",
            "2019:11|2019:12|2020:01",
            "2019.11|2019.12|2020.01",
            "2019,11|2019,12|2020,01",
            "2019.833|2019.917|2020",
            "201911|201912|202001",
            "11/2019|12/2019|01/2020",
            "11.2019|12.2019|01.2020",
            "11/19|12/19|01/20",
            "2019 NOV|2019 DEC|2020 JAN",
            "2019Nov|2019Dec|2020Jan",
            "Nov-19|Dec-19|Jan-20",
            "19-Nov|19-Dec|20-Jan",
            "nov. 2019|déc. 2019|janv. 2020",
            "listopad 2019|grudzień 2019|styczeń 2020",
            "ноябрь 2019|декабрь 2019|январь 2020",
            "2019 Nov|Dec|2020 Jan",
            "2019-11-30|2019-12-31|2020-01-31",
            "2019-11-29|2019-12-31|2020-01-30",
            "01/11/2019|01/12/2019|01/01/2020",
            "11/01/2019|12/01/2019|01/01/2020",
            "2019-11-01|Dez 19|2020-01-01",
            "2019-11|2019-12 (p)|2020-01*",
        )
    ],
    *[
        (QUARTERS, text)
        for text in (
            "2019Q3|2019Q4|2020Q1",
            "2019q3|2019q4|2020q1",
            "2019-Q3|2019-Q4|2020-Q1",
            "Q3 2019|Q4 2019|Q1 2020",
            "Q3-19|Q4-19|Q1-20",
            "3Q19|4Q19|1Q20",
            "19Q3|19Q4|20Q1",
            "2019T3|2019T4|2020T1",
            "2019K3|2019K4|2020K1",
            "2019:III|2019:IV|2020:I",
            "3. Quartal 2019|4. Quartal 2019|1. Quartal 2020",
            "2019 3rd quarter|2019 4th quarter|2020 1st quarter",
            "2019:3|2019:4|2020:1",
            "2019.3|2019.4|2020.1",
            "2019.5|2019.75|2020",
            "20193|20194|20201",
            "Sep-2019|Dec-2019|Mar-2020",
            "Jul-Sep 2019|Oct-Dec 2019|Jan-Mar 2020",
            "2019-09-30|2019-12-31|2020-03-31",
        )
    ],
    *[
        (YEARS, text)
        for text in (
            "2018|2019|2020",
            "2,018|2,019|2,020",
            "2018.0|2019.0|2020.0",
            "2018 [YR2018]|2019 [YR2019]|2020 [YR2020]",
            "2018/19|2019/20|2020/21",
            "FY2018|FY2019|FY2020",
            "2018|2019r|2020¹",
            "2018-12-31|2019-12-31|2020-12-31",
            "01/07/2018|01/07/2019|01/07/2020",
        )
    ],
    (["2020-12-21", "2020-12-28", "2021-01-04"], "2020-W52|2020-W53|2021-W01"),
    (["2020-01-01", "2020-01-08", "2020-01-15"], "2020w1|2020w2|2020w3"),
    (["2019-01-01", "2019-07-01", "2020-01-01"], "2019-S1|2019-S2|2020-S1"),
    (["1660-01", "1660-02", "1660-03"], "31/1/1660|29/2/1660|March 1660"),
    (["1871-09", "1871-10", "1871-11"], "1871.09|1871.1|1871.11"),
]


@pytest.mark.parametrize(("expected", "text"), SPELLINGS, ids=[text for _, text in SPELLINGS])
def test_spellings(expected, text):
    table = dated(text.split("|"))
    assert labels(table) == expected
    assert table.values[:, 0].tolist() == [0.5, 1.5, 2.5]


def test_january_and_october_stay_apart_where_a_spreadsheet_made_both_point_one(tmp_path):
    rows = [[float(f"{year}.{month}"), 1.0] for year in (1997, 1998) for month in range(1, 13)]
    table = read(write_workbook(tmp_path / "a.xlsx", {"s": [["date", "x"], *rows]}))
    assert labels(table) == [f"{year}-{month:02}" for year in (1997, 1998) for month in range(1, 13)]


@pytest.mark.parametrize(("first", "last"), [(1953, 2023), (1871, 2023), (1968, 1999), (2001, 2019)])
@pytest.mark.parametrize("direction", [1, -1])
def test_two_digit_years_form_one_run(first, last, direction):
    cells = [f"{month}-{year % 100:02}" for year in range(first, last + 1) for month in ("Jan", "Apr", "Jul", "Oct")]
    table = dated(cells[::direction])
    assert labels(table) == [f"{year} Q{quarter}" for year in range(first, last + 1) for quarter in (1, 2, 3, 4)]
    assert noted(table, f"{first} to {last}")


def test_a_full_year_anchors_two_digit_ones_only_if_it_runs_into_them():
    assert labels(dated(["Nov 1899", "Dec 1899", "Jan-00", "Feb-00"]))[-1] == "1900-02"
    assert labels(read_text("Updated\n2024-05-06\ndate,x\n13.01.71,1\n14.01.71,2")) == ["1971-01-13", "1971-01-14"]


def test_an_order_that_the_calendar_cannot_settle_is_asked_for():
    cells = [f"01/{month:02}/2020" for month in range(1, 13)]
    with pytest.raises(Question, match=r"A3.*--date-order dmy \(1 February 2020\) or --date-order mdy"):
        dated(cells)
    assert labels(dated(cells, date_order="dmy"))[-1] == "2020-12"
    assert labels(dated(cells, date_order="mdy"))[-1] == "2020-01-12"


@pytest.mark.parametrize(
    ("cells", "overrides", "message"),
    [
        (["13/01/2020", "14/01/2020", "01/15/2020"], {}, "cell A4"),
        (["13/01/2020", "14/01/2020", "15/01/2020"], {"date_order": "mdy"}, "--date-order"),
        (["Jan-29", "Jan-30", "Jan-31", "Feb-01", "Feb-02"], {}, "without a year"),
        (["29012020", "30012020", "31012020"], {}, "--date-column none"),
        (["1 990", "1 991", "1 992"], {}, "--date-column none"),
        (["spring 90", "summer 90", "autumn 90"], {}, "--date-column none"),
        (["2020-01-01", "2020-01-02", "2020-13-01", "2020-14-01", "2020-15-01"], {}, "A4 '2020-13-01'"),
    ],
)
def test_dates_that_cannot_be_trusted_are_refused(cells, overrides, message):
    with pytest.raises(Unclear) as refusal:
        dated(cells, **overrides)
    assert message in with_flags(refusal.value.notice)


@pytest.mark.parametrize("place", [0, 5, 11])
def test_one_impossible_date_is_reported_with_its_cell(place):
    cells = [f"2021-02-{day:02}" for day in range(1, 13)]
    cells[place] = "2021-02-30"
    table = dated(cells)
    assert len(table.dates) == 11
    assert noted(table, f"A{place + 2} '2021-02-30'")


def test_dates_half_converted_by_a_spreadsheet_are_swapped_back(tmp_path):
    days = [datetime.date(2021, 3, 1) + datetime.timedelta(n) for n in range(70)]
    cells = [day.replace(month=day.day, day=day.month) if day.day <= 12 else f"{day:%d/%m/%Y}" for day in days]
    table = read(write_workbook(tmp_path / "a.xlsx", {"s": [["date", "x"], *([cell, 1.5] for cell in cells)]}))
    assert table.dates.tolist() == days
    assert noted(table, "swapped back")


def test_stata_day_numbers_are_told_from_excel_ones_by_their_weekends():
    days = np.busday_offset("2020-01-01", np.arange(30))
    for epoch in ("1960-01-01", "1899-12-30"):
        assert np.array_equal(dated((days - np.datetime64(epoch)).astype(int)).dates, days)


def test_rising_series_are_not_taken_for_day_numbers():
    rows = "".join(f"c{i},{40000 + i},{41000 + i},{42000 + i}\n" for i in range(20))
    assert labels(read_text("name,2000,2001,2002\n" + rows)) == ["2000", "2001", "2002"]


def test_counters_are_not_taken_for_years():
    assert dated(range(1, 2300)).frequency == "undated"


PIECES = ["1990", "0", "00", "1", "12", "31", "99", "9999", "0001", "Q", "M", "w", "W", "H", "Jan", "IV", "٣", "²", "T"]
FUZZ = st.one_of(
    st.lists(st.sampled_from([*PIECES, *"-/.:, "]), max_size=7).map("".join),
    st.text(max_size=12),
    st.floats(),
    st.integers(0, 10**14).map(str),
    st.dates(),
)


@settings(max_examples=400)
@given(st.lists(FUZZ, min_size=1, max_size=6), st.sampled_from([None, "dmy", "mdy", "ymd"]))
def test_any_cells_give_a_real_date_or_none(cells, order):
    column = read_dates(cells, order)
    assert len(column.days) == len(cells)
    assert all(isinstance(day, datetime.date) for day in column.days[column.rows].tolist())


@given(st.dates(datetime.date(1000, 1, 1)), st.sampled_from(["%Y-%m-%d", "%d %B %Y", "%b %d, %Y", "%d%b%Y", "%Y%m%d"]))
def test_what_strftime_writes_is_read_back(day, form):
    assert parse_label(day.strftime(form))[1:] == (day.year, day.month, day.day)
