"""What happened at each candidate date of a scan, in plain words, and how strong the evidence is."""

import math

from engine.analysis.scanning import Scan
from engine.data.sample import Sample
from engine.dating.breaks import Break
from engine.dating.candidates import Candidate
from engine.report.elements.blocks import Column, Kind, ReportTable, Value
from engine.report.elements.formats import percent, plain_p, rounded
from engine.report.topics.dating.words import what_changed
from engine.thresholds import STRIKING_SCORE

BY_CHANCE = "Dates that chance could explain"
DATE_COLUMNS = (Column("Date", Kind.DATE), *(Column(end, Kind.DATE, minor=True) for end in ("Earliest", "Latest")))
_LARGEST_RATIO = 50  # beyond it the gap had all but stood still, and the figure means little
_OF_THE_RELATION = {
    "level": "the level shifted",
    "relation": "the weights or the speed changed",
    "drift": "the relation began to drift",
    "unnamed": "a change fits best here",  # in a scan that an earlier version saved
}


def what_happened(scan: Scan, candidate: Candidate) -> str:
    """A clause about the time after the date. It may open with the name of a series, so its case must be kept."""
    match candidate:
        case Candidate(kind="break"):
            return what_broke(scan.sample, {each.row: each for each in scan.breaks}[candidate.row])
        case Candidate(kind="shift", series=int(series), size=float(size)):
            return _shift(scan.sample, series, size)
        case Candidate(kind="departure", size=float(size)):
            opening = _departure(scan.sample, candidate) or "the spread left its old range"
            return f"{opening}, to {_times(size)} the usual gap"
        case Candidate(kind="wilder", size=float(size)):
            if departure := _departure(scan.sample, candidate):
                return f"{departure}, and the gap's moves became {_times(size)} as large"
            return f"the gap became wilder, with moves {_times(size)} as large"
        case Candidate(kind="calmer", size=float(size)):
            return f"the gap became calmer, with moves {_times(1 / size)} smaller"
    return _OF_THE_RELATION[candidate.kind]


def what_broke(sample: Sample, found: Break) -> str:
    if found.series is not None and found.size is not None:
        return _shift(sample, found.series, found.size)
    return what_changed(found.change) + ", gradually" * (found.change.pace == "gradual")


def _shift(sample: Sample, series: int, size: float) -> str:
    amount = rounded(abs(size), 2)
    if sample.logged[series]:
        amount = f"{rounded(100 * abs(math.expm1(min(size, 700))), 2)}%"
    return f"{sample.names[series]} {'rose' if size > 0 else 'fell'} by {amount} at once {_against(sample, series)}"


def _departure(sample: Sample, candidate: Candidate) -> str:
    if (series := candidate.series) is None:
        return ""
    moved = "rose above" if candidate.rose else "fell below"
    return f"{sample.names[series]} {moved} its old range {_against(sample, series)}"


def _times(ratio: float) -> str:
    return f"over {_LARGEST_RATIO} times" if ratio > _LARGEST_RATIO else f"{rounded(ratio, 2)} times"


def _against(sample: Sample, series: int) -> str:
    return f"against {sample.names[1 - series] if len(sample.names) == 2 else 'the others'}"


def is_striking(candidate: Candidate) -> bool:
    """Whether it has no test, but is rare in ordinary real pairs."""
    return candidate.has_no_test and (candidate.score or 0) >= STRIKING_SCORE


def strength(candidate: Candidate) -> str:
    if candidate.has_no_test:
        return f"{'striking' if is_striking(candidate) else 'weak'}, untested"
    if candidate.p_value is None:
        return "not confirmed beside the other dates"
    return f"{'significant' if candidate.significant else 'not significant'}, {plain_p(candidate.p_value)}"


def open_ends(sample: Sample, found: Break | Candidate) -> tuple[bool, bool]:
    """Whether its interval reaches the start of the sample, and the end."""
    return found.earliest == 0, found.latest >= len(sample.dates) - 2


def span_of(sample: Sample, candidate: Candidate) -> str:
    open_start, open_end = open_ends(sample, candidate)
    if open_start:
        return "at any date" if open_end else f"by {sample.period(candidate.latest)}"
    if open_end:
        return f"from {sample.period(candidate.earliest)} on"
    return sample.span(candidate.earliest, candidate.latest + 1)


def by_chance_table(scan: Scan) -> ReportTable | None:
    sample, others = scan.sample, [each for each in scan.candidates if not each.significant]
    if not others:
        return None
    rows: list[list[Value]] = [
        [*sample.dates[[each.row, each.earliest, each.latest]], strength(each), what_happened(scan, each)]
        for each in others
    ]
    note = (
        f"The strongest first. Each {percent(scan.settings.band_coverage)} interval supposes that the change is real. "
        "One of these dates may still be an event that you know."
    )
    if any(each.has_no_test for each in others):
        note += (
            " A gap that leaves its range, or becomes wilder or calmer, has no test, because a stormy spell does the "
            "same while the relation holds. It is called striking if ordinary pairs of real series seldom show as much."
        )
    return ReportTable(
        BY_CHANCE, [*DATE_COLUMNS, Column("Evidence"), Column("What happened")], rows, note, sample.frequency
    )
