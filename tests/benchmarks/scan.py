"""How a scan's time grows with the rows. Run it as  python -m tests.benchmarks.scan [ROWS...]"""

import resource
import sys
import time

from engine import Settings
from engine.analysis.scanning import scan
from engine.support.monitor import Monitor
from tests.samples import cointegrated, table_of


def measure(rows, draws=999):
    table = table_of(cointegrated(rows, 3, 1))
    started = time.process_time()
    found = scan(table, Settings(date="", lags=3, rank=1, draws=draws), Monitor())
    seconds = time.process_time() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{rows:>7,} rows: {seconds:5.1f} s of one core, {len(found.breaks)} breaks, peak {peak:.0f} MB")


if __name__ == "__main__":
    for count in map(int, sys.argv[1:] or (2_500, 25_000)):
        measure(count)
