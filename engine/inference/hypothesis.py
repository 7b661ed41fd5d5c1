"""The one description of a test, from which the run, the report, the JSON and the simulation all work."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from engine.inference.cost import DrawCost
from engine.inference.experiment import Experiment
from engine.inference.outcome import TestKey
from engine.inference.problem import Problem


class Needs(Enum):
    """What must be possible after the intervention."""

    ONE_ROW = auto()
    LATER_FIT = auto()  # enough rows for a model of their own
    WINDOWS = auto()  # local fits too, so the test depends on the bandwidths


@dataclass(frozen=True)
class Interpretation:
    answer: str  # a few words
    explanation: str


@dataclass(frozen=True, kw_only=True)
class Hypothesis:
    key: TestKey
    title: str
    null: str  # the null hypothesis, in a few words
    question: str
    if_rejected: Interpretation
    if_not_rejected: Interpretation
    build: Callable[[Problem], Experiment]  # may raise InputError, which leaves the test without a verdict
    seconds_per_draw: Callable[[DrawCost], float]
    needs: Needs = Needs.WINDOWS
    decides: bool = False  # the finding rests on it; the others are detail
    dates_a_break: bool = False  # the statistic is the largest local score, and that score's row is a date
    part_of: TestKey | None = None  # its local score is the β part of that test's
