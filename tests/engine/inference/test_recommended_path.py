"""The recommended path, against the truth, plain versions of its steps, and what must not matter."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import multivariate_normal
from statsmodels.tsa.vector_ar.vecm import VECM

from engine.paths import bands
from engine.paths.recommended import adjustment, relation, rows
from engine.paths.recommended.bands import with_bands
from engine.paths.recommended.path import recommended_path
from engine.paths.recommended.ridge import Ridge
from engine.settings import DETERMINISTIC_CASES
from engine.simulation.path_suite import PATH_DESIGNS, draw_path_design
from engine.support.errors import Cancelled
from engine.support.monitor import Monitor
from tests.samples import cointegrated, problem_of


def path_of(values, split, banded=False, **options):
    problem = problem_of(values, split, bandwidth=0.3, **options)
    path = recommended_path(problem, np.eye(problem.system.long_run, problem.rank), Monitor())
    return with_bands(path, problem, 0.9, 1, Monitor()) if banded else path


@pytest.mark.parametrize(
    ("name", "most"), [("path-drift-far", 0.2), ("path-drift-trend", 0.2), ("path-hump", 0.2), ("path-none-zero", 0.05)]
)
def test_it_follows_the_truth(name, most):
    paths = [path_of(draw_path_design(name, 11, index), 500).paths for index in range(7)]
    errors = [np.abs(each.beta[:, 1, 0] - PATH_DESIGNS[name].weight(each.points))[7:43].mean() for each in paths]
    assert np.median(errors) < most


@settings(max_examples=10)
@given(st.integers(0, 99), st.sampled_from(DETERMINISTIC_CASES[1:]), st.floats(-1e4, 1e4), st.floats(1e-4, 1e4))
def test_origin_units_and_order_do_not_matter(seed, case, shift, factor):
    values, units = cointegrated(240, 3, 1, seed), np.array([factor, 1, 7])
    own = path_of(values, 120, case=case)
    moved = path_of(((values + np.array([shift, -shift, 3])) * units)[:, [0, 2, 1]], 120, case=case)
    assert_allclose(moved.paths.beta[:, [0, 2, 1], 0] * units / factor, own.paths.beta[:, :3, 0], rtol=1e-5, atol=1e-6)
    assert_allclose(moved.paths.alpha[:, [0, 2, 1], 0] / units * factor, own.paths.alpha[..., 0], rtol=1e-5, atol=1e-6)
    assert_allclose(moved.level / factor, own.level, atol=1e-5)
    assert_allclose(moved.paths.half_life, own.paths.half_life, rtol=1e-5)


def test_pi_is_free_of_the_normalisation():
    values = cointegrated(300, 3, 2)
    assert_allclose(
        path_of(values[:, ::-1], 150, rank=2).paths.pi[:, ::-1, ::-1], path_of(values, 150, rank=2).paths.pi, atol=1e-8
    )


@pytest.mark.parametrize(
    ("case", "theirs"), list(zip(DETERMINISTIC_CASES, ["n", "ci", "co", "coli", "colo"], strict=True))
)
def test_held_constant_and_unweighted_it_is_johansens_estimate(case, theirs, monkeypatch):
    monkeypatch.setattr(rows, "root_weights", lambda shocks: np.ones(len(shocks[0])))
    for module in (relation, adjustment):
        monkeypatch.setattr(module, "probabilities", lambda each: np.eye(len(each))[0])
    values = cointegrated(300, 3, 2) * [1, 10, 0.1]
    path = path_of(values, 150, lags=3, rank=2, case=case)
    fitted = VECM(values[147:], k_ar_diff=2, coint_rank=2, deterministic=theirs).fit()
    assert_allclose(path.paths.beta[20], np.vstack([fitted.beta, fitted.det_coef_coint]), rtol=1e-6, atol=1e-8)
    assert_allclose(path.paths.alpha[20], fitted.alpha, rtol=1e-6)
    assert_allclose(path.dynamics(20).moving_average(np.arange(9.0)), fitted.ma_rep(8), rtol=1e-6, atol=1e-8)
    assert_allclose(path.omega, fitted.sigma_u, rtol=1e-6)


def test_the_evidence_is_the_marginal_likelihood_of_a_normal_prior():
    rng = np.random.default_rng(0)
    terms, target = rng.standard_normal((40, 3)), rng.standard_normal(40)
    target /= np.sqrt(np.mean(target**2))
    priors = np.array([[0, 0, 0], [0.1, 0.2, 0.3], [2, 0, 1]])
    ridge = Ridge.of(rows.Sums(terms.T @ terms, terms.T @ target[:, None], np.eye(1), None, None, 40), priors)
    plain = []
    for prior in priors:
        shape = np.eye(40) + terms * prior**2 @ terms.T
        plain.append(multivariate_normal.logpdf(target, cov=shape * (target @ np.linalg.solve(shape, target)) / 40))
    assert_allclose(np.diff(ridge.evidence(1 - ridge.explained[:, 0], 40)), np.diff(plain))


@pytest.mark.parametrize("case", ["restricted-constant", "constant", "restricted-trend"])
def test_a_known_relation_is_kept_and_its_level_is_followed(case):
    rng = np.random.default_rng(2)
    trend, level = rng.standard_normal(600).cumsum(), np.append(np.zeros(300), 6 * np.sin(np.linspace(0, 3, 300)))
    values = np.column_stack([2 * trend + level + rng.standard_normal(600), trend])
    path = path_of(values, 300, banded=True, case=case, known=[[1, -2]])
    assert_allclose(path.paths.beta[:, 1], -2)
    assert_allclose(path.simultaneous.beta[:, :, 1], -2)
    truth = 6 * np.sin(3 * path.paths.points)
    assert np.abs(path.level[:, 0] - truth).mean() < 0.4
    assert [each.probability > 0.99 for each in path.movements[:2]] == [False, True]


@pytest.mark.parametrize("case", DETERMINISTIC_CASES)
def test_the_bands_are_nested_about_the_estimate(case):
    path = path_of(cointegrated(240, 3, 2), 120, banded=True, rank=2, case=case)
    estimates = {"alpha": path.paths.alpha, "beta": path.paths.beta[:, :3], "pi": path.paths.pi, "level": path.level}
    for name, estimate in estimates.items():
        (low, high), (lowest, highest) = getattr(path.pointwise, name), getattr(path.simultaneous, name)
        assert (np.diff([lowest, low, estimate, high, highest], axis=0) >= -1e-12).all()
        assert (highest - lowest).mean() > 1.05 * (high - low).mean()


def test_a_jump_is_dated_and_is_not_read_as_a_change_in_beta():
    rng = np.random.default_rng(4)
    trend = rng.standard_normal(400).cumsum()
    path = path_of(np.column_stack([trend + 8 * (np.arange(400) > 310) + rng.standard_normal(400), trend]), 200, lags=1)
    assert path.jump_row == 310
    assert_allclose(path.paths.beta[:, 1], -1, atol=0.1)
    assert_allclose(path.level[:, 0], 8 * (path.paths.rows > 310.5), atol=1)


def test_a_stretch_without_adjustment_is_marked_and_a_firm_one_is_not():
    def greyed(name):
        return np.mean([path_of(draw_path_design(name, 5, i), 500).paths.doubtful for i in range(8)], axis=0)

    fading = greyed("path-fade")
    assert fading[-5:].mean() > 2 * fading[:20].mean()
    walks = np.random.default_rng(0).standard_normal((8, 300, 2)).cumsum(axis=1)
    assert np.mean([path_of(each, 100).paths.doubtful for each in walks]) > 0.6
    assert not greyed("path-none-zero").any()


def test_blocks_of_rows_change_neither_path(monkeypatch):
    values = cointegrated(300, 3, 1)
    problem = problem_of(values, 100, bandwidth=0.1, kernel="epanechnikov", grid=10)
    whole = path_of(values, 100), bands.confidence_bands(problem, 0.9, 1, Monitor())
    monkeypatch.setattr(rows, "_BLOCK", 37)
    monkeypatch.setattr(bands, "_BLOCK_ROWS", 37)
    assert_allclose(path_of(values, 100).paths.pi, whole[0].paths.pi, atol=1e-9)
    assert_allclose(bands.confidence_bands(problem, 0.9, 1, Monitor()).pi, whole[1].pi, atol=1e-7)


def test_both_kinds_of_band_can_be_cancelled():
    values, monitor = cointegrated(200, 2, 1), Monitor()
    problem = problem_of(values, 100, bandwidth=0.3)
    monitor.cancel()
    with pytest.raises(Cancelled):
        with_bands(path_of(values, 100), problem, 0.9, 1, monitor)
    with pytest.raises(Cancelled):
        bands.confidence_bands(problem, 0.9, 1, monitor)


def test_a_flat_series_gives_no_path_and_no_error():
    problem = problem_of(cointegrated(200, 2, 1), 100, bandwidth=0.3)
    values = problem.system.values.copy()
    values[95:, 1] = 0
    assert not recommended_path(
        replace(problem, system=replace(problem.system, values=values)), np.eye(2, 1), Monitor()
    )


@settings(max_examples=8)
@given(st.integers(0, 99), st.sampled_from(DETERMINISTIC_CASES[:3]), st.integers(1, 2))
def test_the_held_path_is_the_path_that_the_baselines_weights_give_when_they_are_known(seed, case, rank):
    values = cointegrated(200, 3, rank, seed)
    values[120:] = values[119] + np.random.default_rng(seed).standard_normal((80, 3)).cumsum(axis=0)
    path = path_of(values, 120, case=case, rank=rank)
    assume(path.held)
    theirs = {"none": "n", "restricted-constant": "ci", "constant": "co"}[case]
    weights = VECM(values[:120], k_ar_diff=1, coint_rank=rank, deterministic=theirs).fit().beta
    known = path_of(values, 120, case=case, rank=rank, known=weights.T)
    assert_allclose(path.held.paths.beta[:, :3], np.broadcast_to(weights, (len(path.level), 3, rank)), atol=1e-6)
    assert_allclose(path.held.paths.alpha, known.paths.alpha, atol=1e-5)
    assert_allclose(path.held.level, known.level, atol=1e-5)
