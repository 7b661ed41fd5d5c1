"""The kernel-weighted estimates of α and β after the intervention (Liao and Wang, 2026), in the user's units."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.inference.problem import Problem
from engine.model.kernels import edge_points, effective_rows
from engine.model.normalisation import WEAK_PIVOT, aligned, normalised, pivot_strength, strongest_pivots
from engine.model.responses import Dynamics
from engine.model.stacks import Array, matrices_last
from engine.support.monitor import Monitor

_CHANCE_RATIO = 5.0
_COMPANION_NUMBERS = 200_000


@dataclass(frozen=True, eq=False)
class Paths:
    points: Array  # u_m
    rows: Array  # the same as rows of the sample, not rounded
    alpha: Array  # (M, p, r)
    beta: Array  # (M, p₁, r)
    orthonormal_beta: Array  # (1 + M, p, r): the baseline's, then the path's
    half_life: Array  # (M,): the longest of the relations'
    edge: NDArray[np.bool_]
    weak_pivot: NDArray[np.bool_]  # where the normalisation is nearly singular
    strongest_pivots: tuple[int, ...]
    weak_adjustment: NDArray[np.bool_] | None = None  # where it is too weak to identify β; format 1 did not say

    @property
    def doubtful(self) -> NDArray[np.bool_]:
        return self.weak_pivot if self.weak_adjustment is None else self.weak_pivot | self.weak_adjustment

    @property
    def pi(self) -> Array:
        return self.alpha @ self.beta[:, : self.alpha.shape[1]].swapaxes(1, 2)


def too_weak(ratios: Array, free_weights: int) -> NDArray[np.bool_]:
    """Returns where the weakest relation's likelihood ratio is no more than series without any adjustment often give.

    That grows by about the same amount with each common trend that the relation can be fitted to.
    """
    return ~(ratios > _CHANCE_RATIO * (1 + free_weights))


def half_lives(models: Dynamics, monitor: Monitor) -> Array:
    """Returns the longest half-life (M,) of each of M models, taking as many at a time as memory allows."""
    p, lagged = models.gammas.shape[-2:]
    step, found = max(1, _COMPANION_NUMBERS // (p + lagged) ** 2), []
    for first in range(0, len(models.alpha), step):
        monitor.check()
        found.append(models.at(slice(first, first + step)).half_life().max(axis=-1))
    return np.concatenate(found)


def trace_paths(problem: Problem, baseline_beta: Array, monitor: Monitor | None = None) -> Paths:
    """Returns the kernel-weighted reduced-rank estimates of Liao and Wang (2026, section 4) at each grid point."""
    system, pivots = problem.system, problem.pivots
    standard_beta = matrices_last(problem.path.beta)[0]
    alpha, beta = normalised(*system.in_user_units(matrices_last(problem.path.alpha)[0], standard_beta), pivots)
    bases = aligned(standard_beta, system.series_count)  # standardised, so that units do not decide what is weak
    models = Dynamics.of(system, problem.local_factor, problem.path).normalised_on(pivots).at(0)
    rows = np.array([effective_rows(window) for window in problem.weights]) - system.short_run
    ratios = rows * problem.local.log_likelihood_gains()[problem.rank - 1, 0]
    return Paths(
        points=problem.points,
        rows=problem.point_rows,
        alpha=alpha,
        beta=beta,
        orthonormal_beta=aligned(np.concatenate([baseline_beta[None], beta]), system.series_count),
        half_life=half_lives(models, monitor or Monitor()),
        edge=edge_points(problem.tuning.kernel, problem.tuning.bandwidth, problem.points),
        weak_pivot=pivot_strength(bases, pivots) < WEAK_PIVOT,
        strongest_pivots=strongest_pivots(bases),
        weak_adjustment=too_weak(ratios, system.series_count - problem.rank),
    )
