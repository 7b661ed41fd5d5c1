"""A file of names and dates, for series that were hit at different times."""

import datetime
from pathlib import Path

import numpy as np

from engine.comparison.keys import telling_names
from engine.comparison.plan import Pairing
from engine.data.findings import Findings
from engine.data.formats.opening import open_source
from engine.data.grid import Cell, Grid, cell_text
from engine.data.names import column_numbers
from engine.data.options import ImportOptions
from engine.data.periods import parse_period
from engine.data.table import Frequency, Table
from engine.support.errors import InputError

_FORM = "It needs two columns: the name of a series, and its date."


def read_own_dates(path: Path, table: Table, pairing: Pairing) -> tuple[tuple[str, str], ...]:
    """A name may leave out the keys that all the chosen series share. A line that is not understood is refused."""
    try:
        grids = open_source(path, ImportOptions(), Findings()).grids
        grid = next((each for each in grids if each.filled.any()), None)
        dates = _dates_in(grid, table, pairing) if grid else {}
        if not dates:
            raise InputError(f"There are no dates in it. {_FORM}")
    except InputError as error:
        raise InputError(f"{path.name}: {error}", kind="own dates") from error
    return tuple(dates.items())


def _dates_in(grid: Grid, table: Table, pairing: Pairing) -> dict[str, str]:
    columns, rows = (np.flatnonzero(grid.filled.any(axis=axis)).tolist() for axis in (0, 1))
    if len(columns) < 2:
        raise InputError(f"It has one column. {_FORM}")
    chosen = [*pairing.series, *filter(None, [pairing.against])]
    aliases = (*((short, name) for name, short in telling_names(chosen).items()), *table.aliases)
    known, dates = {*table.names, *dict(aliases)}, dict[str, str]()
    for row in rows:
        name, cell = grid.text(row, columns[0]), grid.cells[row, columns[1]]
        is_header = row == rows[0] and name not in known and not any(map(str.isdigit, cell_text(cell)[:1]))
        if is_header or cell == "":
            continue
        try:
            name = table.names[column_numbers(table.names, [name], aliases=aliases)[0]]
            date = _period(cell, table.frequency)
            if dates.setdefault(name, date) != date:
                raise InputError(f"{name} has two dates, {dates[name]} and {date}. Keep one.")
        except InputError as error:
            raise InputError(f"Row {row + 1}: {error}") from error
    return dates


def _period(cell: Cell, frequency: Frequency) -> str:
    text = cell.isoformat()[:10] if isinstance(cell, datetime.date) else cell_text(cell)
    if isinstance(cell, float) and not cell.is_integer():
        raise InputError(f"{text} is a number, in which 2009.1 and 2009.10 are the same. Write it as 2009-10.")
    parse_period(text, frequency)
    return text
