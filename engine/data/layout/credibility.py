"""The last look at guessed dates: a reading that no real table would have is put to the user."""

import datetime

import numpy as np

from engine.data.dates.context import spelled_out
from engine.data.dates.labels import Kind
from engine.data.findings import quoted
from engine.data.layout import words
from engine.data.layout.axes import Axis, top_heading
from engine.data.layout.frame import Frame
from engine.data.layout.split_dates import period_in_year
from engine.data.options import ImportOptions
from engine.data.questions import NUMBER_THE_ROWS, Unclear
from engine.support.notices import Remedy

_EARLIEST, _MOST_AHEAD = 1600, 100  # years, for numbers under a heading that does not call them dates
_SAMPLE = 200


def check_credible(frame: Frame, axis: Axis, options: ImportOptions) -> None:
    _check_years(frame, axis, options)
    if axis.dates.kind == Kind.YEAR and not frame.grid.turned and options.layout != "long":
        _check_unused_periods(frame)


def _check_years(frame: Frame, axis: Axis, options: ImportOptions) -> None:
    grid, column = frame.grid, axis.columns[0]
    guessed = (axis.dates.numeric or len(axis.columns) > 1) and not options.date_numbers and not grid.turned
    if not guessed or not axis.heading or words.DATE.occurs_in(f"{axis.heading} {top_heading(grid, column)}"):
        return
    first, last = (day.astype("datetime64[Y]").astype(int) + 1970 for day in (frame.days.min(), frame.days.max()))
    if last < _EARLIEST or first > datetime.date.today().year + _MOST_AHEAD:
        raise Unclear(
            f"The only dates found are the numbers under {quoted(axis.heading)} in {grid.line(column)}, which would "
            f"run from the year {first} to {last}. Choose the date column, or number the rows.",
            remedy=NUMBER_THE_ROWS,
        )


def _check_unused_periods(frame: Frame) -> None:
    """Years that repeat beside months or quarters would give an annual series for each of those."""
    grid, rows = frame.grid, frame.rows[:_SAMPLE]
    if len(np.unique(frame.days)) == len(frame.days):
        return
    for column in frame.columns:
        texts = [grid.text(row, column) for row in rows]
        periods = {text: period_in_year(str(cell)) for text, cell in zip(texts, spelled_out(texts), strict=True)}
        named = [text for text in texts if periods[text]]
        if 3 * len(named) > 2 * len(texts) and len(set(named)) >= 4 and not {"M0", "Q5", "V"} & set(texts):
            place = grid.place(rows[texts.index(named[0])], column)
            raise Unclear(
                f"{quoted(named[0])} in cell {place} looks like a part of the year beside it, but they make no "
                "calendar together, as with the quarters of a financial year. Write each date as 2010-12 or 2008 Q3. "
                "If these are different series, choose the long layout.",
                remedy=Remedy.of("Read them as different series", layout="long"),
            )
