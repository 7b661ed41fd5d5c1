"""Least squares for many draws at once, from the Cholesky factor of the moments of (regressors, dependent variable)."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.model import stacks
from engine.model.moments import flat_moments
from engine.model.reduced_rank import partialling_coefficients
from engine.model.stacks import Array


class Coefficients(NamedTuple):
    values: Array  # (draws, m)
    covariance: Array  # (draws, m, m)

    @property
    def errors(self) -> Array:
        return np.sqrt(np.einsum("dii->di", self.covariance))


@dataclass(frozen=True, eq=False)
class Regression:
    upper: Array  # the stack (q + 1, q + 1, draws, 1) of the q regressors of interest, net of any others
    rows: int
    freedom: int

    @cached_property
    def coefficients(self) -> Array:
        """(draws, q)."""
        return stacks.solve_upper(self.upper[:-1, :-1], self.upper[:-1, -1:])[:, 0, :, 0].T

    @cached_property
    def inverse_sums(self) -> Array:
        """(draws, q, q): the inverse of the regressors' sums of squares and products."""
        return inverse_of(self.upper[:-1, :-1]) / self.rows

    @property
    def variance(self) -> Array:
        """(draws,), of the residuals."""
        return self.upper[-1, -1, :, 0] ** 2 * self.rows / self.freedom

    def with_variance(self, variance: Array) -> Coefficients:
        return Coefficients(self.coefficients, variance[:, None, None] * self.inverse_sums)

    def f_ratio(self, last: int) -> Array:
        """Returns F (draws,) of: the last so many regressors have no coefficient."""
        return np.square(self.upper[-1 - last : -1, -1, :, 0]).sum(axis=0) * self.rows / (last * self.variance)


def regress(terms: Array, columns: list[Array], kept: int) -> tuple[Regression, Array]:
    """Regresses the last of the columns, each (·, draws, n), on the others and on terms (n, ·), which all draws share
    and which may be redundant. Returns the regression on the last `kept` regressors, and its residuals (draws, n)."""
    draws, rows = columns[-1].shape[1:]
    table = np.concatenate([np.broadcast_to(terms.T[:, None], (len(terms.T), draws, rows)), *columns])
    factor, width = stacks.cholesky(flat_moments(table), len(terms.T)), len(table) - 1
    weights = partialling_coefficients(factor, width)[:, 0, :, 0]
    residuals = (weights.T[:, None] @ table.swapaxes(0, 1))[:, 0]
    return Regression(factor[width - kept :, width - kept :], rows, rows - width), residuals


def inverse_of(upper: Array) -> Array:
    """Returns (U′U)⁻¹ as (draws, q, q), from the stack U."""
    return stacks.matrices_last(stacks.gram(stacks.solve_lower(upper, np.eye(len(upper))[..., None, None])))[:, 0]


def solved(covariance: Array, vectors: Array) -> Array:
    """Returns V⁻¹v (draws, m), which is NaN in a draw whose V (draws, m, m) is singular."""
    factor = stacks.cholesky(stacks.matrices_first(covariance[:, None]).copy())
    return (inverse_of(factor) @ vectors[..., None])[..., 0]
