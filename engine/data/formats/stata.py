"""Stata's dta -> a grid with the variable names on top."""

import io
import struct

from engine.data.formats.columns import cells_of, grid_of_columns, refusing_damage
from engine.data.grid import Grid
from engine.data.limits import check_extent

_OLD_RELEASES = range(102, 116)


def is_stata(content: bytes) -> bool:
    old = len(content) > 10 and content[0] in _OLD_RELEASES and content[1] in (0, 1, 2) and content[2] == 1
    return old or content.startswith(b"<stata_dta>")


def read_stata(content: bytes) -> list[Grid]:
    import pandas as pd

    with refusing_damage("Stata"):
        check_extent(*_declared_size(content))
        frame = pd.read_stata(io.BytesIO(content), convert_categoricals=False)
        return [grid_of_columns([(str(name), cells_of(column.to_numpy())) for name, column in frame.items()])]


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
