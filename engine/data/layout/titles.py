"""Better names than one row of headings gives: wrapped headings made whole, and titles put before their codes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from engine.data.dates.labels import NO_YEAR, Kind, parse_label
from engine.data.grid import Grid, cell_text
from engine.data.layout import words
from engine.data.layout.names import UNIT, Names, read_header
from engine.data.numbers.cells import is_number, is_word, parse_number

_CODE = re.compile(r"(?=.*[A-Z])[A-Z0-9^][A-Za-z0-9_.@:/=^-]*")
_QUERY = re.compile(r"[\w.@]+\{[\w,.]+\}")  # a cube and the place in it
_TAG = re.compile(r"#[a-z]\w*(?: ?\+\w+)*")  # of the Humanitarian Exchange Language
_MEASURE = re.compile(
    r".*(?:[%$€£¥/=]|\b(?:per|index|percent|rate|units?|tonnes?|tons?|thousands?|millions?|billions?|dollars?|euros?"
    r"|usd|eur|gbp|jpy|chf|cny|points?|bps?|bbl|oz|n?sa|adjusted|daily|weekly|monthly|quarterly|annual)\b).*",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"[0-9]:[0-9]{2}(?![0-9])|[0-9] ?[時时시] ?[0-9]")
_YEAR = re.compile(r"(?<![0-9])20[0-9]{2}(?![0-9])")
_LONGEST_PIECE = 30  # of a heading that is wrapped over rows
_MOST_PIECES = 8


@dataclass(frozen=True)
class Headings:
    row: int | None
    names: Names  # "" where a column has no heading
    codes: list[tuple[str, ...]]


def read_headings(grid: Grid, above: Sequence[int], stub: int | None, columns: list[int]) -> Headings:
    above = [row for row in above if not _is_no_heading(grid, row, stub, columns)]
    if len(filled := [row for row in above if grid.filled[row, columns].any()]) > 1:
        above = [row for row in above if row not in filled[1:] or not _is_tags(grid, row)]
    header = read_header(grid, above, stub, columns)
    if header.row is None:
        lone = [_name_over_dates(grid, above, stub)] if len(columns) == 1 else header.names
        return Headings(None, lone, [()] * len(columns))
    lines = {row: [grid.text(row, column) for column in columns] for row in above}
    labels = {row: "" if stub is None else grid.text(row, stub) for row in above}
    own = lines.pop(header.row)
    code_rows = [texts for row, texts in lines.items() if words.CODES.matches(labels[row])]
    codes = [tuple(texts[index] for texts in code_rows) for index in range(len(columns))]
    if titles := _titles(own, labels[header.row], lines, labels):
        names = [titled(title, code) or name for title, code, name in zip(titles, own, header.names, strict=True)]
        return Headings(header.row, names, [(*each, t, code) for each, t, code in zip(codes, titles, own, strict=True)])
    if titles := _spelled_out_codes(own, lines if grid.turned else _over_country_codes(own, header.row, lines)):
        names = list(map(titled, titles, own))
        return Headings(header.row, names, [(*each, t, code) for each, t, code in zip(codes, titles, own, strict=True)])
    if not grid.turned and (titles := _stacked_titles(own, lines, labels)):
        return Headings(header.row, titles, [(*each, code) for each, code in zip(codes, own, strict=True)])
    if grid.turned or grid.separator == "space" or all(map(is_code, own)):
        return Headings(header.row, header.names, codes)
    return Headings(header.row, _unwrapped(header.names, own, header.row, lines, labels), codes)


def titled(title: str, code: str) -> str:
    return title if not title or not code or code in re.split(r"[\s(),]+", title) else f"{title} ({code})"


def table_title(grid: Grid, above: Sequence[int], header: int | None, columns: Sequence[int]) -> str:
    """What is labelled as the title, or else the nearest lone text that is not a detail of the download."""
    rows = [row for row in above if header is None or row < header]
    lines = [[text for column in columns if (text := grid.text(row, column))] for row in reversed(rows)]
    for texts in lines:
        label, _, title = ":".join(text.removesuffix(":") for text in texts).partition(":")
        if len(texts) <= 2 and title.strip() and words.DESCRIPTION.matches(label):
            return title.strip()
    lone = (texts[0] for texts in lines if len(texts) == 1)
    return next((text for text in lone if not is_number(text) and not _is_detail(text)), "")


def subtitle(grid: Grid, above: Sequence[int], header: int | None, columns: Sequence[int]) -> str:
    """A line under the headings that names only the first of several tables. `columns` start with the dates."""
    if header is None or not above or above[-1] <= header or grid.filled[above[-1], list(columns[1:])].any():
        return ""
    text = grid.text(above[-1], columns[0])
    return text if is_word(text) and not _is_detail(text) else ""


def title_over_periods(grid: Grid, line: int) -> str:
    """In a wide table, a lone text in the row above that of the periods."""
    if not grid.turned or not line:
        return ""
    cells = grid.cells[grid.filled[:, line - 1], line - 1]
    text = cell_text(cells[0]) if len(cells) == 1 and is_word(cells[0]) else ""
    return "" if _is_detail(text) else text


def is_stamp(text: str) -> bool:
    """The time of a download, in any language if it has a clock time."""
    if not _YEAR.search(text) or parse_label(text):
        return False
    label = parse_label(text.partition(":")[2].strip())
    dated = label is not None and label.kind in (Kind.DAY, Kind.OPEN, Kind.OPEN_NAMED)
    return dated or words.DOWNLOAD.occurs_in(text) or bool(_CLOCK.search(_YEAR.sub("", text)))


def _is_detail(text: str) -> bool:
    return is_stamp(text) or words.DETAIL.matches(text) or words.DATE.matches(text)


def _is_no_heading(grid: Grid, row: int, stub: int | None, columns: list[int]) -> bool:
    """A row of data whose date is an error value or blank, the time of the download, or a rule."""
    cells = [cell for cell in grid.cells[row, columns[:50]] if cell != ""]
    if stub is not None and re.fullmatch(r"#[^\W\d].*|#{3,}|Err:[0-9]+", grid.text(row, stub)):
        return not any(map(is_word, cells))
    if stub is not None and not grid.turned and not grid.filled[row, stub] and _resembles_next(grid, row, columns[:50]):
        return True
    return bool(cells) and all(isinstance(cell, str) and (is_stamp(cell) or not cell.strip("-–—.")) for cell in cells)


def _is_tags(grid: Grid, row: int) -> bool:
    tags = [isinstance(cell, str) and bool(_TAG.fullmatch(cell)) for cell in grid.cells[row, :200] if cell != ""]
    return 2 * sum(tags) > len(tags)


def _resembles_next(grid: Grid, row: int, columns: list[int]) -> bool:
    """Maturities may head columns, but they are not so close to the values under them."""
    pairs = [[parse_number(grid.text(each, c).replace(",", "."), "point") for each in (row, row + 1)] for c in columns]
    close = all(own and below and 0.9 < own / below < 1.1 for own, below in pairs)
    return close and any(own and own % 0.25 for own, _ in pairs)


def _name_over_dates(grid: Grid, above: Sequence[int], stub: int | None) -> str:
    if stub is None or grid.turned:
        return ""
    texts = (grid.text(row, stub) for row in reversed(above[-3:]))
    return next((text for text in texts if is_word(text) and not _is_detail(text) and len(text) <= 80), "")


def is_code(text: str) -> bool:
    capitals = bool(_CODE.fullmatch(text)) and sum(map(str.islower, text)) <= len(text) // 4
    return capitals or bool(_QUERY.fullmatch(text))


def _titles(own: Names, label: str, lines: dict[int, Names], labels: dict[int, str]) -> Names | None:
    """The row that describes the series, if the headings `own` are only their codes."""
    filled = list(filter(None, own))
    if words.DESCRIPTION.matches(label) or not (words.CODES.matches(label) or all(map(is_code, filled))):
        return None
    full = {row: texts for row, texts in lines.items() if all(map(is_word, texts))}
    if labelled := [texts for row, texts in full.items() if words.DESCRIPTION.matches(labels[row])]:
        return labelled[0]
    if not all(re.search(r"[0-9_.]", code) for code in filled):  # GDP and CPI are names in their own right
        return None
    certain = words.CODES.matches(label)
    unlabelled = (t for row, t in full.items() if not labels[row] and (certain or len(set(t)) == len(t)))
    return next((texts for texts in unlabelled if all(map(_is_description, texts))), None)


def _spelled_out_codes(own: Names, lines: dict[int, Names]) -> Names | None:
    """A line of words with one entry for each code, as 'country' beside 'iso3'."""
    if len(set(own)) < max(2, len(own)) or not all(map(is_code, own)):
        return None
    varied = (texts for texts in lines.values() if len(set(texts)) == len(own) and all(map(is_word, texts)))
    return next((texts for texts in varied if 2 * sum(map(is_code, texts)) < len(texts)), None)


def _over_country_codes(own: Names, header: int, lines: dict[int, Names]) -> dict[int, Names]:
    """The row just above codes of one length, such as those of countries, unless it gives their units."""
    texts = lines.get(header - 1, [])
    alike = len(own) > 2 and len(set(map(len, own))) == 1 and all(map(str.isalpha, own))
    return {header - 1: texts} if alike and not any(UNIT.fullmatch(t) or _MEASURE.fullmatch(t) for t in texts) else {}


def _stacked_titles(own: Names, lines: dict[int, Names], labels: dict[int, str]) -> Names | None:
    """Codes under a row for each dimension (holder, sector): the words that tell the series apart."""
    if len(set(own)) < max(2, len(own)) or not all(is_code(code) and re.search(r"[0-9_.@]", code) for code in own):
        return None
    rows = [
        texts
        for row, texts in lines.items()
        if labels[row] and not _is_detail(labels[row]) and len(set(texts)) > 1 and any(texts[1:])
        if all(is_word(text) and not _is_figure(text) for text in texts if text) and not all(map(is_code, texts))
    ]
    titles = [" ".join(filter(None, parts)) for parts in zip(*rows, strict=True)]
    return titles if len(set(titles) - {""}) == len(own) else None


def _is_description(text: str) -> bool:
    return len(text.split()) > 2 and not UNIT.fullmatch(text) and not _is_detail(text)


def _unwrapped(names: Names, own: Names, header: int, lines: dict[int, Names], labels: dict[int, str]) -> Names:
    """Words that stand directly over or under a heading belong to it."""
    stacks = [[text] if text else [] for text in own]
    for step in (-1, 1):
        growing = {index for index, text in enumerate(names) if text}
        for row in range(header + step, header + step * _MOST_PIECES, step):
            if row not in lines or not _continues(lines[row], labels[row], abs(row - header), below=step > 0):
                break
            growing = {index for index in growing if _is_piece(lines[row][index])}
            for index in growing:
                stacks[index].insert(0 if step < 0 else len(stacks[index]), lines[row][index])
    whole = [" ".join(dict.fromkeys(stack)) for stack in stacks]
    repeats = Counter(whole)
    # A name that was told apart by a merged heading has words that are not in its stack.
    return [
        new
        if len(stack) > 1 and set(name.split()) <= set(new.split()) and (repeats[new] == 1 or name == text)
        else name
        for name, text, new, stack in zip(names, own, whole, stacks, strict=True)
    ]


def _continues(texts: Names, label: str, distance: int, below: bool) -> bool:
    if (label and (below or distance == 1 or all(texts))) or any(map(_is_figure, texts)):
        return False
    if below:
        return not any(_MEASURE.fullmatch(text) or is_code(text) for text in texts)
    side_by_side = any(left and right for left, right in pairwise(texts))
    merged = bool(texts[0]) and not side_by_side and distance == 1
    return not merged and not all(map(is_code, texts))


def _is_figure(text: str) -> bool:
    return is_number(text) or ((label := parse_label(text)) is not None and label.year != NO_YEAR)


def _is_piece(text: str) -> bool:
    short = 0 < len(text) <= _LONGEST_PIECE and ":" not in text
    return short and is_word(text) and not UNIT.fullmatch(text) and not is_stamp(text)
