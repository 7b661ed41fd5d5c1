"""Tests 1 and 2 of Liao and Wang (2026), with the bootstraps of their Algorithms 1 and 2."""

from functools import partial

import numpy as np

from engine.inference.experiment import Experiment
from engine.inference.hypothesis import Hypothesis, Interpretation
from engine.inference.outcome import TestKey
from engine.inference.problem import Problem
from engine.inference.resampling import Resampler, moving_blocks, stationary_blocks
from engine.inference.smoothing import MIN_POINTS_A_SIDE
from engine.model.kernels import grid_points, kernel_weights, row_times
from engine.model.recursion import Recursion, fit_regime
from engine.model.reduced_rank import PartialMoments
from engine.model.stacks import Array

_MIN_WEIGHT, _MIN_SHARE = 1e-12, 0.2  # on each side of an admissible candidate


def _blocks(problem: Problem) -> Resampler:
    tuning = problem.tuning
    return partial(moving_blocks if tuning.block_scheme == "moving" else stationary_blocks, length=tuning.block_length)


def _constancy(problem: Problem) -> Experiment:
    """The mean over windows of (Σw) |tr Ω_m(Π̂₀) − tr Ω_m(Π̂_m)|, in the user's units."""
    system, baseline = problem.system, problem.baseline.pi
    mass = problem.weights.sum(axis=1)

    def scores(local: PartialMoments) -> Array:
        loss = local.unexplained(baseline) ** 2 - local.unexplained(local.fit(problem.rank).pi) ** 2
        return mass * np.abs(np.einsum("ij...,j->...", loss, system.scale**2))

    observed = scores(problem.local)[0]
    return Experiment(
        statistic=float(observed.mean()),
        scores=observed,
        score_rows=problem.point_rows,
        null_model=_post_model(problem, baseline[:, :, 0, 0]),
        resample=_blocks(problem),
        statistic_of=lambda levels: scores(PartialMoments.local(system, levels, problem.windows)).mean(axis=1),
        numbers_per_draw=system.numbers_per_draw(system.post_rows, problem.tuning.grid),
    )


def _smoothness(problem: Problem) -> Experiment:
    """The largest gain from splitting a local line through the path of Π̂, in the user's units."""
    system, p = problem.system, problem.system.series_count
    kernel, bandwidth = problem.tuning.smooth_kernel, problem.tuning.smooth_bandwidth
    candidates = admissible_points(problem.tuning.grid, kernel, bandwidth)
    contrasts = _split_contrasts(problem.points, candidates, kernel, bandwidth)
    units = (system.scale[:, None] / system.scale)[..., None, None]

    def scores(pi: Array) -> Array:
        gains = ((pi[:, :p] * units).reshape(-1, problem.tuning.grid) @ contrasts) ** 2
        return gains.reshape(p * p, -1, 2, len(candidates)).sum(axis=(0, 2))

    def statistic_of(levels: Array) -> Array:
        return scores(PartialMoments.local(system, levels, problem.windows).fit(problem.rank).pi).max(axis=1)

    path = problem.path.pi
    quadratic = np.linalg.lstsq(np.vander(problem.points, 3), path.reshape(-1, problem.tuning.grid).T, rcond=None)[0]
    smooth_path = (np.vander(row_times(system.post_rows), 3) @ quadratic).reshape(-1, *path.shape[:2])
    observed = scores(path)[0]
    return Experiment(
        statistic=float(observed.max()),
        scores=observed,
        score_rows=problem.point_rows[candidates],
        null_model=_post_model(problem, smooth_path),
        resample=_blocks(problem),
        statistic_of=statistic_of,
        numbers_per_draw=system.numbers_per_draw(system.post_rows, problem.tuning.grid),
    )


def admissible_points(grid: int, kernel: str, bandwidth: float) -> np.ndarray:
    """Returns the grid points, by number, with enough weight on each side to be candidates in the paper's Test 2."""
    points = grid_points(grid)
    distance = points - points[:, None]
    weights = kernel_weights(kernel, distance / bandwidth)
    admissible = np.ones(grid, dtype=bool)
    for side in (weights * (distance < 0), weights * (distance >= 0)):
        admissible &= (side > _MIN_WEIGHT).sum(axis=1) >= MIN_POINTS_A_SIDE
        admissible &= side.sum(axis=1) >= _MIN_SHARE * weights.sum(axis=1)
    return np.flatnonzero(admissible)


def _split_contrasts(points: Array, candidates: np.ndarray, kernel: str, bandwidth: float) -> Array:
    """(M, 2J). Splitting adds two regressors, so (Σw)(Q_pooled − Q_split) is the sum of two squared contrasts."""
    distance = points - points[candidates, None]
    weights = kernel_weights(kernel, distance / bandwidth)
    right = distance >= 0
    lines = np.stack([np.ones_like(distance), distance, right, right * distance], axis=-1)
    root = np.sqrt(weights)[..., None]
    added = np.linalg.qr(root * lines)[0][..., 2:]
    contrasts = added * root * np.sqrt(weights.sum(axis=1))[:, None, None]
    return contrasts.transpose(1, 2, 0).reshape(len(points), -1)


def _post_model(problem: Problem, pi: Array) -> Recursion:
    system = problem.system
    # In Algorithm 2 a moving Π acts on the levels as the user gave them, so the centring is put back.
    regime = fit_regime(system, system.split, None, pi, drift=pi @ system.origin if pi.ndim == 3 else None)
    return Recursion(system.initial(system.split), (regime,))


_UNITS = "Its p-value depends on the units of the data."
PAPER_CONSTANCY = Hypothesis(
    key=TestKey("published", "constancy"),
    title="Liao and Wang's Test 1",
    null="α and β unchanged",
    question="Do α and β depart from the baseline?",
    if_rejected=Interpretation(
        "Rejects constancy", f"It treats the baseline as known, and so can reject too often. {_UNITS}"
    ),
    if_not_rejected=Interpretation(
        "Does not reject",
        f"It ignores the level, and carries a real change into its own draws, so it can miss one. {_UNITS}",
    ),
    build=_constancy,
    seconds_per_draw=lambda cost: cost.windows,
)
PAPER_SMOOTHNESS = Hypothesis(
    key=TestKey("published", "smoothness"),
    title="Liao and Wang's Test 2",
    null="no jump or kink",
    question="Does the path of Π have a jump or a kink?",
    if_rejected=Interpretation("Rejects smoothness", "Its p-value depends on the units and the levels of the data."),
    if_not_rejected=Interpretation(
        "Does not reject", f"It looks at a smoothed path, in which a jump is already blurred. {_UNITS}"
    ),
    build=_smoothness,
    seconds_per_draw=lambda cost: cost.windows + cost.later_rows * cost.row,
    dates_a_break=True,
)
