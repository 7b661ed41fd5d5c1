"""Numbers and names as they are shown."""

import math
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from engine.data.periods import period_label
from engine.data.sample import Sample
from engine.data.table import Frequency
from engine.inference.outcome import Outcome
from engine.report.elements.blocks import Entry, Kind, ReportTable, Value

CASE_TITLES = {
    "none": "no constant",
    "restricted-constant": "restricted constant",
    "constant": "unrestricted constant",
    "restricted-trend": "restricted trend",
    "trend": "unrestricted trend",
}
_LARGE_UNITS = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"))
_SMALLEST_IN_FULL = 1e-12
_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905


def in_words(sample: Sample, row: int) -> str:
    """A row's period as it reads in a sentence."""
    return period_in_words(sample.dates[row], sample.frequency)


def period_in_words(date: np.datetime64, frequency: Frequency) -> str:
    if frequency is Frequency.UNDATED:
        return f"observation {period_label(date, frequency)}"
    if frequency in (Frequency.QUARTERLY, Frequency.ANNUAL):
        return period_label(date, frequency)
    year, month, day = str(date).split("-")
    return f"{'' if frequency is Frequency.MONTHLY else f'{int(day)} '}{_MONTHS[int(month) - 1]} {year}"


def regime_titles(sample: Sample) -> list[str]:
    if len(sample.breaks) <= 1:
        return ["Before", "After"][: len(sample.regimes)]
    return [sample.span(*stretch) for stretch in sample.regimes]


def rounded(value: float, digits: int = 3) -> str:
    """For a sentence: so many significant digits, and a word for millions and beyond."""
    if not math.isfinite(value):
        return shown(value) or "unknown"
    size, sign = float(f"{abs(value):.{digits}g}"), "−" if value < 0 else ""
    if size >= 1e15 or 0 < size < _SMALLEST_IN_FULL:
        return f"{sign}{size:.{digits - 1}e}"
    unit, word = large_unit(size)
    if word:
        return f"{sign}{size / unit:g} {word}"
    return f"{sign}{size:,.{_places(size, digits)}f}"


def large_unit(size: float) -> tuple[float, str]:
    """The million, billion or trillion in which a number of this size is written, and its word; else 1 and none."""
    return next((each for each in _LARGE_UNITS if each[0] <= size < 1e15), (1.0, ""))


def table_unit(value: float, kind: Kind) -> tuple[float, str, int]:
    """The same for a table's cell, with the decimals to show. A precise column writes its millions out."""
    if kind not in (Kind.ROUNDED, Kind.NUMBER, Kind.FIXED) or (kind is not Kind.ROUNDED and abs(value) < 1e9):
        return 1.0, "", 0
    digits = 3 if kind is Kind.ROUNDED else 4
    size = float(f"{abs(value):.{digits}g}")
    unit, word = large_unit(size)
    return unit, word, _places(size / unit, digits)


def told_apart(first: float, second: float) -> tuple[str, str]:
    """Both rounded, with the digits that it takes to show how they differ."""
    needed = math.ceil(math.log10(max(abs(first), abs(second)) / abs(first - second))) + 1 if first != second else 0
    digits = min(6, max(3, needed))
    return rounded(first, digits), rounded(second, digits)


def _places(size: float, digits: int) -> int:
    return max(0, digits - 1 - math.floor(math.log10(size))) if size else 0


def plain_p(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"


def case_title(case: str) -> str:
    return f"{CASE_TITLES[case]} ({'as in the paper' if case == 'constant' else 'an extension of the paper'})"


def shortened(names: Sequence[str], most: int = 22) -> list[str]:
    """Long names cut to the part in which they differ, so that chart titles still tell them apart."""
    long = [name for name in names if len(name) > most]
    shared = takewhile(lambda words: len(set(words)) == 1, zip(*(name.split(" ")[:-1] for name in long), strict=False))
    start = sum(len(words[0]) + 1 for words in shared) if len(long) > 1 else 0
    cut = [name if len(name) <= most else "…" * bool(start) + name[start:] for name in names]
    cut = [name if len(name) <= most else name[: most - 1] + "…" for name in cut]
    return [name if cut.count(name) == 1 else f"{name} ({number})" for number, name in enumerate(cut, 1)]


def percent(share: float) -> str:
    return f"{100 * share:g}%"


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(1, round(seconds))} s"
    return f"{round(seconds / 60)} min" if seconds < 5400 else f"{seconds / 3600:.1f} hours"


def decimals(value: float, kind: Kind) -> int | None:
    """How many decimals to show; None for scientific notation."""
    size = abs(value)
    if kind is Kind.WHOLE:
        return 0
    if kind is Kind.P_VALUE:
        return 4
    if size >= 1e9 or (kind is not Kind.FIXED and 0 < size < _SMALLEST_IN_FULL):
        return None
    if kind is Kind.FIXED:
        return 3
    if kind is Kind.ROUNDED:
        return _places(size, 3 if size >= 1e-4 else 1)
    if 0 < size < 1e-4:
        return _places(size, 2)
    return 1 if size >= 1000 else 2 if size >= 100 else 4 if size >= 0.1 or size == 0 else 6


def is_empty(value: Value) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def shown(value: Value, kind: Kind = Kind.NUMBER, frequency: Frequency = Frequency.DAILY) -> str:
    if value is None or is_empty(value):
        return ""
    if isinstance(value, str):
        return value
    if isinstance(value, np.datetime64):
        return period_label(value, frequency)
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Entry):
        number = f"{value:.3e}" if value.places is None else f"{value:z.{value.places}f}"
        return f"{value.brackets[:1]}{number}{value.brackets[1:]}"
    if kind is Kind.P_VALUE and value < 1e-4:
        return "<0.0001"
    if kind is Kind.EXACT:
        return f"{value:.15g}"
    unit, word, digits = table_unit(value, kind)
    if word:
        return f"{value / unit:.{digits}f} {word}"
    places = decimals(value, kind)
    return f"{value + 0:.3e}" if places is None else f"{value + 0:.{places}f}"


def shown_rows(table: ReportTable) -> list[list[str]]:
    return [
        [shown(value, column.kind, table.frequency) for value, column in zip(row, table.columns, strict=True)]
        for row in table.rows
    ]


def p_phrase(test: Outcome) -> str:
    """With as many decimals as it takes to show on which side of the level the p-value lies."""
    if test.no_verdict:
        return "no p-value"
    if test.p_value == 0:
        return f"p < {1 / len(test.valid_draws):.2g}"
    places = 3
    while places < 6 and (
        round(test.p_value, places) == 0 or (round(test.p_value, places) <= test.significance) != test.rejects
    ):
        places += 1
    return f"p = {test.p_value:.{places}f}"


def json_date(sample: Sample, row: float) -> str:
    return sample.period(row) if sample.frequency is Frequency.UNDATED else str(sample.dates[round(row)])


def coefficient_title(symbol: str, name: str, relation: int, rank: int) -> str:
    return f"{symbol}: {name}" if rank == 1 else f"{symbol}: {name}, relation {relation + 1}"


def numbered(title: str, count: int) -> list[str]:
    return [title] if count == 1 else [f"{title} {number}" for number in range(1, count + 1)]
