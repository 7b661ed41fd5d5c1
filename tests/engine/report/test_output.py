import datetime
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook

from engine import InputError, analyse, write_report
from engine.data.table import Frequency
from engine.report.answer.sentences import statement
from engine.report.blocks import Column, Kind, ReportTable
from engine.report.copying import as_html, as_latex, as_tabs
from tests.samples import quick, quick_results, scenario_table

AWKWARD = ("=1+1", "<b>R&D</b> \x07 100%_$")


@pytest.fixture(scope="module")
def results():
    return quick_results(names=AWKWARD)


@pytest.fixture(scope="module")
def path(results, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "résumé.xlsx"
    write_report(results, path)
    return path


def test_the_summary_comes_first_and_every_sheet_is_set_up_to_print(results, path):
    book = load_workbook(path)
    assert book.sheetnames[:4] == ["Summary", "Charts", "Settings", "Data"]
    assert {"Baseline", "Baseline checks", "Paths", "Tests", "Draws"} < set(book.sheetnames)
    assert statement(results).finding in [cell.value for cell in book["Summary"]["A"]]
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage or sheet.print_area for sheet in book)
    settings = {row[0]: row[1:] for row in book["Settings"].iter_rows(values_only=True)}
    assert settings["Seed"][0] == 1
    assert "Liao, H." in settings["Method"][1]


def test_numbers_are_numbers_and_dates_are_dates(results, path):
    book = load_workbook(path)
    header, *rows = book["Data"].iter_rows(values_only=True)
    assert rows[0][0] == datetime.datetime(2001, 1, 1)
    np.testing.assert_allclose([row[2:4] for row in rows], results.sample.values, rtol=1e-14)
    assert book["Data"].freeze_panes == "B2"
    header, *rows = book["Paths"].iter_rows(max_row=51, values_only=True)
    low = [row[header.index("α: =1+1, low")] for row in rows]
    np.testing.assert_allclose(low, results.bands.alpha[0, :, 0, 0], rtol=1e-14)
    draws = [row[1] for row in book["Draws"].iter_rows(min_row=2, max_row=40, values_only=True)]
    np.testing.assert_allclose(draws, results.tests[0].draws, rtol=1e-14)


def test_names_stay_text_and_charts_are_native(path):
    book = load_workbook(path)
    assert (book["Data"]["C1"].value, book["Data"]["C1"].data_type) == ("=1+1", "s")
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    with zipfile.ZipFile(path) as archive:
        charts = [archive.read(name).decode() for name in archive.namelist() if "charts/chart" in name]
        assert not [name for name in archive.namelist() if "media" in name]
    assert len(charts) >= 20
    assert all(chart.count('<delete val="0"') == 2 for chart in charts)


@pytest.mark.parametrize(
    ("first", "months", "frequency", "date", "value", "style"),
    [
        ("1800-01", 3, Frequency.QUARTERLY, "1849 Q4", "1800 Q1", "General"),
        ("1950-07", 3, Frequency.QUARTERLY, "2000 Q1", datetime.datetime(1950, 7, 1), 'yyyy" Q3"'),
        ("1970-01", 0, Frequency.UNDATED, "200", 1, "General"),
    ],
)
def test_periods_of_any_century_are_readable(tmp_path, first, months, frequency, date, value, style):
    dates = (np.datetime64(first) + months * np.arange(400)).astype("datetime64[D]") + (
        0 if months else np.arange(1, 401)
    )
    table = replace(scenario_table(), dates=dates, frequency=frequency)
    write_report(analyse(table, quick(date=date, method="published", bands=False)), tmp_path / "out.xlsx")
    cell = load_workbook(tmp_path / "out.xlsx")["Data"]["A2"]
    assert (cell.value, cell.number_format) == (value, style)


def test_a_workbook_locked_by_excel_is_left_whole(results, tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "The process cannot access the file")

    target = tmp_path / "open.xlsx"
    target.write_bytes(b"earlier")
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match=r"open\.xlsx could not be written: it is open in Excel.*Close it"):
        write_report(results, target)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"earlier"]


TABLE = ReportTable(
    "β₀ & co",
    [Column("Series"), Column("α₀", Kind.NUMBER)],
    [["=SUM(A1)", -0.25], ["[a]\\b_c\t50% <i>$^~#{", 1.5e-7], ["empty", np.nan]],
    "r ≤ 1",
)


def test_latex_is_booktabs_with_everything_escaped():
    lines = as_latex(TABLE).splitlines()
    assert r"\caption{$\beta _0$ \& co}" in lines
    assert lines[lines.index(r"\toprule") + 1 : lines.index(r"\bottomrule")] == [
        r"Series & $\alpha _0$ \\",
        r"\midrule",
        r"=SUM(A1) & $-0.2500$ \\",
        r"{[}a{]}\textbackslash{}b\_c 50\% \textless{}i\textgreater{}\$\textasciicircum{}\textasciitilde{}\#\{ & "
        r"$1.500\times10^{-7}$ \\",
        r"empty &  \\",
    ]


def test_pasted_text_is_no_formula_and_no_markup():
    assert as_tabs(TABLE).splitlines()[1] == "'=SUM(A1)\t-0.2500"
    assert [line.count("\t") for line in as_tabs(TABLE).splitlines()] == [1, 1, 1, 1]
    assert "<i>" not in as_html(TABLE)
    assert "&lt;i&gt;" in as_html(TABLE)
