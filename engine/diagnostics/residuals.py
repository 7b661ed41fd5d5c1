"""Tests of the baseline's residuals, and its companion roots."""

from dataclasses import dataclass

import numpy as np

from engine.inference.distributions import chi_square_p
from engine.model.recursion import fit_regime
from engine.model.reduced_rank import fit_rows
from engine.model.stacks import Array
from engine.model.system import Stretch, System
from engine.support.watching import check_cancelled

TEST_LAGS = 4


@dataclass(frozen=True, eq=False)
class ResidualChecks:
    """Statistics are paired with their p-values along the last axis."""

    system_autocorrelation: Array  # Breusch–Godfrey LM, all equations together
    autocorrelation: Array  # Ljung–Box, (p, 2)
    arch: Array  # Engle's LM
    normality: Array  # Jarque–Bera
    roots: Array  # moduli, largest first


def check_residuals(system: System, stretch: Stretch, rank: int) -> ResidualChecks:
    start, stop = stretch
    alpha, beta = fit_rows(system, start, stop, rank)
    regime = fit_regime(system, start, stop, alpha @ beta.T)
    short_run, lagged, changes = system.regression(start, stop)
    regressors = np.hstack([short_run, lagged @ beta])
    residuals = _unexplained(changes, regressors)

    def paired(statistics: list[float] | float, freedom: int) -> Array:
        return np.stack([np.array(statistics), chi_square_p(np.array(statistics), freedom)], axis=-1)

    return ResidualChecks(
        system_autocorrelation=paired(_breusch_godfrey(residuals, regressors), TEST_LAGS * system.series_count**2),
        autocorrelation=paired([_ljung_box(column) for column in regime.residuals.T], TEST_LAGS),
        arch=paired([_engle(column) for column in residuals.T], TEST_LAGS),
        normality=paired([_jarque_bera(column) for column in regime.residuals.T], 2),
        roots=regime.roots()[0],
    )


def _unexplained(target: Array, regressors: Array) -> Array:
    check_cancelled()
    return target - regressors @ np.linalg.lstsq(regressors, target, rcond=1e-9)[0]


def _own_lags(values: Array) -> Array:
    """Lags 1…TEST_LAGS side by side, with zeros before the sample."""
    padded = np.vstack([np.zeros((TEST_LAGS, values.shape[1])), values])
    return np.hstack([padded[TEST_LAGS - lag : -lag] for lag in range(1, TEST_LAGS + 1)])


def _breusch_godfrey(residuals: Array, regressors: Array) -> float:
    rows, series = residuals.shape
    widened = np.hstack([regressors, _own_lags(residuals)])
    if widened.shape[1] + series >= rows:
        return np.nan
    left = _unexplained(residuals, widened)
    return rows * (series - np.trace(np.linalg.solve(residuals.T @ residuals, left.T @ left)))


def _ljung_box(centred: Array) -> float:
    rows = len(centred)
    correlations = centred @ _own_lags(centred[:, None]) / (centred @ centred)
    return rows * (rows + 2) * float((correlations**2 / (rows - np.arange(1, TEST_LAGS + 1))).sum())


def _engle(residuals: Array) -> float:
    squares = residuals[:, None] ** 2 / (residuals**2).mean()
    target = squares[TEST_LAGS:]
    left = _unexplained(target, np.hstack([np.ones_like(target), _own_lags(squares)[TEST_LAGS:]]))
    return len(target) * (1 - left.var() / target.var())


def _jarque_bera(centred: Array) -> float:
    standard = centred / centred.std()
    return len(centred) / 6 * ((standard**3).mean() ** 2 + ((standard**4).mean() - 3) ** 2 / 4)
