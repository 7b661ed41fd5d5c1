"""gretl's gdt, which is XML -> a grid with the variable names on top."""

import datetime
import re
from xml.etree import ElementTree

from engine.data.dates.labels import parse_label
from engine.data.formats.columns import (
    Column,
    day_column,
    grid_of_columns,
    period_column,
    refusing_damage,
    unknown_periods,
)
from engine.data.grid import Cell, Grid
from engine.data.limits import PARTS, TAGS, check_count, check_extent
from engine.support.errors import InputError

_DAY = re.compile(r"([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})")
_EMPTY_ROW = re.compile(rb">\s*+</obs>")
_DAYS_A_WEEK = {5: 5, 6: 6, 7: 7, 52: 1}


def is_gretl(content: bytes) -> bool:
    return content[:20].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<") and b"<gretldata" in content[:1000]


def read_gretl(content: bytes) -> list[Grid]:
    with refusing_damage("gretl"):
        if b"<!ENTITY" in content or b"<!ATTLIST" in content:  # gretl writes none, and they can swell without bound
            raise ValueError("entities")
        tags = content.count(b"<")
        check_extent(content.count(b"<obs"), content.count(b"<variable "))
        check_count(max(tags, content.count(b'"') // 2), TAGS, "tags")
        rows = content.count(b"</obs>") - sum(1 for _ in _EMPTY_ROW.finditer(content))
        check_count(max(tags - 2 * rows, content.count(b"=") - 3 * rows), PARTS, "tags that hold no data")
        root = ElementTree.fromstring(content)
        if root.get("type", "").startswith("stacked"):
            raise InputError(
                "This is a gretl panel, which is not read. Export it from gretl as CSV, with a variable for the unit "
                "and one for the year."
            )
        names = [variable.attrib["name"] for variable in root.findall("variables/variable")]
        observations = root.findall("observations/obs")
        if not observations:
            raise InputError("This gretl file holds no observations. Export the data from gretl as CSV.")
        if int(root.findall("observations")[0].get("count", len(observations))) != len(observations):
            raise ValueError("observations are missing")
        lines = ((row.text or "").split(None, len(names)) for row in observations)
        texts = {table.get("owner"): re.findall(r'"([^"]*)"', table.text or "") for table in root.iter("valstrings")}
        columns: list[Column] = [
            (name, [_cell(value, texts.get(name)) for value in values])
            for name, values in zip(names, zip(*lines, strict=True), strict=True)
        ]
        return [grid_of_columns(_dates(root.attrib, [row.get("label", "") for row in observations]) + columns)]


def _cell(text: str, strings: list[str] | None) -> Cell:
    if text == "NA" or (value := float(text)) != value:
        return ""
    if strings and value < 1:
        raise ValueError("no such text")
    return strings[int(value) - 1] if strings else value


def _dates(about: dict[str, str], labels: list[str]) -> list[Column]:
    frequency, start, count = about.get("frequency", "1"), about.get("startobs", "1"), len(labels)
    per_year = int(frequency.removeprefix("special:"))
    timed = about.get("type") == "time-series"
    day = _DAY.fullmatch(start)
    if all(labels) and (not timed or per_year not in (1, 4, 12) or not re.match("[0-9]{4}", start)):
        # Days with holidays left out, or only the names of the rows.
        return [("date", labels)] if timed or all(map(parse_label, labels)) else []
    if not timed or (start == "1" and per_year in (1, *_DAYS_A_WEEK)):
        return []
    if day and per_year in _DAYS_A_WEEK:
        return day_column(datetime.date(*map(int, day.groups())), _DAYS_A_WEEK[per_year], count)
    if per_year == 10 and start.isdecimal():  # gretl's mark for decades
        return [("date", [str(int(start) + 10 * step) for step in range(count)])]
    if found := re.fullmatch(r"([0-9]+)(?:[:.]([0-9]+))?", start):
        return period_column(int(found[1]), int(found[2] or 1), per_year, count)
    return unknown_periods(f"from {start}", count)
