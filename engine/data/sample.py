"""From a table to the sample that is analysed: chosen series and rows, logs, and the intervention."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from engine.data.names import column_numbers, present_names
from engine.data.periods import parse_period, period_label
from engine.data.preparing import Preparation, prepared, steps_in_words
from engine.data.table import Dates, Frequency, Table
from engine.model.stacks import Array
from engine.model.system import Stretch
from engine.settings import MAX_EXOGENOUS, MAX_ROWS, MAX_SERIES, Settings
from engine.support.errors import InputError
from engine.support.notices import Notice, Remedy
from engine.support.wording import listed

_LARGEST = 1e100  # squares of anything larger come near overflow
_MOST_ODD_DATES = 12


@dataclass(frozen=True, eq=False)
class Sample:
    dates: Dates
    frequency: Frequency
    names: tuple[str, ...]
    logged: tuple[bool, ...]
    values: Array  # (T, p), after logs
    exogenous_names: tuple[str, ...]
    exogenous: Array
    dropped_dates: Dates
    dropped_missing: NDArray[np.bool_]  # dropped rows × (series, then exogenous): which values were missing
    notes: tuple[Notice, ...]  # from reading the files
    aliases: tuple[tuple[str, str], ...] = ()  # as in the table
    steps: tuple[str, ...] = ()  # how the series were prepared, in sentences
    breaks: tuple[int, ...] = ()  # the first row of each regime after the first

    @property
    def split(self) -> int:
        """t*, the number of baseline rows; 0 until a date is marked."""
        return self.breaks[0] if self.breaks else 0

    @property
    def regimes(self) -> tuple[Stretch, ...]:
        return tuple(Stretch(*rows) for rows in pairwise((0, *self.breaks, len(self.dates))) if rows[0] < rows[1])

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(f"log {name}" if logged else name for name, logged in zip(self.names, self.logged, strict=True))

    @property
    def post_rows(self) -> int:
        return len(self.dates) - self.split

    def period(self, row: float) -> str:
        return period_label(self.dates[round(row)], self.frequency)

    def span(self, start: int, stop: int) -> str:
        return self.period(start) if stop - start == 1 else f"{self.period(start)} to {self.period(stop - 1)}"

    def split_at(self, *dates: str) -> "Sample":
        """Each date ends a regime: rows on or before it, or inside the period that it names, come before the break."""
        return replace(self, breaks=tuple(sorted(set(map(self._rows_up_to, dates)))))

    def _rows_up_to(self, date: str) -> int:
        if not date.strip():
            raise InputError("No intervention date is marked yet. Click it on the plot of the data, or type it.")
        first, last = parse_period(date, self.frequency)
        end = parse_period(self.period(-1), self.frequency)[1]
        if last < self.dates[0] or first > end:
            raise InputError(
                f"The intervention date {date} lies outside the sample, which runs from {self.span(0, len(self.dates))}"
                ". Choose a date inside it."
            )
        return int(np.searchsorted(self.dates, last, side="right"))


def make_sample(table: Table, settings: Settings) -> Sample:
    return select_rows(table, settings).split_at(settings.date)


def select_rows(table: Table, settings: Settings) -> Sample:
    """The sample before an intervention is placed in it. Rows with a missing value are dropped and listed."""
    steps = Preparation.of(settings)
    table, steps_taken = prepared(table, steps), tuple(steps_in_words(table, steps))
    settings = _with_present_names(table, settings)
    names = _checked_names(table, settings)
    values = table.values[:, column_numbers(table.names, (*names, *settings.exogenous))]
    in_range = _inside_data(values)
    if settings.start is not None:
        in_range &= table.dates >= parse_period(settings.start, table.frequency)[0]
    if settings.end is not None:
        in_range &= table.dates <= parse_period(settings.end, table.frequency)[1]
    missing = np.isnan(values)
    kept, dropped = in_range & ~missing.any(axis=1), in_range & missing.any(axis=1)
    _check_rows(table, (*names, *settings.exogenous), missing, int(kept.sum()))
    logs = names if settings.log is True else settings.log or ()
    column_numbers(names, logs, among="the chosen series")
    sample = Sample(
        dates=table.dates[kept],
        frequency=table.frequency,
        names=names,
        logged=tuple(name in logs for name in names),
        values=values[kept, : len(names)],
        exogenous_names=settings.exogenous,
        exogenous=values[kept, len(names) :],
        dropped_dates=table.dates[dropped],
        dropped_missing=missing[dropped],
        notes=tuple(note for note in table.notes if _concerns(note, (*names, *settings.exogenous), table.names)),
        aliases=table.aliases,
        steps=steps_taken,
    )
    _check_values(sample, settings)
    return replace(sample, values=np.log(sample.values, out=sample.values.copy(), where=np.array(sample.logged)))


def series_names(columns: Sequence[str], settings: Settings) -> tuple[str, ...]:
    return settings.series or tuple(name for name in columns if name not in settings.exogenous)


def _with_present_names(table: Table, settings: Settings) -> Settings:
    def present(names: tuple[str, ...]) -> tuple[str, ...]:
        return present_names(names, table.names, table.aliases)

    logs = settings.log if isinstance(settings.log, bool) else present(settings.log)
    return replace(settings, series=present(settings.series), exogenous=present(settings.exogenous), log=logs)


def _checked_names(table: Table, settings: Settings) -> tuple[str, ...]:
    names = series_names(table.names, settings)
    if len(names) < 2:
        raise InputError(
            f"A long-run relation needs at least two series, and there is {f'only {names[0]}' if names else 'none'}. "
            "Choose more series, or join another file."
        )
    if len(names) > MAX_SERIES:
        raise InputError(
            f"There are {len(names)} series, and at most {MAX_SERIES} can be analysed together. "
            "Choose those that belong to the relation.",
            options=("series",),
        )
    if len(settings.exogenous) + len(settings.dummies) > MAX_EXOGENOUS:
        raise InputError(f"At most {MAX_EXOGENOUS} exogenous columns and dummies can be used. Remove some.")
    every = (*names, *settings.exogenous)
    if twice := [name for name in dict.fromkeys(every) if every.count(name) > 1]:
        raise InputError(f"{listed(twice)} is chosen twice. Use each column once, as a series or as exogenous.")
    return names


def _concerns(note: Notice, chosen: Sequence[str], every: Sequence[str]) -> bool:
    """False for a note that is only about other series of the table."""
    return not note.series or any(name in chosen or name not in every for name in note.series)


def _inside_data(values: Array) -> NDArray[np.bool_]:
    """From the first to the last row with any chosen value: empty rows outside belong to the table's other series."""
    present = np.asarray(~np.isnan(values).all(axis=1))
    return np.logical_or.accumulate(present) & np.logical_or.accumulate(present[::-1])[::-1]


def _check_rows(table: Table, names: Sequence[str], missing: NDArray[np.bool_], rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            f"The sample has {rows:,} rows, and at most {MAX_ROWS:,} can be analysed. "
            "Shorten it with a first and a last date, or use a lower frequency."
        )
    if rows < 2:
        spans = []
        for name, gaps in zip(names, missing.T, strict=True):
            ends = [period_label(date, table.frequency) for date in table.dates[~gaps][:: max(1, (~gaps).sum() - 1)]]
            spans.append(f"{name} runs from {ends[0]} to {ends[-1]}" if ends else f"{name} is empty")
        raise InputError(
            f"Fewer than two dates in the chosen range have a value for every series: {listed(spans)}. "
            "Widen the range, or choose series that overlap."
        )


def _check_values(sample: Sample, settings: Settings) -> None:
    def dates_of(rows: NDArray[np.bool_]) -> str:
        return listed([sample.period(row) for row in np.flatnonzero(rows).tolist()], most=3)

    columns = np.hstack([sample.values, sample.exogenous]).T
    for name, column in zip((*sample.names, *sample.exogenous_names), columns, strict=True):
        if (huge := np.abs(column) > _LARGEST).any():
            raise InputError(f"{name} is infinite or absurdly large on {dates_of(huge)}. Mend or empty those cells.")
    faults = [
        f"{name} is zero or negative on {dates_of(column <= 0)}"
        for name, logged, column in zip(sample.names, sample.logged, sample.values.T, strict=True)
        if logged and (column <= 0).any()
    ]
    if faults:
        raise InputError(
            f"Logs cannot be taken: {'; '.join(faults)}. Use levels instead of logs there, or leave those dates out.",
            kind="logs",
            remedy=_way_to_logs(sample, settings),
        )


def _way_to_logs(sample: Sample, settings: Settings) -> Remedy:
    """A few odd dates are left out. More are no accident, so those series stay in levels."""
    faulty = (sample.values <= 0) & np.array(sample.logged)
    rows = np.flatnonzero(faulty.any(axis=1)).tolist()
    if len(rows) <= min(_MOST_ODD_DATES, len(sample.dates) // 50) and settings.frequency != "weekly":
        label = f"Leave out {sample.period(rows[0])}" if len(rows) == 1 else f"Leave out those {len(rows)} dates"
        return Remedy.of(label, exclude=(*settings.exclude, *map(sample.period, rows)))
    sound = zip(sample.names, sample.logged, faulty.any(axis=0), strict=True)
    return Remedy.of(
        "Use levels there", log=tuple(name for name, logged, fault in sound if logged and not fault) or None
    )
