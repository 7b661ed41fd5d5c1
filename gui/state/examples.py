"""The examples on the start page."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine import read
from engine.data.table import Frequency, Table
from engine.project.project import Project
from engine.settings import Settings
from engine.simulation.scenarios import draw_sample
from resources import EXAMPLES as FOLDER

_SIMULATED_ROWS = 1000  # on each side


@dataclass(frozen=True)
class Example:
    title: str
    look_for: str
    source: str
    table: Callable[[], Table]
    settings: Settings

    def project(self) -> Project:
        return Project(self.table(), self.settings, description=f"{self.look_for} {self.source}")


def _simulated(scenario: str, title: str, look_for: str) -> Example:
    dates = np.busday_offset(np.datetime64("2016-01-04"), np.arange(2 * _SIMULATED_ROWS))
    names = ("Simulated A", "Simulated B")
    return Example(
        f"Simulated: {title}",
        look_for,
        "Simulated data, with made-up dates.",
        lambda: Table(dates, names, draw_sample(scenario, _SIMULATED_ROWS, seed=4), Frequency.DAILY),
        Settings(date=str(dates[_SIMULATED_ROWS - 1]), series=names, lags=2),
    )


EXAMPLES = (
    Example(
        "Brent and WTI crude oil",
        "After 2010, US shale oil opened a gap between the two prices. Look for a shift in the level of the "
        "equilibrium.",
        "Monthly spot prices, 1987–2020: US Energy Information Administration (public domain).",
        lambda: read(FOLDER / "brent_wti.csv"),
        Settings(date="2010-12", series=("Brent", "WTI"), log=True, lags=2),
    ),
    Example(
        "US interest rate and inflation",
        "In October 1979 the Federal Reserve changed course. Look at β, then see how much depends on the lag order.",
        "Quarterly, 1959–2009: Federal Reserve Bank of St. Louis (FRED), as compiled for statsmodels (public domain).",
        lambda: read(FOLDER / "us_rate_inflation.csv"),
        Settings(date="1979 Q3", series=("Bill rate", "Inflation"), lags=2),
    ),
    _simulated("1", "no change", "Nothing changes. See how far the paths wander by chance alone."),
    _simulated("beta", "smooth change", "β drifts from −0.8 to −1.2 while α stays. Look for a change without a break."),
    _simulated("3", "abrupt change", "β and α jump in late December 2020. See whether the test finds that date."),
)
