"""The calibrated tests of "α and β unchanged" and of "β unchanged, α free to move".

Both compare likelihoods, in the baseline and in every window, with those under the pooled estimate Π̄ = ᾱβ̄′:

    n₀ [ln|Ω_pre(null)| − ln|Ω_pre(Π̂₀)|] + N · mean_m [ln|Ω_m(null)| − ln|Ω_m(Π̂_m)|]

The null is Π̄ itself for constancy, and β̄ with the best local α for the equilibrium test. So the second test's local
score is the β part of the first one's, and the rest is the α part.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.inference.experiment import Experiment
from engine.inference.hypothesis import Hypothesis, Interpretation
from engine.inference.null_models import speed_factors
from engine.inference.outcome import TestKey
from engine.inference.problem import Problem
from engine.inference.resampling import wild
from engine.model.kernels import row_times
from engine.model.recursion import Recursion, fit_regime
from engine.model.reduced_rank import Fit, PartialMoments
from engine.model.stacks import Array
from engine.model.system import System


def _pool(system: System, levels: Array) -> tuple[PartialMoments, PartialMoments]:
    """The baseline's moments and the pooled ones, from whole samples. Each side is partialled by itself."""
    pre = PartialMoments.flat(system, levels[:, : system.split], system.lags)
    post = PartialMoments.flat(system, _later(system, levels), system.split)
    return pre, pre.pooled_with(post, system.before.rows / (system.rows - system.lags))


def _later(system: System, levels: Array) -> Array:
    return levels[:, system.split - system.lags :]


@dataclass(frozen=True, eq=False)
class _Comparison:
    problem: Problem
    pre: PartialMoments
    local: PartialMoments
    pooled: Fit

    @classmethod
    def of(cls, problem: Problem, levels: Array) -> "_Comparison":
        system = problem.system
        pre, pooled = _pool(system, levels)
        local = PartialMoments.local(system, _later(system, levels), problem.windows)
        return cls(problem, pre, local, pooled.fit(problem.rank))

    def loss(self, side: PartialMoments, free_alpha: bool) -> Array:
        null = side.fit_given(self.pooled.beta) if free_alpha else self.pooled
        return side.log_det_omega(null.pi) - side.log_det_omega(side.fit(self.problem.rank).pi)

    def scores(self, free_alpha: bool) -> Array:
        return self.problem.system.post_rows * self.loss(self.local, free_alpha)

    def statistic(self, free_alpha: bool) -> Array:
        pre_rows = self.problem.system.split - self.problem.system.lags
        return pre_rows * self.loss(self.pre, free_alpha)[:, 0] + self.scores(free_alpha).mean(axis=1)


class _ConstancyTests:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.system = problem, problem.system

    def constancy(self) -> Experiment:
        return self._experiment(self._pooled_model(self._observed.pooled.slowed(self._factors)), free_alpha=False)

    def equilibrium(self) -> Experiment:
        system, observed = self.system, self._observed
        pre_pi, local_pi = (
            side.fit_given(observed.pooled.beta).slowed(self._factors).pi[:, :, 0]
            for side in (observed.pre, observed.local)
        )
        times, points = row_times(system.post_rows), self.problem.points
        pi = np.array([[np.interp(times, points, cell) for cell in row] for row in local_pi]).transpose(2, 0, 1)
        # A moving α acts on deviations from equilibrium, not on its level, which a fixed μ could not offset.
        mean_levels = system.regression(system.split)[1].mean(axis=0) * system.free_constant
        regimes = (
            fit_regime(system, system.lags, system.split, pre_pi[..., 0]),
            fit_regime(system, system.split, None, pi, drift=-pi @ mean_levels),
        )
        return self._experiment(Recursion(system.initial(system.lags), regimes), free_alpha=True)

    @cached_property
    def _observed(self) -> _Comparison:
        observed = _Comparison.of(self.problem, self.system.observed(self.system.lags))
        # A copy, since the factor is a small corner of all the windows' moments, and would keep them in memory.
        return replace(observed, local=replace(observed.local, upper=observed.local.upper.copy()))

    @cached_property
    def _factors(self) -> Array:
        system = self.system
        return speed_factors(
            system.observed(system.lags),
            self.problem.rank,
            self._pooled_model,
            lambda levels: _pool(system, levels)[1],
        )

    def _pooled_model(self, fit: Fit) -> Recursion:
        """One Π throughout, with each side's own Γ, μ and residuals."""
        system, pi = self.system, fit.pi[:, :, 0, 0]
        regimes = fit_regime(system, system.lags, system.split, pi), fit_regime(system, system.split, None, pi)
        return Recursion(system.initial(system.lags), regimes)

    def _experiment(self, null_model: Recursion, free_alpha: bool) -> Experiment:
        problem, system = self.problem, self.system
        return Experiment(
            statistic=float(self._observed.statistic(free_alpha)[0]),
            scores=self._observed.scores(free_alpha)[0],
            score_rows=problem.point_rows,
            null_model=null_model,
            resample=wild,
            statistic_of=lambda levels: _Comparison.of(problem, levels).statistic(free_alpha),
            numbers_per_draw=system.numbers_per_draw(system.rows, problem.tuning.grid),
        )


CONSTANCY = Hypothesis(
    key=TestKey("calibrated", "constancy"),
    title="Constancy",
    null="α and β unchanged",
    question="Did α or β move at any time?",
    if_rejected=Interpretation(
        "Rejects constancy",
        "The local estimates of β or α depart from the baseline. A later shift in level can have the same effect.",
    ),
    if_not_rejected=Interpretation(
        "Does not reject", "The local estimates of β and α stay within chance of the baseline. It ignores the level."
    ),
    build=lambda problem: problem.shared(_ConstancyTests).constancy(),
    seconds_per_draw=lambda cost: cost.windows + cost.whole_sample,
)
EQUILIBRIUM = Hypothesis(
    key=TestKey("calibrated", "equilibrium"),
    title="Equilibrium (β)",
    null="β unchanged, α free",
    question="Did β move, with α left free?",
    if_rejected=Interpretation(
        "Rejects a constant β",
        "The local estimates of β move. So they do, too, when the level shifts later or the relation ends.",
    ),
    if_not_rejected=Interpretation("Does not reject", "With α left free to move, one β fits the whole sample."),
    build=lambda problem: problem.shared(_ConstancyTests).equilibrium(),
    seconds_per_draw=CONSTANCY.seconds_per_draw,
    part_of=CONSTANCY.key,
)
