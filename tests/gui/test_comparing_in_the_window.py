from dataclasses import replace

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from engine import Settings
from engine.comparison.plan import Pairing
from engine.project.project import Project
from gui.comparing.chooser import NAME, OWN_DATE
from gui.comparing.page import HEAT_MAP, PATHS, RELATIONS
from tests.gui.driving import LEFT, PATIENCE, click, go_to, type_into
from tests.panels import market_table

SETTINGS = Settings(date="2005-12", series=("M1", "M2"), draws=39, bands=False, method="calibrated")


def compare(qtbot, window):
    click(window.bar.run)
    qtbot.waitUntil(lambda: not window.computations.comparer.running, timeout=PATIENCE)
    return window.computations.comparer.current


def cell(view, row, column):
    QTest.qWait(20)
    return view.visualRect(view.model().index(row, column))


def double_click(view, row, column=0):
    place = cell(view, row, column).center()
    QTest.mouseClick(view.viewport(), LEFT, pos=place)
    QTest.mouseDClick(view.viewport(), LEFT, pos=place)


def pick(box, text):
    box.setCurrentIndex(box.findText(text))
    box.activated.emit(box.currentIndex())


@pytest.fixture
def page(window):
    window.document.open(Project(market_table(2), SETTINGS), "Markets")
    click(window.page("data").compare)
    return window.page("compare")


def test_a_pair_opens_and_back_returns_with_nothing_lost(qtbot, window, page, user, tmp_path):
    window.document.change(units="dollars")
    study, found = window.document.settings, compare(qtbot, window)
    assert window.sidebar.count() == 5
    assert page.headline.text().startswith("After December 2005, 1 of 2 moved away from Hub, up by")
    assert window.files.save_to(tmp_path / "a.cointshift")
    double_click(page.forest, 0)
    qtbot.waitUntil(lambda: window.document.current_results is not None, timeout=PATIENCE)
    own = window.document.current_results
    assert window.page("report").isVisible()
    assert (own.effect.mean, own.answer.finding) == (found.rows[0].measured.effect, found.rows[0].measured.finding)
    assert not window.document.modified
    window.document.change(lags=3)
    click(window.way_back.back)
    assert (window.document.settings, window.document.results) == (study, None)
    assert window.computations.comparer.current is found
    assert page.forest.current is found.rows[0]
    assert window.document.can_undo
    assert not window.way_back.isVisible()

    user.files.append(tmp_path / "many.xlsx")
    click(window.bar.export)
    qtbot.waitUntil(lambda: window.files.exported is not None, timeout=PATIENCE)
    assert load_workbook(tmp_path / "many.xlsx")["Summary"]["A3"].value == page.headline.text()
    double_click(page.forest, 0)
    assert window.document.settings.lags == 3
    click(window.way_back.back)

    window.files.open([tmp_path / "a.cointshift"])
    qtbot.waitUntil(lambda: not window.files.busy, timeout=PATIENCE)
    assert page.forest.isVisible()
    assert window.bar.export.isEnabled()
    click(page.common.logs)
    assert "out of date" in page.state.message.text()
    assert not window.bar.export.isEnabled()
    go_to(window, "data")
    assert window.bar.run.text() == "Run the tests"


def test_cancel_keeps_the_rows_so_far_and_all_pairs_have_a_heat_map(qtbot, window, page, user, tmp_path):
    comparer = window.computations.comparer
    click(page.pairs.all)
    comparer.changed.connect(
        stop := lambda: comparer.running and comparer.live and comparer.live.rows and page.cancel()
    )
    assert compare(qtbot, window) is None
    assert 0 < page.forest.model().rowCount() < 3
    assert "Stopped" in page.state.message.text()
    assert not window.bar.export.isEnabled()
    comparer.changed.disconnect(stop)
    assert len(compare(qtbot, window).rows) == 3
    page.tabs.setCurrentIndex(PATHS)
    assert len({str(plot.view.viewRange()) for plot in page.paths.plots}) == 1 < len(page.paths.plots)
    page.tabs.setCurrentIndex(RELATIONS)
    assert len(page.relations.table.rows) == 3
    page.tabs.setCurrentIndex(HEAT_MAP)
    window.files.export_to(tmp_path / "a.pdf")
    qtbot.waitUntil(lambda: window.files.exported is not None, timeout=PATIENCE)
    double_click(page.heat.view, 1, 2)
    assert window.document.settings.series == ("M1", "M2")
    click(window.way_back.back)
    assert not window.computations.running
    assert window.document.settings == SETTINGS


def test_series_are_picked_by_their_keys_and_given_dates(window, user, tmp_path):
    names = [f"Town {town}/{good}/Retail" for good in ("Maize", "Maize (white)", "Rice") for town in range(22)]
    window.document.open(Project(market_table(65, names=names), replace(SETTINGS, series=tuple(names[:2]))), "Long")
    click(window.page("data").compare)
    page, comparer = window.page("compare"), window.computations.comparer
    chooser = page.chooser
    click(chooser.only)
    click(page.pairs.all)
    assert "2,145 pairs" in page.problem.message.text()
    pick(chooser.key_choices[1], "Maize (white)")
    type_into(chooser.search, "town 2")
    click(chooser.only)
    click(page.pairs.one)
    pick(page.pairs.benchmark, "Town 20")
    QTest.mouseClick(chooser.view.viewport(), LEFT, pos=cell(chooser.view, 1, NAME).topLeft() + QPoint(9, 10))
    for typed in ("June 2006", "2006-06"):
        QTest.mouseClick(chooser.view.viewport(), LEFT, pos=cell(chooser.view, 0, OWN_DATE).center())
        editor = next(each for each in chooser.view.findChildren(QLineEdit) if each.isVisible())
        QTest.keyClicks(editor, typed)
        QTest.keyClick(editor, Qt.Key.Key_Return)
        QTest.qWait(20)
        assert chooser.refusal.isVisible() == (typed == "June 2006")
    (tmp_path / "dates.csv").write_text("market,date\nTown 21,2007-01\n")
    user.files.append(tmp_path / "dates.csv")
    click(chooser.from_file)
    white = tuple(f"Town {town}/Maize (white)/Retail" for town in (2, 20, 21))
    assert comparer.pairing == Pairing(white, white[1], ((white[0], "2006-06"), (white[2], "2007-01")))
