"""Dates that a program stores as a count of days, seconds or months since its own epoch."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.data.dates.labels import Kind, Label, parse_label

SERIALS = (3000, 110000)  # 1908 to 2201 in Excel; smaller numbers are years and counters
_SECONDS = 86400
_FORECAST_DAYS = 3653
_FEWEST_TELLING = 10


@dataclass(frozen=True)
class Count:
    words: str
    epoch: datetime.date
    per_day: int = 1
    months: int = 0  # in each step, if it counts months or quarters

    def label(self, number: float) -> Label | None:
        if self.months:
            years, month = divmod(int(number) * self.months, 12)
            kind = Kind.MONTH if self.months == 1 else Kind.QUARTER
            return Label(kind, self.epoch.year + years, month + 1) if number % 1 == 0 and abs(years) < 400 else None
        days = int(number // (self.per_day * (1000 if self.per_day > 1 and abs(number) > 1e11 else 1)))
        if self is EXCEL:
            if days < 1:
                return None
            days += days < 61  # Excel counts a 29 February 1900
        ordinal = self.epoch.toordinal() + days
        return parse_label(datetime.date.fromordinal(ordinal)) if 580_000 < ordinal <= 803_600 else None  # 1589 to 2201


_1960, _1970 = datetime.date(1960, 1, 1), datetime.date(1970, 1, 1)
EXCEL = Count("Excel's day numbers", datetime.date(1899, 12, 30))
EVIEWS = Count("EViews' day numbers", datetime.date(1, 1, 1))
COUNTS = {
    "excel": EXCEL,
    "stata": Count("Stata's or SAS's day numbers", _1960),
    "r": Count("R's day numbers", _1970),
    "unix": Count("Unix times", _1970, _SECONDS),
    "sas": Count("SAS's or Stata's clock times", _1960, _SECONDS),
    "spss": Count("SPSS's seconds", datetime.date(1582, 10, 14), _SECONDS),
    "months": Count("Stata's month numbers", _1960, months=1),
    "quarters": Count("Stata's quarter numbers", _1960, months=3),
}


def likely_counts(numbers: Sequence[float]) -> list[str]:
    """The counts that fit the sorted `numbers` best. Several mean that the numbers cannot tell."""
    typical = numbers[len(numbers) // 2]
    if SERIALS[0] <= typical <= SERIALS[1]:
        # Other programs write whole days.
        whole = all(number.is_integer() for number in numbers)
        return _tidiest(["excel", *_not_in_the_future(["stata", "r"] if whole else [], numbers)], numbers)
    if 1e10 < typical < 1.5e10:
        return ["spss"]
    if typical < 1e8:
        return []
    # Away from midnight, a change of time zone would explain Sundays as well as another epoch does.
    midnights = all(number % _SECONDS == 0 for number in numbers)
    names = _not_in_the_future(["unix", "sas"] if midnights else [], numbers) or ["unix"]
    return _tidiest(names, numbers)[:1]


def _not_in_the_future(names: list[str], numbers: Sequence[float]) -> list[str]:
    latest = datetime.date.today() + datetime.timedelta(_FORECAST_DAYS)
    late = numbers[len(numbers) * 19 // 20]  # not the last, which may be a total or a slip
    return [name for name in names if (day := COUNTS[name].label(late)) and datetime.date(*day[1:]) <= latest]


def _tidiest(names: list[str], numbers: Sequence[float]) -> list[str]:
    """Those under which the days are firsts of months, ends of months or weekdays; failing that, all."""
    distinct = sorted(set(numbers))
    middle = distinct[max(0, len(distinct) // 2 - 200) :][:400]
    if len(names) == 1 or len({number / COUNTS[names[0]].per_day % 7 for number in middle}) == 1:
        return names  # weeks may end on any day

    def tidy(name: str) -> bool:
        labels = filter(None, map(COUNTS[name].label, middle))
        days = np.array([datetime.date(*label[1:]) for label in labels], dtype="datetime64[D]")
        shares = [(each == each.astype("datetime64[M]")).sum() for each in (days, days + 1)]
        if len(days) >= _FEWEST_TELLING:
            shares.append(np.is_busday(days).sum())
        return bool(max(shares) >= 0.97 * len(middle))

    return [name for name in names if tidy(name)] or names
