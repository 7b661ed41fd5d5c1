"""The fast path against the plain one. Tolerances allow for the plain one's rounding on uncentred levels."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from engine.hypotheses.catalogue import hypotheses_of
from engine.hypotheses.constancy import CONSTANCY, EQUILIBRIUM
from engine.hypotheses.level_shift import LEVEL_SHIFT
from engine.hypotheses.published import PAPER_CONSTANCY, PAPER_SMOOTHNESS
from engine.hypotheses.smoothness import SMOOTHNESS
from engine.inference.resampling import Stream
from engine.model.system import build_system
from engine.paths.bandwidth import held_out_blocks, prediction_errors
from engine.paths.local import trace_paths
from tests.engine import reference
from tests.engine.reference import Reference
from tests.samples import cointegrated, outcome, problem_of

SPLIT, GRID, H_SMO, H_BREAK = 170, 16, 0.4, 0.5
SHAPES = [
    (2, 1, 1, "gaussian", "constant"),
    (3, 1, 3, "epanechnikov", "constant"),
    (3, 2, 2, "biweight", "restricted-constant"),
    (4, 2, 2, "triangular", "restricted-trend"),
    (2, 1, 1, "gaussian", "none"),
    (3, 1, 2, "gaussian", "trend"),
    (10, 4, 2, "gaussian", "constant"),
]


CALIBRATED, PUBLISHED = (CONSTANCY, EQUILIBRIUM, SMOOTHNESS, LEVEL_SHIFT), (PAPER_CONSTANCY, PAPER_SMOOTHNESS)


def tuned(x, rank, k, kernel="gaussian", case="constant", extras=None, **changes):
    choices = {"grid": GRID, "kernel": kernel, "smooth_bandwidth": H_SMO, "break_bandwidth": H_BREAK, **changes}
    return problem_of(x, SPLIT, k, rank, case, extras, 0.45, **choices)


def plain_statistic(plain, test):
    return {
        ("calibrated", "constancy"): plain.calibrated_constancy,
        ("calibrated", "equilibrium"): lambda: plain.calibrated_constancy(free_alpha=True),
        ("calibrated", "smoothness"): lambda: plain.calibrated_smoothness(H_BREAK)[0],
        ("calibrated", "level"): plain.level,
        ("published", "constancy"): plain.published_constancy,
        ("published", "smoothness"): lambda: plain.published_smoothness(H_SMO),
    }[test.key]()


def some_extras(rows):
    """A stationary column, and a dummy that is zero in the baseline and in most windows."""
    return np.column_stack([np.random.default_rng(99).standard_normal(rows), np.arange(rows) == 200])


@pytest.mark.parametrize("with_extras", [False, True])
@pytest.mark.parametrize(("p", "rank", "k", "kernel", "case"), SHAPES)
def test_paths_and_statistics_equal_the_plain_ones(p, rank, k, kernel, case, with_extras):
    x = cointegrated(430, p, rank, seed=p) * np.arange(1, p + 1)
    extras = some_extras(len(x)) if with_extras else None
    problem = tuned(x, rank, k, kernel, case, extras)
    plain = Reference(x, SPLIT, k, rank, 0.45, GRID, kernel, case, extras)
    paths = trace_paths(problem, plain.pooled()[1])
    assert_allclose(paths.alpha @ paths.beta.swapaxes(1, 2), plain.path, rtol=1e-7, atol=1e-9)
    for test in CALIBRATED + PUBLISHED:
        assert test.build(problem).statistic == pytest.approx(plain_statistic(plain, test), rel=1e-7), test.key
    assert outcome(SMOOTHNESS, problem).peak_row == SPLIT - 1 + plain.calibrated_smoothness(H_BREAK)[1]


@pytest.mark.parametrize("scheme", ["moving", "stationary"])
@pytest.mark.parametrize(("p", "rank", "k", "kernel", "case"), SHAPES[:6])
def test_published_draws_follow_the_two_algorithms(p, rank, k, kernel, case, scheme):
    x = cointegrated(330, p, rank, seed=p) * np.arange(1, p + 1)
    extras = some_extras(len(x))
    problem = tuned(x, rank, k, kernel, case, extras, block_scheme=scheme)
    plain = Reference(x, SPLIT, k, rank, 0.45, GRID, kernel, case, extras)
    for test, pi in zip(PUBLISHED, (plain.pi0, plain.quadratic_path()), strict=True):
        rows = test.build(problem).resample(np.arange(plain.n)[:, None], Stream(1, str(test.key)), range(30, 31))
        drawn = Reference(plain.draw(pi, rows[0, :, 0]), SPLIT, k, rank, 0.45, GRID, kernel, case, extras)
        assert outcome(test, problem).draws[30] == pytest.approx(plain_statistic(drawn, test), rel=1e-6)


@pytest.mark.parametrize("test", CALIBRATED)
def test_calibrated_draws_recompute_the_whole_statistic(test):
    x = cointegrated(330, 3, 1)
    problem = tuned(x, 1, 2)
    model = test.build(problem).null_model
    signs = Stream(1, str(test.key)).signs(range(30, 31), len(model.residuals))
    levels = model.simulate(signs[..., None] * model.residuals)[0]
    whole = np.vstack([problem.system.values[: len(x) - len(levels)], levels])
    assert outcome(test, problem).draws[30] == pytest.approx(
        plain_statistic(Reference(whole, SPLIT, 2, 1, 0.45, GRID), test)
    )


@settings(max_examples=8)
@given(st.permutations(range(3)), st.lists(st.sampled_from([1e-6, -1, 100, 1e10]), min_size=3, max_size=3))
def test_calibrated_tests_ignore_units_levels_and_order(order, scales):
    x = cointegrated(330, 3, 1)
    original, changed = (problem_of(values, SPLIT) for values in (x, ((x + 100) * scales)[:, order]))
    assert changed.tuning.bandwidth == original.tuning.bandwidth
    for test in hypotheses_of("calibrated"):
        before, after = outcome(test, original), outcome(test, changed)
        assert after.statistic == pytest.approx(before.statistic, rel=1e-8)
        assert_allclose(after.draws, before.draws, rtol=1e-7)
        assert after.p_value == before.p_value


def test_series_that_barely_move_around_1e12_lose_no_accuracy():
    x = np.round(cointegrated(330, 3, 1) * 64) / 64  # so that adding 1e12 is exact
    for test in (*CALIBRATED, PAPER_CONSTANCY):
        near_zero, far_off = (test.build(tuned(values, 1, 2)).statistic for values in (x, x + 1e12))
        assert far_off == pytest.approx(near_zero, rel=1e-9)


def test_the_alpha_and_beta_parts_of_the_score_are_never_negative():
    problem = tuned(cointegrated(330, 3, 2), 2, 2)
    whole, beta_part = (test.build(problem).scores for test in (CONSTANCY, EQUILIBRIUM))
    assert (beta_part >= 0).all()
    assert (whole >= beta_part).all()


def test_cross_validation_predicts_each_block_from_the_other_rows():
    x = cointegrated(330, 3, 1)
    system = build_system(x, SPLIT, 3)
    y, level, z = reference.regressors(x, range(SPLIT, 330), 3)
    expected = []
    for block in held_out_blocks(160):
        w = reference.KERNELS["gaussian"]((np.arange(160) - block.mean()) / 160 / 0.3)
        w[block[0] : block[-1] + 3] = 0
        pi = reference.best_pi(reference.moments(y, level, z, w), 1)
        expected.append(reference.weighted_residuals(y - level @ pi.T, z, w)[block])
    assert_allclose(
        prediction_errors(system, 1, "gaussian", np.array([0.1, 0.3]))[1] * system.scale, np.vstack(expected), atol=1e-9
    )
