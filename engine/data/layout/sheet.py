"""One grid -> its blocks of series. The steps, in order: dates, rows, decimal marks, series."""

from dataclasses import replace
from functools import cache

import numpy as np

from engine.data.block import Block, OtherNames
from engine.data.calendars import HIGHEST_FIRST, fit_calendar, infer_frequency
from engine.data.dates.column import FREQUENCY_OF
from engine.data.dates.labels import Kind
from engine.data.findings import Findings, quoted
from engine.data.grid import Grid, Indices, column_letter
from engine.data.joining import stack_continuations
from engine.data.layout.alignment import aligned
from engine.data.layout.axes import Axis, find_axes, share_columns, strongest
from engine.data.layout.credibility import check_credible
from engine.data.layout.folding import keeping, unfolded
from engine.data.layout.frame import Frame
from engine.data.layout.names import block_title
from engine.data.layout.overrides import below_header, chosen_axis
from engine.data.layout.sections import Section, data_rows, one_frequency, report_undated_rows, split_sections
from engine.data.layout.series import Series, read_series
from engine.data.layout.stems import split_by_stem
from engine.data.layout.times import times_of_day
from engine.data.layout.titles import subtitle, table_title, title_over_periods
from engine.data.layout.undated import undated_frame
from engine.data.layout.unread import count_question, refuse_unread_dates
from engine.data.layout.written_once import with_dates_carried_down
from engine.data.numbers.cells import is_number
from engine.data.numbers.marks import decimal_marks
from engine.data.options import ALLOWED, ImportOptions
from engine.data.questions import NUMBER_THE_ROWS, Question, Unclear
from engine.data.table import Dates, Frequency

_WIDE = 200  # columns


def read_sheet(grid: Grid, options: ImportOptions, findings: Findings) -> list[Block]:
    """No blocks if the sheet has no numbers."""
    if not grid.filled.any():
        return []
    if grid.headed and options.header_row is None:
        options = replace(options, header_row=1)
    if options.date_numbers == "none":
        options = replace(options, date_column="none")
    grid, shares = _locate_dates(below_header(grid, options.header_row), options, findings)
    if options.date_column is None and (grid.turned or not shares):
        period_rows = [axis.columns[0] for axis, _ in shares]
        if blocks := _read_stems(grid, period_rows, options, findings):
            return blocks
    findings.guess("layout", "rows" if grid.turned else "columns")
    if not shares:
        return _read_undated(grid, options, findings)
    tables = []
    titles = {a.columns[0] - 1: title_over_periods(grid, a.columns[0]) for a, _ in shares if len(shares) > 1}
    for written, shared in shares:
        columns = [column for column in shared if not titles.get(column)]
        axis = with_dates_carried_down(grid, written, columns)
        rows = data_rows(grid, axis, columns)
        sections = split_sections(grid, axis, rows, columns)
        if len(shares) == 1 and options.header_row is None:
            grid = aligned(grid, sections[0].rows, axis.columns[0], findings)
        tables.append((axis, rows, _frames(grid, axis, sections, columns, options, findings)))
    # Only the first table of each block is asked for the decimal mark: those below it are written alike.
    rows_of = {column: frames[0].rows for _, _, frames in tables if frames for column in frames[0].columns}
    marks = decimal_marks(grid, rows_of, options.decimal, findings)
    blocks = []
    for axis, rows, frames in tables:
        if any(_has_digits(frame) for frame in frames):
            _settle_doubts(grid, axis, findings)
            if options.date_column is None:
                check_credible(frames[0], axis, options)
        blocks += _read_block(axis, rows, frames, marks, titles.get(axis.columns[0] - 1, ""), options, findings)
    if len(findings.date_lines) > len(shares[0][0].columns) and len(shares) > 1:
        findings.note(f"There are {len(shares)} blocks, each with its own dates. They were matched by date.")
    return blocks


def _read_stems(grid: Grid, period_rows: list[int], options: ImportOptions, findings: Findings) -> list[Block]:
    if options.layout in ("columns", "long"):
        return []
    blocks = []
    for stem, row, own in split_by_stem(grid.turn() if grid.turned else grid, period_rows):
        for block in read_sheet(own, replace(options, layout="rows", date_column=str(row + 1)), findings):
            others = (
                OtherNames(f"{other.former} {stem}", tuple(f"{code} {stem}" for code in other.codes))
                for other in block.other_names
            )
            blocks.append(replace(block, names=tuple(f"{name} {stem}" for name in block.names), others=tuple(others)))
    return blocks


def _locate_dates(grid: Grid, options: ImportOptions, findings: Findings) -> tuple[Grid, list[tuple[Axis, list[int]]]]:
    """The grid, turned if its periods run across, and each date column with the columns that it dates."""
    turned = grid.turn()
    if options.date_column is not None and options.date_column.strip().lower() == "none":
        return (turned if options.layout == "rows" else grid), []
    if options.date_column is not None:
        grid = turned if options.layout == "rows" else grid
        axis = chosen_axis(grid, options.date_column, options)
        return grid, share_columns(grid, [axis], findings)

    @cache
    def axes_across() -> list[Axis]:
        return [axis for axis in find_axes(turned, options) if not grid.headed or axis.columns[0] == 0]

    # Hundreds of columns, each under a period, need not be searched one by one for dates.
    wide = options.layout is None and grid.cells.shape[1] > _WIDE and _is_calendar(axes_across())
    under_periods = set(strongest(axes_across()).dates.rows.tolist()) if wide else ()
    down = [] if options.layout == "rows" else find_axes(grid, options, under_periods)
    if options.layout == "rows" or (options.layout is None and not _is_calendar(down)):
        across = axes_across()
        strength = strongest(down).strength if down else 0
        sparse = not down and any(axis.dates.kind == Kind.YEAR and axis.dates.fit.steps >= 3 for axis in across)
        if options.layout == "rows" or sparse or (across and strongest(across).strength > strength):
            return turned, share_columns(turned, across, findings) if across else []
    return grid, share_columns(grid, down, findings) if down else []


def _is_calendar(axes: list[Axis]) -> bool:
    """Whether a line is so plainly a calendar that the other direction need not be tried."""
    return any(axis.strength >= 12 and axis.dates.fit.share >= 0.75 for axis in axes)


def _frames(
    grid: Grid, axis: Axis, sections: list[Section], columns: list[int], options: ImportOptions, findings: Findings
) -> list[Frame]:
    rows = np.concatenate([section.rows for section in sections])
    kind = one_frequency(grid, axis, rows, columns, options.stacked, findings)
    frames = []
    for section in sections:
        own = section.rows[axis.dates.kinds[section.rows] == kind]
        if grid.turned:
            own = _without_flags(grid, own, axis.dates.days[own], columns)
        if len(own):
            days = axis.dates.days[own]
            frame = Frame(grid, Section(section.above, own), columns, axis.columns[0], days, _stated(kind, days))
            # In long form by the user's wish, each hour is a series.
            if kind == Kind.DAY and options.layout != "long" and (times := times_of_day(grid, axis, own, columns)):
                frame = replace(frame, seconds=times[0], columns=[column for column in columns if column != times[1]])
            frames.append(frame)
    return frames


def _without_flags(grid: Grid, rows: Indices, days: Dates, columns: list[int]) -> Indices:
    """Y1995F beside Y1995 holds the flags of that year's values."""
    again = np.flatnonzero(days[1:] == days[:-1]) + 1
    return np.delete(rows, [i for i in again if not any(map(is_number, set(grid.cells[rows[i], columns].tolist())))])


def _stated(kind: Kind, days: Dates) -> Frequency | None:
    """The frequency that labels such as 2008 Q3 state, unless they step by more: Mar, Jun, Sep, Dec are quarters."""
    if kind not in FREQUENCY_OF:
        return Frequency.IRREGULAR if kind == Kind.HALF else None
    stated, found = FREQUENCY_OF[kind], infer_frequency(days)
    if found is Frequency.IRREGULAR:
        return found if fit_calendar(days).share > 0.9 else stated
    return max(stated, found, key=HIGHEST_FIRST.index)


def _has_digits(frame: Frame) -> bool:
    grid = frame.grid
    return any(any(map(str.isdigit, grid.text(row, column))) for column in frame.columns for row in frame.rows[-50:])


def _settle_doubts(grid: Grid, axis: Axis, findings: Findings) -> None:
    dates, column = axis.dates, axis.columns[0]
    if dates.fault:
        raise Unclear(
            f"The dates in {grid.line(column)} {dates.fault}. Write each with its full year, as 2022-02-24 or "
            "2008 Q3, or number the rows.",
            remedy=NUMBER_THE_ROWS,
        )
    if dates.clash is not None:
        raise Unclear(
            f"{quoted(grid.cells[dates.clash, column])} in cell {grid.place(dates.clash, column)} is no date with the "
            f"{ALLOWED['date_order'][dates.order or 'dmy'].lower()}, as the others are read. "
            "Write all dates in one order, or choose the order.",
            options=("date_order",),
        )
    if len(dates.counts) > 1:
        raise count_question(grid, int(dates.rows[0]), column, dates.counts)
    if dates.rivals:
        row = next(row for row in dates.rows if any(rival.days[row] != dates.days[row] for rival in dates.rivals))
        answers = tuple(
            (str(reading.order), "{0.day} {0:%B} {0.year}".format(reading.days[row].item()))
            for reading in sorted((dates, *dates.rivals), key=lambda reading: str(reading.order))
        )
        prompt = f"Which date is {quoted(grid.cells[row, column])} in cell {grid.place(row, column)}?"
        raise Question(f"{prompt} The order of day and month cannot be told from the others.", "date_order", answers)


def _read_block(
    axis: Axis,
    rows: Indices,
    frames: list[Frame],
    marks: dict[int, str],
    heading: str,
    options: ImportOptions,
    findings: Findings,
) -> list[Block]:
    blocks: list[Block] = []
    columns: set[int] = set()
    first: Block | None = None  # as it was headed, before any unfolding
    for frame in frames:
        series = read_series(frame, marks, options, findings)
        if series.header is None and first:  # a table under a mere subtitle keeps the headings above
            series = _named_like(series, first)
        first = first or next(iter(series.blocks), None)
        place = (frame.grid, frame.section.above, series.header, [*axis.columns, *series.columns])
        title = heading or (subtitle(*place) if len(frames) > 1 else "") or table_title(*place)
        former = block_title(*place)
        year = frame.grid.text(frame.rows[0], axis.columns[0]) if axis.dates.kind == Kind.YEAR else ""
        for block in series.blocks:
            named = replace(block, title=title, former_title=former)
            blocks += unfolded(named, findings, keeping(frame.grid.turned), options.layout in ("columns", "rows"), year)
        columns.update(series.columns)
        _record_header(frame.grid, series, axis, findings)
    if blocks:
        report_undated_rows(frames[0].grid, axis, rows, sorted(columns), findings)
        _record_dates(frames[0].grid, axis, findings)
    return stack_continuations(blocks) if len(frames) > 1 else blocks


def _named_like(series: Series, first: Block) -> Series:
    blocks = [
        replace(block, names=first.names, others=first.others) if len(block.names) == len(first.names) else block
        for block in series.blocks
    ]
    return replace(series, blocks=blocks)


def _read_undated(grid: Grid, options: ImportOptions, findings: Findings) -> list[Block]:
    if options.date_column is None:
        refuse_unread_dates(grid, headings_too=options.layout != "columns")
    frame = undated_frame(grid, options.header_row, findings)
    if frame is None:
        return []
    if options.header_row is None and (moved := aligned(grid, frame.rows, None, findings)) is not grid:
        frame = undated_frame(moved, None, findings) or frame
    marks = decimal_marks(frame.grid, dict.fromkeys(frame.columns, frame.rows), options.decimal, findings)
    series = read_series(frame, marks, options, findings)
    findings.guess("date_column", "none")
    _record_header(grid, series, None, findings)
    return series.blocks


def _record_header(grid: Grid, series: Series, axis: Axis | None, findings: Findings) -> None:
    if not series.blocks:
        return
    if series.is_long:
        findings.guesses["layout"] = "long"
    if series.header is not None:
        findings.heading_lines.add(series.header)
    row = axis.columns[0] if grid.turned and axis else series.header
    findings.guess("header_row", 0 if row is None else row + 1)


def _record_dates(grid: Grid, axis: Axis, findings: Findings) -> None:
    findings.date_lines.update(axis.columns)
    findings.guess("date_column", "+".join(str(c + 1) if grid.turned else column_letter(c) for c in axis.columns))
    if axis.dates.order:
        findings.guess("date_order", axis.dates.order)
    if axis.dates.counts:
        findings.guess("date_numbers", axis.dates.counts[0])
    if axis.dates.convention:
        findings.note(
            f"The numbers in {grid.line(axis.columns[0])} were read as dates: {axis.dates.convention}.",
            options=("date_numbers",) if axis.dates.counts else (),
        )
    for note in axis.dates.notes:
        findings.note(note)
