"""Long form: the rows of several series under one another, told apart by key columns."""

import re
from collections.abc import Mapping

import numpy as np

from engine.data.grid import Grid, Indices, cell_text
from engine.data.layout import words
from engine.data.layout.names import loosely
from engine.data.numbers.column import NumberColumn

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
    codes = {
        column: code
        for column, parsed in numbers.items()
        if _may_be_key(parsed, names[column], many_repeats=4 * repeated >= len(rows))
        and (repeated or forced or words.KEY.matches(names[column]))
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
    groups = np.zeros(len(rows), dtype=np.intp)
    for column in [*keys, *(c for c in codes if numbers[c].is_text and (forced or words.KEY.matches(names[c])))]:
        finer = _paired(groups, codes[column] if column in keys else _loose_codes(key_texts(grid, rows, column)))
        if column in keys:
            groups = finer
        elif _distinct(finer) > _distinct(groups) and (
            _singletons(finer) <= _singletons(groups)  # not a mere typo
            or (words.UNIT.matches(names[column]) and grid.filled[rows, column].all())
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
    written_once = bool(texts[0]) and sum(map(bool, texts)) == len(known) - 1
    if written_once:  # each key stands only on the first row of its series
        for position in range(1, len(texts)):
            texts[position] = texts[position] or texts[position - 1]
    return texts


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
