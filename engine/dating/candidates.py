"""The few dates most worth a look, significant or not, since a user who knows the history will recognise one.

The breaks come first. The rest are ranked by a normal score: that of the search's p-value for a change of the relation,
and that among ordinary real pairs for a change of the gap's range or calm.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from engine.dating.breaks import Break, BreakSearch
from engine.dating.search import BreakEvidence
from engine.dating.search_window import BreakLocation, SearchWindow, shortest_regime
from engine.dating.spread import spread_changes
from engine.model.system import Stretch
from engine.thresholds import FAR_RATIO, NO_SIGN, SAME_EVENT

MOST_CANDIDATES = 5


@dataclass(frozen=True)
class Candidate:
    row: int  # the last of the old regime
    earliest: int
    latest: int
    kind: str  # break, which alone is significant; shift, level, relation or drift; departure, wilder or calmer
    p_value: float | None = None  # allowing for the search; None without a test, or if a rejection was not confirmed
    score: float | None = None  # by which those that are no breaks were ranked
    series: int | None = None  # the one that shifted or departed
    size: float | None = None  # of a shift, in the units analysed; else the gap's new size over its old one
    rose: bool | None = None  # whether that series left its old range upwards

    @property
    def significant(self) -> bool:
        return self.kind == "break"

    @property
    def has_no_test(self) -> bool:
        return self.kind in ("departure", "wilder", "calmer")


def breaks_as_candidates(breaks: Sequence[Break]) -> list[Candidate]:
    ranked = sorted(breaks, key=lambda each: each.p_value)
    return [Candidate(each.row, each.earliest, each.latest, "break", each.p_value) for each in ranked]


def rank_candidates(searches: BreakSearch, breaks: Sequence[Break], coverage: float) -> tuple[Candidate, ...]:
    """Returns up to five, the strongest first. Of several close together only the strongest is kept."""
    chosen, rows = breaks_as_candidates(breaks), searches.whole.rows
    if len(chosen) < MOST_CANDIDATES:
        others = [*_of_the_search(searches, breaks, coverage), *_of_the_spread(searches, coverage)]
        for each in sorted(others, key=lambda each: -(each.score or 0)):
            empty = chosen and (each.p_value or 0) > NO_SIGN
            if not empty and all(abs(each.row - other.row) > SAME_EVENT * rows for other in chosen):
                chosen.append(each)
    return tuple(chosen[:MOST_CANDIDATES])


def _of_the_spread(searches: BreakSearch, coverage: float) -> Iterator[Candidate]:
    """A gap that became wilder as it left its range is one event, and is told with its direction."""
    system = searches.problem.system
    changes = spread_changes(searches.problem, shortest_regime(system) + system.lags, coverage)
    changes = [each for each in changes if not 1 / FAR_RATIO < each.ratio < FAR_RATIO]
    departures = [each for each in changes if each.series is not None]
    for each in changes:
        same = (other for other in departures if abs(other.row - each.row) <= SAME_EVENT * system.rows)
        side = next(same, each) if each.kind == "wilder" else each
        yield Candidate(
            each.row, each.earliest, each.latest, each.kind, None, each.score, side.series, each.ratio, side.rose
        )


def _of_the_search(searches: BreakSearch, breaks: Sequence[Break], coverage: float) -> Iterator[Candidate]:
    """The best of each regime, with one p-value for all the regimes. A drift is not cut into steps."""
    from scipy.special import ndtri

    edges = [0, *(each.row + 1 for each in breaks), searches.whole.stop]
    regimes = [
        Stretch(*rows)
        for rows, start in zip(pairwise(edges), [None, *breaks], strict=True)
        if not (start and start.change.pace == "gradual") and not searches.test(Stretch(*rows)).no_verdict
    ]
    for regime in regimes:
        (test, evidence), window = searches.test_with_evidence(regime), searches.window(regime)
        assert window and evidence, "a regime with a verdict was searched"
        draws = np.fmax.reduce([searches.test(each).draws for each in regimes])
        for candidate, statistic in _best_in(window, evidence, test.statistic, coverage):
            judged = replace(test, statistic=statistic).decided_by(draws)
            if not judged.no_verdict:
                score = float(-ndtri(judged.p_value * len(draws) / (len(draws) + 1)))
                # One that rejects here was no longer significant once its neighbours had been dated again.
                yield replace(candidate, p_value=None if judged.rejects else judged.p_value, score=score)


def _best_in(
    window: SearchWindow, evidence: BreakEvidence, largest: float, coverage: float
) -> Iterator[tuple[Candidate, float]]:
    """Any shift, and the best change of the relation, each with its statistic."""

    def at(place: BreakLocation) -> float:
        return float(np.interp(place.row, evidence.rows, np.maximum(evidence.step, evidence.drift)))

    shift_leads = False
    if (shift := window.shift) and shift.is_sharp:
        place = window.place_of(shift, coverage)
        shift_leads = at(place) >= largest
        found = Candidate(place.row, place.earliest, place.latest, "shift", series=shift.series, size=shift.size)
        yield found, at(place)
    places = [] if window.clear_shift else window.proposals(coverage)
    for place in places:
        kind, ends = "level", (place.earliest, place.latest)
        if len(places) == 1:
            kind = "drift" if place.drifts else "relation" if window.best_shape.moves_weights else "level"
            ends = window.interval(coverage)
        yield Candidate(place.row, *ends, kind), at(place) if shift_leads else largest
