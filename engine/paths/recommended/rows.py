"""The rows after the intervention, a block at a time, so that memory does not grow with their number."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from engine.inference.volatility import root_weights
from engine.model.stacks import Array
from engine.model.system import System
from engine.support.watching import check_cancelled

_BLOCK = 2048
RowNumbers = NDArray[np.intp]
Regressors = Callable[[RowNumbers], Array]
"""Rows of the sample (n,) -> columns (n, q)."""


@dataclass(frozen=True, eq=False)
class Sums:
    """Weighted cross-products of regressors W and of ΔX, net of the short-run terms Z."""

    square: Array  # (q, q): W′W
    cross: Array  # (q, p): W′ΔX, with ΔX whitened to unit variance
    root: Array  # (p, p): the lower Cholesky factor that undoes the whitening
    on_short_run: Array  # (Z, q + p): the coefficients of W and ΔX on Z
    on_trend: Array  # (0 to 2, q): and of W on the unrestricted constant and trend alone
    rows: int

    def short_run(self, coefficients: Array) -> Array:
        """Returns the coefficients (Z, p) of Z that go with those of W, (q, p) and not whitened."""
        q = len(self.square)
        return self.on_short_run[:, q:] - self.on_short_run[:, :q] @ coefficients


@dataclass(frozen=True, eq=False)
class LaterRows:
    system: System
    weights: Array  # (N,): one over each row's standard deviation

    @classmethod
    def weighted(cls, system: System) -> "LaterRows":
        """Returns the rows weighted by the local size of a plain VAR's shocks, lest a storm rule the fit."""

        def levels(rows: RowNumbers) -> Array:
            return np.hstack([system.values[rows - 1], system.restricted[rows]])

        plain = cls(system, np.ones(system.post_rows))
        sums = plain.sums(levels)
        pi = np.linalg.lstsq(sums.square, sums.cross, rcond=1e-12)[0] @ sums.root.T
        to_shocks = np.vstack([-sums.short_run(pi), -pi, np.eye(system.series_count)])
        weights = root_weights([np.vstack([block @ to_shocks for block in plain.blocks(levels)])])
        return replace(plain, weights=weights / np.sqrt(np.mean(weights**2)))

    def sums(self, regressors: Regressors) -> Sums:
        """Returns the sums of products of the weighted rows."""
        system, p = self.system, self.system.series_count
        products = np.asarray(sum(block.T @ block for block in self.blocks(regressors)))
        z, trend = system.short_run, system.fixed - system.extras
        # A dummy may be constant after the date, hence the pseudo-inverse.
        on_short_run = np.linalg.pinv(products[:z, :z], rcond=1e-11, hermitian=True) @ products[:z, z:]
        net = products[z:, z:] - products[z:, :z] @ on_short_run
        root = np.linalg.cholesky(net[-p:, -p:] / system.post_rows)
        on_trend = np.linalg.solve(products[:trend, :trend], products[:trend, z:-p])
        cross = np.linalg.solve(root, net[-p:, :-p]).T
        return Sums(net[:-p, :-p], cross, root, on_short_run, on_trend, system.post_rows)

    def blocks(self, regressors: Regressors) -> Iterator[Array]:
        """Yields weighted rows of (Z, W, ΔX)."""
        system = self.system
        for start in range(system.split, system.rows, _BLOCK):
            check_cancelled()
            rows = np.arange(start, min(start + _BLOCK, system.rows))
            short_run, _, changes = system.regression(start, int(rows[-1]) + 1)
            yield np.hstack([short_run, regressors(rows), changes]) * self.weights[rows - system.split, None]
