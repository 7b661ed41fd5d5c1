"""One table's columns -> its series, each under its name."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.data.block import Block, OtherNames, in_order
from engine.data.calendars import infer_frequency, own_frequency
from engine.data.dates.clock import DAY_SECONDS
from engine.data.findings import Findings
from engine.data.grid import Grid
from engine.data.layout import words
from engine.data.layout.choosing import is_listed, series_columns
from engine.data.layout.column_notes import mind_sentinels, report_columns
from engine.data.layout.folding import keeping, with_months_named
from engine.data.layout.frame import Frame
from engine.data.layout.key_names import key_titles, telling_keys
from engine.data.layout.long_form import find_keys, group_rows, joined_keys, key_texts
from engine.data.layout.names import read_header
from engine.data.layout.sections import Section
from engine.data.layout.titles import read_headings, titled
from engine.data.layout.twins import merge_twins
from engine.data.numbers.column import NumberColumn, read_numbers
from engine.data.options import ImportOptions
from engine.data.table import Frequency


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
    for column, parsed in numbers.items():  # a unit may be 1000, and a code may have letters
        if parsed.strays and not grid.turned and words.KEY.matches(names[column]) and _has_few_values(parsed):
            numbers[column] = replace(parsed, is_text=True)
    long_allowed = not grid.turned and options.layout != "columns" and frame.frequency is not Frequency.UNDATED
    moments = frame.days if frame.seconds is None else frame.days.astype(np.int64) * 2.0 * DAY_SECONDS + frame.seconds
    keys = find_keys(grid, rows, moments, numbers, names, options.layout == "long") if long_allowed else []
    groups = merge_twins(rows, moments, group_rows(grid, rows, keys), findings) if keys else {}
    columns = series_columns(frame, {c: n for c, n in numbers.items() if c not in keys}, names, groups)
    if not columns or all(numbers[column].is_empty for column in columns):
        return Series([], [], header)
    texts = [column for column, parsed in numbers.items() if parsed.is_text and column not in keys]
    spelled = joined_keys(grid, rows, keys)
    usual = rows[[key in groups for key in spelled]] if len(keys) == 1 else rows  # less the twins
    titles = key_titles(grid, usual, keys[0], texts) if len(keys) == 1 else {}
    telling = keys if titles else telling_keys(grid, rows, keys, texts, names)
    report_columns(frame, numbers, names, header, columns, telling, findings)
    values = np.column_stack([numbers[column].values for column in columns])
    labels = tuple(names[column] or _unnamed(grid, column) for column in columns)
    if frame.frequency is Frequency.ANNUAL and header is not None and options.layout not in ("columns", "rows"):
        labels = with_months_named(
            labels, [grid.text(header, column) for column in columns], keeping(grid.turned), findings
        )
    known_as = tuple(replace(others[c], former=others[c].former or _unnamed(grid, c)) for c in columns)
    mind_sentinels(frame, values, findings)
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
    better = dict(zip(spelled, joined_keys(grid, rows, telling), strict=True))
    blocks = []
    fullest = infer_frequency(frame.days[max(groups.values(), key=len)])
    for key, positions in groups.items():
        days = frame.days[positions]
        own = frame.frequency or own_frequency(days, frequency, fullest)
        title = titles.get(key, "")
        own_labels = _keyed(titled(title, key) or better[key], labels)
        former, short = _keyed(key, [other.former for other in known_as]), _keyed(title or key, labels)
        own_others = tuple(OtherNames(old, (name,)) for old, name in zip(former, short, strict=True))
        blocks.append(ordered(Block(days, own_labels, values[positions], own, others=own_others), positions))
    return Series(blocks, columns, header, is_long=True)


def _has_few_values(parsed: NumberColumn) -> bool:
    return 5 * len(np.unique(parsed.values)) <= len(parsed.values) and len(parsed.strays) > 1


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
        numeric = [column for column in numbers if not numbers[column].is_text and is_listed(frame, column, numeric)]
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


def _title_of_value(frame: Frame, names: dict[int, str]) -> str:
    """A lone series in long form is better called by its title than 'OBS_VALUE'."""
    if not any(map(words.VALUE.matches, names.values())):
        return ""
    titles = (set(key_texts(frame.grid, frame.rows, c)) for c, name in names.items() if words.TITLE.matches(name))
    return next((title.pop() for title in titles if len(title) == 1 and "" not in title), "")


def _unnamed(grid: Grid, column: int) -> str:
    return "Series " + grid.line(column).split()[1]
