from PySide6.QtWidgets import QApplication

from tests.gui.driving import click, go_to, load, settle
from tests.samples import cointegrated, table_of


def make_table(qtbot, window, rows):
    load(qtbot, window, table_of(cointegrated(rows, 2, 1)), bands=False, draws=19, grid=10, affected="b")
    page = go_to(window, "paths")
    page.show_tab("ARDL table")
    assert not page.single_equation.table.isVisible()
    click(page.single_equation.start)
    settle(qtbot, window)
    qtbot.waitUntil(page.single_equation.table.isVisible)
    return page, page.single_equation


def test_one_click_makes_the_table_and_stays_on_it(qtbot, window):
    page, tab = make_table(qtbot, window, 300)
    assert not tab.offer.isVisible()
    assert not tab.refusals.isVisible()
    assert tab.lines.isVisible()
    assert tab.table.table.title == "Single-equation estimates for b"
    assert tab.table.view.verticalScrollBar().maximum() == 0
    tab.table.copy()
    speed = window.document.current_results.single_equation.regimes[1].equations.speed
    assert f">({speed.errors[0]:.3f})</td>" in QApplication.clipboard().mimeData().html()
    QApplication.clipboard().clear()
    window.document.change(lags=1)
    qtbot.waitUntil(page.stale.isVisible)


def test_a_short_side_is_explained_beside_the_other(qtbot, window):
    _, tab = make_table(qtbot, window, 210)
    assert tab.refusals.isVisible()
    assert ["Lag order k", 2, "too short"] in tab.table.table.rows
