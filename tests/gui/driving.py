"""Using the window as a person does: by mouse and keyboard."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.project.project import Project
from gui.pages.page import STEPS
from tests.samples import quick, scenario_table

PATIENCE = 120_000
LEFT = Qt.MouseButton.LeftButton


def click(widget):
    assert widget.isVisible()
    assert widget.isEnabled()
    QApplication.processEvents()
    QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))


def type_into(widget, text):
    assert widget.isVisible()
    widget.setFocus()
    widget.selectAll()
    QTest.keyClicks(widget, text)
    QTest.keyClick(widget, Qt.Key.Key_Return)


def go_to(window, name):
    sidebar = window.sidebar
    QTest.mouseClick(
        sidebar.viewport(), LEFT, pos=sidebar.visualItemRect(sidebar.item(list(STEPS).index(name))).center()
    )
    assert window.page(name).isVisible()
    return window.page(name)


def point_on(card, day):
    """Where a date lies on the first panel of a chart."""
    QTest.qWait(50)
    view = card.plots[0].view
    x = float(day.astype(int))
    return card.canvas.mapFromScene(view.mapViewToScene(QPointF(x, view.viewRect().center().y())))


def settle(qtbot, window):
    work, look = window.computations, window.page("data").effect.jobs
    qtbot.waitUntil(
        lambda: not (work.running or work.previewing or work.examining or look.busy or window.files.busy),
        timeout=PATIENCE,
    )


def load(qtbot, window, table=None, **changes):
    window.document.open(Project(scenario_table("3") if table is None else table, quick(**changes)), "Trial")
    settle(qtbot, window)


def run(qtbot, window):
    click(window.bar.run)
    settle(qtbot, window)
    assert window.document.current_results
    return window.document.current_results
