"""What was left out of a table's columns, and what was odd in the rest."""

import re
from itertools import count

import numpy as np

from engine.data.findings import Findings, counted, quoted
from engine.data.layout import words
from engine.data.layout.choosing import is_aside, is_bookkeeping, is_noise
from engine.data.layout.frame import Frame
from engine.data.numbers.column import NumberColumn
from engine.support.wording import listed

_SENTINELS = (-99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0)
_MOST_STRAY_NOTES = 20


def report_columns(
    frame: Frame,
    numbers: dict[int, NumberColumn],
    names: dict[int, str],
    header: int | None,
    columns: list[int],
    keys: list[int],
    findings: Findings,
) -> None:
    grid = frame.grid
    kept = set(columns)
    in_use = {names[c] for c in columns} | {grid.text(header, c) for c in columns if header is not None}

    def called(column: int) -> str:
        """A line that is left out must not go by the name of one that was read."""
        by_name = names[column] and (column in kept or names[column] not in in_use)
        return quoted(names[column]) if by_name else grid.line(column)

    def note_on(concerned: list[int], sentence: str) -> None:
        if concerned:
            text = sentence.format(listed(list(map(called, concerned))))
            findings.note(text, series=(names[column] for column in concerned))

    soiled = [column for column in columns if numbers[column].strays]
    for column in soiled[:_MOST_STRAY_NOTES]:
        rows = frame.rows[numbers[column].strays]
        cells = [f"{grid.place(row, column)} {quoted(grid.cells[row, column])}" for row in rows[:5]]
        findings.note(
            f"Not a number, so read as missing, in {called(column)}: {listed(cells, total=len(rows))}.",
            series=[names[column]],
        )
    if len(soiled) > _MOST_STRAY_NOTES:
        findings.note(f"{len(soiled) - _MOST_STRAY_NOTES:,} more series have cells that are not numbers.")
    partly = [column for column in columns if numbers[column].some_percent]
    note_on(partly, "Only some cells have a percent sign, and 5% is read as 5, not 0.05. Check {}.")
    if keys:
        findings.note(f"The table is in long form. Its series are told apart by {listed(list(map(called, keys)))}.")
    elif text := [called(column) for column, parsed in numbers.items() if parsed.is_text]:
        findings.note(f"Left out as text: {listed(text)}.")
    aside = [c for c, n in numbers.items() if c not in kept and not n.is_empty and is_aside(frame, names, c)]
    if aside and not grid.turned:
        findings.note(f"Left out as figures beside the table: {listed(list(map(called, aside)))}.")
    skipped = [c for c, n in numbers.items() if c not in kept and c not in keys and names[c] and not n.is_text]
    if noise := [called(c) for c in skipped if not grid.turned and is_noise(frame, numbers[c], names[c], c)]:
        findings.note(f"Left out as a row counter or a time stamp: {listed(noise)}.")
    unnoted = [c for c in skipped if keys and not numbers[c].is_empty and not words.CODE.occurs_in(names[c])]
    if not any(words.VALUE.matches(names[c]) for c in columns) and (
        fixed := [called(c) for c in unnoted if not is_bookkeeping(frame, numbers[c], names[c], c)]
    ):
        findings.note(f"Left out as the same on every date of a series: {listed(fixed)}.")
    dashed = [column for column in columns if numbers[column].has_dashes]
    note_on(dashed, "A dash was read as missing in {}. If it stands for zero, replace it with 0.")
    note_on([column for column in columns if numbers[column].is_empty], "No values in {}.")
    blank = [c for c, n in numbers.items() if names[c] and n.is_empty and not n.is_text and c not in kept]
    if grid.turned:  # what follows the first blank line under the series is footnotes
        end = next(c for c in count(max(columns)) if c not in numbers)
        blank = [column for column in blank if column < end]
    if blank and not keys:
        findings.note(f"Left out as empty: {listed(list(map(called, blank)))}.")


def mind_sentinels(frame: Frame, values: np.ndarray, findings: Findings) -> None:
    """Codes such as -999 are missing values if the text above the table names them. Otherwise the user is told."""
    present = [code for code in _SENTINELS if (values == code).any()]
    if not present:
        return
    top = frame.grid.cells[: min(frame.rows[0], 60), :10]
    preamble = " ".join(cell for cell in top.ravel().tolist() if isinstance(cell, str) and re.search("[A-Za-z]", cell))
    for code in present:
        cells = values == code
        if re.search(rf"{re.escape(f'{code:g}')}(?![0-9]|\.[0-9])", preamble):
            values[cells] = np.nan
            findings.note(f"{code:g} was read as missing, as the text above the table says.")
        else:
            findings.note(
                f"{code:g} occurs in {counted(int(cells.sum()), 'cell')} and was read as a number. "
                "If it marks missing values, replace it with NA in the file."
            )
