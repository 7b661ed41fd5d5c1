"""A pandas DataFrame or Series -> a grid."""

import sys
from typing import Any

from engine.data.formats.columns import Column, cells_of, grid_of_columns
from engine.data.grid import Cell, Grid, cell_text
from engine.data.limits import check_extent

_LIKELY_YEARS = range(1700, 2101)


def is_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")  # it is slow to import, and without it there is no frame
    return pandas is not None and isinstance(value, pandas.DataFrame | pandas.Series)


def grid_of_frame(frame: Any) -> Grid:
    if frame.ndim == 1:
        frame = frame.to_frame("Value" if frame.name is None else frame.name)
    check_extent(*frame.shape)
    levels = (frame.index.get_level_values(level) for level in range(frame.index.nlevels))
    columns: list[Column] = [(_level_name(level), _cells(level)) for level in levels if not _only_numbers_rows(level)]
    parts = [_cells(frame.columns.get_level_values(level)) for level in range(frame.columns.nlevels)]
    for index, heading in enumerate(zip(*parts, strict=True)):
        columns.append((" ".join(map(cell_text, heading)), _cells(frame.iloc[:, index])))
    return grid_of_columns(columns)


def _only_numbers_rows(level: Any) -> bool:
    if level.name is not None or level.dtype.kind not in "iu" or not len(level):
        return False
    return int(level.min()) not in _LIKELY_YEARS or int(level.max()) not in _LIKELY_YEARS


def _level_name(level: Any) -> str:
    return str(level.name) if level.name is not None else "" if level.dtype.kind == "O" else "date"


def _cells(column: Any) -> list[Cell]:
    import pandas as pd

    values = pd.Series(column.array)
    if isinstance(values.dtype, pd.PeriodDtype):
        values = values.dt.end_time.dt.normalize() if values.array.freqstr.startswith("W") else values.dt.start_time
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        values = values.dt.tz_localize(None)
    if isinstance(values.dtype, pd.api.extensions.ExtensionDtype) or values.dtype.kind in "Om":
        return cells_of(values.astype(object).where(values.notna(), None).to_numpy())
    return cells_of(values.to_numpy())
