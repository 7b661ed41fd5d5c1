"""The effect at each later date: its posterior mean, and draws of it for bands and totals."""

from functools import cache

import numpy as np

from engine.answer.interval import Interval
from engine.effect.gap_process import Whitening
from engine.effect.posterior import PROCESSES, Posterior
from engine.effect.regression import Regression
from engine.inference.distributions import t_quantile
from engine.model.stacks import Array
from engine.support.watching import check_cancelled

_MOST_DRAWS, _FEWEST_DRAWS, _DRAWN_NUMBERS = 4000, 800, 600_000
_SHOCK_FREEDOM = 5  # single shocks have heavier tails than their mean, which matters to a band for the whole path


def effect_paths(regression: Regression, baseline: int, posterior: Posterior) -> tuple[Array, Array]:
    """Returns actual less predicted (N,), and draws of it (N, draws), whose seed is fixed."""
    from scipy.special import chdtri

    later, rng = len(regression.affected) - baseline, np.random.default_rng(0)
    count = int(np.clip(_DRAWN_NUMBERS // later, _FEWEST_DRAWS, _MOST_DRAWS))
    evenly = (np.arange(count) + 0.5) / count
    models = np.searchsorted(posterior.probabilities.cumsum(), evenly).clip(max=len(posterior.probabilities) - 1)
    storms = rng.permutation(np.sqrt(posterior.freedom / chdtri(posterior.freedom, evenly)))
    errors = (posterior.roots[models] @ rng.standard_normal((count, posterior.roots.shape[2], 1)))[..., 0]
    coefficients, sizes = (
        posterior.coefficients[models] + storms[:, None] * errors,
        storms * posterior.shock_sizes[models],
    )
    mean, draws = (
        np.zeros(later),
        np.empty((later, count), dtype=np.float32 if later > _DRAWN_NUMBERS // 100 else float),
    )
    for process in np.unique(posterior.processes).tolist():
        check_cancelled()
        whitening, own = Whitening(PROCESSES[process], len(regression.affected)), posterior.processes == process
        innovations, chances = whitening.innovations(regression.changes)[baseline - 1 :], posterior.probabilities[own]
        columns = whitening.path(innovations, baseline - 1)
        mean += columns @ np.append(-chances @ posterior.coefficients[own], chances.sum())
        if (drawn := np.flatnonzero(own[models])).size:
            table = _shock_table()
            shocks = table[rng.integers(len(table), size=(len(drawn), later), dtype=np.uint16)].T * sizes[drawn]
            draws[:, drawn] = (
                columns[:, -1:] - columns[:, :-1] @ coefficients[drawn].T + whitening.path(shocks, baseline - 1)
            )
    return mean, draws


@cache
def _shock_table() -> Array:
    """Evenly spaced quantiles of Student's t, with variance 1. Looking them up is far quicker than drawing it."""
    upper = t_quantile((np.arange(2048) + 0.5) / 2048, _SHOCK_FREEDOM)
    return np.append(upper, -upper) / np.sqrt(np.mean(upper**2))


def pointwise_band(centre: Array, draws: Array, coverage: float) -> Interval:
    tail = round((1 - coverage) / 2 * draws.shape[1])
    ordered = np.sort(draws, axis=1)
    return Interval.holding(centre, ordered[:, tail], ordered[:, -1 - tail])


def whole_path_margins(pointwise: Interval, draws: Array, coverage: float) -> Array:
    """Returns the half-widths (N,) that hold that share of whole draws (Montiel Olea and Plagborg-Møller, 2019)."""
    margins = (pointwise.high - pointwise.low) / 2
    furthest = (np.abs(draws - pointwise.estimate[:, None]) / margins[:, None]).max(axis=0)
    return margins * np.quantile(furthest, coverage)
