"""Linear algebra on many small matrices at once.

A stack has shape (rows, columns, ...): the matrices run along the trailing axes (draws, windows), so that each step is
one long vector operation and not thousands of LAPACK calls. A matrix that cannot be factored turns into NaN and leaves
the others alone.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from engine.support.watching import check_cancelled

Array = NDArray[np.float64]

_SINGULAR = 1e-13  # a pivot this small against its diagonal is rounding error
_ABSENT = 1e-10  # optional columns have unit scale, so their threshold is absolute
_SQUARINGS = 8
_FEWEST_SQUARED = 100  # matrices; LAPACK is quicker for fewer


def product(left: Array, right: Array) -> Array:
    """Returns AB."""
    return np.einsum("ik...,kj...->ij...", left, right)


def transposed(stack: Array) -> Array:
    """Returns A′."""
    return stack.swapaxes(0, 1)


def gram(stack: Array) -> Array:
    """Returns A′A."""
    return np.einsum("ki...,kj...->ij...", stack, stack)


def matrices_last(stack: Array) -> Array:
    """Returns the stack in the layout of numpy.linalg: (..., rows, columns)."""
    return stack.transpose(*range(2, stack.ndim), 0, 1)


def matrices_first(matrices: Array) -> Array:
    """Returns the stack of matrices (..., rows, columns)."""
    return matrices.transpose(-2, -1, *range(matrices.ndim - 2))


def cholesky(stack: Array, optional: int = 0, keep_from: int = 0) -> Array:
    """Upper U with U′U = A, from A's upper triangle, which is overwritten. Returns U[keep_from:, keep_from:].

    The first `optional` columns may be redundant, as a dummy is in a window far from its date: they are then skipped.
    """
    diagonal = np.einsum("ii...->i...", stack)[optional:]
    with np.errstate(all="ignore"):
        floors = np.sqrt(_SINGULAR * np.abs(diagonal))
        for i in range(len(stack)):
            check_cancelled()
            row = stack[i, i:]
            if i:
                row -= np.einsum("k...,kj...->j...", stack[:i, i], stack[:i, i:])
            row /= np.sqrt(np.where(row[0] > _ABSENT, row[0], np.inf) if i < optional else row[0])
        # Checked once and not row by row, since threads wait for each other at every step.
        if not (sound := diagonal > floors).all():
            spoilt = np.logical_or.accumulate(~sound)
            np.copyto(stack[optional:, optional:], np.nan, where=spoilt[:, None])
    upper = stack[keep_from:, keep_from:]
    upper[_below_diagonal(len(upper))] = 0
    return upper


@cache
def _below_diagonal(size: int) -> tuple[NDArray[np.intp], ...]:
    return np.tril_indices(size, -1)


def log_det_of_factor(upper: Array) -> Array:
    """Returns ln|U′U|."""
    return 2 * np.log(np.einsum("ii...->i...", upper)).sum(axis=0)


def log_det(stack: Array) -> Array:
    """Returns ln|A| of positive definite matrices, which are overwritten."""
    return log_det_of_factor(cholesky(stack))


def solve_upper(upper: Array, right: Array) -> Array:
    """Returns U⁻¹B."""
    solution = np.empty(right.shape[:2] + np.broadcast_shapes(upper.shape[2:], right.shape[2:]))
    for i in reversed(range(len(upper))):
        rest = right[i]
        if i + 1 < len(upper):
            rest = rest - np.einsum("k...,kj...->j...", upper[i, i + 1 :], solution[i + 1 :])
        np.divide(rest, upper[i, i], out=solution[i])
    return solution


def solve_lower(upper: Array, right: Array) -> Array:
    """Returns U′⁻¹B."""
    return solve_upper(transposed(upper)[::-1, ::-1], right[::-1])[::-1]


def leading_eigenvectors(stack: Array, count: int) -> Array:
    """Returns orthonormal eigenvectors (n, count, ...) of the largest eigenvalues of positive semi-definite
    matrices."""
    size = len(stack)
    flat = stack.reshape(size, size, -1)
    if count > 2 or flat.shape[2] < _FEWEST_SQUARED:
        vectors = _by_lapack(flat, count)
    else:
        vectors, settled = _by_squaring(flat, count)
        if not settled.all():
            vectors[:, :, ~settled] = _by_lapack(flat[:, :, ~settled], count)
    return vectors.reshape(size, count, *stack.shape[2:])


def _by_lapack(flat: Array, count: int) -> Array:
    finite = np.isfinite(flat).all(axis=(0, 1))
    vectors = np.linalg.eigh(matrices_last(np.where(finite, flat, 0.0)))[1][..., : -count - 1 : -1]
    return np.where(finite, matrices_first(vectors), np.nan)


def _by_squaring(flat: Array, count: int) -> tuple[Array, NDArray[np.bool_]]:
    """A high power of A is the projector on its first eigenvector, unless the second eigenvalue is nearly as large."""
    vectors = np.empty((len(flat), count, flat.shape[2]))
    settled = np.ones(flat.shape[2], dtype=bool)
    with np.errstate(all="ignore"):
        for j in range(count):
            power = flat / np.einsum("iib->b", flat)
            for _ in range(_SQUARINGS - 1):  # the largest eigenvalue is at least 1/n, so its power cannot underflow
                power = gram(power)
            power = gram(power / np.einsum("iib->b", power))
            settled &= np.einsum("iib->b", power) > 1 - 1e-7  # so under 1e-14 of the other eigenvectors is left
            column = np.einsum("iib->ib", power).argmax(axis=0)
            vector = np.take_along_axis(power, column[None, None], axis=1)
            vectors[:, j : j + 1] = vector = vector / np.sqrt(gram(vector))
            if j + 1 < count:
                flat = flat - product(product(flat, vector), transposed(vector))
    return vectors, settled
