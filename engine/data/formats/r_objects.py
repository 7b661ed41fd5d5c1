"""R's rds and RData -> a grid for each data frame, matrix and time series (ts, zoo, xts) in them."""

import datetime
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.data.dates.labels import parse_label
from engine.data.findings import Findings, quoted
from engine.data.formats.columns import Column, cells_of, days_since, grid_of_columns, period_column, refusing_damage
from engine.data.grid import Cell, Grid, cell_text
from engine.data.limits import check_cells, check_tables
from engine.support.errors import InputError
from engine.support.wording import listed

_START = re.compile(rb"(RD[XAB][23]\r?\n)?(?:X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n[0-9]{6}\r?\n)")
_EPOCH = datetime.date(1970, 1, 1)
_VECTORS = ("LGL", "INT", "REAL", "STR")
_LATIN_1 = 4  # a flag of each string


def is_r(content: bytes) -> bool:
    return bool(_START.match(content))


def read_r(content: bytes, findings: Findings) -> list[Grid]:
    from engine.data.formats.r_parser import parse_r

    grids: list[Grid] = []
    with refusing_damage("R"):
        root = parse_r(content)
        for name, item in _pairs(root) if content.startswith(b"RD") else [("", root)]:
            for title, columns in _tables(name, item, findings):
                grids.append(grid_of_columns(columns, title))
                check_tables(len(grids))
                check_cells(sum(grid.cells.size for grid in grids))
    if not grids:
        raise InputError("This R file holds no data frame, matrix or time series. Save one, or use write.csv.")
    return grids


def _tables(name: str, item: Any, findings: Findings) -> Iterator[tuple[str, list[Column]]]:
    item = item.referenced_object or item
    about, kind = _attributes(item), item.info.type.name
    if kind == "VEC":
        names = _texts(about.get("names")) or [str(number + 1) for number in range(len(item.value))]
        members = [(title, each.referenced_object or each) for title, each in zip(names, item.value, strict=True)]
        if "data.frame" in _texts(about.get("class")):
            check_cells(sum(len(each.value) for _, each in members if each.info.type.name in _VECTORS))
            columns = [column for title, each in members for column in _columns(title, each, findings)]
            yield name, _frame_dates(about.get("row.names"), members, findings) + columns
        elif "class" not in about:  # a plain list, not a fitted model
            for title, each in members:
                yield from _tables(f"{name} {title}".strip(), each, findings)
    elif kind in _VECTORS[:3] and {"tsp", "index", "dim"} & about.keys():
        check_cells(len(item.value))
        yield name, _dates(item, findings) + _columns("" if "dim" in about else name or "Value", item, findings)


def _frame_dates(labels: Any, members: list[tuple[str, Any]], findings: Findings) -> list[Column]:
    """The calendar of the columns that are time series, or else the names of the rows."""
    calendars = {}
    for title, each in members:
        if "tsp" in _attributes(each) and (dates := _dates(each, findings)) and parse_label(dates[0][1][0]):
            calendars[title] = dates
    if calendars:
        title, dates = next(iter(calendars.items()))
        if shifted := [quoted(name) for name, own in calendars.items() if own != dates]:
            findings.note(f"The rows are dated by {quoted(title)}, though R gives other dates to {listed(shifted)}.")
        return dates
    if labels is not None and labels.info.type.name == "STR":
        return [("", _cells(labels, findings))]
    return _dates(members[0][1], findings) if members else []


def _dates(item: Any, findings: Findings) -> list[Column]:
    about = _attributes(item)
    if "tsp" in about:
        start, end, per_year = map(float, about["tsp"].value)
        if (count := round((end - start) * per_year) + 1) > len(item.value):
            raise ValueError("more periods than values")
        year, part = divmod(round(start * per_year), per_year)
        return period_column(int(year), int(part) + 1, per_year, count)
    if "index" in about:
        seconds = "xts" in _texts(about.get("class"))  # whatever class its dates are shown in
        return [("date", _moments(about["index"], findings) if seconds else _cells(about["index"], findings))]
    labels = _texts(about["dimnames"].value[0]) if "dimnames" in about else []
    return [("", labels)] if labels else []


def _columns(name: str, item: Any, findings: Findings) -> list[Column]:
    if item.info.type.name not in _VECTORS and not _is_broken_down(item):
        return []
    about, cells = _attributes(item), _cells(item, findings)
    shape = [int(size) for size in about["dim"].value] if "dim" in about else []
    if len(shape) != 2:
        return [(name, cells)] if len(shape) < 2 else []
    rows, width = shape
    if rows * width != len(cells) or rows < 1:
        return []
    titles = (_texts(about["dimnames"].value[1]) if "dimnames" in about else []) or [f"V{n + 1}" for n in range(width)]
    return [(f"{name} {titles[index]}", cells[index * rows : (index + 1) * rows]) for index in range(width)]


def _cells(item: Any, findings: Findings) -> list[Cell]:
    if item.info.type.name == "STR":
        return list(_texts(item))
    about = _attributes(item)
    if _is_broken_down(item):
        return _broken_down(dict(zip(_texts(about["names"]), item.value, strict=True)))
    classes, cells = set(_texts(about.get("class"))), cells_of(_numbers(item))
    if "integer64" in classes:  # whole numbers, in the bytes of doubles
        whole = item.value.view(np.int64)
        return cells_of(np.where(whole == np.iinfo(np.int64).min, np.nan, whole))
    if "POSIXct" in classes:
        return _moments(item, findings)
    if "Date" in classes:
        return days_since(_EPOCH, cells)
    if "factor" in classes:
        levels = _texts(about["levels"])
        return [levels[int(cell) - 1] if isinstance(cell, float) else "" for cell in cells]
    if classes & {"yearmon", "yearqtr"}:
        months = (divmod(round(12 * cell), 12) if isinstance(cell, float) else None for cell in cells)
        return [datetime.date(month[0], month[1] + 1, 1) if month else "" for month in months]
    return cells


def _is_broken_down(item: Any) -> bool:
    return item.info.type.name == "VEC" and "POSIXlt" in _texts(_attributes(item).get("class"))


def _broken_down(fields: dict[str, Any]) -> list[Cell]:
    """POSIXlt holds the local time in parts, with months from 0 and years from 1900."""
    parts = np.broadcast_arrays(*(_numbers(fields[name]) for name in ("year", "mon", "mday", "hour", "min", "sec")))
    year, month, day, hour, minute, second = np.nan_to_num(parts).astype(np.int64)
    days = (12 * (year - 70) + month).astype("datetime64[M]").astype("datetime64[D]") + (day - 1)
    moments = days.astype("datetime64[s]") + 3600 * hour + 60 * minute + second
    return cells_of(np.where(np.isnan(parts[:3]).any(axis=0), np.datetime64("NaT"), moments))


def _moments(item: Any, findings: Findings) -> list[Cell]:
    import pandas as pd

    seconds, zone = _numbers(item), next(iter(_texts(_attributes(item).get("tzone"))), "")
    moments = pd.to_datetime(seconds, unit="s", utc=True).tz_convert(zone or "UTC").tz_localize(None)
    hours = set((seconds[~np.isnan(seconds)] % 86400).tolist())
    if not zone and hours != {0} and len(hours) <= 2:  # the midnights of an unnamed zone, in summer and winter
        moments = (moments + pd.Timedelta(minutes=1)).round("D")
        first = cell_text(cells_of(moments.to_numpy()[:1])[0])
        findings.note(f"The times name no zone, so each was taken as the nearest midnight. The first is {first}.")
    return cells_of(moments.to_numpy())


def _numbers(item: Any) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(item.value).astype(float), np.nan)


def _attributes(item: Any) -> dict[str, Any]:
    return dict(_pairs(item.attributes))


def _pairs(node: Any) -> Iterator[tuple[str, Any]]:
    while node is not None and node.info.type.name == "LIST":
        symbol = node.tag.referenced_object or node.tag
        value, node = node.value
        yield _text(symbol.value), value.referenced_object or value


def _texts(item: Any) -> list[str]:
    if item is None or item.info.type.name != "STR":
        return []
    known = {id(each): each for each in item.value}
    texts = {key: _text(each) for key, each in known.items()}
    return [texts[id(each)] for each in item.value]


def _text(item: Any) -> str:
    return (item.value or b"").decode("cp1252" if item.info.gp & _LATIN_1 else "utf-8", "replace").strip()
