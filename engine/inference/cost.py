"""Rough seconds for one draw's steps, from the shape of a problem. The constants are from tests/benchmarks."""

from dataclasses import dataclass

_UNIT = 1e-9  # seconds for one operation of the counts below


@dataclass(frozen=True)
class DrawCost:
    series: int
    width: int  # the columns of the regression
    rows: int
    later_rows: int
    grid: int
    basis: float  # the weighted sums that span all windows

    @property
    def row(self) -> float:
        """To draw one row and add it to flat moments."""
        return _UNIT * (12 * self.series + 2 * self.width + 0.1 * self.width**2)

    @property
    def whole_sample(self) -> float:
        return self.rows * self.row

    @property
    def windows(self) -> float:
        """To fit every window."""
        sums = self.later_rows * self.width**2 * (0.35 + 0.03 * self.basis)
        return _UNIT * (sums + self.grid * (0.25 * self.width**3 + 30 * self.series**3))

    def window_sums(self, rows: float, passes: int, windows: float) -> float:
        """To form the products of the data's own columns so many times, and add them to so many windows."""
        return _UNIT * rows * self.width**2 / 2 * (passes + 0.08 * windows)

    @property
    def bands(self) -> float:
        """For all the draws of the paper's bands."""
        return self.grid * self.series**2 * (6e-8 * self.later_rows + 2e-4)

    @property
    def baseline_check(self) -> float:
        """To draw the baseline once for each of its checks."""
        return (self.rows - self.later_rows) * ((self.series + 2) * self.row + self.windows / self.later_rows / 2)

    @property
    def splits(self) -> float:
        """To fit both sides of every candidate break."""
        return _UNIT * (self.later_rows * self.width**2 * 1.8 + 33 * 0.3 * (self.width + 3 * self.series) ** 3)
