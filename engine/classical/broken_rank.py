"""The trace test with a trend and a level that break at known dates (Johansen, Mosconi and Nielsen, 2000)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.classical.joint_test import JointTest
from engine.diagnostics.rank import bootstrap_trace
from engine.inference.bootstrap import BootstrapOptions
from engine.model.reduced_rank import PartialMoments
from engine.model.system import Stretch, System
from engine.support.monitor import Monitor

_FEWEST_ROWS = 3  # of a regime, beyond its k impulse dummies: a level, a trend and one more


def broken_rank(system: System, regimes: Sequence[Stretch], bootstrap: BootstrapOptions, monitor: Monitor) -> JointTest:
    """Returns the trace statistics of ranks 0…p − 1. The p-value of the family is that of rank 0."""
    if min(each.rows for each in regimes) < system.lags + _FEWEST_ROWS:
        return JointTest(no_verdict=f"Each regime needs at least {system.lags + _FEWEST_ROWS} observations for it.")
    broken, whole = with_broken_trend(system, regimes), Stretch(system.lags, system.rows)
    if not np.isfinite(PartialMoments.flat(broken, broken.observed(*whole), whole.start).upper).all():
        return JointTest(
            no_verdict="Its model cannot be fitted: a series or an exogenous column copies a broken trend."
        )
    tests = [bootstrap_trace(broken, whole, rank, bootstrap, monitor) for rank in range(system.series_count)]
    p_values = np.array([test.p_value for test in tests])
    return JointTest(
        np.array([test.statistic for test in tests]), p_values, tests[0].p_value, no_verdict=tests[0].no_verdict
    )


def with_broken_trend(system: System, regimes: Sequence[Stretch]) -> System:
    """Returns the system with each regime's trend in the relation, and its constant and k impulse dummies outside."""
    row = np.arange(system.rows)[:, None]
    starts, stops = np.array(regimes).T
    inside = (starts <= row) & (row < stops)
    impulses = row == (starts[1:, None] + np.arange(system.lags)).ravel()
    extras = system.extra_columns
    return replace(
        system,
        restricted=inside * (row - (starts + stops) / 2) / (stops - starts),
        unrestricted=np.hstack([inside, impulses, extras]).astype(float),
    )
