"""Small artificial data for the tests."""

from pathlib import Path

import numpy as np

from engine import Settings, analyse
from engine.data.table import Frequency, Table
from engine.simulation.scenarios import draw_sample

FIXTURES = Path(__file__).parent / "fixtures"
PAPER_OPTIONS = {
    "date": "2022-02-24",
    "log": True,
    "lags": 3,
    "rank": 1,
    "bandwidth": 0.196,
    "smooth_bandwidth": 0.12,
    "grid": 50,
}


def cointegrated(rows, series, rank, seed=0):
    rng = np.random.default_rng(seed)
    trends = rng.standard_normal((rows, series - rank)).cumsum(axis=0)
    gaps = rng.standard_normal((rows, rank))
    for t in range(1, rows):
        gaps[t] += 0.5 * gaps[t - 1]
    values = np.hstack([trends @ rng.uniform(0.5, 1.5, (series - rank, rank)) + gaps, trends])
    return values + rng.uniform(-5, 5, series)


def table_of(values, names=None, first="2001-01-01"):
    """On working days. From the default first day, row 200 is 2001-10-05."""
    names = tuple(names or "abcdefghijklmnop"[: values.shape[1]])
    return Table(np.busday_offset(first, np.arange(len(values))), names, values, Frequency.DAILY)


def scenario_table(name="1", rows=200, names=None):
    return table_of(draw_sample(name, rows, seed=3), names)


def quick(**changes):
    return Settings(**{"date": "2001-10-05", "lags": 2, "rank": 1, "draws": 39, **changes})


def quick_results(scenario="1", names=None, **changes):
    return analyse(scenario_table(scenario, names=names), quick(**changes))


def write_csv(table, path):
    rows = [
        ",".join([str(date), *map(repr, row)]) for date, row in zip(table.dates, table.values.tolist(), strict=True)
    ]
    path.write_text("\n".join([",".join(["date", *table.names]), *rows]).replace("nan", ""), encoding="utf-8")
    return path
