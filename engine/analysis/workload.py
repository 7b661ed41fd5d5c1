"""How long an analysis will take."""

import time

from engine.analysis.classical import classical_seconds
from engine.analysis.dates import dates_seconds
from engine.analysis.results import Results
from engine.data.sample import Sample
from engine.diagnostics.baseline import CHECK_DRAWS
from engine.inference.catalogue import TESTS
from engine.inference.cost import Cost
from engine.inference.hypothesis import Needs
from engine.inference.outcome import TestKey
from engine.inference.responses import RESPONSE_DRAWS
from engine.inference.runner import usable_cores
from engine.settings import Settings
from engine.support.monitor import Monitor, Progress

LONG_JOB_SECONDS = 60
_ANSWER_DRAWS = 1700  # the auxiliary draws behind the finding and its intervals, counted as whole samples
_PILOT_DRAWS = 250  # before a deciding test's own


def cost_of(sample: Sample, settings: Settings, lags: int, grid: int, bandwidth: float) -> Cost:
    p, extras = len(sample.names), len(settings.exogenous) + len(settings.dummies) + 8 * settings.seasonal
    basis = 16 if settings.kernel == "gaussian" else min(grid, 16 + 2 * grid * bandwidth)
    return Cost(p, p * (lags + 1) + 1 + extras, len(sample.dates), max(sample.post_rows, 1), grid, basis)


def stage_seconds(results: Results) -> dict[str | TestKey, float]:
    """A rough time for each stage that follows the paths, from the shape of the problem."""
    chosen, sample = results.chosen, results.sample
    grid = len(results.paths.points) if results.paths else 0
    cost = cost_of(sample, chosen, results.baseline.lags, grid, chosen.bandwidth or 1)
    cores = min(usable_cores(), 4) ** 0.8
    stages: dict[str | TestKey, float] = {}
    for hypothesis in (TESTS[test.key] for test in results.tests):
        possible = results.paths or hypothesis.needs is not Needs.WINDOWS
        draws = chosen.draws / cores + _PILOT_DRAWS * hypothesis.decides
        stages[hypothesis.key] = draws * hypothesis.seconds_per_draw(cost) if possible else 0.0
    stages["answer"] = _ANSWER_DRAWS * cost.whole_sample
    shape = sample, chosen, results.baseline.lags
    stages |= {"dates": dates_seconds(*shape), "classical": classical_seconds(*shape)}
    if chosen.bands and results.paths:
        stages["bands"] = cost.bands
    stages["responses"] = RESPONSE_DRAWS * cost.whole_sample * chosen.bands
    checks = min(chosen.draws, CHECK_DRAWS) * cost.baseline_check
    stages["baseline"] = 0.5 + checks / cores
    return stages


def expected_seconds(results: Results) -> float:
    return sum(stage_seconds(results).values())


class Schedule:
    """Turns progress within stages into progress of the whole job, and learns this computer's pace as it goes."""

    def __init__(self, stages: dict[str | TestKey, float], monitor: Monitor) -> None:
        self.monitor, self._stages, self._started = monitor, stages, time.monotonic()
        self._begun: list[str | TestKey] = []

    def report(self, stage: str | TestKey, title: str, share: float, partial: object) -> None:
        """A stage that begins ends the one before."""
        if stage not in self._begun:
            self._begun.append(stage)
        total = sum(self._stages.values())
        done = sum(self._stages[earlier] for earlier in self._begun[:-1]) + share * self._stages[stage]
        pace = (time.monotonic() - self._started + 2) / (done + 2)  # the estimate counts as two seconds of evidence
        self.monitor.report(Progress(title, done / total, (total - done) * pace, partial))
