"""Zivot and Andrews' (1992) test of a unit root in each series, against a stationary series with one shift.

The statistic is arch's. Its tabulated p-value rejects a true unit root far too often in a series that is part of a
relation, so the p-value is a bootstrap's, for whose draws the same statistic is worked out from cumulated sums.
"""

import warnings
from functools import partial

import numpy as np

from engine.classical.joint_test import JointTest, joint_bootstrap, unrelated_model
from engine.inference.bootstrap import BootstrapOptions
from engine.model import stacks
from engine.model.moments import flat_moments
from engine.model.stacks import Array
from engine.model.system import System, build_system

MOST_ROWS_FOR_ARCH = 5000  # it fits a regression for every date, and cannot be stopped meanwhile
_TRIMMED = 0.15


def zivot_andrews(system: System, bootstrap: BootstrapOptions) -> JointTest:
    """Returns the test of a shift in the intercept, with k − 1 lagged changes. The draws are from a long autoregression
    of each series' changes. The joint p-value is Bonferroni's."""
    rows, lags = system.rows, system.lags - 1
    if int(_TRIMMED * rows) <= lags:
        return JointTest(no_verdict="There are too few observations for it with so many lags.")
    order, found = max(lags, min(rows // 12, int(8 * (rows / 100) ** 0.25))), []
    for number, series in enumerate(system.values.T):
        alone = build_system(series[:, None], rows, order + 1)
        measure, numbers = partial(_largest_when_stationary, lags=lags), 4 * rows * (lags + 4)
        test = joint_bootstrap(f"za {number}", unrelated_model(alone), alone.values[None], measure, bootstrap, numbers)
        if test.no_verdict:
            return JointTest(no_verdict=test.no_verdict)
        found.append((_by_arch(series, lags) or -test.statistics[0], test.p_value))
    statistics, p_values = np.array(found).T
    return JointTest(statistics, p_values, float(min(1, p_values.min() * len(found))))


def _by_arch(series: Array, lags: int) -> float | None:
    from arch.unitroot import ZivotAndrews
    from arch.utility.exceptions import InfeasibleTestException

    if len(series) > MOST_ROWS_FOR_ARCH:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            return float(ZivotAndrews(series, lags=lags, trend="c", trim=_TRIMMED).stat)
    except (InfeasibleTestException, ValueError, np.linalg.LinAlgError):
        return None


def _largest_when_stationary(levels: Array, lags: int) -> Array:
    return -smallest_t_ratios(levels[..., 0], lags)[:, None]


def smallest_t_ratios(series: Array, lags: int) -> Array:
    """Returns the statistic (draws,) of series (draws, T)."""
    changes, total = np.diff(series), series.shape[1]
    rows, trimmed = total - 1 - lags, int(_TRIMMED * total)
    fixed = [np.broadcast_to(each, (len(series), rows)) for each in (1.0, np.linspace(-1, 1, rows))]
    lagged = [changes[:, lags - lag :][:, :rows] for lag in range(1, lags + 1)]
    columns = np.array([*fixed, *lagged, series[:, lags:-1], changes[:, lags:]])
    cuts = np.arange(trimmed, total - trimmed) - lags
    upper = stacks.cholesky(flat_moments(columns) * rows)
    # The step's parts along the orthogonalised columns, of which the last two are the level and the change.
    parts = stacks.solve_lower(upper, columns[..., ::-1].cumsum(axis=-1)[:, None, :, rows - 1 - cuts])[:, 0]
    step = rows - cuts - np.square(parts[:-2]).sum(axis=0)
    (level, shared), own = upper[-2, -2:], upper[-1, -1]
    with_level, with_change = parts[-2] * level, parts[-2] * shared + parts[-1] * own
    xx, xy = level**2 - with_level**2 / step, level * shared - with_level * with_change / step
    yy = shared**2 + own**2 - with_change**2 / step
    return np.fmin.reduce(xy / np.sqrt((xx * yy - xy**2) / (rows - len(columns))), axis=1)
