"""xlsx, xlsm, xlsb, xls and ods -> one grid a sheet."""

import datetime
import io
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

from engine.data.findings import Findings
from engine.data.formats.early_dates import restore_early_dates
from engine.data.formats.encoding import without_invisible
from engine.data.formats.second_readers import Rows, Sheet, repacked, sheets_by_openpyxl, sheets_by_xlrd
from engine.data.grid import Cell, Grid, cells_from_rows
from engine.data.limits import check_cells, check_extent, check_tables
from engine.data.questions import Unclear
from engine.support.errors import Cancelled, InputError
from engine.support.wording import listed

DAMAGED = "The workbook is damaged or incomplete. Download it again, or open it in a spreadsheet and save it as xlsx."
LOCKED = "The workbook is protected by a password. Save a copy without one and open that."


def read_workbook(
    content: bytes, chosen: str | None, findings: Findings, records: bytes | None = None
) -> tuple[list[Grid], tuple[str, ...]]:
    """The chosen sheet or else every visible one, and the names of all. The size must have been checked.

    `records` are those of an xls file. A workbook is damaged only if every reader fails on it.
    """
    readers: list[Callable[[], list[Sheet]]] = [lambda: _sheets(content, findings)]
    if records is None:
        readers += [lambda: _sheets(repacked(content), findings), lambda: sheets_by_openpyxl(content)]
    else:
        readers.append(lambda: sheets_by_xlrd(records))
    for reader in readers:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return _grids(reader(), chosen, findings)
        except (InputError, Cancelled, MemoryError, ImportError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in the Rust reader is no Exception
            if type(error).__name__ == "PasswordError":
                raise InputError(LOCKED) from error
    raise InputError(DAMAGED)


def _sheets(content: bytes, findings: Findings) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    def rows(name: str) -> Rows:
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        check_extent(last_row + 1, last_column + 1)
        found: Rows = sheet.to_python(skip_empty_area=False)
        del sheet
        restore_early_dates(found, content, name, findings)
        return found

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [
        Sheet(sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(rows, sheet.name))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _grids(sheets: list[Sheet], chosen: str | None, findings: Findings) -> tuple[list[Grid], tuple[str, ...]]:
    if not sheets:
        raise ValueError("no sheet")
    names = tuple(sheet.name for sheet in sheets)
    wanted = [sheet for sheet in sheets if sheet.visible] or sheets
    if chosen is not None:
        wanted = [sheets[names.index(find_sheet(names, chosen))]]
    elif hidden := [f"'{sheet.name}'" for sheet in sheets if sheet not in wanted]:
        findings.note(f"Hidden sheets were not read: {listed(hidden)}. One can be chosen.", options=("sheet",))
    check_tables(len(wanted))
    grids: list[Grid] = []
    for sheet in wanted:
        findings.check()
        rows = sheet.rows()
        for index, row in enumerate(rows):
            rows[index] = [cell if type(cell) is float else _cell(cell) for cell in row]
        grids.append(Grid(cells_from_rows(rows) if rows else np.empty((0, 0), dtype=object), sheet.name))
        check_cells(sum(grid.cells.size for grid in grids))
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
        day = (value + datetime.timedelta(seconds=1 if value.year < 9999 else 0)).date()  # 23:59:59.99 is rounding
        return value if day == value.date() and value.time() >= datetime.time(0, 0, 1) else day
    if isinstance(value, datetime.date):
        return value
    return float(value) if isinstance(value, int) and not isinstance(value, bool) else str(value)
