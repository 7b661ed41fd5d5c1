"""Pointwise confidence bands for the paths of α, β and Π.

In each window the local fit is redrawn by a fixed-design wild bootstrap. That alone covers too seldom when β really
moves: a drift in β times the level of the series acts as a trend, which a locally constant fit mistakes for part of
the relation. So the same is done for a fit with a local quadratic trend, and the band spans both intervals.
On trending series that second fit says little, so the first interval is kept too, as the inner band.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.inference.problem import Problem
from engine.inference.resampling import Stream
from engine.model import stacks
from engine.model.kernels import effective_rows
from engine.model.moments import Windows, window_moments
from engine.model.normalisation import normalised
from engine.model.reduced_rank import Partialled, partialling_coefficients, residual_coefficients
from engine.model.stacks import Array, matrices_last
from engine.model.system import System
from engine.support.monitor import Monitor

BAND_DRAWS = 499  # fixed, since quantiles need every draw in memory at once
_CHUNK_NUMBERS = 2_000_000


@dataclass(frozen=True, eq=False)
class Bands:
    """Each array is (low and high, M, p, ·), in the user's units."""

    alpha: Array
    beta: Array
    pi: Array
    inner: "Bands | None" = None


def confidence_bands(problem: Problem, coverage: float, seed: int, monitor: Monitor, draws: int = BAND_DRAWS) -> Bands:
    """Returns percentile bands from fixed-design wild draws in each window."""
    system, pivots = problem.system, problem.pivots
    signs = Stream(seed, "bands").signs(range(draws), system.post_rows)
    p = system.series_count
    step = max(1, _CHUNK_NUMBERS // ((system.post_rows + 4 * draws) * p * p))
    fits = [(each, each.columns(each.observed(each.split), each.split)) for each in (system, system.with_free_trend())]
    chunks = []
    for first in range(0, problem.tuning.grid, step):
        monitor.check()
        weights = problem.weights[first : first + step]
        with np.errstate(all="ignore"):
            plain, trending = (
                _interval(each, _redrawn(each, columns, weights, problem.rank, signs), problem.rank, pivots, coverage)
                for each, columns in fits
            )
        chunks.append([np.fmin(plain[0], trending[0]), np.fmax(plain[1], trending[1]), *plain])
    alpha, beta, pi = np.split(np.concatenate(chunks, axis=1), [problem.rank, 2 * problem.rank], axis=-1)
    return Bands(alpha[:2], beta[:2], pi[:2], Bands(alpha[2:], beta[2:], pi[2:]))


def _redrawn(system: System, columns: Array, weights: Array, rank: int, signs: Array) -> Partialled:
    """Local moments of  Π̂ X_{t−k} + sign_t · residual_t  for each draw; the first "draw" is the fit itself."""
    p, p1, short_run = system.series_count, system.long_run, system.short_run
    factor = window_moments(columns, Windows.averaging(weights))
    local = Partialled.of(system, factor)
    pi = local.fit(rank).pi

    def rows_of(coefficients: Array) -> Array:
        return np.tensordot(coefficients[:, :, 0], columns[: len(coefficients), 0], axes=(0, 0))  # (·, M, N)

    residuals = rows_of(residual_coefficients(factor, short_run, pi))
    lagged = rows_of(partialling_coefficients(factor[:-p, :-p], short_run))
    rows = effective_rows(weights)
    freedom = np.sqrt(rows / np.maximum(rows - short_run - p1, 1))  # fitted residuals are smaller than the shocks
    terms = (lagged * (weights * (freedom / weights.sum(axis=1))[:, None]))[:, None] * residuals
    scores = np.zeros((p1, p, 1 + len(signs), len(weights)))
    scores[:, :, 1:] = (terms.reshape(-1, terms.shape[-1]) @ signs.T).reshape(p1, p, len(weights), -1).swapaxes(2, 3)

    upper = np.zeros((p1 + p, p1 + p, *scores.shape[2:]))
    upper[:p1, :p1] = local.u11
    upper[:p1, p1:] = stacks.product(local.u11, stacks.transposed(pi)) + stacks.solve_lower(local.u11, scores)
    upper[p1:, p1:] = stacks.cholesky(local.omega(pi))
    return Partialled(upper, p1)


def _interval(system: System, redrawn: Partialled, rank: int, pivots: Sequence[int], coverage: float) -> Array:
    """(low and high, windows, p, α then β then Π)."""
    fit = redrawn.fit(rank)
    alpha, beta = system.in_user_units(matrices_last(fit.alpha), matrices_last(fit.beta))
    alpha, beta = normalised(alpha, beta[..., : system.series_count, :], pivots)
    values = np.concatenate([alpha, beta, alpha @ beta.swapaxes(-1, -2)], axis=-1)
    low, high = np.quantile(values[1:], [(1 - coverage) / 2, (1 + coverage) / 2], axis=0)
    return np.array([np.minimum(low, values[0]), np.maximum(high, values[0])])
