"""What the single-equation table holds, in the user's units. The affected series is y, and the others, in their own
order, are x."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.classical.joint_test import JointTest
from engine.model.stacks import Array

ESTIMATORS = ("ardl", "dols", "fmols", "johansen")


@dataclass(frozen=True, eq=False)
class Estimates:
    values: Array
    errors: Array


@dataclass(frozen=True, eq=False)
class Asymmetry:
    threshold: float  # of the gap
    above: float  # the speeds of adjustment, which are negative where the gap closes
    below: float
    test: JointTest


@dataclass(frozen=True, eq=False)
class Equations:
    """Of one regime."""

    lags: int
    bandwidth: int
    long_run: tuple[Estimates, ...]  # on x, by the ESTIMATORS; with several relations, without Johansen's
    impact: Estimates  # of Δx on Δy
    speed: Estimates  # ρ, which is negative where y closes the gap
    no_relation: JointTest  # the bounds F, and minus the t ratios of the bounds test and of Engle and Granger
    weak_exogeneity: tuple[JointTest, ...]  # of y, then of each x
    causes_affected: tuple[JointTest, ...]  # for each x, of: it does not Granger-cause y
    caused_by_affected: tuple[JointTest, ...]  # and of the reverse
    asymmetry: Asymmetry

    @property
    def relation_statistics(self) -> Array:
        """Those of `no_relation`, with their usual signs."""
        return np.append(self.no_relation.statistics, [np.nan] * 3)[:3] * [1, -1, -1]


@dataclass(frozen=True, eq=False)
class RegimeColumn:
    equations: Equations | None
    same_as_before: JointTest | None = None  # the long-run coefficients against the last regime's, by each estimator
    refusal: str = ""  # why there are no equations
    too_short: bool = False


@dataclass(frozen=True, eq=False)
class SingleEquation:
    affected: int
    regimes: tuple[RegimeColumn, ...]

    def in_order(self, names: Sequence[str]) -> list[str]:
        """The names of the sample's series, as y and then x."""
        return [names[self.affected], *names[: self.affected], *names[self.affected + 1 :]]
