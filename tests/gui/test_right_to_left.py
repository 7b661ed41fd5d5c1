"""Right-to-left names, judged by where Qt's own layout puts each part of a sentence."""

import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QTextLayout
from PySide6.QtWidgets import QLabel

from engine import write_report
from engine.report.contents import as_dict
from engine.report.elements.blocks import Column, ReportTable
from engine.report.render.copying import as_html, as_latex, as_tabs
from engine.support.direction import isolated
from tests.gui.driving import load, run
from tests.samples import scenario_table

GOLD, OIL, BOND, PRICE = "זהב", "النفط", "אגח 10 שנים", "מחיר (דולר)"
OVERRIDE = "\u202e"


def places(text, *parts):
    """How far across the middle of each part's first character lies."""
    layout = QTextLayout(text)
    layout.beginLayout()
    line = layout.createLine()
    line.setLineWidth(100_000)
    layout.endLayout()
    return [line.glyphRuns(text.index(part), 1)[0].positions()[0].x() for part in parts]


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (f"{GOLD}, {OIL} and more", [GOLD, OIL, "and"]),
        (f"The gap is {GOLD} − 2.80 {OIL}.", [GOLD, "−", "2.", "80", OIL]),
        (f"It rose in {OIL}/{GOLD}: 12% to 15%", [OIL, GOLD, "12", "15"]),
        (f"It is {BOND} - {PRICE} + 3", ["שנים", "10", "אגח", "-", "דולר", "מחיר", "+", "3"]),
        (f"It is a{OVERRIDE}b at 2.80", ["2.", "80"]),
    ],
)
def test_the_parts_of_a_sentence_keep_their_order(qapp, text, parts):
    assert places(text, *parts) != sorted(places(text, *parts))
    assert places(isolated(text), *parts) == sorted(places(isolated(text), *parts))
    assert isolated(isolated(text)) == isolated(text)


@pytest.mark.parametrize("name", [GOLD, BOND, PRICE, "Öl − β"])
def test_a_name_alone_is_unchanged(name):
    assert isolated(name) == name


def test_a_copied_table_has_no_override_and_no_formula():
    table = ReportTable(f"a{OVERRIDE}", [Column("Series")], [[f"{OVERRIDE}=1"], [f"={GOLD}+1"]])
    assert all(OVERRIDE not in write(table) for write in (as_tabs, as_html, as_latex))
    assert [line[0] for line in as_tabs(table).splitlines()[1:]] == ["'", "'"]


def test_the_window_and_the_reports_isolate_names_and_the_json_keeps_them(qtbot, window, tmp_path):
    names = (GOLD, f"{OIL}{OVERRIDE}{'😀' * 200}")
    load(qtbot, window, replace(scenario_table("3"), names=names), bands=False)
    results = run(qtbot, window)
    shown = [each.text() for each in window.findChildren(QLabel) if GOLD in each.text()]
    assert shown and all(text == isolated(text) for text in shown)
    assert as_dict(results)["settings"]["series"] == list(names)
    write_report(results, tmp_path / "report.xlsx")
    with zipfile.ZipFile(tmp_path / "report.xlsx") as book:
        parts = {name: ElementTree.fromstring(book.read(name)) for name in book.namelist() if name.endswith(".xml")}
    assert not any(OVERRIDE in text for part in parts.values() for text in part.itertext())
    series = [each.text for part in parts.values() for each in part.iterfind(".//{*}ser/{*}tx/{*}v")]
    assert any(OIL in text for text in series) and max(len(text.encode("utf-16-le")) for text in series) <= 2 * 255
