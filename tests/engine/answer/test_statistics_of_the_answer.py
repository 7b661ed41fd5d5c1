"""The answer's statistics and intervals against plain versions, closed forms and invariances."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import eigh, toeplitz
from scipy.stats import norm, t

from engine import analyse
from engine.answer.autoregression import Autoregression, shock_size
from engine.answer.estimates import estimate_regimes
from engine.hypotheses.departure import BaselineForecast
from engine.hypotheses.overall import likelihood_ratios
from engine.inference.resampling import Stream, circular_blocks
from engine.inference.two_regimes import TwoRegimeRegression
from engine.inference.volatility import root_weights
from engine.model.system import Stretch
from tests.engine import reference
from tests.samples import cointegrated, design_table, problem_of

SPLIT = 170


def plain_misfit(x, k, rank, weights, added):
    """ln|Σ̂| of the reduced-rank regression on (X₋₁, 1, added), with each side's own growth and lagged changes."""
    changes, blocks = np.diff(x, axis=0, prepend=np.nan), []
    for rows in (np.arange(k, SPLIT), np.arange(SPLIT, len(x))):
        net, root = changes - changes[rows].mean(axis=0), weights[rows - k, None]
        lagged = np.hstack([np.zeros((len(rows), 1)), *(net[rows - lag] for lag in range(1, k))]) * root
        both = np.column_stack([x[rows - 1], np.ones(len(rows)), added[rows], net[rows]]) * root
        blocks.append(both - lagged @ np.linalg.lstsq(lagged, both)[0])
    levels, target = np.hsplit(np.vstack(blocks), [-x.shape[1]])
    s00, s01 = target.T @ target, target.T @ levels
    values = eigh(s01.T @ np.linalg.solve(s00, s01), levels.T @ levels, eigvals_only=True)
    return np.linalg.slogdet(s00)[1] + np.log1p(-values[-rank:]).sum()


@pytest.mark.parametrize(("p", "rank", "k"), [(2, 1, 1), (3, 1, 3), (4, 2, 2)])
def test_the_ratios_for_a_new_level_equal_plain_regressions(p, rank, k):
    x = cointegrated(300, p, rank, seed=p) * np.arange(1, p + 1)
    x[200:230] += 3 * np.random.default_rng(0).standard_normal((30, p))
    sides = TwoRegimeRegression(problem_of(x, SPLIT, k, rank, bandwidth=1))
    weights, u = sides._root_weights, np.maximum(np.arange(300) + 1 - SPLIT, 0) / 130
    assert weights[215 - k] < 0.6 * np.median(weights)
    unchanged = plain_misfit(x, k, rank, weights, np.empty((300, 0)))
    expected = [(300 - k) * (unchanged - plain_misfit(x, k, rank, weights, added)) for added in (1.0 * (u > 0), u)]
    assert_allclose(likelihood_ratios(sides, sides.observed)[0, 2:4], expected, rtol=1e-6)


@pytest.mark.parametrize("case", ["constant", "restricted-trend"])
def test_the_overall_tests_null_model_has_one_level_and_each_sides_growth(case):
    x = design_table("level-step")[0].values
    x[:150] += np.outer(np.arange(-149, 1), [0.5, 0.6])
    sides = TwoRegimeRegression(problem_of(x, 150, case=case, bandwidth=1))
    fit = sides.moments(sides.observed).unchanged
    model, beta = sides.model_of(fit), fit.single()[1][:, 0]
    calm = model.simulate(np.zeros((1, 248, 2)))[0]
    gap = (calm - sides.system.values[149]) @ beta[:2] + beta[2] + np.roll(sides.system.restricted, -1) @ beta[3:]
    assert np.abs(gap[[140, 248]]).max() < 1e-3 * np.abs(beta[:2]).max()
    growth = np.diff(sides.system.values[[1, 149, 249]], axis=0).mean(axis=1) / [148, 100]
    assert_allclose(np.diff(calm, axis=0)[[140, 248]].mean(axis=1), growth, atol=0.03)


def test_the_departure_is_the_plain_mean_square_from_the_baselines_relation():
    x = cointegrated(234, 3, 2) * [1, 10, 100]
    forecast = BaselineForecast(problem_of(x, SPLIT, 2, 2, bandwidth=1))
    gaps = x @ reference.johansen(reference.moments(*reference.regressors(x, range(2, SPLIT), 2)), 2)[1]
    gaps -= gaps[:SPLIT].mean(axis=0)
    squares = [gap @ np.linalg.solve(np.cov(gaps[:SPLIT].T, ddof=0), gap) / 2 for gap in gaps[SPLIT:]]
    found = np.exp(forecast.log_mean_squares(forecast.gaps(forecast.observed))[0])
    assert_allclose(found, [np.mean(squares[:rows]) for rows in (1, 8, 64)], rtol=1e-7)


def test_nothing_after_the_date_reaches_the_departures_draws():
    x = cointegrated(300, 2, 1)
    stormy = np.vstack([x[:SPLIT], 50 * x[SPLIT:] + 1000])
    calm_fan, stormy_fan = (
        BaselineForecast(problem_of(each, SPLIT, bandwidth=1)).reach(0.9)[1] for each in (x, stormy)
    )
    assert_allclose(stormy_fan, calm_fan, rtol=1e-6)
    assert_allclose(calm_fan, norm.ppf(0.95), rtol=0.2)


def test_circular_blocks_give_every_row_the_same_chance_in_a_sample_of_any_length():
    drawn = circular_blocks(64, Stream(1, "test"), range(2000), 100)
    assert (np.diff(drawn.reshape(2000, 10, 10)) % 64 == 1).all()
    assert_allclose(np.bincount(drawn.ravel()), 2000 * 100 / 64, rtol=0.08)


def test_weights_follow_a_storm_and_stay_nearly_equal_in_calm_data():
    shocks = np.random.default_rng(0).standard_normal((900, 2))
    assert np.ptp(root_weights([shocks])) < 0.2
    shocks[300:600] *= 4
    weights = root_weights([shocks])
    assert np.median(weights[:250]) / np.median(weights[350:550]) == pytest.approx(4, rel=0.15)


@pytest.mark.parametrize("rows", [8, 100])
def test_the_margin_of_a_mean_is_that_of_the_exact_autocovariances(rows):
    persistence, fitted = 0.6, 10**6
    model = Autoregression(np.array([persistence]), np.ones(fitted))
    exact = np.sqrt(toeplitz(persistence ** np.arange(rows)).mean() / (1 - persistence**2))
    assert model.margin_of_mean(rows, 0.9) == pytest.approx(norm.ppf(0.95) * exact, rel=1e-3)


def test_the_interval_of_a_shocks_size_is_near_the_normal_one_and_widens_with_the_tails():
    rng = np.random.default_rng(0)
    size = shock_size(np.column_stack([2 * rng.standard_normal(5000), rng.standard_t(3, 5000)]), 0.9)
    assert size.estimate[0] == pytest.approx(2, rel=0.03)
    normal, heavy = np.log(size.high / size.estimate)
    assert normal == pytest.approx(t.ppf(0.95, 4999) / np.sqrt(2 * 5000), rel=0.05)
    assert heavy > 2 * normal


@pytest.mark.parametrize("case", ["constant", "restricted-constant", "restricted-trend", "none"])
def test_estimates_of_any_stretches_are_their_plain_fits_in_the_users_units(case):
    x = (cointegrated(900, 3, 1) + np.array([0, 0, 50])) * [1, 10, 100]
    x[600:, 0] += 7
    problem = problem_of(x, 300, 2, 1, case, bandwidth=1)
    forecast, stretches = BaselineForecast(problem), [Stretch(0, 300), Stretch(300, 600), Stretch(600, 900)]
    regimes = estimate_regimes(problem, stretches, [True] * 3, forecast.gaps(forecast.observed)[0], 0.9)
    for regime in regimes:
        rows, found = range(max(2, regime.stretch.start), regime.stretch.stop), regime.relation
        alpha, beta, _ = reference.johansen(reference.moments(*reference.regressors(x, rows, 2, case)), 1)
        assert_allclose(found.beta.estimate, beta[:3] / beta[0], rtol=1e-6)
        assert_allclose(found.alpha.estimate, alpha * beta[0], rtol=1e-6)
        errors = x[rows] @ found.beta.estimate + found.constant.estimate
        errors += np.outer(np.array(rows) + 1, found.trend.estimate) if found.trend else 0
        assert case == "none" or abs(errors.mean()) < 0.05 * errors.std()
    if case == "constant":
        gaps = x @ regimes[0].relation.beta.estimate[:, 0]
        assert regimes[2].gap.estimate[0] == pytest.approx(gaps[600:].mean() - gaps[:300].mean())
        assert regimes[2].gap.low[0] < 7 < regimes[2].gap.high[0]


def test_in_a_long_sample_the_intervals_are_the_textbook_ones():
    x = cointegrated(4000, 2, 1)
    table, given_settings = design_table("none")
    table = replace(table, dates=np.busday_offset("2001-01-01", np.arange(4000)), values=x)
    results = analyse(table, replace(given_settings, date=str(table.dates[2999]), draws=19, bands=False, lags=1))
    found, textbook = results.answer.regimes[0].relation, results.relation
    assert_allclose((found.beta.high - found.beta.low)[1], 2 * 1.645 * textbook.beta_errors[1], rtol=0.15)
    assert_allclose(found.alpha.high - found.alpha.low, 2 * 1.645 * textbook.alpha_errors, rtol=0.2)
    # The gap is an AR(1) with coefficient ½: its half-life is 1, with an error of 2 √(¾/n) by the delta method.
    estimate, low, high = found.half_life.at(0)
    assert estimate == pytest.approx(1, abs=0.1)
    assert high - low == pytest.approx(2 * 1.645 * 2.6 * np.sqrt(0.75 / 3000), rel=0.35)


@settings(max_examples=4)
@given(st.sampled_from([1e-4, 3, 1e7]), st.sampled_from([-2, 1e3]), st.sampled_from([0, 1e4]))
def test_the_answer_is_free_of_units_and_origins(first, second, origin):
    table, given_settings = design_table("level-step")
    given_settings = replace(given_settings, draws=39, bands=False)
    plain, rescaled = (
        analyse(replace(table, values=values), given_settings).answer
        for values in (table.values, (table.values + origin) * [first, second])
    )
    assert (rescaled.finding, rescaled.change, rescaled.cointegration) == (
        plain.finding,
        plain.change,
        plain.cointegration,
    )
    assert_allclose(rescaled.regimes[1].gap.at(0), first * np.array(plain.regimes[1].gap.at(0)), rtol=1e-5)
    assert_allclose(rescaled.gap_range.pointwise, first * plain.gap_range.pointwise, rtol=1e-5)
    assert_allclose(*(each.regimes[1].relation.half_life.at(0) for each in (rescaled, plain)), rtol=1e-5)
