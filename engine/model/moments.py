"""Second moments of the regressors, flat or in many weighted windows, for many draws at once."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.model.stacks import Array, matrices_first

_BUFFER = 48_000  # products formed at a time: they should stay in the processor's cache
_NEGLIGIBLE = 1e-15  # against the largest weight or singular value


@dataclass(frozen=True, eq=False)
class Band:
    """Some windows' weights (rows × windows) on the stretch of rows where they are not zero."""

    first_row: int
    weights: Array

    @classmethod
    def of(cls, weights: Array) -> "Band":
        """From dense weights (windows, N)."""
        size = np.abs(weights).max(axis=0)
        rows = np.flatnonzero(size >= _NEGLIGIBLE * size.max())
        return cls(int(rows[0]), np.ascontiguousarray(weights[:, rows[0] : rows[-1] + 1].T))


class Windows:
    """An (M, N) weight matrix in a form that is cheap to multiply: bands, or a few basis functions and their mix."""

    def __init__(self, bands: Iterable[Band], mix: Array | None = None) -> None:
        self._bands, self._mix = tuple(bands), mix
        self._sums = sum(band.weights.shape[1] for band in self._bands)
        self.count = self._sums if mix is None else mix.shape[1]
        self.cost = sum(band.weights.size for band in self._bands)

    @classmethod
    def averaging(cls, weights: Array, compress: bool = False) -> "Windows":
        """Weighted means. `compress` pays when the windows serve many draws: wide Gaussian ones have low rank."""
        weights = weights / weights.sum(axis=1, keepdims=True)
        banded = cls(Band.of(weights[m : m + 16]) for m in range(0, len(weights), 16))
        if not compress:
            return banded
        # The SVD of a few rows per window finds the same mix far sooner; the residual check decides whether it did.
        mix, sizes, _ = np.linalg.svd(weights[:, :: max(1, weights.shape[1] // (4 * len(weights)))], False)
        mix = mix[:, : np.count_nonzero(sizes > _NEGLIGIBLE * sizes[0]) + 1]
        basis = mix.T @ weights
        if basis.size >= banded.cost or np.abs(mix @ basis - weights).max() > 100 * _NEGLIGIBLE * weights.max():
            return banded
        return cls([Band(0, np.ascontiguousarray(basis.T))], np.ascontiguousarray(mix.T))

    def apply(self, series: Array) -> Array:
        """(n, N) -> (n, M)."""
        sums, at = np.empty((len(series), self._sums)), 0
        for band in self._bands:
            rows, count = band.weights.shape
            np.matmul(series[:, band.first_row : band.first_row + rows], band.weights, out=sums[:, at : at + count])
            at += count
        return sums if self._mix is None else sums @ self._mix


def flat_moments(columns: Array) -> Array:
    """(q, draws, n) -> the stack (q, q, draws, 1)."""
    left, right = columns.transpose(1, 0, 2), columns.transpose(1, 2, 0)
    # In two parts, since NumPy hands A·A′ to a routine that is several times slower at this shape.
    moments = np.concatenate([left[:, :-1] @ right, left[:, -1:] @ right], axis=1) / columns.shape[2]
    return np.ascontiguousarray(matrices_first(moments))[..., None]


def window_moments(columns: Array, windows: Windows, leading: int | None = None) -> Array:
    """(q, draws, N) -> the upper triangles of the stack (q, q, draws, M), or only its `leading` rows."""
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
