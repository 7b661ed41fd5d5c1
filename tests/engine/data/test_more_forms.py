"""Agricultural, energy and EViews forms, against the readings recorded beside them."""

import csv
from pathlib import Path

import numpy as np
import pytest

from engine.data.reader import Question, read
from tests.engine.data.helper import labels, noted, notes, series

FOLDER = Path(__file__).parent / "forms" / "more"
RECORDS = list(csv.DictReader((FOLDER / "expected.tsv").read_text(encoding="utf-8").splitlines(), delimiter="\t"))


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record["file"])
def test_each_form_gives_its_recorded_reading(record):
    table = read(FOLDER / record["file"], duplicates="average" if "hour" in record["file"] else None)
    assert (table.frequency, *table.values.shape) == (record["frequency"], int(record["rows"]), int(record["n_series"]))
    dates = labels(table) if table.frequency == "undated" else table.dates.astype(str).tolist()
    if record["first_date"]:
        assert (dates[0], dates[-1]) == (record["first_date"], record["last_date"])
    row = 52 if record["date"] == "2016 week 53" else dates.index(record["date"])
    assert table.values[row, table.names.index(record["series"])] == pytest.approx(float(record["value"]), abs=1e-6)


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("panel_with_ancient_years.csv", ["left out", "C23 '1'", "C24 '1000'"]),
        ("eviews_OBS_series.wf1", ["time stamp", "'OBS'"]),
        ("eviews_five_day_DATE_series.wf1", ["dated by", "'DATE'"]),
        ("week_53_not_iso.csv", ["2016", "week 53"]),
        ("stata_business_calendar.dta", ["%tb", "calendar file"]),
        ("long_key_in_other_case.csv", ["'NORTHTOWN' (row 16) as 'Northtown'"]),
        ("years_by_months_in_two_blocks.csv", ["Left out: Q1, Q2, Q3, Q4 and Total"]),
        ("crop_year_month_and_yearlike_series.csv", ["'1990/91'", "'Jun'"]),
    ],
)
def test_the_notes_say_what_was_done(name, parts):
    assert noted(read(FOLDER / name), *parts)


def test_no_note_leaves_out_a_series_that_was_read():
    assert notes(read(FOLDER / "wide_attribute_rows.csv")) == ("Left out as text: row 3, row 5 and row 7.",)


def test_spans_of_hours_are_asked_about():
    with pytest.raises(Question, match="times of day"):
        read(FOLDER / "hour_spans.csv")


def test_a_sparse_market_does_not_stop_a_join():
    table = read(FOLDER / "long_one_sparse_market.csv", FOLDER / "long_one_sparse_market.partner.csv")
    assert (table.frequency, len(table.dates), len(series(table)["Hillside"])) == ("monthly", 36, 9)


@pytest.mark.parametrize(
    ("name", "former", "present"),
    [
        ("long_tag_row.csv", "Northtown #value", "Northtown price"),
        ("code_under_several_title_rows.csv", "XYZ@ABC.cube{H1,A,F}", "Residents Firms"),
        (
            "long_code_left_of_name.csv",
            "Northtown/Z901QA/Monthly bulletin of the invented market information service, prices in AAA",
            "Northtown/Millet/AAA",
        ),
    ],
)
def test_a_former_name_still_finds_its_series(name, former, present):
    assert dict(read(FOLDER / name).aliases)[former] == present


def test_real_food_prices_are_monthly(shared_data):
    import pandas as pd

    path = shared_data / "many" / "wfp_kenya.csv"
    table, rows = read(path), pd.read_csv(path, skiprows=[1])
    assert table.frequency == "monthly"
    columns = {name: column for column, name in enumerate(table.names)}
    names = rows.market + "/" + rows.commodity + "/" + rows.pricetype + " price"
    months = np.searchsorted(table.dates, rows.date.to_numpy("datetime64[M]"))
    assert np.array_equal(table.values[months, names.map(columns)], rows.price)
