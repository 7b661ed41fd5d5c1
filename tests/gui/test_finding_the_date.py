"""Finding, taking and moving a date in the window, and asking for the classical tests."""

import openpyxl
from docx import Document
from PySide6.QtTest import QTest

from engine.report.headline import headline
from tests.gui.driving import LEFT, PATIENCE, click, go_to, load, point_on, run, settle, type_into
from tests.samples import table_of
from tests.shifts import shifted, stormy


def searched(qtbot, window, steps, **changes):
    load(qtbot, window, table_of(shifted(steps)), date="", bands=False, **changes)
    page = window.page("data")
    click(page.finder.start)
    assert page.finder.stop.isVisible()
    qtbot.waitUntil(lambda: not page.busy, timeout=PATIENCE)
    return page


def test_one_click_takes_the_found_date_and_the_report_allows_for_the_search(qtbot, window, user, tmp_path):
    page = searched(qtbot, window, {180: 5})
    found = window.document.project.scan
    assert page.chart.plots[-1].panel.title.startswith("Evidence")
    click(page.finder.take[0])
    assert window.document.settings.date == found.sample.period(found.breaks[0].row)
    assert page.estimated.controls["date_estimated"].isChecked()
    page.show_tab("Dates found")
    user.files.append(tmp_path / "scan.xlsx")
    click(page.finder.export)
    qtbot.waitUntil(lambda: not page.busy, timeout=PATIENCE)
    assert openpyxl.load_workbook(tmp_path / "scan.xlsx")["Scan"]["A3"].value == page.finder.headline.text()
    settle(qtbot, window)
    assert "estimated from these data" in headline(run(qtbot, window))


def test_one_click_takes_a_candidate_and_the_word_report_lists_them_all(qtbot, window, tmp_path):
    load(qtbot, window, table_of(stormy(150, 220, 8)), date="", bands=False, method="calibrated")
    page = window.page("data")
    click(page.finder.start)
    qtbot.waitUntil(lambda: not page.busy, timeout=PATIENCE)
    found = window.document.project.scan
    dates = [found.sample.period(each.row) for each in found.candidates]
    assert not found.breaks
    assert [each.text() for each in page.finder.take] == [f"Use {date}" for date in dates]
    click(page.finder.take[1])
    assert (window.document.settings.date, window.document.settings.date_estimated) == (dates[1], True)
    settle(qtbot, window)
    run(qtbot, window)
    window.files.export_to(tmp_path / "report.docx")
    settle(qtbot, window)
    assert [row.cells[0].text for row in Document(tmp_path / "report.docx").tables[-1].rows[1:]] == dates


def test_a_moved_date_stays_estimated_only_inside_its_interval(qtbot, window):
    page = searched(qtbot, window, {180: 2})
    found, edit = window.document.project.scan, page.date.controls["date"]
    (only,) = found.breaks
    assert only.earliest < only.row
    click(page.finder.take[0])
    marks = []
    for row in (only.earliest, 60, only.row):  # the last is typed as the user's own
        type_into(edit, found.sample.period(row))
        marks.append(window.document.settings.date_estimated)
    assert marks == [True, False, False]
    for row, estimated in ((60, False), ((only.earliest + only.latest) // 2, True)):
        QTest.mouseClick(page.chart.canvas.viewport(), LEFT, pos=point_on(page.chart, found.sample.dates[row]))
        assert window.document.settings.date_estimated == estimated


def test_all_dates_are_taken_at_once_and_a_wrong_later_one_is_refused(qtbot, window):
    page = searched(qtbot, window, {100: 6, 200: -6})
    click(page.finder.take[0])
    assert len(window.document.settings.later_dates) == 1
    assert len(page.chart.plots[0].markers) == 2
    click(page.later_fold.toggle)
    type_into(page.later.controls["later_dates"], "2001-02-01")
    assert "must lie after the intervention" in page.problem.message.text()
    click(page.problem.remedy)
    assert window.document.settings.later_dates == ()
    click(page.logs)  # the scan was of the levels
    assert not page.finder.finding.isVisible()
    assert len(page.chart.plots) == 2
    window.menus.undo.trigger()
    assert page.finder.finding.isVisible()


def test_a_search_stops_on_cancel_or_a_new_sample_and_a_refusal_is_shown(qtbot, window):
    load(qtbot, window, date="", draws=99_999)
    page = window.page("data")
    for stop in (page.finder.stop, page.logs):
        click(page.finder.start)
        assert page.busy
        click(stop)
        assert not page.busy
    assert window.document.project.scan is None
    window.document.change(log=False, end="2001-02-01")
    click(page.finder.start)
    qtbot.waitUntil(lambda: not page.busy, timeout=PATIENCE)
    assert "needs at least" in page.finder.problem.message.text()


def test_the_classical_tests_run_on_request(qtbot, window):
    load(qtbot, window, table_of(shifted({200: 6})), bands=False)
    page = go_to(window, "paths")
    page.show_tab("Classical tests")
    click(page.classical.start)
    settle(qtbot, window)
    assert window.document.current_results.classical
    assert page.classical.verdicts.isVisible()
    assert not page.classical.offer.isVisible()
    click(page.classical.details.toggle)
    assert [card.isVisible() for card in page.classical.tables.cards] == [True] * 4
