"""All the breaks of a sample: found one after another, dated again between their neighbours, and named.

The sequence is that of Bai (1997) and of Bai and Perron (1998), with bootstrap p-values.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from engine.answer.autoregression import margins_of_means
from engine.answer.interval import Interval
from engine.answer.kinds import JUMP, UNCLEAR, Change, name_change
from engine.dating.search import SEARCH, BreakEvidence, search
from engine.dating.search_window import MOST_BREAKS, BreakLocation, SearchWindow, part_of
from engine.diagnostics.rank import rank_tests
from engine.inference.bootstrap import BootstrapOptions
from engine.inference.outcome import Outcome
from engine.inference.problem import Problem
from engine.inference.two_regimes import TwoRegimeRegression
from engine.model.system import Stretch
from engine.thresholds import CLEAR_PACE, CLEAR_SHIFT_AT_FOUND_DATE

_GENEROUS = 0.99  # the coverage of an interval within which a date counts as the one that was found
_UNSEARCHABLE = "There are too few observations around it for a search, or a series is flat or copies another there."


@dataclass(frozen=True)
class Break:
    row: int  # the last of the old regime; for a drift, the last before it starts
    earliest: int
    latest: int
    p_value: float  # of the search between its neighbours, or of the one that found it with others
    change: Change
    jump: float | None = None  # in usual moves, if a series shifted at once
    series: int | None = None  # which one
    size: float | None = None  # by how much, in the units analysed


class BreakSearch:
    """The spans of one sample and their tests. Each is worked out only once."""

    def __init__(
        self, problem: Problem, bootstrap: BootstrapOptions, on_draws: Callable[[Stretch, int], None] = lambda *_: None
    ) -> None:
        self.problem, self.bootstrap, self._on_draws = problem, bootstrap, on_draws
        self.whole = Stretch(0, problem.system.rows)
        self._windows: dict[Stretch, SearchWindow | None] = {}
        self._tests: dict[Stretch, tuple[Outcome, BreakEvidence | None]] = {}

    def window(self, stretch: Stretch) -> SearchWindow | None:
        if stretch not in self._windows:
            self._windows[stretch] = SearchWindow.of(self.problem, stretch)
        return self._windows[stretch]

    def test(self, stretch: Stretch) -> Outcome:
        return self.test_with_evidence(stretch)[0]

    def test_of_dates(self, stretch: Stretch, rows: Sequence[int]) -> Outcome:
        """Returns the search's test, if it points to a change after one of these rows.

        If it does not, a change elsewhere must not count for them: the evidence at the first is then set against the
        largest in each draw.
        """
        (test, evidence), window = self.test_with_evidence(stretch), self.window(stretch)
        if not (window and evidence) or test.no_verdict:
            return test
        places = [*window.proposals(_GENEROUS), window.locate(_GENEROUS)]
        if any(each.earliest <= row <= each.latest for each in places for row in rows):
            return test
        there = np.interp(rows[0], evidence.rows, np.maximum(evidence.step, evidence.drift))
        return replace(test, statistic=float(there)).decided_by(test.draws)

    def jumps_after(self, stretch: Stretch, row: int) -> bool:
        window = self.window(stretch)
        return bool(window and window.clear_shift and window.offset + window.clear_shift.cut == row)

    def test_with_evidence(self, stretch: Stretch) -> tuple[Outcome, BreakEvidence | None]:
        if stretch not in self._tests:
            if window := self.window(stretch):
                self._tests[stretch] = search(window, self.bootstrap, lambda count: self._on_draws(stretch, count))
            else:
                self._tests[stretch] = Outcome(SEARCH, self.bootstrap.significance, no_verdict=_UNSEARCHABLE), None
        return self._tests[stretch]


def find_breaks(searches: BreakSearch, coverage: float) -> tuple[Break, ...]:
    """Returns the breaks in order of time; none unless the whole sample's test rejects."""
    whole = searches.window(searches.whole)
    if not (whole and searches.test(searches.whole).rejects):
        return ()
    found = _confirmed(searches, whole.proposals(coverage), coverage)
    while len(found) < MOST_BREAKS and (window := _regime_with_a_break(searches, found)):
        new = window.proposals(coverage)
        new = new if len(found) + len(new) <= MOST_BREAKS else [window.locate(coverage)]
        old = [replace(each, together_in=None) for each in found]
        more = _confirmed(searches, sorted([*old, *new], key=lambda each: each.row), coverage)
        if len(more) <= len(found):
            break
        found = more
    breaks = []
    for number, each in enumerate(found):
        around = _around(searches, found, number)
        change = _named(
            part_of(searches.problem, around, each.row + 1), each, searches.bootstrap.significance, coverage
        )
        p_value = searches.test(each.together_in or around).p_value
        earliest, latest = each.earliest, each.latest
        if not (each.shift or each.together_in) and (window := searches.window(around)):
            first, last = window.interval(coverage)
            earliest, latest = min(first, earliest), max(last, latest)
        shifted = (shift.moves, shift.series, shift.size) if (shift := each.shift) else ()
        breaks.append(Break(each.row, earliest, latest, p_value, change, *shifted))
    return tuple(breaks)


def _edges(searches: BreakSearch, found: list[BreakLocation]) -> list[int]:
    return [0, *(each.row + 1 for each in found), searches.whole.stop]


def _around(searches: BreakSearch, found: list[BreakLocation], number: int) -> Stretch:
    edges = _edges(searches, found)
    return Stretch(edges[number], edges[number + 2])


def _confirmed(searches: BreakSearch, found: list[BreakLocation], coverage: float) -> list[BreakLocation]:
    """Dates each break between its neighbours, and drops any that is not significant there, the weakest first.

    Steps that were clear together stay as they are: one model of all their rows dates them best.
    """
    found = list(found)
    while True:
        for number in [*range(len(found))] * 2:
            if not found[number].together_in and (window := searches.window(_around(searches, found, number))):
                found[number] = window.locate(coverage)
        tests = [searches.test(each.together_in or _around(searches, found, at)) for at, each in enumerate(found)]
        if all(test.rejects for test in tests):
            return found
        del found[int(np.argmax([(test.p_value if not test.no_verdict else 2) for test in tests]))]


def _regime_with_a_break(searches: BreakSearch, found: list[BreakLocation]) -> SearchWindow | None:
    """The regime with the most evidence, if that is significant among all of them. A drift is not cut into steps."""
    regimes = [Stretch(*rows) for rows in pairwise(_edges(searches, found))]
    regression = [regime for regime, start in zip(regimes, [None, *found], strict=True) if not (start and start.drifts)]
    tests = {regime: test for regime in regression if not (test := searches.test(regime)).no_verdict}
    if not tests:
        return None
    best = max(tests, key=lambda regime: tests[regime].statistic)
    together = tests[best].decided_by(np.fmax.reduce([test.draws for test in tests.values()]))
    return searches.window(best) if together.rejects else None


def _named(problem: Problem, location: BreakLocation, significance: float, coverage: float) -> Change:
    """The kind is judged as for a given date. The pace is the search's, in which a drift had its own best start."""
    lead = location.drift_lead
    pace = "gradual" if lead > 0 else "abrupt" if lead < -CLEAR_PACE else "unclear"
    change = JUMP if location.shift else kind_of_change(problem, significance, coverage)
    return replace(change, pace=pace)


def kind_of_change(problem: Problem, significance: float, coverage: float) -> Change:
    """Returns what `name_change` makes of the problem's own date, from tests and intervals that need no draws."""
    system = problem.system
    try:
        with np.errstate(all="ignore"):
            relation_p = [rank_tests(system, side, significance).trace_p[0] for side in (system.before, system.after)]
            regression, shift = TwoRegimeRegression(problem), _shift_given_beta(problem, coverage)
            return replace(
                name_change(regression, relation_p, significance, shift, CLEAR_SHIFT_AT_FOUND_DATE), step_row=None
            )
    except np.linalg.LinAlgError:  # a series is flat on one side
        return UNCLEAR


def _shift_given_beta(problem: Problem, coverage: float) -> Interval:
    fit = problem.stretch_fit(problem.system.before)
    system = fit.system
    before, after = np.split(np.hstack([system.values, system.restricted]) @ fit.fit.single()[1], [system.split])
    margins = [margins_of_means(side, system.lags, coverage) for side in (before, after)]
    return Interval.around(after.mean(axis=0) - before.mean(axis=0), np.hypot(*margins))
