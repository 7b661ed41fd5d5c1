"""Which of a table's columns of numbers are series."""

import numpy as np

from engine.data.layout import words
from engine.data.layout.bookkeeping import is_counter, is_part_of_date, is_time_stamp
from engine.data.layout.frame import Frame
from engine.data.numbers.cells import is_number, is_word
from engine.data.numbers.column import NumberColumn


def series_columns(
    frame: Frame, numbers: dict[int, NumberColumn], names: dict[int, str], groups: dict[str, list[int]]
) -> list[int]:
    grid = frame.grid
    columns = [column for column, parsed in numbers.items() if not parsed.is_text]
    has_text = len(columns) < len(numbers)
    filled = [column for column in columns if not numbers[column].is_empty]
    if grid.turned:
        return [column for column in columns if filled and is_listed(frame, column, filled)]
    columns = [column for column in columns if not is_bookkeeping(frame, numbers[column], names[column], column)]
    filled = [column for column in columns if not numbers[column].is_empty]
    if observed := [column for column in filled if words.OBSERVED_VALUE.matches(names[column])]:
        return observed[:1]
    parts = list(groups.values()) or [list(range(len(frame.rows)))] if has_text or groups else []
    keylike = [c for c in filled if words.KEY.matches(names[c]) or words.CODE.occurs_in(names[c])]
    codes = {c for c in keylike if parts and not _varies(numbers[c].values, parts)}
    if parts and any(words.VALUE.matches(names[column]) for column in filled):
        # Beside a Value column, numbers that never change within a series describe it: its scale, its decimals.
        varying = {c for c in filled if _varies(numbers[c].values, parts) and not words.FLAG.matches(names[c])}
        varying -= {c for c in varying if _is_other_date(numbers[c].values, names[c])}
        return [c for c in filled if words.VALUE.matches(names[c]) or c in varying]
    if 3 * len(groups) <= len(frame.rows) and groups:  # so does a market's latitude
        fixed = {column for column in filled if not _varies(numbers[column].values, parts)}
        codes |= fixed if len(fixed) < len(filled) else set()
    marked_missing = {c for c in columns if names[c] and not words.FLAG.occurs_in(names[c]) and _is_marked(frame, c)}
    kept = [
        column
        for column in columns
        if column not in codes and (not numbers[column].is_empty or column in marked_missing)
    ]
    return [column for column in kept if not is_aside(frame, names, column)]


def is_listed(frame: Frame, column: int, numeric: list[int]) -> bool:
    """Whether a row of a wide table is one of its series, even with no values, and not a footnote or a subtitle."""
    grid, above = frame.grid, frame.section.above
    if any(map(is_number, set(grid.cells[frame.rows, column].tolist()))):
        return True
    labels, usual = (sum(map(is_word, grid.cells[above, each])) for each in (column, numeric[0]))
    marked_missing = 2 * grid.filled[frame.rows, column].sum() > len(frame.rows)
    return labels >= (1 if marked_missing else max(2, usual))


def is_aside(frame: Frame, names: dict[int, str], column: int) -> bool:
    """Sums and means worked out beside a table: a few figures with no heading, each after its own label."""
    if names[column] or not any(names.values()) or column - 1 not in names:
        return False
    rows = frame.rows[frame.grid.filled[frame.rows, column]]
    labels = frame.grid.cells[rows, column - 1]
    labelled = all(labels) and any(map(is_word, labels)) and not any(map(is_number, labels))
    return 2 * len(rows) < len(frame.rows) and labelled


def is_bookkeeping(frame: Frame, parsed: NumberColumn, name: str, column: int) -> bool:
    dated = frame.stub is not None
    return is_noise(frame, parsed, name, column) or (dated and is_part_of_date(parsed.values, name, frame.days))


def is_noise(frame: Frame, parsed: NumberColumn, name: str, column: int) -> bool:
    if frame.stub is None:
        return False
    return is_counter(parsed.values, name, column < frame.stub) or is_time_stamp(parsed.values, name, frame.days)


def _is_other_date(values: np.ndarray, name: str) -> bool:
    """Such as the year and month in which a figure was last revised."""
    known = values[~np.isnan(values)]
    years = words.YEAR.occurs_in(name) and np.isin(known, np.arange(1900, 2100)).all()
    return bool(years or (words.MONTH.matches(name) and np.isin(known, np.arange(13)).all()))


def _is_marked(frame: Frame, column: int) -> bool:
    return bool(frame.grid.filled[frame.rows, column].all())


def _varies(values: np.ndarray, parts: list[list[int]]) -> bool:
    return any(np.fmax.reduce(values[part]) > np.fmin.reduce(values[part]) for part in parts)
