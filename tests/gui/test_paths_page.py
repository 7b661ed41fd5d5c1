from numpy.testing import assert_allclose, assert_array_equal
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.project.store import open_project
from tests.gui.driving import click, go_to, load, run
from tests.samples import FIXTURES


def test_the_estimator_and_the_band_are_views_of_one_result(qtbot, window):
    load(qtbot, window)
    page = go_to(window, "paths")

    def panel():
        return page.beta.plots[0].panel

    assert_array_equal(panel().lines[0].y, window.computations.preview.recommended.paths.beta[:, 1, 0])
    assert "the data" in page.summary.message.text()
    assert not page.view.simultaneous.isEnabled()
    results = run(qtbot, window)
    go_to(window, "paths").show_tab("Equilibrium (β)")
    assert_array_equal(panel().ribbons[0].low, results.recommended.pointwise.beta[0, :, 1, 0])
    click(page.view.simultaneous)
    assert_array_equal(panel().ribbons[0].low, results.recommended.simultaneous.beta[0, :, 1, 0])
    click(page.view.estimators[1])
    assert_array_equal(panel().lines[0].y, results.paths.beta[:, 1, 0])
    assert "Liao and Wang" in page.beta.title.text()
    assert not page.level.isVisible()
    click(page.view.estimators[0])
    assert page.level.isVisible()
    assert window.document.current_results is results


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
