"""One artificial sample, taken through the same tests as a user's data. The lag order and rank are the true ones."""

import math

import numpy as np

from engine.inference.bands import confidence_bands
from engine.inference.battery import TESTS, Battery
from engine.inference.runner import serial_blas
from engine.model.kernels import edge_points
from engine.model.system import build_system
from engine.simulation.plan import Cell
from engine.simulation.scenarios import LAGS, SCENARIOS, draw_sample
from engine.support.monitor import Flag, Monitor

MEASURES = (*(" ".join(key) for key in TESTS), "bandwidth", "break error", "alpha coverage", "beta coverage")
"""What a trial returns: each test's p-value first. NaN stands for no verdict, or for what was not measured."""

_monitor = Monitor()


def stop_on(flag: Flag) -> None:
    """Run in each worker process, so that a cancelled study does not wait for its long trials."""
    global _monitor
    _monitor = Monitor(stop=flag)


@serial_blas
def run_trials(cell: Cell, indices: list[int]) -> list[list[float]]:
    return [_trial(cell, index) for index in indices]


def _trial(cell: Cell, index: int) -> list[float]:
    scenario = SCENARIOS[cell.scenario]
    system = build_system(draw_sample(cell.scenario, cell.size, cell.seed, index), cell.size, LAGS)
    rank = scenario.coefficients(np.zeros(1))[0].shape[2]
    battery = Battery(system, rank, cell.settings(index), _monitor)
    outcomes = {key: battery.run(key, threads=1) for key in TESTS}
    break_row = outcomes["calibrated", "smoothness"].peak_row
    break_error = math.nan
    if scenario.break_at is not None and break_row is not None:
        break_error = (break_row + 1 - cell.size) / cell.size - scenario.break_at
    coverage = _coverage(cell, battery) if scenario.check_bands else [math.nan, math.nan]
    return [*(outcome.p_value for outcome in outcomes.values()), battery.problem.bandwidth, break_error, *coverage]


def _coverage(cell: Cell, battery: Battery) -> list[float]:
    """The share of interior points at which the bands hold the true α, and the true C."""
    problem, chosen = battery.problem, battery.chosen
    bands = confidence_bands(problem, range(problem.rank), chosen.band_coverage, chosen.seed, _monitor)
    alpha, beta = SCENARIOS[cell.scenario].coefficients(problem.points)
    interior = ~edge_points(problem.kernel, problem.bandwidth, problem.points)
    return [
        float(((band[0] <= true) & (true <= band[1]))[interior, first:].mean())
        for band, true, first in ((bands.alpha, alpha, 0), (bands.beta, beta, problem.rank))
    ]
