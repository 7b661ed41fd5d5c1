"""What a test hands to the bootstrap."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from engine.inference.resampling import Resampler
from engine.model.recursion import Recursion
from engine.model.stacks import Array


@dataclass(frozen=True, eq=False)
class Experiment:
    """A test ready to be drawn."""

    statistic: float
    null_model: Recursion
    resample: Resampler
    statistic_of: Callable[[Array], Array]  # levels (draws, k + n, p) -> (draws,)
    numbers_per_draw: int  # the working memory of one draw, which sets the size of a batch
    scores: Array = field(default_factory=lambda: np.empty(0))  # the local scores behind the statistic, if it has any
    score_rows: Array = field(default_factory=lambda: np.empty(0))  # where they stand in the sample
