"""A scan, what is learnt about given dates, and the classical tests."""

from engine.analysis.scanning import Scan
from engine.classical.battery import Classical
from engine.classical.constancy import Eigenvalues
from engine.classical.family import Family
from engine.dating.breaks import Break
from engine.dating.given import DatedChange, Dating
from engine.dating.search import Evidence
from engine.project.codec import FLAG, NUMBER, NUMBERS, TEXT, WHOLE, converted, list_of, optional, record
from engine.project.layout.answer import CHANGE
from engine.project.layout.inputs import NOTICE, SAMPLE, SETTINGS
from engine.project.layout.outcomes import OUTCOME
from engine.report.dating.scan import breaks_table, scan_figure, scan_headline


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
    evidence=record(Evidence, rows=NUMBERS, step=NUMBERS, drift=NUMBERS, several_rows=NUMBERS, several=NUMBER),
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
    elsewhere=optional(NOTICE),
)
_FAMILY = record(Family, statistics=NUMBERS, p_values=NUMBERS, p_value=NUMBER, rows=NUMBERS, no_verdict=TEXT)
CLASSICAL = record(
    Classical,
    gregory_hansen=_FAMILY,
    zivot_andrews=_FAMILY,
    rank_with_break=_FAMILY,
    bierens_martins=_FAMILY,
    chow=_FAMILY,
    fluctuation=_FAMILY,
    eigenvalues=record(Eigenvalues, rows=NUMBERS, values=NUMBERS),
)
