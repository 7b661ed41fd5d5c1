"""What offices put around their tables and what people type by hand, with made-up figures."""

import datetime

import pytest

from engine.data.questions import Unclear
from engine.data.reader import read
from tests.engine.data.helper import labels, noted, notes, read_text, series, write_workbook

QUARTERS = ["2018 Q1", "2018 Q2", "2018 Q3", "2018 Q4", "2019 Q1", "2019 Q2"]
COUNTED = dict(zip(QUARTERS, range(6), strict=True))


def lines(*rows):
    return "\n".join(rows)


@pytest.mark.parametrize("stamp", ["2024-05-06 09:00", "2024-05", "2024"])
@pytest.mark.parametrize("keys", [("short", "long"), ("M1", "M2"), ("MAR", "TUN")])
def test_a_date_above_a_column_of_keys_does_not_merge_their_series(stamp, keys):
    rows = [f"2020-0{month};{key};{place}.{month}" for month in (1, 2) for place, key in enumerate(keys)]
    assert series(read_text(lines(f"Issued;{stamp}", "", "Date;Kind;Value", *rows))) == {
        keys[0]: {"2020-01": 0.1, "2020-02": 0.2},
        keys[1]: {"2020-01": 1.1, "2020-02": 1.2},
    }


def test_dates_above_an_empty_series_do_not_start_a_block():
    head = ["Code,a,b,c", "From,,2005-01-03,", "To,,2021-06-30,"]
    table = read_text(lines(*head, *(f"200{year},{year}.5,,{year}.25" for year in range(5))))
    assert series(table)["c"]["2004"] == 4.25
    assert noted(table, "Left out as empty", "'b'")


@pytest.mark.parametrize("text", ["# from 1980:1 with step = 4\na b\n", "Saved,2024-05-06,7\na,b\n"])
def test_a_date_in_the_title_does_not_date_a_table_of_numbers(text):
    rows = "".join(f"{row}.5{text[-3]}{row}.25\n" for row in range(6))
    table = read_text(text + rows)
    assert table.names == ("a", "b")
    assert table.values.tolist() == [[row + 0.5, row + 0.25] for row in range(6)]


def test_monetary_aggregates_beside_years_are_not_months():
    rows = [f"{year},M{number},{number}" for year in (2000, 2001, 2002) for number in (1, 2, 3)]
    table = read_text(lines("year,aggregate,value", *rows))
    assert series(table) == {f"M{number}": dict.fromkeys(("2000", "2001", "2002"), number) for number in (1, 2, 3)}


def test_month_names_far_from_their_years_and_a_table_code():
    periods = [(2019, "November"), (2019, "Dezember"), (2020, "Januar"), (2020, "Februar")]
    rows = [f"555;{year};u;v;w;y;z;{month};{place},5" for place, (year, month) in enumerate(periods)]
    table = read_text(lines("Table_Code;Zeit;u;v;w;y;z;Label;Preis", *rows))
    assert series(table) == {"Preis": {"2019-11": 0.5, "2019-12": 1.5, "2020-01": 2.5, "2020-02": 3.5}}


@pytest.mark.parametrize(
    "names", ["1st,2nd,3rd,4th", "Jan-Mar,Apr-Jun,Jul-Sep,Oct-Dec", "First quarter,Second,Third,Fourth"]
)
def test_quarters_in_words_under_a_year_written_once(names):
    rows = [f"{'' if row % 4 else 2018 + row // 4},{names.split(',')[row % 4]},{row}" for row in range(6)]
    assert series(read_text(lines("Year,Quarter,x", *rows))) == {"x": COUNTED}


def test_periods_that_are_not_understood_do_not_leave_an_annual_table():
    rows = [f"{'' if row % 4 else 2018 + row // 4},part {'abcd'[row % 4]},{row}" for row in range(12)]
    with pytest.raises(Unclear, match=r"Most rows of values have no date.*A3"):
        read_text(lines("Year,Part,x", *rows))


def test_kw_is_a_quarter_only_if_it_starts_again_after_the_fourth():
    rows = [f"{quarter.replace(' Q', 'KW0')},{value}" for quarter, value in COUNTED.items()]
    assert series(read_text(lines("period,x", *rows, "2018JJ00,9"))) == {"x": COUNTED}
    assert labels(read_text(lines("period,x", *rows[:3]))) == ["2018-01-01", "2018-01-08", "2018-01-15"]


def test_years_marked_as_estimates():
    assert labels(read_text("year,x\n2020,1\n2021 est.,2\n2022 proj.,3")) == ["2020", "2021", "2022"]


@pytest.mark.parametrize("first", [1999, 2018])
def test_months_that_a_spreadsheet_took_for_days_of_this_year(first, tmp_path):
    months = [(first + count // 12, count % 12 + 1) for count in range(40)]
    typed = [datetime.date(2024, m, y - 2000) if y > 2000 else datetime.date(y, m, 1) for y, m in months]
    rows = [["month", "x"], *([day, place] for place, day in enumerate(typed))]
    table = read(write_workbook(tmp_path / "typed.xlsx", {"data": rows}))
    assert series(table) == {"x": {f"{y}-{m:02}": place for place, (y, m) in enumerate(months)}}
    assert noted(table, "Jan-18", f"from {first}-01")


def test_days_sorted_as_text_stay_days():
    days = sorted(f"{datetime.date(2021, 1, 1) + datetime.timedelta(count):%d/%m/%Y}" for count in range(365))
    table = read_text(lines("date,x", *(f"{day},1.5" for day in days)))
    assert (labels(table)[0], labels(table)[-1]) == ("2021-01-01", "2021-12-31")


@pytest.mark.parametrize(
    ("header", "names"),
    [
        (",a,b,c\nDate,%,EUR m,(2015=100)", ("a", "b", "c")),
        (",Rates,Rates,Rates\nDate,USD,GBP,JPY", ("USD", "GBP", "JPY")),
        ("Date,a,Prices,\n,,b,c", ("a", "Prices b", "Prices c")),
        ("Date,a,b,\n,,,c", ("a", "b", "c")),
    ],
)
def test_units_and_merged_headings(header, names):
    assert read_text(lines(header, *(f"{quarter},1.5,2.5,3.5" for quarter in QUARTERS))).names == names


def test_figures_worked_out_beside_the_table_are_no_series():
    asides = {1: ",,mean,2.5", 2: ",,sd,1.9"}
    rows = [f"{quarter}\t{row}{asides.get(row, '')}".replace(",", "\t") for quarter, row in COUNTED.items()]
    table = read_text(lines("date\tx", *rows))
    assert series(table) == {"x": COUNTED}
    assert noted(table, "beside the table", "column E")


def test_a_time_of_day_and_row_names_are_no_series():
    assert read_text("DATE,TIME,x\n20200113,000000,1.5\n20200114,000000,2.5\n20200115,000000,2").names == ("x",)
    assert read_text('"who" "x"\n"1" "u" 1.5\n"2" "v" 2.5\n"3" "w" 3.5').names == ("x",)


def test_subtitles_tell_the_rows_of_a_wide_table_apart():
    text = lines(",2000,2001,2002", "North", "x,1,2,3", "y,1,2,3", "South", "x,4,5,6")
    assert read_text(text).names == ("North x", "y", "South x")


@pytest.mark.parametrize("pattern", ["{name},{values}", "{values},{name}"])
def test_the_empty_series_of_a_wide_table_are_reported(pattern):
    rows = {"name": "2000,2001,2002", "a": "1,2,3", "blank": ",,", "dots": "..,..,..", "b": "4,5,6", "last": ",,"}
    table = read_text(lines(*(pattern.format(name=name, values=values) for name, values in rows.items())))
    assert table.names == ("a", "dots", "b")
    assert notes(table) == ("No values in 'dots'.", "Left out as empty: 'blank' and 'last'.")


def test_a_dash_is_missing_with_a_note_since_it_may_be_zero():
    table = read_text("year,x\n2000,0.5\n2001,-\n2002,-0.5")
    assert series(table) == {"x": {"2000": 0.5, "2002": -0.5}}
    assert noted(table, "dash", "'x'", "zero")


def test_an_empty_last_cell_is_not_a_cut_off_file():
    assert read_text("year\ta\tb\n2000\t1\t2\n2001\t3\t4\n2002\t5\t\n").notes == ()
