"""The other names that a series answers to, and the renaming of series by any of their names."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from engine.data.block import Block
from engine.data.grid import cell_text
from engine.data.questions import Unclear
from engine.data.table import Table
from engine.support.wording import listed


def aliases_of(block: Block) -> tuple[tuple[str, str], ...]:
    """(other name, name). An other name that is itself a name, or that would fit two series, is dropped."""
    pairs = list(zip(block.other_names, block.names, strict=True))
    codes = dict.fromkeys((code, name) for other, name in pairs for code in other.codes)
    uses = Counter(code for code, _ in codes)
    known = {code: name for code, name in codes if uses[code] == 1} | {other.former: name for other, name in pairs}
    taken = {"", *block.names}
    return tuple((other, name) for other, name in known.items() if other not in taken)


def renamed(table: Table, renames: Sequence[tuple[str, str]]) -> Table:
    present = dict(table.aliases)
    new = {present.get(old, old): cell_text(name) for old, name in renames}
    if unknown := [old for old in new if old not in table.names]:
        known = listed([f"'{name}'" for name in table.names], most=10)
        raise Unclear(f"There is no series '{unknown[0]}' to rename. The series are {known}.")
    names = tuple(new.get(name, name) for name in table.names)
    if "" in names:
        raise Unclear(f"The new name of '{table.names[names.index('')]}' is empty. Give it a name.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise Unclear(f"Two series would be called '{repeated[0]}'. Give each its own name.")
    new_name, taken = dict(zip(table.names, names, strict=True)), set(names)
    notes = (replace(note, series=tuple(new_name.get(name, name) for name in note.series)) for note in table.notes)
    aliases = tuple((other, new_name[name]) for other, name in table.aliases if other not in taken)
    return replace(table, names=names, notes=tuple(notes), aliases=aliases)
