"""The ways in which a plain number can stand for a date. Each is tried on the whole column."""

import datetime
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from engine.data.dates.labels import YEARS, Kind, Label, parse_label
from engine.data.grid import Cell, cell_text

Labels = list[Label | None]

EXCEL_EPOCH = datetime.date(1899, 12, 30)
SERIALS = (3000, 110000)  # 1908 to 2201; smaller numbers are years and counters
_STATA_EPOCH = datetime.date(1960, 1, 1)
_NUMBER = re.compile(r"[0-9]{1,13}(?:[.,][0-9]{1,20})?")


def number_text(cell: Cell) -> str:
    """The digits of an unsigned number as written, since 1997.10 is not 1997.1; otherwise ""."""
    text = cell if isinstance(cell, str) else cell_text(cell)
    return text.replace(",", ".") if _NUMBER.fullmatch(text) else ""


def numeric_readings(texts: Sequence[str]) -> Iterator[tuple[Labels, str]]:
    """Each convention that the typical number could follow, likeliest first, with its name if it needs a note."""
    numbers = sorted(float(text) for text in texts if text)
    typical = numbers[len(numbers) // 2]
    whole = all(number.is_integer() for number in numbers)

    def each(rule: Callable[[str], Label | None]) -> Labels:
        return [rule(text) if text else None for text in texts]

    if whole:
        yield each(lambda text: parse_label(float(text))), ""
        if typical // 10 in YEARS:
            yield each(_year_and_quarter), ""
    elif int(typical) in YEARS:
        yield _year_dot_part(texts), ""
        yield each(_fraction_of_year), "fractions of a year"
    elif typical < 2.2:
        yield each(lambda text: parse_label(text.replace(".", "")) if len(text) == 5 else None), "years, as 1,990"
    elif typical < 13 and int(numbers[-1]) - int(numbers[0]) >= 6:  # or it is an exchange rate near 1.2000
        yield each(_month_dot_year), ""
    if SERIALS[0] <= typical <= SERIALS[1]:
        if _counted_from_1960(numbers):
            yield each(partial(serial_label, epoch=_STATA_EPOCH)), "Stata's day numbers"
        else:
            yield each(serial_label), "Excel's day numbers"
    if whole and typical > 1e8:
        yield each(partial(_unix_time, per_day=86400 if typical < 1e11 else 86400_000)), "Unix times"


def serial_label(text: str, epoch: datetime.date = EXCEL_EPOCH) -> Label | None:
    days = int(float(text))
    if not 1 <= days <= SERIALS[1]:
        return None
    before_false_leap_day = epoch == EXCEL_EPOCH and days < 61  # Excel counts a 29 February 1900
    return parse_label(epoch + datetime.timedelta(days + before_false_leap_day))


def _counted_from_1960(numbers: Sequence[float]) -> bool:
    """Whether the days fall on weekdays or first days of months from Stata's epoch, and on nothing from Excel's."""

    def tidy(epoch: datetime.date) -> bool:
        days = [epoch + datetime.timedelta(int(number)) for number in numbers[:200] if number <= SERIALS[1]]
        month_ends = all((day + datetime.timedelta(1)).day == 1 for day in days)
        return month_ends or all(day.day == 1 for day in days) or all(day.weekday() < 5 for day in days)

    weekly = len({number % 7 for number in numbers}) == 1
    return len(numbers) >= 10 and numbers[-1] < 30000 and not weekly and tidy(_STATA_EPOCH) and not tidy(EXCEL_EPOCH)


def _unix_time(text: str, per_day: int) -> Label | None:
    days = int(float(text)) // per_day
    return parse_label(datetime.date(1970, 1, 1) + datetime.timedelta(days)) if days < SERIALS[1] else None


def _year_and_quarter(text: str) -> Label | None:
    year, quarter = divmod(int(float(text)), 10)
    return Label(Kind.QUARTER, year, 3 * quarter - 2) if year in YEARS and 1 <= quarter <= 4 else None


def _year_dot_part(texts: Sequence[str]) -> Labels:
    """1990.3 or 1990.03. A spreadsheet drops the zero of October's .10, so the neighbours tell it from January."""
    pairs = [text.partition(".")[::2] for text in texts]
    pairs = [(year, f"{float('.' + part):.2f}"[2:] if len(part) > 9 else part) for year, part in pairs]  # float noise
    parts = ["", *(part for _, part in pairs), ""]
    padded = any(len(part) == 2 and part[0] == "0" for part in parts)
    labels: Labels = []
    for index, (year, part) in enumerate(pairs):
        if part == "1" and (padded or {parts[index], parts[index + 2]} & {"9", "11"}):
            part = "10"
        valid = 0 < len(part) <= 2 and 1 <= int(part) <= 12 and int(year) in YEARS
        labels.append(Label(Kind.PART, int(year), int(part)) if valid else None)
    return labels


def _fraction_of_year(text: str) -> Label | None:
    """The start or the middle of a month, with an allowance for rounding: 1990.08 is 1990.0833."""
    half_months = 24 * float(text)
    year, half = divmod(round(half_months), 24)
    return (
        Label(Kind.MONTH, year, half // 2 + 1)
        if year in YEARS and abs(half_months - round(half_months)) < 0.15
        else None
    )


def _month_dot_year(text: str) -> Label | None:
    month, _, year = text.partition(".")
    number = int(year.ljust(4, "0"))
    return Label(Kind.MONTH, number, int(month)) if number in YEARS and 1 <= int(month) <= 12 else None
