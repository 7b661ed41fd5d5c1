"""Choosing the bandwidth h by leave-block-out cross-validation of the one-step prediction."""

from dataclasses import dataclass

import numpy as np

from engine.inference.resampling import default_block_length
from engine.model import stacks
from engine.model.kernels import effective_rows, kernel_spread, window_weights
from engine.model.moments import Windows, window_moments
from engine.model.reduced_rank import PartialMoments, residual_coefficients
from engine.model.stacks import Array
from engine.model.system import System
from engine.support.monitor import Monitor
from engine.support.watching import watched

_LADDER = np.array([0.02, 0.03, 0.04, 0.06, 0.08, 0.11, 0.15, 0.2, 0.28, 0.4])  # for a Gaussian kernel
_ROWS_PER_COEFFICIENT = 5  # the least that the first window of a candidate must hold
_MAX_BLOCKS = 100  # keeps the time linear in N
_NUMBERS_AT_A_TIME = 1_000_000


@dataclass(frozen=True, eq=False)
class CrossValidation:
    bandwidths: Array
    losses: Array  # ln|covariance of the prediction errors|, less its smallest value; NaN where a fit failed
    best: float


def candidate_bandwidths(system: System, kernel: str) -> Array:
    """Returns the rungs of the ladder that are wide enough for this sample, or else the widest that can be fitted."""
    ladder = np.round(_LADDER / kernel_spread(kernel), 3)
    at_edge = [effective_rows(window_weights(kernel, h, np.zeros(1), system.post_rows))[0] for h in ladder]
    wide_enough = np.array(at_edge) >= _ROWS_PER_COEFFICIENT * system.width
    if wide_enough.any():
        return ladder[wide_enough]
    return ladder[-1:] * (1 if at_edge[-1] >= 2 * system.width else 5)  # five times the widest is nearly flat


def cross_validate(system: System, rank: int, kernel: str, monitor: Monitor) -> CrossValidation:
    """Returns each candidate's loss and the best, by predicting blocks of rows that are left out."""
    bandwidths = candidate_bandwidths(system, kernel)
    at_a_time = max(1, _NUMBERS_AT_A_TIME // (_MAX_BLOCKS * max(system.post_rows, system.width**2)))
    losses = np.empty(len(bandwidths))
    for first in range(0, len(bandwidths), at_a_time):
        monitor.check()
        with watched(monitor):
            errors = prediction_errors(system, rank, kernel, bandwidths[first : first + at_a_time])
        losses[first : first + at_a_time] = stacks.log_det(stacks.matrices_first(errors.swapaxes(1, 2) @ errors))
    best = int(np.nanargmin(losses)) if np.isfinite(losses).any() else -1
    return CrossValidation(bandwidths, losses - losses[best], float(bandwidths[best]))


def held_out_blocks(rows: int) -> list[np.ndarray]:
    """Returns the rows of each block that is left out in turn."""
    blocks = np.array_split(np.arange(rows), max(rows // default_block_length(rows), min(rows, 10)))
    return blocks[:: -(-len(blocks) // _MAX_BLOCKS)]


def prediction_errors(system: System, rank: int, kernel: str, bandwidths: Array) -> Array:
    """Returns (bandwidths, rows left out, p): each block's ΔX less its prediction from a window that is centred on the
    block but gives it no weight."""
    rows, blocks = system.post_rows, held_out_blocks(system.post_rows)
    centres = np.array([(block[0] + block[-1]) / 2 + 1 for block in blocks]) / rows
    weights = np.stack([window_weights(kernel, bandwidth, centres, rows) for bandwidth in bandwidths])
    for at, block in enumerate(blocks):
        weights[:, at, block[0] : block[-1] + system.lags] = 0  # the next k − 1 rows have its changes as regressors
    empty = weights.max(axis=2).min(axis=1) == 0
    weights[empty] = 1
    columns = system.columns(system.observed(system.split), system.split)
    moments = window_moments(columns, Windows.averaging(weights.reshape(-1, rows)))
    pi = PartialMoments.of(system, moments).fit(rank).pi
    coefficients = stacks.matrices_last(residual_coefficients(moments, system.short_run, pi))[0]
    errors = np.hstack([columns[:, 0, block].T @ coefficients[at :: len(blocks)] for at, block in enumerate(blocks)])
    errors[empty] = np.nan
    return errors
