"""A table with no dates: its rows are numbered."""

import re

import numpy as np

from engine.data.findings import Findings, quoted
from engine.data.grid import Grid, Indices, cell_text
from engine.data.layout import words
from engine.data.layout.axes import top_heading
from engine.data.layout.sections import Section
from engine.data.layout.series import Frame
from engine.data.numbers.cells import is_number, is_word
from engine.data.questions import NUMBER_THE_ROWS, Unclear
from engine.data.table import Frequency

_DATE_LIKE = re.compile(r"[0-9]{4}|[0-9]+[-/.:][0-9]+[-/.:][0-9]|[0-9][-/ ][^\W\d]{3}|[^\W\d]{3}[-/][0-9]")
_CODED = re.compile(r"[0-9]{6,8}|[12] [0-9]{3}")  # numbers such as 31012020, which no counter reaches


def refuse_unread_dates(grid: Grid) -> None:
    """Dates in a spelling that is not known must not quietly become observation numbers."""
    for place, column in enumerate(np.flatnonzero(grid.filled.any(axis=0))[:20].tolist()):
        window = grid.window(column)
        texts = [cell for cell in window if isinstance(cell, str) and is_word(cell)]
        rows = np.flatnonzero(grid.filled[:, column])
        headed = words.DATE.matches(grid.text(rows[0], column)) or words.DATE.matches(top_heading(grid, column))
        coded = [text for text in map(cell_text, window) if _CODED.fullmatch(text)]
        suspects = texts + coded if headed else [text for text in texts if place == 0 and _DATE_LIKE.search(text)]
        if len(suspects) > max(1, len(window) / 2):
            row = rows[len(rows) // 2]
            raise Unclear(
                f"{quoted(grid.cells[row, column])} in cell {grid.place(row, column)} is not understood as a date. "
                "Write dates as 2022-02-24, 2010-12, 2008 Q3 or 1990, or number the rows.",
                remedy=NUMBER_THE_ROWS,
            )


def undated_frame(grid: Grid, header_row: int | None, findings: Findings) -> Frame | None:
    used = np.flatnonzero(grid.filled.any(axis=0)).tolist()
    numeric = [c for c in used if 2 * sum(map(is_number, window := grid.window(c))) > sum(map(is_word, window))]
    rows = _numeric_rows(grid, numeric, used[0], header_row or 0) if numeric else None
    if rows is None:
        return None
    numbers = np.arange(1, len(rows) + 1)
    if len(numeric) > 1 and (own := _counter(grid, rows, numeric[0])) is not None:
        numbers = own if own[0] >= 1 else numbers
        used.remove(numeric[0])
    findings.note(f"There are no dates, so the rows are numbered from {numbers[0]} to {numbers[-1]}.")
    section = Section(range(max(0, rows[0] - 60), rows[0]), rows)
    return Frame(grid, section, used, None, numbers.astype("datetime64[D]"), Frequency.UNDATED)


def _numeric_rows(grid: Grid, numeric: list[int], stub: int, start: int) -> Indices | None:
    def is_data(row: int) -> bool:
        cells = grid.cells[row, numeric]
        summary = words.SUMMARY.matches(grid.text(row, stub))
        return sum(map(is_number, cells)) > sum(map(is_word, cells)) and not summary

    candidates = np.flatnonzero(grid.filled[:, numeric].any(axis=1))
    first = next((row for row in candidates.tolist() if row >= start and is_data(row)), None)
    if first is None:
        return None
    last = next(row for row in candidates[::-1].tolist() if is_data(row))
    return candidates[(first <= candidates) & (candidates <= last)]


def _counter(grid: Grid, rows: Indices, column: int) -> np.ndarray | None:
    """The file's own observation numbers, if its first column holds them."""
    heading = grid.text(rows[0] - 1, column) if rows[0] else ""
    if heading and not words.COUNTER.matches(heading) and not words.DATE.matches(heading):
        return None
    texts = [grid.text(row, column) for row in rows]
    if len(texts) < 3 or not all(text.isdecimal() and len(text) <= 7 for text in texts):
        return None
    numbers = np.array([int(text) for text in texts])
    return numbers if (np.diff(numbers) == 1).all() else None
