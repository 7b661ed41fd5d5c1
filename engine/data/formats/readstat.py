"""SPSS's and SAS's files -> a grid with the variable names on top."""

import datetime
import io
import re
from typing import Any

import numpy as np

from engine.data.dates.counts import COUNTS
from engine.data.formats.columns import cells_of, days_since, grid_of_columns, refusing_damage
from engine.data.grid import Cell, Grid
from engine.data.limits import CELLS, check_extent

_SAS_MARK = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
# Formats that show a number as a date. The library converts only some of them.
_SPSS_DATE = re.compile(r"(?:[AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR)[0-9.]*")
_SAS_MOMENT = re.compile(r"(?:DATETIME|DATEAMPM|MDYAMPM|NLDATM\w*|DT[A-Z]+|(?:[BE]|IS)8601D[NTZ])[0-9.]*")
_SAS_DATE = re.compile(
    r"(?:DATE|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|YEAR|JULIAN|WEEKDAT[EX]|WORDDAT[EX]"
    r"|NLDATE\w*|EURDF(?:DE|DD|MY)|(?:[BE]|IS)8601DA)[0-9.]*"
)
_CLOCK = re.compile(r"(?:TIME|TIMEAMPM|HHMM|TOD|(?:[BE]|IS)8601TM)[0-9.]*")


def readstat_kind(content: bytes) -> str | None:
    if content.startswith((b"$FL2", b"$FL3")):
        return "sav"
    if content.startswith(_SAS_MARK):
        return "sas7bdat"
    if content.startswith(b"HEADER RECORD*******LIB"):
        return "xport"
    return "por" if b"SPSS PORT FILE" in content[:200] and b"SPSSPORT" in re.sub(rb"\s", b"", content[:600]) else None


def read_spss_or_sas(content: bytes) -> list[Grid]:
    import pyreadstat

    kind = readstat_kind(content)
    from_spss = kind in ("sav", "por")
    read = getattr(pyreadstat, f"read_{kind}")
    with refusing_damage("SPSS" if from_spss else "SAS"):
        _, declared = read(io.BytesIO(content), metadataonly=True, output_format="dict")
        width = max(1, declared.number_columns)
        check_extent(declared.number_rows or 0, width)
        data, about = read(
            io.BytesIO(content), output_format="dict", disable_datetime_conversion=True, row_limit=CELLS // width + 1
        )
        formats = about.original_variable_types
        return [grid_of_columns([(name, _cells(data[name], formats.get(name), from_spss)) for name in data])]


def _cells(values: Any, form: str | None, from_spss: bool) -> list[Cell]:
    cells, form = cells_of(np.asarray(values, dtype=object)), (form or "").upper()
    if _CLOCK.fullmatch(form):
        return [str(datetime.timedelta(seconds=round(cell))) if isinstance(cell, float) else cell for cell in cells]
    if from_spss:
        name = "spss" if _SPSS_DATE.fullmatch(form) else None
    else:
        name = "sas" if _SAS_MOMENT.fullmatch(form) else "stata" if _SAS_DATE.fullmatch(form) else None
    if name is None:
        return cells
    count = COUNTS[name]
    return days_since(count.epoch, (cell / count.per_day if isinstance(cell, float) else cell for cell in cells))
