import shutil
import subprocess

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QLocale, QPoint
from PySide6.QtGui import QFont, QFontInfo, QFontMetricsF
from PySide6.QtWidgets import QApplication

from engine.data.table import Table
from engine.project.project import Project
from engine.report.contents import references, report_of
from engine.report.elements.blocks import Column, Kind, ReportTable
from engine.report.headline import statement
from engine.report.render.document.layout import Grid
from engine.report.topics.answer.tables import estimates_table
from gui.charts.pdf_report import write_pdf
from gui.state.jobs import JobRunner
from gui.widgets import dialogs
from tests.gui.driving import PATIENCE, click, load, run, settle
from tests.report_cases import results_of


def show(qtbot, window, case):
    results = results_of(case)
    sample = results.sample
    table = Table(sample.dates, sample.names, sample.values, sample.frequency)
    window.document.open(Project(table, results.settings, results=results), "Trial")
    window.show_page("report")
    settle(qtbot, window)
    for _ in range(8):  # a layout passes one level of widgets at a time
        qtbot.wait(1)
    return window.page("report")


@pytest.fixture(params=[9, 13])
def font_size(request, qapp):
    usual, font = qapp.font(), qapp.font()
    font.setPointSize(request.param)
    qapp.setFont(font)
    yield
    qapp.setFont(usual)


def test_the_sentence_the_picture_and_the_table_fit_a_small_screen(qtbot, font_size, window):
    for case in ("long names", "six relations", "unrelated", "format-1"):
        page = show(qtbot, window, case)
        view, table = page.column.viewport(), page.estimates.view
        assert (window.width(), window.height()) == (1366, 730)
        for part in (page.headline, page.picture, page.estimates):
            assert view.rect().contains(part.mapTo(view, QPoint(part.width() - 1, part.height() - 1))), case
        assert page.column.horizontalScrollBar().maximum() == 0, case
        assert page.picture.canvas.height() > 140, case
        assert (table.horizontalScrollBar().maximum(), table.verticalScrollBar().maximum()) == (0, 0), case


def test_a_copied_table_has_the_decimal_mark_of_the_system(qtbot, window, monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("de_DE"))
    card = show(qtbot, window, "unrelated").estimates
    card.copy_actions[0].trigger()
    content, high = QApplication.clipboard().mimeData(), card.table.rows[0][-1]
    assert float(content.text().splitlines()[1].split("\t")[-1].replace(",", ".")) == pytest.approx(high, rel=0.01)
    assert "." not in content.text().splitlines()[1]
    assert f'x:num="{high}"' in content.html()
    QApplication.clipboard().clear()


@pytest.mark.parametrize("case", ["one relation", "six relations", "unrelated", "format-1"])
def test_the_pdf_is_written_by_a_worker_thread(qtbot, tmp_path, case):
    results, path, outcomes, jobs = results_of(case), tmp_path / "résumé.pdf", [], JobRunner()
    jobs.start(
        lambda monitor: write_pdf(report_of(results, full=False), path, monitor), outcomes.append, outcomes.append
    )
    qtbot.waitUntil(lambda: bool(outcomes), timeout=PATIENCE)
    jobs.shutdown()
    assert outcomes == [None]
    assert 2 <= path.read_bytes().count(b"/Type /Page\n") <= 9
    if shutil.which("pdftotext"):
        pages = subprocess.check_output(["pdftotext", "-raw", path, "-"], encoding="utf-8").split("\f")
        pages = ["".join(page.split()) for page in pages[:-1]]
        assert "".join(statement(results).lead.split()[:3]) in pages[0]
        assert references(results)[-1].split()[0] in pages[-1]
        assert ("<b>R&D</b>" in pages[0]) == (case == "one relation")


def test_the_folded_tables_are_those_of_the_results_shown_when_they_are_unfolded(qtbot, window):
    def estimates_shown():
        return page.details.cards[0].table.rows

    page = show(qtbot, window, "long names")
    click(page.details_fold.toggle)
    assert estimates_shown()[0][0] == estimates_table(results_of("long names")).rows[0][0]
    click(page.details_fold.toggle)
    show(qtbot, window, "six relations")
    click(page.details_fold.toggle)
    assert len(estimates_shown()) == len(estimates_table(results_of("six relations")).rows)


def test_the_kind_of_file_chooses_the_full_report(qtbot, window, tmp_path, monkeypatch):
    load(qtbot, window)
    run(qtbot, window)
    for name, place in (("short", 0), ("full", 3)):

        def choose(_parent, _title, _suggestion, kinds, name=name, place=place):
            return str(tmp_path / name), kinds.split(";;")[place]

        monkeypatch.setattr(dialogs.QFileDialog, "getSaveFileName", choose)
        click(window.bar.export)
        settle(qtbot, window)
        with (tmp_path / f"{name}.xlsx").open("rb") as stream:
            assert ("Draws" in load_workbook(stream, read_only=True).sheetnames) == (name == "full")


@pytest.mark.parametrize("family", ["DejaVu Sans", "Liberation Sans"])
def test_no_word_or_number_is_wider_than_its_column_in_a_real_font(qapp, family):
    font = QFont(family)
    if QFontInfo(font).family() != family:
        pytest.skip(f"{family} is not installed")
    font.setPixelSize(1000)
    rows = [
        ["Coefficient on log EURperUSD", 0.786, -0.00862, 1.32, "undetermined", None, None],
        ["Who adjusts", "CHFperUSD", None, None, "MWh_WORLD", -0.000407, -0.00909],
    ]
    titles = "1959-01 to 1979-09", "low", "high", "After", "low", "high"
    grid = Grid.of(ReportTable("", [Column(""), *(Column(title, Kind.ROUNDED) for title in titles)], rows))
    for number, row in enumerate(grid.rows):
        font.setBold(not number)
        for text, width in zip(row, grid.widths, strict=True):
            for piece in [text] if number else text.split():
                assert QFontMetricsF(font).horizontalAdvance(piece) * grid.size / 1000 <= width - 7, piece
    assert "-" not in grid.unbreakable(0, 1)
