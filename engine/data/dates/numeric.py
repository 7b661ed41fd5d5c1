"""The ways in which a plain number can stand for a date. Each is tried on the whole column."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from engine.data.dates.counts import COUNTS, likely_counts
from engine.data.dates.labels import YEARS, Kind, Label, parse_label
from engine.data.grid import Cell, cell_text

Labels = list[Label | None]

_NUMBER = re.compile(r"[0-9]{1,13}(?:[.,][0-9]{1,20})?|-[0-9]{1,13}")  # days before an epoch are negative


class Reading(NamedTuple):
    labels: Labels
    convention: str = ""  # its name, if it needs a note
    counts: tuple[str, ...] = ()  # the key of its count, and then of the others that fit as well


def number_text(cell: Cell) -> str:
    """The digits of a number as written, since 1997.10 is not 1997.1; otherwise ""."""
    text = cell if isinstance(cell, str) else cell_text(cell)
    return text.replace(",", ".") if _NUMBER.fullmatch(text) else ""


def numeric_readings(texts: Sequence[str], count: str | None) -> Iterator[Reading]:
    """Each convention that the typical number could follow, likeliest first; or only the user's `count`."""
    numbers = sorted(float(text) for text in texts if text)
    typical = numbers[len(numbers) // 2]
    whole = all(number.is_integer() for number in numbers)

    def each(rule: Callable[[str], Label | None]) -> Labels:
        return [rule(text) if text else None for text in texts]

    def counted(names: list[str]) -> Reading:
        return Reading(each(lambda text: COUNTS[names[0]].label(float(text))), COUNTS[names[0]].words, tuple(names))

    if count in COUNTS:
        yield counted([count])
        return
    if whole:
        yield Reading(each(lambda text: parse_label(float(text))))
        if typical // 10 in YEARS:
            yield Reading(each(_year_and_quarter))
    elif int(typical) in YEARS:
        yield Reading(_year_dot_part(texts))
        yield Reading(each(_fraction_of_year), "fractions of a year")
    elif typical < 2.2:
        thousands = each(lambda text: parse_label(text.replace(".", "")) if len(text) == 5 else None)
        yield Reading(thousands, "years, as 1,990")
    elif typical < 13 and int(numbers[-1]) - int(numbers[0]) >= 6:  # or it is an exchange rate near 1.2000
        yield Reading(each(_month_dot_year))
    if (whole or typical < 1e8) and (names := likely_counts(numbers)):
        yield counted(names)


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
