"""What makes an answer fragile is said, and its remedy runs."""

from pathlib import Path

import numpy as np
import pytest
import statsmodels.api as sm
from statsmodels.tsa.stattools import adfuller

from engine import Settings, read
from engine.analysis.advice import advise
from engine.analysis.model import choose_model
from engine.analysis.run import analyse
from engine.answer.dfgls import dfgls_t
from engine.data.sample import make_sample
from engine.diagnostics.symptoms import unit_root_t
from engine.model.system import build_system
from engine.report.contents import cautions, doubts
from engine.report.headline import headline
from engine.simulation.cell import numbered_table
from tests.samples import tied_pair

EPISODES = Path(__file__).resolve().parents[4] / "shared" / "data" / "episodes"
real = pytest.mark.skipif(not EPISODES.exists(), reason="needs the real episodes")


def advice(values, **options):
    table, settings = numbered_table(values), Settings(**options)
    notices = advise(table, choose_model(make_sample(table, settings), settings), settings).advice
    return {notice.kind: notice for notice in notices}


def episode(name, **options):
    table = read(EPISODES / f"{name}.csv")
    return table, analyse(table, Settings(draws=199, bands=False, method="calibrated", **options))


def notice_of(results, kind):
    return next(notice for notice in cautions(results) if notice.kind == kind)


def test_the_unit_root_t_is_that_of_statsmodels():
    series = tied_pair(0, 400)[:, 0]
    assert unit_root_t(series) == pytest.approx(
        adfuller(series, maxlag=1, autolag=None, result_object=False)[0], rel=0.01
    )


def test_dfgls_with_two_levels_is_the_plain_regression():
    values = tied_pair(1, 50)
    spread, root = values @ [1, -1], 1 - 7 / 50
    table = np.column_stack([spread, np.arange(50) < 30, np.arange(50) >= 30])
    quasi = np.vstack([table[0], table[1:] - root * table[:-1]])
    gap = spread - table[:, 1:] @ sm.OLS(quasi[:, 0], quasi[:, 1:]).fit().params
    expected = adfuller(gap, maxlag=1, autolag=None, regression="n", result_object=False)[0]
    assert dfgls_t(spread[None], build_system(values, 30, 1), np.ones(49))[0] == pytest.approx(expected)


def test_a_wandering_exogenous_column_is_offered_as_a_series_and_others_are_not():
    values, noise = tied_pair(2, 200), np.random.default_rng(2).standard_normal(200)
    names = numbered_table(np.zeros((200, 3))).names
    found = advice(np.column_stack([values, noise.cumsum()]), date="120", exogenous=names[2:])["wandering column"]
    remedied = Settings(date="120", exogenous=names[2:]).remedied(found.remedy)
    assert (remedied.series, remedied.exogenous) == (names, ())
    for column in (noise, np.arange(200) > 60):
        assert "wandering column" not in advice(np.column_stack([values, column]), date="120", exogenous=names[2:])


def test_a_break_inside_the_baseline_offers_a_later_start():
    values = tied_pair(3, 200)
    assert "baseline break" not in advice(values, date="150")
    values[50:, 0] += 6
    assert dict(advice(values, date="150")["baseline break"].remedy.changes) == {"start": "52"}


def test_the_first_new_period_given_as_the_date_is_noticed():
    values = tied_pair(4, 200)
    values[120:, 0] += 4
    assert "event in baseline" not in advice(values, date="120")
    assert dict(advice(values, date="121")["event in baseline"].remedy.changes) == {"date": "120"}


def test_a_spike_is_left_out_and_a_lasting_jump_gets_a_dummy():
    spiked, jumped = tied_pair(5, 200), tied_pair(5, 200)
    spiked[60, 0] += 30
    jumped[60:] += 30
    spike, jump = (advice(values, date="120")["outliers"] for values in (spiked, jumped))
    assert dict(spike.remedy.changes) == {"exclude": ("61", "62")}
    assert dict(jump.remedy.changes) == {"dummies": ("61",)}
    assert spike.text.startswith("Outliers on 61 and 62 make up")
    assert jump.text.startswith("An outlier on 61 makes up")


def test_a_sturdy_answer_has_no_word_on_fragility():
    values = tied_pair(6, 250)
    values[150:, 0] += 5
    assert analyse(numbered_table(values), Settings(date="150", draws=199, bands=False)).fragility == ()


@real
def test_finland_flips_with_the_lag_criterion_and_the_remedy_shows_it():
    table, results = episode("fi_ee_olkiluoto", date="2021-06", log=True)
    remedy = notice_of(results, "fragile lags").remedy
    assert analyse(table, results.settings.remedied(remedy)).answer.finding in ("changed", "departed")


@real
def test_the_prime_rate_flips_with_a_nearby_date_which_then_counts_as_estimated():
    _, results = episode("prime_ff", date="1990-12")
    assert (notice := notice_of(results, "fragile date")) in doubts(results)
    assert dict(notice.remedy.changes)["date_estimated"]


@real
def test_tin_has_a_break_of_its_own_and_no_relation_is_said_to_begin():
    _, results = episode("tin_cartel", date="1985-10", log=True)
    assert "1974" in notice_of(results, "baseline break").remedy.label
    assert "began" not in headline(results)


@real
def test_two_rates_that_parted_are_no_onset():
    assert episode("rba_cash_2020", date="2020-02", relation="1,-1")[1].answer.change.kind != "onset"


@real
def test_the_remedy_for_the_outliers_of_a_stablecoin_makes_no_level_shift():
    table, results = episode("usdc_svb", date="2023-03-09", log=True)
    assert analyse(table, results.settings.remedied(notice_of(results, "outliers").remedy)).answer.change is None
