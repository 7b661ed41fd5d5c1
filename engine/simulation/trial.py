"""Running one artificial sample. A scenario's is taken through the tests with its true lag order and rank."""

import math

import numpy as np

from engine.hypotheses.catalogue import TESTS
from engine.hypotheses.smoothness import SMOOTHNESS
from engine.inference.bootstrap import BootstrapOptions, run_test
from engine.inference.problem import Problem
from engine.inference.runner import serial_blas
from engine.inference.smoothing import complete_smoothing
from engine.model.kernels import edge_points
from engine.model.system import build_system
from engine.paths.bands import confidence_bands
from engine.paths.bandwidth import cross_validate
from engine.settings import Settings
from engine.simulation.cell import Cell, Trial
from engine.simulation.plan import paper_smoothing
from engine.simulation.scenarios import LAGS, SCENARIOS, draw_sample
from engine.simulation.suites import SUITE_OF
from engine.support.monitor import Monitor
from engine.support.workers import worker_monitor

STUDIED = tuple(each for each in TESTS.values() if not each.decides)  # the others have a suite of their own


@serial_blas
def run_trials(cell: Cell, indices: list[int]) -> list[Trial]:
    trial = SUITE_OF[cell.design].trial if cell.design in SUITE_OF else _scenario_trial
    return [trial(cell, index, worker_monitor()) for index in indices]


def trial_seconds(cell: Cell) -> float:
    """A rough cost on one core, to size the tasks and to warn of a long study."""
    if cell.design in SUITE_OF:
        return SUITE_OF[cell.design].seconds(cell)
    return 0.015 + 3e-5 * cell.size + cell.draws * (2e-4 + 8e-7 * cell.size)


def _scenario_trial(cell: Cell, index: int, monitor: Monitor) -> Trial:
    scenario = SCENARIOS[cell.design]
    system = build_system(draw_sample(cell.design, cell.size, cell.seed, index), cell.size, LAGS)
    rank = scenario.coefficients(np.zeros(1))[0].shape[2]
    if cell.tuning == "paper":
        smoothing = paper_smoothing(cell.size)
    else:
        smoothing = complete_smoothing(cell.size, cross_validate(system, rank, Settings.kernel, monitor).best)
    problem = Problem(system, tuple(range(rank)), smoothing)
    bootstrap = BootstrapOptions(cell.draws, cell.seed_of(index), cell.significance, threads=1)
    outcomes = {each.key: run_test(each, problem, bootstrap, monitor) for each in STUDIED}
    trial = {str(key): outcome.p_value for key, outcome in outcomes.items()} | {"bandwidth": smoothing.bandwidth}
    if scenario.break_at is not None:
        row = outcomes[SMOOTHNESS.key].peak_row
        trial["break error"] = math.nan if row is None else (row + 1 - cell.size) / cell.size - scenario.break_at
    return trial | (_coverage(cell, problem, bootstrap.seed, monitor) if scenario.check_bands else {})


def _coverage(cell: Cell, problem: Problem, seed: int, monitor: Monitor) -> Trial:
    """The share of interior points at which the bands hold the true α, and the true C."""
    bands = confidence_bands(problem, Settings.band_coverage, seed, monitor)
    alpha, beta = SCENARIOS[cell.design].coefficients(problem.points)
    interior = ~edge_points(problem.tuning.kernel, problem.tuning.bandwidth, problem.points)
    return {
        f"{name} coverage": float(((band[0] <= true) & (true <= band[1]))[interior, first:].mean())
        for name, band, true, first in (("alpha", bands.alpha, alpha, 0), ("beta", bands.beta, beta, problem.rank))
    }
