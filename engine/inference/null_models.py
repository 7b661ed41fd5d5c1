"""The null models of the calibrated tests, with α corrected for bias by a pilot bootstrap (Kilian, 1998).

An estimated α overstates how fast deviations fade, the more so the slower they do. Draws from it are then calmer than
the data, and a test rejects too often. So a pilot bootstrap measures the bias, and the null model is slowed by as
much. Each relation's eigenvalue is proportional to its speed, and free of units and normalisation, so the bias is
measured there. The statistics themselves are untouched.
"""

from collections.abc import Callable

import numpy as np

from engine.inference.resampling import Stream, draw_levels, wild
from engine.model.recursion import Recursion, fit_regime
from engine.model.reduced_rank import Fit, PartialMoments
from engine.model.stacks import Array
from engine.model.system import System

_PILOT_DRAWS = 32
_PILOT_NUMBERS = 2**17  # levels held at a time
_SLOWEST = 0.1  # of the estimated speed: the model must stay cointegrated


def constant_model(system: System, start: int, rank: int) -> Recursion:
    """Returns one rank-r model of the rows from `start` on."""

    def model_of(fit: Fit) -> Recursion:
        return Recursion(system.initial(start), (fit_regime(system, start, None, fit.pi[:, :, 0, 0]),))

    def moments_of(levels: Array) -> PartialMoments:
        return PartialMoments.flat(system, levels, start)

    observed = system.observed(start)
    return model_of(moments_of(observed).fit(rank).slowed(speed_factors(observed, rank, model_of, moments_of)))


def speed_factors(
    observed: Array, rank: int, model_of: Callable[[Fit], Recursion], moments_of: Callable[[Array], PartialMoments]
) -> Array:
    """Returns, for each relation of the fit to `observed` levels, the factor (r,) by which its α is to be
    multiplied."""
    moments = moments_of(observed)
    model = model_of(moments.fit(rank))
    stream = Stream(0, "pilot")  # not the user's seed: the null model depends on the data alone
    step = max(1, _PILOT_NUMBERS // observed.size)
    batches = [range(_PILOT_DRAWS)[first : first + step] for first in range(0, _PILOT_DRAWS, step)]
    with np.errstate(all="ignore"):
        drawn = [moments_of(draw_levels(model, wild, stream, draws)) for draws in batches]
        mean_gains = np.hstack([each.log_likelihood_gains()[:rank, :, 0] for each in drawn]).mean(axis=1)
        factors = 2 - mean_gains / moments.log_likelihood_gains()[:rank, 0, 0]
    return np.clip(np.nan_to_num(factors, nan=1.0), _SLOWEST, 1.0)
