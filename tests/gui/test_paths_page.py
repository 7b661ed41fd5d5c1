from numpy.testing import assert_allclose, assert_array_equal
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.project.store import open_project
from tests.gui.driving import click, go_to, load, run
from tests.samples import FIXTURES, design_table


def test_the_estimator_and_the_band_are_views_of_one_result(qtbot, window):
    load(qtbot, window)
    page = go_to(window, "paths")

    def panel():
        return page.beta.plots[0].panel

    assert_array_equal(panel().lines[0].y, -window.computations.preview.recommended.paths.beta[:, 1, 0])
    assert "the data" in page.summary.message.text()
    assert not page.view.simultaneous.isEnabled()
    results = run(qtbot, window)
    go_to(window, "paths").show_tab("Equilibrium (β)")
    assert_array_equal(panel().ribbons[0].low, -results.recommended.pointwise.beta[1, :, 1, 0])
    click(page.view.simultaneous)
    assert_array_equal(panel().ribbons[0].low, -results.recommended.simultaneous.beta[1, :, 1, 0])
    click(page.view.estimators[1])
    assert_array_equal(panel().lines[0].y, -results.paths.beta[:, 1, 0])
    assert "Liao and Wang" in page.beta.title.text()
    assert not page.level.isVisible()
    click(page.view.estimators[0])
    assert page.level.isVisible()
    assert window.document.current_results is results


def test_the_level_and_the_speed_stand_in_for_a_beta_that_cannot_be_traced(qtbot, window):
    table, settings = design_table("none-slow")
    load(qtbot, window, table, date=settings.date)
    page, path = go_to(window, "paths"), window.computations.preview.recommended
    assert "β cannot be traced" in page.remark.message.text()
    assert not page.beta.isVisible()
    for card, wanted in ((page.level, path.held.level[:, 0]), (page.speed, path.held.paths.alpha[:, 0, 0])):
        assert_array_equal(card.plots[0].panel.lines[0].y, wanted)
        assert not card.plots[0].panel.edges
    click(page.view.free)
    assert_array_equal(page.beta.plots[0].panel.lines[0].y, -path.paths.beta[:, 1, 0])
    assert page.beta.plots[0].panel.edges
    click(page.view.estimators[1])
    assert "Liao and Wang" in page.beta.title.text()


def test_responses_follow_the_shock_the_kind_and_the_date(qtbot, window):
    load(qtbot, window)
    page = go_to(window, "paths")
    page.show_tab("Responses")
    tab = page.responses
    assert "once the tests are run" in tab.note.message.text()
    results = run(qtbot, window)
    go_to(window, "paths").show_tab("Responses")
    assert tab.figure.title.text() == "Responses to a shock to the gap"
    QTest.keyClick(tab.slider, Qt.Key.Key_End)
    dated = tab.figure.plots[1].panel.lines[1]
    assert_allclose(dated.y, results.recommended.dynamics(-1).responses(dated.x)[:, 2, 2])
    assert dated.label == tab.date.text()
    QTest.keyClick(tab.shock, Qt.Key.Key_End)
    assert not tab.variance.isVisible()
    QTest.keyClick(tab.kind, Qt.Key.Key_Down)
    assert tab.figure.title.text() == "Responses to a shock to b"
    assert tab.figure.plots[2].panel.lines[0].y[0] == 0  # a comes first, so a shock to b cannot move it on impact
    assert tab.variance.isVisible()


def test_an_older_project_offers_the_papers_path_alone(qtbot, window):
    window.document.open(open_project(FIXTURES / "format-1.cointshift"), "Old")
    page = go_to(window, "paths")
    assert page.view.paper
    assert not page.view.estimators[0].isEnabled()
    assert len(page.beta.plots[0].panel.lines[0].y) == len(window.document.results.paths.points)
