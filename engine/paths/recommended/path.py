"""The recommended path on the grid, in the user's units."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from engine.inference.problem import Problem
from engine.model.normalisation import WEAK_PIVOT, aligned, divided, normalised, pivot_strength, strongest_pivots
from engine.model.responses import Dynamics
from engine.model.stacks import Array
from engine.model.system import System
from engine.paths.local import Paths, half_lives, too_weak
from engine.paths.recommended.adjustment import MovingAdjustment
from engine.paths.recommended.relation import MovingRelation, net_of_trend
from engine.paths.recommended.ridge import shapes
from engine.paths.recommended.rows import LaterRows, RowNumbers
from engine.paths.recommended.terms import Terms
from engine.support.monitor import Monitor
from engine.support.watching import watched

_SERIES_SHAPES = 16  # of the smoothed series at which the level is read
_PIVOT_DRAWS, _MOST_FLIPS = 400, 0.1
_RATIO_A_PARAMETER = 2.0  # what each parameter of a bending relation adds by chance to the likelihood ratio


@dataclass(frozen=True)
class Movement:
    """What the data say about one part of the model, within the period after the intervention."""

    probability: float  # that it moves at all, from even odds
    parameters: float  # the effective number that its movement takes, for each relation


@dataclass(frozen=True, eq=False)
class PathBands:
    """Each array is (low and high, M, ·, ·), in the user's units."""

    alpha: Array
    beta: Array
    pi: Array
    level: Array


@dataclass(frozen=True, eq=False)
class RecommendedPath:
    paths: Paths
    level: Array  # (M, r): the value of the baseline's gap at which the series are in equilibrium
    gammas: Array  # (p, p(k − 1)), of the form with the level at lag 1
    omega: Array  # (p, p)
    movements: tuple[Movement, ...]  # of β, the level and α
    jump_row: int | None = None  # the last before a jump in β or the level, where one is likelier than not
    pointwise: PathBands | None = None
    simultaneous: PathBands | None = None
    held: "RecommendedPath | None" = None  # where this one is doubtful: the path with the baseline's or known weights

    def dynamics(self, point: int) -> Dynamics:
        """Returns the model at a grid point, in the user's units."""
        return Dynamics.at_lag_one(self.paths.alpha[point], self.paths.beta[point], self.gammas, self.omega)


def _later_rows(problem: Problem) -> LaterRows:
    return LaterRows.weighted(problem.system)


def _posterior(problem: Problem, held: bool) -> tuple[MovingRelation, MovingAdjustment, Array]:
    """The part that needs no grid, with draws of the relation by which to judge its pivots."""
    system, rows, weights = problem.system, problem.shared(_later_rows), problem.known_weights
    if held:
        weights = problem.stretch_fit(system.before).fit.single()[1][: system.series_count]
    relation = MovingRelation(rows, Terms.of(rows, weights, problem.rank), problem.rank, level_must_move=held)
    return relation, MovingAdjustment(rows, relation), relation.draws(_PIVOT_DRAWS, np.random.default_rng(0))


class PathFit:
    """On the standardised scale, and not yet normalised. If β is `held`, it keeps the baseline's weights."""

    def __init__(self, problem: Problem, monitor: Monitor, held: bool = False) -> None:
        system, self.problem, self.points = problem.system, problem, problem.points
        with watched(monitor):
            self.relation, self.adjustment, self.pivot_draws = problem.without_windows.shared(_posterior, held)
        terms = self.relation.terms
        self.beta_map = terms.beta_map(self.points)
        self.beta = self.beta_map @ self.relation.coefficients
        self.alpha = self.adjustment.alpha(self.points, self.adjustment.coefficients)

        # The level is read where the series are at each date, so it does not depend on their origin.
        self.rows = problem.point_rows.round().astype(int)
        series = _smoothed(system.values[system.split - 1 : -1], self.points)
        at_series = terms.at(self.points, series, system.restricted[self.rows])
        self.gap_map = net_of_trend(at_series, system, self.relation.sums, self.rows)
        baseline = problem.stretch_fit(system.before)
        self.distances = _from_baseline(baseline.system, series, self.rows)
        self.baseline_gaps = self.distances @ normalised(*baseline.fit.single(), problem.pivots)[1]

    def level(self, gaps: Array, beta: Array, points: slice = slice(None)) -> Array:
        """Returns the level (..., n, r) in the user's units, from the gaps (..., n, r) of a β (..., n, p₁, r)."""
        pivots = list(self.problem.pivots)
        own = divided(gaps[..., None, :], beta[..., pivots, :])[..., 0, :]
        return (self.baseline_gaps[points] - own) * self.problem.system.scale[pivots]


def recommended_path(problem: Problem, baseline_beta: Array, monitor: Monitor) -> RecommendedPath | None:
    """Returns the posterior mean paths of docs/paths.md, or None if the later rows are too degenerate for them."""
    path = _traced(problem, baseline_beta, monitor, held=False)
    if path and path.paths.doubtful.any():
        return replace(path, held=_traced(problem, baseline_beta, monitor, held=True))
    return path


def _traced(problem: Problem, baseline_beta: Array, monitor: Monitor, held: bool) -> RecommendedPath | None:
    try:
        with np.errstate(all="ignore"):
            path = _in_user_units(PathFit(problem, monitor, held), baseline_beta, monitor)
    except np.linalg.LinAlgError:
        return None
    return path if np.isfinite(path.paths.pi).all() else None


def _in_user_units(fit: PathFit, baseline_beta: Array, monitor: Monitor) -> RecommendedPath:
    problem, relation, adjustment = fit.problem, fit.relation, fit.adjustment
    system, pivots, p = problem.system, problem.pivots, problem.system.series_count
    alpha, beta = normalised(*system.in_user_units(fit.alpha, fit.beta), pivots)
    bases, estimated = aligned(fit.beta, p), relation.terms.known_weights is None
    model = Dynamics.at_lag_one(fit.alpha, fit.beta, adjustment.gammas, adjustment.omega)
    bending = _RATIO_A_PARAMETER * (relation.level_parameters + relation.weight_parameters)
    weak: NDArray[np.bool_] = too_weak(
        adjustment.strength(fit.points, system.post_rows, relation.random_variance()) - bending,
        (p - problem.rank) * estimated,
    )
    nowhere = np.zeros(len(beta), dtype=bool)
    paths = Paths(
        points=fit.points,
        rows=problem.point_rows,
        alpha=alpha,
        beta=beta,
        orthonormal_beta=aligned(np.concatenate([baseline_beta[None], beta]), p),
        half_life=half_lives(model.normalised_on(pivots), monitor),
        edge=nowhere,  # the bands widen there by themselves
        weak_pivot=(pivot_strength(bases, pivots) < WEAK_PIVOT) | _pivot_may_vanish(fit) if estimated else nowhere,
        strongest_pivots=strongest_pivots(bases),
        weak_adjustment=weak,
    )
    return RecommendedPath(
        paths,
        fit.level(fit.gap_map @ relation.coefficients, fit.beta),
        adjustment.gammas * system.scale[:, None] / np.tile(system.scale, system.lags - 1),
        adjustment.omega * np.outer(system.scale, system.scale),
        (
            Movement(relation.weights_move, relation.weight_parameters),
            Movement(relation.level_moves, relation.level_parameters),
            Movement(adjustment.moves, adjustment.parameters),
        ),
        system.split - 1 + int(relation.terms.jump.time * system.post_rows) if relation.jumps > 0.5 else None,
    )


def _pivot_may_vanish(fit: PathFit) -> NDArray[np.bool_]:
    """Where the pivots' weight could as well have the other sign, so that no finite interval holds the normalised β."""
    pivots, p = list(fit.problem.pivots), fit.problem.system.series_count
    beta_map, beta = fit.beta_map[:, :p], fit.beta[:, :p]
    flipped = []
    for points in np.array_split(np.arange(len(beta)), -(-len(beta) * len(pivots) // 100)):
        # A draw's sign is arbitrary, so it is read against the draw's own projection on the estimate.
        maps = np.array([beta[points].swapaxes(1, 2) @ beta_map[points], beta_map[points][:, pivots]])
        blocks = np.tensordot(maps, fit.pivot_draws, (3, 1)).swapaxes(2, 3)
        signs = (blocks[..., 0, 0] if len(pivots) == 1 else np.linalg.det(blocks)).prod(axis=0)
        flipped.append((signs * np.linalg.det(beta[points][:, pivots])[:, None] < 0).mean(axis=1))
    return np.concatenate(flipped) > _MOST_FLIPS


def _smoothed(series: Array, points: Array) -> Array:
    """The least-squares fit of smooth shapes to series (N, p), at the points."""
    count = int(np.clip(len(series) // 8, 2, _SERIES_SHAPES))
    observed, wanted = (
        np.column_stack([np.ones(len(u)), shapes(u, count)])
        for u in (np.arange(1, len(series) + 1) / len(series), points)
    )
    return wanted @ np.linalg.lstsq(observed, series, rcond=None)[0]


def _from_baseline(system: System, series: Array, rows: RowNumbers) -> Array:
    """Series (M, p) and any restricted term at those rows, less their means in the baseline."""
    mean = np.hstack([system.values, system.restricted])[: system.split].mean(axis=0)
    return np.hstack([series, system.restricted[rows]]) - mean
