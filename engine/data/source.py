"""One file or pasted block -> one block of series, with a record of what was seen and guessed on the way."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from engine.data.block import Block
from engine.data.findings import Findings
from engine.data.formats.opening import Source, open_source
from engine.data.grid import Grid, cell_text
from engine.data.joining import join_within_file, stack_continuations
from engine.data.layout.sheet import read_sheet
from engine.data.numbers.cells import is_number, is_word
from engine.data.options import ImportOptions
from engine.data.questions import Question, Unclear, in_file
from engine.data.table import Frequency
from engine.support.errors import InputError
from engine.support.wording import listed

_FEWEST_ROWS = 3  # beside a real table, a shorter one is a list of contents


@dataclass
class SourceReading:
    """It is filled step by step, so that after a refusal the preview can still show the cells and the guesses."""

    name: str
    findings: Findings = field(default_factory=Findings)
    sheets: tuple[str, ...] = ()
    grid: Grid | None = None  # the first sheet that was read
    block: Block | None = None
    problem: InputError | None = None


@dataclass(eq=False)
class _SheetReading:
    grid: Grid
    findings: Findings
    blocks: list[Block] = field(default_factory=list)
    problem: Unclear | None = None

    @property
    def dated_rows(self) -> int:
        return max((len(block.days) for block in self.blocks if block.frequency is not Frequency.UNDATED), default=0)


def read_source(source: Source, options: ImportOptions, mixed: str | None, check: Callable[[], None]) -> SourceReading:
    reading = SourceReading(source.name, Findings(check))
    try:
        opened = open_source(source, options, reading.findings)
        reading.sheets = opened.sheets
        sheets = []
        for grid in opened.grids:
            check()
            sheets.append(_read_one(grid, options, check))
        reading.block = _with_garbled_names(_join_sheets(sheets, reading, mixed), reading.findings)
    except InputError as error:
        reading.problem = in_file(source.name, error)
    except MemoryError:
        reading.problem = InputError(f"{source.name}: There is not enough memory to read it. Use a smaller file.")
    return reading


def _read_one(grid: Grid, options: ImportOptions, check: Callable[[], None]) -> _SheetReading:
    sheet = _SheetReading(grid, Findings(check))
    if grid.sheet and grid.separator == "space" and _is_prose(grid):
        return sheet
    try:
        sheet.blocks = read_sheet(grid, options, sheet.findings)
    except Unclear as error:
        sheet.problem = None if _is_prose(grid) else error
    return sheet


def _is_prose(grid: Grid) -> bool:
    """Notes and descriptions, in which there is no table to mend."""
    if grid.separator == "space":
        cells = [cell for column in range(min(grid.cells.shape[1], 50)) for cell in grid.window(column)]
        return 3 * sum(map(is_word, cells)) > 2 * len(cells)
    columns = np.flatnonzero(grid.filled.any(axis=0))[:200]
    return bool(grid.sheet) and not any(sum(map(is_number, grid.window(column))) > 1 for column in columns)


def _with_garbled_names(block: Block, findings: Findings) -> Block:
    """The first release's names were in the code page that it guessed."""
    if not (former := findings.former_encoding):
        return block

    def garbled(name: str) -> str:
        return cell_text(name.encode(findings.guesses["encoding"], "replace").decode(former, "replace"))

    return replace(block, others=tuple(replace(other, former=garbled(other.former)) for other in block.other_names))


def _join_sheets(sheets: list[_SheetReading], reading: SourceReading, mixed: str | None) -> Block:
    findings, several = reading.findings, len(sheets) > 1
    used = _data_sheets(sheets)
    failed = [sheet for sheet in sheets if sheet.problem]
    blocking = next((s for s in failed if isinstance(s.problem, Question) or not any(u.dated_rows for u in used)), None)
    if shown := blocking or next(iter(used or sheets), None):
        reading.grid = shown.grid
        findings.guesses |= shown.findings.guesses
        findings.heading_lines, findings.date_lines = shown.findings.heading_lines, shown.findings.date_lines
    if blocking and blocking.problem:
        raise in_file(f"sheet '{blocking.grid.sheet}'", blocking.problem) if several else blocking.problem
    if not used:
        raise Unclear(
            "No rows of numbers were found. The file needs a column for each series and a row for each date. "
            "If it has them, check the separator, sheet and header row.",
            options=("separator", "sheet", "header_row"),
        )
    for sheet in used:
        findings.notes += [
            note.after(f"Sheet '{sheet.grid.sheet}': ") if several else note for note in sheet.findings.notes
        ]
    for sheet in failed:
        findings.note(f"Sheet '{sheet.grid.sheet}' was left out. {sheet.problem}", options=("sheet",))
    _report_sheets(sheets, used, findings)
    return join_within_file(_blocks_of(used), mixed, findings)


def _blocks_of(sheets: list[_SheetReading]) -> list[Block]:
    if len(sheets) == 1:
        return sheets[0].blocks
    if all(len(sheet.blocks) == 1 for sheet in sheets):
        return stack_continuations([sheet.blocks[0].titled(sheet.grid.sheet) for sheet in sheets])
    return [
        replace(
            block,
            title=f"{sheet.grid.sheet} {block.title}".strip(),
            former_title=f"{sheet.grid.sheet} {block.former_title}".strip(),
        )
        for sheet in sheets
        for block in sheet.blocks
    ]


def _data_sheets(sheets: list[_SheetReading]) -> list[_SheetReading]:
    """Every sheet with a dated table. Without dates sheets cannot be matched, so the longest stands alone."""
    longest = max((sheet.dated_rows for sheet in sheets), default=0)
    if longest:
        return [sheet for sheet in sheets if sheet.dated_rows >= min(longest, _FEWEST_ROWS)]
    undated = [sheet for sheet in sheets if sheet.blocks]
    return [max(undated, key=lambda sheet: len(sheet.blocks[0].days))] if undated else []


def _report_sheets(sheets: list[_SheetReading], used: list[_SheetReading], findings: Findings) -> None:
    if not used[0].grid.sheet:
        return
    names = listed([f"'{sheet.grid.sheet}'" for sheet in used])
    findings.guess("sheet", listed([sheet.grid.sheet for sheet in used], most=3))
    skipped = [f"'{sheet.grid.sheet}'" for sheet in sheets if sheet.blocks and sheet not in used]
    if len(used) > 1:
        findings.note(f"Sheets {names} were matched by date. One can be chosen instead.", options=("sheet",))
    if skipped:
        findings.note(f"Sheets with numbers but no run of dates were left out: {listed(skipped)}.")
