"""Small artificial data for the tests."""

from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from engine import Settings, analyse
from engine.data.table import Frequency, Table
from engine.inference.bootstrap import BootstrapOptions, run_test
from engine.inference.problem import Problem
from engine.inference.smoothing import complete_smoothing
from engine.model.system import build_system
from engine.paths.bandwidth import cross_validate
from engine.simulation.designs import DESIGNS, draw_design
from engine.simulation.scenarios import draw_sample
from engine.support.monitor import Monitor

FIXTURES = Path(__file__).parent / "fixtures"
PAPER_OPTIONS = {
    "date": "2022-02-24",
    "log": True,
    "lags": 3,
    "rank": 1,
    "bandwidth": 0.196,
    "smooth_bandwidth": 0.12,
    "grid": 50,
}


def cointegrated(rows, series, rank, seed=0):
    rng = np.random.default_rng(seed)
    trends = rng.standard_normal((rows, series - rank)).cumsum(axis=0)
    gaps = rng.standard_normal((rows, rank))
    for t in range(1, rows):
        gaps[t] += 0.5 * gaps[t - 1]
    values = np.hstack([trends @ rng.uniform(0.5, 1.5, (series - rank, rank)) + gaps, trends])
    return values + rng.uniform(-5, 5, series)


def table_of(values, names=None, first="2001-01-01"):
    """On working days. From the default first day, row 200 is 2001-10-05."""
    names = tuple(names or "abcdefghijklmnop"[: values.shape[1]])
    return Table(np.busday_offset(first, np.arange(len(values))), names, values, Frequency.DAILY)


def scenario_table(name="1", rows=200, names=None):
    return table_of(draw_sample(name, rows, seed=3), names)


def quick(**changes):
    return Settings(**{"date": "2001-10-05", "lags": 2, "rank": 1, "draws": 39, **changes})


def quick_results(scenario="1", names=None, **changes):
    return analyse(scenario_table(scenario, names=names), quick(**changes))


def write_csv(table, path):
    rows = [
        ",".join([str(date), *map(repr, row)]) for date, row in zip(table.dates, table.values.tolist(), strict=True)
    ]
    path.write_text("\n".join([",".join(["date", *table.names]), *rows]).replace("nan", ""), encoding="utf-8")
    return path


def problem_of(values, split, lags=2, rank=1, case="constant", extras=None, bandwidth=None, known=None, **smoothing):
    """As an analysis would make it, with an automatic bandwidth unless one is given."""
    system = build_system(values, split, lags, case, extras)
    bandwidth = bandwidth or cross_validate(system, rank, smoothing.get("kernel", "gaussian"), Monitor()).best
    weights = None if known is None else np.array(known, dtype=float).T * system.scale[:, None]
    return Problem(system, tuple(range(rank)), complete_smoothing(system.post_rows, bandwidth, **smoothing), weights)


def outcome(hypothesis, problem, draws=39, seed=1, threads=None):
    return run_test(hypothesis, problem, BootstrapOptions(draws, seed, 0.05, threads), Monitor())


def design_table(name, index=0, names=None):
    """A sample of one of the answer's designs, and the settings that mark its date and leave all else automatic."""
    table = table_of(draw_design(DESIGNS[name], name, 3, index)[0], names)
    return table, Settings(date=str(table.dates[DESIGNS[name].rows[0] - 1]), draws=199)


def tied_pair(seed, rows, persistence=0.6):
    """The first series is the second, a random walk, plus a stationary gap."""
    shocks = np.random.default_rng(seed).standard_normal((rows, 2))
    gap, walk = lfilter([0.5], [1, -persistence], shocks[:, 0]), 20 + shocks[:, 1].cumsum()
    return np.column_stack([walk + gap, walk])
