"""What every test starts from."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar, TypeVarTuple, cast

import numpy as np

from engine.inference.smoothing import Smoothing
from engine.inference.stretch_fit import StretchFit
from engine.model.kernels import grid_points
from engine.model.moments import Windows, grid_weights, window_moments
from engine.model.reduced_rank import Fit, PartialMoments
from engine.model.stacks import Array
from engine.model.system import Stretch, System

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")


@dataclass(frozen=True, eq=False)
class Problem:
    """A system with its rank and its windows, and the observed fits that several tests share."""

    system: System
    pivots: tuple[int, ...]  # one series for each relation; no test depends on which
    smoothing: Smoothing | None = None  # None where the later rows allow no local fits
    known_weights: Array | None = None  # (p, r), standardised: relations that the user imposes on the answer
    _shared: dict[tuple[Callable[..., object], Hashable], object] = field(default_factory=dict, init=False)
    _without_windows: "Problem | None" = field(default=None, init=False)

    def with_windows(self, smoothing: Smoothing) -> "Problem":
        problem = replace(self, smoothing=smoothing)
        object.__setattr__(problem, "_without_windows", self.without_windows)
        return problem

    @property
    def without_windows(self) -> "Problem":
        """What is shared through this one outlives a change of the bandwidth."""
        return self._without_windows or self

    def shared(self, make: Callable[["Problem", *Arguments], T], *arguments: *Arguments) -> T:
        """Returns make(self, *arguments), which is worked out only for the first that asks."""
        if (make, arguments) not in self._shared:
            self._shared[make, arguments] = make(self, *arguments)
        return cast(T, self._shared[make, arguments])

    def stretch_fit(self, stretch: Stretch) -> StretchFit:
        """Returns the answer's model of those rows, which has any trend inside the relation. Each is made only once."""
        return self.shared(Problem._stretch_fit, self.system.usable(stretch))

    def _stretch_fit(self, stretch: Stretch) -> StretchFit:
        return StretchFit(self.system.with_trend_inside(), stretch, self.pivots, self.known_weights)

    @property
    def rank(self) -> int:
        return len(self.pivots)

    @property
    def tuning(self) -> Smoothing:
        assert self.smoothing, "what needs windows is not run without them"
        return self.smoothing

    @cached_property
    def points(self) -> Array:
        return grid_points(self.tuning.grid)

    @cached_property
    def weights(self) -> Array:
        return grid_weights(self.tuning.kernel, self.tuning.bandwidth, self.points, self.system.post_rows)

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
        return PartialMoments.flat(system, system.observed(system.lags, system.split), system.lags).fit(self.rank)

    @cached_property
    def local_factor(self) -> Array:
        """The Cholesky factor of each window's moments, short-run terms and all."""
        system = self.system
        moments = window_moments(
            system.columns(system.observed(system.split), system.split), Windows.averaging(self.weights)
        )
        PartialMoments.of(system, moments)
        return moments

    @cached_property
    def local(self) -> PartialMoments:
        short_run = self.system.short_run
        return PartialMoments(self.local_factor[short_run:, short_run:], self.system.long_run)

    @cached_property
    def path(self) -> Fit:
        return self.local.fit(self.rank)
