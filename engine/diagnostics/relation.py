"""The baseline's α₀ and β₀ in the user's units, with standard errors and likelihood-ratio tests of restrictions."""

from dataclasses import dataclass

import numpy as np

from engine.model import stacks
from engine.model.normalisation import normalised
from engine.model.reduced_rank import Partialled
from engine.model.stacks import Array
from engine.model.system import System


@dataclass(frozen=True, eq=False)
class Relation:
    pivots: tuple[int, ...]  # the series on which β is normalised
    alpha: Array  # (p, r)
    beta: Array  # (p₁, r): the series, then any restricted constant or trend
    alpha_errors: Array
    beta_errors: Array  # NaN in the pivot rows
    weak_exogeneity: Array  # (p,): LR statistics of "this row of α is 0", χ² with r degrees of freedom
    exclusion: Array  # (p₁,): the same for the rows of β

    @property
    def pi(self) -> Array:
        return self.alpha @ self.beta[: len(self.alpha)].T


def estimate_relation(system: System, pivots: tuple[int, ...]) -> Relation:
    rank, rows, p1 = len(pivots), system.split - system.lags, system.long_run
    moments = Partialled.flat(system, system.observed(system.lags, system.split), system.lags)
    fit = moments.fit(rank)
    alpha, beta = normalised(*fit.single(), pivots)
    s11, omega = stacks.gram(moments.u11)[..., 0, 0], moments.omega(fit.pi)[..., 0, 0]

    # The usual asymptotic formulas, with the degrees of freedom that gretl takes off.
    free = np.delete(np.arange(p1), pivots)
    freedom = rows - system.short_run - rank - rank * len(free) // system.series_count
    alpha_variance = np.outer(np.diag(omega), np.diag(np.linalg.inv(beta.T @ s11 @ beta))) / freedom
    units = system.beta_units[:, free]
    by_row = np.diag(units @ np.linalg.solve(s11[np.ix_(free, free)], units.T))
    beta_variance = np.outer(by_row, np.diag(np.linalg.inv(alpha.T @ np.linalg.solve(omega, alpha)))) / freedom
    beta_variance[list(pivots)] = np.nan
    pivot_scale = system.scale[list(pivots)]

    def loss(restricted: Partialled) -> float:
        kept = moments.log_likelihood_gains()[:rank].sum() - restricted.log_likelihood_gains()[:rank].sum()
        return max(0.0, rows * float(kept))

    alpha, beta = normalised(*system.in_user_units(alpha, beta), pivots)
    return Relation(
        pivots=pivots,
        alpha=alpha,
        beta=beta,
        alpha_errors=np.sqrt(alpha_variance) * system.scale[:, None] / pivot_scale,
        beta_errors=np.sqrt(beta_variance) * pivot_scale,
        weak_exogeneity=np.array([loss(_given_change_of(moments, j)) for j in range(system.series_count)]),
        exclusion=np.array([loss(_without_row(system, moments, j)) for j in range(p1)]),
    )


def _given_change_of(moments: Partialled, series: int) -> Partialled:
    """The other equations, conditional on this series' change."""
    column = moments.long_run + series
    order = [column, *np.delete(np.arange(len(moments.upper)), column)]
    return Partialled(stacks.cholesky(stacks.gram(moments.upper[:, order]), keep_from=1), moments.long_run)


def _without_row(system: System, moments: Partialled, row: int) -> Partialled:
    """β is held to 0 in this row in the user's units, which for a restricted constant undoes the centring."""
    p1 = moments.long_run
    basis = np.eye(len(moments.upper), len(moments.upper) - 1, k=-1)
    basis[:p1, : p1 - 1] = np.linalg.svd(system.beta_units[[row]])[2][1:].T
    return Partialled(stacks.cholesky(stacks.gram(stacks.product(moments.upper, basis[..., None, None]))), p1 - 1)
