"""The one test of "the relation did not change": not its level, not its weights, and not its speed.

Each kind of change has its own likelihood ratio. They are put on one scale by pilot draws from the null model, and the
statistic is the largest, so one p-value allows for having looked at them all.
"""

from functools import partial

import numpy as np

from engine.inference.experiment import Experiment
from engine.inference.hypothesis import Hypothesis, Interpretation, Needs
from engine.inference.null_models import speed_factors
from engine.inference.outcome import TestKey
from engine.inference.problem import Problem
from engine.inference.resampling import wild
from engine.inference.runner import auxiliary_draws
from engine.inference.two_regimes import TwoRegimeRegression
from engine.model.recursion import Recursion
from engine.model.reduced_rank import PartialMoments
from engine.model.stacks import Array
from engine.thresholds import WEIGHTS_HEAD_START

_PILOT_DRAWS = 160


def likelihood_ratios(regression: TwoRegimeRegression, levels: Array) -> Array:
    """Returns each draw's ratios (draws, ·) against no change, for: a step in the weights and a drift in them, unless
    they are known; a step and a drift in the level; any new α, β and level; a breakdown; and an onset."""
    moments, terms = regression.moments(levels, with_changes=True), regression.terms
    own = [side.fit(regression.rank) for side in moments.sides]
    stopped = [fit.slowed(np.zeros(regression.rank)) for fit in own]
    entering = terms.weights, terms.weights_drift, [terms.level], [terms.level_drift]
    log_dets = [moments.pooled_log_det(added) for added in entering if added]
    log_dets += [moments.separate_log_det(*fits) for fits in (own, (own[0], stopped[1]), (stopped[0], own[1]))]
    return regression.rows * (moments.pooled_log_det() - np.array(log_dets)).T


def _normalised_ratios(regression: TwoRegimeRegression, levels: Array) -> Array:
    """The cube root of a χ² is nearly normal (Wilson and Hilferty, 1931). The last two ratios are not nested."""
    ratios = likelihood_ratios(regression, levels)
    ratios[:, :-2] = np.cbrt(np.maximum(ratios[:, :-2], 0))
    return ratios


def statistic_on_the_scale_of(problem: Problem, other: Problem) -> float:
    """Returns the other problem's statistic without pilot draws of its own: a rough one, if the two are alike."""
    regression = TwoRegimeRegression(other)
    return float(_statistics(regression, *problem.shared(_null_model)[1:], regression.observed)[0])


def _null_model(problem: Problem) -> tuple[Recursion, Array | float, Array | float]:
    """With the mean and the standard deviation of each normalised ratio under it."""
    regression = problem.shared(TwoRegimeRegression)

    def moments_of(levels: Array) -> PartialMoments:
        return regression.moments(levels).pooled()

    speeds = speed_factors(regression.observed, regression.rank, regression.model_of, moments_of)
    model = regression.model_of(moments_of(regression.observed).fit(regression.rank).slowed(speeds))
    ratios = partial(_normalised_ratios, regression)
    pilot = auxiliary_draws(model, wild, ratios, _PILOT_DRAWS, _numbers_per_draw(problem), "scale")
    pilot = pilot[np.isfinite(pilot).all(axis=1)]
    return (model, pilot.mean(axis=0), pilot.std(axis=0)) if len(pilot) else (model, np.nan, np.nan)


def _numbers_per_draw(problem: Problem) -> int:
    return problem.system.numbers_per_draw(problem.system.rows, windows=8)  # the models take as much as windows do


def _statistics(regression: TwoRegimeRegression, centre: Array | float, spread: Array | float, levels: Array) -> Array:
    scaled = (_normalised_ratios(regression, levels) - centre) / spread
    scaled[:, 0] += WEIGHTS_HEAD_START * bool(regression.terms.weights)
    return scaled.max(axis=1)


def _experiment(problem: Problem) -> Experiment:
    regression, (model, centre, spread) = problem.shared(TwoRegimeRegression), problem.shared(_null_model)
    statistic_of = partial(_statistics, regression, centre, spread)
    return Experiment(
        float(statistic_of(regression.observed)[0]), model, wild, statistic_of, _numbers_per_draw(problem)
    )


OVERALL = Hypothesis(
    key=TestKey("calibrated", "overall"),
    title="Overall",
    null="level, β and α unchanged",
    question="Did the level, the weights or the speed change?",
    if_rejected=Interpretation(
        "Rejects", "The growth, the short-run dynamics and the size of the shocks are allowed to differ."
    ),
    if_not_rejected=Interpretation("Does not reject", "That does not prove that nothing changed."),
    build=lambda problem: problem.shared(_experiment),
    seconds_per_draw=lambda cost: 2 * cost.whole_sample,
    needs=Needs.LATER_FIT,
    decides=True,
)
