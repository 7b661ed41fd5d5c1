import datetime
import io
import struct
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from engine.data import limits
from engine.data.questions import Unclear
from engine.data.reader import read
from engine.support.errors import InputError
from tests.engine.data.helper import noted, read_text, series, write_workbook

FIXTURES = Path(__file__).parent / "fixtures"
ROWS = [[datetime.date(2020, month, 1), month + 0.5] for month in (1, 2, 3)]
VALUES = {"2020-01": 1.5, "2020-02": 2.5, "2020-03": 3.5}
BODY = "\n2020-01,1.5\n2020-02,2.5\n2020-03,3.5\n"


def written(folder, content, name="data.csv"):
    (folder / name).write_bytes(content)
    return folder / name


def with_part(path, part, change):
    """The zipped workbook with one part rewritten."""
    stream = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return stream.getvalue()


def xlsb(rows, first_row=0, first_column=0):
    """The least that makes a binary workbook: one sheet of numbers and inline text."""

    def record(kind, data=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(data)]) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(0x81) + record(0x94, bytes(16)) + record(0x91)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", number + (first_row if number else 0)) + bytes(13))
        for column, cell in enumerate(row):
            place = struct.pack("<II", column + (first_column if number else 0), 0)
            sheet += (
                record(6, place + text(cell)) if isinstance(cell, str) else record(5, place + struct.pack("<d", cell))
            )
    book = (
        record(0x83) + record(0x9C, bytes(8) + text("rId1") + text("Data")) + record(0x90) + record(0x9D) + record(0x84)
    )
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("xl/workbook.bin", book)
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(0x92) + record(0x82))
        for name, kind, target in (
            ("_rels/.rels", "officeDocument", "xl/workbook.bin"),
            ("xl/_rels/workbook.bin.rels", "worksheet", "worksheets/sheet1.bin"),
        ):
            link = f'<Relationship Id="rId1" Type="{office}/{kind}" Target="{target}"/>'
            archive.writestr(name, f"<Relationships>{link}</Relationships>")
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *[("Öl €", each) for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")],
        ("Цена нефти", "cp1251"),
        ("Złoty", "cp1250"),
        ("ドル相場", "cp932"),
        ("国内生产总值", "gbk"),
        ("Währung", "cp850"),
    ],
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, name, encoding, end):
    table = read(written(tmp_path, f"date,{name}{BODY}".replace("\n", end).encode(encoding)))
    assert series(table) == {name: VALUES}
    assert noted(table, "--encoding") != encoding.startswith("utf")


def test_a_stray_byte_does_not_spoil_utf8(tmp_path):
    table = read(written(tmp_path, f"date,Öl in €{BODY}".encode() + b"caf\xe9"))
    assert table.names == ("Öl in €",)
    assert noted(table, "--encoding")


def test_the_encoding_can_be_given(tmp_path):
    path = written(tmp_path, f"date,Τιμή{BODY}".encode("cp1253"))
    assert read(path, encoding="cp1253").names == ("Τιμή",)
    for wrong in ("utf-8", "no-such", "hex"):
        with pytest.raises(Unclear) as refusal:
            read(path, encoding=wrong)
        assert refusal.value.options == ("encoding",)


@pytest.mark.parametrize("name", ["prices.xls", "prices.ods", "prices.xlsm"])
def test_workbooks_saved_by_libreoffice(name):
    table = read(FIXTURES / name)
    assert series(table) == {"Öl": VALUES, "as text": {"2020-01": 1234.5, "2020-03": 7}}


def test_xlsb(tmp_path):
    content = xlsb([["date", "x"], *VALUES.items()])
    assert series(read(written(tmp_path, content, "data.xlsb"))) == {"x": VALUES}


@pytest.mark.parametrize("version", [114, 117, 118, 119])
@pytest.mark.parametrize("calendar", ["tm", "td"])
def test_stata(tmp_path, version, calendar):
    import pandas as pd

    frame = pd.DataFrame({"x": np.float32([7.695, np.nan, 0.1]), "t": pd.to_datetime(list(VALUES))})
    frame.to_stata(tmp_path / "a.dta", version=version, convert_dates={"t": calendar}, write_index=False)
    assert series(read(tmp_path / "a.dta")) == {"x": {"2020-01": 7.695, "2020-03": 0.1}}


def test_the_content_counts_and_not_the_extension(tmp_path):
    assert series(read(written(tmp_path, f"date,x{BODY}".replace(",", "\t").encode(), "a.xls"))) == {"x": VALUES}
    assert series(read(write_workbook(tmp_path / "a.csv", {"s": [["date", "x"], *ROWS]}))) == {"x": VALUES}


def test_excel_2003_xml():
    cells = (
        '<Row><Cell><Data ss:Type="String">{}</Data></Cell><Cell ss:Index="3"><Data ss:Type="{}">{}</Data></Cell></Row>'
    )
    rows = cells.format("date", "String", "x") + "".join(cells.format(k, "Number", v) for k, v in VALUES.items())
    assert series(read_text(f'<?xml version="1.0"?><Workbook><Table>{rows}</Table></Workbook>')) == {"x": VALUES}


def test_dates_before_1900_as_text_beside_real_dates(tmp_path):
    rows = [["1899-11-01", 1], ["1899-12-01", 2], [datetime.date(1900, 1, 1), 3], [datetime.date(1900, 2, 1), 4]]
    table = read(write_workbook(tmp_path / "a.xlsx", {"s": [["date", "x"], *rows]}))
    assert series(table) == {"x": {"1899-11": 1, "1899-12": 2, "1900-01": 3, "1900-02": 4}}


def test_dates_before_1900_stored_as_negative_day_numbers(tmp_path):
    rows = [[datetime.date(year, 1, 1), year / 8] for year in range(1896, 1903)]
    table = read(write_workbook(tmp_path / "a.xlsx", {"s": [["date", "x"], *rows]}))
    assert series(table) == {"x": {str(year): year / 8 for year in range(1896, 1903)}}


def test_sheets(tmp_path):
    sheets = {
        "Read me": [["Contents"], ["Sheet", "Series", "Latest"], ["North", 1, datetime.date(2020, 3, 1)]],
        "North": [["date", "x"], *ROWS],
        "Empty": [],
        "South": [["date", "x"], *([day, -value] for day, value in ROWS)],
        "Scratch": [["date", "y"], *ROWS],
    }
    path = write_workbook(tmp_path / "a.xlsx", sheets, hidden=["Scratch"])
    table = read(path)
    assert series(table) == {"x (North)": VALUES, "x (South)": {key: -value for key, value in VALUES.items()}}
    assert noted(table, "Hidden", "Scratch")
    assert series(read(path, sheet="scratch")) == series(read(path, sheet=5)) == {"y": VALUES}
    with pytest.raises(Unclear, match=r"no sheet 'West'.*'North'"):
        read(path, sheet="West")


def test_a_sheet_for_each_year_makes_one_series(tmp_path):
    sheets = {str(y): [["date", "x"], *([f"{y} Q{q}", y + q / 4] for q in (1, 2, 3, 4))] for y in (2021, 2020)}
    table = read(write_workbook(tmp_path / "a.xlsx", sheets))
    assert table.values.T.tolist() == [[2020 + step / 4 for step in range(1, 9)]]


def test_csv_lines_in_the_first_column_of_a_workbook(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", {"s": [[line] for line in f"date,x{BODY}".split()]})
    assert series(read(path)) == {"x": VALUES}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "nothing in it"),
        (b"%PDF-1.7 ...", "PDF"),
        (b"\x1f\x8b\x08", "damaged"),
        (b'{"observations": []}', "JSON"),
        (b"<!DOCTYPE html><html><body>Access denied</body></html>", "web page"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"<stata_dta> cut short", "damaged"),
        (bytes(range(256)) * 4, "neither a workbook nor text"),
    ],
)
def test_what_is_no_table_is_refused_by_name(tmp_path, content, message):
    with pytest.raises(InputError, match=f"data.csv: .*{message}"):
        read(written(tmp_path, content))


def test_absent_files_and_folders(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv: There is no such file"):
        read(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="folder"):
        read(tmp_path)


class TestLimits:
    @pytest.fixture(autouse=True)
    def never_opened(self, monkeypatch):
        """Each of these files must be refused before the workbook reader can allocate for it."""
        monkeypatch.setattr("engine.data.formats.opening.read_workbook", lambda *_: pytest.fail("it was opened"))

    def refused(self, folder, content, message="limit"):
        with pytest.raises(InputError, match=message):
            read(written(folder, content))

    def xlsx(self, folder, change, part="xl/worksheets/sheet1.xml"):
        return with_part(write_workbook(folder / "a.xlsx", {"s": [["date", "x"], *ROWS]}), part, change)

    def test_file_size(self, tmp_path):
        with (tmp_path / "big.csv").open("wb") as stream:
            stream.truncate(limits.FILE_BYTES + 1)
        with pytest.raises(InputError, match="limit of 100 MB"):
            read(tmp_path / "big.csv")

    def test_one_wide_line_in_a_long_text(self, tmp_path):
        self.refused(tmp_path, b"1,2" + b"," * 30000 + b"\n" + b"1,2\n" * 1000)

    @pytest.mark.parametrize(
        "far",
        [
            b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
            b"<row r='1048576'><c t='n' r='XFD1048576'><v>1</v></c></row>",
            b'<row r="1048576">' + b"<c/>" * 100 + b"<c><v>1</v></c></row>",
        ],
    )
    def test_a_far_cell_in_xlsx(self, tmp_path, far):
        content = self.xlsx(tmp_path, lambda xml: xml.replace(b"</sheetData>", far + b"</sheetData>"))
        self.refused(tmp_path, content, "row 1,048,576")

    def test_a_far_cell_in_xlsb(self, tmp_path):
        self.refused(tmp_path, xlsb([["a"], [1.0], [2.0]], first_row=10**6, first_column=16000))

    def test_repeated_rows_in_ods(self, tmp_path):
        row = (
            b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float" '
            b'office:value="1" table:number-columns-repeated="1000"/></table:table-row></table:table>'
        )
        self.refused(
            tmp_path, with_part(FIXTURES / "prices.ods", "content.xml", lambda x: x.replace(b"</table:table>", row))
        )

    def test_a_far_cell_in_xls(self, tmp_path):
        content = (FIXTURES / "prices.xls").read_bytes()
        at = content.index(struct.pack("<HH", 0x00FD, 10)) + 4
        self.refused(tmp_path, content[:at] + struct.pack("<HH", 65000, 65000) + content[at + 4 :])

    def test_rows_declared_by_a_stata_file(self, tmp_path):
        head = b"<stata_dta><header><release>118</release><byteorder>LSF</byteorder><K>\x02\x00</K><N>"
        self.refused(tmp_path, head + struct.pack("<Q", 10**12) + b"</N>")

    def test_unpacked_size(self, tmp_path, monkeypatch):
        monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
        self.refused(tmp_path, self.xlsx(tmp_path, lambda xml: xml + b" " * 2**21), "unpacks")

    def test_an_unpacked_size_that_is_understated(self, tmp_path):
        content = self.xlsx(tmp_path, lambda xml: xml + b" " * 2**21)
        true_size = zipfile.ZipFile(io.BytesIO(content)).getinfo("xl/worksheets/sheet1.xml").file_size
        self.refused(tmp_path, content.replace(struct.pack("<I", true_size), struct.pack("<I", 500)), "damaged")

    def test_one_long_text_used_by_many_cells(self, tmp_path):
        many = b"<row>" + b'<c t="s"><v>0</v></c>' * 2000 + b"</row></sheetData>"
        path = written(
            tmp_path,
            with_part(
                FIXTURES / "prices.xlsm", "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b"</sheetData>", many)
            ),
        )
        content = with_part(path, "xl/sharedStrings.xml", lambda xml: xml.replace(b"Made-up", b"x" * 300_000))
        self.refused(tmp_path, content, "unpacks")


def test_formatting_far_from_the_table_is_no_reason_to_refuse(tmp_path):
    def spoil(xml):
        far = b'<row r="1048576"><c r="XFD1048576" s="1"/></row></sheetData>'
        return xml.replace(b"</sheetData>", far).replace(b'ref="A1:B4"', b'ref="A1:XFD1048576"')

    path = write_workbook(tmp_path / "a.xlsx", {"s": [["date", "x"], *ROWS]})
    assert series(read(written(tmp_path, with_part(path, "xl/worksheets/sheet1.xml", spoil)))) == {"x": VALUES}


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(["prices.xls", "prices.ods", "prices.xlsm"]), st.floats(0, 1), st.binary(min_size=1, max_size=8))
def test_a_damaged_workbook_is_read_or_refused(tmp_path, name, place, noise):
    content = (FIXTURES / name).read_bytes()
    at = int(place * len(content))
    with suppress(InputError):
        table = read(written(tmp_path, content[:at] + noise + content[at + len(noise) :]))
        assert table.values.shape == (len(table.dates), len(table.names))
