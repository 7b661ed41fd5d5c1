"""The one test of "the relation did not change": not its level, not its weights, and not its speed.

Each kind of change has its own likelihood ratio. They are put on one scale by pilot draws from the null model, and the
statistic is the largest, so one p-value allows for having looked at them all.
"""

from functools import partial

import numpy as np

from engine.inference.experiment import Experiment
from engine.inference.hypothesis import Hypothesis, Needs, Reading
from engine.inference.null_models import speed_factors
from engine.inference.outcome import TestKey
from engine.inference.problem import Problem
from engine.inference.resampling import wild
from engine.inference.runner import auxiliary_draws
from engine.inference.sides import Sides
from engine.model.reduced_rank import Partialled
from engine.model.stacks import Array

_PILOT_DRAWS = 160
# New weights show only as the common trends wander off, so they are the hardest change to see. In standard deviations:
_HEAD_START = 0.3


def likelihood_ratios(sides: Sides, levels: Array) -> Array:
    """Returns each draw's ratios (draws, ·) against no change, for: a step in the weights and a drift in them, unless
    they are known; a step and a drift in the level; any new α, β and level; a breakdown; and an onset."""
    moments, terms = sides.moments(levels, with_changes=True), sides.terms
    own = [side.fit(sides.rank) for side in moments.sides]
    stopped = [fit.slowed(np.zeros(sides.rank)) for fit in own]
    entering = terms.weights, terms.weights_drift, [terms.level], [terms.level_drift]
    misfits = [moments.misfit_with(added) for added in entering if added]
    misfits += [moments.misfit_of(*fits) for fits in (own, (own[0], stopped[1]), (stopped[0], own[1]))]
    return sides.rows * (moments.misfit_with() - np.array(misfits)).T


def _about_normal(sides: Sides, levels: Array) -> Array:
    """The cube root of a χ² is nearly normal (Wilson and Hilferty, 1931). The last two ratios are not nested."""
    ratios = likelihood_ratios(sides, levels)
    ratios[:, :-2] = np.cbrt(np.maximum(ratios[:, :-2], 0))
    return ratios


def _experiment(problem: Problem) -> Experiment:
    sides = problem.shared(Sides)

    def moments_of(levels: Array) -> Partialled:
        return sides.moments(levels).pooled()

    speeds = speed_factors(sides.observed, sides.rank, sides.model_of, moments_of)
    model = sides.model_of(moments_of(sides.observed).fit(sides.rank).slowed(speeds))
    numbers = problem.system.numbers_per_draw(problem.system.rows, windows=8)  # the models take as much as windows do
    pilot = auxiliary_draws(model, wild, partial(_about_normal, sides), _PILOT_DRAWS, numbers, "scale")
    pilot = pilot[np.isfinite(pilot).all(axis=1)]
    centre, spread = (pilot.mean(axis=0), pilot.std(axis=0)) if len(pilot) else (np.nan, np.nan)

    def statistic_of(levels: Array) -> Array:
        scaled = (_about_normal(sides, levels) - centre) / spread
        scaled[:, 0] += _HEAD_START * bool(sides.terms.weights)
        return scaled.max(axis=1)

    return Experiment(float(statistic_of(sides.observed)[0]), model, wild, statistic_of, numbers)


OVERALL = Hypothesis(
    key=TestKey("calibrated", "overall"),
    title="Overall",
    null="level, β and α unchanged",
    question="Did the level, the weights or the speed change?",
    if_rejected=Reading(
        "Rejects", "The growth, the short-run dynamics and the size of the shocks are allowed to differ."
    ),
    if_not_rejected=Reading("Does not reject", "That does not prove that nothing changed."),
    build=lambda problem: problem.shared(_experiment),
    seconds_per_draw=lambda cost: 2 * cost.whole_sample,
    needs=Needs.LATER_FIT,
    decides=True,
)
