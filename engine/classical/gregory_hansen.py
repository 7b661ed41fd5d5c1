"""Gregory and Hansen's (1996) tests of "no cointegration" against cointegration with one shift at an unknown date."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from engine.classical.joint_test import JointTest, joint_bootstrap, unrelated_model
from engine.inference.bootstrap import BootstrapOptions
from engine.model import stacks
from engine.model.stacks import Array
from engine.model.system import System
from engine.support.monitor import Monitor

MODELS, STATISTICS = ("level", "trend", "regime"), ("adf", "zt", "za")
MOST_DRAWS = 499
DRAWN_DATES = 36  # every draw searches these many, and so do the data when they are compared with the draws
MOST_DATES = 2000
_TRIMMED = 0.15
_NUMBERS_AT_A_TIME = 200_000

# Their table 1 at 5%, for one to four regressors: ADF and Zt, then Za.
_CRITICAL = {
    "level": ((-4.61, -4.92, -5.28, -5.56), (-40.48, -46.98, -53.58, -59.40)),
    "trend": ((-4.99, -5.29, -5.57, -5.83), (-47.96, -53.92, -59.76, -65.44)),
    "regime": ((-4.95, -5.50, -6.00, -6.41), (-47.04, -58.33, -68.94, -78.52)),
}


def critical_value(model: str, statistic: str, regressors: int) -> float | None:
    """Returns the published value at 5%, where there is one."""
    values = _CRITICAL[model][statistic == "za"]
    return values[regressors - 1] if regressors <= len(values) else None


def gregory_hansen(system: System, bootstrap: BootstrapOptions, monitor: Monitor) -> JointTest:
    """Returns the three statistics of each model in turn, with the first series regressed on the others."""
    rows, lags = system.rows, system.lags - 1
    first, last = round(_TRIMMED * rows), round((1 - _TRIMMED) * rows)
    if first <= system.series_count:
        return JointTest(no_verdict="There are too few observations to fit a relation on each side of every date.")
    every, some = (np.unique(np.linspace(first, last, most).round().astype(int)) for most in (MOST_DATES, DRAWN_DATES))

    def measure(levels: Array) -> Array:
        return -np.array([statistics_at(each, some, lags).min(axis=1) for each in levels])

    fewer = replace(bootstrap, draws=min(bootstrap.draws, MOST_DRAWS))
    test = joint_bootstrap("gh", unrelated_model(system), system.values[None], measure, fewer, 100 * rows)
    if not test.statistics.size:
        return test
    found = []
    for cuts in np.array_split(every, min(len(every), -(-len(every) * rows // _NUMBERS_AT_A_TIME))):
        monitor.check()
        found.append(statistics_at(system.values, cuts, lags))
    curves = np.nan_to_num(np.hstack(found), nan=np.inf)
    return replace(test, statistics=curves.min(axis=1), rows=every[curves.argmin(axis=1)] - 1.0)


def statistics_at(levels: Array, cuts: NDArray[np.intp], lags: int) -> Array:
    """Returns (models × statistics, cuts), for levels (n, p) whose old regime has `cut` rows."""
    rows, p = levels.shape
    x = np.vstack([np.ones(rows), levels[:, 1:].T, np.linspace(-1, 1, rows), levels[:, 0]])
    blocks = np.add.reduceat(x[:p, None] * x, cuts, axis=-1)
    moments = np.empty((2 * p + 2, 2 * p + 2, len(cuts)))  # of (1, x, t, y) and then of D(1, x)
    moments[: p + 2, : p + 2] = (x @ x.T)[..., None]
    moments[p + 2 :, : p + 2] = later = blocks[..., ::-1].cumsum(axis=-1)[..., ::-1]
    moments[: p + 2, p + 2 :], moments[p + 2 :, p + 2 :] = stacks.transposed(later), later[:, :p]
    weights = np.zeros((len(MODELS), len(moments), len(cuts)))
    weights[:, p + 1] = 1
    for into, added in zip(weights, ([p + 2], [p, p + 2], range(p + 2, 2 * p + 2)), strict=True):
        kept = [*range(p), *added, p + 1]
        upper = stacks.cholesky(moments[np.ix_(kept, kept)] / rows, len(kept) - 1)
        diagonal = np.einsum("ii...->i...", upper)
        diagonal[diagonal == 0] = np.inf  # a series that is flat on one side has no slope of its own there
        into[kept[:-1]] = -stacks.solve_upper(upper[:-1, :-1], upper[:-1, -1:])[:, 0]
    weights = weights.swapaxes(1, 2)
    residuals = weights[..., : p + 2] @ x + (weights[..., p + 2 :] @ x[:p]) * (np.arange(rows) >= cuts[:, None])
    residuals = residuals.reshape(-1, rows)
    found = np.array([_adf(residuals, lags), *_phillips(residuals)])
    return found.reshape(len(STATISTICS), len(MODELS), -1).swapaxes(0, 1).reshape(-1, len(cuts))


def _adf(residuals: Array, lags: int) -> Array:
    changes = np.diff(residuals)
    rows = changes.shape[1] - lags
    columns = [changes[:, lags - lag :][:, :rows] for lag in range(1, lags + 1)]
    columns += [residuals[:, lags:-1], changes[:, lags:]]
    moments = np.zeros((len(columns), len(columns), len(residuals)))
    for i, j in zip(*np.triu_indices(len(columns)), strict=True):
        moments[i, j] = np.vecdot(columns[i], columns[j])
    upper = stacks.cholesky(moments)
    return upper[-2, -1] / upper[-1, -1] * np.sqrt(rows - lags - 1)


def _phillips(residuals: Array) -> tuple[Array, Array]:
    """Zt and Za, with the quadratic spectral kernel cut off at Andrews' (1991) bandwidth."""
    n, earlier, later = residuals.shape[1], residuals[:, :-1], residuals[:, 1:]
    squares, products = np.vecdot(earlier, earlier), np.vecdot(earlier, later)
    v = later - (products / squares)[:, None] * earlier
    c = np.vecdot(v[:, 1:], v[:, :-1]) / np.vecdot(v[:, :-1], v[:, :-1])
    bandwidth = np.minimum(1.3221 * (4 * c**2 * (n - 1) / (1 - c) ** 4) ** 0.2, n - 2)
    one_sided = np.zeros(len(v))
    for lag in range(1, int(np.nan_to_num(bandwidth).max()) + 1):
        z = 1.2 * np.pi * lag / np.maximum(bandwidth, 1)
        one_sided += (lag <= bandwidth) * 3 / z**2 * (np.sin(z) / z - np.cos(z)) * np.vecdot(v[:, lag:], v[:, :-lag])
    one_sided /= n - 1
    bias_free = (products - (n - 1) * one_sided) / squares - 1
    return bias_free / np.sqrt((np.vecdot(v, v) / (n - 1) + 2 * one_sided) / squares), n * bias_free
