"""A stretch's α and β in the user's units, with standard errors and likelihood-ratio tests of restrictions."""

import math
from dataclasses import dataclass

import numpy as np

from engine.inference.stretch_fit import StretchFit
from engine.model import stacks
from engine.model.normalisation import normalised
from engine.model.reduced_rank import PartialMoments
from engine.model.stacks import Array
from engine.model.system import Stretch, System


@dataclass(frozen=True, eq=False)
class Relation:
    pivots: tuple[int, ...]  # the series on which β is normalised
    alpha: Array  # (p, r)
    beta: Array  # (p₁, r): the series, then any restricted constant or trend
    alpha_errors: Array
    beta_errors: Array  # NaN in the pivot rows
    weak_exogeneity: Array  # (p,): LR statistics of "this row of α is 0", χ² with r degrees of freedom
    exclusion: Array  # (p₁,): the same for the rows of β
    half_life: Array  # (r,)
    known_ratio: float = math.nan  # the LR statistic of weights that were imposed, χ² with r(p − r) degrees of freedom

    @property
    def pi(self) -> Array:
        return self.alpha @ self.beta[: len(self.alpha)].T


def estimate_relation(
    system: System, stretch: Stretch, pivots: tuple[int, ...], known_weights: Array | None = None
) -> Relation:
    rank, rows, p1 = len(pivots), stretch.rows, system.long_run
    stretch_fit = StretchFit(system, stretch, pivots, known_weights)
    moments, dynamics = stretch_fit.estimate(stretch_fit.observed)
    fit, alpha, beta = stretch_fit.fit, dynamics.alpha[0, 0], dynamics.beta[0, 0]
    s11, omega = stacks.gram(moments.u11)[..., 0, 0], moments.omega(fit.pi)[..., 0, 0]

    # The usual asymptotic formulas, with the degrees of freedom that gretl takes off.
    fixed = list(pivots if known_weights is None else range(system.series_count))
    free = np.delete(np.arange(p1), fixed)
    freedom = rows - system.short_run - rank - rank * len(free) // system.series_count
    alpha_variance = np.outer(np.diag(omega), np.diag(np.linalg.inv(beta.T @ s11 @ beta))) / freedom
    units = system.beta_units[:, free]
    by_row = np.diag(units @ np.linalg.solve(s11[np.ix_(free, free)], units.T))
    beta_variance = np.outer(by_row, np.diag(np.linalg.inv(alpha.T @ np.linalg.solve(omega, alpha)))) / freedom
    beta_variance[fixed] = np.nan
    pivot_scale = system.scale[list(pivots)]

    def loss(restricted: PartialMoments) -> float:
        return likelihood_ratio(moments, restricted, rows, rank)

    alpha, beta = normalised(*system.in_user_units(alpha, beta), pivots)
    return Relation(
        pivots=pivots,
        alpha=alpha,
        beta=beta,
        alpha_errors=np.sqrt(alpha_variance) * system.scale[:, None] / pivot_scale,
        beta_errors=np.sqrt(beta_variance) * pivot_scale,
        weak_exogeneity=np.array([loss(given_change_of(moments, j)) for j in range(system.series_count)]),
        exclusion=np.array([loss(_without_row(system, moments, j)) for j in range(p1)]),
        half_life=dynamics.half_life()[0, 0],
        known_ratio=math.nan if known_weights is None else loss(moments.within(stretch_fit.basis)),
    )


def likelihood_ratio(free: PartialMoments, restricted: PartialMoments, rows: int, rank: int) -> float:
    lost = free.log_likelihood_gains()[:rank].sum() - restricted.log_likelihood_gains()[:rank].sum()
    return max(0.0, rows * float(lost))


def given_change_of(moments: PartialMoments, series: int) -> PartialMoments:
    """The other equations, conditional on this series' change."""
    column = moments.long_run + series
    order = [column, *np.delete(np.arange(len(moments.upper)), column)]
    return PartialMoments(stacks.cholesky(stacks.gram(moments.upper[:, order]), keep_from=1), moments.long_run)


def _without_row(system: System, moments: PartialMoments, row: int) -> PartialMoments:
    """β is held to 0 in this row in the user's units, which for a restricted constant undoes the centring."""
    return moments.within(np.linalg.svd(system.beta_units[[row]])[2][1:].T)
