"""Regressions of y on x in levels: DOLS (Stock and Watson, 1993), FMOLS (Phillips and Hansen, 1990), and the test of
Engle and Granger (1987) on the least-squares residual. They equal arch's, but take many draws (draws, n, p) at once.

Long-run variances use Bartlett's kernel, whose bandwidth is the number of lags that get a weight.
"""

import numpy as np

from engine.model.stacks import Array
from engine.model.system import System
from engine.single_equation.least_squares import Coefficients, Regression, regress, solved
from engine.single_equation.side import orthonormal, terms_of

_WIDEST_BANDWIDTH = 1 / 4  # of the rows: a gap that hardly closes would ask for more lags than there are


def static_residuals(system: System, levels: Array) -> Array:
    """Returns the gap (draws, n) from the least-squares relation."""
    series = _by_series(levels)
    return regress(terms_of(system), [series[1:], series[:1]], 0)[1]


def engle_granger(gaps: Array, lags: int) -> Array:
    """Returns the t ratio (draws,) of the lagged gap."""
    regression = gap_regression(gaps, lags)[0]
    return regression.upper[0, 1, :, 0] * np.sqrt(regression.rows / regression.variance)


def gap_columns(gaps: Array, lags: int) -> list[Array]:
    """Returns the gap's k − 1 lagged changes, its lagged level and its change, each as (1, draws, n − k)."""
    changes, rows = np.diff(gaps)[None], gaps.shape[1] - lags
    return [
        *(changes[..., at : at + rows] for at in range(lags - 1)),
        gaps[None, :, lags - 1 : -1],
        changes[..., -rows:],
    ]


def gap_regression(gaps: Array, lags: int) -> tuple[Regression, Array]:
    return regress(np.empty((gaps.shape[1] - lags, 0)), gap_columns(gaps, lags), 1)


def andrews_bandwidth(gap: Array) -> int:
    """Returns the rule of Andrews (1991) for Bartlett's kernel and an AR(1) gap (n,)."""
    rho = float(gap[1:] @ gap[:-1] / (gap[:-1] @ gap[:-1]))
    wanted = 1.1447 * (4 * rho**2 * len(gap) / max((1 - rho**2) ** 2, 1e-12)) ** (1 / 3)
    return int(min(wanted, _WIDEST_BANDWIDTH * len(gap)))


def dols(system: System, levels: Array, bandwidth: int) -> Coefficients:
    """With k leads and lags of Δx. The covariance is that of least squares, with the residuals' long-run variance."""
    series, k = _by_series(levels), system.lags
    changes, rows = np.diff(series[1:]), slice(k + 1, system.rows - k)
    shifts = [changes[..., at : at + rows.stop - rows.start] for at in range(2 * k + 1)]
    columns = [*shifts, series[1:, :, rows], series[:1, :, rows]]
    regression, residuals = regress(terms_of(system)[rows], columns, len(changes))
    variance = _long_run_covariances(residuals[:, None], bandwidth)[0][:, 0, 0]
    return regression.with_variance(variance * regression.rows / regression.freedom)


def fmols(system: System, levels: Array, bandwidth: int) -> Coefficients:
    series, terms = _by_series(levels), terms_of(system)
    basis = orthonormal(terms)
    steps = np.diff(series[1:] - series[1:] @ basis @ basis.T).swapaxes(0, 1)
    shocks = np.concatenate([static_residuals(system, levels)[:, None, 1:], steps], axis=1)
    omega, one_sided = _long_run_covariances(shocks, bandwidth)
    feedback = solved(omega[:, 1:, 1:], omega[:, 0, 1:])[:, None]
    corrected = series[0, :, 1:] - (feedback @ steps)[:, 0]
    bias = one_sided[:, :1, 1:] - feedback @ one_sided[:, 1:, 1:]
    regression = regress(terms[1:], [series[1:, :, 1:], corrected[None]], len(series) - 1)[0]
    variance = omega[:, 0, 0] - (feedback[:, 0] * omega[:, 0, 1:]).sum(axis=1)
    values, covariance = regression.with_variance(variance * regression.rows / regression.freedom)
    return Coefficients(values - regression.rows * (bias @ regression.inverse_sums)[:, 0], covariance)


def _by_series(levels: Array) -> Array:
    return np.ascontiguousarray(levels.transpose(2, 0, 1))


def _long_run_covariances(shocks: Array, bandwidth: int) -> tuple[Array, Array]:
    """Ω and Λ = Σ_{j ≥ 0} w_j E(η_t η′_{t−j}), each (draws, q, q), of shocks (draws, q, n).

    Bartlett's weights fall in a straight line, so two running sums apply them, at the same cost for any bandwidth.
    """
    rows, span = shocks.shape[-1], bandwidth + 1
    weighted = np.cumsum(shocks, axis=-1)
    twice = np.cumsum(weighted, axis=-1) / span
    weighted[..., 1:] -= twice[..., :-1]
    weighted[..., span + 1 :] += twice[..., : -span - 1]
    one_sided = shocks @ weighted.swapaxes(1, 2) / rows
    return one_sided + one_sided.swapaxes(1, 2) - np.einsum("din,djn->dij", shocks, shocks) / rows, one_sided
