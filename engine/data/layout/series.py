"""One table's columns -> its series: which columns count, what they are called, and what was wrong in them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from engine.data.block import Block, OtherNames, in_order
from engine.data.calendars import fit_calendar, infer_frequency
from engine.data.dates.clock import DAY_SECONDS
from engine.data.findings import Findings, counted, quoted
from engine.data.grid import Grid, Indices
from engine.data.layout import words
from engine.data.layout.bookkeeping import is_counter, is_part_of_date, is_time_stamp
from engine.data.layout.long_form import find_keys, group_rows, key_texts
from engine.data.layout.names import read_header
from engine.data.layout.sections import Section
from engine.data.layout.times import Seconds
from engine.data.layout.titles import key_titles, read_headings, titled
from engine.data.numbers.cells import is_number, is_word
from engine.data.numbers.column import NumberColumn, read_numbers
from engine.data.options import ImportOptions
from engine.data.table import Dates, Frequency
from engine.support.wording import listed

_SENTINELS = (-99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0)
_MOST_STRAY_NOTES = 20


@dataclass(frozen=True, eq=False)
class Frame:
    """Where one table lies in a grid, with the date of each of its rows."""

    grid: Grid
    section: Section
    columns: list[int]
    stub: int | None  # the date column
    days: Dates
    frequency: Frequency | None  # if the labels state it
    seconds: Seconds | None = None  # since midnight, if the rows are times of day

    @property
    def rows(self) -> Indices:
        return self.section.rows


@dataclass(frozen=True, eq=False)
class Series:
    blocks: list[Block]
    columns: list[int]
    header: int | None
    is_long: bool = False


def read_series(frame: Frame, marks: dict[int, str], options: ImportOptions, findings: Findings) -> Series:
    grid, rows = frame.grid, frame.rows
    numbers = {}
    for column in frame.columns:
        findings.check()
        numbers[column] = read_numbers(grid.cells[rows, column].tolist(), marks.get(column, "point"))
    frame = _with_labels_found(frame, numbers)
    header, names, others = _headings(frame, numbers, options)
    long_allowed = not grid.turned and options.layout != "columns" and frame.frequency is not Frequency.UNDATED
    moments = frame.days if frame.seconds is None else frame.days.astype(np.int64) * 2.0 * DAY_SECONDS + frame.seconds
    keys = find_keys(grid, rows, moments, numbers, names, options.layout == "long") if long_allowed else []
    groups = group_rows(grid, rows, keys) if keys else {}
    columns = _series_columns(frame, {c: n for c, n in numbers.items() if c not in keys}, names, groups)
    if not columns or all(numbers[column].is_empty for column in columns):
        return Series([], [], header)
    _report_columns(frame, numbers, names, columns, keys, findings)
    values = np.column_stack([numbers[column].values for column in columns])
    labels = tuple(names[column] or _unnamed(grid, column) for column in columns)
    known_as = tuple(replace(others[c], former=others[c].former or _unnamed(grid, c)) for c in columns)
    _mind_sentinels(frame, values, findings)
    frequency = frame.frequency or infer_frequency(frame.days)

    def ordered(block: Block, positions: list[int] | slice) -> Block:
        if frame.seconds is not None:
            order = np.argsort(moments[positions], kind="stable")
            block = replace(block, days=block.days[order], values=block.values[order])
        return in_order(block, options.duplicates, findings, timed=frame.seconds is not None)

    if not keys:
        if len(labels) == 1 and (title := _title_of_value(frame, names)):
            labels, known_as = (title,), ()
        block = Block(frame.days, labels, values, frequency, others=known_as)
        return Series([ordered(block, slice(None))], columns, header)
    texts = [column for column, parsed in numbers.items() if parsed.is_text and column not in keys]
    titles = key_titles(grid, rows, keys[0], texts) if len(keys) == 1 else {}
    blocks = []
    for key, positions in groups.items():
        days = frame.days[positions]
        own = infer_frequency(days) if frame.frequency is None and fit_calendar(days).regular > 1 else frequency
        title = titles.get(key, "")
        own_labels = _keyed(titled(title, key) or key, labels)
        former, short = _keyed(key, [other.former for other in known_as]), _keyed(title or key, labels)
        own_others = tuple(OtherNames(old, (name,)) for old, name in zip(former, short, strict=True))
        blocks.append(ordered(Block(days, own_labels, values[positions], own, others=own_others), positions))
    return Series(blocks, columns, header, is_long=True)


def _keyed(key: str, labels: Sequence[str]) -> tuple[str, ...]:
    return tuple(f"{key} {label}".strip() if len(labels) > 1 or not key else key for label in labels)


def _with_labels_found(frame: Frame, numbers: dict[int, NumberColumn]) -> Frame:
    """The labels of a wide table may stand to the right of its periods."""
    grid = frame.grid
    numeric = [column for column, parsed in numbers.items() if not parsed.is_text and not parsed.is_empty]
    if not grid.turned or grid.filled[frame.section.above][:, numeric].any():
        return frame
    return replace(frame, section=Section(range(frame.rows[-1] + 1, len(grid.cells))[:20], frame.rows))


def _headings(
    frame: Frame, numbers: dict[int, NumberColumn], options: ImportOptions
) -> tuple[int | None, dict[int, str], dict[int, OtherNames]]:
    """The header is judged on the columns that hold numbers; the others take their names from the same row."""
    grid = frame.grid
    numeric = [column for column, parsed in numbers.items() if not parsed.is_text and not parsed.is_empty]
    if grid.turned and numeric:
        numeric = [column for column in numbers if not numbers[column].is_text and _is_listed(frame, column, numeric)]
    above: range | list[int] = frame.section.above
    if options.header_row is not None and not grid.turned:
        above = [options.header_row - 1] if options.header_row else []
    if not numeric:
        return None, dict.fromkeys(numbers, ""), dict.fromkeys(numbers, OtherNames(""))
    header, former = read_headings(grid, above, frame.stub, numeric), read_header(grid, above, frame.stub, numeric)
    names = {column: "" if header.row is None else grid.text(header.row, column) for column in numbers}
    others = {column: OtherNames(name) for column, name in names.items()}
    others |= zip(numeric, map(OtherNames, former.names, header.codes), strict=True)
    return header.row, names | dict(zip(numeric, header.names, strict=True)), others


def _is_listed(frame: Frame, column: int, numeric: list[int]) -> bool:
    """Whether a row of a wide table is one of its series, even with no values, and not a footnote or a subtitle."""
    grid, above = frame.grid, frame.section.above
    if any(map(is_number, grid.cells[frame.rows, column])):
        return True
    labels, usual = (sum(map(is_word, grid.cells[above, each])) for each in (column, numeric[0]))
    marked_missing = 2 * grid.filled[frame.rows, column].sum() > len(frame.rows)
    return labels >= (1 if marked_missing else max(2, usual))


def _series_columns(
    frame: Frame, numbers: dict[int, NumberColumn], names: dict[int, str], groups: dict[str, list[int]]
) -> list[int]:
    grid = frame.grid
    columns = [column for column, parsed in numbers.items() if not parsed.is_text]
    has_text = len(columns) < len(numbers)
    filled = [column for column in columns if not numbers[column].is_empty]
    if grid.turned:
        return [column for column in columns if filled and _is_listed(frame, column, filled)]
    columns = [column for column in columns if not _is_bookkeeping(frame, numbers[column], names[column], column)]
    filled = [column for column in columns if not numbers[column].is_empty]
    if observed := [column for column in filled if words.OBSERVED_VALUE.matches(names[column])]:
        return observed[:1]
    parts = list(groups.values()) or [list(range(len(frame.rows)))] if has_text or groups else []
    keylike = [c for c in filled if words.KEY.matches(names[c]) or words.CODE.occurs_in(names[c])]
    codes = {c for c in keylike if parts and not _varies(numbers[c].values, parts)}
    if parts and any(words.VALUE.matches(names[column]) for column in filled):
        # Beside a Value column, numbers that never change within a series describe it: its scale, its decimals.
        varying = {c for c in filled if _varies(numbers[c].values, parts) and not words.FLAG.matches(names[c])}
        return [c for c in filled if words.VALUE.matches(names[c]) or c in varying]
    marked_missing = {c for c in columns if names[c] and not words.FLAG.occurs_in(names[c]) and _is_marked(frame, c)}
    kept = [
        column
        for column in columns
        if column not in codes and (not numbers[column].is_empty or column in marked_missing)
    ]
    return [column for column in kept if not _is_aside(frame, names, column)]


def _is_aside(frame: Frame, names: dict[int, str], column: int) -> bool:
    """Sums and means worked out beside a table: a few figures with no heading, each after its own label."""
    if names[column] or not any(names.values()) or column - 1 not in names:
        return False
    rows = frame.rows[frame.grid.filled[frame.rows, column]]
    labels = frame.grid.cells[rows, column - 1]
    labelled = all(labels) and any(map(is_word, labels)) and not any(map(is_number, labels))
    return 2 * len(rows) < len(frame.rows) and labelled


def _is_marked(frame: Frame, column: int) -> bool:
    return bool(frame.grid.filled[frame.rows, column].all())


def _varies(values: np.ndarray, parts: list[list[int]]) -> bool:
    return any(np.fmax.reduce(values[part]) > np.fmin.reduce(values[part]) for part in parts)


def _is_bookkeeping(frame: Frame, parsed: NumberColumn, name: str, column: int) -> bool:
    dated = frame.stub is not None
    return _is_noise(frame, parsed, name, column) or (dated and is_part_of_date(parsed.values, name, frame.days))


def _is_noise(frame: Frame, parsed: NumberColumn, name: str, column: int) -> bool:
    if frame.stub is None:
        return False
    return is_counter(parsed.values, name, column < frame.stub) or is_time_stamp(parsed.values, name, frame.days)


def _title_of_value(frame: Frame, names: dict[int, str]) -> str:
    """A lone series in long form is better called by its title than 'OBS_VALUE'."""
    if not any(map(words.VALUE.matches, names.values())):
        return ""
    titles = (set(key_texts(frame.grid, frame.rows, c)) for c, name in names.items() if words.TITLE.matches(name))
    return next((title.pop() for title in titles if len(title) == 1 and "" not in title), "")


def _unnamed(grid: Grid, column: int) -> str:
    return "Series " + grid.line(column).split()[1]


def _report_columns(
    frame: Frame,
    numbers: dict[int, NumberColumn],
    names: dict[int, str],
    columns: list[int],
    keys: list[int],
    findings: Findings,
) -> None:
    grid = frame.grid

    def called(column: int) -> str:
        return quoted(names[column]) if names[column] else grid.line(column)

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
    kept = set(columns)
    aside = [c for c, n in numbers.items() if c not in kept and not n.is_empty and _is_aside(frame, names, c)]
    if aside and not grid.turned:
        findings.note(f"Left out as figures beside the table: {listed(list(map(called, aside)))}.")
    skipped = [c for c, n in numbers.items() if c not in kept and c not in keys and names[c] and not n.is_text]
    if noise := [called(c) for c in skipped if not grid.turned and _is_noise(frame, numbers[c], names[c], c)]:
        findings.note(f"Left out as a row counter or a time stamp: {listed(noise)}.")
    dashed = [column for column in columns if numbers[column].has_dashes]
    note_on(dashed, "A dash was read as missing in {}. If it stands for zero, replace it with 0.")
    note_on([column for column in columns if numbers[column].is_empty], "No values in {}.")
    blank = [c for c, n in numbers.items() if names[c] and n.is_empty and not n.is_text and c not in kept]
    if grid.turned:  # what follows the first blank line under the series is footnotes
        end = next(c for c in count(max(columns)) if c not in numbers)
        blank = [column for column in blank if column < end]
    if blank and not keys:
        findings.note(f"Left out as empty: {listed(list(map(called, blank)))}.")


def _mind_sentinels(frame: Frame, values: np.ndarray, findings: Findings) -> None:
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
