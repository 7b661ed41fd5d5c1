"""The names of the series, from the rows above them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from engine.data.dates.months import plain
from engine.data.grid import Grid
from engine.data.layout import words
from engine.data.numbers.cells import is_number, is_word

Names = list[str]

UNIT = re.compile(
    r"[(\[].*[)\]]|(?:in )?(?:%|per ?cent)(?: of .*| p\.?a\.?)?|.*= ?100|(?:[a-z]{3} |(?:us)?[$€£] ?)(?:m|mn|bn)"
    r"|(?:\S+ )?(?:thousand|million|billion)s?(?: of .*)?",
    re.IGNORECASE,
)
_LOOSE_MARKS = re.compile(r"(?<![0-9])[.,;:](?![0-9])|[.,;:]$|[\s'’_]|(?<=[^\W\d])-(?=[^\W\d])")


@dataclass(frozen=True)
class Header:
    row: int | None
    names: Names  # "" where a column has no heading


def read_header(grid: Grid, above: Sequence[int], stub: int | None, columns: list[int]) -> Header:
    """The row that names the columns best. Names that repeat are told apart by the rows near it."""
    lines = {row: [grid.text(row, column) for column in columns] for row in above}
    over_dates = {row: texts for row, texts in lines.items() if not any(texts) and not grid.turned}
    lines = {row: texts for row, texts in lines.items() if any(texts)}
    if grid.turned:
        lines = {row: _filled_forward(texts) if _is_merged(texts) else texts for row, texts in lines.items()}
    if not lines:
        return Header(None, [""] * len(columns))
    best = max(lines, key=lambda row: _merit(grid, row, above, stub, lines[row]))
    if all(map(UNIT.fullmatch, lines[best])) and all(lines.get(best - 1, [""])):
        best -= 1  # the heading of the dates stands beside the units
    names = lines.pop(best)
    if not grid.turned and not all(names):
        names = _with_subheadings(names, lines.get(best + 1, [""] * len(names)))
        names = _completed(names, [lines[row] for row in (best - 1, best + 1) if row in lines])
    # Words before codes in numbers, and near rows before far ones.
    lines |= over_dates
    for row in sorted(lines, key=lambda row: (_is_numeric(lines[row]), abs(row - best))):
        if len(set(names)) < len(names):
            names = _told_apart(names, _spanning(grid, row, lines[row], columns), before=row < best)
    if grid.turned:
        names = _told_apart(names, _subtitles(grid, best, columns), before=True)
    return Header(best, names)


def block_title(grid: Grid, above: Sequence[int], header: int | None, columns: Sequence[int]) -> str:
    """The nearest text above the headings that is not a detail of the download: a ticker, a country, a subtitle."""
    for row in reversed([row for row in above if header is None or row < header]):
        texts = [text for column in columns if (text := grid.text(row, column))]
        if len(texts) == 1 and not is_number(texts[0]):
            return texts[0]
    return ""


def numbered_apart(names: Sequence[str]) -> Names:
    """The last resort for names that still repeat: GDP, GDP (2)."""
    taken, counts, result = set(names), Counter[str](), []
    for name in names:
        counts[name] += 1
        unique = name
        while counts[name] > 1 and (unique := f"{name} ({counts[name]})") in taken:
            counts[name] += 1
        taken.add(unique)
        result.append(unique)
    return result


def loosely(name: str) -> str:
    """A name less what people type now one way and now another: case, accents, spaces and stops."""
    return _LOOSE_MARKS.sub("", plain(name))


def _merit(grid: Grid, row: int, above: Sequence[int], stub: int | None, texts: Names) -> tuple[object, ...]:
    label = "" if stub is None else grid.text(row, stub)
    coverage = sum(map(bool, texts)) / len(texts)
    on_date_row = words.DATE.matches(label) and not grid.turned and not label.endswith(":")
    wordy = not _is_numeric(texts)
    detail = words.DETAIL.matches(label) or label.endswith(":")
    if stub is None and grid.widths is not None:  # with no label to go by, a title shows by its number of fields
        detail = grid.widths[row] != grid.widths[above[-1] + 1]
    # In a wide table of many keys no label column is unique, and the one called a name beats the more varied.
    variety = len(set(texts) - {""}) / len(texts)
    named = words.NAME.matches(label) and (variety == 1 or (grid.turned and len(set(texts)) > 1))
    set_apart = bool(label) and not grid.turned and any(not grid.filled[below].any() for below in above if below > row)
    if on_date_row:
        return (coverage > 0.5, True, coverage, wordy, row)
    return (coverage > 0.5, False, wordy, not detail, named, not set_apart, variety, -row)


def _is_numeric(texts: Names) -> bool:
    return all(is_number(text) and not any(map(str.isalpha, text)) for text in texts if text)


def _is_merged(texts: Names) -> bool:
    return bool(texts[0]) and 2 * sum(map(bool, texts)) <= len(texts)


def _filled_forward(texts: Names) -> Names:
    """A merged cell has its text in its first column only."""
    filled: Names = []
    for text in texts:
        filled.append(text or (filled[-1] if filled else ""))
    return filled


def _spanning(grid: Grid, row: int, texts: Names, columns: list[int]) -> Names:
    """The heading merged over each column. That of a block may stand over its dates."""
    if not grid.turned and sum(map(bool, texts)) < 2:
        own = set(columns)
        texts = [
            text or ("" if c - 1 in own or not c else grid.text(row, c - 1))
            for text, c in zip(texts, columns, strict=True)
        ]
    return _filled_forward(texts)


def _subtitles(grid: Grid, row: int, columns: list[int]) -> Names:
    """In a wide table, the last label above each series that has no values of its own."""
    own = set(columns)
    texts = _filled_forward(["" if c in own else grid.text(row, c) for c in range(max(columns) + 1)])
    return [texts[column] for column in columns]


def _with_subheadings(names: Names, below: Names) -> Names:
    """A heading merged over several columns names them together with the headings under it."""
    groups = _filled_forward(names)
    merged = {group for group, name, text in zip(groups, names, below, strict=True) if text and not name}
    merged &= {name for name, text in zip(names, below, strict=True) if text}
    return [
        f"{group} {text}".strip() if group in merged and is_word(text) else name
        for group, name, text in zip(groups, names, below, strict=True)
    ]


def _completed(names: Names, neighbours: list[Names]) -> Names:
    """A heading merged over two rows sits in only one of them."""
    for texts in neighbours:
        names = [name or ("" if is_number(text) else text) for name, text in zip(names, texts, strict=True)]
    return names


def _told_apart(names: Names, qualifiers: Names, before: bool) -> Names:
    variants: dict[str, set[str]] = {}
    for name, qualifier in zip(names, qualifiers, strict=True):
        variants.setdefault(name, set()).add(qualifier)
    return [
        (f"{qualifier} {name}" if before else f"{name} {qualifier}").strip() if len(variants[name]) > 1 else name
        for name, qualifier in zip(names, qualifiers, strict=True)
    ]
