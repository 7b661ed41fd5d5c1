"""The local estimates after the intervention, in the user's units."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.inference.problem import Problem
from engine.model.kernels import edge_points
from engine.model.normalisation import WEAK_PIVOT, aligned, normalised, pivot_strength, strongest_pivots
from engine.model.responses import Dynamics
from engine.model.stacks import Array, matrices_last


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

    @property
    def pi(self) -> Array:
        return self.alpha @ self.beta[:, : self.alpha.shape[1]].swapaxes(1, 2)


def trace_paths(problem: Problem, baseline_beta: Array) -> Paths:
    """Returns the kernel-weighted reduced-rank estimates of Liao and Wang (2026, section 4) at each grid point."""
    system, pivots = problem.system, problem.pivots
    standard_beta = matrices_last(problem.path.beta)[0]
    alpha, beta = normalised(*system.in_user_units(matrices_last(problem.path.alpha)[0], standard_beta), pivots)
    bases = aligned(
        standard_beta, system.series_count
    )  # on the standardised scale, so that units do not decide what is weak
    return Paths(
        points=problem.points,
        rows=problem.point_rows,
        alpha=alpha,
        beta=beta,
        orthonormal_beta=aligned(np.concatenate([baseline_beta[None], beta]), system.series_count),
        half_life=Dynamics.of(system, problem.local_factor, problem.path)
        .normalised_on(pivots)
        .half_life()[0]
        .max(axis=-1),
        edge=edge_points(problem.tuning.kernel, problem.tuning.bandwidth, problem.points),
        weak_pivot=pivot_strength(bases, pivots) < WEAK_PIVOT,
        strongest_pivots=strongest_pivots(bases),
    )
