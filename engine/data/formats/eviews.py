"""EViews workfiles -> a grid for each page. wf1 is binary and has no published layout; wf2 is JSON."""

import datetime
import json
import re
import struct
from typing import Any

import numpy as np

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
from engine.data.grid import Grid
from engine.data.limits import check_cells, check_extent
from engine.support.errors import InputError
from engine.support.wording import listed

_EXPORT = "In EViews, save the workfile as xlsx or CSV."
_MISSING = 1e-37
_SERIES, _UNCOMPRESSED = 44, 11
_HEADER = struct.Struct("<80xI30xi6xh2xih6xi")  # its length, objects + 1, periods a year, first year and period, rows
_ENTRY = struct.Struct("<4xh4xII4x32s8xh6x")  # storage, bytes of values, their place, name, kind of object
_GAP_TO_ENTRIES, _GAP_TO_VALUES = 26, 22
_DATE_SERIES = re.compile(r"dateid[0-9]*|@date", re.IGNORECASE)
_PER_YEAR = {"A": 1, "Y": 1, "S": 2, "Q": 4, "M": 12}
_PER_WEEK = {"W": 1, "D5": 5, "D7": 7}


def is_wf1(content: bytes) -> bool:
    return content.startswith((b"New MicroTSP Workfile", b"EViews File V01"))


def is_wf2(content: bytes) -> bool:
    return content[:20].lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{") and b'"_pages"' in content[:100_000]


def read_wf1(content: bytes, findings: Findings) -> list[Grid]:
    with refusing_damage("EViews"):
        length, objects, per_year, year, period, rows = _HEADER.unpack_from(content)
        if rows < 1 or per_year < 0:
            raise ValueError("impossible header")
        start = length + _GAP_TO_ENTRIES
        if not _ENTRY.unpack_from(content, start)[-1]:  # some releases leave a wider gap
            start += 32
        series: list[Column] = []
        unread = []
        for index in range(objects - 1):
            storage, size, place, padded, kind = _ENTRY.unpack_from(content, start + index * _ENTRY.size)
            name = padded.partition(b"\0")[0].decode("cp1252", "replace")
            if kind != _SERIES or name == "RESID":
                continue
            if storage != _UNCOMPRESSED or size != 8 * rows or struct.unpack_from("<i", content, place)[0] != rows:
                unread.append(name)
                continue
            check_extent(rows, len(series) + 1)
            values = np.frombuffer(content, "<f8", rows, place + _GAP_TO_VALUES)
            series.append((name, cells_of(np.where(values == _MISSING, np.nan, values))))
        if unread:
            fact = f"EViews stored {listed(list(map(quoted, unread)))} in a compressed form, which is not read."
            if not series or any(map(_DATE_SERIES.fullmatch, unread)):
                raise InputError(f"{fact} {_EXPORT}")
            findings.note(f"{fact} {_EXPORT}")
        if not series:
            raise InputError(f"No series were found in this EViews workfile. {_EXPORT}")
        return [_page(series, period_column(year, period, per_year or 1, rows), "")]


def read_wf2(content: bytes) -> list[Grid]:
    check_cells(content.count(b","))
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
                grids.append(_page(series, dates, str(page.get("_name", f"Page {len(grids) + 1}"))))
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


def _page(series: list[Column], calendar: list[Column], name: str) -> Grid:
    """A page with irregular dates keeps them in a series, as days since 1 January of the year 1."""
    own = [cells for title, cells in series if _DATE_SERIES.fullmatch(title)]
    dates: list[Column] = [("date", days_since(datetime.date(1, 1, 1), own[0]))] if own else calendar
    return grid_of_columns(dates + [column for column in series if not _DATE_SERIES.fullmatch(column[0])], name)
