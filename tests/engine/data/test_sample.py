from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from engine import InputError
from engine.data.dummies import seasonal_dummies, typed_dummy
from engine.data.periods import parse_period, period_label
from engine.data.sample import make_sample
from engine.data.table import Frequency, Table
from engine.report.topics.sample.tables import dropped_table, intervention_sentence
from tests.samples import cointegrated, quick, table_of


def quarterly(rows=40):
    dates = (np.datetime64("2000-01") + 3 * np.arange(rows)).astype("datetime64[D]")
    return Table(dates, ("a", "b"), cointegrated(rows, 2, 1), Frequency.QUARTERLY)


@given(st.sampled_from(Frequency), st.integers(1, 60_000))
def test_a_label_names_a_period_that_holds_its_date(frequency, number):
    date = np.datetime64(number if frequency is Frequency.UNDATED else number - 40_000, "D")
    first, last = parse_period(period_label(date, frequency), frequency)
    assert first <= date <= last
    assert period_label(first, frequency) == period_label(last, frequency)


@pytest.mark.parametrize("text", ["01/02/2022", "2022-02-30", "2022-13", "2022 Q5", "soon", "22-02-24"])
def test_a_date_that_could_be_misread_is_refused(text):
    with pytest.raises(InputError, match="2022-02-24"):
        parse_period(text, Frequency.DAILY)


@pytest.mark.parametrize("date", ["2004 Q4", "2004Q4", "2004", "2004-10-01", "2004-11", "2004-12-31"])
def test_the_period_that_holds_the_date_ends_the_baseline(date):
    assert make_sample(quarterly(), quick(date=date)).split == 20


def test_a_weekend_maps_to_the_friday_before_and_says_so():
    sample = make_sample(table_of(cointegrated(400, 2, 1)), quick(date="2001-10-07"))
    assert sample.split == 200
    assert intervention_sentence(sample, "2001-10-07") == (
        "2001-10-07 is a Sunday with no observation, so the baseline ends on 2001-10-05."
    )
    assert intervention_sentence(sample, "2001-10-05") == ""


def test_rows_are_dropped_only_for_the_chosen_series_and_are_listed():
    values = np.exp(cointegrated(400, 3, 1) / 10)
    values[3, 0] = values[5, :2] = values[7, 2] = np.nan
    sample = make_sample(table_of(values), quick(series=("b", "a"), log=("a",), end="2002-01"))
    assert [[str(date), names] for date, names in dropped_table(sample).rows] == [
        ["2001-01-04", "a"],
        ["2001-01-08", "b, a"],
    ]
    assert sample.labels == ("b", "log a")
    assert (sample.split, sample.period(-1)) == (198, "2002-01-31")
    assert_allclose(sample.values[3], [values[4, 1], np.log(values[4, 0])])


def test_seasons_come_from_the_calendar_even_after_a_missing_row():
    table = quarterly()
    whole = seasonal_dummies(make_sample(table, quick()))
    assert_allclose(whole[:4], np.eye(4, 3) - 0.25)
    table.values[9] = np.nan
    assert_array_equal(seasonal_dummies(make_sample(table, quick())), np.delete(whole, 9, axis=0))
    with pytest.raises(InputError, match="no seasons"):
        seasonal_dummies(make_sample(replace(table, frequency=Frequency.ANNUAL), quick()))


@pytest.mark.parametrize(("text", "rows"), [("2000 Q2", [1]), ("2000Q4..2001Q2", [3, 4, 5]), ("2009Q3..", [38, 39])])
def test_typed_dummies(text, rows):
    assert np.flatnonzero(typed_dummy(make_sample(quarterly(), quick()), text)).tolist() == rows
