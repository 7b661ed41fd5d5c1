"""The decimal mark of each column, from its own cells where they show it and from its neighbours' where not."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from engine.data.findings import Findings, quoted
from engine.data.grid import Cell, Grid, Indices
from engine.data.numbers.cells import is_number, parse_number
from engine.data.numbers.column import texts_of
from engine.data.questions import Question
from engine.support.notices import Remedy

_ONES = str.maketrans("023456789", "111111111")
_LEADING_ZERO = re.compile(r"0(?<![0-9.,]0)(?=[.,])")


@dataclass(frozen=True)
class _Evidence:
    mark: str | None  # the one that most telling cells show
    open_signs: frozenset[str]  # the signs in cells such as 1,234, which either mark can read
    has_hundreds: bool  # 987 beside 1.002 hints at thousands


def decimal_marks(grid: Grid, rows_of: Mapping[int, Indices], chosen: str | None, findings: Findings) -> dict[int, str]:
    """`rows_of` gives the data rows of each column."""
    if chosen:
        return dict.fromkeys(rows_of, chosen)
    evidence = {}
    for column, rows in rows_of.items():
        findings.check()
        evidence[column] = _weigh(grid.cells[rows, column].tolist())
    shown = {each.mark for each in evidence.values() if each.mark}
    common = next(iter(shown)) if len(shown) == 1 else None
    marks = {}
    for column, each in evidence.items():
        mark = each.mark or common
        if mark is None and each.open_signs:
            mark = None if shown else _by_custom(each, grid.separator, findings)
            if mark is None:
                raise _question(grid, rows_of[column], column)
        marks[column] = mark or "point"
    findings.guess("decimal", common or ("comma" if "comma" in marks.values() else "point"))
    return marks


def _weigh(cells: list[Cell]) -> _Evidence:
    text = texts_of(cells)
    # Only the pattern of digits matters, and a column has few patterns. 0,123 is no group of thousands.
    shapes = Counter(_LEADING_ZERO.sub("1111", text).translate(_ONES).split("\n"))
    votes: Counter[str] = Counter()
    open_signs = set()
    for shape, count in shapes.items():
        if ("." in shape or "," in shape) and "1" in shape:
            point, comma = parse_number(shape, "point"), parse_number(shape, "comma")
            if point is not None and comma is not None:
                open_signs.add("," if "," in shape else ".")
            elif point is not None or comma is not None:
                votes["point" if comma is None else "comma"] += count
    return _Evidence(votes.most_common(1)[0][0] if votes else None, frozenset(open_signs), "111" in shapes)


def _by_custom(evidence: _Evidence, separator: str | None, findings: Findings) -> str | None:
    """With nothing but cells such as 1,234 to go by: commas separate where points are decimal, semicolons elsewhere."""
    if evidence.open_signs == {"."}:
        return "point" if separator != "semicolon" and not evidence.has_hundreds else None
    if evidence.open_signs == {","} and separator == "comma":
        findings.note(
            "Commas in numbers were taken to separate thousands. They could be decimal.",
            remedy=Remedy.of("Read them as decimal", decimal="comma"),
        )
        return "point"
    if evidence.open_signs == {","} and separator == "semicolon" and not evidence.has_hundreds:
        findings.note(
            "Commas in numbers were taken as decimal. They could separate thousands.",
            remedy=Remedy.of("Read them as thousands", decimal="point"),
        )
        return "comma"
    return None


def _question(grid: Grid, rows: Indices, column: int) -> Question:
    for row in rows:
        cell = grid.cells[row, column]
        point, comma = parse_number(cell, "point"), parse_number(cell, "comma")
        if is_number(cell) and point is not None and comma is not None and point != comma:
            # Whole numbers only: 1.234 in an answer would be as ambiguous as the cell.
            prompt = f"How large is {quoted(cell)} in cell {grid.place(row, column)}? Its decimal mark is in doubt."
            answers = (("point", f"about {point:.0f}"), ("comma", f"about {comma:.0f}"))
            return Question(prompt, "decimal", answers)
    answers = (("point", "a point"), ("comma", "a comma"))
    return Question(f"Which is the decimal mark in {grid.line(column)}?", "decimal", answers)
