"""The gap, its baseline range and the bare estimates: quick enough to follow a date as it is dragged."""

from dataclasses import dataclass

from engine.answer.finding import Fan, fan_of, gaps_of
from engine.inference.problem import Problem
from engine.model.responses import Dynamics
from engine.model.stacks import Array


@dataclass(frozen=True, eq=False)
class Sketch:
    """It holds no test, so that nobody drags the date until a p-value pleases them."""

    gaps: Array  # as an answer's
    fan: Fan
    sides: tuple[Dynamics, ...]  # in the user's units; the later one only where its rows allow a model


def sketch_of(problem: Problem, later_fit: bool, coverage: float) -> Sketch:
    stretches = [problem.system.before, *([problem.system.after] if later_fit else [])]
    fits = (problem.stretch_fit(stretch) for stretch in stretches)
    sides = tuple(fit.in_user_units(fit.observed).at(0) for fit in fits)
    return Sketch(gaps_of(problem), fan_of(problem, coverage), sides)
