"""Zivot and Andrews' (1992) test of a unit root in each series, against a stationary series with one shift."""

import warnings

import numpy as np

from engine.classical.family import Family
from engine.model.system import System
from engine.support.monitor import Monitor

MOST_ROWS = 10_000  # arch fits a regression for every date, and cannot be stopped meanwhile


def zivot_andrews(system: System, monitor: Monitor) -> Family:
    """Returns arch's statistic and p-value for a shift in the intercept, with k − 1 lagged changes. The joint p-value
    is Bonferroni's."""
    from arch.unitroot import ZivotAndrews
    from arch.utility.exceptions import InfeasibleTestException

    if system.rows > MOST_ROWS:
        return Family(no_verdict=f"It is computed for at most {MOST_ROWS:,} observations.")
    found = np.full((2, system.series_count), np.nan)
    for i, series in enumerate(system.values.T):
        monitor.check()
        try:
            with warnings.catch_warnings(action="ignore"):
                test = ZivotAndrews(series, lags=system.lags - 1, trend="c")
                found[:, i] = test.stat, test.pvalue
        except (InfeasibleTestException, ValueError, np.linalg.LinAlgError):
            continue
    if np.isnan(found[1]).all():
        return Family(no_verdict="There are too few observations for it.")
    return Family(found[0], found[1], float(min(1, np.nanmin(found[1]) * system.series_count)))
