import numpy as np
from numpy.testing import assert_allclose
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from gui.pages.preparation import NewSeriesDialog
from tests.gui.driving import LEFT, click, load, point_on, run, settle, type_into
from tests.samples import cointegrated, table_of

VALUES = np.exp(0.01 * cointegrated(400, 3, 1))


def opened_panel(window):
    panel = window.page("data").preparation
    click(panel.parent().toggle)
    return panel


def test_a_ratio_is_made_by_menus_analysed_removed_and_undone(qtbot, window, monkeypatch):
    load(qtbot, window, table_of(VALUES, ("wage", "a/b", "c")), series=("wage", "a/b", "c"))
    panel = opened_panel(window)

    def use(dialog):
        dialog.show()
        ok = dialog.buttons.button(dialog.buttons.StandardButton.Ok)
        dialog.kind.setCurrentText("Rescaled by a number")
        type_into(dialog.argument, "1,000")
        assert not ok.isEnabled()
        dialog.kind.setCurrentText("Ratio of two series")
        QTest.keyClicks(dialog.name, "real wage")
        assert dialog.preview.text().startswith("real wage is wage / a/b: 400 values")
        click(ok)
        return dialog.result()

    monkeypatch.setattr(NewSeriesDialog, "exec", use)
    click(panel.make)
    settle(qtbot, window)
    assert [plot.panel.title for plot in window.page("data").chart.plots] == ["real wage", "c"]
    assert_allclose(run(qtbot, window).sample.values[:, 0], VALUES[:, 0] / VALUES[:, 1])
    window.show_page("data")
    click(panel.removers["real wage"])
    assert window.computations.sample.names == ("wage", "a/b", "c")
    window.menus.undo.trigger()
    assert window.document.current_results


def test_the_frequency_is_lowered_and_a_series_carried_forward(qtbot, window):
    values = VALUES.copy()
    values[np.arange(400) % 50 > 0, 2] = np.nan
    load(qtbot, window, table_of(values))
    panel = opened_panel(window)
    assert len(window.computations.sample.dates) == 8
    panel.carry.menu().aboutToShow.emit()
    panel.carry.menu().actions()[2].trigger()
    assert len(window.computations.sample.dates) == 400
    QTest.keyClick(panel.options.controls["frequency"], Qt.Key.Key_Down)
    assert (len(window.computations.sample.dates), window.computations.sample.frequency) == (80, "weekly")


def test_a_negative_day_that_blocks_logs_is_left_out_in_one_click(qtbot, window):
    values = VALUES.copy()
    values[250, 1] = -37
    load(qtbot, window, table_of(values), log=True)
    page = window.page("data")
    assert page.problem.remedy.text() == "Leave out 2001-12-17"
    click(page.problem.remedy)
    assert (page.problem.isVisible(), len(window.computations.sample.dates)) == (False, 399)
    assert page.preparation.options.controls["exclude"].text() == "2001-12-17"


def test_the_series_can_be_overlaid_and_the_date_is_picked_there_too(qtbot, window):
    load(qtbot, window, table_of(VALUES))
    page, dates = window.page("data"), window.document.table.dates
    click(page.overlay)
    assert [line.label for plot in page.chart.plots for line in plot.panel.lines] == ["a", "b", "c"]
    QTest.mouseClick(page.chart.canvas.viewport(), LEFT, pos=point_on(page.chart, dates[252]))
    assert abs(window.computations.sample.split - 253) <= 1
