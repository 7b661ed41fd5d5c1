"""The short report and the full one, and how they are laid out."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from engine import analyse, write_report
from engine.cli import main
from engine.data.table import Frequency
from engine.project.project import Project
from engine.project.store import save_project
from engine.report.contents import TOPICS, methods_paragraphs, report_of
from engine.report.elements.blocks import Column, Kind, ReportTable
from engine.report.elements.sections import Paragraph, Style
from engine.report.render.document.outline import outline
from engine.report.render.workbook.sheets import Sheet, new_workbook, save
from tests.samples import quick, scenario_table

EXTRA_SHEETS = {"Baseline checks", "Test charts", "Response charts", "Responses", "Variance", "Draws"}


@pytest.fixture(scope="module")
def project():
    """Two monthly series with a missing value, which adds a sheet."""
    table = scenario_table()
    values, months = table.values.copy(), np.datetime64("1980-01") + np.arange(400)
    values[0, 0] = np.nan
    table = replace(table, values=values, dates=months.astype("datetime64[D]"), frequency=Frequency.MONTHLY)
    options = quick(date="1996-08")
    return Project(table, options, results=analyse(table, options))


def test_two_monthly_series_print_on_twelve_pages_at_most(project, tmp_path):
    write_report(project.results, tmp_path / "short.xlsx")
    book = load_workbook(tmp_path / "short.xlsx")
    printed = [sheet for sheet in book if sheet.sheet_state == "visible"]
    assert {"Data", "Dropped rows", "Effect path", "Paths", "Paper's paths"} < {sheet.title for sheet in printed}
    assert len(printed) <= 12
    assert {(sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight) for sheet in printed} == {(1, 1)}
    assert not book["Chart data"].print_area  # or LibreOffice would print it, hidden as it is
    assert any("short report" in str(cell.value) for cell in book["Summary"]["A"])


def test_the_full_report_adds_the_rest_on_request(project, tmp_path, capsys):
    save_project(project, saved := tmp_path / "study.cointshift")
    sheets = []
    for flags in ([], ["--full-report"]):
        assert main(["run", str(saved), "--report", str(tmp_path / "out.xlsx"), *flags]) == 0
        with (tmp_path / "out.xlsx").open("rb") as stream:
            sheets.append(set(load_workbook(stream, read_only=True).sheetnames))
    assert sheets[1] - sheets[0] - {"Paths, β free"} == EXTRA_SHEETS
    assert sheets[0] < sheets[1]
    assert main(["run", str(saved), "--full-report"]) == 2
    assert "Add --report" in capsys.readouterr().err


def test_the_methods_keep_every_word_in_short_paragraphs(project):
    paragraphs = methods_paragraphs(project.results)
    assert " ".join(paragraphs).split() == " ".join(each for t in TOPICS for each in t.methods(project.results)).split()
    assert max(len(each.split()) for each in paragraphs) <= 90


@pytest.mark.parametrize(("words", "opener"), [(10, "The series"), (400, "In more detail")])
def test_details_that_would_overflow_the_first_page_start_the_second(project, words, opener):
    report = report_of(project.results)
    opening = replace(report.opening, statement=report.opening.statement[:2], details=[Paragraph("word " * words)])
    parts = outline(replace(report, opening=opening))
    assert [(part.text, part.style) for part in parts if getattr(part, "new_page", False)] == [(opener, Style.HEADING)]


NUMBERS = st.one_of(st.floats(-1e300, 1e300), st.integers(-99, 99), st.sampled_from([None, np.nan, np.inf]))
TEXTS = st.text(st.sampled_from("a=<>&\"' é\x07א"), max_size=6)
DAYS = st.integers(-25000, 25000).map(lambda day: np.datetime64(day, "D"))


@settings(max_examples=25)
@given(st.lists(st.tuples(DAYS, NUMBERS, TEXTS), min_size=1, max_size=5), st.sampled_from(Frequency))
def test_a_listing_reads_back_as_the_same_table_written_cell_by_cell(tmp_path_factory, rows, frequency):
    columns = [Column("Date", Kind.DATE), Column("x", Kind.NUMBER), Column("Remark")]
    table, book = ReportTable("", columns, rows, "A note.", frequency), new_workbook()
    Sheet.of_table(book, "Listing", table)
    Sheet(book, "Cells", [13] * 3).grid(table)
    save(book, path := tmp_path_factory.mktemp("listing") / "out.xlsx")
    with path.open("rb") as stream:
        listing, cells = (
            [[cell.value or None for cell in row] for row in sheet.iter_rows()]
            for sheet in load_workbook(stream, read_only=True)
        )
    assert listing[: len(cells)] == cells
    assert listing[len(rows) + 2][0] == "A note."
