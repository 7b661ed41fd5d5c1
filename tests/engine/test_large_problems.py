import threading
import tracemalloc

import numpy as np
import pytest

from engine.analysis.run import prepare
from engine.analysis.run_time import run_time
from engine.cli.announcing import announcer
from engine.data.sample import make_sample
from engine.inference import runner
from engine.inference.experiment import Experiment
from engine.inference.resampling import Stream, wild
from engine.model import recursion, stacks
from engine.model.kernels import effective_rows, grid_points, window_weights
from engine.model.moments import Windows, fewest_effective_rows, flat_moments, grid_weights, window_moments
from engine.model.recursion import Recursion, Regime
from engine.settings import KERNELS, Settings
from engine.support.errors import Cancelled
from engine.support.monitor import Monitor
from engine.support.watching import check_cancelled, watched
from tests.samples import cointegrated, table_of


def regime(rows, series, lags, moving=True):
    rng = np.random.default_rng(rows)
    pi = -0.3 * np.eye(series) + 0.02 * rng.standard_normal((*([rows] if moving else []), series, series))
    gammas, shocks = 0.01 * rng.standard_normal((series, series * (lags - 1))), rng.standard_normal((rows, series))
    return Regime(pi / lags, gammas, 0.1 * shocks[::-1], shocks)


@pytest.mark.parametrize("lags", [1, 3])
def test_a_recursion_is_the_same_in_parts_and_step_by_step(monkeypatch, lags):
    regimes = regime(37, 3, lags, moving=False), regime(203, 3, lags), regime(21, 3, lags, moving=False)
    shocks = np.random.default_rng(0).standard_normal((4, 261, 3))

    def levels():
        return Recursion(np.ones((lags, 3)), regimes).simulate(shocks)

    whole = levels()
    monkeypatch.setattr(recursion, "_WORKING_NUMBERS", 500)
    np.testing.assert_array_equal(levels(), whole)
    monkeypatch.setattr(recursion, "_MAP_NUMBERS", 5000)
    assert recursion._run_maps(regimes[1]) is None
    np.testing.assert_allclose(levels(), whole, rtol=0, atol=1e-12)


def test_a_moving_model_of_the_largest_kind_holds_little_more_than_itself():
    moving = regime(12_000, 10, 13)  # its maps took 970 MB to make
    tracemalloc.start()
    try:
        model = Recursion(np.zeros((13, 10)), (moving,))
        assert np.isfinite(model.simulate(moving.residuals[None])).all()
        assert tracemalloc.get_traced_memory()[1] < 80e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("kernel", KERNELS)
def test_weights_made_in_groups_are_those_made_at_once(kernel):
    shape = kernel, 0.1, grid_points(53), 301
    np.testing.assert_array_equal(grid_weights(*shape), window_weights(*shape))
    assert fewest_effective_rows(*shape) == effective_rows(window_weights(*shape)).min()


def test_large_draws_use_fewer_threads(monkeypatch):
    monkeypatch.setattr(runner, "usable_cores", lambda: 64)
    assert [runner.thread_count(numbers) for numbers in (10_000, 8_000_000, 10**9)] == [8, 3, 1]


def test_the_steps_inside_a_fit_can_be_cancelled():
    columns, weights, monitor = np.ones((3, 1, 50)), np.ones((4, 50)), Monitor()
    windows, model = Windows.averaging(weights), Recursion(np.ones((2, 2)), (regime(50, 2, 2),))
    monitor.cancel()
    for step in (
        lambda: window_moments(columns, windows),
        lambda: flat_moments(columns),
        lambda: Windows.averaging(weights),
        lambda: stacks.cholesky(np.eye(2)[..., None]),
        lambda: model.simulate(model.residuals[None]),
        model.explosiveness,
    ):
        with pytest.raises(Cancelled), watched(monitor), watched(Monitor()):
            step()
        step()


def test_an_interrupt_stops_the_draws_under_way():
    model, endings = Recursion(np.ones((2, 2)), (regime(50, 2, 2),)), []
    both_began = threading.Barrier(2)

    def resample(residuals, stream, batch):
        if batch.start < 2:
            both_began.wait(30)
        if batch.start == 0:
            raise KeyboardInterrupt
        for _ in range(3000):
            check_cancelled()
            threading.Event().wait(0.01)
        endings.append(batch)
        return wild(residuals, stream, batch)

    experiment = Experiment(
        statistic=0, null_model=model, resample=resample, statistic_of=len, numbers_per_draw=10_000_000
    )
    with pytest.raises(KeyboardInterrupt):
        runner.draw_statistics(experiment, Stream(1, "test"), 10, Monitor(), threads=2)
    assert not endings


@pytest.mark.parametrize("changes", [{}, {"lags": 5, "bandwidth": 0.05, "draws": 9999}, {"method": "published"}])
def test_the_run_time_is_near_the_estimate_that_knows_the_model(changes):
    table = table_of(cointegrated(3000, 4, 1))
    settings = Settings(date=str(table.dates[1000]), **changes)
    prepared = prepare(table, settings, Monitor())[0]
    known = run_time(prepared.sample, prepared.chosen).run
    assert known / 2.5 < run_time(make_sample(table, settings), settings).run < known * 2.5


def test_a_long_job_is_announced_before_it_starts_and_a_short_one_never(capsys):
    announcer(5)
    assert not capsys.readouterr().err
    announcer(600)
    assert "about 10 min" in capsys.readouterr().err
