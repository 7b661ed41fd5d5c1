"""Several statistics that ask one question, and their p-values from common draws."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from engine.inference.bootstrap import BootstrapOptions
from engine.inference.outcome import MAX_FAILED_SHARE
from engine.inference.resampling import wild
from engine.inference.runner import auxiliary_draws
from engine.model.recursion import Recursion, fit_regime
from engine.model.stacks import Array
from engine.model.system import System

_CANNOT_FIT = "Its model cannot be fitted: there are too few observations, or a series is flat or copies another."


def _nothing() -> Array:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class JointTest:
    statistics: Array = field(default_factory=_nothing)
    p_values: Array = field(default_factory=_nothing)  # of each by itself
    p_value: float = math.nan  # of the question, allowing for having looked at every statistic
    rows: Array = field(default_factory=_nothing)  # where each statistic puts the break, if it seeks one
    no_verdict: str = ""


def joint_bootstrap(
    name: str,
    model: Recursion,
    observed: Array,
    measure: Callable[[Array], Array],
    bootstrap: BootstrapOptions,
    numbers: int,
) -> JointTest:
    """Returns the statistics that `measure` (levels -> (draws, m)) gives, which reject when large, against wild
    draws."""
    with np.errstate(all="ignore"):
        statistics = measure(observed)[0]
    if not np.isfinite(statistics).all():
        return JointTest(no_verdict=_CANNOT_FIT)
    drawn = auxiliary_draws(model, wild, measure, bootstrap.draws, numbers, f"{name} {bootstrap.seed}")
    return joint_test(statistics, drawn)


def joint_test(statistics: Array, drawn: Array) -> JointTest:
    """Returns statistics (m,) against their draws (draws, m). The joint p-value is that of the smallest single one
    (Westfall and Young, 1993)."""
    if not np.isfinite(statistics).all():
        return JointTest(no_verdict=_CANNOT_FIT)
    every = np.vstack([statistics, drawn[np.isfinite(drawn).all(axis=1)]])
    if len(every) - 1 < (1 - MAX_FAILED_SHARE) * len(drawn):
        return JointTest(statistics, statistics * np.nan, no_verdict="Too many of its draws could not be fitted.")
    p_values = np.array([1 - np.searchsorted(np.sort(each), each) / len(every) for each in every.T]).T
    # Among draws that tie on the smallest p-value, the others decide.
    order = p_values.min(axis=1) + p_values.mean(axis=1) / (2 * len(every))
    return JointTest(statistics, p_values[0].round(12), float(np.mean(order <= order[0])))


def unrelated_model(system: System) -> Recursion:
    """Returns the model of the whole sample with no long-run relation."""
    regime = fit_regime(system, system.lags, None, np.zeros((system.series_count, system.long_run)))
    return Recursion(system.initial(system.lags), (regime.stabilised(),))
