"""Second moments of the regressors, flat or in many weighted windows, for many draws at once."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from engine.model.kernels import effective_rows, window_weights
from engine.model.stacks import Array, matrices_first
from engine.support.watching import check_cancelled

_BUFFER = 300_000  # products formed at a time: few enough for the cache, enough that threads seldom wait
_GROUP = 16  # windows in one block
_CHECKED_ROWS = 5000  # of a basis against its weights, at a time
_NEGLIGIBLE = 1e-15  # against the largest weight or singular value


@dataclass(frozen=True, eq=False)
class WeightBlock:
    """Some windows' weights (rows × windows) on the stretch of rows where they are not zero."""

    first_row: int
    weights: Array

    @classmethod
    def of(cls, weights: Array) -> "WeightBlock":
        """Returns the block of dense weights (windows, N)."""
        size = np.abs(weights).max(axis=0)
        rows = np.flatnonzero(size >= _NEGLIGIBLE * size.max())
        return cls(int(rows[0]), np.ascontiguousarray(weights[:, rows[0] : rows[-1] + 1].T))


class Windows:
    """An (M, N) weight matrix in a form that is cheap to multiply: blocks, or a few basis functions and their mix."""

    def __init__(self, blocks: Iterable[WeightBlock], mix: Array | None = None) -> None:
        self._blocks, self._mix = tuple(blocks), mix
        self._sums = sum(block.weights.shape[1] for block in self._blocks)
        self.count = self._sums if mix is None else mix.shape[1]
        self.cost = sum(block.weights.size for block in self._blocks) + (0 if mix is None else mix.size)

    @classmethod
    def averaging(cls, weights: Array, compress: bool = False) -> "Windows":
        """Returns windows that take weighted means, from weights (M, N). `compress` pays when they serve many draws."""
        totals = weights.sum(axis=1, keepdims=True)  # divided out part by part, since the weights may be 200 MB
        # Neighbouring windows cover nearly the same rows, so each group skips the rows outside all of its windows.
        grouped = cls(WeightBlock.of(weights[group] / totals[group]) for group in _groups(len(weights)))
        compressed = cls._from_basis(weights, totals) if compress else None
        return compressed if compressed and compressed.cost < grouped.cost else grouped

    @classmethod
    def _from_basis(cls, weights: Array, totals: Array) -> "Windows | None":
        """Over a stretch about as long as a window is wide, a dozen basis functions span all Gaussian windows.

        So each stretch is summed against its few functions only, and `mix` turns those sums into the M means.
        """
        widest = max(effective_rows(weights[group] / totals[group]).max() for group in _groups(len(weights)))
        count, largest = max(1, round(2 * weights.shape[1] / widest)), (weights.max(axis=1) / totals[:, 0]).max()
        blocks, mixes, first_row = [], [], 0
        for part in np.array_split(weights, count, axis=1):
            stretch = part / totals
            if (mix := _spanning_mix(stretch, largest)) is None:
                return None
            blocks.append(WeightBlock(first_row, stretch.T @ mix))
            mixes.append(mix.T)
            first_row += stretch.shape[1]
        return cls(blocks, np.vstack(mixes))

    def apply(self, series: Array) -> Array:
        """Returns the weighted sums (n, M) of series (n, N)."""
        sums, at = np.empty((len(series), self._sums)), 0
        for block in self._blocks:
            check_cancelled()
            rows, count = block.weights.shape
            np.matmul(series[:, block.first_row : block.first_row + rows], block.weights, out=sums[:, at : at + count])
            at += count
        return sums if self._mix is None else sums @ self._mix


def _spanning_mix(weights: Array, largest: float) -> Array | None:
    """Orthonormal columns (M, few) that span these weights to rounding error, or None if they were not found.

    The SVD of a few rows per window finds them far sooner than that of all rows; the residual shows whether it did.
    """
    rows = np.linspace(0, weights.shape[1] - 1, min(weights.shape[1], 2 * len(weights))).round().astype(int)
    mix, sizes, _ = np.linalg.svd(weights[:, rows], full_matrices=False)
    mix = mix[:, : np.count_nonzero(sizes > _NEGLIGIBLE * sizes[0]) + 1]
    for first in range(0, weights.shape[1], _CHECKED_ROWS):
        check_cancelled()
        part = weights[:, first : first + _CHECKED_ROWS]
        if not np.abs(mix @ (mix.T @ part) - part).max() <= 100 * _NEGLIGIBLE * largest:
            return None
    return mix


def _groups(count: int) -> Iterator[slice]:
    for first in range(0, count, _GROUP):
        check_cancelled()
        yield slice(first, first + _GROUP)


def grid_weights(kernel: str, bandwidth: float, points: Array, rows: int) -> Array:
    """Returns `window_weights`, made a few windows at a time so that nothing else as large is held beside them."""
    weights = np.empty((len(points), rows))
    for group in _groups(len(points)):
        weights[group] = window_weights(kernel, bandwidth, points[group], rows)
    return weights


def fewest_effective_rows(kernel: str, bandwidth: float, points: Array, rows: int) -> float:
    """Returns the effective rows of the window that has fewest."""
    groups = (window_weights(kernel, bandwidth, points[group], rows) for group in _groups(len(points)))
    return min(effective_rows(weights).min() for weights in groups)


def flat_moments(columns: Array) -> Array:
    """Returns the mean products of columns (q, draws, n), as the stack (q, q, draws, 1)."""
    check_cancelled()
    left, right = columns.transpose(1, 0, 2), columns.transpose(1, 2, 0)
    # In two parts, since NumPy hands A·A′ to a routine that is several times slower at this shape.
    moments = np.concatenate([left[:, :-1] @ right, left[:, -1:] @ right], axis=1) / columns.shape[2]
    return np.ascontiguousarray(matrices_first(moments))[..., None]


def window_moments(columns: Array, windows: Windows, leading: int | None = None) -> Array:
    """Returns each window's mean products of columns (q, draws, N): the upper triangles of the stack (q, q, draws, M),
    or only its `leading` rows."""
    width, draws, rows = columns.shape
    moments = np.empty((leading or width, width, draws, windows.count))
    buffer = np.empty(max(_BUFFER, width * rows))
    for i in range(len(moments)):
        step = len(buffer) // ((width - i) * rows)
        for first in range(0, draws, step):
            block = columns[i:, first : first + step]
            products = np.multiply(block, block[0], out=buffer[: block.size].reshape(block.shape))
            sums = windows.apply(products.reshape(-1, rows))
            moments[i, i:, first : first + step] = sums.reshape(width - i, -1, windows.count)
    return moments
