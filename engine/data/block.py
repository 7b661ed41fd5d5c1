"""Series that share their dates: what one table of a file holds, before it is joined to any other."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from engine.data.calendars import period_starts
from engine.data.findings import Findings, counted
from engine.data.periods import period_label
from engine.data.questions import Question
from engine.data.table import Dates, Frequency
from engine.support.wording import listed

Values = NDArray[np.float64]


@dataclass(frozen=True)
class OtherNames:
    """What else a series answers to, so that scripts keep working when its name is bettered."""

    former: str  # its name in the first release
    codes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Block:
    """`days` rise, one to a period, and are still as written (a month may go by its last day)."""

    days: Dates
    names: tuple[str, ...]
    values: Values
    frequency: Frequency
    title: str = ""  # tells its series from others of the same name
    others: tuple[OtherNames, ...] = ()  # one for each name, or none at all
    former_title: str = ""

    def titled(self, title: str) -> "Block":
        return replace(self, title=title, former_title=title)

    @property
    def other_names(self) -> tuple[OtherNames, ...]:
        return self.others or tuple(map(OtherNames, self.names))

    @property
    def periods(self) -> Dates:
        return period_starts(self.days, self.frequency)


def in_order(block: Block, duplicates: str | None, findings: Findings, timed: bool = False) -> Block:
    """A block in the file's order -> oldest first, with one row for each period. `timed` rows are times of day."""
    steps = np.diff(block.days.astype(np.int64))
    order = np.arange(len(block.days))[:: -1 if (steps < 0).sum() > (steps > 0).sum() else 1]
    order = order[np.argsort(block.days[order], kind="stable")]
    days, values = block.days[order], block.values[order]
    periods, starts, counts = np.unique(period_starts(days, block.frequency), return_index=True, return_counts=True)
    if len(periods) < len(days):
        differ = (np.fmax.reduceat(values, starts) > np.fmin.reduceat(values, starts)).any(axis=1)
        if timed and differ.sum() > len(periods) // 10:
            _report_times(int(counts.max()), duplicates, findings)
        else:
            _report_repeats(block, periods[(counts > 1) & ~differ], periods[differ], len(periods), duplicates, findings)
        days, values = days[starts], one_of_each_run(values, starts, duplicates or "last")
    return replace(block, days=days, values=values)


def one_of_each_run(values: Values, starts: NDArray[np.intp], how: str) -> Values:
    """The first, last or average of the values that are not missing, in each run of rows."""
    if how == "average":
        known = ~np.isnan(values)
        counts = np.add.reduceat(known.astype(np.int64), starts)
        return np.add.reduceat(np.where(known, values, 0), starts) / np.where(counts, counts, np.nan)
    rows = np.where(np.isnan(values), np.nan, np.arange(len(values))[:, None])
    chosen = (np.fmax if how == "last" else np.fmin).reduceat(rows, starts)
    picked = np.take_along_axis(values, np.nan_to_num(chosen).astype(np.intp), axis=0)
    return np.where(np.isnan(chosen), np.nan, picked)


def _report_times(most: int, keep: str | None, findings: Findings) -> None:
    fact = f"The rows are times of day, up to {most:,} on one date."
    if keep is None:
        answers = (("last", "the last of each day"), ("average", "the average of each day"))
        raise Question(f"{fact} Which value should stand for a day?", "duplicates", answers)
    findings.guess("duplicates", keep)
    findings.note(f"{fact} The {keep} value of each day was taken.", options=("duplicates",))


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
            (("first", "keep the first"), ("last", "keep the last"), ("average", "take the average")),
        )
    if len(differ):
        found.guess("duplicates", keep or "last")
        found.note(
            f"{counted(len(differ), 'duplicate date')} with different values: {some(differ)}. "
            f"The {keep or 'last'} value was kept.",
            options=("duplicates",),
        )
