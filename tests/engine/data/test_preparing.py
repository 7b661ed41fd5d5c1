"""Making the series of a study, against pandas and by hand."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from engine import InputError, Settings, analyse, read
from engine.cli import main
from engine.data.deriving import Derivation, parse
from engine.data.preparing import Preparation, prepared
from engine.data.sample import select_rows
from engine.data.table import Frequency, Table
from engine.project.store import open_project
from engine.report.contents import methods_paragraphs
from tests.samples import cointegrated, quick, table_of, write_csv

DAILY = table_of(np.exp(0.01 * cointegrated(600, 2, 1)), first="2001-01-10")
DAILY.values[[40, 41, 300], 0] = np.nan
FRAME = pd.DataFrame(DAILY.values, pd.DatetimeIndex(DAILY.dates), DAILY.names)


def made(table=DAILY, **steps):
    return prepared(table, Preparation(**steps))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("a/b", FRAME.a / FRAME.b),
        (" a - b ", FRAME.a - FRAME.b),
        ("a*b", FRAME.a * FRAME.b),
        ("[a]+b", FRAME.a + FRAME.b),
        ("a*-1e-3", -FRAME.a / 1000),
        ("1/a", 1 / FRAME.a),
        ("growth(b)", 100 * FRAME.b.pct_change()),
        ("growth(a, 5)", (100 * FRAME.a.dropna().pct_change(5)).reindex(FRAME.index)),
        ("index(a,2002)", 100 * FRAME.a / FRAME.a["2002"].mean()),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_each_form_gives_what_pandas_does(formula, expected):
    assert_allclose(made(derive=(f"new={formula}",)).values[:, 2], expected, rtol=1e-10)


def test_growth_goes_by_the_calendar_where_a_month_is_absent():
    dates = np.array(["2020-01", "2020-02", "2020-04", "2020-05"], dtype="datetime64[M]").astype("datetime64[D]")
    table = Table(dates, ("a",), np.array([[100.0], [110], [121], [242]]), Frequency.MONTHLY)
    assert_allclose(
        made(table, derive=("one=growth(a)", "two=growth(a,2)")).values[:, 1:].T,
        [[np.nan, 10, np.nan, 100], [np.nan, np.nan, 10, np.nan]],
    )


NAMES = st.text("ab1 /-*+,=[]()é", min_size=1, max_size=6).map(lambda name: " ".join(name.split())).filter(bool)


@given(st.lists(NAMES, min_size=3, max_size=3, unique=True), st.sampled_from(["/", "-", "growth", "index"]))
def test_a_definition_is_read_back_whatever_the_names_hold(names, operation):
    table = Table(DAILY.dates, tuple(names[:2]), DAILY.values, Frequency.DAILY)
    derivation = Derivation(names[2], operation, names[0], {"growth": 3.0, "index": "2002"}.get(operation, names[1]))
    assert parse(str(derivation), table) == derivation


def test_names_with_signs_are_found_unless_they_can_be_read_two_ways():
    table = Table(DAILY.dates[:1], ("EUR/USD", "EUR", "USD/JPY", "JPY"), np.array([[2.0, 3, 5, 7]]), Frequency.DAILY)
    assert made(table, derive=("x=EUR/USD*JPY", "y=[EUR]/[USD/JPY]")).values[0, 4:].tolist() == [14, 0.6]
    with pytest.raises(InputError, match=r"several ways.*\[brackets\]"):
        made(table, derive=("x=EUR/USD/JPY",))


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        (
            {"derive": ("x=__import__('os').getcwd()",)},
            "is not understood. Write NAME=A/B.* The series are 'a' and 'b'",
        ),
        ({"derive": ("x=a/b/a",)}, "not understood"),
        ({"derive": ("x=2*3",)}, "not understood"),
        ({"derive": ("a/b",)}, "does not define a series"),
        ({"derive": ("a=a/b",)}, "already a series 'a'"),
        ({"derive": ("x=index(a,1990)",)}, "has no value in 1990"),
        ({"exclude": ("1990",)}, "1990 cannot be left out.* from 2001-01-10"),
        ({"exclude": ("2001..",)}, "Every row is left out"),
        ({"carry_forward": ("c",)}, "no series 'c'"),
    ],
)
def test_a_step_that_cannot_be_taken_is_refused(steps, message):
    with pytest.raises(InputError, match=message):
        made(**steps)


def test_a_division_by_zero_is_missing_and_noted():
    table = made(derive=("zero=b*0", "ratio=b/zero"))
    assert np.isnan(table.values[:, 3]).all()
    assert "'ratio' is missing on 2001-01-10" in table.notes[-1].text


@pytest.mark.parametrize(
    ("frequency", "rule"), [("weekly", "W-FRI"), ("monthly", "MS"), ("quarterly", "QS"), ("annual", "YS")]
)
@pytest.mark.parametrize(("how", "method"), [("average", "mean"), ("last", "last")])
def test_a_lower_frequency_is_what_pandas_resamples(frequency, rule, how, method):
    table, expected = made(frequency=frequency, aggregate=how), FRAME.resample(rule).agg(method)
    assert (table.frequency, table.dates.tolist()) == (frequency, [each.date() for each in expected.index])
    assert_allclose(table.values, expected)


def test_a_sum_is_not_given_for_part_of_a_period():
    monthly = made(frequency="monthly")
    quarterly = made(monthly, frequency="quarterly", aggregate="sum")
    assert_allclose(quarterly.values[1], monthly.values[3:6].sum(axis=0))
    assert np.isnan(quarterly.values[-1]).all()
    assert "only part of 2003 Q2, so no sum" in quarterly.notes[-1].text
    with pytest.raises(InputError, match="are quarterly, so they cannot be made monthly"):
        made(quarterly, frequency="monthly")


def printed(capsys, *arguments):
    assert main(["read", *arguments]) == 0
    return pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="date", parse_dates=True)


@pytest.mark.parametrize(
    "changes", [["2001-01-06", "2001-03-20", "2001-04-18", "2002-11-06"], ["2001-01-06", "2001-03-17", "2002-11-09"]]
)
def test_a_rate_listed_only_when_it_changes_is_carried_onto_every_date(changes, tmp_path, capsys):
    prices, rate = write_csv(DAILY, tmp_path / "prices.csv"), tmp_path / "rate.csv"
    rate.write_text(
        "date,rate\n" + "".join(f"{day},{5 - number}\n" for number, day in enumerate(changes)), encoding="utf-8"
    )
    found = printed(capsys, prices, rate, "--carry-forward", "rate")
    steps = pd.Series(5.0 - np.arange(len(changes)), pd.DatetimeIndex(changes))
    assert found.index.tolist() == FRAME.index.tolist()
    assert_allclose(found.rate, steps.reindex(FRAME.index, method="ffill"))
    assert_allclose(found.a, FRAME.a)


def test_the_steps_reach_the_analysis_the_project_and_the_methods(tmp_path):
    data, project, out = write_csv(DAILY, tmp_path / "data.csv"), tmp_path / "work.cointshift", tmp_path / "out.json"
    steps = ["--derive", "twice=a*2", "--frequency", "weekly", "--mixed", "last", "--exclude", "2001-06..2001-07"]
    options = ["--series", "twice", "b", "--date", "2002-06-01", "--draws", "19", "--no-bands", "--rank", "1"]
    assert main(["run", data, *steps, *options, "--save", project, "--json", out]) == 0
    opened = open_project(project)
    expected = FRAME.drop(FRAME["2001-06":"2001-07"].index).resample("W-FRI").last().dropna()
    assert_allclose(opened.results.sample.values, expected * [2, 1])
    assert opened.table.names == ("a", "b")
    assert (
        analyse(opened.table, opened.settings).tests[0].p_value
        == json.loads(out.read_bytes())["tests"]["calibrated"]["overall"]["p_value"]
    )
    for words in ("2001-06 to 2001-07 are left out", "weekly by the last value of each week", "twice is a × 2."):
        assert words in " ".join(methods_paragraphs(opened.results))


def test_the_refusal_of_logs_offers_to_leave_out_an_odd_date_but_not_many():
    values = np.abs(cointegrated(400, 2, 1)) + 1
    values[250, 1] = -37
    remedies = []
    for rows in (slice(0), slice(100)):
        values[rows, 1] = 0
        with pytest.raises(InputError) as refusal:
            select_rows(table_of(values), quick(log=True))
        remedies.append(select_rows(table_of(values), quick(log=True).remedied(refusal.value.remedy)))
    assert [(len(each.dates), each.labels) for each in remedies] == [(399, ("log a", "log b")), (400, ("log a", "b"))]


def test_the_negative_day_of_wti_is_left_out_by_the_offered_remedy(shared_data):
    table, settings = read(shared_data / "markets" / "brent_wti_daily.csv"), Settings(date="2015-12-18", log=True)
    with pytest.raises(InputError) as refusal:
        select_rows(table, settings)
    assert refusal.value.remedy.label == "Leave out 2020-04-20"
    assert np.isfinite(select_rows(table, settings.remedied(refusal.value.remedy)).values).all()


def test_a_series_answers_to_its_earlier_name():
    table = table_of(np.abs(cointegrated(400, 3, 1)) + 1)
    table = Table(table.dates, table.names, table.values, table.frequency, aliases=(("old a", "a"), ("old b", "b")))
    chosen = analyse(
        table, quick(series=("old a", "old b"), log=("old b",), normalise_on="old b", draws=19, bands=False)
    )
    assert (chosen.sample.labels, chosen.relation.pivots) == (("a", "log b"), (1,))
