"""Speed and memory of the engine:  python -m tests.benchmarks.bootstrap  (Linux or macOS, on a quiet machine)."""

import multiprocessing
import resource
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from subprocess import DEVNULL, run

import numpy as np

from engine import Settings
from engine.analysis.run import prepare, run_analysis
from engine.analysis.run_time import run_time
from engine.hypotheses.catalogue import hypotheses_of
from engine.hypotheses.published import PAPER_CONSTANCY
from engine.inference import runner
from engine.inference.runner import serial_blas, usable_cores
from engine.support.monitor import Monitor
from tests.samples import cointegrated, outcome, problem_of, table_of, write_csv

BASELINE, POST, SERIES, LAGS, GRID, BANDWIDTH, DRAWS = 1514, 939, 3, 3, 50, 0.196, 2000  # the paper's sample
PAPER = Path(__file__).parents[3] / "shared" / "data" / "paper" / "brent_eurusd_gold.csv"


def best_seconds(work, repeats=5):
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def paper_shaped_table():
    return table_of(cointegrated(BASELINE + POST, SERIES, 1))


def reference_problem():
    return problem_of(
        paper_shaped_table().values, BASELINE, LAGS, bandwidth=BANDWIDTH, smooth_bandwidth=0.12, grid=GRID
    )


def plain_draw(model, weights):
    """One draw as anyone would write it: a loop over dates, then one weighted Johansen fit a window."""
    regime, x = model.regimes[0], np.vstack([model.initial, model.residuals])
    coefficients = regime.level_coefficients()[0]
    for t in range(LAGS, len(x)):
        x[t] += coefficients @ x[t - LAGS : t].ravel() + regime.drift[t - LAGS]
    changes = np.diff(x, axis=0)
    y, level, z = changes[2:], x[:-3], np.column_stack([changes[1:-1], changes[:-2], np.ones(POST)])
    for w in weights:
        weighted = z.T * w
        r0, r1 = (part - z @ np.linalg.solve(weighted @ z, weighted @ part) for part in (y, level))
        s00, s01, s11 = (r0.T * w) @ r0, (r0.T * w) @ r1, (r1.T * w) @ r1
        np.linalg.eig(np.linalg.solve(s11, s01.T @ np.linalg.solve(s00, s01)))
    return x


@serial_blas
def compare():
    from statsmodels.tsa.vector_ar.vecm import coint_johansen

    def job(threads):
        problem = reference_problem()
        return [outcome(test, problem, DRAWS, threads=threads) for test in hypotheses_of("published")]

    problem = reference_problem()
    model, weights = PAPER_CONSTANCY.build(problem).null_model, problem.weights
    one, every = (best_seconds(lambda threads=threads: job(threads)) / (2 * DRAWS) for threads in (1, None))
    x = plain_draw(model, weights)
    products = np.ones((POST, 91 * 16))  # the distinct products of 13 columns, for 16 draws
    print(
        f"Reference job: {every * 2 * DRAWS:.2f} s; a draw {every * 1e3:.3f} ms on all cores, {one * 1e3:.3f} ms on one"
    )
    with warnings.catch_warnings(action="ignore"):
        rivals = {
            "plain NumPy loop": best_seconds(lambda: plain_draw(model, weights), 20),
            "statsmodels, once a window": best_seconds(lambda: [coint_johansen(x, 0, LAGS - 1) for _ in weights]),
            "dense product for the moments": best_seconds(lambda: weights @ products, 20) / 16,
        }
    for name, seconds in rivals.items():
        print(f"  {name}: {seconds * 1e3:.2f} ms a draw on one core, {seconds / every:.1f} times ours")
    for test in hypotheses_of("calibrated"):
        print(
            f"  {test.key}: {best_seconds(lambda test=test: outcome(test, problem, DRAWS), 2) / DRAWS * 1e3:.3f} ms a "
            "draw"
        )


def whole_command():
    table = paper_shaped_table()
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "main.py", "run", write_csv(table, Path(folder) / "data.csv"), "--lags", str(LAGS)]
        command += ["--date", str(table.dates[BASELINE - 1])]
        for title, extra in (("", []), (" with the workbook", ["--report", Path(folder) / "report.xlsx"])):
            seconds = best_seconds(lambda extra=extra: run([*command, *extra], check=True, stdout=DEVNULL), 3)
            print(f"Default analysis as a command, from a cold start{title}: {seconds:.2f} s")


def one_analysis(baseline, post, series, draws, bandwidth, cores=None):
    """In a process of its own, so that the peak is this analysis's. `cores` gives it a larger computer's threads."""
    import arch.unitroot  # noqa: F401 (its import is no part of the growth)

    if cores:
        runner.usable_cores = lambda: cores
    table = table_of(cointegrated(baseline + post, series, 1))
    settings = Settings(date=str(table.dates[baseline - 1]), lags=LAGS, rank=1, draws=draws, bandwidth=bandwidth)
    seconds = best_seconds(lambda: run_analysis(table, settings, Monitor()), 1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    prepared = prepare(table, settings, Monitor())[0]
    return seconds, peak, run_time(prepared.sample, prepared.chosen).run


def growth():
    for case in (
        (BASELINE, POST, SERIES, 999, BANDWIDTH),
        (BASELINE, POST, SERIES, 9999, BANDWIDTH),
        (10 * BASELINE, 10 * POST, SERIES, 999, BANDWIDTH),
        (10_000, 10_000, 5, 999, 0.043),
        (10_000, 10_000, 5, 999, 0.043, 8),
    ):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            seconds, peak, announced = pool.submit(one_analysis, *case).result()
        shape = f"N = {case[1]}, p = {case[2]}, {case[3]} draws, h = {case[4]}"
        shape += "".join(f", as if on {cores} cores" for cores in case[5:])
        print(f"Whole analysis, {shape}: {seconds:.1f} s (announced {announced:.1f} s), peak {peak:.0f} MB")


if __name__ == "__main__":
    print(f"{usable_cores()} cores, NumPy {np.__version__}")
    growth()  # first: a process started later would inherit this one's peak
    compare()
    whole_command()
