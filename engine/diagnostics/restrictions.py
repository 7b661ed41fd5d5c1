"""Likelihood-ratio tests of simple restrictions on β: round weights, and spreads (Johansen, 1995)."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from engine.diagnostics.relation import Relation, likelihood_ratio
from engine.inference.distributions import chi_square_p
from engine.model.normalisation import normalised
from engine.model.reduced_rank import PartialMoments, known_basis
from engine.model.stacks import Array
from engine.model.system import Stretch, System

ALLOWED = 0.05  # a simpler form is one that a likelihood ratio does not reject at this level
_NEAR = 0.1  # or whose weights are all this close to the estimates


@dataclass(frozen=True, eq=False)
class Restrictions:
    """Weights are in the user's units, and p-values are of likelihood ratios (Johansen, 1995, section 7.2)."""

    round_weights: Array | None  # (p, r), of −1, 0 and 1
    round_p: float
    spread_weights: Array | None  # (p, r): with several relations, the best whose weights sum to 0
    spread_p: float  # of that restriction; NaN with one relation
    pair_p: Array | None  # (p, p): with several relations, of "series i less series j is one of them"
    one_for_one_p: float = math.nan  # with two series, of the weights 1 and −1


def simple_restrictions(system: System, stretch: Stretch, relation: Relation) -> Restrictions:
    p, rank = relation.alpha.shape
    moments = PartialMoments.flat(system, system.observed(*stretch), stretch.start)

    def basis_of(weights: Array) -> Array | None:
        return known_basis(weights * system.scale[:, None], system.long_run)

    def p_value(weights: Array) -> float:
        ratio = likelihood_ratio(moments, moments.within(basis_of(weights)), stretch.rows, rank)
        return float(chi_square_p(ratio, rank * (p - weights.shape[1])))

    rounded = np.round(relation.beta[:p]) + 0.0
    candidates = [rounded] if np.abs(rounded).max() == 1 and ((rounded != 0).sum(axis=0) > 1).all() else []
    near = bool(candidates) and np.abs(rounded - relation.beta[:p]).max() <= _NEAR
    spread_weights, spread_p, pair_p = None, np.nan, None
    if rank > 1:
        pair_p = _pair_p_values(system, moments, stretch.rows, rank)
        candidates.append(_steadiest_spreads(system, moments, rank))
        all_spreads = np.vstack([np.eye(p - 1), -np.ones(p - 1)])
        spread_p = p_value(all_spreads)
        if spread_p > ALLOWED and rank < p - 1:
            fit = moments.fit_within(basis_of(all_spreads), rank)
            spread_weights = normalised(*system.in_user_units(*fit.single()), relation.pivots)[1][:p]
    best = rounded if near else max(candidates, key=p_value, default=None)
    round_p = np.nan if best is None else p_value(best)
    one_for_one_p = p_value(np.array([[1.0], [-1.0]])) if p == 2 else math.nan
    round_weights = best if near or round_p > ALLOWED else None
    return Restrictions(round_weights, round_p, spread_weights, spread_p, pair_p, one_for_one_p)


def _pair_p_values(system: System, moments: PartialMoments, rows: int, rank: int) -> Array:
    """One relation known and the others free (Johansen, 1995, section 7.2.2). Any restricted term is set free too."""
    p, p1 = system.series_count, system.long_run

    def given_first(basis: Array, known: int) -> PartialMoments:
        return PartialMoments(moments.within(basis).upper[known:, known:], basis.shape[1] - known)

    def gains(basis: Array, known: int, count: int) -> float:
        return float(given_first(basis, known).log_likelihood_gains()[:count].sum())

    unit, p_values = np.eye(p1), np.full((p, p), np.nan)
    terms = unit[:, p:]
    free = gains(np.hstack([terms, unit[:, :p]]), p1 - p, rank)
    for i, j in combinations(range(p), 2):
        known = np.column_stack([terms, system.scale[i] * unit[i] - system.scale[j] * unit[j]])
        rest = gains(np.hstack([known, np.delete(unit[:, :p], i, axis=1)]), p1 - p + 1, rank - 1)
        p_values[i, j] = chi_square_p(rows * (free - gains(known, p1 - p, 1) - rest), p - rank)
    return p_values


def _steadiest_spreads(system: System, moments: PartialMoments, rank: int) -> Array:
    """(p, r): independent differences of two series, each the one that adds most to the likelihood."""
    unit = np.eye(system.series_count)
    spreads = [unit[i] - unit[j] for i, j in combinations(range(len(unit)), 2)]

    def gain(chosen: list[Array]) -> float:
        weights = np.column_stack(chosen)
        if np.linalg.matrix_rank(weights) < len(chosen):
            return -np.inf
        within = moments.within(known_basis(weights * system.scale[:, None], system.long_run))
        return float(within.log_likelihood_gains()[: len(chosen)].sum())

    chosen: list[Array] = []
    for _ in range(rank):
        chosen.append(max(spreads, key=lambda spread: gain([*chosen, spread])))
    return np.column_stack(sorted(chosen, key=np.argmax))
