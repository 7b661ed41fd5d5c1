"""Pointwise confidence bands for the paper's paths of α, β and Π.

In each window the local fit is redrawn by a fixed-design wild bootstrap. That alone covers too seldom when β really
moves: a drift in β times the level of the series acts as a trend, which a locally constant fit mistakes for part of
the relation. So the same is done for a fit with a local quadratic trend, and the band spans both intervals.
The first interval is kept too, as `inner`, since released project files hold it. It is not shown.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.inference.problem import Problem
from engine.inference.resampling import Stream
from engine.model import stacks
from engine.model.kernels import effective_rows, window_weights
from engine.model.moments import Windows, window_moments
from engine.model.normalisation import normalised
from engine.model.reduced_rank import PartialMoments, partialling_coefficients, residual_coefficients
from engine.model.stacks import Array, matrices_last
from engine.model.system import System
from engine.support.monitor import Monitor

BAND_DRAWS = 499  # fixed, since quantiles need every draw in memory at once
_CHUNK_NUMBERS = 2_000_000
_BLOCK_ROWS = 4096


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
    rows, p, tuning = system.post_rows, system.series_count, problem.tuning
    stream = Stream(seed, "bands")
    signs = np.vstack([stream.signs(range(draws)[b : b + 32], rows).astype(np.int8) for b in range(0, draws, 32)])
    step = max(1, _CHUNK_NUMBERS // ((rows + 4 * draws) * p * p))

    def intervals(each: System) -> Array:
        columns, chunks = each.columns(each.observed(each.split), each.split), []
        for first in range(0, tuning.grid, step):
            weights = window_weights(tuning.kernel, tuning.bandwidth, problem.points[first : first + step], rows)
            with np.errstate(all="ignore"):
                redrawn = _redrawn(each, columns, weights, problem.rank, signs, monitor)
                chunks.append(_interval(each, redrawn, problem.rank, pivots, coverage))
        return np.concatenate(chunks, axis=1)

    plain, trending = intervals(system), intervals(system.with_free_trend())
    ends = np.array([np.fmin(plain[0], trending[0]), np.fmax(plain[1], trending[1]), *plain])
    alpha, beta, pi = np.split(ends, [problem.rank, 2 * problem.rank], axis=-1)
    return Bands(alpha[:2], beta[:2], pi[:2], Bands(alpha[2:], beta[2:], pi[2:]))


def _redrawn(
    system: System, columns: Array, weights: Array, rank: int, signs: NDArray[np.int8], monitor: Monitor
) -> PartialMoments:
    """Local moments of  Π̂ X_{t−k} + sign_t · residual_t  for each draw; the first "draw" is the fit itself."""
    p, p1, short_run = system.series_count, system.long_run, system.short_run
    factor = _moments(columns, weights, monitor)
    local = PartialMoments.of(system, factor)
    pi = local.fit(rank).pi

    def rows_of(coefficients: Array) -> Array:
        return np.tensordot(coefficients[:, :, 0], columns[: len(coefficients), 0], axes=(0, 0))  # (·, M, N)

    residuals = rows_of(residual_coefficients(factor, short_run, pi))
    lagged = rows_of(partialling_coefficients(factor[:-p, :-p], short_run))
    rows = effective_rows(weights)
    freedom = np.sqrt(rows / np.maximum(rows - short_run - p1, 1))  # fitted residuals are smaller than the shocks
    lagged *= weights * (freedom / weights.sum(axis=1))[:, None]
    scores = np.zeros((p1, p, 1 + len(signs), len(weights)))
    for block in _blocks(weights, monitor):
        terms = lagged[:, None, :, block] * residuals[..., block]
        sums = terms.reshape(-1, terms.shape[-1]) @ signs[:, block].astype(float).T
        scores[:, :, 1:] += sums.reshape(p1, p, len(weights), -1).swapaxes(2, 3)

    upper = np.zeros((p1 + p, p1 + p, *scores.shape[2:]))
    upper[:p1, :p1] = local.u11
    upper[:p1, p1:] = stacks.product(local.u11, stacks.transposed(pi)) + stacks.solve_lower(local.u11, scores)
    upper[p1:, p1:] = stacks.cholesky(local.omega(pi))
    return PartialMoments(upper, p1)


def _blocks(weights: Array, monitor: Monitor) -> Iterator[slice]:
    """The rows a few thousand at a time, which bounds both the memory and the wait for a cancellation."""
    for first in range(0, weights.shape[1], _BLOCK_ROWS):
        monitor.check()
        if weights[:, first : first + _BLOCK_ROWS].any():
            yield slice(first, first + _BLOCK_ROWS)


def _moments(columns: Array, weights: Array, monitor: Monitor) -> Array:
    if weights.shape[1] <= _BLOCK_ROWS:
        return window_moments(columns, Windows.averaging(weights))
    # A long sample leaves few windows to a chunk, and then a matrix product for each is the faster way.
    moments = np.zeros((len(columns), len(columns), 1, len(weights)))
    roots = np.sqrt(weights / weights.sum(axis=1, keepdims=True))
    for block in _blocks(weights, monitor):
        for m, root in enumerate(roots[:, block]):
            weighted = columns[:, 0, block] * root
            moments[:, :, 0, m] += weighted @ weighted.T
    return moments


def _interval(system: System, redrawn: PartialMoments, rank: int, pivots: Sequence[int], coverage: float) -> Array:
    """(low and high, windows, p, α then β then Π)."""
    fit = redrawn.fit(rank)
    alpha, beta = system.in_user_units(matrices_last(fit.alpha), matrices_last(fit.beta))
    alpha, beta = normalised(alpha, beta[..., : system.series_count, :], pivots)
    values = np.concatenate([alpha, beta, alpha @ beta.swapaxes(-1, -2)], axis=-1)
    low, high = np.quantile(values[1:], [(1 - coverage) / 2, (1 + coverage) / 2], axis=0)
    return np.array([np.minimum(low, values[0]), np.maximum(high, values[0])])
