"""The finding, and the estimates of each regime."""

from engine.answer.cointegration import Cointegration
from engine.answer.estimates import RegimeEstimates, RelationEstimates
from engine.answer.finding import Answer, Finding, GapRange, RelationEvidence
from engine.answer.interval import Interval
from engine.answer.kinds import Change
from engine.model.system import Stretch
from engine.project.codec import NUMBER, NUMBERS, TEXT, WHOLE, added, converted, held_in, list_of, optional, record
from engine.project.layout.outcomes import KEY

INTERVAL = record(Interval, estimate=NUMBERS, low=NUMBERS, high=NUMBERS)
CHANGE = record(Change, kind=TEXT, pace=TEXT, rivals=list_of(TEXT), step_row=optional(WHOLE))
_RELATION = record(
    RelationEstimates, beta=INTERVAL, constant=INTERVAL, trend=optional(INTERVAL), alpha=INTERVAL, half_life=INTERVAL
)
REGIME = record(
    RegimeEstimates,
    stretch=record(Stretch, start=WHOLE, stop=WHOLE),
    relation=optional(_RELATION),
    gap=INTERVAL,
    gap_shocks=optional(INTERVAL),
    shocks=optional(INTERVAL),
)
_COINTEGRATION = record(
    Cointegration,
    before=NUMBER,
    after=NUMBER,
    together=NUMBER,
    anywhere=NUMBER,
    lone_series=held_in("stationary_series", optional(WHOLE)),
    known_spread=added(NUMBER),
)
ANSWER = record(
    Answer,
    finding=converted(TEXT, str, Finding),
    deciding=optional(KEY),
    footing=held_in("relation_evidence", converted(TEXT, str, RelationEvidence)),
    existence=held_in("cointegration", _COINTEGRATION),
    gaps=NUMBERS,
    fan=held_in("gap_range", optional(record(GapRange, rows=NUMBERS, pointwise=NUMBERS))),
    change=optional(CHANGE),
    regimes=list_of(REGIME),
)
