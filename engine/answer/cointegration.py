"""Wild-bootstrap p-values of Johansen's (1988) largest eigenvalue: before the intervention, after it, and pooled."""

import math
from dataclasses import dataclass

import numpy as np

from engine.answer.dfgls import dfgls_t
from engine.inference.distributions import chi_square_p
from engine.inference.problem import Problem
from engine.inference.resampling import wild
from engine.inference.runner import auxiliary_draws
from engine.inference.volatility import root_weights
from engine.model.moments import flat_moments_of
from engine.model.recursion import Recursion, fit_regime
from engine.model.reduced_rank import PartialMoments, known_basis
from engine.model.stacks import Array
from engine.model.system import System
from engine.thresholds import KNOWN_WEIGHTS_HEAD_START, STATIONARY_SERIES_LEVEL

_DRAWS = 399


@dataclass(frozen=True)
class Cointegration:
    """p-values of "no relation". Those that need a model of the later rows are NaN without one."""

    before: float
    after: float
    together: float  # one α and β, with each side's own constant, so also across a shift in level
    anywhere: float  # of the strongest of them, allowing for having looked at them all
    stationary_series: int | None = None  # what was found is only this series, stationary by itself
    known_spread: float = math.nan  # of the one known relation, by DF-GLS across both sides


def cointegration_evidence(problem: Problem, later_fit: bool, significance: float) -> Cointegration:
    """Returns the evidence of Johansen's largest eigenvalue, with rows weighted by their volatility, by wild draws
    from series that have no relation."""
    system = problem.system
    stretches = (system.before, system.after) if later_fit else (system.before,)
    basis = known_basis(problem.known_weights, system.long_run)
    known = problem.known_weights[:, 0] if problem.known_weights is not None and problem.rank == 1 else None
    unrelated = np.zeros((system.series_count, system.long_run))
    regimes = tuple(fit_regime(system, *stretch, unrelated).stabilised() for stretch in stretches)
    weights = root_weights([regime.residuals for regime in regimes])

    def weighted_parts(levels: Array) -> list[Array]:
        columns = system.columns(levels, system.lags)
        columns *= weights
        return np.split(columns, [system.before.rows], axis=-1)[: len(stretches)]

    def moments_of(levels: Array) -> list[PartialMoments]:
        moments = [PartialMoments.of(system, part) for part in flat_moments_of(weighted_parts, levels, system.width)]
        return moments + [moments[0].pooled_with(later, system.before.rows / len(weights)) for later in moments[1:]]

    def strengths(levels: Array) -> Array:
        gains = np.cbrt([each.within(basis).log_likelihood_gains()[0, :, 0] for each in moments_of(levels)]).T
        if known is None:
            return gains
        return np.column_stack([gains, -dfgls_t(levels @ known, system, weights)])

    model, observed = Recursion(system.initial(system.lags), regimes), system.observed(system.lags, stretches[-1].stop)
    drawn = auxiliary_draws(model, wild, strengths, _DRAWS, system.numbers_per_draw(system.rows), "existence")
    every = np.vstack([strengths(observed), drawn[np.isfinite(drawn).all(axis=1)]])
    with np.errstate(all="ignore"):
        scaled = np.nan_to_num((every - every.mean(axis=0)) / every.std(axis=0))
    p_values = (scaled >= scaled[0]).mean(axis=0).tolist()
    of_known = math.nan if known is None else p_values.pop()
    before, after, together = [*p_values, math.nan, math.nan][:3]
    scaled[:, -1] += KNOWN_WEIGHTS_HEAD_START * (known is not None)
    anywhere = float((scaled.max(axis=1) >= scaled[0].max()).mean())
    lone = None
    if problem.rank == 1 and basis is None and anywhere <= significance:
        rows = [*(stretch.rows for stretch in stretches), len(weights)]
        shown = np.flatnonzero((scaled >= scaled[0]).mean(axis=0) <= significance)
        lone = _stationary_series(system, [(moments_of(observed)[at], rows[at]) for at in shown])
    return Cointegration(before, after, together, anywhere, lone, of_known)


def _stationary_series(system: System, shown: list[tuple[PartialMoments, int]]) -> int | None:
    """The series whose being stationary by itself accounts for all the evidence, if there is one."""
    p = system.series_count

    def p_value(series: int) -> float:
        alone = known_basis(np.eye(p)[:, [series]], system.long_run)
        ratios = [
            rows * (each.log_likelihood_gains() - each.within(alone).log_likelihood_gains())[0].item()
            for each, rows in shown
        ]
        return float(chi_square_p(max(ratios, default=np.inf), p - 1))

    best = max(range(p), key=p_value)
    return best if p_value(best) > STATIONARY_SERIES_LEVEL else None
