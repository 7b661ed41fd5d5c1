"""The effect of the event."""

from engine.answer.interval import Estimate
from engine.effect.course import Course, Timeline
from engine.effect.estimate import Effect, Placebo
from engine.project.codec import FLAG, NUMBER, NUMBERS, TEXT, WHOLE, converted, list_of, optional, record
from engine.project.layout.answer import INTERVAL

ESTIMATE = record(Estimate, estimate=NUMBER, low=NUMBER, high=NUMBER)
_TIMELINE = record(
    Timeline, course=converted(TEXT, str, Course), peak_row=optional(WHOLE), closed_row=optional(WHOLE), has_a_peak=FLAG
)
EFFECT = record(
    Effect,
    series=WHOLE,
    stop=WHOLE,
    rows=WHOLE,
    mean=ESTIMATE,
    p_value=NUMBER,
    total=ESTIMATE,
    path=INTERVAL,
    whole_path_margins=NUMBERS,
    running_total=INTERVAL,
    timeline=_TIMELINE,
    placebos=list_of(record(Placebo, row=WHOLE, rows=WHOLE, mean=ESTIMATE)),
    explained=NUMBER,
    weights=NUMBERS,
    closing_gaps=list_of(WHOLE),
    jumping=list_of(WHOLE),
)
