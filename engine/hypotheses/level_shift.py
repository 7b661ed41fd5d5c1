"""The calibrated test of "neither the level nor the growth shifted", which local constants hide from the others."""

import numpy as np

from engine.inference.experiment import Experiment
from engine.inference.hypothesis import Hypothesis, Interpretation, Needs
from engine.inference.null_models import constant_model
from engine.inference.outcome import TestKey
from engine.inference.problem import Problem
from engine.inference.resampling import wild
from engine.model.kernels import row_times
from engine.model.lagged import sample_moments
from engine.model.reduced_rank import PartialMoments
from engine.model.stacks import Array


def _experiment(problem: Problem) -> Experiment:
    """(T − k) times the fall in ln|Σ̂| when 1{t > t*} · (1, u, u²) joins the constant model of the whole sample."""
    system, rank = problem.system, problem.rank
    shifts = np.zeros((system.rows, 3))
    shifts[system.split :] = np.vander(2 * row_times(system.post_rows) - 1, 3)
    shifted = system.with_unrestricted(shifts)
    kept = np.delete(np.arange(shifted.width), np.s_[system.fixed : shifted.fixed])

    def statistic_of(levels: Array) -> Array:
        moments = sample_moments(shifted, levels, system.lags)
        sides = PartialMoments.of(system, moments[np.ix_(kept, kept)]), PartialMoments.of(shifted, moments)
        without, with_shift = (side.log_det_omega(side.fit(rank).pi)[:, 0] for side in sides)
        return (system.rows - system.lags) * (without - with_shift)

    return Experiment(
        statistic=float(statistic_of(system.observed(system.lags))[0]),
        null_model=constant_model(system, system.lags, rank),
        resample=wild,
        statistic_of=statistic_of,
        numbers_per_draw=shifted.numbers_per_draw(system.rows),
    )


LEVEL_SHIFT = Hypothesis(
    key=TestKey("calibrated", "level"),
    title="Level or growth",
    null="constant terms unchanged",
    question="Did the level of the gap, or the growth of the series, shift?",
    if_rejected=Interpretation(
        "Rejects unchanged constants",
        "The gap settles elsewhere, or the series grow at another rate. This test cannot tell which.",
    ),
    if_not_rejected=Interpretation("Does not reject", "The model's constant terms show no shift beyond chance."),
    build=_experiment,
    seconds_per_draw=lambda cost: cost.whole_sample,
    needs=Needs.LATER_FIT,
)
