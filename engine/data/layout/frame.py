"""Where one table lies in a grid."""

from dataclasses import dataclass

from engine.data.grid import Grid, Indices
from engine.data.layout.sections import Section
from engine.data.layout.times import Seconds
from engine.data.table import Dates, Frequency


@dataclass(frozen=True, eq=False)
class Frame:
    """Where one table lies in a grid, with the date of each of its rows."""

    grid: Grid
    section: Section
    columns: list[int]
    stub: int | None  # the date column
    days: Dates
    frequency: Frequency | None  # if the labels state it
    seconds: Seconds | None = None  # since midnight, if the rows are times of day

    @property
    def rows(self) -> Indices:
        return self.section.rows
