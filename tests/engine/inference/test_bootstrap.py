import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from threadpoolctl import threadpool_info

from engine.hypotheses.catalogue import TESTS
from engine.hypotheses.constancy import CONSTANCY
from engine.hypotheses.level_shift import LEVEL_SHIFT
from engine.hypotheses.smoothness import SMOOTHNESS
from engine.inference import runner
from engine.inference.bootstrap import BootstrapOptions, bootstrap_test, run_test
from engine.inference.null_models import constant_model
from engine.inference.outcome import Outcome
from engine.inference.outcome import TestKey as Key
from engine.inference.resampling import Stream, default_block_length, moving_blocks, stationary_blocks, wild
from engine.model import moments
from engine.model.recursion import Recursion
from engine.model.reduced_rank import fit_rows
from engine.model.system import build_system
from engine.paths.bands import confidence_bands
from engine.simulation.scenarios import draw_sample
from engine.support.errors import Cancelled
from engine.support.monitor import Monitor
from tests.engine import reference
from tests.samples import outcome, problem_of


def scenario(name="1", rows=200, **changes):
    return problem_of(draw_sample(name, rows, 3), rows, **changes)


@pytest.mark.parametrize("test", TESTS.values(), ids=map(str, TESTS))
def test_same_seed_same_draws_whatever_the_threads_batches_and_pieces(test, monkeypatch):
    problem = scenario()
    usual = outcome(test, problem, threads=1).draws
    assert_array_equal(outcome(test, problem, threads=3).draws, usual)
    monkeypatch.setattr(runner, "_MAX_BATCH", 4)
    assert_allclose(outcome(test, scenario(), threads=2).draws, usual, rtol=1e-9)
    monkeypatch.undo()
    monkeypatch.setattr(moments, "_PIECE_NUMBERS", 20_000)
    assert_allclose(outcome(test, scenario(), threads=2).draws, usual, rtol=1e-9)
    assert not np.allclose(outcome(test, problem, seed=2).draws, usual)


def test_blas_is_held_to_one_thread_from_any_thread_and_then_let_go():
    def fewest_threads():
        return min((each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"), default=1)

    before, limited = fewest_threads(), runner.serial_blas(fewest_threads)
    with ThreadPoolExecutor(1) as pool:
        assert [limited(), pool.submit(limited).result(), limited()] == [1, 1, 1]
    assert fewest_threads() == before


def test_blocks_are_runs_of_consecutive_rows_of_the_stated_length():
    rows, stream = np.arange(100.0)[:, None], Stream(1, "test")
    moving = moving_blocks(rows, stream, range(500), 10)[..., 0]
    assert (np.diff(moving.reshape(500, 10, 10)) == 1).all()
    assert set(moving[:, ::10].ravel()) == set(range(91))
    continues = np.diff(stationary_blocks(rows, stream, range(500), 10)[..., 0]) % 100 == 1
    assert continues.mean() == pytest.approx(0.9 + 0.1 / 100, abs=0.005)
    assert [default_block_length(n) for n in (939, 1000, 8000)] == [24, 25, 50]


@given(st.integers(1, 200), st.integers(1, 10), st.integers(0, 50))
def test_signs_are_the_streams_bits_as_in_the_first_release(count, repeats, first):
    stream, draws = Stream(1, "test"), range(first, first + 3)
    words = stream.words(draws, -(-count // 64)).tolist()
    bits = [[row[at // 64] >> (at % 64 // 8 * 8 + 7 - at % 8) & 1 for at in range(count)] for row in words]
    shocks = wild(np.ones((count, repeats)), stream, draws)
    assert_array_equal(shocks.reshape(3, -1), np.repeat(1 - 2 * np.array(bits), repeats, axis=1))


def test_the_wild_bootstrap_gives_all_series_of_a_date_one_fair_sign():
    residuals = np.random.default_rng(0).standard_normal((130, 3))
    signs = wild(residuals, Stream(1, "test"), range(400)) / residuals
    assert (signs == signs[..., :1]).all()
    assert set(signs.ravel()) == {-1, 1}
    assert abs(signs.mean()) < 0.02


@given(
    st.sampled_from(["calibrated", "published"]),
    st.integers(99, 400),
    st.floats(-1, 4),
    st.sampled_from([0.01, 0.05, 0.1]),
)
def test_p_value_and_critical_value_always_agree(method, count, statistic, level):
    draws = np.random.default_rng(count).standard_normal(count)
    test, own = Outcome(Key(method, "constancy"), level, statistic).decided_by(draws), method == "calibrated"
    assert test.p_value == ((draws >= statistic).sum() + own) / (count + own)
    assert test.rejects == (statistic > test.critical_value)


@pytest.mark.parametrize(("failed", "has_verdict"), [(5, True), (6, False)])
def test_past_five_percent_of_failed_draws_there_is_no_verdict(failed, has_verdict):
    test = Outcome(LEVEL_SHIFT.key, 0.05, 1e9).decided_by(np.where(np.arange(100) < failed, np.nan, 1.0))
    assert test.failed_draws == failed
    assert test.rejects == has_verdict
    assert math.isnan(test.p_value) != has_verdict
    assert ("6 of its 100 draws" in test.no_verdict) != has_verdict


def test_an_explosive_null_model_gives_no_verdict_and_says_why():
    experiment = LEVEL_SHIFT.build(scenario())
    model = experiment.null_model
    explosive = Recursion(model.initial, (replace(model.regimes[0], pi=-model.regimes[0].pi),))
    test = bootstrap_test(
        replace(experiment, null_model=explosive), LEVEL_SHIFT.key, BootstrapOptions(39, 1, 0.05), Monitor()
    )
    assert "explosive" in test.no_verdict
    assert test.failed_draws == 39
    assert test.largest_root > 1.05


def test_cancelling_stops_the_draws(monkeypatch):
    monkeypatch.setattr(runner, "_REPORT_EVERY", 0)
    monitor, seen = Monitor(), []

    def cancel(partial):
        seen.append(len(partial.draws))
        monitor.cancel()

    with pytest.raises(Cancelled):
        run_test(CONSTANCY, scenario(), BootstrapOptions(100_000, 1, 0.05, threads=2), monitor, cancel)
    assert 0 < max(seen) < 2000


def test_the_null_model_takes_most_of_the_bias_out_of_a_slow_speed():
    raw, corrected = [], []
    for index in range(60):
        system = build_system(draw_sample("slow", 200, 1, index), 200, 2)
        alpha, beta = fit_rows(system, 2, None, 1)
        raw.append(np.trace(alpha @ beta.T))
        corrected.append(np.trace(constant_model(system, 2, 1).regimes[0].pi))
    true = -0.02 - 0.8 * 0.01
    assert abs(np.mean(corrected) - true) < 0.4 * abs(np.mean(raw) - true)


def test_the_calibrated_tests_find_and_date_a_large_break():
    problem = scenario("3", 1000)
    assert outcome(CONSTANCY, problem, 99).p_value == 0.01
    smoothness = outcome(SMOOTHNESS, problem, 99)
    assert smoothness.p_value == 0.01
    assert abs(smoothness.peak_row - 1299) <= 25


def test_with_flat_weights_the_bands_are_as_wide_as_the_textbook_interval():
    x = draw_sample("1", 3000, 3)
    s = reference.moments(*reference.regressors(x, range(3000, 6000), 2))
    alpha, beta, _ = reference.johansen(s, 1)
    errors = np.sqrt(np.diag(reference.omega(s, alpha @ beta.T)) / 3000) * abs(beta[0, 0])
    problem = scenario(rows=3000, bandwidth=10, grid=10)
    low, high = confidence_bands(problem, 0.9, 1, Monitor(), draws=2000).alpha[:, 5, :, 0]
    assert_allclose(high - low, 2 * 1.645 * errors, rtol=0.15)
    assert ((low < alpha[:, 0] * beta[0, 0]) & (alpha[:, 0] * beta[0, 0] < high)).all()
