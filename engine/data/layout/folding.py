"""Calendar tables, with a row for each year and a column for each month or quarter, unfolded into series."""

import re
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from engine.data.block import Block, OtherNames
from engine.data.calendars import period_starts
from engine.data.dates.column import read_dates
from engine.data.dates.context import ENGLISH, spelled_out
from engine.data.dates.labels import NO_YEAR, Kind, Label, parse_label
from engine.data.findings import Findings, quoted
from engine.data.questions import Unclear
from engine.data.table import Frequency
from engine.support.notices import Remedy
from engine.support.wording import listed

_FEWEST_MONTHS = 6  # of a season, where a table has only part of the year
_MOST_BESIDE = 26  # totals, averages and the like
_SHORT_MONTHS = ([str(number) for number in range(1, 13)], list("JFMAMJJASOND"))
_QUARTER_NUMBER = re.compile(r"\bQ[1-4]\W+([^\W\d]{3,}[-–][^\W\d]{3,})\)?$")  # Q1 Sep-Nov goes by its months
_SPAN_OF_YEARS = re.compile("[0-9]{4}[-–/][0-9]{2}")
_WEEK = re.compile(r"(.*?)[ _]*(?<![a-z])(?:week|wk|kw|w)[ _.]*([0-9]{1,2})", re.IGNORECASE)


class _Heading(NamedTuple):
    stem: str
    word: str
    label: Label


@dataclass
class _Calendar:
    """The columns of one series. `stem` is what their names say besides the period: a market, or 'Adjusted'."""

    stem: str
    kind: Kind
    months: dict[int, int] = field(default_factory=dict)  # column -> its first month, from 1
    words: list[str] = field(default_factory=list)

    @property
    def frequency(self) -> Frequency | None:
        months = list(self.months.values())
        steps = set((np.diff(months) % 12).tolist())
        if len(months) == 4 and (self.kind == Kind.QUARTER or steps == {3}):
            return Frequency.QUARTERLY
        season = len(months) >= _FEWEST_MONTHS and steps == {1} and not any(map(str.isdigit, self.words[0][1:2]))
        return Frequency.MONTHLY if len(months) == 12 or season else None


def keeping(turned: bool) -> Remedy:
    """The choice that leaves a calendar table as it is."""
    line = "row" if turned else "column"
    return Remedy.of(f"Keep each {line} as an annual series", layout=f"{line}s")


def with_months_named(names: tuple[str, ...], headings: list[str], keep: Remedy, findings: Findings) -> tuple[str, ...]:
    """Columns headed 1 to 12, or by the months' initials, under the months' names."""
    short = [heading.lstrip("0").upper() for heading in headings]
    if "13" in short or "0" in headings:  # ages or maturities
        return names
    named = list(names)
    for start in (start for start in range(len(short) - 11) if short[start] in _SHORT_MONTHS[0] + _SHORT_MONTHS[1]):
        for first, run in product(range(12), _SHORT_MONTHS):
            if short[start : start + 12] == run[first:] + run[:first] and named[start] == names[start]:
                for step, column in enumerate(range(start, start + 12)):
                    stem = names[column].removesuffix(headings[column]).strip()
                    named[column] = f"{stem} {ENGLISH[(first + step) % 12].title()}".strip()
                span = f"{quoted(headings[start])} to {quoted(headings[start + 11])}"
                findings.note(f"The headings {span} were taken for months.", remedy=keep)
    return tuple(named)


def unfolded(block: Block, findings: Findings, keep: Remedy, keep_columns: bool, year: str) -> list[Block]:
    """With `keep_columns`, only a table headed by nothing but the periods is unfolded. `year` is a row's label."""
    if block.frequency is Frequency.ANNUAL and not keep_columns and (weekly := _by_weeks(block, keep, findings)):
        return weekly
    calendars = _calendars(block.names) if block.frequency is Frequency.ANNUAL else []
    plain = len(calendars) == 1 and not calendars[0].stem
    taken = {column for calendar in calendars for column in calendar.months}
    others = [name for column, name in enumerate(block.names) if column not in taken]
    if not calendars or len(others) > (_MOST_BESIDE if plain else 2 * len(taken)) or (keep_columns and not plain):
        return [block]
    blocks = [series for calendar in calendars if (series := _series(block, calendar, year, findings))]
    if not blocks:
        return [block] if plain else []
    for calendar in calendars:
        others = [name.removeprefix(f"{calendar.stem} ") for name in others]
    unit = "months" if blocks[0].frequency is Frequency.MONTHLY else "quarters"
    findings.note(
        f"{'The' if plain else 'Each'} table of years by {unit} was read as one series."
        + (f" Left out: {listed(list(dict.fromkeys(others)))}." if others else ""),
        remedy=None if plain else keep,
    )
    return blocks


def _by_weeks(block: Block, keep: Remedy, findings: Findings) -> list[Block]:
    weeks = {column: found for column, name in enumerate(block.names) if (found := _WEEK.fullmatch(name))}
    numbers, stems = [int(found[2]) for found in weeks.values()], {found[1] for found in weeks.values()}
    if len(stems) != 1 or numbers not in (list(range(1, 53)), list(range(1, 54))):
        return []
    values = block.values[:, list(weeks)].ravel()
    labels = [f"{day.year}-W{number}" for day in block.periods.tolist() for number in numbers]
    known = np.flatnonzero(~np.isnan(values))
    dates = read_dates([labels[index] for index in known])
    if not len(known) or len(dates.rows) < len(known):
        return []
    others = [name for column, name in enumerate(block.names) if column not in weeks]
    left_out = f" Left out: {listed(others)}." if others else ""
    findings.note(f"The table of years by weeks was read as one series.{left_out}", remedy=keep)
    for note in dates.notes:
        findings.note(note)
    name = stems.pop() or block.title or "Value"
    return [Block(dates.days, (name,), values[known, None], Frequency.WEEKLY, block.title)]


def _calendars(names: tuple[str, ...]) -> list[_Calendar]:
    """Those of the highest frequency: quarters beside months only sum them up."""
    splits = [
        (column, *split) for column, name in enumerate(names) for split in _splits(_QUARTER_NUMBER.sub(r"\1", name))
    ]
    known = dict.fromkeys(word for _, _, word in splits)
    labels = dict(zip(known, map(parse_label, spelled_out(list(known))), strict=True))
    calendars: list[_Calendar] = []
    latest: dict[tuple[str, Kind, bool], _Calendar] = {}
    periods: dict[int, _Heading] = {}
    for column, stem, word in splits:
        if (label := labels[word]) and label.year == NO_YEAR:
            periods.setdefault(column, _Heading(stem, word, label))
    for column, (stem, word, label) in _under_centred_titles(periods).items():
        key = (stem, label.kind, bool(re.search("[-–]", word)))  # Jan-Mar is no second March
        if key not in latest or label.month in latest[key].months.values():
            latest[key] = _Calendar(stem, label.kind)
            calendars.append(latest[key])
        latest[key].months[column] = label.month
        latest[key].words.append(word)
    fifths = {stem for _, stem, word in splits if word.lower() in ("q5", "v") and not labels[word]}  # quintiles
    calendars = [calendar for calendar in calendars if calendar.frequency and calendar.stem not in fifths]
    return [calendar for calendar in calendars if calendar.frequency is Frequency.MONTHLY] or calendars


def _under_centred_titles(periods: dict[int, _Heading]) -> dict[int, _Heading]:
    """A title over the middle of its block was carried into the next. Each block goes by that of its last column."""
    for kind, count in ((Kind.MONTH, 12), (Kind.QUARTER, 4)):
        columns = [column for column, heading in periods.items() if heading.label.kind == kind]
        steps = np.diff([periods[column].label.month for column in columns]) % 12
        if len(columns) > count and not len(columns) % count and (steps == 12 // count).all():
            stems = {
                column: periods[columns[place - place % count + count - 1]].stem for place, column in enumerate(columns)
            }
            periods = periods | {column: periods[column]._replace(stem=stem) for column, stem in stems.items()}
    return periods


def _splits(name: str) -> list[tuple[str, str]]:
    """The ways to part a name into a stem and a period: all of it, its last words, or its first."""
    cuts = list(re.finditer(r"[ _]+", name))
    ends = [(name[: cut.start()], name[cut.end() :]) for cut in reversed(cuts[-2:])]
    return [("", name), *ends, *((name[cut.end() :], name[: cut.start()]) for cut in cuts[:1])]


def _series(block: Block, calendar: _Calendar, year: str, findings: Findings) -> Block | None:
    months, frequency = np.array(list(calendar.months.values())) - 1, calendar.frequency
    assert frequency is not None
    offsets = months[0] + (months - months[0]) % 12
    fiscal = offsets[-1] >= 12 and bool((np.diff(offsets) > 0).all())  # April to March: January follows December
    offsets = offsets if fiscal else months
    order = np.argsort(offsets)
    starts = (block.periods.astype("datetime64[M]")[:, None] + offsets[order]).ravel().astype("datetime64[D]")
    values = block.values[:, np.array(list(calendar.months))[order]].reshape(-1, 1)
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        return None
    spanned, opening = bool(_SPAN_OF_YEARS.search(year)), quoted(calendar.words[0])
    if fiscal:
        doubt = "" if spanned else " If the rows are named after the year in which they end, lower those years by one."
        findings.note(f"Each row starts with {opening} and was taken to run on into the next year.{doubt}")
    elif spanned and (np.diff(months) < 0).any():
        raise Unclear(
            f"Years such as {quoted(year)} run on into the next, but the months are not in order, so it cannot be told "
            "where they start. Put the months in the order in which they follow one another."
        )
    elif spanned:
        findings.note(
            f"Years such as {quoted(year)} start with {opening} here, so all their months were put in the first of the "
            "two. If they start with another month, put that first."
        )
    span = slice(known[0], known[-1] + 1)
    name, former = (calendar.stem or title or "Value" for title in (block.title, block.former_title))
    days = period_starts(starts[span], frequency)
    return replace(
        block, days=days, names=(name,), values=values[span], frequency=frequency, others=(OtherNames(former),)
    )
