"""Bayesian model averaging of the effect's regression over gap processes and priors, in closed form.

Given a process and a prior, generalised least squares gives the marginal likelihood, and a mean effect has a t
distribution. The posterior of the mean effect is a finite mixture of those, so it needs no draws.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
from numpy.typing import NDArray

from engine.answer.interval import Estimate
from engine.effect.gap_process import GapProcess, Whitening
from engine.effect.regression import Regression, WeightPriors
from engine.inference.distributions import t_quantile
from engine.model.stacks import Array
from engine.support.watching import check_cancelled

# All chosen on half of the real pairs of docs/validation.md.
PERSISTENCES, MOVING_AVERAGES, WANDERS = (0, 0.45, 0.7, 0.85, 0.93, 0.97), (-0.4, 0, 0.4), (0, 0.015, 0.08, 0.4)
PROCESSES = (
    *(GapProcess(*each) for each in product(PERSISTENCES, MOVING_AVERAGES, WANDERS)),
    *(GapProcess(1, each, 0) for each in MOVING_AVERAGES),
)
UNRELATED_CHANCE = 0.3  # that β is 0 and y a random walk
TAIL_FREEDOM = 10.0  # later shocks are of unknown size, as if so few rows had shown it
RECENCY = 3.0  # in judging that size, the baseline's last row counts e³ times as much as its first
STORM_POWER = 0.25  # their variance also moves with this power of that of the comparison series' later changes
LIKELIHOOD_POWER = 0.6  # no process is the true one, so the likelihood is trusted less
_STORM_PRIOR_ROWS, _CALMEST = 10, 0.5
_NEGLIGIBLE = 1e-6  # of the likeliest model's probability
_LIKELY = 20.0  # a process whose log-likelihood falls further behind with free weights is passed over


@dataclass(frozen=True, eq=False)
class Window:
    """The rows over which an effect is averaged, after a baseline of so many rows."""

    baseline: int
    rows: NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Posterior:
    """Every array has one row for each model that has any weight."""

    probabilities: Array
    processes: NDArray[np.intp]  # places in PROCESSES
    coefficients: Array  # of the regression's columns but y
    roots: Array  # of the coefficients' covariance
    shock_sizes: Array  # the standard deviation expected of later innovations
    freedom: float
    means: Array  # of the mean effect
    scales: Array
    explained: float  # the share of the variance of y's own one-step errors that the other columns remove

    @property
    def mean(self) -> float:
        return float(self.probabilities @ self.means)

    def below(self, values: Array) -> Array:
        """Returns the probability that the mean effect is below each value."""
        from scipy.special import stdtr

        return stdtr(self.freedom, (values[:, None] - self.means) / self.scales) @ self.probabilities

    @property
    def p_value(self) -> float:
        below, above = (each.below(np.zeros(1))[0] for each in (self, replace(self, means=-self.means)))
        return float(min(1, 2 * min(below, above)))

    def interval(self, coverage: float) -> Estimate:
        """Returns the equal-tailed one, by Newton's method kept inside a bracket."""
        tails, reach = np.array([1 - coverage, 1 + coverage]) / 2, t_quantile(coverage, self.freedom) * self.scales
        ends = np.array([self.means - reach, self.means + reach])
        low, high, at = ends.min(axis=1), ends.max(axis=1), ends @ self.probabilities
        for _ in range(60):
            excess = self.below(at) - tails
            if np.abs(excess).max() < 1e-11:
                break
            low, high = np.where(excess < 0, at, low), np.where(excess < 0, high, at)
            step = at - excess / self._density(at)
            at = np.where((low <= step) & (step <= high), step, (low + high) / 2)
        return Estimate(self.mean, min(float(at[0]), self.mean), max(float(at[1]), self.mean))

    def _density(self, values: Array) -> Array:
        freedom, squares = self.freedom, ((values[:, None] - self.means) / self.scales) ** 2
        height = math.exp(math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2)) / math.sqrt(math.pi * freedom)
        return height * (1 + squares / freedom) ** (-(freedom + 1) / 2) @ (self.probabilities / self.scales)


@dataclass(frozen=True, eq=False)
class _Models:
    """Those that have any weight, given one baseline. Every array has a row for each."""

    probabilities: Array
    processes: NDArray[np.intp]
    coefficients: Array
    roots: Array
    sizes: Array  # the standard deviation of the baseline's innovations
    squares: Array  # their plain sum of squares
    explained: float


def posteriors(regression: Regression, windows: Sequence[Window]) -> list[Posterior]:
    """Returns that of each window, given its own baseline alone. They share the passes over the rows: one with every
    process, and one with those that are left."""
    models = [_models(regression, *each) for each in zip(windows, *_baseline_moments(regression, windows), strict=True)]
    forecasts = [np.empty((4, len(each.processes))) for each in models]
    changes = regression.changes[: max(each.rows[-1] for each in windows)]
    tail_sums, cuts = _tail_sums(windows, len(changes)), [each.baseline - 1 for each in windows]
    recency = [np.exp(RECENCY * np.arange(cut) / cut) for cut in cuts]
    gaps = [np.append(-each.coefficients, np.ones((len(each.processes), 1)), axis=1) for each in models]
    for process in np.unique(np.concatenate([each.processes for each in models])).tolist():
        check_cancelled()
        whitening = Whitening(PROCESSES[process], len(changes) + 1)
        own = {at: rows for at, each in enumerate(models) if (rows := np.flatnonzero(each.processes == process)).size}
        errors, loadings = whitening.innovations(changes), whitening.loadings(tail_sums[:, list(own)])
        for (at, rows), loading in zip(own.items(), loadings.T, strict=True):
            cut, gap = cuts[at], gaps[at][rows]
            products = errors[:cut].T @ (errors[:cut] * recency[at][:, None]) / recency[at].mean()
            surprises = loading[cut:] @ errors[cut:]  # each column's mean over the window, less its forecast
            recent, means, of_shocks, of_coefficients = forecasts[at]
            recent[rows], means[rows] = (gap @ products * gap).sum(axis=1), gap @ surprises
            of_shocks[rows] = loading[cut:] @ loading[cut:]
            of_coefficients[rows] = np.square(surprises[:-1] @ models[at].roots[rows]).sum(axis=1)
    return [_posterior(regression, *each) for each in zip(windows, models, forecasts, strict=True)]


def _tail_sums(windows: Sequence[Window], rows: int) -> Array:
    """(rows, windows): the weight that each change has in each window's mean."""
    weights = np.zeros((rows, len(windows)), order="F")
    for column, window in zip(weights.T, windows, strict=True):
        column[window.rows - 1] = 1 / len(window.rows)
    return weights[::-1].cumsum(axis=0)[::-1]


def _baseline_moments(regression: Regression, windows: Sequence[Window]) -> tuple[Array, Array]:
    """Returns, for each window and process, the whitened columns' products and the summed log standard errors."""
    cuts, places = np.unique([each.baseline - 1 for each in windows], return_inverse=True)
    changes, pieces = regression.changes[: cuts[-1]], list(pairwise([0, *cuts.tolist()]))
    products, logs = [], []
    for process in PROCESSES:
        check_cancelled()
        whitening = Whitening(process, len(changes) + 1)
        errors = whitening.innovations(changes)
        products.append([errors[start:stop].T @ errors[start:stop] for start, stop in pieces])
        logs.append(whitening.log_standard_errors().cumsum()[cuts - 1])
    return np.cumsum(products, axis=1).swapaxes(0, 1)[places], np.transpose(logs)[places]


def _posterior(regression: Regression, window: Window, models: _Models, forecasts: Array) -> Posterior:
    recent, means, of_shocks, of_coefficients = forecasts
    growth = np.clip(recent / np.maximum(models.squares, 1e-300), 0.01, None) * _storm(regression, window)
    shock_sizes = models.sizes * np.sqrt(growth)
    return Posterior(
        models.probabilities,
        models.processes,
        models.coefficients,
        models.roots,
        shock_sizes,
        freedom=1 / (1 / TAIL_FREEDOM + 1 / max(window.baseline - regression.extras.shape[1] - 3, 2)),
        means=means,
        scales=np.sqrt(shock_sizes**2 * of_shocks + of_coefficients),
        explained=models.explained,
    )


def _models(regression: Regression, window: Window, all_products: Array, log_errors: Array) -> _Models:
    rows, s = window.baseline - 1, regression.short_run
    variances, free_fit = _free_fit(all_products, log_errors, rows)
    kept = np.flatnonzero(LIKELIHOOD_POWER * (free_fit.max() - free_fit) < _LIKELY)
    products, unit = all_products[kept], np.sqrt(variances[kept])[:, None, None]

    # The short-run terms have one prior, so they are netted out once for each process. Then come the weights.
    short_roots, short_log_det = _updated(
        np.diag(regression.short_run_spreads(window.baseline)) / unit, products[:, :s, :s]
    )
    slopes = short_roots @ (short_roots.swapaxes(1, 2) @ products[:, :s, s:])
    net = (products[:, s:, s:] - products[:, s:, :s] @ slopes)[:, None]
    priors = regression.weight_priors(window.baseline)
    roots, log_det = _updated(priors.roots / unit[:, None], net[..., :-1, :-1])
    residual = np.append(-priors.means, np.ones((len(priors.means), 1)), axis=1)[..., None]
    scores = net @ residual
    steps = roots.swapaxes(2, 3) @ scores[..., :-1, :]
    squares = np.maximum(
        (residual * scores).sum(axis=(2, 3)) - np.square(steps).sum(axis=(2, 3)), 1e-12 * net[..., -1, -1]
    )
    fit = -rows / 2 * np.log(squares) - log_errors[kept, None]
    log_weights = LIKELIHOOD_POWER * (fit - log_det - short_log_det[:, None]) + _log_chances(priors)[kept]
    at, prior = np.nonzero(log_weights > log_weights.max() + np.log(_NEGLIGIBLE))
    probabilities = np.exp(log_weights[at, prior] - log_weights.max())
    probabilities /= probabilities.sum()

    weights = priors.means[prior] + (roots @ steps)[at, prior, :, 0]
    through = np.concatenate([-slopes[at, :, :-1], np.tile(np.eye(weights.shape[1]), (len(at), 1, 1))], axis=1)
    coefficients = (through @ weights[..., None])[..., 0]
    coefficients[:, :s] += slopes[at, :, -1]
    size = np.sqrt(squares[at, prior] / rows)
    all_roots = np.concatenate(
        [np.pad(short_roots[at], ((0, 0), (0, weights.shape[1]), (0, 0))), through @ roots[at, prior]], axis=2
    )
    all_roots *= size[:, None, None]

    processes, gap = kept[at], np.append(-coefficients, np.ones((len(at), 1)), axis=1)
    plain = np.einsum("ci,cij,cj->c", gap, all_products[processes], gap)
    own_fit = (-rows / 2 * np.log(all_products[:, -1, -1]) - log_errors).max()
    explained = float(max(0, -np.expm1(2 * (own_fit - probabilities @ fit[at, prior]) / rows)))
    return _Models(probabilities, processes, coefficients, all_roots, size, plain, explained)


def _log_chances(priors: WeightPriors) -> Array:
    """Returns the log prior probability (processes, priors) of each model, up to a constant."""
    walks = np.array([[process.persistence == 1] for process in PROCESSES])
    of_process = np.where(priors.tied, (1 - UNRELATED_CHANCE) / len(walks), UNRELATED_CHANCE * walks / walks.sum())
    with np.errstate(divide="ignore"):
        return np.log(of_process * priors.chances)


def _free_fit(products: Array, log_errors: Array, rows: int) -> tuple[Array, Array]:
    """Returns each process's innovation variance and log-likelihood, under a light ridge in place of the priors."""
    sizes = np.sqrt(np.einsum("gii->gi", products))
    sizes[sizes == 0] = 1
    scaled = products / (sizes[:, :, None] * sizes[:, None]) + 1e-11 * np.eye(products.shape[1])
    squares = (np.linalg.cholesky(scaled)[:, -1, -1] * sizes[:, -1]) ** 2
    spare = max(rows - products.shape[1] + 1, 1)
    return squares / spare, -spare / 2 * np.log(squares) - log_errors * spare / rows


def _updated(prior_roots: Array, products: Array) -> tuple[Array, Array]:
    """Returns a root of the posterior covariance, over σ², and half the log of the shrinkage of its determinant."""
    factor = np.linalg.cholesky(np.eye(products.shape[-1]) + prior_roots.swapaxes(-1, -2) @ products @ prior_roots)
    roots = np.linalg.solve(factor, prior_roots.swapaxes(-1, -2)).swapaxes(-1, -2)
    return roots, np.log(np.einsum("...ii->...i", factor)).sum(axis=-1)


def _storm(regression: Regression, window: Window) -> float:
    """Returns the factor on the later variance. The comparison series show whether times became wilder or calmer."""
    squares, cut = np.square(regression.changes[: window.rows[-1], regression.short_run : -2]), window.baseline - 1
    recency = np.exp(RECENCY * np.arange(cut) / cut)
    usual = recency @ squares[:cut] / recency.sum()
    ratios = squares[cut:, usual > 0].sum(axis=0) / usual[usual > 0]
    if not ratios.size:
        return 1.0
    return float(
        max(_CALMEST, (np.median(ratios) + _STORM_PRIOR_ROWS) / (len(squares) - cut + _STORM_PRIOR_ROWS)) ** STORM_POWER
    )
