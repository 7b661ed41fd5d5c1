"""Stata's dta -> a grid with the variable names on top."""

import datetime
import io
import struct
from typing import Any

import numpy as np

from engine.data.findings import Findings, quoted
from engine.data.formats.columns import cells_of, days_since, grid_of_columns, refusing_damage
from engine.data.grid import Cell, Grid
from engine.data.limits import check_extent

_OLD_RELEASES = range(102, 116)
_EPOCH = datetime.date(1960, 1, 1)
# %tC counts leap seconds. One came before each of these midnights.
_JULYS = (1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015)
_JANUARIES = (*range(1973, 1981), 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017)
_LEAP_SECONDS = np.sort(np.array([*(f"{y}-07" for y in _JULYS), *(f"{y}-01" for y in _JANUARIES)], "datetime64[s]"))


def is_stata(content: bytes) -> bool:
    old = len(content) > 10 and content[0] in _OLD_RELEASES and content[1] in (0, 1, 2) and content[2] == 1
    return old or content.startswith(b"<stata_dta>")


def read_stata(content: bytes, findings: Findings) -> list[Grid]:
    import pandas as pd

    with refusing_damage("Stata"):
        check_extent(*_declared_size(content))
        with pd.read_stata(io.BytesIO(content), convert_categoricals=False, iterator=True) as reader:
            frame = reader.read()
            formats = dict(zip(frame.columns, reader._fmtlist, strict=True))  # pandas has no public way to them
        for name in [name for name, form in formats.items() if form.replace("-", "").startswith("%tb")]:
            frame = (frame.sort_values(name) if frame[name].is_unique else frame).drop(columns=name)
            calendar = formats[name].partition("tb")[2].partition(":")[0]
            findings.note(
                f"{quoted(name)} counts business days (%tb), which cannot be dated without their calendar file, and "
                f'was left out. To have the dates, run in Stata: generate day = dofb({name}, "{calendar}"), '
                "then format day %td."
            )
        return [
            grid_of_columns([(str(name), _cells(column.to_numpy(), formats[name])) for name, column in frame.items()])
        ]


def _cells(values: Any, form: str) -> list[Cell]:
    """pandas converts the other formats of dates."""
    if form.startswith(("%tC", "%-tC")):
        seconds = values.astype(float) / 1000
        leaps = (_LEAP_SECONDS - np.datetime64(_EPOCH, "s")).astype(float) + np.arange(len(_LEAP_SECONDS))
        return days_since(_EPOCH, cells_of((seconds - np.searchsorted(leaps, seconds, side="right")) / 86400))
    return days_since(_EPOCH, cells_of(values)) if form.startswith("%-td") else cells_of(values)


def _declared_size(content: bytes) -> tuple[int, int]:
    if not content.startswith(b"<"):
        layout = "HH" if content[0] == 102 else "HI"
        variables, rows = struct.unpack_from((">" if content[1] == 1 else "<") + layout, content, 4)
        return rows, variables
    head = content[:200]
    variables, rows = (
        int.from_bytes(head[head.index(start) + 3 : head.index(end)], "big" if b"MSF" in head[:60] else "little")
        for start, end in ((b"<K>", b"</K>"), (b"<N>", b"</N>"))
    )
    return rows, variables
