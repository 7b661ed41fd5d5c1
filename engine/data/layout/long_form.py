"""Long form: the rows of several series under one another, told apart by key columns."""

import re
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from engine.data.calendars import fit_calendar, infer_frequency
from engine.data.grid import Grid, Indices, cell_text
from engine.data.layout import words
from engine.data.layout.names import loosely
from engine.data.numbers.column import NumberColumn
from engine.data.table import Dates, Frequency

_MOST_PARTS = 31  # that can share a month and no day
_FOOTNOTE_MARKS = re.compile(r"(?:[(\[]\w{1,3}[)\]]|[0-9]{1,2}[)/]|[*†‡¹²³⁰-⁹]|[ ,;])*")


def find_keys(
    grid: Grid,
    rows: Indices,
    days: np.ndarray,
    numbers: Mapping[int, NumberColumn],
    names: Mapping[int, str],
    forced: bool,
) -> list[int]:
    """The fewest columns that, with the date, identify each row; none if the table is not in long form."""
    moments = np.unique(days, return_inverse=True)[1]
    repeated = len(rows) - (int(moments.max()) + 1)
    named = {
        c for c, n in numbers.items() if words.KEY.matches(names[c]) or (n.is_text and words.UNIT.occurs_in(names[c]))
    }
    if not repeated and days.dtype.kind == "M" and not _is_regular(days):
        texts = (c for c, parsed in numbers.items() if parsed.is_text and not words.DATE.occurs_in(names[c]))
        named |= {column for column in texts if _parts_calendars(days, _codes(key_texts(grid, rows, column)))}
    codes = {
        column: code
        for column, parsed in numbers.items()
        if _may_be_key(parsed, names[column], many_repeats=4 * repeated >= len(rows))
        and (repeated or forced or column in named)
        and 0 < (code := _codes(key_texts(grid, rows, column))).max() < (len(rows) if repeated else len(rows) / 2)
    }
    codes = {column: code for column, code in codes.items() if not _is_footnotes(grid, rows, column, moments)}
    keys: list[int] = []
    for text_only in (True, False):  # a column of whole numbers is a key only where no text will do
        candidates = [column for column in codes if numbers[column].is_text or not text_only]
        while (count := _distinct(moments)) < len(rows) and candidates:
            gains = {column: _distinct(_paired(moments, codes[column])) - count for column in candidates}
            best = max(gains, key=lambda column: gains[column])
            coded = numbers[best].is_text or words.CODE.occurs_in(names[best])
            if not _explains_repeats(gains[best], len(rows) - count, codes[best], coded):
                break
            keys.append(best)
            moments = _paired(moments, codes[best])
    # Series that follow one another in time share no date, and still must not be spliced into one.
    groups, has_values = np.zeros(len(rows), dtype=np.intp), np.zeros(len(rows), dtype=bool)
    for parsed in (parsed for parsed in numbers.values() if not parsed.is_text):
        has_values |= ~np.isnan(parsed.values)
    for column in [*keys, *(c for c in codes if numbers[c].is_text and (forced or c in named))]:
        finer = _paired(groups, codes[column] if column in keys else _loose_codes(key_texts(grid, rows, column)))
        valued = grid.filled[rows, column] | has_values  # a row with no value often lacks its unit too
        if column in keys:
            groups = finer
        elif len(np.unique(finer[valued])) > len(np.unique(groups[valued])) and (
            _singletons(finer) <= _singletons(groups)  # not a mere typo
            or (words.UNIT.occurs_in(names[column]) and grid.filled[rows, column].all())
        ):
            keys.append(column)
            groups = finer
    return sorted(keys)


def group_rows(grid: Grid, rows: Indices, keys: list[int]) -> dict[str, list[int]]:
    """The positions within `rows` of each key, in order of appearance."""
    groups: dict[str, list[int]] = {}
    for position, key in enumerate(joined_keys(grid, rows, keys)):
        groups.setdefault(key, []).append(position)
    return groups


def joined_keys(grid: Grid, rows: Indices, keys: list[int]) -> list[str]:
    columns = (key_texts(grid, rows, column) for column in keys)
    return ["/".join(filter(None, parts)) for parts in zip(*columns, strict=True)]


def key_texts(grid: Grid, rows: Indices, column: int) -> list[str]:
    cells = grid.cells[rows, column].tolist()
    known = {cell: cell_text(cell) for cell in set(cells)}
    texts = [known[cell] for cell in cells]
    if texts[0] and "" in known and _is_written_once(texts):
        for position in range(1, len(texts)):
            texts[position] = texts[position] or texts[position - 1]
    return texts


def _is_written_once(texts: list[str]) -> bool:
    """Whether each key stands only on the first row of its series. Within another key, it may come again."""
    written = list(filter(None, texts))
    if len(set(written)) == len(written):
        return True
    changes = sum(one != other for one, other in pairwise(written))
    starts = sum(bool(one) and not other for one, other in pairwise(texts))
    return 3 * len(written) <= len(texts) and 2 * changes >= len(written) and starts >= 0.9 * len(written)


def _is_regular(days: Dates) -> bool:
    return fit_calendar(days).share >= 0.9 and infer_frequency(days) is not Frequency.IRREGULAR


def _parts_calendars(days: Dates, codes: Indices) -> bool:
    """Whether the rows follow a calendar only once they are parted, as those of markets visited on different days."""
    if 3 * _distinct(codes) > len(codes) or _distinct(codes) > _MOST_PARTS:
        return False
    fits = [fit_calendar(days[codes == code]) for code in range(_distinct(codes))]
    best = max(fits, key=lambda fit: fit.regular)
    return best.share >= 0.9 and best.regular > 2 and sum(fit.regular for fit in fits) >= fit_calendar(days).regular


def _may_be_key(parsed: NumberColumn, name: str, many_repeats: bool) -> bool:
    if words.FLAG.occurs_in(name) or words.VALUE.matches(name):
        return False
    return parsed.is_text or (many_repeats and not parsed.is_empty)


def _is_footnotes(grid: Grid, rows: Indices, column: int, moments: Indices) -> bool:
    """Marks such as [12], or remarks beside a few rows, whatever their heading."""
    texts = key_texts(grid, rows, column)
    if "" not in texts:
        return False
    if all(map(_FOOTNOTE_MARKS.fullmatch, set(texts))):
        return True
    # A key that is blank for some series is still filled on most dates.
    marked = np.array([bool(text) for text in texts])
    return 2 * int(marked.sum()) < len(texts) and 2 * len(np.unique(moments[marked])) < _distinct(moments)


def _explains_repeats(gain: int, repeats: int, codes: Indices, is_text: bool) -> bool:
    """A remark beside one repeated date is no key, and neither is a series, whose values hardly repeat."""
    sizes = np.bincount(codes)
    if is_text:
        return gain > 0 and (sizes.min() > 1 or 4 * gain >= len(codes))
    return gain == repeats and 4 * gain >= len(codes) and sizes.mean() >= 3 and sizes.min() > 1


def _codes(texts: list[str]) -> Indices:
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(text, len(numbers)) for text in texts], dtype=np.intp)


def _loose_codes(texts: list[str]) -> Indices:
    loose = {text: loosely(text) for text in set(texts)}
    return _codes([loose[text] for text in texts])


def _paired(first: Indices, second: Indices) -> Indices:
    return np.unique(first * (second.max() + 1) + second, return_inverse=True)[1]


def _singletons(codes: Indices) -> int:
    return int((np.bincount(codes) == 1).sum())


def _distinct(codes: Indices) -> int:
    return int(codes.max()) + 1
