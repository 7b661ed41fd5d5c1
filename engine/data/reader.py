"""Files or pasted text -> a dated table."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from engine.data.aliases import aliases_of, renamed
from engine.data.findings import Findings
from engine.data.formats.frames import is_frame
from engine.data.formats.opening import EXTENSIONS, InMemory, Pasted, Source
from engine.data.gaps import gap_notes
from engine.data.grid import cell_text
from engine.data.joining import join_files
from engine.data.options import ImportChoices, ImportOptions
from engine.data.questions import Question, Unclear
from engine.data.source import SourceReading, read_source
from engine.data.table import Table
from engine.support.errors import InputError

__all__ = [
    "EXTENSIONS",
    "Pasted",
    "Preview",
    "Question",
    "Unclear",
    "load",
    "load_pasted",
    "preview",
    "read",
    "renamed",
    "table_of_frame",
]

FilePath = str | os.PathLike[str]
Frame = Any  # a pandas DataFrame or Series; pandas is imported only by whoever makes one


@dataclass(frozen=True)
class Preview:
    """Either `table` (before any renaming) or `problem`, with what was seen of each file in both cases."""

    sources: tuple[SourceReading, ...]
    choices: ImportChoices
    table: Table | None = None
    problem: InputError | None = None


def read(
    *paths: FilePath | Frame, mixed: str | None = None, rename: Mapping[str, str] | None = None, **overrides: Any
) -> Table:
    """The series of one or more files or DataFrames, joined on their dates.

    `overrides` are the fields of ImportOptions (sheet, header_row, date_order, decimal...) and hold for every file.
    `mixed` is "average", "last" or "keep". A file that cannot be read with certainty raises InputError.
    """
    known = [field.name for field in fields(ImportOptions)]
    if unknown := sorted(set(overrides) - set(known)):
        raise InputError(f"'{unknown[0]}' is not an import option. Choose from {', '.join(known)}, mixed, rename.")
    if isinstance(overrides.get("date_column"), int):
        overrides["date_column"] = str(overrides["date_column"])
    texts = isinstance(rename, Mapping) and all(isinstance(name, str) for pair in rename.items() for name in pair)
    if rename is not None and not texts:
        raise InputError("rename must map old names to new ones, as {'DCOILBRENTEU': 'Brent'}.", options=("rename",))
    options = (ImportOptions(**overrides),) * len(paths)
    return load(paths, ImportChoices(options=options, mixed=mixed, renames=tuple((rename or {}).items())))[0]


def table_of_frame(frame: Frame) -> Table:
    """A DataFrame is read as a file is: its dates may be the index or a column, and it may be in long form."""
    if not is_frame(frame):
        raise InputError(f"The data must be a pandas DataFrame, not {type(frame).__name__}. Read files with read().")
    return read(frame)


def load(paths: Sequence[FilePath | Frame], choices: ImportChoices | None = None) -> tuple[Table, ImportChoices]:
    """The table, with the record of how it was made."""
    return _finished(preview([_source(path) for path in paths], choices))


def load_pasted(text: str, choices: ImportChoices | None = None) -> tuple[Table, ImportChoices]:
    """The same for a block copied from a spreadsheet."""
    return _finished(preview([Pasted(text)], choices))


def preview(
    sources: Sequence[Source], choices: ImportChoices | None = None, check: Callable[[], None] = lambda: None
) -> Preview:
    """Reads without raising refusals. `check` is called between steps, and raises to cancel."""
    choices = choices or ImportChoices()
    options = tuple(choices.options_for(index) for index in range(len(sources)))
    choices = replace(choices, sources=tuple(source.name for source in sources), options=options)
    readings = []
    for source, own in zip(sources, options, strict=True):
        check()
        readings.append(read_source(source, own, choices.mixed, check))
    try:
        return Preview(tuple(readings), choices, table=_joined(readings, choices.mixed))
    except InputError as error:
        return Preview(tuple(readings), choices, problem=error)


def _source(given: object) -> Source:
    if is_frame(given):
        return InMemory(given)
    if isinstance(given, str | os.PathLike):
        return Path(os.fsdecode(given))
    raise InputError(
        f"Data cannot be read from a value of type {type(given).__name__}. "
        "Give the name of a file or a pandas DataFrame, each as an argument of its own."
    )


def _finished(result: Preview) -> tuple[Table, ImportChoices]:
    if result.table is None:
        assert result.problem is not None
        raise result.problem
    return renamed(result.table, result.choices.renames), result.choices


def _joined(readings: list[SourceReading], mixed: str | None) -> Table:
    if not readings:
        raise InputError("There is no file to read. Choose at least one.")
    findings, blocks = Findings(), []
    for reading in readings:
        if reading.block is None:
            assert reading.problem is not None
            raise reading.problem
        findings.notes += [
            note.after(f"{reading.name}: ") if len(readings) > 1 else note for note in reading.findings.notes
        ]
        blocks.append(reading.block.titled(cell_text(Path(reading.name).stem)))
    block, unshared = join_files(blocks, [reading.name for reading in readings], mixed, findings)
    table = Table(
        block.periods, block.names, block.values, block.frequency, tuple(findings.notes), aliases_of(block), unshared
    )
    if any("mixed" in found.guesses for found in (findings, *(reading.findings for reading in readings))):
        return table  # series of a lower frequency are all gaps
    return replace(table, notes=(*table.notes, *gap_notes(table)))
