"""Likelihood ratios for a change at many dates, from sums that are cumulated once.

A change is the entry of further columns into the relation. Their products with the regressors are sums over the rows
after the date, so all dates together cost one pass over the rows and one small eigenproblem each. A date is given as a
cut: the number of regression rows in the old regime.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.dating.no_break import NoBreakRegression
from engine.model import stacks
from engine.model.moments import flat_moments
from engine.model.stacks import Array, gram, product, transposed

Cuts = NDArray[np.intp]
_REDUNDANT = 1e-10


class Steps(NamedTuple):
    """A step in the level at each of some cuts: stacks of its square and of the two parts that are netted out."""

    own: Array
    net: Array
    cross: Array


class LevelShifts(NamedTuple):
    """Some steps in the level, each draw with its own, and what they leave to a further step at each cut."""

    steps: Steps
    left: Array  # (draws, cuts): of the further step's square
    cross: Array  # (p, draws, cuts): of its products with ΔX
    explained: Array
    parts: tuple[Array, ...] = ()  # (draws, cuts): its part along each step taken, after those before

    def with_step(self, positions: Cuts) -> "LevelShifts":
        """Returns them with one more step, at each draw's position among the cuts, by one round of Gram–Schmidt."""
        own, net = self.steps.own[0, 0], self.steps.net[:, 0]
        draws, at = np.arange(len(own))[:, None], positions[:, None]
        products = own[draws, np.maximum(at, np.arange(own.shape[1]))] - np.einsum(
            "kdc,kd->dc", net, net[:, draws, at][..., 0]
        )
        for earlier in self.parts:
            products -= earlier * earlier[draws, at]
        left = self.left[draws, at]
        scale = (left > _REDUNDANT * own[draws, at]) / np.sqrt(np.maximum(left, 1e-300))
        part, taken = products * scale, self.cross[:, draws, at] * scale
        explained = self.explained + gram(taken[None])
        return LevelShifts(self.steps, self.left - part**2, self.cross - part * taken, explained, (*self.parts, part))


class BreakRatios:
    """Twice the gain in log-likelihood over the model without a break, as (draws, cuts)."""

    def __init__(self, regression: NoBreakRegression, levels: Array) -> None:
        self.regression, p = regression, regression.series
        self._columns = regression.columns(levels)
        upper = stacks.cholesky(flat_moments(self._columns) * regression.rows, regression.short_run)
        self._regressors = _skipping_redundant(upper[:-p, :-p].copy())
        self._fitted = upper[:-p, -p:]
        self._spread = stacks.cholesky(gram(upper[regression.short_run :, -p:]))
        # Johansen's eigenvalues are those of this matrix, to which any added columns contribute a term of their own.
        signal = stacks.solve_lower(self._spread, transposed(self._fitted[regression.short_run :]))
        self._explained = gram(transposed(signal))
        self._log_det_ratio = _log_det_ratio(self._explained, regression.rank)

    def steps(self, cuts: Cuts) -> Steps:
        sums = self._later_sums(self._constant, cuts)
        return Steps(sums[self._constant], *self._netted(sums))

    def level(self, steps: Steps) -> Array:
        """A step in the level."""
        return self._gain(steps.own - gram(steps.net), steps.cross)

    def two_levels(self, steps: Steps, early: Cuts, late: Cuts) -> Array:
        """Two steps in the level, at positions (1 or draws, pairs) among the steps' cuts."""
        pair, draws = np.array(np.broadcast_arrays(early, late)), np.arange(steps.own.shape[2])[:, None]
        net, cross = (each[:, 0][:, draws, pair] for each in (steps.net, steps.cross))
        return self._gain(steps.own[0, 0][draws, np.maximum(pair[:, None], pair)] - gram(net), cross)

    def shifts(self, steps: Steps) -> "LevelShifts":
        """No steps so far, to which any may be added."""
        return LevelShifts(steps, (steps.own - gram(steps.net))[0, 0], steps.cross[:, 0], self._explained)

    def one_more(self, shifts: "LevelShifts") -> Array:
        """The steps so far, and one more at each cut."""
        return self._gain(shifts.left[None, None].copy(), shifts.cross[:, None], shifts.explained)

    def relation(self, cuts: Cuts) -> Array:
        """A step in the level and every weight. That includes their common factor, and so the speed of adjustment."""
        sums = self._later_sums(self.regression.changeable, cuts)
        net, cross = self._netted(sums)
        return self._gain(sums[self.regression.changeable] - gram(net), cross)

    def drift(self, cuts: Cuts, weights_too: bool = False) -> Array:
        """The level, or the whole relation, moves in a straight line from the date to the end."""
        moving, start = self.regression.changeable if weights_too else self._constant, cuts / self.regression.rows
        flat, linear, square = (self._later_sums(moving, cuts, power) for power in range(3))
        net, cross = self._netted(linear - start * flat)
        return self._gain((square - 2 * start * linear + start**2 * flat)[moving] - gram(net), cross)

    @property
    def _constant(self) -> slice:
        return slice(self.regression.changeable.stop - 1, self.regression.changeable.stop)

    def _later_sums(self, chosen: slice, cuts: Cuts, power: int = 0) -> Array:
        """The stack (width, chosen, draws, cuts) of products, times time to that power, summed after each cut."""
        rows = self.regression.rows
        factors = self._columns[chosen] * (np.arange(1, rows + 1) / rows) ** power
        sums = np.empty((len(self._columns), *factors.shape[:2], len(cuts)))
        for column, into in zip(self._columns, sums, strict=True):
            blocks = np.add.reduceat(column * factors, cuts, axis=-1)
            np.cumsum(blocks[..., ::-1], axis=-1, out=into[..., ::-1])
        return sums

    def _netted(self, sums: Array) -> tuple[Array, Array]:
        """The added columns' part in the span of the regressors, and what is left of their products with ΔX."""
        p = self.regression.series
        net = stacks.solve_lower(self._regressors, sums[:-p])
        return net, stacks.solve_lower(self._spread, sums[-p:] - product(transposed(self._fitted), net))

    def _gain(self, own: Array, cross: Array, so_far: Array | None = None) -> Array:
        # A column that copies a dummy of the user's adds nothing, and is skipped.
        upper = _skipping_redundant(
            stacks.cholesky(own / self.regression.rows, len(own)) * np.sqrt(self.regression.rows)
        )
        added = gram(stacks.solve_lower(upper, transposed(cross)))
        explained = added + (self._explained if so_far is None else so_far)
        return np.maximum(
            self.regression.rows * (self._log_det_ratio - _log_det_ratio(explained, self.regression.rank)), 0
        )


def _skipping_redundant(upper: Array) -> Array:
    """The Cholesky factor, so changed that a solve gives its skipped columns no weight."""
    diagonal = np.einsum("ii...->i...", upper)
    diagonal[diagonal == 0] = np.inf
    return upper


def _log_det_ratio(explained: Array, rank: int) -> Array:
    """Σ ln(1 − λ) over the largest eigenvalues of a stack."""
    if len(explained) == 2:
        (a, b), (_, d) = explained
        largest = ((a + d) / 2 + np.sqrt((a - d) ** 2 / 4 + b * b))[None]
    else:
        vectors = stacks.leading_eigenvectors(explained, rank)
        largest = (vectors * product(explained, vectors)).sum(axis=0)
    return np.log1p(-np.minimum(largest, 1 - 1e-12)).sum(axis=0)
