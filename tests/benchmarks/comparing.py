"""Many pairs at once.

python -m tests.benchmarks.comparing speed 50 200     # seconds and memory for so many pairs of 200 rows
python -m tests.benchmarks.comparing discoveries 100  # the share of false discoveries, in so many panels a design
python -m tests.benchmarks.comparing relations 20     # the same for changes of the relation
    python -m tests.benchmarks.comparing calm             # discoveries among real yields, at dates without an event
"""

import resource
import sys
import time
from pathlib import Path

import numpy as np

from engine import Settings, read
from engine.analysis.effect import effect_of
from engine.batch.run import compare
from engine.comparison.counting import q_values
from engine.comparison.plan import Pair, Pairing, pair_settings
from engine.data.sample import make_sample
from engine.support.monitor import Monitor
from tests.panels import market_table

SETTINGS = Settings(date="2005-12")
MARKETS = 12
DESIGNS = {
    "none moves, correlation 0.5": {"shifts": (), "correlation": 0.5},
    "none moves, correlation 0.5, slow gaps": {"shifts": (), "correlation": 0.5, "persistence": 0.9},
    "4 move, correlation 0.5": {"shifts": (3,) * 4, "correlation": 0.5},
    "4 move, correlation 0.8, 40 + 20 rows": {"shifts": (3,) * 4, "correlation": 0.8, "before": 40, "after": 20},
    "4 move far, correlation 0.5": {"shifts": (6,) * 4, "correlation": 0.5},
}


def speed(counts):
    for count in counts:
        table = market_table(count, 140, 60, shifts=(4,) * (count // 5), correlation=0.3)
        before, started = _usage()[0], time.monotonic()
        found = compare(table, SETTINGS, Pairing(table.names, "Hub"), Monitor())
        seconds, own, child = _usage()
        print(
            f"{len(found.analysed)} pairs: {time.monotonic() - started:.1f} s, {seconds - before:.1f} s of CPU; "
            f"{own:.0f} MB here and {child:.0f} MB in each worker"
        )


def _usage():
    own, children = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(own[:2]) + sum(children[:2]), own.ru_maxrss / 1024, children.ru_maxrss / 1024


def effects_that_count(table, common=SETTINGS):
    settings = [pair_settings(common, Pair(name, table.names[0], common.date)) for name in table.names[1:]]
    p_values = [effect_of(make_sample(table, each), each, checks=False).p_value for each in settings]
    return q_values(p_values) <= SETTINGS.level


def changes_that_count(table):
    found = compare(table, SETTINGS, Pairing(table.names, "Hub"), Monitor(), workers=1)
    return np.array([found.changed(row) for row in found.rows])


def false_discoveries(that_count, panels, designs):
    for number, title in enumerate(designs):
        design = {"before": 100, "after": 40} | DESIGNS[title]
        counted = np.array([that_count(market_table(MARKETS, seed=(number, at), **design)) for at in range(panels)])
        true = len(design["shifts"])
        shares = counted[:, true:].sum(axis=1) / np.maximum(1, counted.sum(axis=1))
        power = f"; finds {counted[:, :true].mean():.0%}" if true else ""
        print(f"{title}: {shares.mean():.1%} ± {shares.std() / np.sqrt(panels):.1%} false{power}", flush=True)


def calm():
    """Against Germany, over the twelve months after each quarter from 2002 to mid-2006."""
    table = read(Path(__file__).parents[3] / "shared/data/many/euro_yields.csv")
    dates = np.arange("2002-03", "2006-07", 3, dtype="datetime64[M]")
    counts = [int(effects_that_count(table, Settings(date=str(each), end=str(each + 12))).sum()) for each in dates]
    print(f"Of {len(table.names) - 1} pairs, so many count at each of {len(dates)} dates: {counts}")


if __name__ == "__main__":
    numbers = list(map(int, sys.argv[2:]))
    if sys.argv[1] == "speed":
        speed(numbers)
    elif sys.argv[1] == "calm":
        calm()
    elif sys.argv[1] == "discoveries":
        false_discoveries(effects_that_count, numbers[0], DESIGNS)
    else:
        false_discoveries(changes_that_count, numbers[0], ["4 move, correlation 0.5"])
