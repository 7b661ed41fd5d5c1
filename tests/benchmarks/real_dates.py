"""How the search for a date does on real data. Run it as  python -m tests.benchmarks.real_dates [PART...]

The parts are `developed` and `held-out`, the two halves of the pairs, and `episodes`. It needs ../shared/data.
"""

import csv
import sys
import time
from pathlib import Path

import numpy as np

from engine import InputError, Settings, read
from engine.analysis.scanning import scan
from engine.simulation.cell import numbered_table
from engine.support.monitor import Monitor

DATA = Path(__file__).parents[3] / "shared" / "data"
DRAWS = 199
DATED, NEAR = 0.05, 0.07  # of the sample: for a break, and for a candidate
STUDIES = [("it_de.csv", "2008-08", False), ("eugas_brent.csv", "2021-06", True)]
# Added to y after the date, in standard deviations of the baseline's gap, as u goes from 0 to 1.
EVENTS = {
    "Untouched": lambda u: 0 * u,
    "A shift of 4": lambda u: 4 + 0 * u,
    "A hump of 8": lambda u: 8 * np.sin(np.pi * u),
}


def listed(path):
    with path.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def windows(half):
    """Each window's kind, values and rows before the date. The pairs go to the halves in turn, by name."""
    every, values = (
        listed(DATA / "pairs" / "windows.tsv"),
        np.loadtxt(DATA / "pairs" / "values.csv", delimiter=",", skiprows=1),
    )
    pairs = sorted({each["pair"] for each in every})[half::2]
    for each in every:
        if each["pair"] in pairs:
            yield each["kind"], values[values[:, 0] == int(each["window"]), 1:], int(each["rows_before"])


def with_event(values, before, event):
    baseline = np.column_stack([np.ones(before), values[:before, 1]])
    deviation = np.sqrt(np.linalg.lstsq(baseline, values[:before, 0])[1][0] / (before - 2))
    changed = values.copy()
    changed[before:, 0] += deviation * event(np.linspace(0, 1, len(values) - before + 1)[1:])
    return changed


def trial(values, before):
    """Refused; a break; a break at the date; its interval covers; the date is among the first three candidates."""
    try:
        found = scan(numbered_table(values), Settings(date="", draws=DRAWS), Monitor())
    except InputError:
        return 1, 0, 0, np.nan, 0
    dated = [each for each in found.breaks if abs(each.row - before + 1) <= DATED * len(values)]
    covers = any(each.earliest < before <= each.latest + 1 for each in found.breaks) if found.breaks else np.nan
    listed_first = any(abs(each.row - before + 1) <= NEAR * len(values) for each in found.candidates[:3])
    return 0, bool(found.breaks), bool(dated), covers, listed_first


def measure_pairs(half):
    chosen = list(windows(half))
    kinds = np.array([kind for kind, *_ in chosen])
    print(f"{len(chosen)} windows    Refused   Break   Dated  Covers  In the first three")
    for title, event in EVENTS.items():
        started = time.process_time()
        trials = np.array([trial(with_event(values, before, event), before) for _, values, before in chosen], float)
        shares = "".join(f"{each:8.3f}" for each in np.nanmean(trials, axis=0))
        print(f"{title:14}{shares}    {time.process_time() - started:.0f} s")
        print("    " + ", ".join(f"{kind} {trials[kinds == kind, 1].mean():.2f}" for kind in dict.fromkeys(kinds)))


def measure_episodes():
    cases = [
        (DATA / "episodes" / each["file"], each["event_to_find"], "--log" in each["options"])
        for each in listed(DATA / "episodes" / "cases.tsv")
        if each["event_to_find"] != "-"
    ]
    for path, event, log in [*cases, *((DATA / "studies" / name, *rest) for name, *rest in STUDIES)]:
        found = scan(read(path), Settings(date="", log=log), Monitor())
        sample, row = found.sample, found.sample.split_at(event).split - 1
        near = [abs(each.row - row) <= NEAR * len(sample.dates) for each in found.candidates]
        dates = ", ".join(f"{sample.period(each.row)} {each.kind}" for each in found.candidates)
        place = near.index(True) + 1 if any(near) else "-"
        print(f"{path.stem:16} {event:10}  place {place}  p = {found.test.p_value:.3f}  {dates}")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("developed", "held-out", "episodes"):
        print(part)
        if part == "episodes":
            measure_episodes()
        else:
            measure_pairs(("developed", "held-out").index(part))
