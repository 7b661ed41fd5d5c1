"""The gap, its baseline range and the bare estimates: quick enough to follow a date as it is dragged."""

from dataclasses import dataclass

from engine.answer.finding import GapRange, gap_range_of, gaps_of
from engine.inference.problem import Problem
from engine.model.responses import Dynamics
from engine.model.stacks import Array


@dataclass(frozen=True, eq=False)
class Preview:
    """It holds no test, so that nobody drags the date until a p-value pleases them."""

    gaps: Array  # as an answer's
    gap_range: GapRange
    sides: tuple[Dynamics, ...]  # in the user's units; the later one only where its rows allow a model


def preview_of(problem: Problem, later_fit: bool, coverage: float) -> Preview:
    stretches = [problem.system.before, *([problem.system.after] if later_fit else [])]
    fits = (problem.stretch_fit(stretch) for stretch in stretches)
    sides = tuple(fit.in_user_units(fit.observed).at(0) for fit in fits)
    return Preview(gaps_of(problem), gap_range_of(problem, coverage), sides)
