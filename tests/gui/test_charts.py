import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage

from engine.data.table import Frequency
from engine.report.elements.blocks import Figure, Line, Marker, Panel, Role
from gui.charts.card import FigureCard
from gui.charts.export import save_figure
from gui.charts.styles import legend_entries
from gui.charts.ticks import axis_ticks
from gui.widgets import theme
from tests.report_cases import shaded_panel

FIGURE = Figure("Shaded", [shaded_panel(np.arange(101.0))], frequency=Frequency.UNDATED)
SHADED = {(5, 3): True, (15, 3): False, (22, 3): True, (97, 3): True, (35, -2): True, (50, -2): False}
SHADED |= {(80, 1.5): True, (65, 1.5): False}


def test_the_screen_shades_every_stretch_and_leaves_a_gap_in_a_ribbon(qtbot):
    card = FigureCard(None)
    qtbot.addWidget(card)
    card.resize(800, 300)
    card.show_figure(FIGURE)
    qtbot.wait(50)
    image, view = card.canvas.viewport().grab().toImage(), card.plots[0].view
    colours = {at: image.pixelColor(card.canvas.mapFromScene(view.mapViewToScene(QPointF(*at)))) for at in SHADED}
    assert {at: colour.name() != theme.current().card.lower() for at, colour in colours.items()} == SHADED
    assert "Weak" in legend_entries(FIGURE, theme.current())


@pytest.mark.parametrize("pickable", [False, True])
def test_lines_markers_and_ticks_follow_a_zoom_and_stay_inside_the_axes(qtbot, pickable):
    x = np.arange(101.0)
    panel = Panel("Rising", [Line("Line", x, x)], markers=[Marker("Date", 45, Role.ESTIMATE)])
    card = FigureCard(None, pickable=pickable)
    qtbot.addWidget(card)
    card.resize(800, 300)
    card.show_figure(Figure("Zoomed", [panel], frequency=Frequency.UNDATED))
    plot = card.plots[0]
    plot.view.setRange(xRange=(40, 60), yRange=(40, 60), padding=0)
    qtbot.wait(50)
    image = card.canvas.viewport().grab().toImage()

    def inked(*at):
        pixel = card.canvas.mapFromScene(plot.view.mapViewToScene(QPointF(*at)))
        return image.pixelColor(pixel).name() != theme.current().card.lower()

    assert [inked(50, 50), inked(45, 57), inked(50, 57), inked(60.2, 60.2)] == [True, True, False, False]
    assert all(40 <= value <= 60 for ticks in plot.ticks() for value, _ in ticks)
    assert all((50, "50") in ticks for ticks in plot.ticks())


@pytest.mark.parametrize(("width", "with_band"), [(900, True), (300, False)])
def test_the_read_out_leaves_out_the_band_where_it_would_be_cut(qtbot, width, with_band):
    card = FigureCard(None)
    qtbot.addWidget(card)
    card.setFixedSize(width, 300)
    card.show_figure(FIGURE)
    qtbot.wait(50)
    card.canvas.scene().sigMouseMoved.emit(card.plots[0].view.mapViewToScene(QPointF(35, 0)))
    assert card.readout.text()
    assert ("shaded" in card.readout.text()) == with_band


def test_a_saved_figure_does_the_same(qapp, tmp_path):
    save_figure(FIGURE, tmp_path / "out.png")
    image = QImage(str(tmp_path / "out.png"))
    scale = image.width() / 624

    def pixel(x, y):  # the frame runs from 50 to 608 across, and from 24 to 256 down
        return image.pixelColor(round(scale * (50 + 5.58 * x)), round(scale * (140 - 116 * y / 4.4)))

    assert {at: pixel(*at).name() != "#ffffff" for at in SHADED} == SHADED


@pytest.mark.parametrize(
    ("frequency", "period"),
    [(Frequency.DAILY, 1), (Frequency.MONTHLY, 31), (Frequency.QUARTERLY, 92), (Frequency.ANNUAL, 366)],
)
@given(st.integers(-60_000, 25_000), st.integers(2, 150), st.integers(3, 12))
def test_any_period_has_several_date_ticks(frequency, period, start, periods, most):
    ticks = axis_ticks(start, start + periods * period, most, frequency)
    assert 2 <= len({text for _, text in ticks}) == len(ticks) <= most + 1


@given(st.floats(-1e10, 1e10), st.floats(1e-3, 1e10), st.integers(2, 10))
def test_any_range_has_several_number_ticks(low, span, most):
    assert len(axis_ticks(low, low + span, most)) >= 2


def test_an_axis_writes_billions_in_words():
    assert [text for _, text in axis_ticks(2.5e9, 3.1e9, 3)] == ["2.6 bn", "2.8 bn", "3.0 bn"]
    assert [text for _, text in axis_ticks(-2e7, 2e7, 2)] == ["−20 m", "0", "20 m"]
