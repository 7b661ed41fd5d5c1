"""Responses and half-lives, against closed forms, statsmodels and published figures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.datasets import macrodata
from statsmodels.tsa.vector_ar.vecm import VECM

from engine import Settings, read
from engine.analysis.run import prepare
from engine.inference.problem import Problem
from engine.model.responses import Dynamics
from engine.model.system import build_system
from engine.paths.responses import regime_responses
from engine.support.monitor import Monitor
from tests.samples import cointegrated

HORIZONS = np.arange(13.0)
BETA = np.array([[1.0], [-1.0]])


def sides(values, split, lags, rank=1, case="constant", coverage=None, known=None):
    system = build_system(values, split, lags, case)
    weights = None if known is None else known * system.scale[:, None]
    return regime_responses(Problem(system, tuple(range(rank)), None, weights), split < len(values), coverage)


def plain_half_life(fitted, relation=0):
    beta = fitted.beta[:, relation]
    sizes = np.abs(beta @ fitted.ma_rep(400) @ fitted.sigma_u @ beta / (beta @ fitted.sigma_u @ beta))
    last = np.flatnonzero(sizes >= 0.5)[-1]
    return last + (sizes[last] - 0.5) / (sizes[last] - sizes[last + 1])


@given(st.floats(0.0005, 0.95))
def test_without_lags_the_half_life_is_that_of_a_geometric_decay(speed):
    model = Dynamics(np.array([[-speed], [0.0]]), BETA, np.empty((2, 0)), np.eye(2))
    exact = np.log(0.5) / np.log(1 - speed)
    whole = np.floor(exact)
    above, below = (1 - speed) ** whole, (1 - speed) ** (whole + 1)
    assert model.half_life()[0] == pytest.approx(whole + (above - 0.5) / (above - below), rel=1e-3)


@pytest.mark.parametrize("speed", [0.0, -0.05, 2.1])
def test_a_gap_that_does_not_fade_has_no_half_life(speed):
    assert Dynamics(np.array([[-speed], [0.0]]), BETA, np.empty((2, 0)), np.eye(2)).half_life()[0] == np.inf


def test_a_gap_that_swings_back_is_not_counted_as_gone():
    # Its response is 1, 0, −0.81, 0, 0.656, 0, −0.531, 0, 0.430, …
    model = Dynamics.at_lag_one(np.array([[-1.81], [0.0]]), BETA, 0.81 * np.eye(2), np.eye(2))
    assert model.half_life()[0] == pytest.approx(6 + (0.9**6 - 0.5) / 0.9**6)


@pytest.mark.parametrize(
    ("case", "theirs", "lags", "rank"),
    [("constant", "co", 3, 1), ("none", "n", 2, 2), ("restricted-constant", "ci", 4, 2), ("trend", "colo", 2, 1)],
)
def test_both_sides_agree_with_statsmodels(case, theirs, lags, rank):
    values = cointegrated(300, 3, rank) * [1, 100, 0.01]
    responses = sides(values, 160, lags, rank, case)
    for regime, rows in ((responses.before, values[:160]), (responses.after, values[160 - lags :])):
        fitted = VECM(rows, k_ar_diff=lags - 1, coint_rank=rank, deterministic=theirs).fit()
        assert_allclose(regime.model.moving_average(HORIZONS), fitted.ma_rep(12), rtol=1e-6, atol=1e-9)
        orthogonal = fitted.orth_ma_rep(12)
        assert_allclose(regime.model.responses(HORIZONS)[:, :3, -3:], orthogonal, rtol=1e-6, atol=1e-9)
        variances = (orthogonal**2).sum(axis=0)
        assert_allclose(regime.model.variance_shares(13)[-1, :3], variances / variances.sum(1)[:, None], rtol=1e-6)
        assert_allclose(regime.model.half_life(), [plain_half_life(fitted, j) for j in range(rank)], rtol=1e-6)


@pytest.mark.parametrize("first", range(3))
def test_a_generalised_response_is_the_cholesky_one_with_that_series_first(first):
    values, order = cointegrated(200, 3, 1), np.roll(range(3), -first)
    own, turned = (sides(each, 200, 2).before.model.responses(HORIZONS) for each in (values, values[:, order]))
    assert_allclose(own[:, order, first], turned[:, :3, -3], atol=1e-9)


def test_bands_hold_the_estimate_keep_a_known_relation_and_give_the_impact_its_error():
    responses = sides(cointegrated(300, 2, 1), 150, 2, coverage=0.9, known=BETA)
    for regime in (responses.before, responses.after):
        assert_allclose(regime.model.beta, BETA)
        (low, high), own = regime.bands, regime.model.responses(responses.band_horizons)
        assert (low <= own).all()
        assert (own <= high).all()
        # A standard deviation from n normal rows has a relative error of 1/√(2n).
        assert (high - low)[0, 0, 0] / own[0, 0, 0] == pytest.approx(2 * 1.645 / np.sqrt(300), rel=0.4)


def test_investment_and_gdp_take_over_seven_quarters():
    values = np.log(macrodata.load_pandas().data[["realinv", "realgdp"]].to_numpy())
    model = sides(values, len(values), 3).before.model
    assert np.log(0.5) / np.log(1 + (model.beta.T @ model.alpha).item()) == pytest.approx(5.1, abs=0.1)
    assert 7 < model.half_life()[0] < 8


def test_daily_brent_and_wti_take_under_three_days(shared_data):
    table = read(shared_data / "markets" / "brent_wti_daily.csv")
    settings = Settings(date="2010-12-31", end="2011-12-31", log=True, lags=8, rank=1)
    relation = prepare(table, settings, Monitor())[0].relation
    assert np.log(0.5) / np.log(1 + (relation.beta.T @ relation.alpha).item()) == pytest.approx(7.1, abs=0.1)
    assert 2 < relation.half_life[0] < 3


def test_german_responses_are_those_of_jmulti(shared_data):
    values = read(shared_data / "references" / "german_interest_inflation.csv").values
    expected = [[[-0.1556, 0.2197], [0.1013, 1.1377]], [[-0.0928, 0.2894], [0.2208, 1.0761]]]
    assert_allclose(sides(values, len(values), 4).before.model.moving_average(HORIZONS[1:3]), expected, atol=6e-5)
