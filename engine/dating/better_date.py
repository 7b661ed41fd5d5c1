"""The date at which a step fits clearly better than at those given, by likelihood ratios. It draws nothing."""

from collections.abc import Sequence

import numpy as np

from engine.dating.search_window import BreakShape, SearchWindow
from engine.inference.problem import Problem
from engine.model.system import Stretch
from engine.thresholds import CLEAR_CHANGE_ELSEWHERE, CLEAR_LEAD_ELSEWHERE, PLAIN_SHIFT, SHIFT_OVERRULES_DATE

_GENEROUS = 0.99  # the coverage of the interval in which a given date is the shift's own
_SAME_DATE = 0.02  # of the sample


def better_date(problem: Problem, breaks: Sequence[int]) -> int | None:
    """Returns the last row before a step that fits far better than one at any of the given first rows of a regime."""
    window = SearchWindow.of(problem, Stretch(0, problem.system.rows))
    if not window:
        return None
    given = np.array(breaks) - 1 - window.offset
    if (shift := window.clear_shift) and shift.p_value <= SHIFT_OVERRULES_DATE and shift.moves >= PLAIN_SHIFT:
        place = window.place_of(shift, _GENEROUS)
        return None if any(place.earliest < row <= place.latest + 1 for row in breaks) else place.row
    cuts = np.union1d(window.grid, given)
    penalised_ratios = {
        shape: window.ratios(shape, cuts) - window.penalty(shape) for shape in (BreakShape.LEVEL, BreakShape.RELATION)
    }
    merit, is_given = np.max(list(penalised_ratios.values()), axis=0), np.isin(cuts, given)
    if merit.max() < max(CLEAR_CHANGE_ELSEWHERE, merit[is_given].max() + CLEAR_LEAD_ELSEWHERE):
        return None
    if (
        max(window.penalised_ratios[shape] for shape in BreakShape if shape.drifts) > merit.max()
    ):  # a drift has no one date
        return None
    row = window.locate(0.5).row
    return None if np.abs(given + window.offset - row).min() <= _SAME_DATE * problem.system.rows else row
