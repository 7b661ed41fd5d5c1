"""Choosing a basis for the cointegrating space. Π = αβ′ and every test are free of that choice.

Arrays are (..., p, r) for α and (..., p₁, r) for β.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from engine.model.stacks import Array

WEAK_PIVOT = 0.05


def normalised(alpha: Array, beta: Array, pivots: Sequence[int]) -> tuple[Array, Array]:
    """Returns the same Π, with the identity in the pivot rows of β."""
    block = beta[..., pivots, :]
    beta = divided(beta, block)
    beta[..., pivots, :] = np.eye(len(pivots))
    return alpha @ block.swapaxes(-1, -2), beta


def divided(rows: Array, block: Array) -> Array:
    """Returns rows (..., n, r) times the inverse of the block (..., r, r). Raises LinAlgError if that is singular."""
    if block.shape[-1] == 1 and block.all():  # a hundred times quicker than as many calls to LAPACK
        return rows / block
    return np.asarray(np.linalg.solve(block.swapaxes(-1, -2), rows.swapaxes(-1, -2))).swapaxes(-1, -2)


def aligned(betas: Array, series: int) -> Array:
    """Returns orthonormal bases (M, p, r) of the series' rows, each turned to lie closest to the one before
    (Procrustes)."""
    bases = np.linalg.qr(betas[:, :series])[0]
    left, _, right = np.linalg.svd(bases.swapaxes(1, 2) @ np.concatenate([betas[:1, :series], bases[:-1]]))
    turn = np.eye(betas.shape[2])
    for m, step in enumerate(left @ right):
        turn = step @ turn
        bases[m] = bases[m] @ turn
    return bases


def pivot_strength(bases: Array, pivots: Sequence[int]) -> Array:
    """Returns how firmly the pivot series enter aligned bases (M, p, r): 1 at best, 0 where C = β₂β₁⁻¹ blows up."""
    blocks = bases[:, pivots]
    strength = np.linalg.svd(blocks, compute_uv=False)[:, -1].astype(float)
    # A determinant that changes sign has passed through zero between two grid points.
    crossings = np.flatnonzero(np.diff(np.sign(np.linalg.det(blocks))))
    strength[crossings] = strength[crossings + 1] = 0
    return strength


def strongest_pivots(bases: Array) -> tuple[int, ...]:
    """Returns the pivot series that are weak at the fewest points, and then strongest at their weakest."""

    def merit(pivots: tuple[int, ...]) -> tuple[int, float]:
        strength = pivot_strength(bases, pivots)
        return -int((strength < WEAK_PIVOT).sum()), float(strength.min())

    return max(combinations(range(bases.shape[1]), bases.shape[2]), key=merit)
