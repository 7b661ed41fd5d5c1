"""The regression  ΔX − g = α(β′X₋₁ + c) + Σ Γᵢ(ΔX₋ᵢ − g) + ε,  in which the growth g is kept apart from the level c."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.model.stacks import Array
from engine.model.system import System


def growth_columns(
    system: System,
    known: Array | None,
    levels: Array,
    *,
    spells: Sequence[slice],
    mean: Callable[[Array, slice], Array],
    centre: Array,
    extras: Array,
) -> Array:
    """Returns (extras, lagged ΔX − g, x, constant, any trend, ΔX − g) as (width, draws, n).

    g is the `mean` of ΔX in each spell of rows. x is X₋₁ less the centre (p, draws or 1), or the known relations of it.
    """
    p, k, has_trend = system.series_count, system.lags, system.deterministic == "restricted-trend"
    short_run = system.extras + p * (k - 1)
    constant = short_run + (p if known is None else known.shape[1])
    by_series = np.ascontiguousarray(levels.transpose(2, 0, 1))
    changes = np.diff(by_series)
    columns = np.empty((constant + 1 + has_trend + p, len(levels), system.rows - k))
    columns[: system.extras] = extras[:, None]
    for rows in spells:
        growth = mean(changes[..., k - 1 :], rows)[..., None]
        for lag in range(k):
            first = system.extras + (lag - 1) * p if lag else len(columns) - p
            np.subtract(changes[..., k - 1 - lag :][..., rows], growth, out=columns[first : first + p, :, rows])
    lagged, x = by_series[..., k - 1 : -1], columns[short_run:constant]
    if known is None:
        np.subtract(lagged, centre[..., None], out=x)
    else:
        x[...] = np.tensordot(known.T, lagged - centre[..., None], 1)
    columns[constant] = 1
    columns[constant + 1 : -p] = system.restricted[k:].T[:has_trend, None]
    return columns


def along_common_trends(growth: Array, weights: Array, slope: Array) -> Array:
    """Returns the nearest growth (p,) under which the gap does not trend."""
    return growth - np.linalg.pinv(weights.T) @ (weights.T @ growth + slope)
