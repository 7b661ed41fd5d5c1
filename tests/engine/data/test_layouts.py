"""Each text imitates a kind of download, with made-up figures."""

import pytest

from engine.data.questions import Question, Unclear
from tests.engine.data.helper import labels, noted, notes, read_text, series

A = {"2020-01": 1.5, "2020-02": 2.5, "2020-03": 3.5}
B = {"2020-01": 10.25, "2020-02": 20.25, "2020-03": 30.25}
ROWS = "2020-01,1.5,10.25\n2020-02,2.5,20.25\n2020-03,3.5,30.25\n"


def long_rows(pattern):
    return "".join(
        pattern.format(key=key, date=date, value=value) + "\n"
        for key, values in (("a", A), ("b", B))
        for date, value in values.items()
    )


SAME_TABLE = {
    "title and footnotes": f"Prices, monthly\n\ndate,a,b\n{ROWS}\nSource: a survey of 2020\n1) provisional",
    "details above": f"Exported:,2024-05-06\nRows:,3\n\n,a,b\n{ROWS}",
    "date stamps": f"2024-05-06\n\ndate,a,b\n{ROWS}\n2024-05-06",
    "details below the header": f",a,b\nDecimals,1,2\nUnit,USD,EUR\nUpdated,14.04.2022,15.04.2022\n{ROWS}",
    "descriptions above": f"Series Description,One,Two\nUnit:,USD,USD\nMultiplier:,1,1\nTime Period,a,b\n{ROWS}",
    "series codes": f"Title,a,b\nCDID,a,b\nRelease date,23-12-2024,23-12-2024\nImportant notes,,\n{ROWS}",
    "vendor request": f"Start,01/01/2020\nEnd,01/03/2020\nFrequency,M\nName,a,b\nCode,X(P),Y(P)\nCURRENCY,U$,E\n{ROWS}",
    "blank line among details": f",a,b\nKind,P,Q\n\nDimension,One,Two\n{ROWS}",
    "day numbers under details": ",a,b\nAs of,noon,dusk\n43831,1.5,10.25\n43862,2.5,20.25\n43891,3.5,30.25",
    "units row": f"date,a,b\n,USD,EUR\n{ROWS}",
    "group row": f",Prices,\ndate,a,b\n{ROWS}",
    "comments": f"# made by a script, version 2\n# second line\ndate,a,b\n{ROWS}",
    "declared separator": "sep=;\ndate;a;b\n" + ROWS.replace(",", ";").replace(".", ","),
    "blank rows and columns": ",,,,\n,date,a,,b\n,2020-01,1.5,,10.25\n\n,2020-02,2.5,,20.25\n,2020-03,3.5,,30.25\n,,,,",
    "date last, newest first": "a,b,date\n3.5,30.25,2020-03\n2.5,20.25,2020-02\n1.5,10.25,2020-01",
    "shuffled": "date,a,b\n2020-02,2.5,20.25\n2020-03,3.5,30.25\n2020-01,1.5,10.25",
    "totals": f"date,a,b\n{ROWS}Total,7.5,60.75",
    "repeated header": "date,a,b\n2020-01,1.5,10.25\n2020-02,2.5,20.25\ndate,a,b\n2020-03,3.5,30.25",
    "row numbers": ",date,a,b\n0,2020-01,1.5,10.25\n1,2020-02,2.5,20.25\n2,2020-03,3.5,30.25",
    "row names without a heading": 'date,a,b\n"1",2020-01,1.5,10.25\n"2",2020-02,2.5,20.25\n"3",2020-03,3.5,30.25',
    "spaces": "Title:  Some prices\nRange:  2020-01 to 2020-03\n\nDATE    a   b\n" + ROWS.replace(",", "   "),
    "spaces, no date heading": "      a   b\n" + ROWS.replace(",", "   "),
    "markdown": "| date | a | b |\n|---|---|---|\n" + "".join(f"|{r.replace(',', '|')}|\n" for r in ROWS.split()),
    "whole lines quoted": "".join(f'"{line}"\n' for line in ["date,a,b", *ROWS.split()]),
    "year and month": "Year,Month,a,b\n2020,1,1.5,10.25\n2020,2,2.5,20.25\n2020,3,3.5,30.25",
    "year written once": ",,a,b\n2020,Januar,1.5,10.25\n,Februar,2.5,20.25\n,März,3.5,30.25",
    "year, month and day": "day,month,year,a,b\n31,1,2020,1.5,10.25\n29,2,2020,2.5,20.25\n31,3,2020,3.5,30.25",
    "date and its parts": "year,month,date,a,b\n2020,1,2020m1,1.5,10.25\n2020,2,2020m2,2.5,20.25\n"
    "2020,3,2020m3,3.5,30.25",
    "date twice": "DATE,TIME PERIOD,a,b\n2020-01-31,2020Jan,1.5,10.25\n2020-02-29,2020Feb,2.5,20.25\n"
    "2020-03-31,2020Mar,3.5,30.25",
    "stacked": f"date,a,b\n2019,9,9\n2020,9,9\n2019 Q4,8,8\n2020 Q1,8,8\n{ROWS}",
    "annual table below": f"Made from a database.\n\n,a,b\n{ROWS.replace('-', '')}\nAnnual\n,a,b\n2019,9,9\n2020,9,9",
    "across": "Last update,2024-05-06\n\nName,Code,2020M01,2020M02,2020M03,\na,X,1.5,2.5,3.5,\nb,Y,10.25,20.25,30.25,",
    "across with flags": "TIME,2020-01,,2020-02,,2020-03,\nGEO (Labels),,,,,,\na,1.5,,2.5,p,3.5,e\n"
    "b,10.25,,20.25,,30.25,\n\nSpecial value\n:,not available",
    "across, stacked": "geo\\time\t2020\t2020-03\t2020-02\t2020-01\na\t9\t3.5 p\t2.5\t1.5\nb\t:\t30.25\t20.25\t10.25",
    "across, year over month": ",2020,,\n,Jan,Feb,Mar\na,1.5,2.5,3.5\nb,10.25,20.25,30.25",
    "across, labels right": "2020-03,2020-02,2020-01,name\n3.5,2.5,1.5,a\n30.25,20.25,10.25,b",
    "long": "key,date,value\n" + long_rows("{key},{date},{value}"),
    "long without headings": long_rows("{date},{key},{value}"),
    "long with attributes": "DATAFLOW,LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,DECIMALS\n"
    + long_rows("X:Y(1.0),15/09/24 23:00:00,{key},{date},{value},,2"),
    "long with year and period": "Series ID,Year,Period,Value\n"
    + long_rows("{key},{date},{value}").replace("-", ",M")
    + "a,2020,M13,9\nb,2020,M13,9",
    "long, key written once": "country,date,x\na,2020-01,1.5\n,2020-02,2.5\n,2020-03,3.5\n"
    "b,2020-01,10.25\n,2020-02,20.25\n,2020-03,30.25",
    "blocks": "date,a,,date,b\n2020-01-01,1.5,,2020-03-31,30.25\n2020-02-01,2.5,,2020-02-29,20.25\n"
    "2020-03-01,3.5,,2020-01-31,10.25",
    "blocks, dates right": "a,date,b,date\n1.5,2020-01,30.25,2020-03\n2.5,2020-02,20.25,2020-02\n"
    "3.5,2020-03,10.25,2020-01",
    "tables under one another": "date,a\n2020-01,1.5\n2020-02,2.5\n2020-03,3.5\n\n"
    "date,b\n2020-01,10.25\n2020-02,20.25\n2020-03,30.25",
    "web page": "<html><table><tr><th rowspan=2>date<th colspan=2>Prices<tr><th>a<th>b"
    + "".join(f"<tr><td>{row.replace(',', '<td>')}" for row in ROWS.split())
    + "</table></html>",
}


@pytest.mark.parametrize("kind", SAME_TABLE)
def test_layouts_give_the_clean_table(kind):
    table = read_text(SAME_TABLE[kind])
    assert series(table) == {"a": A, "b": B}
    assert labels(table) == list(A)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Price,Close,Close\nTicker,X,Y\nDate,,", ("X", "Y")),
        ("Price,Close,Open\nTicker,X,X\nDate,,", ("Close", "Open")),
        (",X Index,Y Index\n,Last Price,Last Price\nDates,PX_LAST,PX_LAST", ("X Index PX_LAST", "Y Index PX_LAST")),
        ("date,1,10", ("1", "10")),
        ("date,x,x", ("x", "x (2)")),
        ('date,"two\nlines",=1+1', ("two lines", "=1+1")),
        ("date,x,", ("x", "Series C")),
        ("", ("Series B", "Series C")),
    ],
)
def test_names(header, names):
    assert series(read_text(f"{header}\n{ROWS}")) == dict(zip(names, (A, B), strict=True))


def test_blocks_with_the_same_headings_take_their_titles():
    text = "X Index,,,Y Index,\nDate,PX_LAST,,Date,PX_LAST\n2020-01,1.5,,2020-02,20.25\n2020-02,2.5,,2020-03,30.25"
    assert series(read_text(text)) == {
        "PX_LAST (X Index)": {"2020-01": 1.5, "2020-02": 2.5},
        "PX_LAST (Y Index)": {"2020-02": 20.25, "2020-03": 30.25},
    }


def test_a_block_in_no_order_keeps_its_own_dates():
    pairs = zip((1, 2, 3, 4, 5), (3, 1, 5, 2, 4), strict=True)
    rows = "".join(f"2020-0{left},{left},,2020-0{right},{right}\n" for left, right in pairs)
    assert read_text("date,a,,date,b\n" + rows).values.T.tolist() == [[1, 2, 3, 4, 5]] * 2
    assert noted(read_text("date,a,,settled,b\n" + rows), "dated by column A", "column D")


def test_spans_of_years_under_annual_rows_are_not_taken_for_months():
    assert labels(read_text("year,x\n2009,1\n2010,2\n2011,3\n2000-09,4\n2010-11,5")) == ["2009", "2010", "2011"]


def test_tables_whose_dates_start_again_are_other_series():
    text = f"By value\n,a,b\n{ROWS}\nBy count\n,a,b\n{ROWS.replace('.5', '.75')}"
    table = series(read_text(text))
    assert table["a (By value)"] == A
    assert table["a (By count)"]["2020-01"] == 1.75


def test_a_wide_table_with_two_keys_joins_them():
    head = "Country Name,Country Code,Indicator Name,2000,2001,2002\n"
    rows = [f"{country},{country[:2]},{what},1,2,3\n" for country in ("North", "South") for what in ("GDP", "CPI")]
    assert read_text(head + "".join(rows)).names == ("North GDP", "North CPI", "South GDP", "South CPI")


def test_a_panel_with_numbered_units_and_several_variables():
    rows = [f"{unit},{year},{unit}.{year},{year}.5" for year in (2000, 2001, 2002) for unit in (1, 2, 3, 4)]
    table = series(read_text("\n".join(["id,year,x,y", *rows])))
    assert len(table) == 8
    assert table["3 x"] == {"2000": 3.2, "2001": 3.2001, "2002": 3.2002}


def test_codes_beside_the_keys_are_no_series():
    rows = [f"{code},{key},{year},{year}.5" for code, key in ((101, "EUR1"), (102, "USD1")) for year in (2000, 2001)]
    assert read_text("\n".join(["id,currency,year,price", *rows])).names == ("EUR1", "USD1")


def test_a_first_row_whose_date_is_a_formula_error_is_reported():
    assert noted(read_text(f"Dates,a,b\n#NAME?,0.5,9.25\n{ROWS}"), "A2 '#NAME?'")


def test_a_typo_in_a_label_does_not_split_a_series():
    text = "geo,unit,date,value\n" + long_rows("{key},EUR,{date},{value}").replace("EUR", "eur", 1)
    assert series(read_text(text)) == {"a": A, "b": B}


def test_keys_that_share_no_date_are_not_spliced():
    text = "ticker,date,close\nX,2000,1\nX,2001,2\nY,2002,30\nY,2003,40"
    assert series(read_text(text)) == {"X": {"2000": 1, "2001": 2}, "Y": {"2002": 30, "2003": 40}}


def test_a_table_of_years_by_quarters_is_one_series():
    table = read_text("Index\nYear,Q1,Q2,Q3,Q4,Annual\n2019,1,2,3,4,2.5\n2020,5,6,,,")
    assert labels(table) == ["2019 Q1", "2019 Q2", "2019 Q3", "2019 Q4", "2020 Q1", "2020 Q2"]
    assert table.values.T.tolist() == [[1, 2, 3, 4, 5, 6]]


@pytest.mark.parametrize(
    "text", ["a,b\n1.5,2000\n2.5,1990\n3.5,2010", "Title\nobs,a,b\n1,1.5,2000\n2,2.5,1990\n3,3.5,2010"]
)
def test_without_dates_the_rows_are_numbered(text):
    assert series(read_text(text)) == {"a": {"1": 1.5, "2": 2.5, "3": 3.5}, "b": {"1": 2000, "2": 1990, "3": 2010}}


def test_a_table_of_quarters_by_years_is_one_series():
    table = read_text("Quarter,2018,2019,2020\nQ1,1,5,9\nQ2,2,6,10\nQ3,3,7,\nQ4,4,8,")
    assert (labels(table)[0], table.values.T.tolist()) == ("2018 Q1", [list(range(1, 11))])


def test_duplicates_and_gaps_are_reported():
    days = [*range(1, 10), 2, 3, 28]
    rows = [f"2020-01-{day:02},{99 if place == 10 else day}" for place, day in enumerate(days)]
    text = "\n".join(["date,x", *rows])
    table = read_text(text)
    assert table.values[:, 0].tolist() == [1, 2, 99, 4, 5, 6, 7, 8, 9, 28]
    assert noted(table, "duplicate", "2020-01-02")
    assert noted(table, "duplicate", "different values", "2020-01-03")
    assert noted(table, "gap", "2020-01-09 to 2020-01-28")
    assert read_text(text, duplicates="first").values[2, 0] == 3


def test_a_long_run_of_missing_values_is_reported():
    rows = "".join(f"{year},{'' if 2003 <= year <= 2006 else 1.5},2.5\n" for year in range(2000, 2010))
    assert notes(read_text("year,a,b\n" + rows)) == ("There is a long gap in the values of 'a' (2003 to 2006).",)


def test_many_values_a_day_are_a_question():
    text = "time,x\n" + "".join(f"2020-01-0{day} {hour}:00,{day}.{hour}\n" for day in (4, 3, 2, 1) for hour in (16, 11))
    with pytest.raises(Question, match="--duplicates last"):
        read_text(text)
    assert read_text(text, duplicates="last").values[:, 0].tolist() == [1.16, 2.16, 3.16, 4.16]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,a,b\n2020-01,1.5,2\n2020-02,1,234.5,2\n2020-03,1.5,2", "Line 3 has more fields"),
        ("date,a\n2020-01,1,5\n2020-02,2,5\n2020-03,3,5", "Line 2 has more fields"),
        ("date a b\n2020-01 1.5 2.5\n2020-02     2.5\n2020-03 1.5 2.5", "Line 3 has 2 entries"),
        (f'date,a,b\n2019-12,"1.5,2\n{ROWS}', "Line 2 opens a quotation mark"),
        ("date,a,b\n", "No rows of numbers"),
        ("Dear all,\nthe figures follow.", "No rows of numbers"),
    ],
)
def test_what_would_be_misread_is_refused(text, message):
    with pytest.raises(Unclear, match=message):
        read_text(text)


def test_overrides():
    text = f"code,p,q\ndate,a,b\n{ROWS}"
    assert read_text(text, header_row=1).names == ("p", "q")
    assert read_text(text, header_row=0).names == ("Series B", "Series C")
    assert labels(read_text(text, date_column="none")) == ["1", "2", "3"]
    two = "start,end,x\n2000,2010,1\n2001,2011,2\n2002,2012,3"
    for column in ("end", "B", "2"):
        assert labels(read_text(two, date_column=column)) == ["2010", "2011", "2012"]
    split = "y,p,x\n2000,3,1\n2000,4,2\n2001,1,3\n2001,2,4"
    assert series(read_text(split, date_column="y+p"))["x"] == {"2000 Q3": 1, "2000 Q4": 2, "2001 Q1": 3, "2001 Q2": 4}
    assert labels(read_text(SAME_TABLE["stacked"], stacked="annual")) == ["2019", "2020"]
    assert series(read_text("a,1.5,2.5\nb,3.5,4.5", layout="rows"))["b"] == {"1": 3.5, "2": 4.5}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [({"header_row": 9}, "below row 9"), ({"date_column": "ZZ"}, "no column 'ZZ'"), ({"date_column": "a"}, "column B")],
)
def test_overrides_that_do_not_fit_name_their_flag(overrides, message):
    with pytest.raises(Unclear, match=message) as refusal:
        read_text(f"date,a,b\n{ROWS}", **overrides)
    assert refusal.value.options == tuple(overrides)
