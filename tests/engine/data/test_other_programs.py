"""Archives, the files of statistical programs, and workbooks that need a second reader."""

import bz2
import gzip
import lzma
import struct
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine.data import limits
from engine.data.formats import archives, workbook
from engine.data.questions import Unclear
from engine.data.reader import read
from engine.support.errors import InputError
from tests.engine.data import writers
from tests.engine.data.helper import labels, noted, series, write_workbook
from tests.engine.data.writers import r_matrix, r_value, zipped

HERE = Path(__file__).parent
CSV = b"date,a\n2020-01,1.5\n2020-02,2.5\n2020-03,4\n"
A = {"2020-01": 1.5, "2020-02": 2.5, "2020-03": 4}
COLUMNS = {"A": [1.5, 2.5, 4.0], "B": [7.0, np.nan, -3.0]}
DAYS = ["2021-03-04", "2021-03-05", "2021-03-09"]
KINDS = ["gdt", "wf1", "wf2", "sav", "zsav", "por", "sas7bdat", "xpt", "rds", "rda"]


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, lambda c: zipped({"x/a.CSV": c})])
def test_a_packed_file_is_read_within_the_limits(opened, monkeypatch, pack):
    assert series(opened(pack(CSV))) == {"a": A}
    with pytest.raises(InputError, match="damaged"):
        opened(pack(CSV)[:-12])
    with pytest.raises(InputError, match="archive within an archive"):
        opened(gzip.compress(gzip.compress(pack(CSV))))
    for module in (limits, archives):
        monkeypatch.setattr(module, "FILE_BYTES", 5000)
    with pytest.raises(InputError, match="inside is larger than the limit"):
        opened(pack(CSV * 1000))


def test_archives_in_an_archive_share_one_limit(opened, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 5000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        opened(zipped({f"{number}.gz": gzip.compress(CSV + b" " * 2000) for number in range(4)}))


def test_the_files_of_an_archive_are_like_sheets(opened):
    members = {
        "a.csv": CSV,
        "b.csv": CSV.replace(b"date,a", b"date,b"),
        "Metadata.csv": "Code,Note\nA,Made of wheat\nB,Made of rye",
        "README.txt": "These are the 2 series of our paper\nThey start in 2020 and end 3 months later\nSee page 4",
        "paper.pdf": "%PDF",
        "__MACOSX/._a.csv": "\0\5\x16\7",
    }
    table = opened(zipped(members))
    assert (series(table), len(table.notes)) == ({"a": A, "b": A}, 1)
    assert opened(zipped(members), sheet="b.csv").names == opened(zipped(members), sheet="b").names == ("b",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({"paper.pdf": "%PDF"}), r"paper\.pdf.*no data file"),
        (zipped({}), "no data file"),
        (zipped({"word/document.xml": ""}), "Word document"),
        (zipped({"data.xml": "", "data.bin": ""}), "gdtb.*save the data as gdt"),
        (gzip.compress(bytes(257) + b"ustar\0"), "tar archive"),
        (b"PAR1\x15\x04", "Parquet.*CSV"),
        (b"MATLAB 5.0 MAT-file", "MATLAB.*writetable"),
        (writers.gdt(COLUMNS, 'type="stacked-time-series"'), "gretl panel"),
        (writers.gdt(COLUMNS, "").replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>'), "damaged"),
        (writers.wf1(COLUMNS, compressed=COLUMNS), "compressed.*xlsx"),
        (writers.rds(r_value(["text"])), "no data frame"),
    ],
    ids=range(11),
)
def test_what_is_not_read_is_named(opened, content, message):
    with pytest.raises(InputError, match=message):
        opened(content)


@pytest.mark.parametrize("kind", KINDS)
def test_a_table_of_days(tmp_path, kind):
    table = read(writers.program_file(tmp_path / f"a.{kind}", DAYS, COLUMNS))
    assert (table.names, labels(table)) == (("A", "B"), DAYS)
    assert np.array_equal(table.values.T, list(COLUMNS.values()), equal_nan=True)


@pytest.mark.parametrize(
    ("content", "first", "last"),
    [
        (writers.gdt(COLUMNS, 'frequency="12" startobs="1990:11" type="time-series"'), "1990-11", "1991-01"),
        (writers.gdt(COLUMNS, 'frequency="1" startobs="1990" type="time-series"'), "1990", "1992"),
        (writers.gdt(COLUMNS, 'frequency="5" startobs="2021/03/04" type="time-series"'), "2021-03-04", "2021-03-08"),
        (writers.gdt(COLUMNS, 'frequency="52" startobs="2021-03-04" type="time-series"'), "2021-03-04", "2021-03-18"),
        (writers.gdt(COLUMNS, 'frequency="1" startobs="1" type="cross-section"'), "1", "3"),
        (writers.wf1(COLUMNS, 4, 1990, 4), "1990 Q4", "1991 Q2"),
        (writers.wf1(COLUMNS, 1, 1990), "1990", "1992"),
        (writers.wf2(COLUMNS, value="Q", start="1990-10-01"), "1990 Q4", "1991 Q2"),
        (writers.wf2(COLUMNS, value="D5", start="2021-03-04", end="2021-03-08"), "2021-03-04", "2021-03-08"),
        (writers.rds(r_matrix(COLUMNS, tsp=r_value([1990 + 11 / 12, 1991 + 1 / 12, 12.0]))), "1990-12", "1991-02"),
        (writers.rds(r_matrix(COLUMNS, index=writers.r_dates(DAYS), class_=r_value(["zoo"]))), DAYS[0], DAYS[2]),
        (
            writers.rds(r_matrix(COLUMNS, index=r_value([1990.0, 1990.25, 1990.5], class_=r_value(["yearqtr"])))),
            "1990 Q1",
            "1990 Q3",
        ),
        (
            writers.rds(
                r_matrix(
                    COLUMNS,
                    index=r_value([1614783600.0 + 86400 * day for day in range(3)], tzone=r_value(["Asia/Tokyo"])),
                    class_=r_value(["xts", "zoo"]),
                )
            ),
            "2021-03-04",
            "2021-03-06",
        ),
    ],
    ids=range(13),
)
def test_calendars(opened, content, first, last):
    table = opened(content)
    assert (table.names, labels(table)[::2], table.values[2].tolist()) == (("A", "B"), [first, last], [4, -3])


@pytest.mark.parametrize(
    "content",
    [
        writers.wf1(COLUMNS, 260, 1990, 17),
        writers.wf2(COLUMNS, value="D5", start="2021-03-04", end="2021-03-09"),
        writers.rds(r_matrix(COLUMNS, tsp=r_value([1991.5, 1991.5 + 2 / 260, 260.0]))),
    ],
    ids=range(3),
)
def test_an_unknown_calendar_is_not_invented(opened, content):
    with pytest.raises(Unclear, match="not understood as a date"):
        opened(content)
    assert labels(opened(content, date_column="none")) == ["1", "2", "3"]


def test_a_compressed_eviews_series_is_reported(opened):
    assert noted(opened(writers.wf1(COLUMNS, compressed=["B"])), "'B'", "compressed")


def test_a_real_eviews_workfile(shared_data):
    table = read(shared_data / "references" / "data4-1.wf1")
    assert (table.names, len(table.dates)) == (("BATHS", "BEDRMS", "PRICE", "SQFT"), 14)
    assert table.values[[0, -1]].tolist() == [[1.75, 3, 199.9, 1065], [3, 4, 415, 3000]]


def test_the_objects_of_a_workspace_are_joined_by_date(opened):
    a, b = (r_value([1.5, 2.5, 4.0], tsp=r_value([start, start + 2, 1.0])) for start in (2000.0, 2001.0))
    found = series(opened(writers.rdata(a=a, b=b, note=r_value(["text"]))))
    assert found == {"a": {"2000": 1.5, "2001": 2.5, "2002": 4}, "b": {"2001": 1.5, "2002": 2.5, "2003": 4}}


def test_files_that_r_itself_wrote():
    import rdata

    for form in ("xdr__version_3.rds", "xdr__version_2.rda", "ascii__version_3.rda", "binary__version_3.rds"):
        path = rdata.TESTDATA_PATH / "generated" / f"test_ts__{form}"
        assert list(series(read(path)).values()) == [{"2000-03": 1, "2000-04": 2, "2000-05": 3}]


@pytest.mark.parametrize(("kind", "form", "day"), [("sav", "QYR8", 86400), ("xport", "YYQ6", 1)])
def test_formats_that_show_only_the_quarter(tmp_path, kind, form, day):
    import pyreadstat

    epoch = pd.Timestamp("1582-10-14" if kind == "sav" else "1960").toordinal()
    counts = [float(day * (each.toordinal() - epoch)) for each in pd.date_range("2014", periods=3, freq="QS")]
    frame = pd.DataFrame({"when": counts, **COLUMNS})
    getattr(pyreadstat, f"write_{kind}")(frame, tmp_path / "a", variable_format={"when": form})
    assert labels(read(tmp_path / "a")) == ["2014 Q1", "2014 Q2", "2014 Q3"]


@pytest.mark.parametrize("name", ["fixtures/prices.xls", "fixtures/prices.xlsm", "forms/heading_split_over_rows.xlsx"])
def test_the_second_readers_agree_with_the_first(monkeypatch, name):
    first = series(read(HERE / name))
    monkeypatch.setattr(workbook, "_sheets", lambda *_: struct.unpack("i", b""))
    assert series(read(HERE / name)) == first


def test_the_limits_hold_for_a_workbook_that_needs_the_second_reader(monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 30)
    for name in ("xls_unsorted_directory.xls", "zip_times_differ.xlsx"):
        with pytest.raises(InputError, match="limit"):
            read(HERE / "forms" / name)


def test_a_sheet_of_prose_gets_no_advice(tmp_path):
    notes = [['Rates are "annual, in 3 parts'], ["Since 1990, 12 banks; before, 5"], ["Mean of 5 days, 2 quotes"]]
    data = [["date", "a"], *map(list, A.items())]
    assert read(write_workbook(tmp_path / "a.xlsx", {"Notes": notes, "Data": data})).notes == ()


@pytest.mark.parametrize("kind", [*KINDS, "zip", "xls"])
def test_a_spoilt_file_is_read_or_refused(tmp_path, opened, kind):
    if kind in KINDS:
        content = writers.program_file(tmp_path / f"a.{kind}", DAYS, COLUMNS).read_bytes()
        content = gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
    else:
        unsorted = HERE / "forms" / "xls_unsorted_directory.xls"
        content = zipped({"a.csv": CSV, "b.txt": CSV}) if kind == "zip" else unsorted.read_bytes()
    random = np.random.default_rng(len(kind))
    for _ in range(40):
        spoilt = np.frombuffer(content, np.uint8).copy()
        spoilt[random.integers(len(spoilt), size=3)] = random.choice([0, 1, 48, 57, 127, 255], size=3)
        with suppress(InputError):
            table = opened(spoilt.tobytes()[: len(spoilt) if random.random() < 0.8 else random.integers(len(spoilt))])
            assert table.values.shape == (len(table.dates), len(table.names))
            assert (np.diff(table.dates).astype(int) > 0).all()
