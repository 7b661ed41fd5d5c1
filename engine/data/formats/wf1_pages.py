"""The pages of an EViews wf1 file. Its layout is not published, so each part is checked against the others."""

import datetime
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.data.formats.columns import Column, cells_of, day_column, period_column, unknown_periods
from engine.data.limits import PARTS, check_cells, check_count, check_extent, check_tables

_MISSING = 1e-37
_SERIES, _COMPRESSED = 44, 60
_PRECISIONS: dict[int, np.dtype] = {10: np.dtype("<f4"), 11: np.dtype("<f8")}  # by storage
_WEEKS, _DAYS = 3, (4, 5)  # kinds of calendar
# The place of the directory, objects + 1, kind of calendar, periods a year or days a week, first date, rows.
_HEADER = struct.Struct("<80xI30xi4xhh2xiiii")
_ENTRY = struct.Struct("<4xh4xII4x32s8xh6x")  # storage, bytes of values, their place, name, kind of object
_TO_POINTER, _TO_NAME, _TO_VALUES = 80, 22, 22
_TO_ENTRIES = (26, 58)  # some releases leave the wider gap
_LONGEST_HEADER, _MOST_SEARCHES = 4096, 10
_RESIDUALS = re.compile(rb"RESID\0.{34},\0", re.DOTALL)  # the entry of a series that every page has
_NAME = re.compile(rb"[A-Za-z_@\x80-\xff][^\0-\x20]*\0")


@dataclass(frozen=True)
class Page:
    series: list[Column]
    calendar: list[Column]
    compressed: list[str]
    unread: list[str]  # stored in some other form
    entries: range  # where its directory lies


def wf1_pages(content: bytes) -> Iterator[Page | None]:
    """None stands for a page whose directory is there but whose header was not found."""
    first = _page(content, 0, 0)
    yield first
    seen, cells = [first.entries], sum(len(values) for _, values in first.series)
    lost = 0
    for count, found in enumerate(_RESIDUALS.finditer(content)):
        check_tables(count)
        entry = found.start() - _TO_NAME
        if not any(entry in entries for entries in seen):
            page = _page_holding(content, entry) if lost < _MOST_SEARCHES else None
            lost += page is None
            yield page
            if page:
                seen.append(page.entries)
                check_cells(cells := cells + sum(len(values) for _, values in page.series))
                if 4 * cells > len(content):
                    raise ValueError("pages share their values")


def _page_holding(content: bytes, entry: int) -> Page | None:
    """A later page is found by the header that points to its directory, from the start of the file or from itself."""
    start = entry
    while start >= _ENTRY.size and _NAME.match(content, start - _ENTRY.size + _TO_NAME, start - _ENTRY.size + 54):
        start -= _ENTRY.size
        check_count((entry - start) // _ENTRY.size, PARTS, "objects")
    starts = (start, start + _ENTRY.size)  # the end of a header may look like a name
    for directory in (each - gap for each in starts for gap in _TO_ENTRIES if each > gap):
        pointer = struct.pack("<Q", directory)
        places = (content.rfind(pointer, 0, directory), content.find(pointer, directory))
        headers = [(place - _TO_POINTER, 0) for place in places if place > _TO_POINTER]
        for header in range(max(1, directory - _LONGEST_HEADER), directory - _HEADER.size + 1):
            if content.startswith(struct.pack("<I", directory - header), header + _TO_POINTER):
                headers.append((header, header))
        for header, base in headers:
            try:
                page = _page(content, header, base)
            except (ValueError, struct.error):
                continue
            if entry in page.entries and (page.series or not page.unread):
                return page
    return None


def _page(content: bytes, header: int, base: int) -> Page:
    directory, objects, kind, per_year, year, period, day, rows = _HEADER.unpack_from(content, header)
    start = base + directory + _TO_ENTRIES[0]
    if not _ENTRY.unpack_from(content, start)[-1]:
        start = base + directory + _TO_ENTRIES[1]
    entries = range(start, start + (objects - 1) * _ENTRY.size, _ENTRY.size)
    if rows < 1 or per_year < 0 or entries.stop > len(content):
        raise ValueError("impossible header")
    check_count(objects, PARTS, "objects")
    series: list[Column] = []
    compressed, unread = [], []
    for entry in entries:
        storage, size, place, padded, sort = _ENTRY.unpack_from(content, entry)
        name = padded.partition(b"\0")[0].decode("cp1252", "replace")
        if sort != _SERIES or name == "RESID":
            continue
        precision = _PRECISIONS.get(storage)
        if storage == _COMPRESSED:
            compressed.append(name)
        elif precision is None or (size, *struct.unpack_from("<i", content, base + place)) != (
            precision.itemsize * rows,
            rows,
        ):
            unread.append(name)
        else:
            check_extent(rows, len(series) + 1)
            if 4 * rows * (len(series) + 1) > len(content):
                raise ValueError("series share their values")
            values = np.frombuffer(content, precision, rows, base + place + _TO_VALUES)
            series.append((name, cells_of(np.where(values == precision.type(_MISSING), np.nan, values))))
    calendar = _calendar(kind, per_year, year, period & 0xFFFF, day, rows) if series else []
    return Page(series, calendar, compressed, unread, entries)


def _calendar(kind: int, per_year: int, year: int, period: int, day: int, rows: int) -> list[Column]:
    """Days and weeks start from a year, a month and a day. Other calendars may have anything in place of the day."""
    if per_year not in (5, 7, 52) and kind not in (_WEEKS, *_DAYS):
        return period_column(year, period, per_year or 1, rows)
    try:
        first = datetime.date(year, period, day)
    except ValueError:
        return period_column(year, period, per_year or 1, rows)
    per_week = 1 if per_year == 52 else per_year if per_year in (5, 6, 7) else 0
    if not per_week or (per_week > 1 and first.weekday() >= per_week):
        return unknown_periods(f"days from {first}", rows)
    return day_column(first, per_week, rows)
