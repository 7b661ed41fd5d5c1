"""How long an analysis will take, from the shape of its problem. The constants are from tests/benchmarks."""

from dataclasses import dataclass

from engine.analysis.classical import classical_seconds
from engine.analysis.results import Results
from engine.analysis.single_equation import single_equation_seconds
from engine.data.sample import Sample
from engine.diagnostics.baseline import CHECK_DRAWS
from engine.hypotheses.catalogue import TESTS, hypotheses_of
from engine.inference.cost import DrawCost
from engine.inference.outcome import TestKey
from engine.inference.runner import thread_count
from engine.model.kernels import default_grid, kernel_spread
from engine.paths.responses import RESPONSE_DRAWS
from engine.settings import Settings
from engine.support.monitor import Monitor
from engine.support.stages import StageProgress

LONG_JOB_SECONDS = 60
_USUAL_LAGS, _USUAL_BANDWIDTH = 3, 0.2  # stand in for automatic choices that are not made yet
_ANSWER_DRAWS = 1700  # the auxiliary draws behind the finding and its intervals, counted as whole samples
_PILOT_DRAWS = 250  # before a deciding test's own
_VARIATIONS = 6  # that a sensitivity check adds
_VALIDATION_WINDOWS = 650  # over the whole ladder of bandwidths, counted as windows that span all the rows


@dataclass(frozen=True)
class RunTime:
    """Rough seconds."""

    paths: float  # the automatic choices and the paths, which a preview shows
    stages: dict[str | TestKey, float]  # all that follows them

    @property
    def run(self) -> float:
        return self.paths + sum(self.stages.values())

    @property
    def baseline(self) -> float:
        return self.stages["baseline"]

    @property
    def variation(self) -> float:
        return self.paths + sum(seconds for stage, seconds in self.stages.items() if isinstance(stage, TestKey))

    @property
    def sensitivity(self) -> float:
        return _VARIATIONS * self.variation


def run_time(sample: Sample, settings: Settings) -> RunTime:
    """Nothing is fitted. The settings that an analysis chose give a closer figure than those that it was given."""
    rows, later, p, lags = len(sample.dates), max(sample.post_rows, 1), len(sample.names), settings.lags or _USUAL_LAGS
    bandwidth = settings.bandwidth or _USUAL_BANDWIDTH / kernel_spread(settings.kernel)
    grid, gaussian = settings.grid or default_grid(bandwidth), settings.kernel == "gaussian"
    width = p * (lags + 1) + 1 + len(settings.exogenous) + len(settings.dummies) + 8 * settings.seasonal
    cost = DrawCost(p, width, rows, later, grid, 16 if gaussian else min(grid, 16 + 2 * grid * bandwidth))
    cores = min(thread_count(width * (rows + width * grid)), 4) ** 0.8
    paths = 12 * cost.whole_sample + cost.window_sums(later, 1, grid * min(1, (12 if gaussian else 2) * bandwidth))
    paths += cost.window_sums(later, 10, _VALIDATION_WINDOWS) * (settings.bandwidth is None)
    stages: dict[str | TestKey, float] = dict.fromkeys(TESTS, 0.0)
    for each in hypotheses_of(settings.method):
        stages[each.key] = (settings.draws / cores + _PILOT_DRAWS * each.decides) * each.seconds_per_draw(cost)
    checks = min(settings.draws, CHECK_DRAWS) * cost.baseline_check / cores
    others: dict[str | TestKey, float] = {
        "answer": _ANSWER_DRAWS * cost.whole_sample,
        "dates": _dates_seconds(settings, cost),
        "bands": (cost.bands + 2 * cost.window_sums(later, 1, grid)) * settings.bands,
        "responses": RESPONSE_DRAWS * cost.whole_sample * settings.bands,
        "classical": sum(classical_seconds(sample, settings.draws, lags)) * settings.classical,
        "single equation": single_equation_seconds(sample, settings.draws, lags) * settings.single_equation,
        "baseline": 0.5 + checks + cost.window_sums(sample.split / 2, 10, _VALIDATION_WINDOWS),
    }
    return RunTime(paths, stages | others)


def stage_progress(results: Results, monitor: Monitor) -> StageProgress:
    return StageProgress(run_time(results.sample, results.chosen).stages, monitor)


def _dates_seconds(settings: Settings, cost: DrawCost) -> float:
    fit = cost.whole_sample
    search = settings.draws * (4 * fit + 5e-5 * cost.series) + 500 * fit if settings.date_estimated else 0.0
    changes = 2 * (search or 2 * (settings.draws + _PILOT_DRAWS) * fit) + 1200 * fit if settings.later_dates else 0.0
    return 0.02 + search + changes
