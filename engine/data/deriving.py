"""A new series from others. Its definition is matched against a few fixed forms, and never evaluated.

NAME=A/B   A*B   A-B   A+B    where A or B may be a number, and a name may stand in [brackets]
NAME=growth(A)   growth(A,12)  percent change over one period, or over twelve
NAME=index(A,2015)             100 on average in that period
"""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from engine.data.calendars import MONTHS_IN
from engine.data.findings import counted, quoted
from engine.data.grid import cell_text
from engine.data.periods import parse_period, period_label
from engine.data.table import Table
from engine.model.stacks import Array
from engine.support.errors import InputError
from engine.support.notices import Notice
from engine.support.wording import listed

ARITHMETIC = {"/": np.divide, "*": np.multiply, "-": np.subtract, "+": np.add}
_SIGNS = {"/": "/", "*": "×", "-": "−", "+": "+"}
_FORMS = (
    "Write NAME=A/B, with *, - or + in place of / and a number for A or B; NAME=growth(A,12); or NAME=index(A,2015)."
)
_BRACKETED = r"\[(?:[^\]]|\]\])*\]"
_LONGEST_LAG = 100_000


@dataclass(frozen=True)
class Derivation:
    name: str
    operation: str  # one of ARITHMETIC, "growth" or "index"
    first: str | float  # the name of a series, or a number
    second: str | float  # the same; for growth the number of periods, and for an index its base period

    @property
    def inputs(self) -> tuple[str, ...]:
        operands = (self.first, self.second) if self.operation in ARITHMETIC else (self.first,)
        return tuple(each for each in operands if isinstance(each, str))

    def __str__(self) -> str:
        """As `parse` reads it, whatever the names hold."""
        first, second = (
            _bracketed(each) if isinstance(each, str) else f"{each:.15g}" for each in (self.first, self.second)
        )
        if self.operation in ARITHMETIC:
            return f"{_bracketed(self.name)}={first}{self.operation}{second}"
        return (
            f"{_bracketed(self.name)}={self.operation}({first},{self.second if self.operation == 'index' else second})"
        )

    def in_words(self) -> str:
        first, second = (each if isinstance(each, str) else f"{each:.15g}" for each in (self.first, self.second))
        if self.operation == "growth":
            return f"{self.name} is the percent change in {first} over {counted(int(self.second), 'period')}"
        if self.operation == "index":
            return f"{self.name} is {first} as an index, with {second} = 100"
        return f"{self.name} is {first} {_SIGNS[self.operation]} {second}"


def parse(text: str, table: Table) -> Derivation:
    found = re.fullmatch(rf"\s*({_BRACKETED}|[^=]+?)\s*=(.+)", text, re.DOTALL)
    name = cell_text(_unbracketed(found[1])) if found else ""
    if not (found and name):
        raise _refusal(f"{quoted(text)} does not define a series. {_FORMS}")
    if name in table.names:
        raise _refusal(f"There is already a series {quoted(name)}. Give the new one another name.")
    readings = list(dict.fromkeys(_readings(name, found[2].strip(), table)))
    if len(readings) > 1:
        ways = listed([each.in_words() for each in readings], "or")
        raise _refusal(f"{quoted(text)} can be read in several ways: {ways}. Put each name in [brackets].")
    if not readings:
        known = listed([quoted(each) for each in table.names])
        raise _refusal(f"{quoted(text)} is not understood. {_FORMS} The series are {known}.")
    return readings[0]


def with_derived(table: Table, derivation: Derivation) -> Table:
    def values(operand: str | float) -> Array:
        return table.values[:, table.names.index(operand)] if isinstance(operand, str) else np.array(operand)

    first = values(derivation.first)
    with np.errstate(all="ignore"):
        if derivation.operation == "growth":
            made = 100 * (first / _earlier(table, first, int(derivation.second)) - 1)
        elif derivation.operation == "index":
            made = 100 * first / _base(table, first, derivation)
        else:
            made = ARITHMETIC[derivation.operation](first, values(derivation.second))
    notes = table.notes
    if (undefined := np.isinf(made)).any():
        dates = listed(
            [period_label(date, table.frequency) for date in table.dates[undefined][:3]], total=int(undefined.sum())
        )
        text = f"{quoted(derivation.name)} is missing on {dates}, where it would divide by 0."
        notes = (*notes, Notice(text, "preparing", series=(derivation.name,)))
    columns = np.column_stack([table.values, np.where(undefined, np.nan, made)])
    return replace(table, names=(*table.names, derivation.name), values=columns, notes=notes)


def _readings(name: str, formula: str, table: Table) -> list[Derivation]:
    """Names may hold signs, commas and brackets themselves, so every place to split is tried."""
    readings = []
    if call := re.fullmatch(r"(growth|index)\s*\((.+)\)", formula, re.DOTALL):
        source, _, argument = call[2].rpartition(",")
        for text, second in ((call[2], "1" if call[1] == "growth" else ""), (source, argument.strip())):
            if not isinstance(series := _operand(text, table), str) or not second:
                continue
            if call[1] == "index":
                readings.append(Derivation(name, "index", series, second))
            elif second.isascii() and second.isdecimal() and 0 < float(second) < _LONGEST_LAG:
                readings.append(Derivation(name, "growth", series, float(second)))
    for sign in re.finditer(r"[/*+\-−×]", formula):
        left, right = _operand(formula[: sign.start()], table), _operand(formula[sign.end() :], table)
        if left is not None and right is not None and (isinstance(left, str) or isinstance(right, str)):
            readings.append(Derivation(name, {"−": "-", "×": "*"}.get(sign[0], sign[0]), left, right))
    return readings


def _operand(text: str, table: Table) -> str | float | None:
    """A bare number is a number, even if a series has that name."""
    text = text.strip()
    if re.fullmatch(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?", text):
        return float(text) if math.isfinite(float(text)) else None
    for name in (_unbracketed(text), text):
        if (present := dict(table.aliases).get(name, name)) in table.names:
            return present
    return None


def _bracketed(name: str) -> str:
    return name if name.isidentifier() else f"[{name.replace(']', ']]')}]"


def _unbracketed(text: str) -> str:
    return text[1:-1].replace("]]", "]") if re.fullmatch(_BRACKETED, text) else text


def _earlier(table: Table, values: Array, periods: int) -> Array:
    """By the calendar for months, quarters and years, so an absent row shifts nothing; otherwise by observations."""
    rows = np.flatnonzero(~np.isnan(values))
    months = table.dates[rows].astype("datetime64[M]").astype(int)
    times = months // MONTHS_IN[table.frequency] if table.frequency in MONTHS_IN else np.arange(len(rows))
    earlier, at = np.full(len(values), np.nan), np.searchsorted(times, times - periods)
    earlier[rows] = np.where(times[at] == times - periods, values[rows][at], np.nan)
    return earlier


def _base(table: Table, values: Array, derivation: Derivation) -> float:
    first, last = parse_period(str(derivation.second), table.frequency)
    base = values[(table.dates >= first) & (table.dates <= last) & ~np.isnan(values)]
    if not base.size or not base.mean():
        raise _refusal(
            f"{quoted(derivation.first)} {'averages 0' if base.size else 'has no value'} in {derivation.second}, so "
            "that "
            "cannot be the base of an index. Choose another period."
        )
    return float(base.mean())


def _refusal(text: str) -> InputError:
    return InputError(text, kind="derive", options=("derive",))
