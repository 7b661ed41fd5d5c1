"""From a test's description to its outcome."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.inference.experiment import Experiment
from engine.inference.hypothesis import Hypothesis
from engine.inference.outcome import Outcome, TestKey
from engine.inference.problem import Problem
from engine.inference.resampling import Stream
from engine.inference.runner import draw_statistics, watched
from engine.support.errors import InputError
from engine.support.monitor import Monitor

# How far explosive roots may magnify a shock. The paper's algorithms are followed for as long as rounding allows.
_MAX_GROWTH = {"calibrated": 1e2, "published": 1e6}


@dataclass(frozen=True)
class BootstrapOptions:
    draws: int
    seed: int
    significance: float
    threads: int | None = None  # all cores; it never changes a result


def run_test(
    hypothesis: Hypothesis,
    problem: Problem,
    bootstrap: BootstrapOptions,
    monitor: Monitor,
    on_partial: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Returns the outcome. A test that cannot be built gives no verdict and says why; it does not stop the others."""
    monitor.check()
    try:
        with np.errstate(all="ignore"), watched(monitor):
            experiment = hypothesis.build(problem)
    except InputError as error:
        return Outcome(hypothesis.key, bootstrap.significance, no_verdict=str(error))
    return bootstrap_test(experiment, hypothesis.key, bootstrap, monitor, on_partial)


def bootstrap_test(
    experiment: Experiment,
    key: TestKey,
    bootstrap: BootstrapOptions,
    monitor: Monitor,
    on_partial: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Checks the null model's roots, then draws from it. Returns the outcome; `on_partial` sees it take shape."""
    root, log_growth = experiment.null_model.explosiveness()
    outcome = Outcome(
        key,
        bootstrap.significance,
        experiment.statistic,
        scores=experiment.scores,
        score_rows=experiment.score_rows,
        largest_root=root,
        log_growth=log_growth,
    )
    if obstacle := _obstacle(outcome):
        return replace(outcome, draws=np.full(bootstrap.draws, np.nan), no_verdict=obstacle)
    on_draws = (lambda so_far: on_partial(outcome.decided_by(so_far))) if on_partial else None
    stream = Stream(bootstrap.seed, str(key))
    return outcome.decided_by(
        draw_statistics(experiment, stream, bootstrap.draws, monitor, bootstrap.threads, on_draws)
    )


def _obstacle(outcome: Outcome) -> str:
    if not math.isfinite(outcome.statistic):
        return (
            "Its statistic cannot be computed, because a series is flat or copies another over part of the sample. "
            "Try a wider bandwidth, a shorter sample or other series."
        )
    if not outcome.log_growth <= math.log(_MAX_GROWTH[outcome.key.method]):
        return (
            f"The model that its draws would come from is explosive (largest root {outcome.largest_root:.4f}), so they "
            "would not resemble the data. Check the rank and the lag order, or take logs of series that grow."
        )
    return ""
