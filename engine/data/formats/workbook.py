"""xlsx, xlsm, xlsb, xls and ods -> one grid a sheet."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from engine.data.findings import Findings
from engine.data.formats.early_dates import restore_early_dates
from engine.data.formats.encoding import without_invisible
from engine.data.grid import Cell, Grid, cells_from_rows
from engine.data.limits import check_extent
from engine.data.questions import Unclear
from engine.support.errors import InputError
from engine.support.wording import listed

DAMAGED = "The workbook is damaged or incomplete. Download it again, or open it in a spreadsheet and save it as xlsx."
LOCKED = "The workbook is protected by a password. Save a copy without one and open that."


def read_workbook(content: bytes, chosen: str | None, findings: Findings) -> tuple[list[Grid], tuple[str, ...]]:
    """The chosen sheet or else every visible one, and the names of all. The size must have been checked."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _refusing_damage():
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = tuple(sheet.name for sheet in sheets)
    wanted = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or list(names)
    if chosen is not None:
        wanted = [find_sheet(names, chosen)]
    elif hidden := [f"'{name}'" for name in names if name not in wanted]:
        findings.note(f"Hidden sheets were not read: {listed(hidden)}. One can be chosen.", options=("sheet",))
    grids: list[Grid] = []
    for name in wanted:
        findings.check()
        with _refusing_damage():
            sheet = book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            check_extent(last_row + 1, last_column + 1, sum(grid.cells.size for grid in grids))
            rows: list = sheet.to_python(skip_empty_area=False)
        del sheet
        with _refusing_damage():
            restore_early_dates(rows, content, name, findings)
        for index, row in enumerate(rows):
            rows[index] = [cell if type(cell) is float else _cell(cell) for cell in row]
        grids.append(Grid(cells_from_rows(rows) if rows else np.empty((0, 0), dtype=object), name))
    return grids, names


def find_sheet(names: tuple[str, ...], chosen: str) -> str:
    numbered = {str(number): name for number, name in enumerate(names, start=1)}
    known = numbered | {name.strip().casefold(): name for name in names}
    if (name := known.get(str(chosen).strip().casefold())) is None:
        choices = listed([f"'{name}'" for name in names], most=20)
        raise Unclear(f"There is no sheet '{chosen}'. Choose one of {choices}.", options=("sheet",))
    return name


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.strip() if value.isascii() else without_invisible(value).strip()
    if isinstance(value, datetime.datetime):
        return (value + datetime.timedelta(seconds=1 if value.year < 9999 else 0)).date()  # 23:59:59.99 is rounding
    if isinstance(value, datetime.date):
        return value
    return float(value) if isinstance(value, int) and not isinstance(value, bool) else str(value)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(LOCKED if type(error).__name__ == "PasswordError" else DAMAGED) from error
