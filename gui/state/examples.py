"""The examples on the start page: each teaches one thing, with every choice left automatic."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine import read
from engine.comparison.plan import Pairing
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
    pairing: Pairing | None = None  # set for one that opens as a comparison

    def project(self) -> Project:
        description = f"{self.look_for} {self.source}"
        table = self.table()
        pairing = replace(self.pairing, series=table.names) if self.pairing else None
        return Project(table, self.settings, description=description, pairing=pairing)


def _simulated(title: str, look_for: str, design: str, date: str = "2004-12", **changes: Any) -> Example:
    def table() -> Table:
        dates = (np.datetime64("1985-01") + np.arange(2 * _MONTHS)).astype("datetime64[D]")
        values, _ = draw_design(replace(DESIGNS[design], rows=(_MONTHS, _MONTHS), **changes), design, seed=1, index=0)
        return Table(dates, _NAMES, (100 + values).round(2), Frequency.MONTHLY)

    return Example(title, look_for, "Simulated data, with made-up dates.", table, Settings(date=date, series=_NAMES))


_ACCOUNTS = "Real quarterly totals: US Bureau of Economic Analysis (public domain)."
EXAMPLES = (
    Example(
        "A lasting effect: Brent and WTI",
        "After 2010, US shale oil opened a gap between the two oil prices. See how large it became.",
        "Monthly spot prices: US Energy Information Administration (public domain).",
        lambda: read(FOLDER / "brent_wti.csv"),
        Settings(date="2010-12", series=("Brent", "WTI"), log=True, units="dollars a barrel"),
    ),
    Example(
        "A passing effect: a tax rebate",
        "Rebates lifted US incomes in the spring of 1975. See the effect close, then give the event an end.",
        _ACCOUNTS,
        lambda: read(FOLDER / "us_income.csv"),
        Settings(date="1975 Q1", series=("Disposable income", "GDP"), log=True, end="1980 Q4", units="billion dollars"),
    ),
    Example(
        "No change: spending and income",
        "Did the oil shock of 1973 part US spending from income? See how large an effect the data rule out.",
        _ACCOUNTS,
        lambda: read(FOLDER / "us_income.csv"),
        Settings(
            date="1973 Q3",
            series=("Consumption", "Disposable income"),
            log=True,
            end="1984 Q4",
            units="billion dollars",
        ),
    ),
    Example(
        "Many pairs: jobs in the recession",
        "Which industries' unemployment left that of education and health after 2007? Press Compare.",
        "Monthly rates: US Bureau of Labor Statistics (public domain).",
        lambda: read(FOLDER / "us_unemployment.csv"),
        Settings(date="2007-12", seasonal=True, units="percentage points"),
        Pairing(against="Education and Health"),
    ),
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
)
