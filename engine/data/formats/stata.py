"""Stata's dta -> a grid with the variable names on top."""

import io
import struct
import warnings
from typing import Any

import numpy as np

from engine.data.grid import Cell, Grid
from engine.data.limits import check_extent
from engine.support.errors import InputError

_OLD_RELEASES = range(102, 116)


def is_stata(content: bytes) -> bool:
    old = len(content) > 10 and content[0] in _OLD_RELEASES and content[1] in (0, 1, 2) and content[2] == 1
    return old or content.startswith(b"<stata_dta>")


def read_stata(content: bytes) -> Grid:
    import pandas as pd

    try:
        check_extent(*_declared_size(content))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            frame = pd.read_stata(io.BytesIO(content), convert_categoricals=False)
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the parser
        raise InputError("This Stata file is damaged or of an unknown release. Save it again, or as CSV.") from error
    cells = np.empty((len(frame) + 1, frame.shape[1]), dtype=object)
    for index, name in enumerate(frame.columns):
        cells[:, index] = [str(name), *_cells(frame.iloc[:, index].to_numpy())]
    return Grid(cells)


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


def _cells(values: Any) -> list[Cell]:
    if values.dtype.kind == "M":
        return ["" if day is None else str(day) for day in values.astype("datetime64[D]").tolist()]
    if values.dtype.kind in "iuf":
        # Through text, single precision gives the 7.695 that Stata shows and not 7.695000171661377.
        numbers = (values.astype(str) if values.dtype == np.float32 else values).astype(np.float64)
        return ["" if number != number else number for number in numbers.tolist()]
    return ["" if value is None or value != value else str(value).strip() for value in values]
