"""Labels that only their neighbours explain, written out so that each can be read alone."""

import re
from collections.abc import Sequence

from engine.data.dates.asian import ERA
from engine.data.dates.months import WORD, local_months, plain
from engine.data.grid import Cell

ENGLISH = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TAIWANESE = re.compile(r"^1[0-3][0-9](?: ?年|[/.][0-9]{1,2}[/.][0-9]{1,2}$|[/m][0-9]{2}$)", re.MULTILINE)
_SHORT_YEAR = re.compile(r"[0-9]{1,3}(?: ?年|[/.][0-9]{1,2}[/.][0-9]{1,2}$|[/m][0-9]{2}$)")
_THIRD_QUARTER = re.compile(r"(?<![0-9-])7 ?[-–~] ?9\.?$", re.MULTILINE)
_FOURTH_QUARTER = re.compile(r"10 ?[-–~] ?12")
_SAMPLE = 2000


def spelled_out(cells: Sequence[Cell]) -> Sequence[Cell]:
    sample = [cell for cell in cells[:: len(cells) // _SAMPLE | 1] if isinstance(cell, str)]
    text = plain("\n".join(cell for cell in dict.fromkeys(sample) if len(cell) < 40))
    if months := local_months(WORD.findall(text)):
        names = {word: ENGLISH[number - 1] for word, number in months.items()}
        cells = [WORD.sub(lambda w: names.get(w[0], w[0]), plain(c)) if isinstance(c, str) else c for c in cells]
    if _THIRD_QUARTER.search(text):  # alone, 10-12 is October 2012
        cells = [f"{cell}." if isinstance(cell, str) and _FOURTH_QUARTER.fullmatch(cell) else cell for cell in cells]
    if ERA.search(text):
        return _with_eras(cells, "")
    return _with_eras(cells, "民國") if len(_TAIWANESE.findall(text)) > 1 else cells


def _with_eras(cells: Sequence[Cell], era: str) -> list[Cell]:
    """An era is often named only at its first year, and Taiwan's not at all."""
    written: list[Cell] = []
    year = None
    for cell in cells:
        text = plain(cell) if isinstance(cell, str) else f"{cell:g}" if isinstance(cell, float) else ""
        if found := ERA.match(text):
            era, year = found[1], 1 if found[2] == "元" else int(found[2])
            year = None if "月" in text else year
        elif era and _SHORT_YEAR.match(text):
            cell, year = era + text, int(text[:-1]) if text[:-1].isdecimal() else None
        elif year is not None and text == str(year + 1):
            cell, year = f"{era}{text}年", year + 1
        written.append(cell)
    return written
