import io
import zipfile

import pytest
from docx import Document
from lxml import etree
from openpyxl import load_workbook

from engine.report.contents import references, report_of
from engine.report.elements.blocks import Figure, ReportTable
from engine.report.elements.sections import Opening, Paragraph, Report, Section
from engine.report.headline import statement
from engine.report.render.document import outline as described
from engine.report.render.document.word import write_word
from engine.report.render.office.basics import clean
from engine.report.render.office.markup import CHART_NAMESPACE
from engine.support.errors import Cancelled
from engine.support.monitor import Monitor
from tests.report_cases import results_of


@pytest.mark.parametrize("case", ["one relation", "six relations", "unrelated", "few rows", "format-1"])
def test_the_file_has_every_part_of_the_outline(case, tmp_path):
    results, path = results_of(case), tmp_path / "résumé.docx"
    report = report_of(results, full=False)
    write_word(report, path, Monitor())
    document, parts = Document(path), described.outline(report)
    texts = [paragraph.text for paragraph in document.paragraphs]
    assert texts[2] == clean(statement(results).lead)
    assert texts[-1] == references(results)[-1]
    assert {clean(part.text) for part in parts if isinstance(part, Paragraph)} <= set(texts)
    tables = [part for part in parts if isinstance(part, ReportTable)]
    assert [len(table.rows) - 1 for table in document.tables] == [len(table.rows) for table in tables]
    assert len(document.inline_shapes) == sum(len(part.panels) for part in parts if isinstance(part, Figure)) <= 17


def test_names_stay_text_and_a_chart_comes_with_its_numbers(tmp_path):
    results = results_of("one relation")
    write_word(report_of(results), tmp_path / "out.docx", Monitor())
    rows = {
        row.cells[0].text: row.cells[1].text for table in Document(tmp_path / "out.docx").tables for row in table.rows
    }
    alpha = results.answer.regimes[0].relation.alpha.estimate[1, 0]
    assert float(rows["α: <b>R&D</b>   100%_$"].replace("−", "-")) == pytest.approx(alpha, rel=0.005)
    with zipfile.ZipFile(tmp_path / "out.docx") as archive:
        chart = etree.fromstring(archive.read("word/charts/chart3.xml"))
        cells = load_workbook(io.BytesIO(archive.read("word/embeddings/data3.xlsx"))).active
    assert chart.xpath("//c:ser/c:tx/c:v/text()", namespaces={"c": CHART_NAMESPACE})[0] == "=1+1"
    assert not [cell for row in cells.iter_rows() for cell in row if cell.data_type == "f"]
    cached = chart.xpath("//c:ser[1]/c:val//c:v/text()", namespaces={"c": CHART_NAMESPACE})
    assert [cell.value for cell in cells["B"][1:]] == pytest.approx(list(map(float, cached)))


def test_a_section_is_one_function_and_an_empty_one_is_left_out():
    table = ReportTable("More", [], [], "Its note.")
    sections = (
        Section(lambda _: [None, Paragraph("")], "Empty"),
        Section(lambda _: [table], sheet="Only in the workbook"),
        Section(lambda _: [table, table], "Full"),
    )
    report = Report(None, Opening("Why?", "", [], Figure("First", [], "Its caption."), None), sections, "1")
    texts = [part.text for part in described.outline(report) if isinstance(part, Paragraph)]
    assert texts == [
        "Why?",
        "Figure 1. First",
        "Its caption.",
        "Full",
        "Table 1. More",
        "Its note.",
        "Table 2. More",
        "Its note.",
    ]


def test_cancelling_leaves_an_earlier_file_whole(tmp_path):
    (path := tmp_path / "out.docx").write_bytes(b"earlier")
    monitor = Monitor(lambda progress: progress.fraction > 0.2 and monitor.cancel())
    with pytest.raises(Cancelled):
        write_word(report_of(results_of("unrelated")), path, monitor)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"earlier"]
