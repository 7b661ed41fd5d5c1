"""A single series as an autoregression: how exact its mean is, and how large its shocks are."""

from dataclasses import dataclass

import numpy as np

from engine.answer.interval import Interval
from engine.inference.distributions import t_quantile
from engine.model.stacks import Array

_FEWEST_FREEDOM = 5


@dataclass(frozen=True, eq=False)
class Autoregression:
    coefficients: Array  # of lags 1…k
    shocks: Array  # the residuals, scaled up by the degrees of freedom that the fit used

    @classmethod
    def of(cls, series: Array, lags: int, extras: Array) -> "Autoregression":
        """By least squares, with a constant and the extras (n, ·). The first k values serve only as lags."""
        lagged = [series[lags - lag : len(series) - lag] for lag in range(1, lags + 1)]
        regressors = np.column_stack([*lagged, np.ones(len(series) - lags), extras[lags:]])
        coefficients, _, used, _ = np.linalg.lstsq(regressors, series[lags:], rcond=1e-10)
        residuals = series[lags:] - regressors @ coefficients
        return cls(coefficients[:lags], residuals * np.sqrt(len(residuals) / max(1, len(residuals) - used)))

    def margin_of_mean(self, rows: int, coverage: float) -> float:
        """Returns the half-width of the interval for the mean of that many rows.

        The persistence is corrected for its bias (Kendall, 1954), and Student's t allows for its error.
        """
        fitted, coefficients = len(self.shocks), self.coefficients.copy()
        persistence = float(coefficients.sum())
        corrected = min(1.0, persistence + (1 + 3 * max(persistence, 0.0)) / fitted)
        coefficients[0] += corrected - persistence
        if (root := np.abs(np.roots(np.append(1, -coefficients))).max(initial=0)) > 1:
            coefficients /= root ** np.arange(1, len(coefficients) + 1)
        effects = np.append(0, _responses(coefficients, 2 * rows).cumsum())
        # Shocks inside the stretch move its sum, and so do as many before it, through the starting value.
        on_the_sum = np.append(effects[1 : rows + 1], (effects[rows + 1 :] - effects[1 : rows + 1]) * (corrected < 1))
        inside, earlier = np.square(on_the_sum).reshape(2, rows).sum(axis=1)
        error = np.sqrt(np.mean(self.shocks**2) * (inside + min(inside, earlier))) / rows
        return float(error * t_quantile(coverage, max(_FEWEST_FREEDOM, fitted * (1 - corrected) / 4)))


def margins_of_means(series: Array, lags: int, coverage: float) -> Array:
    """Returns the half-width of the interval for the mean of each column (n, ·)."""
    return np.array(
        [Autoregression.of(each, lags, series[:, :0]).margin_of_mean(len(each), coverage) for each in series.T]
    )


def shock_size(shocks: Array, coverage: float) -> Interval:
    """Returns the standard deviation of each column (n, ·), with an interval that allows for heavy tails."""
    variance = np.mean(shocks**2, axis=0)
    with np.errstate(all="ignore"):
        kurtosis = np.maximum(np.nan_to_num(np.mean(shocks**4, axis=0) / variance**2), 3)
    factor = np.exp(t_quantile(coverage, max(2, len(shocks) - 1)) * np.sqrt((kurtosis - 1) / len(shocks)) / 2)
    return Interval(np.sqrt(variance), np.sqrt(variance) / factor, np.sqrt(variance) * factor)


def _responses(coefficients: Array, count: int) -> Array:
    """The moving-average weights ψ₀ = 1, ψ₁, …"""
    leap = np.vstack([coefficients, np.eye(len(coefficients))[:-1]])
    states = np.eye(len(coefficients), 1)
    while states.shape[1] < count:
        states, leap = np.hstack([states, leap @ states]), leap @ leap
    return states[0, :count]
