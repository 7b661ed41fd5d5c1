"""Do the data point clearly to a date other than those given? It draws nothing, so every analysis can ask."""

from collections.abc import Sequence

import numpy as np

from engine.dating.span import Shape, Span
from engine.inference.problem import Problem
from engine.model.system import Stretch

_CLEAR_CHANGE = 16.0  # Schwarz's criterion against no change: beyond what a search of steady data gives
_CLEAR_LEAD = 10.6  # over the given date, which then lies outside the 99% interval (Hansen, 2000)
_CLEAR_JUMP = 0.005
_SAME_DATE = 0.02  # of the sample


def better_date(problem: Problem, breaks: Sequence[int]) -> int | None:
    """Returns the last row before a step that fits far better than one at any of the given first rows of a regime."""
    span = Span.of(problem, Stretch(0, problem.system.rows))
    if not span:
        return None
    given = np.array(breaks) - 1 - span.offset
    if span.jump and span.jump.p_value <= _CLEAR_JUMP:
        return None if span.jump.cut in given else span.offset + span.jump.cut
    cuts = np.union1d(span.grid, given)
    merits = {shape: span.ratios(shape, cuts) - span.penalty(shape) for shape in (Shape.LEVEL, Shape.RELATION)}
    merit, is_given = np.max(list(merits.values()), axis=0), np.isin(cuts, given)
    if merit.max() < max(_CLEAR_CHANGE, merit[is_given].max() + _CLEAR_LEAD):
        return None
    if max(span.merits[shape] for shape in Shape if shape.drifts) > merit.max():  # a drift has no one date
        return None
    row = span.locate(0.5).row
    return None if np.abs(given + span.offset - row).min() <= _SAME_DATE * problem.system.rows else row
