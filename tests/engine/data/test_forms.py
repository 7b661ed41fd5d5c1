"""Small files of the kinds that were once misread or refused, against the readings recorded beside them."""

import csv
from pathlib import Path

import numpy as np
import pytest

from engine.data.periods import parse_period
from engine.data.questions import Question
from engine.data.reader import read
from tests.engine.data.helper import noted

FOLDER = Path(__file__).parent / "forms"
RECORDS = list(csv.DictReader((FOLDER / "expected.tsv").read_text(encoding="utf-8").splitlines(), delimiter="\t"))
ANSWERS = {"stata_day_numbers_monthly.csv": ("date_numbers", "stata"), "hourly.csv": ("duplicates", "last")}
NAMES = {
    "japanese_years_by_months.csv": ["Value"],
    "year_in_heading.csv": [f"{region}land gdp" for region in ("North", "South", "East", "West", "Mid")],
    "code_row_under_titles.csv": ["Overnight rate (QXZON1)", "Three-month bill rate (QXZB90)"],
    "timestamp_as_name.xlsx": ["Bicycle shops, sales"],
}


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record["file"])
def test_each_form_gives_its_recorded_reading(record):
    name = record["file"]
    table = read(FOLDER / name, **dict([ANSWERS[name]] if name in ANSWERS else []))
    assert list(table.names) == NAMES.get(name, record["expected_series"].split("; "))
    rows = np.flatnonzero(~np.isnan(table.values[:, 0]))
    assert len(rows) == int(record["n_values_first_series"])
    for end, row in (("first", rows[0]), ("last", rows[-1])):
        assert table.dates[row] == parse_period(record[f"{end}_date"], table.frequency)[0]
        assert table.values[row, 0] == float(record[f"{end}_value"])


@pytest.mark.parametrize("name", ANSWERS)
def test_a_doubt_is_a_question(name):
    with pytest.raises(Question) as asked:
        read(FOLDER / name)
    assert (asked.value.option, True) == (ANSWERS[name][0], ANSWERS[name][1] in dict(asked.value.answers))


def test_the_notes_say_what_is_so():
    assert noted(read(FOLDER / "pairs_error_in_first_date.csv"), "date cannot be read", "A2")
    assert noted(read(FOLDER / "long_footnote_column.csv"), "duplicate", "2018-10")
    assert noted(read(FOLDER / "unix_beside_date.csv"), "time stamp", "'unix'")
    assert read(FOLDER / "notes_sheet.xlsx").notes == ()


@pytest.mark.parametrize(
    ("name", "former", "place"),
    [
        ("code_row_under_titles.csv", "QXZB90", 1),
        ("code_row_under_titles.csv", "Overnight rate", 0),
        ("heading_split_over_rows.xlsx", "Dividend", 2),
        ("pairs_name_over_date.csv", "Series D", 1),
        ("pairs_error_in_first_date.csv", "49.78", 0),
        ("shift_jis_short_heading.csv", "2”N", 1),
        ("timestamp_as_name.xlsx", "Data Extracted on: March 3, 2024 (9:15 am)", 0),
    ],
)
def test_a_former_name_or_a_code_still_finds_its_series(name, former, place):
    table = read(FOLDER / name, rename={former: "Mine"})
    assert table.names[place] == dict(table.aliases)[former] == "Mine"


def test_former_names_of_joined_files_keep_their_files(tmp_path):
    for name in ("a", "b"):
        (tmp_path / f"{name}.csv").write_text(f"Title,Price of {name}\nSeries ID,X1\n2020-01,1\n2020-02,2\n2020-03,4")
    aliases = dict(read(tmp_path / "a.csv", tmp_path / "b.csv").aliases)
    assert (aliases["X1 (a)"], aliases["X1 (b)"], "X1" in aliases) == ("Price of a (X1)", "Price of b (X1)", False)
