"""Whatever the bytes, the parsers written here give a table or a refusal. Time and memory are in the benchmarks."""

import gzip
import io
import os
import random
import re
import struct
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from engine.data import limits
from engine.data.dates.column import read_dates
from engine.data.limits import TooLarge
from engine.support.errors import InputError
from tests.engine.data.helper import write_workbook
from tests.engine.data.writers import R_NULL, gdt, rds, wf1, wf2

ROUNDS = int(os.environ.get("COINTSHIFT_FUZZ_ROUNDS", 60))
FORMS = Path(__file__).parent / "forms" / "more"
COLUMNS = {"A": [1.5, 2.5, np.nan, 4.0, 5.5], "DATE": [736_000.0 + day for day in range(5)]}
ROWS = [f"<td>2020-0{month}</td><td colspan=1 rowspan='1'>{month}.5</td>" for month in range(1, 6)]
SEEDS = {
    "wf1": wf1(COLUMNS, 5, 2018, 3, day=5) + wf1({"B": COLUMNS["A"]}, 4, 2001, 2, single=True),
    "wf2": gzip.decompress(wf2(COLUMNS, value="M", start="2001-02-01")),
    "gdt": gdt(COLUMNS, 'frequency="4" startobs="1990:2" type="time-series"'),
    "daily gdt": gdt(COLUMNS, 'frequency="5" startobs="2020-01-06" type="time-series"'),
    "html": f"<html><!-- a --><table><tr><th>Date<th>A&amp;B<tr>{'<tr>'.join(ROWS)}</table>".encode(),
    "xml": b'<?xml version="1.0"?><Workbook><Table>'
    + b"".join(
        b'<Row><Cell>200%d</Cell><Cell ss:Index="3"><Data ss:Type="Number">1.5</Data></Cell></Row>' % n
        for n in range(5)
    ),
    "rds": gzip.decompress((FORMS / "r_ts_columns_text_row_names.rds").read_bytes()),
    "weeks": (FORMS / "week_53_not_iso.csv").read_bytes().replace(b"2016,", b"2016-").replace(b"2017,", b"2017-")[5:],
    "written once": b"Year,Market,1,2,3,4,5,6,7,8,9,10,11,12\n"
    + b"".join(b"%d,North%s\n,South%s\n" % (year, b",1.5" * 12, b",2.5" * 12) for year in range(2001, 2005)),
    "crop years": (FORMS / "crop_year_month_and_yearlike_series.csv").read_bytes()[:900],
    "years by months": (FORMS / "crop_years_by_months_several_markets.csv").read_bytes(),
}
EXTREMES = [struct.pack("<i", n) for n in (0, -1, 1, 53, 2**31 - 1, 19_999_999)]
EXTREMES += [struct.pack("<d", number) for number in (np.inf, np.nan, 1e300, -1e18)]
NUMBERS = [b"0", b"-1", b"53", b"9999", b"99999", b"999999999", b"1e999", b"nan", b"9" * 5000, "²".encode()]
TOKENS = [b"<", b">", b"<!--", b"<![", b"&#", b"&#x", b'"', b"<table>", b"</obs>", b"[", b"{", b",", b"\n", b"\0"]
NUMERALS = "2020 1990 9999 0000 1 0 00 12 13 31 53 99 ² ٣ 1e9 99999999 20200230 23:59 24:00 2020-01-01 1990/91"
WORDS = "W w Q q M H FY Jan feb Dec KW - - / . : T Z to (CET) 年 月 平成 元 十 e 2016-W53 9999-W53 9999w53 1000-W01"
PIECES = [*NUMERALS.split(), *WORDS.split()]


def mutated(content, rng):
    for _ in range(rng.randint(1, 3)):
        at, how = rng.randrange(len(content) + 1), rng.randrange(7)
        numbers = list(re.finditer(rb"[0-9]+", content))
        if how == 0:
            content = content[:at] + rng.randbytes(1) + content[at + 1 :]
        elif how in (1, 2):
            piece, at = rng.choice(EXTREMES), (at if how == 1 else rng.randrange(80, 146, 2))
            content = content[:at] + piece + content[at + len(piece) :]
        elif how == 3 and numbers:
            found = rng.choice(numbers)
            content = content[: found.start()] + rng.choice(NUMBERS) + content[found.end() :]
        elif how == 4:
            content = content[:at] + rng.choice(TOKENS) + content[at:]
        elif how == 5:
            content = content[:at] + content[at : at + rng.randrange(80)] * 3 + content[at:]
        else:
            content = content[:at] + content[at + rng.choice([1, 8, 70, len(content)]) :]
    return content


def assert_sound(table):
    assert table.values.shape == (len(table.dates), len(set(table.names)))
    assert (np.diff(table.dates).astype(int) > 0).all() and not np.isinf(table.values).any()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SEEDS)
def test_a_spoiled_file_gives_a_table_or_a_refusal(opened, monkeypatch, kind):
    monkeypatch.setattr(limits, "CELLS", 20_000)  # so that what swells up to the limit is still quick
    rng, read = random.Random(kind), 0
    for _ in range(ROUNDS):
        try:
            assert_sound(opened(mutated(SEEDS[kind], rng)))
            read += 1
        except InputError as error:
            assert re.search(r"[.?] [A-Z].*[.?]$", str(error), re.DOTALL), "a cause, and then a remedy"
    assert read


@pytest.mark.filterwarnings("error")
def test_any_labels_give_dates_or_none(opened):
    rng = random.Random(0)
    for _ in range(3 * ROUNDS):
        parts, joint = rng.choices(PIECES, k=rng.randint(1, 5)), rng.choice(["", " ", "-", "\t"])
        cells = [joint.join(rng.choice(PIECES) if rng.random() < 0.3 else part for part in parts) for _ in range(6)]
        dates = read_dates(cells)
        assert all(1000 <= day.year <= 9999 for day in dates.days[dates.rows].tolist())
        with suppress(InputError):
            assert_sound(opened("".join(f"{cell}\t{n}.5\n" for n, cell in enumerate(["Date", *cells])).encode()))


def workbook_with(tmp_path, cells):
    path, copy = write_workbook(tmp_path / "a.xlsx", {"a": [[2001, 1.5], [2002, 2.5]]}), io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</sheetData>", b'<row r="3">' + cells + b"</row></sheetData>"))
    return copy.getvalue()


SWOLLEN = {
    "1,000 tables": lambda _: b"<table><tr><td>1" * 50_000,
    "5,000,000 tags": lambda _: b"<table>" + b"<tr>" * 5_000_000,
    "100,000 objects": lambda _: rds(struct.pack(">ii", 19, 24_000_000) + R_NULL * 100),
    "5,000,000 texts": lambda _: rds(struct.pack(">ii", 16, 12_000_000)),
    "200,000 tags that hold no data": lambda _: b"<?xml version='1.0'?><gretldata>" + b"<a/>" * 300_000,
    "200,000 tags that": lambda _: b"<table><tr><td>" + b"<div>x" * 300_000,
    "200,000 tags": lambda _: b"<?xml version='1.0'?><gretldata>" + b"<obs> </obs>" * 300_000,
    "200,000 object": lambda _: b'{"_pages": [' + b"[]," * 300_000,
    "400 times": lambda folder: workbook_with(folder, b"<x/>" * 6_000_000),
}


@pytest.mark.parametrize("limit", SWOLLEN)
def test_a_swollen_file_is_refused_by_its_limit(opened, tmp_path, limit):
    with pytest.raises(TooLarge, match=f"limit of {limit}"):
        opened(SWOLLEN[limit](tmp_path))


@pytest.mark.parametrize("cell", [b'<c r="A3"><v>1</v></c>', b"<c r='A3'><v>1</v></c>", b'<c r="A3"/>'])
def test_a_cell_written_over_and_over_is_refused(opened, tmp_path, monkeypatch, cell):
    monkeypatch.setattr("engine.data.formats.zipped_extent.REPEATS", 1000)
    with pytest.raises(TooLarge, match="written more than once"):
        opened(workbook_with(tmp_path, cell * 2000))


def test_objects_are_counted_across_nested_lists(opened, monkeypatch):
    monkeypatch.setattr("engine.data.formats.r_parser.R_OBJECTS", 1000)
    with pytest.raises(TooLarge, match="objects"):
        opened(rds(struct.pack(">ii", 19, 50) + (struct.pack(">ii", 19, 50) + R_NULL * 50) * 50))


def test_rows_inside_a_comment_without_an_end_are_not_dropped_silently(opened):
    with pytest.raises(InputError, match="damaged"):
        opened(SEEDS["html"].replace(b"<td>2020-04", b"<!-- <td>2020-04"))
