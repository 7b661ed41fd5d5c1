"""How well the effect's intervals hold, beside those of the usual step dummy: python -m tests.benchmarks.effect [PART…]

The parts are pairs, designs, many, episodes and time. All but designs need ../shared/data.
"""

import csv
import shlex
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm

from engine import Settings, read
from engine.analysis.effect import effect_of
from engine.cli import _parser
from engine.cli.running import project_from_arguments
from engine.data.sample import make_sample
from engine.simulation.cell import numbered_table
from engine.simulation.designs import DESIGNS, draw_design
from engine.thresholds import LITTLE_EXPLAINED

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
SAMPLES = 300


def effect(values, before):
    settings = Settings(date=str(before))
    return effect_of(make_sample(numbered_table(values), settings), settings, checks=False)


def step_dummy(values, before):
    """With Newey and West's errors and their lag rule."""
    columns = np.column_stack([np.arange(len(values)) >= before, np.ones(len(values)), values[:, 1:]])
    lags = int(4 * (len(values) / 100) ** (2 / 9))
    return sm.OLS(values[:, 0], columns).fit(cov_type="HAC", cov_kwds={"maxlags": lags}).conf_int(0.1)[0]


def gap_size(values, before):
    return np.std(sm.OLS(values[:before, 0], sm.add_constant(values[:before, 1])).fit().resid)


def scores(ends):
    """Of intervals in units of the gap. Neither method's width changes with a shift, so it need not be run again."""
    low, high = np.array(list(ends)).T
    score = high - low + 20 * (low.clip(0) - high.clip(max=0))
    return (
        f"holds 0 in {np.mean((low <= 0) & (high >= 0)):.3f}, score {score.mean():5.2f}, "
        f"finds +4 in {np.mean(low > -4):.3f} and −4 in {np.mean(high < 4):.3f}"
    )


def pairs():
    windows = pd.read_csv(DATA / "pairs" / "windows.tsv", sep="\t")
    values = {
        key: each[["y", "x"]].to_numpy() for key, each in pd.read_csv(DATA / "pairs" / "values.csv").groupby("window")
    }
    cases = [(values[each.window], each.rows_before) for each in windows.itertuples()]
    found, units = [effect(*case) for case in cases], np.array([gap_size(*case) for case in cases])[:, None]
    own, usual = (
        np.array([each.mean[1:] for each in found]) / units,
        np.array([step_dummy(*case) for case in cases]) / units,
    )
    developed = windows.pair.isin(sorted(set(windows.pair))[::2]).to_numpy()
    groups = {"all": developed | True, "developed on": developed, "held out": ~developed}
    for name, rows in (
        groups | {kind: (windows.kind == kind).to_numpy() for kind in sorted(set(windows.kind))}
    ).items():
        print(f"{name:14} {rows.sum():4}  effect: {scores(own[rows])}   step dummy: {scores(usual[rows])}")
    p_values = np.array([each.p_value for each in found])
    print("p at most", {level: round(float(np.mean(p_values <= level)), 3) for level in (0.1, 0.05, 0.01, 0.001)})
    print(
        "course",
        pd.Series([str(each.timeline.course) for each in found]).value_counts(normalize=True).round(3).to_dict(),
    )
    print("explains little", np.mean([each.explained < LITTLE_EXPLAINED for each in found]).round(3), end=", ")
    print("closes gaps", np.mean([bool(each.closing_gaps) for each in found]).round(3), end=", ")
    print("jumps", np.mean([bool(each.jumping) for each in found]).round(3))


def designs():
    def walks(index, rows, count, drift=0.0):
        rng = np.random.default_rng([index, count])
        return (rng.standard_normal((rows, count)) + rng.uniform(-drift, drift, count)).cumsum(axis=0)

    def drawn(name, index):
        return draw_design(DESIGNS[name], name, 1, index)[0]

    def chain(index, count):
        """One relation that ties all the series."""
        values, others = drawn("none", index), walks(index, 250, count - 2)
        return np.column_stack([values[:, 0] + others.sum(axis=1) / 2, values[:, 1], others])

    cases = {
        each.title: (lambda i, name=name: drawn(name, i), each.rows[0])
        for name, each in DESIGNS.items()
        if not each.kinds
    }
    for count in (3, 5):
        cases[f"{count} series, all in the relation"] = (lambda i, count=count: chain(i, count), 150)
        cases[f"{count} series, two in the relation"] = (
            lambda i, count=count: np.hstack([drawn("none", i), walks(i, 250, count - 2)]),
            150,
        )
    cases["Five independent random walks"] = (lambda i: walks(i, 250, 5), 150)
    cases["Independent random walks that drift"] = (lambda i: walks(i, 250, 2, 0.3), 150)
    for title, (draw, before) in cases.items():
        samples = [draw(index) for index in range(SAMPLES)]
        found, usual = (
            [effect(each, before) for each in samples],
            np.array([step_dummy(each, before) for each in samples]),
        )
        holds = np.mean([not each.mean.is_clear for each in found])
        dummy = np.mean(usual.prod(axis=1) <= 0)
        quiet = np.mean([each.timeline.peak_row is None for each in found])
        print(
            f"{title:40} holds 0 in {holds:.3f} (step dummy {dummy:.3f}); never away in {quiet:.3f}",
            flush=True,
        )


def many():
    """Each yield against Germany's and then ever more of the others, at dates before the crisis and after it."""
    yields = pd.read_csv(DATA / "many" / "euro_yields.csv", index_col=0).dropna()
    rng, ends = np.random.default_rng(0), {count: [] for count in (1, 2, 4, 9)}
    for name in yields.columns[1:]:
        for start in (0, 12, 24, 36, 168, 180):
            order = [name, "DE", *rng.permutation([each for each in yields.columns[1:] if each != name])]
            values = yields[order].to_numpy()[start : start + 72]
            for count, found in ends.items():
                found.append(np.array(effect(values[:, : 1 + count], 48).mean[1:]) / gap_size(values, 48))
    for count, found in ends.items():
        print(f"{count} comparison series, {len(found)} windows: {scores(found)}")


def episodes():
    right = 0
    with (DATA / "episodes" / "cases.tsv").open() as stream:
        cases = list(csv.DictReader(stream, delimiter="\t"))
    for case in cases:
        project = project_from_arguments(
            _parser().parse_args(["run", str(DATA / "episodes" / case["file"]), *shlex.split(case["options"])])
        )
        found = effect_of(make_sample(project.table, project.settings), project.settings)
        sign = "none" if not found.mean.is_clear else "up" if found.mean.estimate > 0 else "down"
        agrees = case["effect"] in ("any", sign) and case["course"] in ("-", found.timeline.course)
        right += agrees
        print(
            f"{case['file']:22} {np.round(found.mean, 4)} {sign}, {found.timeline.course}",
            "" if agrees else f"MISSED: {case['effect']}, {case['course']}",
        )
    print(f"{right} of {len(cases)}")


def seconds():
    settings = Settings(date="2022-02-24", log=True)
    sample, taken = make_sample(read(DATA / "paper" / "brent_eurusd_gold.csv"), settings), []
    for _ in range(9):
        started = time.perf_counter()
        effect_of(sample, settings)
        taken.append(time.perf_counter() - started)
    print(f"The paper's sample, with the placebos: median {np.median(taken):.3f} s, best {min(taken):.3f} s")


if __name__ == "__main__":
    parts = {"pairs": pairs, "designs": designs, "many": many, "episodes": episodes, "time": seconds}
    for part in sys.argv[1:] or parts:
        parts[part]()
