"""Files or pasted text -> a dated table."""

import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from engine.data.findings import Findings
from engine.data.formats.opening import EXTENSIONS, Pasted, Source
from engine.data.gaps import gap_notes
from engine.data.grid import cell_text
from engine.data.joining import join_files
from engine.data.options import ImportChoices, ImportOptions
from engine.data.questions import Question, Unclear
from engine.data.source import SourceReading, read_source
from engine.data.table import Table
from engine.support.errors import InputError
from engine.support.wording import listed

__all__ = ["EXTENSIONS", "Pasted", "Preview", "Question", "Unclear", "load", "load_pasted", "preview", "read"]

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Preview:
    """Either `table` (before any renaming) or `problem`, with what was seen of each file in both cases."""

    sources: tuple[SourceReading, ...]
    choices: ImportChoices
    table: Table | None = None
    problem: InputError | None = None


def read(
    *paths: FilePath, mixed: str | None = None, rename: Mapping[str, str] | None = None, **overrides: Any
) -> Table:
    """The series of one or more files, joined on their dates.

    `overrides` are the fields of ImportOptions (sheet, header_row, date_order, decimal...) and hold for every file.
    `mixed` is "average", "last" or "keep". A file that cannot be read with certainty raises InputError.
    """
    known = [field.name for field in fields(ImportOptions)]
    if unknown := sorted(set(overrides) - set(known)):
        raise InputError(f"'{unknown[0]}' is not an import option. Choose from {', '.join(known)}, mixed, rename.")
    if isinstance(overrides.get("date_column"), int):
        overrides["date_column"] = str(overrides["date_column"])
    options = (ImportOptions(**overrides),) * len(paths)
    return load(paths, ImportChoices(options=options, mixed=mixed, renames=tuple((rename or {}).items())))[0]


def load(paths: Sequence[FilePath], choices: ImportChoices | None = None) -> tuple[Table, ImportChoices]:
    """The table, with the record of how it was made."""
    return _finished(preview([Path(path) for path in paths], choices))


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


def renamed(table: Table, renames: Sequence[tuple[str, str]]) -> Table:
    new = {old: cell_text(name) for old, name in renames}
    if unknown := [old for old in new if old not in table.names]:
        known = listed([f"'{name}'" for name in table.names], most=10)
        raise Unclear(f"There is no series '{unknown[0]}' to rename. The series are {known}.")
    names = tuple(new.get(name, name) for name in table.names)
    if "" in names:
        raise Unclear(f"The new name of '{table.names[names.index('')]}' is empty. Give it a name.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise Unclear(f"Two series would be called '{repeated[0]}'. Give each its own name.")
    new_name = dict(zip(table.names, names, strict=True))
    notes = (replace(note, series=tuple(new_name.get(name, name) for name in note.series)) for note in table.notes)
    return replace(table, names=names, notes=tuple(notes))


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
        blocks.append(replace(reading.block, title=cell_text(Path(reading.name).stem)))
    block = join_files(blocks, [reading.name for reading in readings], mixed, findings)
    table = Table(block.periods, block.names, block.values, block.frequency, tuple(findings.notes))
    if any("mixed" in found.guesses for found in (findings, *(reading.findings for reading in readings))):
        return table  # series of a lower frequency are all gaps
    return replace(table, notes=(*table.notes, *gap_notes(table)))
