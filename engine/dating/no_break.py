"""The error-correction regression without a break, against which every date is weighed.

ΔX − g = α(β′X₋₁ + c) + Σ Γᵢ(ΔX₋ᵢ − g) + ε, as in `inference.two_regimes`. The growth g may change once, at a
date of its own, and rows are weighted by the inverse of the gap's local variance.
"""

from functools import cached_property

import numpy as np

from engine.inference.growth_form import along_common_trends, growth_columns
from engine.inference.null_models import speed_factors
from engine.inference.problem import Problem
from engine.inference.volatility import root_weights, shock_sizes
from engine.model import stacks
from engine.model.moments import flat_moments
from engine.model.recursion import Recursion, Regime
from engine.model.reduced_rank import Fit, PartialMoments
from engine.model.stacks import Array

_FEWEST_GROWTH_ROWS = 10
_OUTLYING = 5.0  # times the median shock, which normal shocks do not reach


class NoBreakRegression:
    def __init__(self, problem: Problem) -> None:
        self.system = system = problem.system.with_trend_inside()
        self.rank, self.known = problem.rank, problem.known_weights
        self.rows, self.series = system.rows - system.lags, system.series_count
        self.weight_columns = self.series if self.known is None else self.rank
        self.has_trend = system.deterministic == "restricted-trend"
        self.short_run = system.extras + self.series * (system.lags - 1)
        self.long_run = self.weight_columns + 1 + self.has_trend
        self.observed = system.observed(system.lags)
        self._fit_with(np.ones(self.rows))
        for _ in range(2):  # the first fit, with equal weights, may be led by a few wild rows
            residuals = self._regime(self.fit).residuals
            self._fit_with(_downweighting_outliers(root_weights([residuals @ self._weights_of(self.fit)]), residuals))

    @property
    def changeable(self) -> slice:
        """The columns x and the constant, whose coefficients are the relation."""
        return slice(self.short_run, self.short_run + self.weight_columns + 1)

    def columns(self, levels: Array) -> Array:
        """Returns the weighted (short-run terms, x, constant, any trend, ΔX) as (width, draws, n)."""
        extras = self.system.extra_columns[self.system.lags :].T
        columns = growth_columns(
            self.system,
            self.known,
            levels,
            spells=self._spells,
            mean=self._mean,
            centre=self._centre[:, None],
            extras=extras - extras.mean(axis=1, keepdims=True),
        )
        columns *= self.root_weights
        return columns

    @cached_property
    def null_model(self) -> Recursion:
        """The model to draw from, slowed by the bias of its estimated speed."""
        return self._model(self.fit.slowed(speed_factors(self.observed, self.rank, self._model, self._moments)))

    @cached_property
    def _centre(self) -> Array:
        return self.system.values.mean(axis=0)

    def _mean(self, values: Array, rows: slice) -> Array:
        weights = self.root_weights[rows] ** 2
        return values[..., rows] @ (weights / weights.sum())

    def _growth_spells(self) -> tuple[slice, ...]:
        """Before and after the date at which the mean of ΔX differs most. Left in, that would pass for a new level."""
        fewest = max(_FEWEST_GROWTH_ROWS, self.rows // 10)
        if self.rows <= 2 * fewest:
            return (slice(self.rows),)
        changes, root = np.diff(self.system.values, axis=0)[-self.rows :], self.root_weights[:, None]
        whitened = np.linalg.qr((changes - self._mean(changes.T, slice(None))) * root)[0]
        sums, share = (whitened * root).cumsum(axis=0), (root**2).cumsum() / (root**2).sum()
        inner = slice(fewest - 1, -fewest)
        date = fewest + int((np.square(sums[inner]).sum(axis=1) / (share * (1 - share))[inner]).argmax())
        return slice(date), slice(date, self.rows)

    def _moments(self, levels: Array) -> PartialMoments:
        return self._partialled(self.columns(levels))

    def _partialled(self, columns: Array) -> PartialMoments:
        moments = flat_moments(columns)
        return PartialMoments(stacks.cholesky(moments, self.short_run, keep_from=self.short_run), self.long_run)

    def _fit_with(self, weights: Array) -> None:
        self.root_weights = weights
        self._spells = self._growth_spells()
        self._table = self.columns(self.observed)
        self.fit = self._partialled(self._table).fit(self.rank)

    def _weights_of(self, fit: Fit) -> Array:
        weights = fit.single()[1][: self.weight_columns]
        return weights if self.known is None else self.known @ weights

    def _model(self, fit: Fit) -> Recursion:
        return Recursion(self.system.initial(self.system.lags), (self._regime(fit).stabilised(),))

    def _regime(self, fit: Fit) -> Regime:
        system, p, root = self.system, self.series, self.root_weights[:, None]
        alpha, beta = fit.single()
        weights, table = self._weights_of(fit), self._table[:, 0].T
        short_run, long_run = table[:, : self.short_run], table[:, self.short_run : -p]
        target = table[:, -p:] - long_run @ beta @ alpha.T
        coefficients = np.linalg.pinv(short_run, rcond=1e-9) @ target
        residuals, gammas = (target - short_run @ coefficients) / root, coefficients[system.extras :].T
        pi, slope = alpha @ weights.T, beta[-1] * self.has_trend / system.rows
        fixed = long_run[:, self.weight_columns :] @ beta[self.weight_columns :] @ alpha.T
        drift = (fixed + short_run[:, : system.extras] @ coefficients[: system.extras]) / root - pi @ self._centre
        for rows in self._spells:
            growth = self._mean(np.diff(system.values, axis=0)[-self.rows :].T, rows)
            growth = along_common_trends(growth, weights, slope)
            drift[rows] += growth - gammas @ np.tile(growth, system.lags - 1)
        centred = residuals - self._mean(residuals.T, slice(None))
        return Regime(pi, gammas + np.tile(pi, system.lags - 1), drift, centred)


def _downweighting_outliers(weights: Array, residuals: Array) -> Array:
    """A huge shock to the common trends leaves the gap calm, yet a change at its date could be bent to explain it."""
    for _ in range(3):  # it inflates the very covariance by which it is measured
        sizes = np.sqrt(shock_sizes(residuals * weights[:, None]))
        limit = _OUTLYING * np.median(sizes)
        weights = weights * limit / np.maximum(sizes, limit)
    return weights
