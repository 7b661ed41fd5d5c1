"""Series that share their dates: what one table of a file holds, before it is joined to any other."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.data.calendars import period_starts
from engine.data.findings import Findings, counted
from engine.data.periods import period_label
from engine.data.questions import Question
from engine.data.table import Dates, Frequency
from engine.support.wording import listed

Values = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Block:
    """`days` rise, one to a period, and are still as written (a month may go by its last day)."""

    days: Dates
    names: tuple[str, ...]
    values: Values
    frequency: Frequency
    title: str = ""  # tells its series from others of the same name

    @property
    def periods(self) -> Dates:
        return period_starts(self.days, self.frequency)


def in_order(block: Block, duplicates: str | None, findings: Findings) -> Block:
    """A block in the file's order -> oldest first, with one row for each period."""
    steps = np.diff(block.days.astype(np.int64))
    order = np.arange(len(block.days))[:: -1 if (steps < 0).sum() > (steps > 0).sum() else 1]
    order = order[np.argsort(block.days[order], kind="stable")]
    days, values = block.days[order], block.values[order]
    periods, starts, counts = np.unique(period_starts(days, block.frequency), return_index=True, return_counts=True)
    if len(periods) < len(days):
        differ = (np.fmax.reduceat(values, starts) > np.fmin.reduceat(values, starts)).any(axis=1)
        _report_repeats(block, periods[(counts > 1) & ~differ], periods[differ], len(periods), duplicates, findings)
        days, values = days[starts], pick_values(values, starts, last=duplicates != "first")
    return Block(days, block.names, values, block.frequency, block.title)


def pick_values(values: Values, starts: NDArray[np.intp], last: bool) -> Values:
    """The first or last value that is not missing, in each run of rows."""
    rows = np.where(np.isnan(values), np.nan, np.arange(len(values))[:, None])
    chosen = (np.fmax if last else np.fmin).reduceat(rows, starts)
    picked = np.take_along_axis(values, np.nan_to_num(chosen).astype(np.intp), axis=0)
    return np.where(np.isnan(chosen), np.nan, picked)


def _report_repeats(block: Block, alike: Dates, differ: Dates, total: int, keep: str | None, found: Findings) -> None:
    def some(dates: Dates) -> str:
        return listed([period_label(date, block.frequency) for date in dates[:5]], total=len(dates))

    if len(alike):
        found.note(f"{counted(len(alike), 'duplicate date')} with no conflict of values, kept once: {some(alike)}.")
    if keep is None and len(differ) > max(2, total // 10):
        raise Question(
            f"{counted(len(differ), 'date')} occur more than once with different values ({some(differ)}). "
            "If these are several series, the file needs a column that names them; if the date is split over columns, "
            "give them all as the date column. Otherwise, which value of each date is wanted?",
            "duplicates",
            (("first", "keep the first"), ("last", "keep the last")),
        )
    if len(differ):
        found.guess("duplicates", keep or "last")
        found.note(
            f"{counted(len(differ), 'duplicate date')} with different values: {some(differ)}. "
            f"The {keep or 'last'} value was kept.",
            options=("duplicates",),
        )
