"""The default analysis beside an earlier commit's:  python -m tests.benchmarks.release [COMMIT]  (needs git).

Each run is a new process, and the two versions take turns, so that both meet the same load on the machine.
"""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.bootstrap import BASELINE, LAGS, PAPER, paper_shaped_table
from tests.samples import write_csv

ROOT = Path(__file__).parents[2]
ANALYSIS = """
import sys, time
import arch.unitroot, engine
table, settings = engine.read(sys.argv[1]), engine.Settings({settings})
started = time.perf_counter()
engine.analyse(table, settings)
print(time.perf_counter() - started)
"""


def case(folder):
    """Returns the file, the settings and the flags of the paper's sample, or without it of one in its shape."""
    if PAPER.exists():
        return PAPER, "date='2022-02-24', log=True", ["--date", "2022-02-24", "--log"]
    table = paper_shaped_table()
    date = str(table.dates[BASELINE - 1])
    return write_csv(table, folder / "data.csv"), f"date='{date}', lags={LAGS}", ["--date", date, "--lags", str(LAGS)]


def seconds(source, file, settings, flags):
    """Returns those of the analysis alone, and of the whole command."""

    def python(*arguments):
        return subprocess.run([sys.executable, *arguments], cwd=source, check=True, capture_output=True).stdout

    started = time.perf_counter()
    python("main.py", "run", file, *flags)
    command = time.perf_counter() - started
    return float(python("-c", ANALYSIS.format(settings=settings), file)), command


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default="de3fa1f")
    parser.add_argument("--turns", type=int, default=9)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.run(["git", "archive", options.commit], cwd=ROOT, check=True, capture_output=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder / "earlier", filter="data")
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program is compiled, here by a first turn
        os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "compiled")
        job = case(folder)
        turns = [[seconds(source, *job) for source in (folder / "earlier", ROOT)] for _ in range(options.turns + 1)]
    print(f"{job[0].name}, median (least to most) of {options.turns} turns")
    for title, (earlier, now) in zip(("Analysis", "Cold command"), np.array(turns[1:]).T, strict=True):
        shown = [
            f"{np.median(each):.2f} ({each.min():.2f} to {each.max():.2f})" for each in (earlier, now, now / earlier)
        ]
        print(f"{title}: {options.commit} {shown[0]} s, now {shown[1]} s, ratio {shown[2]}")


if __name__ == "__main__":
    main()
