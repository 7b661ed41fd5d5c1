"""Memory and cancelling with every limit reached at once:  python -m tests.benchmarks.limits [--baseline ROWS]

A whole analysis of this size takes hours, so each step runs until it has shown its peak and is then cancelled.
Times are of the processor, on one thread. Linux only, since the peak is read from /proc.
"""

import argparse
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.analysis.advice import advise
from engine.analysis.run import prepare
from engine.analysis.run_time import run_time
from engine.answer.finding import find_answer
from engine.data.sample import make_sample
from engine.diagnostics.rank import bootstrap_trace
from engine.diagnostics.residuals import check_residuals
from engine.diagnostics.stability import check_stability
from engine.inference.bootstrap import BootstrapOptions, run_test
from engine.inference.runner import serial_blas
from engine.paths.bands import confidence_bands
from engine.paths.recommended.bands import with_bands
from engine.paths.responses import regime_responses
from engine.settings import MAX_EXOGENOUS, MAX_GRID, MAX_LAGGED_COLUMNS, MAX_ROWS, MAX_SERIES, Settings
from engine.support.errors import Cancelled
from engine.support.monitor import Monitor
from engine.support.watching import watched
from tests.samples import cointegrated, table_of


class Stopwatch:
    """A monitor's flag, which notes the longest time between two looks at it and is set after some seconds."""

    def __init__(self, seconds):
        self.started = self.looked = time.process_time()
        self.seconds, self.longest = seconds, 0.0

    def is_set(self):
        now = time.process_time()
        self.longest, self.looked = max(self.longest, now - self.looked), now
        return now - self.started > self.seconds


def measure(title, step, seconds):
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    watch, result = Stopwatch(seconds), None
    monitor = Monitor(stop=watch)
    with suppress(Cancelled), watched(monitor), serial_blas:
        result = step(monitor)
    ending = "cancelled" if watch.is_set() and result is None else "finished"
    peak = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM"))
    print(
        f"{title:28} {watch.looked - watch.started:6.1f} s, {ending:9}  {int(peak.split()[1]) / 1000:5.0f} MB  "
        f"longest wait for Cancel {watch.longest:.2f} s",
        flush=True,
    )
    return result


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--baseline", type=int, default=MAX_ROWS // 2, help="rows before the intervention")
    parser.add_argument("--bandwidth", type=float, help="default: automatic")
    parser.add_argument("--kernel", default="gaussian")
    parser.add_argument("--seconds", type=float, default=20, help="after which a step is cancelled")
    args = parser.parse_args()
    exogenous = np.random.default_rng(1).standard_normal((MAX_ROWS, MAX_EXOGENOUS))
    names = [f"x{number}" for number in range(MAX_SERIES + MAX_EXOGENOUS)]
    table = table_of(np.hstack([cointegrated(MAX_ROWS, MAX_SERIES, 2), exogenous]), names, "1830-01-01")
    settings = Settings(
        date=str(table.dates[args.baseline - 1]),
        exogenous=names[MAX_SERIES:],
        lags=MAX_LAGGED_COLUMNS // MAX_SERIES,
        rank=2,
        grid=MAX_GRID,
        bandwidth=args.bandwidth,
        kernel=args.kernel,
    )
    print(run_time(make_sample(table, settings), settings))
    results, specification = measure("Paths", lambda monitor: prepare(table, settings, monitor), np.inf)
    problem, system, bootstrap = (
        specification.problem,
        specification.problem.system,
        BootstrapOptions(1, 1, 0.05, threads=1),
    )
    steps = {
        "Advice": lambda _: advise(table, specification.model, settings),
        **{
            each.title: lambda monitor, each=each: run_test(each, problem, bootstrap, monitor)
            for each in specification.hypotheses
        },
        "Estimates": lambda _: find_answer(problem, specification.inputs, None, None),
        "Bands": lambda monitor: confidence_bands(problem, 0.9, 1, monitor),
        "Recommended path's bands": lambda monitor: with_bands(results.recommended, problem, 0.9, 1, monitor),
        "Responses": lambda _: regime_responses(problem, True, 0.9),
        "Residual checks": lambda _: check_residuals(system, system.before, 2),
        "Bootstrap rank test": lambda monitor: bootstrap_trace(
            system, system.before, 1, replace(bootstrap, draws=3), monitor
        ),
        "Stability of the baseline": lambda monitor: check_stability(system, problem.pivots, bootstrap, monitor),
    }
    for title, step in steps.items():
        measure(title, step, args.seconds)


if __name__ == "__main__":
    main()
