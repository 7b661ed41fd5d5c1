"""Recursive estimates of the baseline, and tests at a placebo date in its middle."""

from dataclasses import dataclass

import numpy as np

from engine.hypotheses.constancy import CONSTANCY
from engine.hypotheses.level_shift import LEVEL_SHIFT
from engine.inference.bootstrap import BootstrapOptions, run_test
from engine.inference.outcome import Outcome
from engine.inference.problem import Problem
from engine.inference.smoothing import complete_smoothing
from engine.model.moments import Windows, window_moments
from engine.model.normalisation import normalised
from engine.model.reduced_rank import PartialMoments
from engine.model.stacks import Array, matrices_last
from engine.model.system import Stretch, System
from engine.paths.bandwidth import cross_validate
from engine.support.monitor import Monitor
from engine.support.watching import watched

_RECURSIVE_POINTS = 48


@dataclass(frozen=True, eq=False)
class Stability:
    placebo_split: int
    placebo: tuple[Outcome, ...]  # constancy and level; empty if the baseline is too short to be halved
    recursive_rows: Array  # the last row of each growing sample
    recursive_alpha: Array
    recursive_beta: Array


def check_stability(
    system: System, pivots: tuple[int, ...], bootstrap: BootstrapOptions, monitor: Monitor
) -> Stability:
    middle = (system.split + system.lags) // 2
    placebo: tuple[Outcome, ...] = ()
    if middle - system.lags >= system.rows_needed:
        halves = system.part(Stretch(0, system.split), middle)
        bandwidth = cross_validate(halves, len(pivots), "gaussian", monitor).best
        problem = Problem(halves, pivots, complete_smoothing(halves.post_rows, bandwidth))
        placebo = tuple(run_test(hypothesis, problem, bootstrap, monitor) for hypothesis in (CONSTANCY, LEVEL_SHIFT))
    with watched(monitor):
        return Stability(middle, placebo, *_recursive_estimates(system, pivots))


def _recursive_estimates(system: System, pivots: tuple[int, ...]) -> tuple[Array, Array, Array]:
    rows = system.split - system.lags
    lengths = np.unique(np.linspace(max(system.rows_needed, rows // 4), rows, _RECURSIVE_POINTS).round())
    windows = Windows.averaging((np.arange(rows) < lengths[:, None]).astype(float))
    columns = system.columns(system.observed(system.lags, system.split), system.lags)
    fit = PartialMoments.of(system, window_moments(columns, windows)).fit(len(pivots))
    alpha, beta = system.in_user_units(matrices_last(fit.alpha)[0], matrices_last(fit.beta)[0])
    return system.lags - 1 + lengths, *normalised(alpha, beta, pivots)
