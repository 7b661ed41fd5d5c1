"""Long gaps: dates that are absent from the table, and runs of missing values inside a series."""

import numpy as np

from engine.data.findings import counted, quoted
from engine.data.periods import period_label
from engine.data.table import Frequency, Table
from engine.support.notices import Notice
from engine.support.wording import listed

# The most days from one row to the next that pass without remark.
_LONG_GAP = {
    Frequency.DAILY: 10,
    Frequency.WEEKLY: 20,
    Frequency.MONTHLY: 31,
    Frequency.QUARTERLY: 92,
    Frequency.ANNUAL: 366,
}
_DAILY_RUN, _OTHER_RUN = 12, 4  # missing values in a row; holidays explain shorter runs of days


def gap_notes(table: Table) -> list[Notice]:
    return _absent_dates(table) + _missing_runs(table)


def _absent_dates(table: Table) -> list[Notice]:
    steps = np.diff(table.dates.astype(np.int64))
    if table.frequency is Frequency.UNDATED or not len(steps):
        return []
    gaps = np.flatnonzero(steps > _LONG_GAP.get(table.frequency, 5 * np.median(steps)))
    longest = np.sort(gaps[np.argsort(-steps[gaps], kind="stable")[:5]])
    spans = [_span(table, row, row + 1) for row in longest]
    text = f"The data have {counted(len(gaps), 'long gap')}: {listed(spans, total=len(gaps))}."
    return [Notice(text, "gap")] if spans else []


def _missing_runs(table: Table) -> list[Notice]:
    shortest = _DAILY_RUN if table.frequency is Frequency.DAILY else _OTHER_RUN
    runs = {}
    for name, column in zip(table.names, table.values.T, strict=True):
        known = np.flatnonzero(~np.isnan(column))
        if len(known) > 1 and (steps := np.diff(known)).max() > shortest:
            before = steps.argmax()
            runs[name] = f"{quoted(name)} ({_span(table, known[before] + 1, known[before + 1] - 1)})"
    text = f"There is a long gap in the values of {listed(list(runs.values()))}."
    return [Notice(text, "gap", series=tuple(runs))] if runs else []


def _span(table: Table, first: int, last: int) -> str:
    return " to ".join(period_label(table.dates[row], table.frequency) for row in (first, last))
