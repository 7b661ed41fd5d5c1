"""A scan, what is learnt about given dates, and the classical tests."""

from engine.analysis.scanning import Scan
from engine.classical.battery import Classical
from engine.classical.constancy import Eigenvalues
from engine.classical.joint_test import JointTest
from engine.dating.breaks import Break
from engine.dating.given import DatedChange, Dating
from engine.dating.search import BreakEvidence
from engine.project.codec import FLAG, NUMBER, NUMBERS, TEXT, WHOLE, converted, held_in, list_of, optional, record
from engine.project.layout.answer import CHANGE
from engine.project.layout.inputs import NOTICE, SAMPLE, SETTINGS
from engine.project.layout.outcomes import OUTCOME
from engine.report.topics.dating.scan import breaks_table, scan_figure, scan_headline


def _whole(scan: Scan) -> Scan:
    """Parts that do not fit together fail now, while the file can still be refused."""
    for describe in (scan_headline, breaks_table, scan_figure):
        describe(scan)
    return scan


_BREAK = record(Break, row=WHOLE, earliest=WHOLE, latest=WHOLE, p_value=NUMBER, change=CHANGE, jump=optional(NUMBER))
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
