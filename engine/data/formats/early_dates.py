"""Dates before 1900, which LibreOffice and pandas store as negative day numbers and calamine returns as midnight."""

import datetime
import io
import re
import shutil
import zipfile
from typing import Any

from engine.data.findings import Findings
from engine.data.grid import column_letter

_MIDNIGHT = datetime.time(0, 0)
_MOST_DAYS_BACK = 300_000


def restore_early_dates(rows: list[list[Any]], content: bytes, sheet: str, findings: Findings) -> None:
    """Mends `rows` in place, from a copy of the workbook without formats, in which the numbers show as they are."""
    from python_calamine import CalamineWorkbook

    suspects = [index for index, row in enumerate(rows) if _MIDNIGHT in row]
    if not suspects:
        return
    if not content.startswith(b"PK"):
        place = f"{column_letter(rows[suspects[0]].index(_MIDNIGHT))}{suspects[0] + 1}"
        findings.note(f"If cell {place} of '{sheet}' is a date before 1900, save the file as xlsx to have it read.")
        return
    bare, epoch = _without_formats(content)
    numbers = CalamineWorkbook.from_filelike(bare).get_sheet_by_name(sheet).to_python(skip_empty_area=False)
    for index in suspects:
        for column, number in enumerate(numbers[index]):
            if rows[index][column] == _MIDNIGHT and isinstance(number, int | float) and -_MOST_DAYS_BACK < number < 0:
                rows[index][column] = epoch + datetime.timedelta(number)


def _without_formats(content: bytes) -> tuple[io.BytesIO, datetime.date]:
    """The copy, and the day from which the workbook counts."""
    copy, from_1904 = io.BytesIO(), False
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in dict.fromkeys(old.namelist()):
            if name.endswith("workbook.xml"):
                from_1904 = bool(re.search(rb"""date1904=["'](?:1|true)""", old.read(name)))
            if not name.lower().startswith("xl/styles."):
                with old.open(name) as source, new.open(name, "w") as target:
                    shutil.copyfileobj(source, target)
    copy.seek(0)
    return copy, datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
