"""The effect at each later date: its posterior mean, and draws of it for bands and totals."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from engine.answer.interval import Interval
from engine.effect.gap_process import Whitening
from engine.effect.posterior import PROCESSES, Posterior
from engine.effect.regression import Regression
from engine.inference.distributions import t_quantile
from engine.model.stacks import Array
from engine.support.watching import check_cancelled

_MOST_PAIRS, _FEWEST_PAIRS, _DRAWN_NUMBERS = 2000, 300, 100_000  # each draw is used with both signs
_NUMBERS_AT_ONCE = 1_000_000
_SHOCK_FREEDOM = 5  # single shocks have heavier tails than their mean, which matters to a band for the whole path


def effect_paths(regression: Regression, baseline: int, posterior: Posterior) -> tuple[Array, Array]:
    """Returns actual less predicted (N,), and draws of it (N, draws), whose seed is fixed."""
    from scipy.special import chdtri

    later, rng = len(regression.affected) - baseline, np.random.default_rng(0)
    count = int(np.clip(_DRAWN_NUMBERS // later, _FEWEST_PAIRS, _MOST_PAIRS))
    evenly = (np.arange(count) + 0.5) / count
    models = np.searchsorted(posterior.probabilities.cumsum(), evenly).clip(max=len(posterior.probabilities) - 1)
    storms = rng.permutation(np.sqrt(posterior.freedom / chdtri(posterior.freedom, evenly)))
    errors = (posterior.roots[models] @ rng.standard_normal((count, posterior.roots.shape[2], 1)))[..., 0]
    errors, sizes = storms[:, None] * errors, storms * posterior.shock_sizes[models]
    mean, draws = (
        np.zeros(later),
        np.empty((later, 2 * count)),
    )
    for process in np.unique(posterior.processes).tolist():
        check_cancelled()
        whitening, own = Whitening(PROCESSES[process], len(regression.affected)), posterior.processes == process
        innovations, chances = whitening.innovations(regression.changes)[baseline - 1 :], posterior.probabilities[own]
        columns = whitening.path(innovations, baseline - 1)
        mean += columns @ np.append(-chances @ posterior.coefficients[own], chances.sum())
        table, chosen = _shock_table(), np.flatnonzero(own[models])
        for drawn in (chosen[part] for part in _pieces(len(chosen), later)):
            shocks = table[rng.integers(len(table), size=(len(drawn), later), dtype=np.uint16)].T * sizes[drawn]
            centres = columns[:, -1:] - columns[:, :-1] @ posterior.coefficients[models[drawn]].T
            noise = whitening.path(shocks, baseline - 1) - columns[:, :-1] @ errors[drawn].T
            draws[:, drawn], draws[:, count + drawn] = centres + noise, centres - noise
    return mean, draws


def _pieces(count: int, numbers_each: int) -> list[slice]:
    """So that a long sample's working arrays stay small."""
    step = max(1, _NUMBERS_AT_ONCE // numbers_each)
    return [slice(first, first + step) for first in range(0, count, step)]


@cache
def _shock_table() -> Array:
    """Evenly spaced quantiles of Student's t, with variance 1. Looking them up is far quicker than drawing it."""
    upper = t_quantile((np.arange(2048) + 0.5) / 2048, _SHOCK_FREEDOM)
    return np.append(upper, -upper) / np.sqrt(np.mean(upper**2))


def pointwise_band(centre: Array, draws: Array, coverage: float) -> Interval:
    tail = round((1 - coverage) / 2 * draws.shape[1])
    ends = np.vstack([np.sort(draws[rows], axis=1)[:, [tail, -1 - tail]] for rows in _pieces(*draws.shape)])
    return Interval.holding(centre, *ends.T)


def whole_path_margins(pointwise: Interval, draws: Array, coverage: float) -> Array:
    """Returns the half-widths (N,) that hold that share of whole draws (Montiel Olea and Plagborg-Møller, 2019)."""
    margins = (pointwise.high - pointwise.low) / 2
    distances = (
        np.abs(draws[rows] - pointwise.estimate[rows, None]) / margins[rows, None] for rows in _pieces(*draws.shape)
    )
    furthest = np.max([each.max(axis=0) for each in distances], axis=0)
    return margins * np.quantile(furthest, coverage)


def running_total(
    actual: Array, counted: NDArray[np.bool_], centre: Array, draws: Array, logged: bool, coverage: float
) -> Interval:
    """Returns the sum of the counted rows' effects up to each row, in the file's own units."""
    bands, so_far = [], np.zeros(1 + draws.shape[1])
    for rows in _pieces(len(actual), draws.shape[1]):
        effects = np.column_stack([centre[: len(actual)][rows], draws[: len(actual)][rows]])
        effects[~counted[rows]] = 0
        if logged:
            np.expm1(np.negative(effects.clip(-80, out=effects), out=effects), out=effects)
            effects *= -np.exp(actual[rows, None])
        effects[0] += so_far
        so_far = effects.cumsum(axis=0, out=effects)[-1]
        band = pointwise_band(effects[:, 0], effects[:, 1:], coverage)
        bands.append([band.estimate, band.low, band.high])
    return Interval(*np.hstack(bands))
