"""The tests that an analysis runs, with the automatic choices that they need."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.inference import published
from engine.inference.bandwidth import CrossValidation, cross_validate
from engine.inference.constancy import ConstancyTests
from engine.inference.level import level
from engine.inference.outcome import Outcome
from engine.inference.problem import Experiment, Problem
from engine.inference.resampling import Stream, default_block_length
from engine.inference.runner import draw_statistics
from engine.inference.smoothness import default_break_bandwidth, smoothness
from engine.model.kernels import default_grid
from engine.model.system import System
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.monitor import Monitor

TestKey = tuple[str, str]
TESTS: tuple[TestKey, ...] = (
    ("calibrated", "constancy"),
    ("calibrated", "equilibrium"),
    ("calibrated", "smoothness"),
    ("calibrated", "level"),
    ("published", "constancy"),
    ("published", "smoothness"),
)
# How far explosive roots may magnify a shock. The paper's algorithms are followed for as long as rounding allows.
_MAX_GROWTH = {"calibrated": 1e2, "published": 1e6}


def tests_of(method: str) -> tuple[TestKey, ...]:
    return tuple(key for key in TESTS if method in ("both", key[0]))


class Battery:
    """Settles every choice that `settings` leave open after the lag order and rank, then runs tests one by one."""

    def __init__(self, system: System, rank: int, settings: Settings, monitor: Monitor) -> None:
        self._monitor = monitor
        self.cross_validation: CrossValidation | None = None
        bandwidth, rows = settings.bandwidth, system.post_rows
        if bandwidth is None:
            self.cross_validation = cross_validate(system, rank, settings.kernel, monitor)
            bandwidth = self.cross_validation.best
        grid = settings.grid or default_grid(bandwidth)
        self._smooth_bandwidth = settings.smooth_bandwidth or published.default_smooth_bandwidth(bandwidth, grid)
        self._break_bandwidth = settings.break_bandwidth or default_break_bandwidth(rows)
        self._block_length = settings.block_length or default_block_length(rows)
        self.problem = Problem(system, rank, settings.kernel, bandwidth, grid)
        self.chosen = replace(
            settings,
            lags=system.lags,
            rank=rank,
            bandwidth=bandwidth,
            grid=grid,
            smooth_bandwidth=self._smooth_bandwidth,
            break_bandwidth=self._break_bandwidth,
            block_length=self._block_length,
        )
        self._constancy = ConstancyTests(self.problem)

    def check_published_choices(self) -> None:
        rows, grid = self.problem.system.post_rows, self.problem.grid
        if self._block_length > rows / 2:
            raise InputError(
                f"Blocks of {self._block_length} observations are too long to resample the {rows} after the "
                f"intervention. Choose at most {rows // 2}; {default_block_length(rows)} is the usual length."
            )
        if not published.admissible_points(grid, self.chosen.smooth_kernel, self._smooth_bandwidth).size:
            raise InputError(
                f"The smoothness bandwidth {self._smooth_bandwidth:g} leaves none of the {grid} grid points with three "
                f"others on each side. Widen it to {published.narrowest_smooth_bandwidth(grid):.3f} or more, or use "
                "more grid points."
            )

    def run(
        self, key: TestKey, threads: int | None = None, on_partial: Callable[[Outcome], None] | None = None
    ) -> Outcome:
        """A test that cannot be drawn gives no verdict and says why; it does not stop the others."""
        self._monitor.check()
        try:
            with np.errstate(all="ignore"):
                experiment = self.experiment(key)
        except InputError as error:
            return Outcome(*key, self.chosen.level, obstacle=str(error))
        return bootstrap(experiment, key, self.chosen, self._monitor, threads, on_partial)

    def experiment(self, key: TestKey) -> Experiment:
        problem, chosen = self.problem, self.chosen
        blocks = published.block_resampler(chosen.block_scheme, self._block_length)
        match key:
            case "published", "constancy":
                return published.constancy(problem, blocks)
            case "published", "smoothness":
                return published.smoothness(problem, blocks, chosen.smooth_kernel, self._smooth_bandwidth)
            case _, "constancy":
                return self._constancy.constancy()
            case _, "equilibrium":
                return self._constancy.equilibrium()
            case _, "smoothness":
                return smoothness(problem.system, problem.rank, self._break_bandwidth)
            case _:
                return level(problem.system, problem.rank)


def bootstrap(
    experiment: Experiment,
    key: TestKey,
    settings: Settings,
    monitor: Monitor,
    threads: int | None = None,
    on_partial: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Checks the null model's roots, then draws from it."""
    root, log_growth = experiment.null_model.explosiveness()
    outcome = Outcome(
        *key,
        settings.level,
        experiment.statistic,
        scores=experiment.scores,
        score_rows=experiment.score_rows,
        largest_root=root,
        log_growth=log_growth,
    )
    if obstacle := _obstacle(outcome):
        return replace(outcome, draws=np.full(settings.draws, np.nan), obstacle=obstacle)
    on_draws = (lambda so_far: on_partial(replace(outcome, draws=so_far))) if on_partial else None
    stream = Stream(settings.seed, " ".join(key))
    return replace(outcome, draws=draw_statistics(experiment, stream, settings.draws, monitor, threads, on_draws))


def _obstacle(outcome: Outcome) -> str:
    if not math.isfinite(outcome.statistic):
        return (
            "Its statistic cannot be computed, because a series is flat or copies another over part of the sample. "
            "Try a wider bandwidth, a shorter sample or other series."
        )
    if not outcome.log_growth <= math.log(_MAX_GROWTH[outcome.method]):
        return (
            f"The model that its draws would come from is explosive (largest root {outcome.largest_root:.4f}), so they "
            "would not resemble the data. Check the rank and the lag order, or take logs of series that grow."
        )
    return ""
