"""Text with separators -> a grid."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from engine.data.dates.labels import parse_label
from engine.data.findings import Findings
from engine.data.grid import Grid, cells_from_rows
from engine.data.limits import CELLS, check_cells, check_extent
from engine.data.numbers.cells import is_number
from engine.data.questions import Unclear
from engine.support.errors import InputError

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*[\r\n]', re.IGNORECASE)
_SAMPLE_CHARACTERS = 20_000


def read_delimited(text: str, chosen: str | None, findings: Findings) -> Grid:
    text = text.rstrip(" \r\n")  # a last tab stands before an empty cell
    if not text or text.isspace():
        raise InputError("There is nothing in it. Download, save or copy the data again.")
    separator = chosen or _declared_separator(text) or _likeliest_separator(text)
    findings.guess("separator", separator)
    lines = max(text.count("\n"), text.count("\r")) + 1
    check_cells(lines + (0 if separator == "space" else text.count(SEPARATORS[separator])))
    if separator == "space" and len(text) > 2 * CELLS:
        check_cells(sum(len(text[start : start + 2**20].split()) for start in range(0, len(text), 2**20)))
    # A stream over bytes, since StringIO would hold four bytes a character.
    stream = io.TextIOWrapper(io.BytesIO(text.encode("utf-8", "replace")), encoding="utf-8")
    rows: list[tuple[str, ...]] = []
    unread = _rows(stream, separator)
    while batch := list(islice(unread, 10_000)):
        findings.check()
        rows += batch
    if _DECLARED.match(text):
        rows[0] = ()
    return Grid(cells_from_rows(rows), separator=separator, widths=np.array([len(row) for row in rows]))


def unpacked(grid: Grid, chosen: str | None, findings: Findings) -> Grid:
    """A CSV file opened with the wrong separator and saved again has each whole line in its first cell."""
    if not grid.cells.size or grid.filled[:, 1:].any():
        return grid
    window = grid.window(0)
    packed = [c for c in window if isinstance(c, str) and re.search(r"[,;\t]", c) and not _is_datum(c)]
    if 2 * len(packed) <= len(window):
        return grid
    own = Findings(findings.check)
    try:
        inner = read_delimited("\n".join(map(str, grid.cells[:, 0])), chosen, own)
    except Unclear:
        if grid.sheet and _likeliest_separator("\n".join(packed)) == "space":
            return grid
        raise
    if grid.sheet and inner.separator == "space" and not chosen:  # sentences, with a comma here and there
        return grid
    findings.guesses |= own.guesses
    return Grid(inner.cells, grid.sheet, inner.separator, inner.widths)


def _split(lines: Iterable[str], separator: str) -> "csv.Reader":  # type: ignore[name-defined]
    if separator == "space":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=SEPARATORS[separator], skipinitialspace=True)


def _rows(lines: Iterable[str], separator: str) -> Iterator[tuple[str, ...]]:
    reader = _split(lines, separator)
    line = width = 0
    try:
        for count, row in enumerate(reader, start=1):
            if reader.line_num > line + 1 and _swallows_data(row, separator):
                raise csv.Error
            line, width = reader.line_num, max(width, len(row))
            if count * width > CELLS:
                check_extent(count, width)
            yield tuple(map(str.strip, row))
    except csv.Error:
        raise Unclear(
            f'Line {line + 1} opens a quotation mark (") that it does not close, or has an overlong cell. '
            "Correct that line, or choose another separator.",
            options=("separator",),
        ) from None


def _swallows_data(row: list[str], separator: str) -> bool:
    """A heading or a footnote may run over several lines; lines of data inside a cell mean a stray quotation mark."""
    inner = [line.split(SEPARATORS[separator]) for cell in row for line in cell.split("\n")[1:200]]
    return any(len(fields) > 1 and sum(_is_datum(field.strip()) for field in fields[:50]) > 1 for fields in inner)


def _declared_separator(text: str) -> str | None:
    found = _DECLARED.match(text)
    return next((name for name, sign in SEPARATORS.items() if found and sign == found[1]), None)


def _likeliest_separator(text: str) -> str:
    """The one under which most of the text falls into dates and numbers."""
    middle = text[len(text) // 2 :][:_SAMPLE_CHARACTERS].splitlines()[1:] if len(text) > _SAMPLE_CHARACTERS else []
    lines = [line for line in text[:_SAMPLE_CHARACTERS].splitlines()[:100] + middle[:100] if line.strip()]
    present = [name for name, sign in SEPARATORS.items() if name == "comma" or any(sign in line for line in lines)]
    scores = {name: sum(_data_characters(line, name) for line in lines) for name in present}
    spaces = scores.pop("space", 0)
    best = max(scores, key=lambda name: scores[name])
    # Prose has spaces and numbers too, so spaces must win clearly, on lines that the others do not explain.
    divided = sum(SEPARATORS[best] in line and _data_characters(line, best) > 3 for line in lines)
    return "space" if spaces > 1.5 * scores[best] and (2 * divided < len(lines) or spaces > 3 * scores[best]) else best


def _data_characters(line: str, separator: str) -> int:
    fields = [field.strip() for field in next(_split([line], separator), [])]
    return sum(len(field) for field in fields if "\t" not in field and _is_datum(field))


def _is_datum(text: str) -> bool:
    return is_number(text) or (parse_label(text) is not None and not re.search(r",\S", text))
