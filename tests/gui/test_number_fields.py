import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from engine.project.project import Project
from engine.settings import MAX_DRAWS, MAX_SEED, MIN_DRAWS
from gui.state.document import Document
from gui.widgets.numbers import Number, typed_number
from gui.widgets.options import Options
from tests.gui.driving import go_to, load, type_into
from tests.samples import quick, scenario_table


@pytest.fixture
def form(qtbot):
    document = Document()
    document.open(Project(scenario_table(), quick(draws=999, seed=2**40, bandwidth=0.0125)), "Trial")
    options = Options(document)
    options.number("draws", "Draws", "", Number(MIN_DRAWS, MAX_DRAWS, step=1000))
    options.number("seed", "Seed", "", Number(0, MAX_SEED))
    options.number("bandwidth", "Bandwidth", "", Number(0.001, 10, 3, 0.01), automatic=True)
    document.changed.connect(lambda: options.show_settings({"bandwidth": 0.30764}))
    qtbot.addWidget(options)
    options.show()
    options.show_settings()
    return document, options


def complaints(options):
    return [label.text() for label in options.findChildren(QLabel) if label.isVisible() and "Give" in label.text()]


@given(st.integers(0, MAX_SEED), st.sampled_from(["", ".", ",", " ", "'", "\u00a0", "\u202f"]))
def test_a_whole_number_is_read_however_its_thousands_are_marked(number, mark):
    assert typed_number(f"{number:,}".replace(",", mark), whole=True) == number


def test_a_field_takes_what_was_meant(form):
    document, options = form
    for field, text, meant, shown in [
        ("draws", "5.000", 5000, "5000"),
        ("draws", "10 000", 10_000, "10000"),
        ("draws", "50.000", 50_000, "50000"),
        ("draws", "1e4", 10_000, "10000"),
        ("draws", "499,0", 499, "499"),
        ("seed", str(2**62), 2**62, str(2**62)),
        ("seed", str(2**62 + 1), 2**62 + 1, str(2**62 + 1)),
        ("seed", str(MAX_SEED), MAX_SEED, str(MAX_SEED)),
        ("bandwidth", "0,1234", 0.1234, "0.1234"),
        ("bandwidth", "1,000", 1, "1.000"),
    ]:
        type_into(box := options.controls[field], text)
        assert (getattr(document.settings, field), box.text(), complaints(options)) == (meant, shown, [])


def test_or_says_why_not_and_keeps_the_setting(form):
    document, options = form
    for text in ("250000", "5", "99.5", "1.000,000", "5k", "-200", "nan"):
        type_into(options.controls["draws"], text)
        assert complaints(options) == [f"'{text}' was not taken. Give a whole number from 19 to 100,000."]
        assert (document.settings.draws, options.controls["draws"].text()) == (999, "999")
    QTest.keyClick(options.controls["draws"], Qt.Key.Key_Up)
    assert (document.settings.draws, complaints(options)) == (1999, [])


def test_a_setting_is_shown_in_full_and_stepped_exactly(form):
    document, options = form
    assert options.controls["bandwidth"].text() == "0.0125"
    QTest.keyClick(options.controls["bandwidth"], Qt.Key.Key_Up)
    document.change(seed=2**62 + 1)
    QTest.keyClick(options.controls["seed"], Qt.Key.Key_Up)
    assert (document.settings.bandwidth, document.settings.seed) == (0.0225, 2**62 + 2)
    document.change(bandwidth=None)
    QTest.keyClick(options.controls["bandwidth"], Qt.Key.Key_Return)
    assert (options.controls["bandwidth"].text(), document.settings.bandwidth) == ("0.308", None)


def test_the_window_shows_a_large_seed_and_takes_a_number_on_leaving_the_field(qtbot, window):
    load(qtbot, window, seed=2**40)
    page = go_to(window, "paths")
    assert page.advanced.controls["seed"].text() == str(2**40)
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    (draws := page.bootstrap.controls["draws"]).setFocus()
    draws.selectAll()
    QTest.keyClicks(draws, "10.000")
    QTest.keyClick(draws, Qt.Key.Key_Tab)
    assert (window.document.settings.draws, window.document.settings.seed) == (10_000, 2**40)


def test_an_automatic_value_that_is_not_known_is_not_made_up(qtbot, form):
    document, options = form
    document.change(bandwidth=None)
    options.show_settings()
    options.activateWindow()
    qtbot.waitUntil(options.isActiveWindow)
    options.automatic["bandwidth"].click()
    assert options.controls["bandwidth"].hasFocus()
    options.controls["draws"].setFocus()
    assert (document.settings.bandwidth, options.controls["bandwidth"].text()) == (None, "")
    type_into(options.controls["bandwidth"], "0.2")
    assert (document.settings.bandwidth, options.automatic["bandwidth"].isChecked()) == (0.2, False)
