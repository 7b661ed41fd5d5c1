"""The effect's choices on the Data page, its preview, and its place on the Report page."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.report.headline import headline
from engine.report.topics.effect.figures import effect_figure
from engine.simulation.cell import numbered_table
from tests.gui.driving import LEFT, click, go_to, load, point_on, run, settle, type_into
from tests.samples import tied_pair


@pytest.fixture
def page(qtbot, window):
    values = tied_pair(1, 200)
    values[120:, 0] += 6
    load(qtbot, window, replace(numbered_table(values), names=("<b>maize</b>", "sorghum")), date="120")
    page = go_to(window, "data")
    page.show_tab("Effect")
    settle(qtbot, window)
    return page


def choose(box, index):
    assert box.isVisible()
    box.setCurrentIndex(index)
    box.activated.emit(index)


def test_the_preview_follows_a_click_and_is_what_the_run_reports(qtbot, window, page):
    preview, dates = page.effect, window.computations.sample.dates
    assert preview.reminder.text().startswith("Preview.")
    QTest.mouseClick(preview.chart.canvas.viewport(), LEFT, pos=point_on(preview.chart, dates[100]))
    settle(qtbot, window)
    split = window.computations.sample.split
    assert split == pytest.approx(101, abs=1)
    assert f"Last before: {split}. First after: {split + 1}." in page.sides.text()
    shown, said = preview.chart.figure.panels[0], preview.size_sentence.text()
    results = run(qtbot, window)
    np.testing.assert_allclose(shown.lines[1].y, effect_figure(results).panels[0].lines[1].y)
    assert headline(results).startswith(said)


def test_the_preview_ends_on_the_last_of_many_dates_and_says_why_there_is_none(qtbot, window, page):
    for date in (*range(100, 110), 199):
        window.document.change(date=str(date))
    settle(qtbot, window)
    assert page.effect.size_sentence.text().startswith("In observation 200, <b>maize</b>")
    window.document.change(relation="1,-1,2")
    settle(qtbot, window)
    assert (page.effect.chart.isVisible(), page.effect.notice.isVisible()) == (False, True)


def test_the_affected_series_the_unit_and_the_link_are_chosen_on_the_page(qtbot, window, page):
    options = page.effect_options
    choose(options.affected, 1)
    choose(options.one_for_one, 1)
    type_into(options.unit.controls["units"], "shillings")
    settle(qtbot, window)
    settings = window.document.settings
    assert (settings.affected, settings.relation, settings.units) == ("sorghum", ((1, -1),), "shillings")
    assert "sorghum averaged" in (said := page.effect.size_sentence.text())
    assert "shillings" in said
    assert "below" in said
    choose(options.one_for_one, 0)
    assert window.document.settings.relation == ()


@pytest.mark.parametrize("tab", ["Plot", "Effect"])
def test_the_end_of_the_event_has_a_handle_of_its_own(qtbot, window, page, tab):
    page.show_tab(tab)
    click(page.effect_options.has_end)
    settle(qtbot, window)
    assert window.document.settings.until == "160"
    chart, dates = page.chart if tab == "Plot" else page.effect.chart, window.computations.sample.dates
    view, start = chart.canvas.viewport(), point_on(chart, dates[159])
    QTest.mouseMove(view, start)
    QTest.qWait(30)
    QTest.mousePress(view, LEFT, pos=start)
    for row in (150, 145, 139):
        QTest.mouseMove(view, end := point_on(chart, dates[row]))
    QTest.mouseRelease(view, LEFT, pos=end)
    settle(qtbot, window)
    assert (window.document.settings.date, int(window.document.settings.until)) == ("120", pytest.approx(140, abs=1))
    type_into(page.effect_options.end.controls["until"], "90")
    assert "must come after the intervention" in page.problem.message.text()
    click(page.problem.remedy)
    assert window.document.settings.until is None


def test_the_report_opens_with_the_effect_and_keeps_the_other_pictures_a_click_away(qtbot, window, page):
    results = run(qtbot, window)
    report = go_to(window, "report")
    assert f"{report.headline.text()} {report.rest_of_headline.text()}" == headline(results)
    click(report.copy_headline)
    assert QApplication.clipboard().text() == headline(results)
    views, titles = report.picture.views, []
    for index in range(views.count()):
        QTest.mouseClick(views, LEFT, pos=views.tabRect(index).center())
        titles.append(report.picture.figure.title)
    assert titles == ["Actual and predicted", "Running total", "The plain spread", "The gap against its baseline range"]
    assert "The plain spread" in report.facts.text()


def test_the_effect_shows_before_the_tests_have_ended(qtbot, window, page):
    window.document.change(draws=99_999)
    click(window.bar.run)
    report = go_to(window, "report")
    qtbot.waitUntil(report.headline.isVisible, timeout=60_000)
    assert "above its path predicted from sorghum" in report.headline.text()
    assert report.rest_of_headline.text().endswith("The tests of the long-run relation are still running.")
    for name in ("paths", "baseline"):
        go_to(window, name)
