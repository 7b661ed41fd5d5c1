"""How often the single-equation tests reject at 5%, and how long the table takes. Run it as

    python -m tests.benchmarks.single_equation size [SAMPLES [SEED [DESIGN...]]]
    python -m tests.benchmarks.single_equation power | pairs | time

Every choice is automatic. `pairs` and `time` read ../shared/data.
"""

import sys
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from engine import InputError, Settings, read
from engine.analysis.model import choose_model
from engine.analysis.single_equation import regime_system, single_equation, single_equation_seconds
from engine.analysis.specification import bootstrap_options
from engine.data.sample import make_sample
from engine.inference.runner import serial_blas
from engine.simulation.designs import DESIGNS, CoefficientPath, draw_design
from engine.single_equation.asymmetry import asymmetry
from engine.single_equation.findings import ESTIMATORS
from engine.single_equation.leadership import granger_causality, weak_exogeneity
from engine.single_equation.long_run import LongRun
from engine.single_equation.regime import no_relation
from engine.support.monitor import Monitor
from tests.samples import table_of

SHARED = Path(__file__).resolve().parents[3] / "shared" / "data"
DRAWS, SIDES = 99, ("before", "after")
RELATION = ("bounds F", "bounds t", "Engle–Granger", "any of the three")


class Study:
    """One sample, with the lag orders and the rank that a user would get."""

    def __init__(self, values, split, seed):
        table = table_of(values)
        self.settings = Settings(date=str(table.dates[split - 1]), draws=DRAWS, seed=seed)
        self.sample, self.bootstrap = make_sample(table, self.settings), bootstrap_options(self.settings)
        rank = 1 if values.shape[1] == 2 else choose_model(self.sample, self.settings).problem.rank
        self.sides = {}
        for number, stretch in enumerate(self.sample.regimes):
            with suppress(InputError):
                system = regime_system(self.sample, self.settings, 0, stretch)
                self.sides[SIDES[number]] = LongRun(system, rank, self.bootstrap, number)

    def sameness(self):
        if len(self.sides) == 2:
            test = self.sides["after"].same_as(self.sides["before"])
            yield from zip((f"same {name}" for name in ESTIMATORS), test.p_values, strict=False)
            yield "same, all", test.p_value

    def symmetry(self):
        for side, each in self.sides.items():
            yield f"symmetry {side}", asymmetry(each.fit, self.bootstrap).test.p_value

    def leadership(self):
        for side, each in self.sides.items():
            last = each.system.series_count - 1
            yield f"weak exogeneity {side}", weak_exogeneity(each.fit, last, self.bootstrap).p_value
            yield f"Granger {side}", granger_causality(each.system, 0, last, self.bootstrap).p_value

    def relation(self):
        for side, each in self.sides.items():
            test = no_relation(each.system, self.bootstrap)
            yield from zip((f"{name} {side}" for name in RELATION), (*test.p_values, test.p_value), strict=False)


def with_a_leader(design, values):
    """The last series is replaced by the common trend α⊥′X, which neither adjusts nor is Granger-caused."""
    values, truth = values
    led, rank = values.copy(), design.relations
    led[:, [rank, -1]] = values[:, [-1, rank]]
    led[:, -1] = values[:, rank] - truth.weights[0] * values[:, 0]
    return led


def p_values_under_true_nulls(name, seed, index):
    """Each test gets the version of the design in which its null hypothesis holds."""
    design, split = DESIGNS[name], DESIGNS[name].rows[0]
    drawn = draw_design(design, name, seed, index)
    unrelated = draw_design(replace(design, speed=CoefficientPath(0)), name, seed, index)[0]
    study = Study(drawn[0], split, index)
    yield from study.sameness()
    yield from study.symmetry()
    yield from Study(with_a_leader(design, drawn), split, index).leadership()
    yield from Study(unrelated, split, index).relation()


def print_rates(title, samples):
    """A test that was refused, or gave no verdict, is counted apart."""
    found, count = defaultdict(list), 0
    for count, sample in enumerate(samples, 1):  # noqa: B007
        for name, p_value in sample:
            found[name] += [p_value] * bool(np.isfinite(p_value))
    print(f"{title}, {count} samples")
    for name, p_values in found.items():
        missing = f"  ({count - len(p_values)} without a p-value)" * (len(p_values) < count)
        print(f"  {name:<28}{np.mean(np.array(p_values) <= 0.05):.3f}{missing}", flush=True)


def size(samples=150, seed=2, *names):
    for name in names or [name for name in DESIGNS if name.startswith("none")]:
        print_rates(name, (p_values_under_true_nulls(name, int(seed), index) for index in range(int(samples))))


def asymmetric_pair(index, rows=250):
    """Gaps close at 0.5 from above and at 0.1 from below."""
    shocks = np.random.default_rng([1, index]).standard_normal((rows, 2))
    gap, trend = shocks[:, 0], shocks[:, 1].cumsum()
    for row in range(1, rows):
        gap[row] += gap[row - 1] * (0.5 if gap[row - 1] > 0 else 0.9)
    return np.column_stack([trend + gap, trend])


def power(samples=100):
    def studies(name):
        drawn = (draw_design(DESIGNS[name], name, 1, index)[0] for index in range(int(samples)))
        return (Study(values, DESIGNS[name].rows[0], index) for index, values in enumerate(drawn))

    for name in ("weights-step", "level-step", "speed"):
        print_rates(name, (each.sameness() for each in studies(name)))
    for name in ("none", "none-30"):
        print_rates(name, ((*each.relation(), *each.leadership()) for each in studies(name)))
    print_rates("asymmetric", (Study(asymmetric_pair(index), 150, index).symmetry() for index in range(int(samples))))


def pairs():
    """Closely tied real pairs at arbitrary dates, and then each y with the x of another pair of the same length."""
    windows = pd.read_csv(SHARED / "pairs" / "windows.tsv", sep="\t")
    values = {
        key: each[["y", "x"]].to_numpy() for key, each in pd.read_csv(SHARED / "pairs" / "values.csv").groupby("window")
    }

    def measured(series, window, *tests):
        try:
            study = Study(series, window.rows_before, window.window)
        except InputError:
            return []
        return [found for test in tests for found in test(study)]

    def strangers(window):
        names = set(window.pair.split(" / "))
        for other in np.roll(windows.window, -window.window - len(windows) // 40):
            apart = not names & set(windows.pair[other].split(" / "))
            if apart and windows.kind[other] == window.kind and len(values[other]) == len(values[window.window]):
                return np.column_stack([values[window.window][:, 0], values[other][:, 1]])
        return None

    tests = Study.sameness, Study.relation, Study.symmetry
    print_rates("tied pairs", (measured(values[each.window], each, *tests) for each in windows.itertuples()))
    mixed = [(series, each) for each in windows.itertuples() if (series := strangers(each)) is not None]
    print_rates("mismatched pairs", (measured(*each, Study.relation, Study.leadership) for each in mixed))


def seconds():
    table = read(SHARED / "paper" / "brent_eurusd_gold.csv")
    for lags in (None, 3):
        settings = Settings(date="2022-02-24", log=True, lags=lags)
        sample, wall, processor = make_sample(table, settings), time.perf_counter(), time.process_time()
        single_equation(sample, settings, 1, Monitor())
        print(
            f"lags {lags or 'automatic'}: {time.process_time() - processor:.2f} s of processor time, "
            f"{time.perf_counter() - wall:.2f} s on the clock; {single_equation_seconds(sample, 999, 3):.2f} s foreseen"
        )


if __name__ == "__main__":
    with serial_blas, np.errstate(all="ignore"):
        {"size": size, "power": power, "pairs": pairs, "time": seconds}[sys.argv[1]](*sys.argv[2:])
