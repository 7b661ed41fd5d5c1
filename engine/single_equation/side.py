"""One regime standing alone: its own initial values, its own scale and its own lag order."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.diagnostics.lag_order import compare_lag_orders, highest_order
from engine.model.moments import pieces
from engine.model.stacks import Array
from engine.model.system import System, build_system

_SPARE_ROWS = 8  # beyond the coefficients of the widest regression
ROWS_FOR_THREE_LAGS = 80  # tuned on the designs without change
_REDUNDANT = 1e-8  # what is left of a column of length 1, once the earlier ones are taken out


def side_system(values: Array, extras: Array, deterministic: str) -> System:
    """Returns the system of order 1 of those rows (n, p), without the extra columns that say nothing new in them, as a
    dummy for a date in another regime does. The affected series comes first, here and throughout this package."""
    basis, kept = orthonormal(terms_of(build_system(values, len(values), 1, deterministic))), []
    for number, column in enumerate(extras.T):
        if len((wider := orthonormal(np.column_stack([basis, column]))).T) > len(basis.T):
            basis = wider
            kept.append(number)
    return build_system(values, len(values), 1, deterministic, extras[:, kept])


def terms_of(system: System) -> Array:
    """(n, ·): what a regression in levels has beside the series. There a restricted term is like any other."""
    return np.hstack([system.restricted, system.unrestricted])


def orthonormal(columns: Array) -> Array:
    """Returns a basis of the span of columns (n, ·), which may be redundant."""
    lengths = np.linalg.norm(columns, axis=0)
    basis, sizes, _ = np.linalg.svd(columns[:, lengths > 0] / lengths[lengths > 0], full_matrices=False)
    return basis[:, sizes > _REDUNDANT]


def rows_needed(system: System, lags: int) -> int:
    """DOLS needs the most: it loses 2k + 1 rows, and has 2k + 2 coefficients for each other series."""
    return system.series_count * (2 * lags + 2) - 1 + len(terms_of(system).T) + _SPARE_ROWS


def with_best_lags(simplest: System) -> System:
    """Returns the system of order 1 with the order that Schwarz's criterion picks, among those that its rows can carry.

    The choice must not favour a relation. With too few lags the levels stand in for the missing changes, so the order
    has a floor. Akaike's criterion adds lags just where the levels look significant by chance, so it is not offered.
    """
    least = 2 if simplest.rows < ROWS_FOR_THREE_LAGS else 3
    systems = [
        replace(simplest, lags=lags)
        for lags in range(1, max(least, highest_order(simplest, None)) + 1)
        if rows_needed(simplest, lags) <= simplest.rows
    ]
    ranked = compare_lag_orders(systems).ranked("bic")
    return systems[next((lags for lags in ranked if lags >= least), len(systems)) - 1]


def units_of(system: System) -> Array:
    """(p − 1,): what turns coefficients of the first series on the others into the user's units."""
    return system.scale[0] / system.scale[1:]


def in_pieces(system: System, levels: Array, measure: Callable[[Array], Array]) -> Array:
    """Returns `measure` of levels (draws, n, p), a few draws at a time so that their columns stay in the cache."""
    return np.concatenate([measure(levels[piece]) for piece in pieces(len(levels), system.width * system.rows)])
