"""The long-run coefficients by each estimator, and a bootstrap Wald test that two regimes have the same.

Each regime is drawn from its own model, with its own level, speed and shocks, and the draws' estimates are centred
(Hall and Wilson, 1991). Standard errors understate more as adjustment slows, and a fitted speed is too fast, so the
draws adjust as slowly as the data allow.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.classical.joint_test import JointTest, joint_test
from engine.inference.bootstrap import BootstrapOptions
from engine.inference.resampling import wild
from engine.inference.runner import auxiliary_draws
from engine.inference.stretch_fit import StretchFit
from engine.model.reduced_rank import PartialMoments
from engine.model.stacks import Array
from engine.model.system import System
from engine.single_equation.error_correction import Ardl, johansen
from engine.single_equation.least_squares import Coefficients, solved
from engine.single_equation.levels import andrews_bandwidth, dols, fmols, static_residuals
from engine.single_equation.side import in_pieces, units_of
from engine.thresholds import SLOWEST_SPEED_LEVEL


@dataclass(frozen=True, eq=False)
class LongRun:
    """Its arrays are (draws, estimators, 1 + m, m), in the user's units: the coefficients above their covariance."""

    system: System
    rank: int  # with several relations, Johansen's method has no single one to show
    bootstrap: BootstrapOptions
    regime: int  # each has random numbers of its own

    @cached_property
    def bandwidth(self) -> int:
        return andrews_bandwidth(static_residuals(self.system, self.system.values[None])[0])

    @cached_property
    def observed(self) -> Array:
        return self._estimates(self.system.values[None])

    @cached_property
    def fit(self) -> StretchFit:
        return StretchFit(self.system, self.system.before, tuple(range(self.rank)))

    @cached_property
    def centred_draws(self) -> Array:
        system = self.system
        model, numbers = self.fit.model(self.fit.plausible_speeds(SLOWEST_SPEED_LEVEL)), 2 * system.width * system.rows
        purpose = f"long run {self.regime} {self.bootstrap.seed}"
        drawn = auxiliary_draws(model, wild, self._estimates, self.bootstrap.draws, numbers, purpose)
        drawn[:, :, 0] -= np.median(np.nan_to_num(drawn[:, :, 0]), axis=0)
        return drawn

    def same_as(self, other: "LongRun") -> JointTest:
        return joint_test(_wald(self.observed, other.observed)[0], _wald(self.centred_draws, other.centred_draws))

    def _estimates(self, levels: Array) -> Array:
        system, bandwidth = self.system, self.bandwidth
        moments = PartialMoments.flat(system, levels, system.lags)
        found = [
            self._packed(Ardl.of(system, moments).long_run()),
            in_pieces(system, levels, lambda part: self._packed(dols(system, part, bandwidth))),
            in_pieces(system, levels, lambda part: self._packed(fmols(system, part, bandwidth))),
        ]
        return np.stack([*found, self._packed(johansen(system, moments))] if self.rank == 1 else found, axis=1)

    def _packed(self, coefficients: Coefficients) -> Array:
        units = units_of(self.system)
        return np.hstack([(coefficients.values * units)[:, None], coefficients.covariance * np.outer(units, units)])


def _wald(first: Array, second: Array) -> Array:
    """(draws, estimators). The regimes share no rows, so their covariances add."""
    m = first.shape[-1]
    difference, covariance = (first - second)[:, :, 0].reshape(-1, m), (first + second)[:, :, 1:].reshape(-1, m, m)
    return (difference * solved(covariance, difference)).sum(axis=1).reshape(first.shape[:2])
