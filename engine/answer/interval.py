"""Estimates with their intervals."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.model.stacks import Array


class Estimate(NamedTuple):
    estimate: float
    low: float
    high: float

    @property
    def is_clear(self) -> bool:
        """Of 0."""
        return self.low > 0 or self.high < 0


@dataclass(frozen=True, eq=False)
class Interval:
    """Three arrays of one shape. An end is infinite where the data set no bound."""

    estimate: Array
    low: Array
    high: Array

    @classmethod
    def around(cls, estimate: Array, margin: Array) -> "Interval":
        return cls(estimate, estimate - margin, estimate + margin)

    @classmethod
    def holding(cls, estimate: Array, low: Array, high: Array) -> "Interval":
        """An interval that corrects for bias can miss its own estimate, which would puzzle a reader."""
        return cls(estimate, np.minimum(low, estimate), np.maximum(high, estimate))

    def times(self, factor: Array | float) -> "Interval":
        """By a positive factor."""
        return Interval(self.estimate * factor, self.low * factor, self.high * factor)

    def at(self, *index: int) -> Estimate:
        return Estimate(float(self.estimate[index]), float(self.low[index]), float(self.high[index]))

    def excludes(self, value: float) -> np.ndarray:
        return (self.low > value) | (self.high < value)
