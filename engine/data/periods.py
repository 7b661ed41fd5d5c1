"""Periods as users write them: 2022-02-24, 2010-12, 2008 Q3, 1990, or an observation number."""

import re

import numpy as np
from numpy.typing import NDArray

from engine.data.table import Dates, Frequency
from engine.support.errors import InputError

_UNITS = {
    Frequency.DAILY: "day",
    Frequency.WEEKLY: "week",
    Frequency.MONTHLY: "month",
    Frequency.QUARTERLY: "quarter",
    Frequency.ANNUAL: "year",
}


def period_unit(frequency: Frequency) -> str:
    """The word for one step of the calendar."""
    return _UNITS.get(frequency, "observation")


def period_label(date: np.datetime64, frequency: Frequency) -> str:
    day = date.astype("datetime64[D]")
    if frequency is Frequency.UNDATED:
        return str(day.astype(int))
    year, month, _ = str(day).split("-")
    if frequency is Frequency.ANNUAL:
        return year
    if frequency is Frequency.QUARTERLY:
        return f"{year} Q{(int(month) + 2) // 3}"
    return f"{year}-{month}" if frequency is Frequency.MONTHLY else str(day)


def parse_period(text: str, frequency: Frequency) -> tuple[np.datetime64, np.datetime64]:
    """The first and last day of a typed period. Day and month order is never guessed: the year comes first."""
    text = text.strip()
    if frequency is Frequency.UNDATED:
        if not re.fullmatch(r"[0-9]{1,7}", text):
            raise InputError(f"These data have no dates, so '{text}' cannot be placed. Give an observation number.")
        return np.datetime64(int(text), "D"), np.datetime64(int(text), "D")
    if found := re.fullmatch(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})", text):
        try:
            day = np.datetime64(f"{found[1]}-{found[2]:0>2}-{found[3]:0>2}", "D")
        except ValueError:
            raise InputError(f"'{text}' is not a day of the calendar. Write year-month-day, as 2022-02-24.") from None
        return day, day
    if found := re.fullmatch(r"([0-9]{4})[ :-]?[Qq]([1-4])", text):
        return _months(found[1], 3 * int(found[2]) - 2, 3)
    if found := re.fullmatch(r"([0-9]{4})(?:[-/]| ?[Mm])(0?[1-9]|1[0-2])", text):
        return _months(found[1], int(found[2]), 1)
    if re.fullmatch(r"[0-9]{4}", text):
        return _months(text, 1, 12)
    raise InputError(f"'{text}' is not understood as a date. Write it as 2022-02-24, 2010-12, 2008 Q3 or 1990.")


def _months(year: str, month: int, count: int) -> tuple[np.datetime64, np.datetime64]:
    first = np.datetime64(f"{year}-{month:02}", "M")
    return first.astype("datetime64[D]"), (first + count).astype("datetime64[D]") - 1


def rows_in_span(dates: Dates, frequency: Frequency, text: str) -> NDArray[np.bool_]:
    """Which dates lie in a period (2020-04), a span (2020-03..2020-06), or from a period on (2020-03..)."""
    start, dots, end = text.partition("..")
    first, last = parse_period(start, frequency)
    if dots:
        last = parse_period(end, frequency)[1] if end.strip() else dates[-1]
    return (dates >= first) & (dates <= last)
