"""One regression under many priors: the machinery of a penalised spline (Wahba, 1983)."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from engine.model.stacks import Array
from engine.paths.recommended.rows import Sums


def shapes(u: Array, count: int) -> Array:
    """Returns (n, count): Legendre's polynomials of degree 1 to 3, then cosines of 3, 4, … half-waves, each of mean 0
    and variance 1. Cosines alone are flat at both ends, and would need many terms for a plain slope or bend."""
    polynomials = np.polynomial.legendre.legvander(2 * u - 1, 3)[:, 1:] * np.sqrt([3, 5, 7])
    return np.hstack([polynomials, np.sqrt(2) * np.cos(np.pi * np.outer(u, np.arange(3, count)))])[:, :count]


def shape_sizes(count: int, decay: float) -> Array:
    """Returns each shape's prior standard deviation, their squares summing to 1. A decay of 2 is a cubic spline's."""
    sizes = np.maximum(np.arange(count), 1.0) ** -decay
    return sizes / np.linalg.norm(sizes)


def probabilities(log_weights: Array) -> Array:
    """Returns weights that sum to 1. A candidate that could not be fitted gets none."""
    log_weights = np.where(np.isfinite(log_weights), log_weights, -1e300)
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


@dataclass(frozen=True, eq=False)
class Ridge:
    """K candidates. In each, the first regressors are free, and the rest have normal priors about 0."""

    square: Array  # (q, q), of the regressors
    scales: Array  # (K, q): the priors' standard deviations, in units of the shocks'
    free: int
    coefficients: Array  # (K, q, p), of the whitened ΔX
    explained: Array  # (K, p, p): the share of its variance
    complexity: Array  # (K,): the log determinant of the posterior's precision

    @classmethod
    def of(cls, sums: Sums, priors: Array) -> "Ridge":
        """Returns the posteriors under priors (K, penalised regressors), in which 0 leaves a regressor out."""
        free = len(sums.square) - priors.shape[1]
        scales = np.hstack([np.tile(np.diag(sums.square)[:free] ** -0.5, (len(priors), 1)), priors])
        coefficients, complexity = np.zeros((*scales.shape, len(sums.root))), np.empty(len(scales))
        alike = defaultdict(list)
        for candidate, present in enumerate(scales > 0):
            alike[present.tobytes()].append(candidate)
        # Those with the same regressors are solved together, without the others.
        for group in map(np.array, alike.values()):
            kept = np.flatnonzero(scales[group[0]])
            own = scales[np.ix_(group, kept)]
            precision = _precision(sums.square[np.ix_(kept, kept)], own, free)
            solved = np.linalg.solve(precision, own[..., None] * sums.cross[kept])
            coefficients[np.ix_(group, kept)] = own[..., None] * solved
            complexity[group] = np.linalg.slogdet(precision)[1]
        return cls(sums.square, scales, free, coefficients, sums.cross.T @ coefficients / sums.rows, complexity)

    def evidence(self, unexplained: Array, rows: int) -> Array:
        """Returns the log marginal likelihoods (K,), from the shares (K, ·) left in each equation that is fitted."""
        return -0.5 * (rows * np.log(unexplained).sum(axis=1) + unexplained.shape[1] * self.complexity)

    def used(self, weights: Array) -> Array:
        """Returns the effective number of parameters (0 to 1) that each penalised regressor takes, on average."""
        likely = weights > 1e-2 * weights.max()
        variances = np.einsum("kii->ki", np.linalg.inv(_precision(self.square, self.scales[likely], self.free)))
        return np.average(1 - variances[:, self.free :], axis=0, weights=weights[likely])

    def noise(self, candidate: int, normals: Array) -> Array:
        """Returns the coefficients' errors (draws, q, ·) that go with standard normal numbers of that shape."""
        scales = self.scales[candidate]
        upper = np.linalg.cholesky(_precision(self.square, scales, self.free)).T
        solved = np.linalg.solve(upper, normals.swapaxes(0, 1).reshape(len(scales), -1))
        return (scales[:, None] * solved).reshape(len(scales), len(normals), normals.shape[2]).swapaxes(0, 1)


def _precision(square: Array, scales: Array, free: int) -> Array:
    """Of the coefficients divided by their scales (..., q)."""
    precision = scales[..., :, None] * square
    precision *= scales[..., None, :]
    np.einsum("...ii->...i", precision)[...] += np.where(np.arange(len(square)) < free, 1e-13, 1.0)
    return precision
