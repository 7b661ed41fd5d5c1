"""The time of day in a cell, for rows that share a date."""

import datetime
import re

from engine.data.dates.numeric import number_text
from engine.data.grid import Cell

_CLOCK = re.compile(
    r"(?<![0-9+.])([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:\.[0-9]+)?))?(?![0-9])(?: ?([ap])m)?", re.IGNORECASE
)
DAY_SECONDS = 86400


def time_of_day(cell: Cell) -> float:
    """Seconds since midnight; 0 if the cell has no time."""
    if isinstance(cell, datetime.datetime):
        return 3600 * cell.hour + 60 * cell.minute + cell.second
    if isinstance(cell, str) and (found := _CLOCK.search(cell)):
        hour = int(found[1]) % 12 + 12 * (found[4].lower() == "p") if found[4] else int(found[1])
        return 3600 * hour + 60 * int(found[2]) + float(found[3] or 0)
    return 0


def time_in_count(cell: Cell) -> float:
    """The same for a count of days, seconds or milliseconds."""
    number = float(number_text(cell) or 0)
    return (number / 1000 if number > 1e11 else number if number > 1e8 else number * DAY_SECONDS) % DAY_SECONDS


def is_clock(cell: Cell) -> bool:
    """A time, or a span such as 08:00 - 09:00, and nothing else."""
    return isinstance(cell, str) and bool(_CLOCK.match(cell)) and len(_CLOCK.sub("", cell).strip(" -–")) <= 4
