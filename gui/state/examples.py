"""The examples on the start page: one for each kind of answer, each with every choice left automatic."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine import read
from engine.data.table import Frequency, Table
from engine.project.project import Project
from engine.settings import Settings
from engine.simulation.designs import DESIGNS, CoefficientPath, draw_design
from resources import EXAMPLES as FOLDER

_MONTHS = 240  # on each side of the date
_NAMES = ("Price A", "Price B")


@dataclass(frozen=True)
class Example:
    title: str
    look_for: str
    source: str
    table: Callable[[], Table]
    settings: Settings

    def project(self) -> Project:
        return Project(self.table(), self.settings, description=f"{self.look_for} {self.source}")


def _simulated(title: str, look_for: str, design: str, date: str = "2004-12", **changes: Any) -> Example:
    def table() -> Table:
        dates = (np.datetime64("1985-01") + np.arange(2 * _MONTHS)).astype("datetime64[D]")
        values, _ = draw_design(replace(DESIGNS[design], rows=(_MONTHS, _MONTHS), **changes), design, seed=1, index=0)
        return Table(dates, _NAMES, (100 + values).round(2), Frequency.MONTHLY)

    return Example(title, look_for, "Simulated data, with made-up dates.", table, Settings(date=date, series=_NAMES))


EXAMPLES = (
    Example(
        "A level shift: Brent and WTI oil",
        "After 2010, US shale oil opened a gap between the two prices. See how large it became.",
        "Monthly spot prices, 1987–2020: US Energy Information Administration (public domain).",
        lambda: read(FOLDER / "brent_wti.csv"),
        Settings(date="2010-12", series=("Brent", "WTI"), log=True),
    ),
    _simulated("A breakdown (simulated)", "The tie between two prices ends. See the gap leave its range.", "breakdown"),
    _simulated(
        "A smooth change (simulated)",
        "The weight of one price in the other drifts. See Liao and Wang's path of β follow it, under Paths and tests.",
        "weights-drift",
    ),
    _simulated(
        "No date (simulated)",
        "The gap between two prices jumps once, and you are not told when. Press Find the date.",
        "level-step",
        date="",
        level=CoefficientPath(0, 8, start=0.25),  # from January 2010
    ),
    _simulated("No change (simulated)", "Nothing changes. See how large a change the data can rule out.", "none"),
)
