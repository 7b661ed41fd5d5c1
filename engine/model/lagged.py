"""The flat moments of the regressors, for many draws, without forming the regressors.

The lagged changes are one series, shifted. So their products with its earliest shift are enough: those of two later
shifts differ from the pair before by one row at each end. The work grows with the lag order, and not with its square.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.model.moments import flat_moments, pieces
from engine.model.stacks import Array, matrices_first
from engine.model.system import System
from engine.support.watching import check_cancelled


def sample_moments(system: System, levels: Array, start: int) -> Array:
    """Returns the mean products of `system.columns`, as the stack (width, width, draws, 1)."""
    # The data themselves go the plain way, in which a series that is flat gives an exact 0.
    if len(levels) == 1:
        return flat_moments(system.columns(levels, start))
    p, k, rows = system.series_count, system.lags, levels.shape[1] - system.lags
    terms = np.hstack([system.unrestricted, system.restricted])[start : start + rows].T
    first = len(terms) + p  # the deterministic terms and the levels come first, then the changes, earliest shift first
    sums = np.empty((len(levels), system.width, system.width))
    for piece in pieces(len(levels), (first + p) * rows):
        check_cancelled()
        _leading_rows(terms, levels[piece], sums[piece, : first + p])
    head, tail = (np.diff(end, axis=1).reshape(len(levels), -1) for end in (levels[:, :k], levels[:, rows:]))
    gained = tail[:, :, None] * tail[:, None] - head[:, :, None] * head[:, None]
    changes = sums[:, first:, first:]
    for at in range(0, (k - 1) * p, p):
        changes[:, at + p : at + 2 * p, at + p :] = changes[:, at : at + p, at:-p] + gained[:, at : at + p, at:]
    shifts = np.arange(first, system.width).reshape(k, p)
    order = np.r_[: system.fixed, shifts[-2::-1].ravel(), len(terms) : first, system.fixed : len(terms), shifts[-1]]
    return matrices_first(sums)[np.minimum.outer(order, order), np.maximum.outer(order, order)][..., None] / rows


def _leading_rows(terms: Array, levels: Array, out: Array) -> None:
    """Fills in the sums of (terms, X, the earliest shift of ΔX) times every column."""
    (count, rows), (draws, dates, p) = terms.shape, levels.shape
    series = np.empty((draws, count + 2 * p, dates))
    series[:, :count, :rows] = terms
    series[:, count:-p] = levels.swapaxes(1, 2)
    changes = np.subtract(series[:, count:-p, 1:], series[:, count:-p, :-1], out=series[:, -p:, :-1])
    leading = series[..., :rows]
    np.matmul(leading, leading[:, :-p].swapaxes(1, 2), out=out[..., : count + p])
    by_shift = leading[:, None] @ sliding_window_view(changes, rows, axis=2).transpose(0, 2, 3, 1)
    out[..., count + p :] = by_shift.swapaxes(1, 2).reshape(draws, count + 2 * p, -1)
