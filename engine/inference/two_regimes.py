"""The moments from which small models of a change at the intervention are compared.

On each side,  ΔX − g = α(β′X₋₁ + c) + Σ Γᵢ(ΔX₋ᵢ − g) + ε.  The growth g, the Γᵢ and the effects of any extras are that
side's own, so only α, β and the level c can show a change. Rows are weighted by the inverse of the gap's local
variance: a stormy spell then counts for less, and one huge shock cannot hide the change that it began.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.inference.growth_form import along_common_trends, growth_columns
from engine.inference.problem import Problem
from engine.inference.volatility import root_weights
from engine.model import stacks
from engine.model.kernels import row_times
from engine.model.moments import flat_moments_of
from engine.model.recursion import Recursion, Regime
from engine.model.reduced_rank import Fit, PartialMoments
from engine.model.stacks import Array
from engine.support.watching import check_cancelled


@dataclass(frozen=True, eq=False)
class TwoRegimeMoments:
    """Sums of products, net of the short-run terms, of (x, deterministic terms, any added columns, ΔX).

    x is X₋₁ less its value at the intervention, or the known relations of that. Only the later side has added columns.
    """

    before: Array
    after: Array
    shared: int  # the columns x and the deterministic terms
    series: int
    rank: int

    def side(self, moments: Array) -> PartialMoments:
        """Returns one side's moments of the shared columns alone."""
        kept = np.r_[: self.shared, -self.series : 0]
        return PartialMoments(stacks.cholesky(moments[np.ix_(kept, kept)]), self.shared)

    def pooled(self, added: Sequence[int] = ()) -> PartialMoments:
        """Returns the moments of one α and β for both sides, with these later columns as well inside the relation."""
        own = np.r_[: self.shared, -self.series : 0]
        kept = np.r_[: self.shared, added, -self.series : 0].astype(int)
        moments = self.after[np.ix_(kept, kept)]
        moments[np.ix_(own, own)] += self.before
        return PartialMoments(stacks.cholesky(moments), self.shared + len(added))

    @cached_property
    def unchanged(self) -> Fit:
        return self.pooled().fit(self.rank)

    @cached_property
    def sides(self) -> tuple[PartialMoments, PartialMoments]:
        return self.side(self.before), self.side(self.after)

    def pooled_log_det(self, added: Sequence[int] = ()) -> Array:
        """Returns ln|Ω| (draws,) of the pooled model with those columns."""
        moments = self.pooled(added)
        return moments.log_det_omega(moments.fit(self.rank).pi)[:, 0]

    def separate_log_det(self, before: Fit, after: Fit) -> Array:
        """Returns ln|Ω| (draws,) when each side has its own Π."""
        return stacks.log_det(self.sides[0].omega(before.pi) + self.sides[1].omega(after.pi))[:, 0]


class Terms(NamedTuple):
    """The later side's columns, by number, whose entry into the relation is a change of each kind."""

    level: int
    level_drift: int
    weights: list[int]  # none, if the relation is known
    weights_drift: list[int]
    more: int  # the first of the caller's own columns


class TwoRegimeRegression:
    def __init__(self, problem: Problem) -> None:
        self.system = system = problem.system.with_trend_inside()
        self.rank, self.known = problem.rank, problem.known_weights
        self.rows, self.before_rows = system.rows - system.lags, system.before.rows
        self.weight_columns = system.series_count if self.known is None else self.rank
        self.has_trend = system.deterministic == "restricted-trend"
        self.shared = self.weight_columns + 1 + self.has_trend
        self.short_run = system.extras + system.series_count * (system.lags - 1)
        trends, first = self.weight_columns - self.rank, self.shared + 1
        self.terms = Terms(
            self.weight_columns,
            self.shared,
            [*range(first, first + trends)],
            [*range(first + trends, first + 2 * trends)],
            first + 2 * trends,
        )
        self.observed = system.observed(system.lags)
        self._root_weights = np.ones(self.rows)
        for _ in range(2):  # the first fit, with equal weights, may be led by a few wild rows
            self._root_weights = root_weights(self._gap_shocks())

    def columns(self, levels: Array) -> Array:
        """Returns (short-run terms, x, deterministic terms, ΔX) as (width, draws, n), without the weights."""
        system = self.system
        extras = system.extra_columns[system.lags :].T
        return growth_columns(
            system,
            self.known,
            levels,
            spells=self._halves,
            mean=lambda changes, rows: changes[..., rows].mean(axis=-1),
            centre=levels[:, system.split - 1].T,
            extras=np.hstack([extras[:, rows] - extras[:, rows].mean(axis=1, keepdims=True) for rows in self._halves]),
        )

    def moments(self, levels: Array, with_changes: bool = False, more: Array | None = None) -> TwoRegimeMoments:
        """Returns the weighted moments. With changes, the later side gains the columns that `terms` names, and then
        `more` (·, N)."""
        p = self.system.series_count

        def both_sides(piece: Array) -> tuple[Array, Array]:
            columns = self.columns(piece)
            columns *= self._root_weights
            before, after = (columns[..., rows] for rows in self._halves)
            return before, self._with_changes(after, more) if with_changes else after

        before, after = flat_moments_of(both_sides, levels, self.system.width)
        nets = self._net(before) * self.before_rows, self._net(after) * self.system.post_rows
        return TwoRegimeMoments(*nets, self.shared, p, self.rank)

    def model_of(self, fit: Fit) -> Recursion:
        """Returns the model with this α, β and level on both sides, each with its own short-run terms and residuals."""
        system, p = self.system, self.system.series_count
        alpha, beta = fit.single()
        weights = beta[: self.weight_columns] if self.known is None else self.known @ beta[: self.weight_columns]
        pi, slope = alpha @ weights.T, beta[-1] * self.has_trend / system.rows
        table, regimes = self._table, []
        for rows, stretch in zip(self._halves, (system.before, system.after), strict=True):
            check_cancelled()
            short_run, long_run = table[rows, : self.short_run], table[rows, self.short_run : -p]
            target, root = table[rows, -p:] - long_run @ beta @ alpha.T, self._root_weights[rows, None]
            coefficients = np.linalg.pinv(short_run * root, rcond=1e-9) @ (target * root)
            residuals = target - short_run @ coefficients
            gammas = coefficients[system.extras :].T
            growth = (system.values[stretch.stop - 1] - system.values[stretch.start - 1]) / stretch.rows
            growth = along_common_trends(growth, weights, slope)
            drift = (
                growth
                - gammas @ np.tile(growth, system.lags - 1)
                - pi @ system.values[system.split - 1]
                + long_run[:, self.weight_columns :] @ beta[self.weight_columns :] @ alpha.T
                + short_run[:, : system.extras] @ coefficients[: system.extras]
            )
            regimes.append(
                Regime(
                    pi, gammas + np.tile(pi, system.lags - 1), drift, residuals - residuals.mean(axis=0)
                ).stabilised()
            )
        return Recursion(system.initial(system.lags), tuple(regimes))

    @property
    def _halves(self) -> tuple[slice, slice]:
        return slice(self.before_rows), slice(self.before_rows, self.rows)

    @cached_property
    def _table(self) -> Array:
        return self.columns(self.observed)[:, 0].T

    @cached_property
    def _trends(self) -> Array:
        """β⊥: a change in the weights is the entry of a common trend into the relation."""
        weights = self.moments(self.observed).unchanged.single()[1][: self.weight_columns]
        return np.linalg.svd(weights)[0][:, self.rank :]

    def _with_changes(self, after: Array, more: Array | None) -> Array:
        p = self.system.series_count
        x, constant = after[self.short_run :][: self.weight_columns], after[None, self.short_run + self.terms.level]
        trends, u = np.einsum("ij,i...->j...", self._trends, x), row_times(after.shape[-1])
        added = [constant * u, trends, trends * u, *([] if more is None else [constant * more[:, None]])]
        return np.concatenate([after[:-p], *added, after[-p:]])

    def _net(self, moments: Array) -> Array:
        return stacks.gram(stacks.cholesky(moments, len(moments), keep_from=self.short_run))

    def _gap_shocks(self) -> list[Array]:
        """On each side, from the model without change: an alternative's residuals would give weights that favour it."""
        fit = self.moments(self.observed).unchanged
        weights = fit.single()[1][: self.weight_columns] if self.known is None else self.known
        return [regime.residuals @ weights for regime in self.model_of(fit).regimes]
