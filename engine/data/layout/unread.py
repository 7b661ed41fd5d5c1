"""Periods that cannot be read. They must not quietly become observation numbers, in which time may run backwards."""

import re
from collections import Counter

import numpy as np

from engine.data.dates.counts import COUNTS
from engine.data.dates.labels import NO_YEAR, Kind, parse_label
from engine.data.dates.months import plain
from engine.data.dates.numeric import number_text
from engine.data.findings import quoted
from engine.data.grid import Grid, cell_text
from engine.data.layout import words
from engine.data.layout.axes import top_heading
from engine.data.numbers.cells import is_word
from engine.data.questions import NUMBER_THE_ROWS, Question, Unclear

_DATE_LIKE = re.compile(
    plain(r"[0-9]{4}|[0-9]+[-/.:][0-9]+[-/.:][0-9]|[0-9][-/ ][^\W\d]{3}|[^\W\d]{3}[-/][0-9]|[0-9] ?(?:[年月]|년|월)")
)
_YEAR = re.compile(r"(?<![0-9])(?:1[89]|20)[0-9]{2}(?![0-9])")
_ERA_YEAR = re.compile(r"[shr][0-9]{1,2}")
_CODED = re.compile(r"[0-9]{6,8}|[12] [0-9]{3}")  # numbers such as 31012020, which no counter reaches
_REACH = 20
_FEWEST_ACROSS = 4
_REMEDY = "Write dates as 2022-02-24, 2010-12, 2008 Q3 or 1990, or number the rows."


def refuse_unread_dates(grid: Grid, headings_too: bool) -> None:
    for place, column in enumerate(np.flatnonzero(grid.filled.any(axis=0))[:_REACH].tolist()):
        _check_column(grid, column, leading=place == 0)
    if headings_too and not grid.turned:
        for row in np.flatnonzero(grid.filled[:_REACH].sum(axis=1) >= _FEWEST_ACROSS).tolist():
            _check_headings(grid, row)


def count_question(grid: Grid, row: int, column: int, counts: tuple[str, ...]) -> Question:
    cell, answers = grid.cells[row, column], []
    for name in counts:
        if name not in COUNTS:
            answers.append((name, "an observation number"))
        elif label := COUNTS[name].label(float(number_text(cell) or 0)):
            day = f"-{label.day:02}" if label.kind == Kind.DAY else ""
            answers.append((name, f"{label.year}-{label.month:02}{day}, in {COUNTS[name].words}"))
    prompt = f"Which date is {quoted(cell)} in cell {grid.place(row, column)}? Programs count dates in different ways."
    return Question(prompt, "date_numbers", tuple(answers))


def _check_column(grid: Grid, column: int, leading: bool) -> None:
    window, rows = grid.window(column), np.flatnonzero(grid.filled[:, column])
    headings = (grid.text(rows[0], column), top_heading(grid, column))
    heading = next(filter(words.DATE.matches, headings), "")
    texts = [plain(cell) for cell in window if isinstance(cell, str) and is_word(cell)]
    if heading:
        suspects = texts + [text for text in map(cell_text, window) if _CODED.fullmatch(text)]
    elif leading:
        eras = len({text[:1] for text in texts if _ERA_YEAR.fullmatch(text)}) > 1 or "h30" in texts
        suspects = [text for text in texts if _DATE_LIKE.search(text) or (eras and _ERA_YEAR.fullmatch(text))]
    else:
        suspects = [text for text in texts if _YEAR.search(text) and len(text) <= 30]
        suspects = suspects if _run_through_years(suspects) else []
    row = int(rows[len(rows) // 2])
    numbers = _running_numbers(grid, column, rows) if heading and not words.STEP.matches(heading) else []
    if len(suspects) <= max(1, len(window) / 2):
        if not numbers:
            return
        if not words.YEAR.matches(heading) and (counts := _possible_counts(numbers)):
            first = next(int(row) for row in rows if number_text(grid.cells[row, column]))
            raise count_question(grid, first, column, (*counts, "none"))
    raise Unclear(
        f"{quoted(grid.cells[row, column])} in cell {grid.place(row, column)} is not understood as a date. {_REMEDY}",
        remedy=NUMBER_THE_ROWS,
    )


def _running_numbers(grid: Grid, column: int, rows: np.ndarray) -> list[float]:
    """The column's numbers if they run one way, as time does, and are not the numbers of the rows."""
    numbers = [float(text) for row in rows[:2000] if (text := number_text(grid.cells[row, column]))]
    steps = np.diff(numbers)
    if len(numbers) < 3 or max((steps > 0).mean(), (steps < 0).mean()) < 0.9:
        return []
    return [] if min(numbers) in (0, 1) and (np.abs(steps) == 1).all() else numbers


def _possible_counts(numbers: list[float]) -> tuple[str, ...]:
    if not all(number.is_integer() for number in numbers) or max(numbers) > 5000:
        return ()
    if (np.abs(np.diff(numbers)) == 1).mean() < 0.9 or max(numbers) >= 960:
        return ("stata", "r")
    return ("months", "quarters") if max(numbers) < 320 else ("months",)


def _check_headings(grid: Grid, row: int) -> None:
    columns = np.flatnonzero(grid.filled[row])[:200].tolist()
    texts = {column: plain(grid.text(row, column)) for column in columns if is_word(grid.cells[row, column])}
    dated = [column for column, text in texts.items() if _YEAR.search(text)]
    if not _run_through_years([texts[column] for column in dated]):
        dated = _bare_years(grid, row, columns) or _bare_months(texts)
    if 2 * len(dated) > len(columns):
        raise Unclear(
            f"The headings in row {row + 1}, such as {quoted(grid.cells[row, dated[0]])} in cell "
            f"{grid.place(row, dated[0])}, look like periods, but no calendar can be made of them. "
            f"If they are, choose series in rows and that row for the dates. {_REMEDY}",
            remedy=NUMBER_THE_ROWS,
        )


def _bare_years(grid: Grid, row: int, columns: list[int]) -> list[int]:
    """Years at uneven steps, over figures that are no years."""
    years = {column: text for column in columns if _YEAR.fullmatch(text := grid.text(row, column))}
    ordered = list(years.values()) in (sorted(set(years.values())), sorted(set(years.values()), reverse=True))
    below = row + 1 < len(grid.cells) and all(_YEAR.fullmatch(grid.text(row + 1, column)) for column in years)
    return list(years) if ordered and not below and len(years) >= _FEWEST_ACROSS else []


def _bare_months(texts: dict[int, str]) -> list[int]:
    labels = {column: label for column, text in texts.items() if (label := parse_label(text))}
    months = {column: label.month for column, label in labels.items() if label.year == NO_YEAR}
    return list(months) if len(set(months.values())) == 12 and not all(texts[c].startswith("m") for c in months) else []


def _run_through_years(texts: list[str]) -> bool:
    """Whether the same words come with several years that lie close together."""
    years = [int(found[0]) for text in texts if (found := _YEAR.search(text))]
    wordings = Counter(_YEAR.sub("", text) for text in texts)
    varied = len(set(texts)) >= _FEWEST_ACROSS and len(set(years)) > 1
    return varied and max(wordings.values()) > 1 and max(years) - min(years) <= 10 * len(set(years))
