"""The DF-GLS test of a known relation (Elliott, Rothenberg and Stock, 1996), with a constant for each side."""

import numpy as np

from engine.model.stacks import Array
from engine.model.system import System

_LOCAL_ROOT = {False: 7.0, True: 13.5}  # c in 1 − c/T, without and with a trend


def dfgls_t(spreads: Array, system: System, root_weights: Array) -> Array:
    """Returns the t ratio of each spread (draws, T), from the sample's first row. `root_weights` (T − k,) even out
    the volatility of the rows after the first k."""
    rows, trending = spreads.shape[1], "trend" in system.deterministic
    later = np.arange(rows) >= system.split
    terms = np.column_stack([~later, later, *([np.arange(rows) / rows] * trending), system.extra_columns[:rows]])
    root = 1 - _LOCAL_ROOT[trending] / rows

    def quasi_differenced(columns: Array) -> Array:
        return np.vstack([columns[:1], columns[1:] - root * columns[:-1]])

    gaps = spreads - (np.linalg.pinv(quasi_differenced(terms), rcond=1e-9) @ quasi_differenced(spreads.T)).T @ terms.T
    first = max(2, system.lags)
    weights, changes = root_weights[first - system.lags :], np.diff(gaps)
    target, level, earlier = (
        weights * each for each in (changes[:, first - 1 :], gaps[:, first - 1 : -1], changes[:, first - 2 : -1])
    )
    target, level = (
        each - earlier * (_dot(earlier, each) / _dot(earlier, earlier))[:, None] for each in (target, level)
    )
    correlation = _dot(target, level) / np.sqrt(_dot(target, target) * _dot(level, level))
    return correlation * np.sqrt((len(weights) - 2) / (1 - correlation**2))


def _dot(first: Array, second: Array) -> Array:
    return np.einsum("dt,dt->d", first, second)
