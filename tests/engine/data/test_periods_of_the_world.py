"""Periods in other languages, calendars and programs; and what happens when they cannot be read."""

import pandas as pd
import pytest
from babel.dates import format_date

from build_scripts import calendar_words
from engine.data.questions import Question, Unclear
from tests.engine.data.helper import labels, noted, read_text, series

MONTHS = pd.date_range("2019-01", periods=14, freq="MS")
QUARTERS = ["2015 Q3", "2015 Q4", "2016 Q1", "2016 Q2"]


def column(cells, heading="", **overrides):
    return read_text(f"{heading}\tv\n" + "".join(f"{c}\t{i * i + 0.5}\n" for i, c in enumerate(cells)), **overrides)


def test_the_calendar_words_are_those_of_babel():
    assert calendar_words.TARGET.read_text(encoding="utf-8") == calendar_words.module_text()


@pytest.mark.parametrize("language", calendar_words.LANGUAGES)
def test_months_in_each_language(language):
    forms = {"zh": ["y年M月", "y年MMMM"], "ja": ["y年MMM"], "ko": ["y년 MMM"]}.get(language[:2], ["LLLL y", "d MMM y"])
    for form in forms:
        cells = [format_date(month, form, locale=language) for month in MONTHS]
        if language == "th":
            cells = [cell[:-4] + str(int(cell[-4:]) + 543) for cell in cells]
        for spelt in (cells, [cell.upper() for cell in cells]):
            assert labels(column(spelt)) == list(MONTHS.strftime("%Y-%m")), spelt


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("2015年第三季度|2015年第四季度|2016年第一季度|2016年第二季度", QUARTERS),
        ("２０１５年第３四半期|２０１５年第４四半期|２０１６年第１四半期|２０１６年第２四半期", QUARTERS),
        ("2015년 3분기|2015년 4분기|2016년 1분기|2016년 2분기", QUARTERS),
        ("2015.3/4|2015.4/4|2016.1/4|2016.2/4", QUARTERS),
        ("104年第3季|104年第4季|105年第1季|105年第2季", QUARTERS),
        ("2015年7-9月期|2015年10-12月期|2016年1～3月期|2016年4-6月", QUARTERS),
        ("2015/ 7- 9.|10-12.|2016/ 1- 3.|4- 6.", QUARTERS),
        ("2015 7-9|10-12|2016 1-3|4-6", QUARTERS),
        ("Jul-Sep 2015|Okt-Des 2015|Jan-Mar 2016|Apr-Jun 2016", QUARTERS),
        ("Triwulan III 2015|Triwulan IV 2015|Triwulan I 2016|Triwulan II 2016", QUARTERS),
        ("2015 3. Çeyrek|2015 4. Çeyrek|2016 1. Çeyrek|2016 2. Çeyrek", QUARTERS),
        ("Quý 3/2015|Quý 4/2015|Quý 1/2016|Quý 2/2016", QUARTERS),
        ("昭和62年|昭和63年|平成元年|平成2年", ["1987", "1988", "1989", "1990"]),
        ("平成9年|10年|11年|12", ["1997", "1998", "1999", "2000"]),
        ("平成30年度|令和元年度|令和2年度", ["2018", "2019", "2020"]),
        ("99年|100年|101年", ["2010", "2011", "2012"]),
        ("二〇一五年|二〇一六年|二〇一七年", ["2015", "2016", "2017"]),
        ("平成31年3月|4月|令和元年5月|6月", ["2019-03", "2019-04", "2019-05", "2019-06"]),
        ("H31.3|H31.4|R1.5|R1.6", ["2019-03", "2019-04", "2019-05", "2019-06"]),
        ("99年11月|99年12月|00年1月", ["1999-11", "1999-12", "2000-01"]),
        ("S64.1.5|S64.1.6|H1.1.9", ["1989-01-05", "1989-01-06", "1989-01-09"]),
        ("112/01/03|112/01/04|112/01/05", ["2023-01-03", "2023-01-04", "2023-01-05"]),
        ("2023年1月4日(水)|2023年1月5日(木)|2023年1月6日(金)", ["2023-01-04", "2023-01-05", "2023-01-06"]),
        ("rujan 2020|listopad 2020|studeni 2020", ["2020-09", "2020-10", "2020-11"]),
        ("październik 2020|listopad 2020|grudzień 2020", ["2020-10", "2020-11", "2020-12"]),
        ("I 2020|II 2020|III 2020|IV 2020|V 2020|VI 2020|VII 2020|VIII 2020", [f"2020-0{n}" for n in range(1, 9)]),
    ],
)
def test_spellings(cells, expected):
    assert labels(column(cells.split("|"))) == labels(column(cells.split("|"), "date")) == expected


def test_maturities_are_no_years():
    table = read_text("date,1年,2年,3年,4年,5年\nR1.5.7,1,2,3,4,5\nR1.5.8,2,3,4,5,7\nR1.5.9,2,3,4,5,8")
    assert (table.names[0], labels(table)[0]) == ("1年", "2019-05-07")


def test_year_and_month_in_columns_of_their_own():
    for rows in ("年,月,v\n2019年,11月,1\n,12月,2\n2020年,1月,4", "Tahun,Bulan,v\n2019,11,1\n2019,12,2\n2020,1,4"):
        assert series(read_text(rows)) == {"v": {"2019-11": 1, "2019-12": 2, "2020-01": 4}}


def test_a_row_from_april_to_march_runs_into_the_next_year():
    head = "年度," + ",".join(f"{(month + 3) % 12 + 1}月" for month in range(12))
    rows = [f"{2015 + year}年度," + ",".join(str(12 * year + month) for month in range(12)) for year in range(3)]
    table = read_text("\n".join([head, *rows]))
    assert (labels(table)[0], table.values[:, 0].tolist()) == ("2015-04", list(range(36)))
    assert noted(table, "next year")


@pytest.mark.parametrize("form", ["{}_{}", "{}{}", "{} ({})", "{1}_{0}"])
def test_stems_with_years(form):
    head = ",".join(form.format(stem, year) for year in (2003, 2002, 2001) for stem in ("gdp", "pop"))
    found = series(read_text(f"country,{head}\nNorth,1,2,3,4,5,6\nSouth,7,8,9,10,11,12"))
    assert list(found) == ["North gdp", "South gdp", "North pop", "South pop"]
    assert found["South pop"] == {"2001": 12, "2002": 10, "2003": 8}


def test_numbered_series_are_no_months():
    assert read_text("apr1,apr2,apr3,apr4\n1,2,3,4\n5,3,1,2").names == ("apr1", "apr2", "apr3", "apr4")


def test_every_fifth_year_across():
    assert series(read_text("x,1990,1995,2000,2005\na,1,2,3,4\nb,5,3,1,2"))["b"]["2005"] == 2


def test_series_that_merely_end_in_a_year_stay_series():
    table = read_text("russell2000,cpi1990,gdp2015,m2\n1,2,3,4\n5,3,1,2\n3,9,2,7")
    assert (table.names[0], table.frequency) == ("russell2000", "undated")


def counted(days, epoch, per_day=1):
    return [(day.toordinal() - pd.Timestamp(epoch).toordinal()) * per_day for day in days]


@pytest.mark.parametrize(
    ("rule", "start", "epoch", "per_day"),
    [
        ("B", "2014", "1960", 1),
        ("ME", "1957", "1960", 1),
        ("B", "2014", "1970", 1),
        ("B", "1965", "1899-12-30", 1),
        ("MS", "1950", "1899-12-30", 1),
        ("ME", "1950", "1899-12-30", 1),
        ("D", "2014", "1582-10-14", 86400),
        ("D", "2014", "1970", 86400),
        ("B", "2004", "1960", 86400),
        ("B", "2004", "1960", 86400_000),
    ],
)
def test_the_count_that_gives_a_regular_calendar_is_taken(rule, start, epoch, per_day):
    days = pd.date_range(start, periods=600, freq=rule)
    table = column(counted(days, epoch, per_day), "date")
    assert labels(table) == list(days.strftime("%Y-%m" if rule[0] == "M" else "%Y-%m-%d"))


@pytest.mark.parametrize("rule", ["D", "W-THU", "MS"])
def test_a_count_that_fits_two_programs_is_a_question(rule):
    days = pd.date_range("2014", periods=30, freq=rule)
    with pytest.raises(Question, match=r"Which date is '197\d\d' in cell A2.*stata \(2014-01-0"):
        column(counted(days, "1960"), "date")
    assert column(counted(days, "1960"), "date", date_numbers="stata").dates[-1] == days[-1]
    assert column(counted(days, "1960"), date_numbers="excel").dates[0].item().year < 1955


def test_day_numbers_under_a_name_show_by_their_weekends():
    days = pd.date_range("2022-03-14", periods=15, freq="B")
    rows = "".join(f"{day},1.5,{day + 7},2.5\n" for day in counted(days, "1899-12-30"))
    found = series(read_text(f"Alpha,,Beta,\n{rows}"))
    assert (min(found["Alpha"]), min(found["Beta"]), len(found)) == ("2022-03-14", "2022-03-21", 2)


def test_month_numbers_are_asked_about():
    with pytest.raises(Question, match=r"months \(1990-01.*none"):
        column(range(360, 370), "date")
    assert labels(column(range(360, 370), "date", date_numbers="months"))[0] == "1990-01"
    assert labels(column(range(222, 226), "qdate", date_numbers="quarters")) == QUARTERS
    assert labels(column(range(360, 370), "date", date_numbers="none"))[0] == "360"


@pytest.mark.parametrize(
    "text",
    [
        "x,2016 summer,2016 winter,2015 summer,2015 winter\na,1,2,3,4\nb,5,3,1,2\nc,2,2,9,1",
        "x,2017年1-3季度,2017年1-2季度,2016年1-3季度,2016年1-2季度\na,1,2,3,4\nb,5,3,1,2",
        "x,when,v\na,2016 summer,1\na,2016 winter,3\na,2015 summer,2\na,2015 winter,7",
        "x,v\n2016年度第2四半期,1\n2016年度第1四半期,3\n2015年度第4四半期,2",
        "x,1990,2000,2015,2019\na,1,2,3,4\nb,5,3,1,2",
        "date,v\n2007.53,1\n2007.16,5\n2006.79,2",
        "Year,v\n2566,1\n2565,5\n2564,2",
        "x,v\nR2,1\nR1,3\nH30,2\nH29,5",
    ],
)
def test_unread_periods_are_never_numbered_unasked(text):
    with pytest.raises(Unclear) as refusal:
        read_text(text)
    assert read_text(text, **dict(refusal.value.remedy.changes)).frequency == "undated"


def test_time_that_counts_down_is_turned_round():
    assert series(read_text("t,v\n3,9\n2,4\n1,1")) == {"v": {"1": 1, "2": 4, "3": 9}}
