"""A block copied from a spreadsheet. As plain text it has only the digits on display."""

import re
from collections.abc import Iterable

import numpy as np

from engine.data.findings import Findings, quoted
from engine.data.formats.delimited import read_delimited
from engine.data.formats.markup import FULL_VALUE, read_markup
from engine.data.grid import Grid
from engine.data.limits import FILE_BYTES
from engine.data.numbers.cells import is_number
from engine.support.errors import InputError
from engine.support.wording import listed

_OFFERS_VALUES = re.compile(rf"\s(?:ss:Type|x:num|{FULL_VALUE})\b", re.IGNORECASE)
_DECIMALS = re.compile(r"[-(]?\D{0,3}[0-9][0-9., '\xa0]*?[.,]([0-9]+)\D{0,3}")
_EXPONENT = re.compile(r"-?[0-9](?:[.,][0-9]{1,5})?E\+[0-9]{2}")
_MOST_SHOWN = 6  # decimals; more are not worth a warning
_FEWEST_ALIKE = 8


def fullest_text(plain: str, flavours: Iterable[str]) -> str:
    """The first XML or HTML flavour that has full values for just the cells of `plain`; or else `plain`."""
    for flavour in flavours:
        markup = flavour[max(0, flavour.find("<")) :].rstrip("\0")  # Windows puts a header before HTML
        if len(markup) <= FILE_BYTES and _OFFERS_VALUES.search(markup):
            try:
                grids, shown = read_markup(markup, full_values=True), read_delimited(plain, "tab", Findings())
            except InputError:
                continue
            # Rows that a filter hides may be in one and not in the other.
            if len(grids) == 1 and np.array_equal(_filled_in_rows(grids[0]), _filled_in_rows(shown)):
                return markup
    return plain


def note_rounding(grid: Grid, findings: Findings) -> None:
    if grid.separator != "tab":
        return
    if rounded := [column for column in range(grid.cells.shape[1]) if _looks_rounded(grid, column)]:
        example = next(cell for cell in grid.window(rounded[0]) if is_number(cell))
        findings.note(
            f"The pasted numbers in {listed([grid.line(column) for column in rounded])} look rounded, as "
            f"{quoted(example)}: a paste carries only the digits on display. If the cells hold more, open the "
            "workbook itself, or show more decimals and copy again."
        )


def _filled_in_rows(grid: Grid) -> np.ndarray:
    counts = grid.filled.sum(axis=1)
    return counts[counts > 0]


def _looks_rounded(grid: Grid, column: int) -> bool:
    """The same few decimals throughout show a number format. In a few cells, only a last zero shows it."""
    texts = [cell for cell in grid.window(column) if isinstance(cell, str) and is_number(cell)]
    if any(map(_EXPONENT.fullmatch, texts)):
        return True
    decimals = [found[1] for text in texts if (found := _DECIMALS.fullmatch(text))]
    if len(decimals) < max(3, 0.9 * len(texts)) or len(set(map(len, decimals))) > 1 or len(decimals[0]) > _MOST_SHOWN:
        return False
    return len(decimals) >= _FEWEST_ALIKE or any(digits.endswith("0") for digits in decimals)
