"""A column of cells as values, with the cells that could not be read."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.data.grid import Cell
from engine.data.numbers.cells import parse_number

_ONE_GROUP = {"point": re.compile(r"-?[0-9]{1,3},[0-9]{3}"), "comma": re.compile(r"-?[0-9]{1,3}\.[0-9]{3}")}


@dataclass(frozen=True, eq=False)
class NumberColumn:
    values: NDArray[np.float64]
    strays: list[int]  # positions of cells that are neither numbers nor missing marks
    is_text: bool
    some_percent: bool  # the others may be fractions
    has_dashes: bool  # some offices, and the accounting format of spreadsheets, write zero so

    @property
    def is_empty(self) -> bool:
        return bool(np.isnan(self.values).all())


def read_numbers(cells: list[Cell], mark: str) -> NumberColumn:
    values = np.array(_plain_values(cells, mark), dtype=np.float64)
    strays, grouped, percents = [], [], 0
    for position in np.flatnonzero(~np.isfinite(values)).tolist():
        if (cell := cells[position]) == "":
            continue
        value = parse_number(cell, mark)
        values[position] = math.nan if value is None else value
        if value is None:
            strays.append(position)
        elif isinstance(cell, str) and _ONE_GROUP[mark].fullmatch(cell):
            grouped.append(position)
        elif isinstance(cell, str) and "%" in cell:
            percents += 1
    slips = _slips_of_the_mark(values, grouped)
    values[slips] = math.nan
    strays = sorted(strays + slips)
    is_text = bool(strays) and _is_text(values, cells, strays)
    missing = np.flatnonzero(np.isnan(values)).tolist()
    known = len(values) - len(missing)
    has_dashes = known > 0 and any(cells[position] in ("-", "–", "—") for position in missing)
    return NumberColumn(values, strays, is_text, 0 < percents < known, has_dashes)


def _plain_values(cells: list[Cell], mark: str) -> list[float]:
    """The quick pass: what float() reads rightly, and NaN where the full parser is needed."""
    plain: list[Any] = [math.nan if cell == "" else cell for cell in cells] if "" in cells else cells
    if mark == "comma":
        plain = [cell.replace(".", "?").replace(",", ".") if isinstance(cell, str) else cell for cell in plain]
    if "_" in texts_of(cells):  # float() would read 1_000
        plain = [cell.replace("_", "?") if isinstance(cell, str) else cell for cell in plain]
    values: list[float] = []
    rest = iter(plain)
    while len(values) < len(plain):
        try:
            values.extend(map(float, rest))  # what came before a failure stays, and `rest` resumes after it
        except (ValueError, TypeError):
            values.append(math.nan)
    return values


def texts_of(cells: list[Any]) -> str:
    """The cells that are text, one to a line."""
    try:
        return "\n".join(cells)
    except TypeError:
        return "\n".join([cell for cell in cells if type(cell) is str])


def _slips_of_the_mark(values: NDArray[np.float64], grouped: list[int]) -> list[int]:
    """A lone 1,234 among values near 1.2 was typed with the wrong mark. It must not pass for a thousand."""
    if not grouped:
        return []
    others = np.abs(np.delete(values, grouped))
    others = others[~np.isnan(others)]
    if len(others) < 2 * len(grouped):
        return []
    ceiling = 100 * float(others.max())
    return [position for position in grouped if abs(values[position]) > ceiling > 0]


def _is_text(values: NDArray[np.float64], cells: list[Cell], strays: list[int]) -> bool:
    """A word repeated many times may be a missing mark; many different words, or hardly a number, make text."""
    known, words = np.flatnonzero(~np.isnan(values)), {cells[position] for position in strays}
    if len(known) < len(words) or 10 * len(known) < len(strays):
        return True
    # Units, of which '1000 US$' looks like a number.
    numbers = {cells[position] for position in known[:1000].tolist()}
    return len(numbers) <= 3 and all(isinstance(cell, str) and re.match(r"10+ ?[^\W\d]", cell) for cell in numbers)
