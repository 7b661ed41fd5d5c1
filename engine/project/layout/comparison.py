"""Many pairs at once."""

from engine.answer.finding import Finding
from engine.comparison.plan import Pair, Pairing
from engine.comparison.results import Comparison, Measured, Row, Side
from engine.data.table import Frequency
from engine.effect.course import Course
from engine.project.codec import FLAG, NUMBER, NUMBERS, TEXT, WHOLE, converted, list_of, optional, record
from engine.project.layout.effect import ESTIMATE
from engine.project.layout.inputs import NOTICE, SETTINGS, TEXTS

PAIRING = record(Pairing, series=TEXTS, against=optional(TEXT), own_dates=list_of(TEXTS), one_for_one=FLAG)
_SIDE = record(Side, rows=WHOLE, pass_through=optional(ESTIMATE), half_life=optional(ESTIMATE))
_MEASURED = record(
    Measured,
    before=_SIDE,
    after=_SIDE,
    logged=FLAG,
    unit=TEXT,
    effect=ESTIMATE,
    p_value=NUMBER,
    course=converted(TEXT, str, Course),
    path=NUMBERS,
    finding=converted(TEXT, str, Finding),
    change_p=NUMBER,
    change_draws=WHOLE,
    doubt=optional(NOTICE),
)
ROW = record(
    Row,
    pair=record(Pair, series=TEXT, against=TEXT, date=TEXT),
    measured=optional(_MEASURED),
    refusal=optional(NOTICE),
    q_value=NUMBER,
    change_q=NUMBER,
)
COMPARISON = record(
    Comparison,
    settings=SETTINGS,
    pairing=PAIRING,
    frequency=converted(TEXT, str, Frequency),
    rows=list_of(ROW),
    version=TEXT,
    steps=TEXTS,
)
