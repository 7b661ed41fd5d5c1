"""Bayesian model averaging of the effect's regression over gap processes and priors, in closed form.

Given a process and a prior, generalised least squares gives the marginal likelihood, and a mean effect has a t
distribution. The posterior of the mean effect is a finite mixture of those, so it needs no draws.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from engine.answer.interval import Estimate
from engine.effect.gap_process import GapProcess, Whitening
from engine.effect.regression import Regression, WeightPriors
from engine.inference.distributions import t_quantile
from engine.model.stacks import Array
from engine.support.watching import check_cancelled

# All chosen on half of the real pairs of docs/effect.md.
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
_NEGLIGIBLE = 1e-9  # of the likeliest model's probability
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
class _Moments:
    """Of the whitened columns, with one row for each process."""

    products: Array  # summed over the baseline
    recent_products: Array  # the same with later rows counting for more
    log_standard_errors: Array
    surprises: Array  # each column's mean over the window, less its forecast
    forecast_variances: Array  # of such a mean, in units of the innovations' variance


def posteriors(regression: Regression, windows: Sequence[Window]) -> list[Posterior]:
    """Returns that of each window, given its own baseline alone. They share one pass over the rows."""
    return [_posterior(regression, *each) for each in zip(windows, _moments(regression, windows), strict=True)]


def _moments(regression: Regression, windows: Sequence[Window]) -> list[_Moments]:
    changes = regression.changes[: max(each.rows[-1] for each in windows)]
    tail_sums = np.zeros((len(changes), len(windows)), order="F")
    for sums, window in zip(tail_sums.T, windows, strict=True):
        sums[window.rows - 1] = 1 / len(window.rows)
        sums[:] = sums[::-1].cumsum()[::-1]
    cuts = [each.baseline - 1 for each in windows]
    later = np.arange(len(changes))[:, None] >= cuts
    recency = [np.exp(RECENCY * np.arange(cut) / cut) for cut in cuts]
    recency = [(each / each.mean())[:, None] for each in recency]
    found: list[list[tuple[Array, ...]]] = [[] for _ in windows]
    for process in PROCESSES:
        check_cancelled()
        whitening = Whitening(process, len(changes) + 1)
        errors, loadings = whitening.innovations(changes), whitening.loadings(tail_sums) * later
        totals = whitening.log_standard_errors() @ ~later, loadings.T @ errors, np.square(loadings).sum(axis=0)
        for into, cut, weights, *own in zip(found, cuts, recency, *totals, strict=True):
            into.append((errors[:cut].T @ errors[:cut], errors[:cut].T @ (errors[:cut] * weights), *own))
    return [_Moments(*map(np.array, zip(*each, strict=True))) for each in found]


def _posterior(regression: Regression, window: Window, moments: _Moments) -> Posterior:
    rows, s = window.baseline - 1, regression.short_run
    variances, free_fit = _free_fit(moments, rows)
    kept = np.flatnonzero(LIKELIHOOD_POWER * (free_fit.max() - free_fit) < _LIKELY)
    products, unit = moments.products[kept], np.sqrt(variances[kept])[:, None, None]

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
    fit = -rows / 2 * np.log(squares) - moments.log_standard_errors[kept, None]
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
    recent, plain = (
        np.einsum("ci,cij,cj->c", gap, each[processes], gap) for each in (moments.recent_products, moments.products)
    )
    shock_sizes = size * np.sqrt(np.clip(recent / np.maximum(plain, 1e-300), 0.01, None) * _storm(regression, window))
    surprises = moments.surprises[processes]
    of_coefficients = np.square(surprises[:, None, :-1] @ all_roots).sum(axis=(1, 2))
    own_fit = (-rows / 2 * np.log(moments.products[:, -1, -1]) - moments.log_standard_errors).max()
    return Posterior(
        probabilities,
        processes,
        coefficients,
        all_roots,
        shock_sizes,
        freedom=1 / (1 / TAIL_FREEDOM + 1 / max(rows - regression.extras.shape[1] - 2, 2)),
        means=(surprises * gap).sum(axis=1),
        scales=np.sqrt(shock_sizes**2 * moments.forecast_variances[processes] + of_coefficients),
        explained=float(max(0, -np.expm1(2 * (own_fit - probabilities @ fit[at, prior]) / rows))),
    )


def _log_chances(priors: WeightPriors) -> Array:
    """Returns the log prior probability (processes, priors) of each model, up to a constant."""
    walks = np.array([[process.persistence == 1] for process in PROCESSES])
    of_process = np.where(priors.tied, (1 - UNRELATED_CHANCE) / len(walks), UNRELATED_CHANCE * walks / walks.sum())
    with np.errstate(divide="ignore"):
        return np.log(of_process * priors.chances)


def _free_fit(moments: _Moments, rows: int) -> tuple[Array, Array]:
    """Returns each process's innovation variance and log-likelihood, under a light ridge in place of the priors."""
    products = moments.products
    sizes = np.sqrt(np.einsum("gii->gi", products))
    sizes[sizes == 0] = 1
    scaled = products / (sizes[:, :, None] * sizes[:, None]) + 1e-11 * np.eye(products.shape[1])
    squares = (np.linalg.cholesky(scaled)[:, -1, -1] * sizes[:, -1]) ** 2
    spare = max(rows - products.shape[1] + 1, 1)
    return squares / spare, -spare / 2 * np.log(squares) - moments.log_standard_errors * spare / rows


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
