"""From the table as read to the series of the study: carry forward, leave out dates, lower the frequency, derive."""

from dataclasses import dataclass, fields, replace
from functools import lru_cache

import numpy as np

from engine.data.block import one_of_each_run
from engine.data.calendars import HIGHEST_FIRST, infer_frequency, period_starts
from engine.data.deriving import parse, with_derived
from engine.data.gaps import gap_notes
from engine.data.names import column_numbers
from engine.data.periods import period_label, period_unit, rows_in_span
from engine.data.table import Dates, Frequency, Table
from engine.support.errors import InputError
from engine.support.notices import Notice, Remedy
from engine.support.wording import listed

AGGREGATE_WORDS = {"average": "average", "last": "last value", "sum": "sum"}
_COMPLETE = 0.78  # of the usual number of values in a period; holidays explain no more


@dataclass(frozen=True)
class Preparation:
    """The steps, in the order in which they are taken. Each field is the setting of the same name."""

    carry_forward: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    frequency: str | None = None
    aggregate: str = "average"
    derive: tuple[str, ...] = ()

    @classmethod
    def of(cls, settings: object) -> "Preparation":
        return cls(**{field.name: getattr(settings, field.name) for field in fields(cls)})


@lru_cache(maxsize=2)  # the window asks again at every step of a drag
def prepared(table: Table, steps: Preparation) -> Table:
    if steps.carry_forward:
        table = _carried_forward(table, steps.carry_forward)
    if steps.exclude:
        table = _without(table, steps.exclude)
    if steps.frequency and steps.frequency != table.frequency:
        table = _lowered(table, Frequency(steps.frequency), steps.aggregate)
    for text in steps.derive:
        table = with_derived(table, parse(text, table))
    return table


def steps_in_words(table: Table, steps: Preparation) -> list[str]:
    """For a report's methods."""
    sentences = []
    if steps.carry_forward:
        sentences.append(f"Each value of {listed(steps.carry_forward)} is carried forward until the next.")
    if steps.exclude:
        spans = [text.replace("..", " to ") if text[-2:] != ".." else f"{text[:-2]} onwards" for text in steps.exclude]
        sentences.append(f"Observations in {listed(spans, most=30)} are left out.")
    if steps.frequency and steps.frequency != table.frequency:
        unit = period_unit(Frequency(steps.frequency))
        sentences.append(
            f"The data are made {steps.frequency} by the {AGGREGATE_WORDS[steps.aggregate]} of each {unit}."
        )
    result = prepared(table, steps)
    for position, text in enumerate(steps.derive, len(table.names)):
        sentences.append(f"{parse(text, replace(result, names=result.names[:position])).in_words()}.")
    return sentences


def _carried_forward(table: Table, names: tuple[str, ...]) -> Table:
    """Onto the dates of the other series, also those that a join with these ones had left out."""
    carried = column_numbers(table.names, names, aliases=table.aliases)
    dates, values = table.dates, table.values.copy()
    if table.unshared:
        order = np.argsort(dates := np.append(dates, table.unshared.dates))
        dates, values = dates[order], np.vstack([values, table.unshared.values])[order]
    known = ~np.isnan(values)
    latest = np.maximum.accumulate(np.where(known[:, carried], np.arange(len(values))[:, None], 0))
    values[:, carried] = np.take_along_axis(values[:, carried], latest, axis=0)
    others = np.delete(known, carried, axis=1)
    kept = others.any(axis=1) | (not others.any())
    frequency = table.frequency
    if (
        frequency is not Frequency.UNDATED
        and len(np.unique(period_starts(dates[kept], own := infer_frequency(dates[kept])))) == kept.sum()
    ):
        frequency, dates = own, period_starts(dates, own)
    # What was said of the join, and of gaps, no longer holds.
    notes = tuple(note for note in table.notes if note.kind not in ("join", "gap"))
    table = replace(table, dates=dates[kept], values=values[kept], frequency=frequency, unshared=None)
    return replace(table, notes=(*notes, *gap_notes(table)))


def _without(table: Table, spans: tuple[str, ...]) -> Table:
    kept = np.ones(len(table.dates), dtype=bool)
    for text in spans:
        if not (inside := rows_in_span(table.dates, table.frequency, text)).any():
            first, last = (period_label(date, table.frequency) for date in table.dates[[0, -1]])
            rest = tuple(other for other in spans if other != text)
            raise InputError(
                f"{text} cannot be left out: the data, which run from {first} to {last}, have no row then.",
                kind="exclude",
                remedy=Remedy.of("Forget it", exclude=rest or None),
            )
        kept &= ~inside
    if not kept.any():
        raise InputError(
            "Every row is left out. Leave out fewer dates.", kind="exclude", remedy=Remedy.of("Use all", exclude=None)
        )
    return replace(table, dates=table.dates[kept], values=table.values[kept], unshared=None)


def _lowered(table: Table, frequency: Frequency, how: str) -> Table:
    higher = (*HIGHEST_FIRST[: HIGHEST_FIRST.index(frequency)], Frequency.IRREGULAR)
    if table.frequency not in higher:
        raise InputError(
            f"These data are {table.frequency}, so they cannot be made {frequency}. Choose a lower frequency than "
            "theirs.",
            kind="frequency",
            remedy=Remedy.of("Keep their frequency", frequency=None),
        )
    dates, starts = np.unique(_periods(table.dates, frequency), return_index=True)
    counts = np.add.reduceat((~np.isnan(table.values)).astype(int), starts)
    values = one_of_each_run(table.values, starts, "last" if how == "last" else "average")
    usual = np.array([np.median(column[column > 0]) if column.any() else 0 for column in counts.T])
    # Months and quarters make up a period exactly; days and weeks vary.
    exact = table.frequency in (Frequency.MONTHLY, Frequency.QUARTERLY)
    short = (counts > 0) & (counts < (counts.max(axis=0) if exact else _COMPLETE * usual))
    if how == "sum":
        values = np.where(short, np.nan, values * counts)
    notes = table.notes
    if short.any():
        periods = [period_label(date, frequency) for date in dates[short.any(axis=1)]]
        outcome = "so no sum is given there" if how == "sum" else f"so the {AGGREGATE_WORDS[how]} there is of that part"
        names = tuple(name for name, column in zip(table.names, short.T, strict=True) if column.any())
        notes = (
            *notes,
            Notice(f"The data cover only part of {listed(periods, most=4)}, {outcome}.", "preparing", series=names),
        )
    return replace(table, dates=dates, values=values, frequency=frequency, notes=notes, unshared=None)


def _periods(dates: Dates, frequency: Frequency) -> Dates:
    """A week runs from Monday to Sunday, and is dated by its Friday."""
    if frequency is Frequency.WEEKLY:
        return dates + 4 - (dates.astype(int) + 3) % 7
    return period_starts(dates, frequency)
