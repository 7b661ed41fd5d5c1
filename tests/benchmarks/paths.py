"""Time, working memory and the longest wait for a cancellation, of the paths, their bands and the responses.

Run it from the root of the checkout: python tests/benchmarks/paths.py ROWS SERIES LAGS GRID [STEP ...]
Nine tenths of the rows lie after the intervention.
"""

import sys
import time
import tracemalloc
from dataclasses import replace

sys.path.insert(0, "")

import numpy as np

from engine.inference.runner import serial_blas, watched
from engine.paths.bands import confidence_bands
from engine.paths.recommended.bands import with_bands
from engine.paths.recommended.path import recommended_path
from engine.paths.responses import regime_responses
from engine.support.errors import Cancelled
from engine.support.monitor import Monitor
from tests.samples import cointegrated, problem_of

PATIENCE = 20  # seconds, after which a step is cancelled: its memory and waits repeat


class Stopwatch(Monitor):
    def __init__(self):
        super().__init__()
        self.times = [time.process_time()]

    def check(self):
        self.times.append(time.process_time())
        if self.times[-1] - self.times[0] > PATIENCE:
            raise Cancelled


rows, series, lags, grid = map(int, sys.argv[1:5])
problem = problem_of(cointegrated(rows, series, series // 2), rows // 10, lags, series // 2, bandwidth=0.2, grid=grid)
beta = np.eye(series, series // 2)
path = recommended_path(problem, beta, Monitor())
STEPS = {
    "path": lambda monitor: recommended_path(replace(problem), beta, monitor),  # a copy, which holds no fit
    "bands": lambda monitor: with_bands(path, problem, 0.9, 1, monitor),
    "responses": lambda _: regime_responses(problem, True, 0.9),
    "paper": lambda monitor: confidence_bands(problem, 0.9, 1, monitor),
}
for name in sys.argv[5:] or STEPS:
    stopwatch, ending = Stopwatch(), ""
    tracemalloc.start()
    try:
        with serial_blas, watched(stopwatch):
            STEPS[name](stopwatch)
    except Cancelled:
        ending = " (cancelled)"
    peak, times = tracemalloc.get_traced_memory()[1], [*stopwatch.times, time.process_time()]
    tracemalloc.stop()
    print(f"{name}: {times[-1] - times[0]:.2f} s{ending}, {peak / 1e6:.0f} MB, wait {np.diff(times).max():.2f} s")
