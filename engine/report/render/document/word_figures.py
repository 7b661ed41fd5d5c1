"""Figures in Word as native charts: drawings that stay sharp in print, each with its numbers in a small workbook."""

import html
import io
from typing import Any

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Pt, RGBColor

from engine.report.elements.blocks import Figure
from engine.report.elements.sections import Style
from engine.report.render.document.layout import LOOKS, TEXT_WIDTH, panel_height
from engine.report.render.office.basics import clean
from engine.report.render.office.chart import Chart, native_chart, shared_legend
from engine.report.render.office.markup import CHART_NAMESPACE, chart_xml
from engine.report.render.workbook.chart_data import ChartData
from engine.report.render.workbook.sheets import new_workbook


def add_figure(document: Any, figure: Figure) -> None:
    """A chart alone has its own legend, and so can be copied into a paper. Several share one line below them."""
    charts, across = [native_chart(figure, panel) for panel in figure.panels], min(figure.columns, len(figure.panels))
    for first in range(0, len(charts), across):
        line = document.add_paragraph()
        line.paragraph_format.keep_with_next, line.paragraph_format.space_after = True, Pt(0)
        for chart in charts[first : first + across]:
            link = _add_chart_part(document, chart, legend=len(charts) == 1)
            size = Pt(TEXT_WIDTH // across), Pt(panel_height(figure))
            line.add_run()._r.append(_drawing(link, document.part.next_id, f"{figure.title}: {chart.title}", *size))
    if len(charts) > 1:
        _add_legend(document, charts)


def _add_chart_part(document: Any, chart: Chart, legend: bool) -> str:
    package, book, cells = document.part.package, new_workbook(), io.BytesIO()
    markup = chart_xml(chart, ChartData(book).store, legend, workbook_id="rId1")
    book.pack(cells)
    part = Part(package.next_partname("/word/charts/chart%d.xml"), CONTENT_TYPE.DML_CHART, markup, package)
    data = Part(
        package.next_partname("/word/embeddings/data%d.xlsx"), CONTENT_TYPE.SML_SHEET, cells.getvalue(), package
    )
    part.rels.add_relationship(RELATIONSHIP_TYPE.PACKAGE, data, "rId1")
    return str(document.part.relate_to(part, RELATIONSHIP_TYPE.CHART))


def _drawing(link: str, number: int, description: str, width: int, height: int) -> Any:
    return parse_xml(
        f'<w:drawing {nsdecls("w", "wp", "a", "c", "r")}><wp:inline distT="0" distB="0" distL="0" distR="0">'
        f'<wp:extent cx="{width}" cy="{height}"/>'
        f'<wp:docPr id="{number}" name="Chart {number}" descr="{html.escape(clean(description))}"/>'
        f'<a:graphic><a:graphicData uri="{CHART_NAMESPACE}"><c:chart r:id="{link}"/></a:graphicData></a:graphic>'
        "</wp:inline></w:drawing>"
    )


def _add_legend(document: Any, charts: list[Chart]) -> None:
    line = document.add_paragraph(style=LOOKS[Style.NOTE].name)
    line.paragraph_format.keep_with_next, line.paragraph_format.space_after = True, Pt(0)
    for symbol, colour, label in shared_legend(charts):
        line.add_run(symbol).font.color.rgb = RGBColor.from_string(colour)
        line.add_run(label)
