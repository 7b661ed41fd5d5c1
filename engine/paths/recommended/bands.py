"""Pointwise and simultaneous bands of the recommended path, from draws of its posterior."""

from dataclasses import replace

import numpy as np

from engine.inference.problem import Problem
from engine.model.normalisation import divided, normalised
from engine.model.stacks import Array
from engine.paths.recommended.path import PathBands, PathFit, RecommendedPath
from engine.support.monitor import Monitor

PATH_DRAWS = 999
HELD_PATH_DRAWS = 399  # fewer, since they come on top of the others
_CHUNK_NUMBERS = 1_000_000


def with_bands(
    path: RecommendedPath, problem: Problem, coverage: float, seed: int, monitor: Monitor
) -> RecommendedPath:
    """Returns the path with its bands, and so any path with held weights that it carries."""
    held = path.held and _banded(path.held, problem, coverage, seed, monitor, held=True)
    return replace(_banded(path, problem, coverage, seed, monitor, held=False), held=held)


def _banded(
    path: RecommendedPath, problem: Problem, coverage: float, seed: int, monitor: Monitor, held: bool
) -> RecommendedPath:
    """The simultaneous band is the pointwise one, stretched until that share of the draws lies inside at every date:
    the sup-t band of Montiel Olea and Plagborg-Møller (2019), for each coefficient."""
    p, rank = problem.system.series_count, problem.rank
    count = HELD_PATH_DRAWS if held else PATH_DRAWS
    step = max(1, _CHUNK_NUMBERS // (count * p * (p + 2 * rank)))
    quantiles, furthest = [], np.zeros(1)
    with np.errstate(all="ignore"):
        drawn = _Draws(PathFit(problem, monitor, held), count, np.random.default_rng(seed))
        for first in range(0, len(problem.points), step):
            monitor.check()
            values = drawn.at(slice(first, first + step))
            ranks = np.round(np.array([1 - coverage, 1, 1 + coverage]) / 2 * (count + 1)).astype(int) - 1
            low, middle, high = ends = np.sort(values, axis=0)[ranks]
            reach = np.where(values > middle, high - middle, low - middle)
            furthest = np.fmax(furthest, np.fmax.reduce((values - middle) / reach, axis=1))
            quantiles.append(ends)
    low, middle, high = np.concatenate(quantiles, axis=1)
    stretch = np.clip(np.quantile(furthest, coverage, axis=0, method="higher"), 1, 1e6)
    estimate = _side_by_side(path.paths.alpha, path.paths.beta[:, :p], path.level)
    widening = np.ones_like(middle)
    if held:
        widening[:, -rank:] = _overstated_speed(path.paths.half_life, problem.system.post_rows)[:, None]

    def bands(factor: Array) -> PathBands:
        # The estimate leans on a constant β and the draws do not, so each side reaches from whichever is further out.
        ends = np.array(
            [
                np.minimum(middle, estimate) + factor * (low - middle),
                np.maximum(middle, estimate) + factor * (high - middle),
            ]
        )
        alpha, beta, pi, level = np.split(ends, np.cumsum([p * rank, p * rank, p * p]), axis=-1)
        shape = 2, len(middle), p, -1
        return PathBands(alpha.reshape(shape), beta.reshape(shape), pi.reshape(shape), level)

    return replace(path, pointwise=bands(widening), simultaneous=bands(widening * stretch))


def _overstated_speed(half_lives: Array, rows: int) -> Array:
    """The estimated speed as a multiple, 2 at most, of the one without its bias (Kendall, 1954). The level's error is
    inversely proportional to the speed, so its band is too narrow by as much."""
    with np.errstate(all="ignore"):
        persistence = 0.5 ** (1 / half_lives)
        return 1 / np.fmax(1 - (1 + 3 * persistence) / (rows * (1 - persistence)), 0.5)


class _Draws:
    def __init__(self, fit: PathFit, count: int, generator: np.random.Generator) -> None:
        self.fit, self.system, self.count = fit, fit.problem.system, count
        self.relations = fit.relation.draws(self.count, generator)
        self.adjustments = fit.adjustment.draws(self.count, generator)
        self.mean_errors = self._mean_errors(generator)
        self.baseline_errors = self._baseline_errors(generator)

    def at(self, points: slice) -> Array:
        """(draws, points, every coefficient), in the user's units."""
        fit, p = self.fit, self.system.series_count
        own, beta = fit.beta[points, :p], np.tensordot(self.relations, fit.beta_map[points], (1, 2))
        beta = beta.transpose(0, 2, 3, 1)
        # α was drawn for the estimate's gaps, so each β is brought to their scale.
        scale = np.linalg.pinv(own) @ beta[..., :p, :]
        both = divided(np.concatenate([(fit.gap_map[points] @ self.relations)[..., None, :], beta], axis=-2), scale)
        gaps, beta = both[..., 0, :], both[..., 1:, :]
        level = fit.level(gaps + self.mean_errors[:, points], beta, points)
        level += fit.distances[points] @ self.baseline_errors
        alpha, beta = self.system.in_user_units(fit.adjustment.alpha(fit.points[points], self.adjustments), beta)
        return _side_by_side(*normalised(alpha, beta[..., :p, :], fit.problem.pivots), level)

    def _baseline_errors(self, generator: np.random.Generator) -> Array:
        """(draws, p₁, r): the error of the baseline's β (Johansen, 1995, section 13.3), in the units of the level. It
        counts the more, the further the series have moved since."""
        problem = self.fit.problem
        baseline, pivots = problem.stretch_fit(self.system.before), list(problem.pivots)
        moments, model = baseline.estimate(baseline.observed)
        first_free = 0 if problem.known_weights is None else self.system.series_count
        free = [row for row in range(first_free, baseline.system.long_run) if row not in pivots]
        levels, alpha = moments.u11[:, free, 0, 0], model.alpha[0, 0]
        by_row, by_relation = (
            np.linalg.cholesky(np.linalg.inv(each))
            for each in (baseline.stretch.rows * levels.T @ levels, alpha.T @ np.linalg.solve(model.omega[0, 0], alpha))
        )
        errors = np.zeros((self.count, baseline.system.long_run, problem.rank))
        errors[:, free] = by_row @ generator.standard_normal((self.count, len(free), problem.rank)) @ by_relation.T
        return errors * self.system.scale[pivots]

    def _mean_errors(self, generator: np.random.Generator) -> Array:
        """(draws, M, r): the error of the gap's own mean and trend, where the model leaves those unrestricted."""
        fit, system, p = self.fit, self.system, self.system.series_count
        trend = system.unrestricted[:, : system.fixed - system.extras]
        long_run = np.eye(p) - fit.adjustment.gammas.reshape(p, -1, p).sum(axis=1)
        pull = fit.beta[:, :p].mean(axis=0).T @ np.linalg.pinv(long_run)
        effect = np.linalg.pinv(pull @ fit.alpha.mean(axis=0)) @ pull @ np.linalg.cholesky(fit.adjustment.omega)
        later = trend[system.split :]
        root = np.linalg.cholesky(np.linalg.inv(later.T @ later))
        return trend[fit.rows] @ root @ (generator.standard_normal((self.count, trend.shape[1], p)) @ effect.T)


def _side_by_side(alpha: Array, beta: Array, level: Array) -> Array:
    matrices = alpha, beta, alpha @ beta.swapaxes(-1, -2)
    return np.concatenate([*(each.reshape(*level.shape[:-1], -1) for each in matrices), level], axis=-1)
