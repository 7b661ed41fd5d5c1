"""The size of the shocks over time, by which rows are weighted."""

from collections.abc import Sequence

import numpy as np

from engine.model.kernels import effective_rows
from engine.model.stacks import Array

_WIDEST_RATIO = 100.0  # of a row's variance to the typical one, either way


def shock_sizes(shocks: Array) -> Array:
    """Returns each row's squared Mahalanobis length (n,), up to a common factor."""
    return np.square(np.linalg.qr(shocks)[0]).sum(axis=1)


def root_weights(stretches: Sequence[Array]) -> Array:
    """Returns one over the local standard deviation of each row, from the shocks (n, ·) of consecutive stretches.

    Only the shocks' sizes count, which a wild bootstrap keeps, so the weights may be held fixed in its draws.
    """
    sizes = np.split(shock_sizes(np.vstack(stretches)), np.cumsum([len(each) for each in stretches[:-1]], dtype=int))
    local = np.concatenate([_local_variance(each, stretches[0].shape[1]) for each in sizes])
    return np.clip(local / np.median(local), 1 / _WIDEST_RATIO, _WIDEST_RATIO) ** -0.5


def _local_variance(squares: Array, dimensions: int) -> Array:
    """A moving average of squared shocks, over about √n rows to each side.

    Its swings are shrunk by the share of them that normal shocks of one size would give by chance (James and Stein,
    1961), so that calm data get nearly equal weights.
    """
    reach = min(len(squares) // 2 - 1, max(8, round(np.sqrt(len(squares)))))
    kernel = 1 - np.abs(np.arange(-reach, reach + 1)) / (reach + 1)
    local = np.convolve(squares, kernel, "same") / np.convolve(np.ones(len(squares)), kernel, "same")
    logs = np.log(np.maximum(local, max(np.median(local) / _WIDEST_RATIO, 1e-300)))
    by_chance = 2 / (dimensions * effective_rows(kernel))
    kept = max(0.0, 1 - by_chance / max(logs.var(), 1e-12))
    return np.exp(logs.mean() + kept * (logs - logs.mean()))
