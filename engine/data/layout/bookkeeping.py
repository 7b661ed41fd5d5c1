"""Columns of numbers that are no series: row counters, time stamps, and parts of the date written out again."""

import numpy as np

from engine.data.block import Values
from engine.data.calendars import infer_frequency, period_starts
from engine.data.dates.counts import COUNTS, EVIEWS
from engine.data.layout import words
from engine.data.table import Dates

_FEWEST_TELLING = 12  # rows, for a counter that has a heading of its own
_SAMPLE = 2000


def is_counter(values: Values, name: str, before_dates: bool) -> bool:
    if len(values) < 3 or not (values == np.floor(values)).all():
        return False
    steps = np.diff(values)
    if before_dates and (not any(map(str.isalpha, name)) or words.COUNTER.matches(name)):
        return bool((np.abs(steps) == 1).mean() > 0.9)
    counts = abs(steps[0]) == 1 and (steps == steps[0]).all()
    from_one = before_dates and values.min() == 1 and len(values) >= _FEWEST_TELLING
    return bool(counts and (from_one or words.SERIAL.matches(name)))


def is_time_stamp(values: Values, name: str, days: Dates) -> bool:
    """The dates again, in days, seconds or finer; or such a count under a heading that says so."""
    known = np.flatnonzero(~np.isnan(values))[-_SAMPLE:]
    values, days = values[known], days[known]
    if len(values) < 3 or np.median(values) < 3000:
        return False
    if words.STAMP.occurs_in(name) and values.min() > 1e8:
        return True
    seconds = values / 1000.0 ** np.ceil(np.log10(np.maximum(values / 1e11, 1)) / 3)  # one file may mix the scales
    frequency = infer_frequency(days)
    for count in (*COUNTS.values(), EVIEWS):
        elapsed = np.floor(seconds / count.per_day).clip(-1e6, 1e6).astype(np.int64)
        stamps = np.datetime64(count.epoch) + elapsed
        near = np.abs((stamps - days).astype(np.int64)) <= 1
        if (near | (period_starts(stamps, frequency) == period_starts(days, frequency))).mean() >= 0.95:
            return len(np.unique(days)) > 2
    return False


def is_part_of_date(values: Values, name: str, days: Dates) -> bool:
    """The year, quarter, month or day, and a time that is always 0."""
    if not (values == np.floor(values)).all():
        return False
    months = days.astype("datetime64[M]")
    elapsed = months.astype(np.int64)
    parts = (
        (words.YEAR, elapsed // 12 + 1970),
        (words.QUARTER, elapsed % 12 // 3 + 1),
        (words.MONTH, elapsed % 12 + 1),
        (words.DATE, np.zeros(len(values))),
        (words.DAY, (days - months).astype(np.int64) + 1),
    )
    return any(np.array_equal(values, part) and vocabulary.matches(name) for vocabulary, part in parts)
