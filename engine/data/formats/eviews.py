"""EViews workfiles -> a grid for each page. wf1 is binary; wf2 is JSON."""

import datetime
import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.data.calendars import fit_calendar, infer_frequency, period_starts
from engine.data.dates.column import read_dates
from engine.data.dates.counts import EVIEWS
from engine.data.dates.labels import Kind
from engine.data.findings import Findings, quoted
from engine.data.formats.columns import (
    Column,
    cells_of,
    day_column,
    days_since,
    grid_of_columns,
    period_column,
    refusing_damage,
    unknown_periods,
)
from engine.data.formats.wf1_pages import Page, wf1_pages
from engine.data.grid import Cell, Grid
from engine.data.limits import PARTS, check_cells, check_count, check_tables
from engine.data.table import Dates
from engine.support.errors import InputError
from engine.support.wording import listed

_EXPORT = "In EViews, save the page as xlsx or CSV."
_DATE_SERIES = re.compile(r"dateid[0-9]*|@date", re.IGNORECASE)  # EViews' own
_DATE_NAME = re.compile(r"(?:dates?|obs|time|day|period)_?[0-9]*", re.IGNORECASE)
_DAY_NUMBERS = (584_000, 803_600)  # the years 1600 to 2200
_PER_YEAR = {"A": 1, "Y": 1, "S": 2, "Q": 4, "M": 12}
_PER_WEEK = {"W": 1, "D5": 5, "D7": 7}


def is_wf1(content: bytes) -> bool:
    return content.startswith((b"New MicroTSP Workfile", b"EViews File V01"))


def is_wf2(content: bytes) -> bool:
    return content[:20].lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{") and b'"_pages"' in content[:100_000]


def read_wf1(content: bytes, findings: Findings) -> list[Grid]:
    grids, losses = [], []
    with refusing_damage("EViews"):
        pages = list(wf1_pages(content))
        for number, page in enumerate(pages, start=1):
            if loss := _loss(page):
                losses.append(f"Page {number}: {loss}" if len(pages) > 1 else loss)
            if page and page.series and not any(map(_DATE_SERIES.fullmatch, page.compressed + page.unread)):
                grids.append(_grid(page.series, page.calendar, f"Page {number}", findings))
    if not grids:
        raise InputError(f"{losses[0] if losses else 'No series were found in this EViews workfile.'} {_EXPORT}")
    for loss in losses:
        findings.note(f"{loss} {_EXPORT}")
    return grids


def _loss(page: Page | None) -> str:
    if page is None:
        return "Its layout is not known, so it was left out."
    forms = {"a compressed form": page.compressed, "an unknown form": page.unread}
    return " ".join(
        f"EViews stored {listed(list(map(quoted, names)))} in {form}, which is not read."
        for form, names in forms.items()
        if names
    )


def read_wf2(content: bytes, findings: Findings) -> list[Grid]:
    check_cells(content.count(b","))
    check_count(content.count(b"{") + content.count(b"["), PARTS, "objects")
    with refusing_damage("EViews"):
        grids: list[Grid] = []
        for page in _as_list(json.loads(content)["_pages"]):
            series: list[Column] = [
                (str(each["_name"]), cells_of(np.array(each["data"], dtype=object)))
                for each in _as_list(page.get("_objects", []))
                if _is_series(each)
            ]
            if series:
                dates = _wf2_dates(page.get("frequency", {}), len(series[0][1]))
                grids.append(_grid(series, dates, str(page.get("_name", f"Page {len(grids) + 1}")), findings))
                check_tables(len(grids))
    if not grids:
        raise InputError(f"No series were found in this EViews workfile. {_EXPORT}")
    return grids


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _is_series(entry: dict[str, Any]) -> bool:
    name = str(entry.get("_name", ""))
    own = name.upper() == "RESID" or (name.startswith("@") and not _DATE_SERIES.fullmatch(name))
    kind = f"{entry.get('_basetype')} {entry.get('_type')}".lower()
    return "series" in kind and isinstance(entry.get("data"), list) and not own


def _wf2_dates(frequency: dict[str, Any], count: int) -> list[Column]:
    code, start = str(frequency.get("value", "U")).upper(), str(frequency.get("start", ""))
    if code == "U":
        return []
    found = re.fullmatch(r"([0-9]{4})(?:-([0-9]{2})-([0-9]{2})(?:[T ].*)?)?", start)
    if found and code in _PER_YEAR and (found[2] or _PER_YEAR[code] == 1):
        period = (int(found[2] or 1) - 1) * _PER_YEAR[code] // 12 + 1
        return period_column(int(found[1]), period, _PER_YEAR[code], count)
    if found and found[2] and code in _PER_WEEK:
        dates = day_column(datetime.date(*map(int, found.groups())), _PER_WEEK[code], count)
        if str(frequency.get("end", "")).startswith(str(dates[0][1][-1])):  # or some days are left out
            return dates
    return unknown_periods(f"{code} from {start}", count)


def _grid(series: list[Column], calendar: list[Column], name: str, findings: Findings) -> Grid:
    """A series of dates knows of holidays, and so wins over the page's calendar where they disagree."""
    own = [days_since(EVIEWS.epoch, cells) for title, cells in series if _DATE_SERIES.fullmatch(title)]
    series = [column for column in series if not _DATE_SERIES.fullmatch(column[0])]
    dates = own[0] if own else calendar[0][1] if calendar else []
    stamps = {title: days for title, cells in series if (days := _as_days(title, cells)) is not None}
    known = read_dates(dates).days if stamps else np.array([], dtype="datetime64[D]")
    undated = bool(np.isnat(known).all())
    for title, days in list(stamps.items()):
        if not undated and _agree(days, known):
            findings.note(f"Left out as a time stamp: {quoted(title)}.")
        elif not own and (undated or _DATE_NAME.fullmatch(title)):
            findings.note(f"The rows are dated by the series {quoted(title)}.")
            dates, known, undated = cells_of(days), days, False
            own = [dates]
        elif not _DATE_NAME.fullmatch(title):
            del stamps[title]
        else:
            findings.note(f"Left out as other dates than those of the page: {quoted(title)}.")
    kept = [column for column in series if column[0] not in stamps]
    return grid_of_columns([("date", dates), *kept] if dates else kept, name)


def _as_days(title: str, cells: Sequence[Cell]) -> Dates | None:
    """EViews counts days from 1 January of the year 1. Without a name that says so, they must follow a calendar."""
    numbers = np.array([cell if isinstance(cell, float) else np.nan for cell in cells])
    known, named = numbers[~np.isnan(numbers)], bool(_DATE_NAME.fullmatch(title))
    if named and len(known) and known.min() > 1e7:  # as 20180305
        dates = read_dates(cells)
        return dates.days if dates.kind == Kind.DAY and len(dates.rows) == len(known) else None
    if not len(known) or known.min() < _DAY_NUMBERS[0] or known.max() > _DAY_NUMBERS[1]:
        return None
    days = np.datetime64(EVIEWS.epoch) + np.floor(numbers).astype("timedelta64[D]")
    fit = fit_calendar(days)
    return days if named or (fit.steps >= 11 and fit.share >= 0.95 and (np.diff(known) > 0).all()) else None


def _agree(days: Dates, calendar: Dates) -> bool:
    both, frequency = ~np.isnat(days) & ~np.isnat(calendar), infer_frequency(calendar[~np.isnat(calendar)])
    return np.array_equal(period_starts(days[both], frequency), period_starts(calendar[both], frequency))
