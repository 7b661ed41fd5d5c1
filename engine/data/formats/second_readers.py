"""For workbooks that Excel opens and the first reader is too strict for. Their size must have been checked."""

import datetime
import io
import shutil
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from engine.data.limits import check_extent

Rows = list[list[Any]]


@dataclass(frozen=True)
class Sheet:
    name: str
    visible: bool
    rows: Callable[[], Rows]


def repacked(content: bytes) -> bytes:
    """The same parts under fresh zip headers."""
    copy = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in dict.fromkeys(old.namelist()):
            with old.open(name) as source, new.open(name.replace("\\", "/"), "w") as target:
                shutil.copyfileobj(source, target)
    return copy.getvalue()


def sheets_by_openpyxl(content: bytes) -> list[Sheet]:
    from openpyxl import load_workbook

    def rows(sheet: Any) -> Rows:
        sheet.reset_dimensions()
        found: Rows = []
        width = 1
        for values in sheet.iter_rows(values_only=True):
            row = ["" if value is None else value for value in values]
            while row and row[-1] == "":  # cells that only carry a style
                row.pop()
            found.append(row)
            width = max(width, len(row))
            check_extent(len(found), width if row else 1)
        while found and not found[-1]:
            found.pop()
        return found

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    return [Sheet(sheet.title, sheet.sheet_state == "visible", partial(rows, sheet)) for sheet in book.worksheets]


def sheets_by_xlrd(stream: bytes) -> list[Sheet]:
    """`stream` is the workbook's records, taken out of their container."""
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment: datetime.datetime = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if 0 <= cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    def rows(sheet: Any) -> Rows:
        return [list(map(value, row)) for row in sheet.get_rows()]

    book = xlrd.open_workbook(file_contents=stream, logfile=io.StringIO(), ragged_rows=True)
    return [Sheet(sheet.name, not sheet.visibility, partial(rows, sheet)) for sheet in book.sheets()]
