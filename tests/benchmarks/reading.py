"""Time and peak memory of reading, and of refusing what is past the limits.

    python tests/benchmarks/reading.py

Each case runs in a fresh process. Memory is the peak of that whole process (Linux and macOS).
"""

import gzip
import struct
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
SERIES = 10
MEASURE = """
import resource, sys, time
from engine.data.reader import read
from engine.support.errors import InputError
clock, processor = time.perf_counter(), time.process_time()
try:
    outcome = "{:,} x {}".format(*read(sys.argv[1]).values.shape)
except InputError:
    outcome = "refused"
clock, processor = time.perf_counter() - clock, time.process_time() - processor
try:  # Linux lets ru_maxrss inherit the parent's peak
    peak = int(open("/proc/self/status", encoding="ascii").read().split("VmHWM:")[1].split()[0]) / 2**10
except OSError:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
print(f"{outcome:>14} {clock:7.2f} {processor:7.2f} {peak:8.0f}")
"""


def rows(count):
    days = np.datetime64("1901-01-01") + np.arange(count)
    values = (1500 + np.random.default_rng(0).normal(size=(count, SERIES)).cumsum(axis=0)).round(4)
    yield ["date", *(f"series {number}" for number in range(SERIES))]
    for day, row in zip(days.tolist(), values, strict=True):
        yield [day, *row.tolist()]


def write_csv(path, count, european=False):
    with path.open("w", encoding="utf-8") as stream:
        for number, (day, *row) in enumerate(rows(count)):
            if european and number:
                stream.write(f"{day:%d/%m/%Y};" + ";".join(map(str, row)).replace(".", ",") + "\n")
            else:
                stream.write((";" if european else ",").join(map(str, [day, *row])) + "\n")


def write_xlsx(path, count):
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows(count):
        sheet.append(row)
    book.save(path)


def write_spoiled_xlsx(path, additions):
    write_xlsx(path.with_suffix(".whole"), 10)
    with zipfile.ZipFile(path.with_suffix(".whole")) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            before, end, after = old.read(name).partition(b"</sheetData>")
            with new.open(name, "w") as stream:
                for piece in (before, *(additions if end else ()), end, after):
                    stream.write(piece)


def write_wide_imf(path):
    """Each series has a row of values and a row of status letters, under years, quarters and months."""
    rng = np.random.default_rng(0)
    parts = ["", *(f"Q{n}" for n in range(1, 5)), *(f"M{n}" for n in range(1, 13))]
    periods = [f"{year}{part}" for year in range(1950, 2024) for part in parts]
    lines = [["Country Name", "Country Code", "Indicator Name", "Indicator Code", "Attribute", *periods, "Base Year"]]
    for number in range(500):
        keys = [f"Land {number // 10}", str(100 + number // 10), f"Prices of kind {number % 10}", f"P{number % 10}_IX"]
        late = len(periods) - int(rng.integers(200))
        values = [""] * late + [f"{value:.3f}" for value in 100 + rng.normal(size=len(periods) - late)]
        lines += [[*keys, "Value", *values, "2010=100"], [*keys, "Status", *(v and "B" for v in values), ""]]
    path.write_text("\n".join(map(",".join, lines)), encoding="utf-8")


def write_gzipped(path, *pieces):
    path.write_bytes(gzip.compress(b"".join(pieces)))


R_LIST = b"X\n" + struct.pack(">iiii", 2, 0x040300, 0x020300, 19)
R_NULL = struct.pack(">i", 254)
SAME_CELL = b'<c r="A11"><v>1</v></c>'
FAR_CELL = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
CASES = {
    "100,000 rows.csv": lambda path: write_csv(path, 100_000),
    "100,000 rows, European.csv": lambda path: write_csv(path, 100_000, european=True),
    "400,000 rows.csv": lambda path: write_csv(path, 400_000),
    "900,000 rows.csv": lambda path: write_csv(path, 900_000),
    "100,000 rows.xlsx": lambda path: write_xlsx(path, 100_000),
    "200,000 rows.xlsx": lambda path: write_xlsx(path, 200_000),
    "101 MB.csv": lambda path: path.write_bytes(b"1" * (101 * 2**20)),
    "25 million cells.csv": lambda path: path.write_bytes(b"1,2,3,4,5\n" * 5_000_000),
    "600 MB unpacked.xlsx": lambda path: write_spoiled_xlsx(path, [b" " * 2**20] * 600),
    "one far cell.xlsx": lambda path: write_spoiled_xlsx(path, [FAR_CELL]),
    "wide, as from the IMF.csv": write_wide_imf,
    "50,000 nested tables.xls": lambda path: path.write_text("<table><tr><td>1" * 50_000, encoding="ascii"),
    "24 million NULLs.rds": lambda path: write_gzipped(
        path, R_LIST, struct.pack(">i", 24_000_000), R_NULL * 24_000_000
    ),
    "the same in lists.rds": lambda path: write_gzipped(
        path, R_LIST, struct.pack(">i", 24_000), (struct.pack(">ii", 19, 1000) + R_NULL * 1000) * 24_000
    ),
    "24 million elements.gdt": lambda path: write_gzipped(path, b"<?xml?><gretldata>", b"<a/>" * 24_000_000),
    "one cell repeated.xlsx": lambda path: write_spoiled_xlsx(
        path, [b'<row r="11">', *[SAME_CELL * 100_000] * 150, b"</row>"]
    ),
    "cells repeated.xlsx": lambda path: write_spoiled_xlsx(
        path, [b'<row r="11">', *(SAME_CELL * 200 + b'<c r="B11"><v>%d</v></c>' % n for n in range(75_000)), b"</row>"]
    ),
}


def main():
    print(f"{'file':28} {'MB':>6} {'table':>14} {'clock s':>7} {'cpu s':>7} {'peak MB':>8}")
    with tempfile.TemporaryDirectory() as folder:
        for name, write in CASES.items():
            if all(word in name for word in sys.argv[1:]):
                path = Path(folder) / name
                write(path)
                line = subprocess.check_output([sys.executable, "-c", MEASURE, path], cwd=ROOT, encoding="utf-8")
                print(f"{name:28} {path.stat().st_size / 2**20:6.1f} {line}", end="", flush=True)
                path.unlink()


if __name__ == "__main__":
    main()
