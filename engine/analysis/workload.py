"""How long an analysis will take. The constants are from tests/benchmarks."""

import time

from engine.analysis.results import Results
from engine.diagnostics.baseline import CHECK_DRAWS
from engine.inference.battery import TestKey, tests_of
from engine.inference.runner import usable_cores
from engine.support.monitor import Monitor, Progress

LONG_JOB_SECONDS = 60
_UNIT = 1.5e-9  # seconds for one operation of the counts below


def stage_seconds(results: Results) -> dict[str | TestKey, float]:
    """A rough time for each stage that follows the paths, in their order, from the shape of the problem."""
    chosen, sample = results.chosen, results.sample
    p, lags, grid = len(sample.names), results.baseline.lags, len(results.paths.points)
    rows, post = len(sample.dates), sample.post_rows
    width = p * (lags + 1) + 1 + len(chosen.exogenous) + len(chosen.dummies) + 8 * chosen.seasonal
    basis = 16 if chosen.kernel == "gaussian" else min(grid, 16 + 2 * grid * (chosen.bandwidth or 1))
    flat = _UNIT * (12 * p + 2 * width + 0.1 * width**2)  # one row of one draw
    local = _UNIT * (post * width**2 * (0.35 + 0.03 * basis) + grid * (0.25 * width**3 + 30 * p**3))
    split = _UNIT * (post * width**2 * 1.8 + 33 * 0.3 * (width + 3 * p) ** 3)
    per_draw = {"constancy": local + rows * flat, "equilibrium": local + rows * flat, "level": rows * flat}
    cores = min(usable_cores(), 4) ** 0.8
    checks = min(chosen.draws, CHECK_DRAWS) * ((p + 2) * sample.split * flat + local * sample.split / post / 2)
    stages: dict[str | TestKey, float] = {}
    if chosen.bands:
        stages["bands"] = grid * p * p * (6e-8 * post + 2e-4)
    for method, name in tests_of(chosen.method):
        cost = per_draw.get(name, split) if method == "calibrated" else local
        stages[method, name] = chosen.draws * (cost + post * flat * (name == "smoothness")) / cores
    stages["baseline"] = 0.5 + checks / cores  # last, since it is the tests that the user is waiting for
    return stages


def expected_seconds(results: Results) -> float:
    return sum(stage_seconds(results).values())


class Schedule:
    """Turns progress within stages into progress of the whole job, and learns this computer's pace as it goes."""

    def __init__(self, stages: dict[str | TestKey, float], monitor: Monitor) -> None:
        self._stages, self._monitor, self._started = stages, monitor, time.monotonic()

    def report(self, stage: str | TestKey, title: str, share: float, partial: object) -> None:
        order, total = list(self._stages), sum(self._stages.values())
        done = sum(self._stages[earlier] for earlier in order[: order.index(stage)]) + share * self._stages[stage]
        pace = (time.monotonic() - self._started + 2) / (done + 2)  # the estimate counts as two seconds of evidence
        self._monitor.report(Progress(title, done / total, (total - done) * pace, partial))
