"""Which rows hold data, and where one table ends and another begins below it."""

from dataclasses import dataclass

import numpy as np

from engine.data.calendars import fit_calendar
from engine.data.dates.labels import Kind
from engine.data.findings import Findings, counted, quoted
from engine.data.grid import Grid, Indices
from engine.data.layout import words
from engine.data.layout.axes import Axis
from engine.data.numbers.cells import is_number, is_word
from engine.data.questions import NUMBER_THE_ROWS, Unclear
from engine.support.wording import listed

_HEADER_REACH = 60
_KIND_NAMES = {
    Kind.DAY: "daily",
    Kind.MONTH: "monthly",
    Kind.QUARTER: "quarterly",
    Kind.HALF: "half-yearly",
    Kind.YEAR: "annual",
}


@dataclass(frozen=True, eq=False)
class Section:
    above: range  # the rows in which its titles and headings are looked for
    rows: Indices


def data_rows(grid: Grid, axis: Axis, columns: list[int]) -> Indices:
    """The dated rows, less date stamps that stand apart above or below the table."""
    rows = axis.dates.rows
    runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)

    def has_heading(between: range) -> bool:
        return any(words.DATE.matches(grid.text(row, axis.columns[0])) for row in between[-_HEADER_REACH:])

    def is_bare(run: Indices) -> bool:
        return len(run) <= 3 and not any(is_number(cell) for row in run for cell in grid.cells[row, columns])

    def precedes_header(run: Indices, following: Indices) -> bool:
        return len(run) == 1 and has_heading(range(run[0] + 1, following[0])) and not has_heading(range(run[0]))

    while len(runs) > 1 and not grid.turned and (is_bare(runs[0]) or precedes_header(runs[0], runs[1])):
        runs.pop(0)
    while len(runs) > 1 and not grid.turned and is_bare(runs[-1]):
        runs.pop()
    return np.concatenate(runs)


def split_sections(grid: Grid, axis: Axis, rows: Indices, columns: list[int]) -> list[Section]:
    """A new table starts where text interrupts the rows and either the dates start again or the headings change."""
    breaks = np.flatnonzero(np.diff(rows) > 1) + 1
    if grid.turned:
        breaks = breaks[:0]

    def interrupts(before: int, after: int) -> bool:
        between = before + 1 + np.flatnonzero(grid.filled[before + 1 : after, [*axis.columns, *columns]].any(axis=1))
        return not all(_is_undated_data(grid, int(row), (before, after), axis, columns) for row in between)

    breaks = breaks[[interrupts(rows[i - 1], rows[i]) for i in breaks] or []]
    keys = axis.dates.days.astype(np.int64) * 8 + axis.dates.kinds
    parts: list[tuple[range, list[Indices]]] = []
    seen: set[int] = set()
    end = 0
    for run in np.split(rows, breaks):
        above, run_keys = range(max(end, run[0] - _HEADER_REACH), run[0]), set(keys[run].tolist())
        while not grid.turned and len(above) > 1 and _is_undated_data(grid, above[-1], (run[0],), axis, columns):
            above = above[:-1]
        restarts = 2 * len(run_keys & seen) > len(run_keys) > 1
        if not parts or restarts or any(_is_new_header(grid, row, parts[-1][0], axis, columns) for row in above):
            parts.append((above, []))
        parts[-1][1].append(run)
        seen |= run_keys
        end = run[-1] + 1
    return [Section(above, np.concatenate(runs)) for above, runs in parts]


def _is_undated_data(grid: Grid, row: int, neighbours: tuple[int, ...], axis: Axis, columns: list[int]) -> bool:
    """A row like those around it but for its date, such as the year 1000 or a country's total, heads nothing."""
    stub, cells = grid.cells[row, axis.columns[0]], grid.cells[row, columns[:50]]
    if stub == "" or words.DATE.matches(grid.text(row, axis.columns[0])):
        return False
    keys = [index for index, cell in enumerate(cells) if is_word(cell)]
    others = [grid.cells[neighbour, columns[:50]] for neighbour in neighbours]
    if is_number(stub):
        like = any(all(is_word(other[index]) for index in keys) for other in others)
        return like and (bool(keys) or any(map(is_number, cells)))
    return bool(keys) and any(map(is_number, cells)) and any((other[keys] == cells[keys]).all() for other in others)


def _is_new_header(grid: Grid, row: int, earlier: range, axis: Axis, columns: list[int]) -> bool:
    cells = grid.cells[row, columns].tolist()
    headed = words.DATE.matches(grid.text(row, axis.columns[0]))
    if not (headed or (len(cells) > 1 and len(set(cells)) == len(cells) and all(map(is_word, cells)))):
        return False
    return any(cells) and all(grid.cells[before, columns].tolist() != cells for before in earlier)


def one_frequency(
    grid: Grid, axis: Axis, rows: Indices, columns: list[int], chosen: str | None, found: Findings
) -> Kind:
    """Where years, quarters and months are stacked, the highest frequency that has values, or the chosen one."""
    kinds = axis.dates.kinds[rows]
    present = [Kind(kind) for kind in np.unique(kinds).tolist()]
    if len(present) == 1:
        return present[0]

    def has_values(kind: Kind) -> bool:
        own = rows[kinds == kind]
        return fit_calendar(axis.dates.days[own]).regular > 0 and any(
            is_number(cell) for row in own[::-1] for cell in grid.cells[row, columns] if cell
        )

    if chosen and chosen not in (_KIND_NAMES[kind] for kind in present):
        names = listed([_KIND_NAMES[kind] for kind in present])
        raise Unclear(f"There are no {chosen} rows, only {names} ones. Choose one of those.", options=("stacked",))
    wanted = (kind for kind in present if (_KIND_NAMES[kind] == chosen if chosen else has_values(kind)))
    kept = next(wanted, axis.dates.kind)
    others = [counted(int((kinds == kind).sum()), f"{_KIND_NAMES[kind]} period") for kind in present if kind != kept]
    found.guess("stacked", _KIND_NAMES[kept])
    found.note(
        f"Of the stacked frequencies the {_KIND_NAMES[kept]} one was read. Left out: {listed(others)}.",
        options=("stacked",),
    )
    return kept


def report_undated_rows(grid: Grid, axis: Axis, rows: Indices, columns: list[int], findings: Findings) -> None:
    """Numbers beside a blank or unreadable date are left out, never silently."""
    column = axis.columns[0]
    start = rows[0]
    while start and _looks_like_data(grid, start - 1, column, columns, start - 1 in findings.heading_lines):
        start -= 1
    candidates = np.setdiff1d(np.arange(start, len(grid.cells)), rows, assume_unique=True)
    candidates = candidates[grid.filled[candidates][:, columns].any(axis=1)]
    lost = [row for row in candidates.tolist() if any(map(is_number, grid.cells[row, columns]))]
    written = {row: " ".join(grid.text(row, part) for part in axis.columns).strip() for row in lost}
    unreadable = [row for row in lost if written[row]]
    described = [f"{grid.place(row, column)} {quoted(written[row])}" for row in unreadable[:5]]
    if sum(any(map(str.isdigit, grid.text(row, column))) for row in unreadable) > max(2, len(rows) / 4):
        raise Unclear(
            f"Many dates in {grid.line(column)} cannot be read: {listed(described, total=len(unreadable))}. "
            "Write them all alike, as 2022-02-24 or 2008 Q3, or choose another date column.",
            options=("date_column",),
        )
    blank = [row for row in lost if not written[row]]
    if len(inside := [row for row in blank if rows[0] < row < rows[-1]]) > max(2, len(rows)):
        raise Unclear(
            f"Most rows of values have no date in {grid.line(column)}, the first in cell "
            f"{grid.place(inside[0], column)}. Give each its date, as 2010-12 or 2008 Q3, or number the rows.",
            remedy=NUMBER_THE_ROWS,
        )
    if unreadable:
        findings.note(
            f"Values were left out where the date cannot be read: {listed(described, total=len(unreadable))}."
        )
    if places := [grid.place(row, column) for row in blank]:
        findings.note(f"Values were left out where the date is blank: {listed(places)}.")


def _looks_like_data(grid: Grid, row: int, date_column: int, columns: list[int], is_header: bool) -> bool:
    cells, stub = grid.cells[row, columns], grid.text(row, date_column)
    described = is_header or grid.turned or stub.endswith(":") or words.DETAIL.matches(stub)
    dateless = not described or any(map(str.isdigit, stub))
    if is_number(stub) and not (is_header or grid.turned):  # an ancient year, perhaps with no values
        return not any(map(is_word, cells))
    return dateless and any(map(is_number, cells)) and not any(map(is_word, cells))
