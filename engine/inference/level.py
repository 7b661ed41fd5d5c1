"""The calibrated test of "the equilibrium stayed at its level", which local constants hide from the other tests."""

import numpy as np

from engine.inference.null_models import constant_model
from engine.inference.problem import Experiment
from engine.inference.resampling import wild
from engine.model.kernels import row_times
from engine.model.moments import flat_moments
from engine.model.reduced_rank import Partialled
from engine.model.stacks import Array
from engine.model.system import System


def level(system: System, rank: int) -> Experiment:
    """(T − k) times the fall in ln|Σ̂| when 1{t > t*} · (1, u, u²) joins the constant model of the whole sample."""
    shifts = np.zeros((system.rows, 3))
    shifts[system.split :] = np.vander(2 * row_times(system.post_rows) - 1, 3)
    shifted = system.with_unrestricted(shifts)
    kept = np.delete(np.arange(shifted.width), np.s_[system.fixed : shifted.fixed])

    def statistic_of(levels: Array) -> Array:
        moments = flat_moments(shifted.columns(levels, system.lags))
        sides = Partialled.of(system, moments[np.ix_(kept, kept)]), Partialled.of(shifted, moments)
        without, with_shift = (side.log_det_omega(side.fit(rank).pi)[:, 0] for side in sides)
        return (system.rows - system.lags) * (without - with_shift)

    return Experiment(
        statistic=float(statistic_of(system.observed(system.lags))[0]),
        scores=np.empty(0),
        score_rows=np.empty(0),
        null_model=constant_model(system, system.lags, rank),
        resample=wild,
        statistic_of=statistic_of,
        numbers_per_draw=shifted.width * system.rows,
    )
