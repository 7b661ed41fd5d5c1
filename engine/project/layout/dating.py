"""A scan, what is learnt about given dates, and the classical tests."""

from dataclasses import replace

from engine.analysis.scanning import Scan
from engine.classical.battery import Classical
from engine.classical.constancy import Eigenvalues
from engine.classical.joint_test import JointTest
from engine.dating.breaks import Break
from engine.dating.candidates import Candidate, breaks_as_candidates
from engine.dating.given import DatedChange, Dating
from engine.dating.search import BreakEvidence
from engine.project.codec import (
    FLAG,
    NUMBER,
    NUMBERS,
    TEXT,
    WHOLE,
    added,
    converted,
    held_in,
    list_of,
    optional,
    record,
)
from engine.project.layout.answer import CHANGE
from engine.project.layout.inputs import NOTICE, SAMPLE, SETTINGS
from engine.project.layout.outcomes import OUTCOME
from engine.report.topics.dating.candidates import by_chance_table
from engine.report.topics.dating.scan import breaks_table, scan_figure
from engine.report.topics.dating.scan_json import scan_json


def _whole(scan: Scan) -> Scan:
    """Parts that do not fit together fail now, while the file can still be refused."""
    if not scan.candidates:
        scan = replace(scan, candidates=_earlier_candidates(scan), outdated=True)
    for describe in (scan_json, breaks_table, by_chance_table, scan_figure):
        describe(scan)
    return scan


def _earlier_candidates(scan: Scan) -> tuple[Candidate, ...]:
    """A scan saved before there were candidates has its breaks, or else its best date, with no bound on it."""
    best = Candidate(scan.best_row, 0, len(scan.sample.dates) - 2, "unnamed", scan.test.p_value)
    return tuple(breaks_as_candidates(scan.breaks) or [best])


_BREAK = record(
    Break,
    row=WHOLE,
    earliest=WHOLE,
    latest=WHOLE,
    p_value=NUMBER,
    change=CHANGE,
    jump=optional(NUMBER),
    series=added(optional(WHOLE)),
    size=added(optional(NUMBER)),
)
_CANDIDATE = record(
    Candidate,
    row=WHOLE,
    earliest=WHOLE,
    latest=WHOLE,
    kind=TEXT,
    p_value=optional(NUMBER),
    score=optional(NUMBER),
    series=optional(WHOLE),
    size=optional(NUMBER),
    rose=optional(FLAG),
)
_SCAN = record(
    Scan,
    settings=SETTINGS,
    sample=SAMPLE,
    lags=WHOLE,
    rank=WHOLE,
    version=TEXT,
    test=OUTCOME,
    evidence=record(BreakEvidence, rows=NUMBERS, step=NUMBERS, drift=NUMBERS, several_rows=NUMBERS, several=NUMBER),
    breaks=list_of(_BREAK),
    best_row=WHOLE,
    relation_p=NUMBER,
    candidates=added(list_of(_CANDIDATE)),
    outdated=added(FLAG),
)
SCAN = converted(_SCAN, lambda scan: scan, _whole)
DATING = record(
    Dating,
    search=optional(OUTCOME),
    changes=list_of(record(DatedChange, test=OUTCOME, change=optional(CHANGE))),
    jumped=FLAG,
    elsewhere=held_in("better_date", optional(NOTICE)),
)
JOINT_TEST = record(JointTest, statistics=NUMBERS, p_values=NUMBERS, p_value=NUMBER, rows=NUMBERS, no_verdict=TEXT)
CLASSICAL = record(
    Classical,
    gregory_hansen=JOINT_TEST,
    zivot_andrews=JOINT_TEST,
    rank_with_break=JOINT_TEST,
    bierens_martins=JOINT_TEST,
    chow=JOINT_TEST,
    fluctuation=JOINT_TEST,
    eigenvalues=record(Eigenvalues, rows=NUMBERS, values=NUMBERS),
)
