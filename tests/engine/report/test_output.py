import datetime
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook

from engine import InputError, analyse, read, write_report
from engine.data.table import Frequency
from engine.report.contents import report_of
from engine.report.headline import statement
from engine.report.opening import opening_table
from engine.report.render.office.basics import clean
from engine.report.render.workbook.charts import ChartWriter
from engine.report.render.workbook.sheets import Sheet, new_workbook, save
from engine.report.render.workbook.summary import write_summary
from engine.report.topics.sample.tables import data_table
from tests.report_cases import results_of
from tests.samples import quick, scenario_table


@pytest.fixture(scope="module")
def results():
    return results_of("one relation")


@pytest.fixture(scope="module")
def path(results, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "résumé.xlsx"
    write_report(results, path, full=True)
    return path


def test_the_summary_comes_first_and_every_sheet_is_set_up_to_print(results, path):
    book = load_workbook(path)
    assert book.sheetnames[0] == "Summary"
    assert {"Charts", "Settings", "Data", "Baseline", "Baseline checks", "Paths", "Tests", "Draws"} < set(
        book.sheetnames
    )
    assert clean(statement(results).lead) in [cell.value for cell in book["Summary"]["A"]]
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
    header, *rows = book["Paper's paths"].iter_rows(max_row=51, values_only=True)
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
    assert all(chart.count('<c:delete val="0"') == 2 for chart in charts)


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


def test_dates_that_straddle_1900_keep_one_type_and_read_back_whole(tmp_path):
    dates = (np.datetime64("1875-01") + 3 * np.arange(400)).astype("datetime64[D]")
    table = replace(scenario_table(), dates=dates, frequency=Frequency.QUARTERLY)
    results, book = analyse(table, quick(date="1924 Q4", method="published", bands=False)), new_workbook()
    Sheet.of_table(book, "Data", data_table(results))
    save(book, tmp_path / "out.xlsx")
    assert {cell.data_type for cell in load_workbook(tmp_path / "out.xlsx")["Data"]["A"]} == {"s"}
    np.testing.assert_array_equal(read(tmp_path / "out.xlsx").dates, dates)


def test_a_long_listing_prints_one_page_and_says_so(path):
    book = load_workbook(path)
    assert book["Data"].max_row == 401
    assert book["Data"].print_area.endswith("$47")
    for title in ("Data", "Paths"):
        assert (book[title].page_setup.fitToHeight, book[title].page_setup.fitToWidth) == (1, 1)
        assert "Only the start" in book[title].oddHeader.center.text


@pytest.mark.parametrize("case", ["one relation", "six relations", "unrelated", "format-1"])
def test_the_summary_has_a_sentence_a_picture_and_a_table_on_its_first_screen(case):
    results, book = results_of(case), new_workbook()
    write_summary(book, report_of(results), [], ChartWriter(book))
    sheet, table = book["Summary"], opening_table(results)
    assert sheet["A3"].value == clean(statement(results).lead)
    top = next(cell.row for cell in sheet["D"] if cell.value == table.title)
    assert sheet.cell(top + 1 + len(table.rows), 4).value == table.rows[-1][0]
    assert len(sheet._charts) == (2 if results.effect else 1)
    last = max(top + 1 + len(table.rows), *(chart.anchor.to.row for chart in sheet._charts))
    assert sum(sheet.row_dimensions[row].height or 15 for row in range(1, last + 1)) < 440  # points
    assert sum(7 * each.width + 5 for each in sheet.column_dimensions.values()) < 1320  # pixels
    assert (sheet.page_setup.fitToHeight, sheet.page_setup.fitToWidth) == (1, 1)


def test_a_workbook_locked_by_excel_is_left_whole(results, tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "The process cannot access the file")

    target = tmp_path / "open.xlsx"
    target.write_bytes(b"earlier")
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match=r"open\.xlsx could not be written: it is open in Excel.*Close it"):
        write_report(results, target)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"earlier"]
