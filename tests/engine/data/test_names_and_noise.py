"""Names made whole, columns that are no series, times of day, and short headings in old code pages."""

import datetime

import pytest

from engine.data.questions import Question
from engine.data.reader import read
from tests.engine.data.helper import noted, read_text, series, write_workbook

ROWS = "2020-01,1.5,7\n2020-02,2.5,3\n2020-03,3.5,8\n"


@pytest.mark.parametrize(
    ("header", "names"),
    [
        (",Real,Real\nDate,Price,Dividend", ("Real Price", "Real Dividend")),
        ("Date,Real,Nominal\n,Price,Wage", ("Real Price", "Nominal Wage")),
        (",Real,Nominal\n,Price,Wage", ("Real Price", "Nominal Wage")),
        ("By A. Author,,Real\n,Real,Total\nDate,Price,Price", ("Real Price", "Real Total Price")),
        (",Prices,\nDate,Oil,Gold", ("Oil", "Gold")),
        ("Date,Oil,Gold\n,USD/bbl,per ounce", ("Oil", "Gold")),
        ("Code,Z1,K1\nTitel,Zins,Kurs\nDatum,Z1,K1", ("Zins (Z1)", "Kurs (K1)")),
        ("Title,Rate,Rate\nUnits,%,%\nSeries ID,A1,B1", ("Rate (A1)", "Rate (B1)")),
        (",Billions of dollars,Per cent\nDate,GDP,CPI", ("GDP", "CPI")),
        ("Oil,,\n,Brent,Gold\n,1.49,7.1", ("Brent", "Gold")),
        (",1.5,7", ("1.5", "7")),
        (
            ",Jobs of all persons,Jobs of all persons\nSeries ID,A1L,A2C",
            ("Jobs of all persons (A1L)", "Jobs of all persons (A2C)"),
        ),
        ("Date,Oil,Gold\n#N/A,1,2", ("Oil", "Gold")),
    ],
)
def test_headings(header, names):
    assert read_text(f"{header}\n{ROWS}").names == names


def test_a_sheet_for_each_year_stays_one_series(tmp_path):
    sheets = {str(y): [[f"Prices {y}"], *([f"{y}-{m:02}", m] for m in range(1, 13))] for y in (2019, 2020)}
    assert read(write_workbook(tmp_path / "a.xlsx", sheets)).values.shape == (24, 1)


def test_a_code_beside_the_title_is_an_alias():
    assert read_text(f"Sourcekey,RB1,RW1\nDate,Brent,Texas\n{ROWS}").aliases == (("RB1", "Brent"), ("RW1", "Texas"))


@pytest.mark.parametrize(
    "above",
    [
        "Sales\nStand: 03.03.2024",
        "Sales\n作成 2024年3月3日 9時15分",
        "Sales\nGenerated on 3 March 2024\nSource: a survey",
        "Series Title:,Sales\nAll shops",
    ],
)
def test_a_download_time_is_no_name(above):
    rows = "".join(f"{year},1,5,2,{year % 7}\n" for year in range(2001, 2009))
    assert read_text(f"{above}\n\nYear,Q1,Q2,Q3,Q4\n{rows}").names == ("Sales",)


@pytest.mark.parametrize("marks", [("[1]", "[1]"), ("revised", "revised")])
def test_footnotes_under_any_heading_are_no_key(marks):
    rows = [f"{key},2020-0{month},{month}.5," for key in "AB" for month in range(1, 9)]
    rows += [f"{key},2020-08,9," + mark for key, mark in zip("AB", marks, strict=True)]
    assert read_text("\n".join(["land,date,value,xyz", *rows])).names == ("A", "B")


def test_a_blank_key_is_still_a_key():
    rows = [f"{key},2020-0{month},{month}.5" for key in ("A", "B", "") for month in range(1, 9)]
    assert len(read_text("\n".join(["land,date,value", *rows])).names) == 3


def test_counters_and_stamps_are_no_series():
    rows = [
        f"{day},2021-06-{day:02},{day},{(1622419200 + 86400 * day) * 1000 ** (day % 2)},{44347 + day},{day % 5},{day}"
        for day in range(1, 21)
    ]
    assert read_text("\n".join(["Sıra,date,No.,open_t,serial,close,trend", *rows])).names == ("close", "trend")


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("time", "2022-03-{0:02}T{1:02}:00:00+01:00"),
        ("time", "3/{0}/2022 {2}"),
        ("date,time", "2022-03-{0:02},{1:02}:00"),
        ("date,hour", "2022-03-{0:02},{1}"),
        ("timestamp", "{3}"),
    ],
)
def test_times_of_day_are_asked_about_and_put_in_order(heading, form):
    hours = {20: "8:00 PM", 0: "12:00 AM", 10: "10:00 AM"}
    rows = [
        form.format(day, hour, clock, 1646006400 + 86400 * day + 3600 * hour) + f",{day + hour}"
        for day in range(13, 19)
        for hour, clock in hours.items()
    ]
    text = "\n".join([f"{heading},v", *rows])
    with pytest.raises(Question, match="times of day"):
        read_text(text)
    for how, first in (("last", 33), ("average", 23), ("first", 13)):
        table = read_text(text, duplicates=how)
        assert (table.names, series(table)["v"]["2022-03-13"], noted(table, "times of day")) == (("v",), first, True)


def test_times_of_day_in_a_workbook_in_long_form(tmp_path):
    moments = [datetime.datetime(2022, 3, day, hour) for day in (1, 2, 3) for hour in (18, 6)]
    rows = [["key", "time", "value"], *([key, moment, moment.hour] for key in "AB" for moment in moments)]
    table = read(write_workbook(tmp_path / "a.xlsx", {"Data": rows}), duplicates="last")
    assert (table.names, table.values.tolist()) == (("A", "B"), [[18, 18]] * 3)


HEADINGS = {
    "cp932": ["1年", "金利", "終値", "為替", "日経平均", "ドル円", "国内総生産", "失業率", "東京", "消費者物価指数"],
    "cp949": ["금리", "환율", "종가", "1년", "코스피", "소비자물가지수", "국고채", "실업률", "서울", "경상수지"],
    "gb18030": ["利率", "汇率", "收盘价", "国内生产总值", "北京", "上证指数", "失业率"],
    "cp950": ["匯率", "收盤價", "利率", "國內生產毛額"],
    "cp1251": ["Цена", "Курс доллара", "ВВП", "Ставка", "Индекс потребительских цен"],
    "cp1252": ["Änderung", "Öl", "£m", "°C", "Prix à Paris", "“real” wage", "Índice", "Preço médio", "m²", "Ação"],
    "cp1253": ["Τιμή", "Δείκτης τιμών καταναλωτή και ανεργία"],
    "cp1254": ["Değer"],
}


@pytest.mark.parametrize(("encoding", "name"), [(key, name) for key, names in HEADINGS.items() for name in names])
def test_short_headings_in_old_code_pages(tmp_path, encoding, name):
    (tmp_path / "a.csv").write_bytes(f"date,{name},x\n{ROWS}".encode(encoding))
    assert read(tmp_path / "a.csv").names[0] == name


@pytest.mark.parametrize(("encoding", "months"), [("cp1254", "Ocak Şubat Mart"), ("cp1250", "leden únor březen")])
def test_month_names_show_their_code_page(tmp_path, encoding, months):
    (tmp_path / "a.csv").write_bytes(("x,v\n" + "".join(f"{m} 2020,1.5\n" for m in months.split())).encode(encoding))
    assert list(series(read(tmp_path / "a.csv"))["v"]) == ["2020-01", "2020-02", "2020-03"]
