"""Finding series by the names that the user gives."""

import difflib
from collections.abc import Sequence

from engine.support.errors import InputError
from engine.support.wording import listed

Aliases = Sequence[tuple[str, str]]  # (other name, name)


def column_numbers(
    names: Sequence[str], wanted: Sequence[str], among: str = "the data", aliases: Aliases = ()
) -> list[int]:
    present = present_names(wanted, names, aliases)
    for name in present:
        if name not in names:
            close = difflib.get_close_matches(name, names, n=3)
            hint = f"Did you mean {listed(close, 'or')}?" if close else f"Choose from {listed(names, 'or')}."
            raise InputError(f"There is no series '{name}' among {among}. {hint}")
    return [names.index(name) for name in present]


def present_names(wanted: Sequence[str], names: Sequence[str], aliases: Aliases) -> tuple[str, ...]:
    """A series also answers to its code, and to the name that an earlier version gave it."""
    known = dict(aliases)
    return tuple(name if name in names else known.get(name, name) for name in wanted)
