"""What every test starts from, and what it hands to the bootstrap."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.inference.resampling import Resampler
from engine.model.kernels import grid_points, window_weights
from engine.model.moments import Windows
from engine.model.recursion import Recursion
from engine.model.reduced_rank import Fit, Partialled
from engine.model.stacks import Array
from engine.model.system import System


@dataclass(frozen=True, eq=False)
class Problem:
    """A system with its rank and its windows, and the observed fits that several tests share."""

    system: System
    rank: int
    kernel: str
    bandwidth: float
    grid: int

    @cached_property
    def points(self) -> Array:
        return grid_points(self.grid)

    @cached_property
    def weights(self) -> Array:
        return window_weights(self.kernel, self.bandwidth, self.points, self.system.post_rows)

    @cached_property
    def windows(self) -> Windows:
        return Windows.averaging(self.weights, compress=True)

    @cached_property
    def point_rows(self) -> Array:
        """The row of the sample, counted from 0 and not rounded, at each grid point."""
        return self.system.split - 1 + np.maximum(self.points * self.system.post_rows, 1)

    @cached_property
    def baseline(self) -> Fit:
        system = self.system
        return Partialled.flat(system, system.observed(system.lags, system.split), system.lags).fit(self.rank)

    @cached_property
    def local(self) -> Partialled:
        return Partialled.local(self.system, self.system.observed(self.system.split), Windows.averaging(self.weights))

    @cached_property
    def path(self) -> Fit:
        return self.local.fit(self.rank)


@dataclass(frozen=True, eq=False)
class Experiment:
    """A test ready to be drawn."""

    statistic: float
    scores: Array  # the local scores behind the statistic; empty if it has none
    score_rows: Array  # where they stand in the sample
    null_model: Recursion
    resample: Resampler
    statistic_of: Callable[[Array], Array]  # levels (draws, k + n, p) -> (draws,)
    numbers_per_draw: int  # the working memory of one draw, which sets the size of a batch
