"""Threshold adjustment of the least-squares gap e (Enders and Siklos, 2001):

    Δe = ρ_above e₋₁ 1(e₋₁ ≥ τ) + ρ_below e₋₁ 1(e₋₁ < τ) + k − 1 lagged changes + ε.

The threshold τ is the one that fits best (Chan, 1993), so the test of equal speeds is the largest F over thresholds.
"""

from functools import partial

import numpy as np

from engine.classical.joint_test import joint_bootstrap
from engine.inference.bootstrap import BootstrapOptions
from engine.inference.stretch_fit import StretchFit
from engine.model import stacks
from engine.model.moments import flat_moments
from engine.model.stacks import Array
from engine.single_equation.findings import Asymmetry
from engine.single_equation.least_squares import regress
from engine.single_equation.levels import gap_columns, static_residuals
from engine.single_equation.side import in_pieces

_TRIMMED = 0.15  # the least share of the rows on either side of the threshold
_FEWEST_ROWS = 3


def asymmetry(fit: StretchFit, bootstrap: BootstrapOptions) -> Asymmetry:
    """Each draw, from the linear model, estimates the relation and searches for the threshold anew."""
    system = fit.system
    observed, k = system.values[None], system.lags

    def largest(levels: Array) -> Array:
        return symmetry_ratios(static_residuals(system, levels), k)[1].max(axis=1, keepdims=True)

    gap = static_residuals(system, observed)
    thresholds, ratios = symmetry_ratios(gap, k)
    threshold = thresholds[0, ratios[0].argmax()]
    above, below = speeds_about(gap[0], k, threshold)
    model = fit.model(np.ones(fit.rank))
    measure, numbers = partial(in_pieces, system, measure=largest), system.numbers_per_draw(system.rows)
    test = joint_bootstrap("asymmetry", model, observed, measure, bootstrap, numbers)
    return Asymmetry(float(threshold * system.scale[0]), above, below, test)


def symmetry_ratios(gaps: Array, lags: int) -> tuple[Array, Array]:
    """Returns the thresholds that are tried, and the F ratio of equal speeds at each, both (draws, ·).

    With the rows in the order of e₋₁, the products of the further regressor e₋₁ 1(e₋₁ ≥ τ) are running sums.
    """
    columns = np.concatenate(gap_columns(gaps, lags))
    draws, rows = columns.shape[1:]
    fewest = max(_FEWEST_ROWS, int(np.ceil(_TRIMMED * rows)))
    order = np.argsort(-columns[-2])[:, : rows - fewest + 1] + rows * np.arange(draws)[:, None]
    ordered = columns.reshape(len(columns), -1).take(order, axis=1)
    level, tried = ordered[-2], slice(fewest - 1, -1)
    sums = np.cumsum(ordered * level, axis=-1)[..., tried] / rows
    # In the basis that makes the columns orthonormal, the last coordinate is the one along the symmetric residual.
    along = np.square(stacks.solve_lower(stacks.cholesky(flat_moments(columns)), sums[:, None])[:, 0])
    explained = along[-1] / (sums[-2] - along[:-1].sum(axis=0))
    ratios = (rows - lags - 1) * explained / (1 - explained)
    return level[:, tried], np.where(level[:, tried] > level[:, fewest:], ratios, 0.0)  # equal gaps cannot be parted


def speeds_about(gap: Array, lags: int, threshold: float) -> list[float]:
    """Returns ρ_above and ρ_below of one gap (n,)."""
    *lagged, level, change = gap_columns(gap[None], lags)
    columns = [*lagged, level * (level >= threshold), level * (level < threshold), change]
    return regress(np.empty((len(gap) - lags, 0)), columns, 2)[0].coefficients[0].tolist()
