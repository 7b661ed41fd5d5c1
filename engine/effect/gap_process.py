"""The gap of a regression as an ARMA(1, 1) plus a random walk, and the exact map between it and its innovations.

With u the gap, w = (1 − φL)Δu is a moving average of order 2, so its covariance is banded (Ansley, 1979). One Cholesky
factor of that turns any columns into standardised one-step errors, and such errors back into a path. Differencing
removes the constant and row 0, so row t of the innovations belongs to row t + 1 of the sample.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.model.stacks import Array


class GapProcess(NamedTuple):
    persistence: float  # φ
    moving_average: float  # θ
    wander: float  # the variance of the random walk's steps, over that of the ARMA's shocks


class Whitening:
    def __init__(self, process: GapProcess, rows: int) -> None:
        from scipy.linalg import lapack

        self._solve, (phi, theta, wander) = lapack.dtbtrs, process
        bands = np.empty((3, rows - 1), order="F")
        bands[0] = 1 + (theta - 1) ** 2 + theta**2 + wander * (1 + phi**2)
        bands[1] = (theta - 1) * (1 - theta) - wander * phi
        bands[2] = -theta
        # The first change has no earlier one to be filtered by.
        bands[0, 0] = 1 + (phi + theta - 1) ** 2 + (phi + theta) ** 2 * (1 - phi) / (1 + phi) + wander
        bands[1, 0] = theta - 1 - theta * (phi + theta - 1) - wander * phi
        self._factor, self._phi = lapack.dpbtrf(bands, lower=1)[0], phi

    @cached_property
    def _filter(self) -> Array:
        bands = np.ones((2, self._factor.shape[1]), order="F")
        bands[1] = -self._phi
        return bands

    def innovations(self, changes: Array) -> Array:
        """Returns the standardised one-step errors (rows − 1, ·) of columns, from their changes."""
        filtered = np.empty(changes.shape, order="F")
        np.multiply(changes[:-1], -self._phi, out=filtered[1:])
        filtered[0] = 0
        filtered += changes
        return self._solve(self._factor, filtered, uplo="L", overwrite_b=True)[0]

    def log_standard_errors(self) -> Array:
        """Returns those of each one-step error, in units of the ARMA's shocks."""
        return np.log(self._factor[0])

    def path(self, innovations: Array, first: int) -> Array:
        """Returns how far innovations (n, ·), from number `first` on, take the gap from its forecast before them."""
        rows = slice(first, first + len(innovations))
        factor = self._factor[:, rows, None]
        filtered = factor[0] * innovations
        for lag in (1, 2):
            filtered[lag:] += factor[lag, :-lag] * innovations[:-lag]
        return self._solve(self._filter[:, rows], filtered, uplo="L", diag="U", overwrite_b=True)[0].cumsum(axis=0)

    def loadings(self, tail_sums: Array) -> Array:
        """Returns the weight of each innovation in weighted sums of the gap, given each sum's weights added up from
        each row to the end (rows − 1, ·). It is the transpose of `path`."""
        back = self._solve(self._filter, tail_sums, uplo="L", trans="T", diag="U")[0]
        loadings = self._factor[0, :, None] * back
        for lag in (1, 2):
            loadings[:-lag] += self._factor[lag, :-lag, None] * back[lag:]
        return loadings
