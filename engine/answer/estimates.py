"""The relation in each regime, and the gap from the first regime's relation, with intervals, in the user's units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.answer.autoregression import Autoregression, shock_size
from engine.answer.interval import Interval
from engine.inference.problem import Problem
from engine.inference.resampling import wild
from engine.inference.runner import auxiliary_draws
from engine.inference.stretch_fit import StretchFit
from engine.model import stacks
from engine.model.recursion import Recursion
from engine.model.reduced_rank import PartialMoments
from engine.model.responses import Dynamics
from engine.model.stacks import Array, matrices_last
from engine.model.system import Stretch, System
from engine.thresholds import SLOWEST_SPEED_LEVEL

_DRAWS = 199
_ROWS_FOR_OWN_NOISE = 10  # beyond the coefficients of the gap's autoregression


@dataclass(frozen=True, eq=False)
class RelationEstimates:
    beta: Interval  # (p, r)
    constant: Interval  # (r,): β′X + constant + trend · t is 0 in equilibrium
    trend: Interval | None  # (r,), where the model has one
    alpha: Interval  # (p, r)
    half_life: Interval  # (r,), in rows


@dataclass(frozen=True, eq=False)
class RegimeEstimates:
    stretch: Stretch
    relation: RelationEstimates | None  # None where the rows allow no model of their own
    gap: Interval  # (r,): the mean of the first regime's β′X here, less its mean there
    gap_shocks: Interval | None  # (r,): the standard deviation of the shocks to it
    shocks: Interval | None  # (p,): and of those to each series


def estimate_regimes(
    problem: Problem, stretches: Sequence[Stretch], fitted: Sequence[bool], gaps: Array, coverage: float
) -> tuple[RegimeEstimates, ...]:
    """Returns each regime's estimates. `gaps` (T, r) are the first regime's, standardised and about its mean or trend.

    `fitted` says which regimes have the rows for a model of their own; the first must.
    """
    system = problem.system.with_trend_inside()
    units = system.scale[list(problem.pivots)]
    fits = [
        _Estimator(problem.stretch_fit(stretch), coverage) if possible else None
        for stretch, possible in zip(stretches, fitted, strict=True)
    ]
    first = fits[0]
    assert first
    first_noise = _gap_models(system, stretches[0], gaps)
    assert first_noise
    regimes = []
    for stretch, fit in zip(stretches, fits, strict=True):
        noise = _gap_models(system, stretch, gaps)
        margins = [
            first.margins(_means(system, stretch)[None] - _means(system, stretches[0]))[0],
            _margins_of_means(first_noise, stretches[0].rows, coverage),
            _margins_of_means(noise or first_noise, stretch.rows, coverage),
        ]
        gap = Interval.around(gaps[slice(*stretch)].mean(axis=0), np.linalg.norm(margins, axis=0))
        regimes.append(
            RegimeEstimates(
                stretch,
                fit.relation() if fit else None,
                gap.times(units * (fit is not first)),
                shock_size(np.column_stack([each.shocks for each in noise]), coverage).times(units) if noise else None,
                fit.shocks() if fit else None,
            )
        )
    return tuple(regimes)


def _means(system: System, stretch: Stretch) -> Array:
    """Of the long-run regressors, (p₁,)."""
    return np.hstack([system.values, system.restricted])[slice(*stretch)].mean(axis=0)


def _gap_models(system: System, stretch: Stretch, gaps: Array) -> list[Autoregression] | None:
    """From the stretch's own rows alone, so a jump on its first date is part of the shift and not of the noise."""
    rows = slice(*stretch)
    if stretch.rows < 2 * system.lags + system.extras + _ROWS_FOR_OWN_NOISE and stretch.start:
        return None
    extras = system.extra_columns[rows]
    return [Autoregression.of(gap, system.lags, extras) for gap in gaps[rows].T]


def _margins_of_means(models: list[Autoregression], rows: int, coverage: float) -> Array:
    return np.array([model.margin_of_mean(rows, coverage) for model in models])


class _Estimator:
    """Intervals from wild draws of a stretch's model: a studentised one for β, whose
    estimate has heavy tails, and a basic one for α."""

    def __init__(self, fit: StretchFit, coverage: float) -> None:
        self.fit, self.system, self.coverage = fit, fit.system, coverage
        self.moments, self.dynamics = fit.estimate(fit.observed)
        self.alpha, self.beta = self.dynamics.alpha[0, 0], self.dynamics.beta[0, 0]
        first_free = 0 if fit.known_weights is None else self.system.series_count
        self.free = [row for row in range(first_free, self.system.long_run) if row not in fit.pivots]

    def margins(self, combinations: Array) -> Array:
        """Returns the half-widths (m, r) for combinations (m, p₁) of the rows of the standardised β."""
        return self._errors(self.moments, self.dynamics, combinations)[0] * self._multiple

    def relation(self) -> RelationEstimates:
        system, stretch, p = self.system, self.fit.stretch, self.system.series_count
        units = system.scale[list(self.fit.pivots)]
        weights = Interval.around(system.beta_units @ self.beta, self.margins(system.beta_units)).times(units)
        rows = [
            Interval(*(end[part] for end in (weights.estimate, weights.low, weights.high))) for part in (slice(p), -1)
        ]
        if system.deterministic == "restricted-constant":
            constant = rows[1]
        elif system.deterministic == "none":
            constant = Interval.around(0 * units, 0 * units)
        else:
            means = (_means(system, stretch) + system.origin)[None]
            noise = _gap_models(system, stretch, np.hstack([system.values, system.restricted]) @ self.beta)
            margins = [
                self.margins(means)[0],
                *([_margins_of_means(noise, stretch.rows, self.coverage)] if noise else []),
            ]
            constant = Interval.around(-means[0] @ self.beta, np.linalg.norm(margins, axis=0)).times(units)
        return RelationEstimates(
            beta=rows[0],
            constant=constant,
            trend=rows[1] if system.deterministic == "restricted-trend" else None,
            alpha=self._alpha_interval().times(system.scale[:, None] / units),
            half_life=Interval.holding(self.dynamics.half_life()[0, 0], *self.fit.half_life_interval(self.coverage)),
        )

    def shocks(self) -> Interval:
        residuals = self.fit.model(np.ones(self.fit.rank)).residuals[1:]  # without a jump on the first date
        freedom = len(residuals) / max(1, len(residuals) - self.system.short_run - self.fit.rank)
        return shock_size(residuals, self.coverage).times(self.system.scale * np.sqrt(freedom))

    @cached_property
    def _multiple(self) -> Array:
        """Of β's standard errors (r,), to reach the coverage. It grows as adjustment slows, so the speed is
        cautious."""
        if not self.free:
            return np.zeros(self.fit.rank)
        rows = np.eye(self.system.long_run)[self.free]

        def t_ratios(levels: Array) -> Array:
            moments, dynamics = self.fit.estimate(levels)
            return np.abs(rows @ (dynamics.beta[:, 0] - self.beta)) / self._errors(moments, dynamics, rows)

        return np.quantile(
            self._draw(self.fit.model(self.fit.plausible_speeds(SLOWEST_SPEED_LEVEL)), t_ratios),
            self.coverage,
            axis=(0, 1),
        )

    def _alpha_interval(self) -> Interval:
        model = self.fit.model(self.fit.plausible_speeds(0.5))
        true = model.regimes[0].pi[:, self.fit.pivots]
        errors = self._draw(model, lambda levels: self.fit.estimate(levels)[1].alpha[:, 0] - true)
        high, low = np.quantile(errors, [(1 + self.coverage) / 2, (1 - self.coverage) / 2], axis=0)
        return Interval.holding(self.alpha, self.alpha - high, self.alpha - low)

    def _draw(self, model: Recursion, measure: Callable[[Array], Array]) -> Array:
        numbers = self.system.numbers_per_draw(self.fit.stretch.rows)
        return np.nan_to_num(auxiliary_draws(model, wild, measure, _DRAWS, numbers, "intervals"))

    def _errors(self, moments: PartialMoments, dynamics: Dynamics, combinations: Array) -> Array:
        """The asymptotic standard errors (draws, m, r) of Johansen (1995, section 13.3)."""
        if not self.free:
            return np.zeros((len(dynamics.alpha), len(combinations), self.fit.rank))
        levels = stacks.cholesky(stacks.gram(moments.u11[:, self.free]))
        by_row = np.square(stacks.solve_lower(levels, combinations[:, self.free].T[..., None, None])).sum(axis=0)
        omega, alpha = (stacks.matrices_first(each).copy() for each in (dynamics.omega, dynamics.alpha))
        signal = stacks.cholesky(stacks.gram(stacks.solve_lower(stacks.cholesky(omega), alpha)))
        by_relation = np.square(stacks.solve_lower(signal, np.eye(self.fit.rank)[..., None, None])).sum(axis=0)
        return np.sqrt(matrices_last(by_row[:, None] * by_relation)[:, 0] / self.fit.stretch.rows)
