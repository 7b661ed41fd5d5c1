"""A table with no dates: its rows are numbered."""

import numpy as np

from engine.data.findings import Findings
from engine.data.grid import Grid, Indices
from engine.data.layout import words
from engine.data.layout.frame import Frame
from engine.data.layout.sections import Section
from engine.data.numbers.cells import is_number, is_word
from engine.data.table import Frequency


def undated_frame(grid: Grid, header_row: int | None, findings: Findings) -> Frame | None:
    used = np.flatnonzero(grid.filled.any(axis=0)).tolist()
    numeric = [c for c in used if 2 * sum(map(is_number, window := grid.window(c))) > sum(map(is_word, window))]
    rows = _numeric_rows(grid, numeric, used[0], header_row or 0) if numeric else None
    if rows is None:
        return None
    numbers = np.arange(1, len(rows) + 1)
    if len(numeric) > 1 and (own := _counter(grid, rows, numeric[0])) is not None:
        numbers = own if own.min() >= 1 else own - own.min() + 1
        used.remove(numeric[0])
    findings.note(f"There are no dates, so the rows are numbered from {numbers.min()} to {numbers.max()}.")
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
    newest_first = words.STEP.matches(heading) or words.DATE.matches(heading)
    return numbers if (np.diff(numbers) == 1).all() or (newest_first and (np.diff(numbers) == -1).all()) else None
