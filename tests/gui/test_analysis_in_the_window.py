import threading

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from openpyxl import load_workbook
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from engine import Settings, analyse, read
from engine.data.table import Frequency, Table
from engine.hypotheses.catalogue import TESTS
from engine.report.headline import statement
from engine.support.notices import Notice
from gui.importing.dialog import ImportDialog
from gui.pages.page import STEPS
from gui.shell import window as window_module
from gui.state import computations
from gui.widgets import theme
from tests.gui.driving import LEFT, PATIENCE, click, go_to, load, point_on, run, settle, type_into
from tests.samples import FIXTURES, PAPER_OPTIONS, cointegrated, scenario_table, table_of, write_csv


def test_open_click_run_export(qtbot, window, user, tmp_path):
    table = scenario_table("3")
    user.files = [write_csv(table, tmp_path / "prices.csv"), tmp_path / "report"]
    click(window.page("start").open)
    settle(qtbot, window)
    data = window.page("data")
    assert "Click the plot" in data.hint.message.text()
    click(window.bar.run)
    assert data.isVisible()
    assert not window.computations.running

    QTest.mouseClick(data.chart.canvas.viewport(), LEFT, pos=point_on(data.chart, table.dates[197]))
    assert data.date.controls["date"].text() == str(table.dates[197])
    assert "That is 198 observations" in data.sides.text()
    assert not window.bar.export.isEnabled()
    results = run(qtbot, window)
    assert results.test("calibrated", "constancy").rejects
    report = window.page("report")
    assert report.isVisible()
    assert (report.headline.text(), report.rest_of_headline.text()) == (
        statement(results).lead,
        statement(results).rest,
    )
    assert report.picture.plots[0].panel.ribbons[0].label == "90% interval"
    assert report.estimates.table.title == "Before and after"
    go_to(window, "paths").show_tab("Tests")
    assert len(window.page("paths").histograms.plots) == len(TESTS)

    click(window.bar.export)
    settle(qtbot, window)
    assert statement(results).lead in [cell.value for cell in load_workbook(tmp_path / "report.xlsx")["Summary"]["A"]]
    assert "report.xlsx" in window.bar.message


def test_the_papers_sample_by_hand_gives_the_engines_numbers(qtbot, window, user, shared_data):
    path = shared_data / "paper" / "brent_eurusd_gold.csv"
    user.files = [path]
    click(window.page("start").open)
    settle(qtbot, window)
    click(window.page("data").logs)
    type_into(window.page("data").date.controls["date"], "2022-02-24")
    baseline = go_to(window, "baseline")
    settle(qtbot, window)
    assert baseline.equation.text().startswith("log DCOILBRENTEU = −1.9083 × log DEXUSEU − 5.5443")
    paths = go_to(window, "paths")
    type_into(paths.bandwidth.controls["bandwidth"], "0,196")
    click(paths.advanced.parent().toggle)
    type_into(paths.advanced.controls["smooth_bandwidth"], "0.12")
    found = run(qtbot, window)
    for shown, computed in zip(found.tests, analyse(read(path), Settings(**PAPER_OPTIONS)).tests, strict=True):
        assert shown.statistic == computed.statistic
        assert_array_equal(shown.draws, computed.draws)


def test_a_dropped_file_and_a_pasted_block_open(qtbot, window, tmp_path):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(write_csv(scenario_table(), tmp_path / "dropped.csv")))])
    details = Qt.DropAction.CopyAction, content, LEFT, Qt.KeyboardModifier.NoModifier
    for event in (QDragEnterEvent(QPoint(9, 9), *details), QDropEvent(QPointF(9, 9), *details)):
        QApplication.sendEvent(window, event)
    settle(qtbot, window)
    assert window.document.title == "dropped"
    QApplication.clipboard().setText("quarter\tx\ty\n2020 Q1\t1\t2\n2020 Q2\t3\t4\n2020 Q3\t5\t7\n")
    window.files.paste()
    settle(qtbot, window)
    assert window.document.project.table.values.tolist() == [[1, 2], [3, 4], [5, 7]]


def test_dragging_the_line_moves_the_date_and_is_undone_in_one_step(qtbot, window):
    load(qtbot, window)
    chart, dates = window.page("data").chart, window.document.project.table.dates
    viewport, start, end = chart.canvas.viewport(), point_on(chart, dates[199]), point_on(chart, dates[247])
    QTest.mouseMove(viewport, start)
    QTest.mousePress(viewport, LEFT, pos=start)
    for x in np.linspace(start.x(), end.x(), 5)[1:]:
        QTest.qWait(20)  # pyqtgraph passes on at most one move every 10 ms
        QTest.mouseMove(viewport, QPoint(round(x), end.y()))
    QTest.mouseRelease(viewport, LEFT, pos=end)
    assert abs(window.computations.sample.split - 248) <= 1
    assert chart.readout.text().startswith("2001-12-1")
    window.menus.undo.trigger()
    assert window.document.settings.date == "2001-10-05"
    assert chart.plots[1].markers[0].value() == dates[199].astype(int)
    window.menus.redo.trigger()
    assert window.computations.sample.split > 240


def test_what_was_just_typed_counts_for_run_undo_and_export(qtbot, window):
    load(qtbot, window, date="")
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)

    def typed(page, date):
        field = page.date.controls["date"]
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, date)
        return field

    typed(window.page("data"), "2001-10-05")
    assert run(qtbot, window).sample.split == 200
    field = typed(go_to(window, "paths"), "2001-11-05")
    window.menus.export.trigger()
    assert (window.document.settings.date, window.files.busy) == ("2001-11-05", False)
    QTest.keyClick(field, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert (field.text(), window.bar.export.isEnabled()) == ("2001-10-05", True)


def test_ticking_series_and_logs(qtbot, window):
    load(qtbot, window, table_of(np.abs(cointegrated(400, 3, 1)) * [1, 1, -1]))
    page = window.page("data")

    def tick(row, column):
        cell = page.series.view.visualRect(page.series.view.model().index(row, column))
        QTest.mouseClick(page.series.view.viewport(), LEFT, pos=QPoint(cell.left() + 9, cell.center().y()))

    click(page.logs)
    assert "c is zero or negative" in page.problem.message.text()
    tick(2, 1)
    assert window.computations.sample.labels == ("log a", "log b", "c")
    tick(0, 0)
    assert [plot.panel.title for plot in page.chart.plots] == ["log b", "c"]


def test_paths_follow_the_slider_and_make_the_results_stale(qtbot, window):
    load(qtbot, window)
    results, page = run(qtbot, window), go_to(window, "paths")
    page.show_tab("Equilibrium (β)")
    assert page.beta.plots[0].panel.ribbons
    QTest.keyClick(page.bandwidth.controls["slider"], Qt.Key.Key_PageUp)
    settle(qtbot, window)
    assert window.document.settings.bandwidth > results.chosen.bandwidth
    assert not page.bandwidth.automatic["bandwidth"].isChecked()
    expected = -analyse(window.document.project.table, window.document.settings).paths.beta[:, 1, 0]
    assert_array_equal(page.beta.plots[0].panel.lines[0].y, expected)
    assert not window.bar.export.isEnabled()
    assert not window.menus.export.isEnabled()
    assert "out of date" in go_to(window, "report").stale.message.text()
    click(go_to(window, "paths").bandwidth.automatic["bandwidth"])
    assert window.document.current_results is results


def test_unrelated_series_get_an_answer_and_a_relation_can_be_assumed(qtbot, window):
    load(qtbot, window, table_of(np.random.default_rng(0).standard_normal((400, 2)).cumsum(axis=0)), rank=None)
    page = go_to(window, "baseline")
    settle(qtbot, window)
    assert "Rank by lag order and deterministic case" in [card.table.title for card in page.main.cards]
    assert run(qtbot, window).paths is None
    report = window.page("report")
    assert "cannot establish a long-run relation" in report.rest_of_headline.text()
    assert window.bar.export.isEnabled()
    assert "need a long-run relation" in go_to(window, "paths").no_paths.message.text()
    click(go_to(window, "report").offer.remedy)
    settle(qtbot, window)
    assert window.document.current_results.paths
    assert any(
        "assume a relation, as you asked" in each.text for each in report.doubts.notices + report.warnings.notices
    )
    window.menus.undo.trigger()
    assert window.document.settings.rank is None


def test_a_round_relation_is_offered_and_can_be_typed(qtbot, window):
    values = cointegrated(400, 2, 1)
    values[:, 1] *= np.polyfit(values[:, 1], values[:, 0], 1)[0]
    load(qtbot, window, table_of(values), rank=None)
    page = go_to(window, "baseline")
    settle(qtbot, window)
    click(page.offer.remedy)
    settle(qtbot, window)
    field = page.options.controls["relation"]
    assert (field.text(), page.equation.text()) == ("1, -1", "a = b + constant + error")
    type_into(field, "1, -1, 2")
    settle(qtbot, window)
    assert "has 3 weights, but there are 2 series" in page.problem.message.text()
    type_into(field, "one")
    assert any("not understood as a relation" in label.text() for label in page.options.findChildren(QLabel))
    click(page.problem.remedy)
    assert window.document.settings.relation == ()


def test_three_warnings_show_the_gravest_first_and_a_remedy_runs(qtbot, window):
    values = cointegrated(160, 2, 1) + np.tile([[6, 0], [0, 0], [-6, 0], [0, 0]], (40, 1))
    dates = (np.datetime64("1980-01") + 3 * np.arange(160)).astype("datetime64[D]")
    notes = tuple(Notice(f"Note {number}.") for number in range(4))
    load(qtbot, window, Table(dates, ("a", "b"), values, Frequency.QUARTERLY, notes), date="2004 Q4")
    run(qtbot, window)
    report = window.page("report")
    assert "seasonality" in [notice.kind for notice in report.doubts.notices]
    assert sum(each.isVisible() and each.text() == "•" for each in report.warnings.findChildren(QLabel)) == 3
    click(report.doubts.buttons["seasonality"])
    settle(qtbot, window)
    assert window.document.current_results.chosen.seasonal
    assert "seasonality" not in [notice.kind for notice in report.doubts.notices + report.warnings.notices]


def test_a_project_of_the_first_format_offers_to_compute_the_answer(qtbot, window):
    window.files.open([FIXTURES / "format-1.cointshift"])
    settle(qtbot, window)
    report, stored = window.page("report"), window.document.results
    assert report.headline.text().startswith("There is evidence that the long-run relation changed after 2001-10-05")
    click(report.renew)
    settle(qtbot, window)
    assert not report.earlier.isVisible()
    assert report.estimates.isVisible()
    assert all(window.document.results.test(*test.key).p_value == test.p_value for test in stored.tests)


def test_advanced_options_are_folded_away_and_reach_the_analysis(qtbot, window):
    load(qtbot, window)
    options = go_to(window, "baseline").advanced
    assert not options.isVisible()
    click(options.parent().toggle)
    QTest.keyClick(options.controls["deterministic"], Qt.Key.Key_Up)
    click(options.controls["seasonal"])
    type_into(options.controls["dummies"], "2001-03, 2002-01..2002-02")
    settle(qtbot, window)
    QTest.keyClick(options.controls["normalise_on"], Qt.Key.Key_End)
    settle(qtbot, window)
    chosen = run(qtbot, window).chosen
    assert (chosen.deterministic, chosen.seasonal, chosen.normalise_on) == ("restricted-constant", True, ("b",))
    assert chosen.dummies == ("2001-03", "2002-01..2002-02")


def test_an_impossible_setting_is_refused_and_the_control_goes_back(qtbot, window):
    load(qtbot, window)
    options = go_to(window, "paths").bootstrap
    QTest.keyClick(options.controls["level"], Qt.Key.Key_Up)
    assert (window.document.settings.level, options.controls["level"].currentText()) == (0.05, "5%")
    assert any("at least 99 draws" in label.text() for label in options.findChildren(QLabel))
    type_into(options.controls["draws"], "250000")
    assert any("from 19 to 100,000" in label.text() for label in options.findChildren(QLabel))


@pytest.mark.parametrize("how", ["cancel", "close"])
def test_a_run_is_off_the_gui_thread_fills_in_live_and_can_be_stopped(qtbot, window, user, monkeypatch, how):
    threads, real = [], computations.run_analysis
    monkeypatch.setattr(
        computations, "run_analysis", lambda *given: threads.append(threading.get_ident()) or real(*given)
    )
    monkeypatch.setattr(window_module, "LONG_JOB_SECONDS", 1)
    load(qtbot, window, draws=100_000)
    user.answers = ["Run"]
    go_to(window, "paths")
    click(window.bar.run)
    assert "This will take about" in user.asked[0]
    qtbot.waitUntil(
        lambda: bool(window.computations.shown and len(window.computations.shown.tests[0].draws)), timeout=PATIENCE
    )
    assert threads != [threading.get_ident()]
    assert window.bar.message.startswith("Testing: Overall, about")
    assert window.page("paths").histograms.plots[0].panel.lines[0].y.sum() > 0
    if how == "cancel":
        click(window.bar.cancel)
        assert "Cancelled" in window.bar.message
        assert window.bar.run.isEnabled()
    else:
        user.answers = ["Stop them"]
        assert window.close()
        assert not [thread for thread in threading.enumerate() if thread.name.startswith("ThreadPoolExecutor")]
    assert window.document.results is None


def test_every_page_in_both_themes_shows_names_as_text_and_fits_a_small_screen(qtbot, window):
    load(qtbot, window, scenario_table("3", names=("<b>R&D</b>", "x" * 300)))
    go_to(window, "paths").show_tab("Sensitivity")
    click(window.page("paths").check)
    settle(qtbot, window)
    assert len(window.page("paths").variations.table.rows) == 7
    for choice in ("dark", "light"):
        window.set_theme(choice)
        for name in STEPS:
            page = go_to(window, name)
            for index in range(page.tabs.count()):
                page.tabs.setCurrentIndex(index)
                assert not window.grab().isNull()
        assert window.page("paths").curve.canvas.backgroundBrush().color().name() == theme.current().card.lower()
    assert window.minimumSizeHint().width() <= 1100
    assert window.minimumSizeHint().height() <= 600
    quoting = [label for label in window.findChildren(QLabel) if "<b>" in label.text()]
    assert quoting
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in quoting)
    for name in ("data", "baseline", "paths"):
        for options in window.page(name).findChildren(type(window.page("data").date)):
            assert all(control.toolTip() for control in options.controls.values())


def test_a_question_about_a_file_opens_the_preview_and_a_second_file_can_be_joined(
    qtbot, window, tmp_path, monkeypatch
):
    first, second = tmp_path / "first.csv", tmp_path / "second.csv"
    first.write_text("date,x\n01/02/2020,1\n03/04/2020,2\n", encoding="utf-8")
    second.write_text("date,y\n2020-02-01,5\n2020-04-03,6\n", encoding="utf-8")
    steps = [lambda dialog: dialog._answer("date_order", "dmy"), lambda dialog: dialog.add_files([second])]

    def use(dialog):
        qtbot.waitUntil(lambda: not dialog._jobs.busy, timeout=PATIENCE)
        steps.pop(0)(dialog)
        qtbot.waitUntil(dialog.import_button.isEnabled, timeout=PATIENCE)
        dialog.accept()
        return dialog.result()

    monkeypatch.setattr(ImportDialog, "exec", use)
    window.files.open([first])
    qtbot.waitUntil(lambda: window.document.project is not None, timeout=PATIENCE)
    assert "at least two series" in window.page("data").problem.message.text()
    click(window.page("data").review)
    assert window.document.settings.series == ("x", "y")
    assert window.document.project.table.values.tolist() == [[1, 5], [2, 6]]
