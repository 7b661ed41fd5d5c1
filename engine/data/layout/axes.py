"""Finding the columns that hold dates, and the series that go with each."""

from collections.abc import Container
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from engine.data.calendars import orderliness, period_starts
from engine.data.dates.column import FREQUENCY_OF, DateColumn, read_dates
from engine.data.dates.context import spelled_out
from engine.data.dates.labels import NO_YEAR, Kind, parse_label
from engine.data.dates.numeric import number_text
from engine.data.findings import Findings
from engine.data.grid import Cell, Grid
from engine.data.layout import words
from engine.data.layout.split_dates import ORDINAL, companions, joined_labels, under_crop_years
from engine.data.numbers.cells import is_number, is_word
from engine.data.options import ImportOptions
from engine.data.table import Frequency

_HEADING_REACH = 12
_MOST_STAMPS = 4
_PERIOD_ROW_REACH = 100  # periods across the columns are looked for this far down


@dataclass(frozen=True, eq=False)
class Axis:
    """The dates of a table. `columns` is one column, or the year, period and day columns."""

    columns: tuple[int, ...]
    dates: DateColumn
    heading: str

    @property
    def strength(self) -> int:
        return self.dates.fit.regular

    @property
    def repeats(self) -> bool:
        return self.dates.fit.steps + 1 < 0.9 * (self.dates.kinds == self.dates.kind).sum()


def axis_at(grid: Grid, columns: tuple[int, ...], options: ImportOptions) -> Axis:
    order = options.date_order
    if len(columns) == 1:
        cells = grid.cells[:, columns[0]].tolist()
        dates = read_dates(cells, order)
        if options.date_numbers and (dates.counts or not len(dates.rows) or (dates.numeric and dates.fit.share < 0.5)):
            dates = read_dates(cells, order, options.date_numbers)
        if dates.fault and (months := under_crop_years(cells))[1]:
            dates = replace(read_dates(months[0], order), notes=months[1])
    else:
        labels, notes = joined_labels(grid, columns, top_heading(grid, columns[1]))
        dates = read_dates(labels, order)
        dates = replace(dates, notes=(*dates.notes, *notes))
    return Axis(columns, dates, _heading_above(grid, columns[0], dates))


def find_axes(grid: Grid, options: ImportOptions, values: Container[int] = ()) -> list[Axis]:
    """Every column that could date a table, from left to right. The columns `values` are known to hold none."""
    used = np.flatnonzero(grid.filled.any(axis=0)).tolist()
    axes: list[Axis] = []
    for column in used[:_PERIOD_ROW_REACH] if grid.turned else used:
        if column in values:
            continue
        told = bool(options.date_numbers) and (column == used[0] or words.DATE.occurs_in(top_heading(grid, column)))
        if (axes and column in axes[-1].columns) or not (told or _may_hold_dates(grid, column)):
            continue
        axis = axis_at(grid, (column,), options)
        if _counts_years(grid, axis) and (rest := companions(grid, column, lambda c: top_heading(grid, c))):
            split = axis_at(grid, (column, *rest), options)
            if split.dates.kind != Kind.YEAR and split.dates.fit.steps > axis.dates.fit.steps:
                axes.append(split)
                continue
        if _is_credible(grid, axis, leading=column == used[0] or grid.turned):
            axes.append(axis)
    return [] if _are_all_stamps(grid, axes, used) else axes


def strongest(axes: list[Axis]) -> Axis:
    """The longest calendar. Among near equals, the one headed as the date, then the first."""
    most = max(axis.strength for axis in axes)
    varied = max(axis.dates.fit.steps for axis in axes)
    near = [axis for axis in axes if axis.strength >= 0.8 * most and (most or axis.dates.fit.steps == varied)]
    return min(near, key=lambda axis: not words.DATE.matches(axis.heading))


def share_columns(grid: Grid, axes: list[Axis], findings: Findings) -> list[tuple[Axis, list[int]]]:
    """Side-by-side blocks: each date column with the columns that it dates."""
    main = strongest(axes)
    axes = [axis for axis in axes if axis is main or not _is_stamp(grid, axis, main)]
    taken = {column for axis in axes if _is_no_series(axis, main) for column in axis.columns}
    free = [column for column in np.flatnonzero(grid.filled.any(axis=0)).tolist() if column not in taken]
    starts = [axis for axis in axes if axis is main or _starts_block(axis, main) or _heads_again(grid, axis, main)]
    for axis in axes:
        if not (
            axis in starts or axis.dates.numeric or grid.turned or axis.dates.fit.steps < 2 or _restates(axis, main)
        ):
            other, own = grid.line(axis.columns[0]), grid.line(main.columns[0])
            findings.note(
                f"The rows are dated by {own}, and not by the other dates in {other}.", options=("date_column",)
            )
    if grid.turned:  # rows above the periods are titles
        free = [column for column in free if column > starts[0].columns[0]]
    if len(starts) == 1:
        return [(main, free)]
    numeric = [column for column in free if _holds_numbers(grid.window(column))]
    runs = [[starts[0]]]  # date columns with no series between them describe the same rows
    for left, right in pairwise(starts):
        if any(left.columns[0] < column < right.columns[0] for column in numeric):
            runs.append([])
        runs[-1].append(right)
    leaders = [main if main in run else strongest(run) for run in runs]
    places = [axis.columns[0] for axis in leaders]
    dates_on_right = bool(numeric) and numeric[0] < places[0] and numeric[-1] < places[-1]
    owners = (np.searchsorted(places, free) - (not dates_on_right)).clip(0, len(leaders) - 1)
    return [(axis, np.array(free, dtype=int)[owners == index].tolist()) for index, axis in enumerate(leaders)]


def top_heading(grid: Grid, column: int) -> str:
    """The last word before the first run of numbers or periods in a column."""
    heading, run = "", 0
    for row in np.flatnonzero(grid.filled[:, column])[:_PERIOD_ROW_REACH]:
        cell = grid.cells[row, column]
        if is_word(cell) and not parse_label(cell) and not ORDINAL.search(str(cell)):
            heading, run = grid.text(row, column), 0
        elif (run := run + 1) > 3:
            break
    return heading


def _counts_years(grid: Grid, axis: Axis) -> bool:
    """A series that stays at 1400 and then at 1450 is no year, whatever months stand beside it."""
    dates = axis.dates
    if dates.kind != Kind.YEAR:
        return False
    if words.DATE.occurs_in(f"{axis.heading} {top_heading(grid, axis.columns[0])}"):
        return True
    if not dates.fit.steps:
        return np.datetime64("1900") <= dates.days[dates.rows[0]] <= np.datetime64("today")
    return dates.fit.share >= 0.5 and orderliness(dates.days) >= 0.6


def _heading_above(grid: Grid, column: int, dates: DateColumn) -> str:
    if not len(dates.rows):
        return ""
    first = next((row for row in dates.rows[:_HEADING_REACH] if row + 1 in dates.rows[: _HEADING_REACH + 1]), None)
    first = dates.rows[0] if first is None else first
    texts = [grid.text(row, column) for row in range(first - 1, max(-1, first - _HEADING_REACH), -1)]
    return next((text for text in texts if words.DATE.matches(text)), texts[0] if texts else "")


def _may_hold_dates(grid: Grid, column: int) -> bool:
    """A quick look, so that only likely columns are read in full."""
    window = spelled_out(grid.window(column))
    texts = [number_text(cell) for cell in window]
    numbers = [float(text) for text in texts if text]
    spelled = sum(not text and parse_label(cell) is not None for cell, text in zip(window, texts, strict=True))
    if spelled and 4 * spelled >= len(numbers):
        return True
    if not numbers or sorted(numbers)[len(numbers) // 2] < 1:
        return False
    dates = read_dates(window)
    if not len(dates.rows):
        return words.YEAR.matches(top_heading(grid, column))  # the sample may be full of ancient years
    in_step = orderliness(dates.days) >= 0.7 and (not dates.convention or dates.fit.share >= 0.5)
    return in_step or words.DATE.matches(top_heading(grid, column))


def _is_credible(grid: Grid, axis: Axis, leading: bool) -> bool:
    """Numbers pass for dates only under a heading that says so, or by following a calendar."""
    dates, fit = axis.dates, axis.dates.fit
    if not len(dates.rows):
        return False
    if not dates.numeric:
        others = grid.cells[np.isnat(dates.days) & grid.filled[:, axis.columns[0]], axis.columns[0]]
        return len(dates.rows) > 2 * sum(map(is_number, others[: 2 * len(dates.rows) + 100]))
    if words.DATE.matches(axis.heading) or _are_plainly_days(dates):
        return True
    if dates.convention and (dates.counts or dates.kind != Kind.MONTH) and not words.DATE.occurs_in(axis.heading):
        # Any slowly rising series could be day numbers, so they must stand unnamed at the edge of a table.
        column = axis.columns[0]
        named = axis.heading and not _has_blank_corner(grid, column, dates.rows[0])
        if named or not dates.counts or (column and grid.filled[dates.rows, column - 1].any()):
            return False
    if leading or words.DATE.occurs_in(axis.heading):
        if dates.kind == Kind.YEAR and _are_censuses(dates):
            return True
        return fit.steps >= 2 and fit.share >= 0.75 and orderliness(dates.days) >= 0.75
    in_order = orderliness(dates.days) >= 0.9 or (dates.kind == Kind.YEAR and fit.steps >= 4 and _start_again(dates))
    return fit.steps >= 4 and fit.share >= 0.95 and in_order


def _start_again(dates: DateColumn) -> bool:
    """A few years, counted through once for each market."""
    steps = np.diff(dates.days[dates.rows].astype("datetime64[Y]").astype(np.int64))
    return bool(max((steps == 1).mean(), (steps == -1).mean()) >= 0.8)


def _are_plainly_days(dates: DateColumn) -> bool:
    """No series steps over each weekend, or by the lengths of the months."""
    days = dates.days[dates.rows]
    if not dates.counts or dates.kind != Kind.DAY or dates.fit.steps < 11 or dates.fit.share < 0.95:
        return False
    if dates.fit.frequency is Frequency.DAILY:
        return bool(np.is_busday(days).all() and (np.abs(np.diff(days).astype(np.int64)) == 1).mean() > 0.6)
    return any((each == each.astype("datetime64[M]")).all() for each in (days, days + 1))


def _are_censuses(dates: DateColumn) -> bool:
    """Every fifth year, or every tenth."""
    steps = np.diff(dates.days[dates.rows].astype("datetime64[Y]").astype(np.int64))
    return len(steps) >= 3 and bool((steps == steps[0]).all()) and abs(steps[0]) in (5, 10)


def _has_blank_corner(grid: Grid, column: int, first: int) -> bool:
    """Whether the topmost heading of the next column has nothing beside it, so that what lies between is metadata."""
    headed = np.flatnonzero(grid.filled[:first, column + 1 : column + 2])
    return len(headed) > 0 and not grid.filled[headed[0], column]


def _is_stamp(grid: Grid, axis: Axis, main: Axis) -> bool:
    """A few dates outside the table, such as that of the download, do not make their column one of dates."""
    shared = np.intersect1d(axis.dates.rows, main.dates.rows, assume_unique=True)
    if not len(shared):
        return len(axis.dates.rows) <= _MOST_STAMPS
    # Keys such as M1 or MAR look like months, and took their year from the stamp.
    labels = map(parse_label, grid.cells[shared, axis.columns[0]])
    return axis.repeats and main.repeats and all(label and label.year == NO_YEAR for label in labels)


def _are_all_stamps(grid: Grid, axes: list[Axis], used: list[int]) -> bool:
    """Whether the only dates stand in the titles or footnotes of a longer table that has none."""
    if not axes or any(len(axis.dates.rows) > _MOST_STAMPS for axis in axes):
        return False
    counts = {column: sum(map(is_number, grid.window(column))) for column in used[:_PERIOD_ROW_REACH]}
    longest = max(counts, key=lambda column: counts[column])
    beside = (grid.cells[row, longest] for axis in axes for row in axis.dates.rows)
    return counts[longest] > _MOST_STAMPS and not any(map(is_number, beside))


def _is_no_series(axis: Axis, main: Axis) -> bool:
    return axis is main or not axis.dates.numeric or _starts_block(axis, main) or _restates(axis, main)


def _starts_block(axis: Axis, main: Axis) -> bool:
    dates = axis.dates
    if not dates.numeric and axis.heading == main.heading and dates.fit.steps:
        return True
    if axis.repeats or main.repeats or dates.fit.steps == 0 or orderliness(dates.days) < 0.75:
        return False
    if not dates.numeric:
        return True
    return not _restates(axis, main) and (
        not axis.heading or words.DATE.occurs_in(axis.heading) or _are_plainly_days(dates)
    )


def _heads_again(grid: Grid, axis: Axis, main: Axis) -> bool:
    """A wide table under another, with the same headings."""
    return grid.turned and bool(axis.heading) and axis.heading == main.heading and _restates(axis, main)


def _restates(axis: Axis, main: Axis) -> bool:
    """Whether a column only repeats the main dates, or their year or month."""
    rows = np.intersect1d(axis.dates.rows, main.dates.rows)
    coarse = period_starts(main.dates.days[rows], FREQUENCY_OF.get(axis.dates.kind, Frequency.DAILY))
    return len(rows) >= 0.9 * len(axis.dates.rows) and bool((coarse == axis.dates.days[rows]).mean() >= 0.99)


def _holds_numbers(window: list[Cell]) -> bool:
    return sum(map(is_number, window)) >= max(1, len(set(filter(is_word, window))) / 4)
