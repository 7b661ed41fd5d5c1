"""Second moments of the regressors, flat or in many weighted windows, for many draws at once."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.model.kernels import effective_rows, window_weights
from engine.model.stacks import Array, matrices_first
from engine.support.watching import check_cancelled

_PIECE_NUMBERS = 650_000  # few enough for the cache, enough that threads seldom wait for the interpreter
_FEW_DRAWS = 8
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

    def apply(self, series: Array, out: Array) -> Array:
        """Returns `out`, filled with the weighted sums (..., n, M) of series (..., n, N)."""
        sums, at = out if self._mix is None else np.empty((*series.shape[:-1], self._sums)), 0
        for block in self._blocks:
            check_cancelled()
            rows, count = block.weights.shape
            stretch = series[..., block.first_row : block.first_row + rows]
            np.matmul(stretch, block.weights, out=sums[..., at : at + count])
            at += count
        return out if self._mix is None else np.matmul(sums, self._mix, out=out)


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
    width, draws, rows = columns.shape
    left, right, sums = columns.transpose(1, 0, 2), columns.transpose(1, 2, 0), np.empty((draws, width, width))
    # In two parts, since NumPy hands A·A′ to a routine that is several times slower at this shape.
    half = (width + 1) // 2
    np.matmul(left[:, :half], right, out=sums[:, :half])
    np.matmul(left[:, half:], right[..., half - 1 :], out=sums[:, half:, half - 1 :])
    sums[:, half:, :half] = sums[:, :half, half:].swapaxes(1, 2)
    return np.divide(matrices_first(sums), rows, order="C")[..., None]


def flat_moments_of(parts_of: Callable[[Array], Sequence[Array]], levels: Array, width: int) -> list[Array]:
    """Returns the `flat_moments` of each set of columns, about that wide, that `parts_of` makes from levels."""
    found = [[*map(flat_moments, parts_of(levels[piece]))] for piece in pieces(len(levels), width * levels.shape[1])]
    return [np.concatenate(part, axis=2) for part in zip(*found, strict=True)]


def window_moments(columns: Array, windows: Windows, out: Array | None = None) -> Array:
    """Returns each window's mean products of columns (q, draws, N): the upper triangles of the stack (q, q, draws, M),
    or only as many leading rows as `out` has."""
    width, draws, rows = columns.shape
    moments = np.empty((width, width, draws, windows.count)) if out is None else out
    buffer = np.empty(columns.shape)
    for i in range(len(moments)):
        products = np.multiply(columns[i:], columns[i], out=buffer[i:])
        # BLAS is fastest on a product small enough to need no copies, so each column's draws go by themselves.
        if draws >= _FEW_DRAWS:
            windows.apply(products, moments[i, i:])
        else:
            sums = windows.apply(products.reshape(-1, rows), np.empty(((width - i) * draws, windows.count)))
            moments[i, i:] = sums.reshape(width - i, draws, -1)
    return moments


def pieces(draws: int, numbers_per_draw: int) -> list[slice]:
    """Returns the draws a few at a time, so that their columns stay in the cache while their moments are formed. The
    algebra that follows is quicker on a long batch."""
    return even_parts(draws, -(-draws * numbers_per_draw // _PIECE_NUMBERS))


def even_parts(draws: int, count: int) -> list[slice]:
    """Returns that many runs of nearly equal length, or fewer if some would be empty."""
    count = min(draws, count)
    return [slice(draws * at // count, draws * (at + 1) // count) for at in range(count)]
