"""Results of each shape that a report must handle, computed once, and a panel with every kind of shading."""

from functools import cache

import numpy as np

from engine import analyse
from engine.project.store import open_project
from engine.report.contents import report_of
from engine.report.elements.blocks import Figure, Line, Marker, Panel, ReportTable, Ribbon
from tests.samples import FIXTURES, cointegrated, quick, quick_results, table_of

AWKWARD = ("=1+1", "<b>R&D</b> \x07 100%_$")
LONG = ("Europe Brent Spot Price FOB (Dollars per Barrel)", "Cushing, OK WTI Spot Price FOB (Dollars per Barrel)")


@cache
def results_of(case):
    if case == "format-1":
        return open_project(FIXTURES / "format-1-undated.cointshift").results
    if case == "one relation":
        return quick_results(names=AWKWARD)
    values, names, changes = {
        "six relations": (cointegrated(400, 7, 6), None, {"rank": 6, "lags": 1, "bandwidth": 0.5, "grid": 10}),
        "long names": (1e9 * cointegrated(400, 2, 1), LONG, {}),
        "few rows": (cointegrated(204, 2, 1), None, {}),
        "unrelated": (np.random.default_rng(0).standard_normal((400, 2)).cumsum(axis=0), None, {"rank": None}),
    }[case]
    return analyse(table_of(values, names), quick(bands=False, draws=19, **changes))


def shaded_panel(x):
    """On 101 points: a ribbon from −3 to −1 with a gap from 40 to 60, one from 1 to 2 on 70 to 90, three stretches."""
    low = np.where((np.arange(101) > 40) & (np.arange(101) < 60), np.nan, -3.0)
    return Panel(
        "Panel",
        [Line("Line", x, np.linspace(-4, -3.5, 101))],
        [Ribbon("Broken", x, low, low + 2), Ribbon("Short", x[[70, 90]], np.ones(2), np.full(2, 2.0))],
        [Marker("Date", x[30])],
        [(x[0], x[10]), (x[20], x[25]), (x[95], x[100])],
        (-4, 4),
        edge_label="Weak",
    )


def all_parts(results, kind):
    report = report_of(results)
    parts = [
        report.opening.figure,
        report.opening.table,
        *(part for each in report.sections for part in report.parts(each)),
    ]
    return [part for part in parts if isinstance(part, kind)]


def all_tables(results):
    return all_parts(results, ReportTable)


def all_figures(results):
    return all_parts(results, Figure)
