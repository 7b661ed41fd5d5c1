"""The report as a Word file, with real styles and tables. It imports python-docx, so it is itself imported late."""

import os
from datetime import UTC, datetime
from typing import Any

from docx import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.parts.hdrftr import FooterPart
from docx.shared import Mm, Pt, RGBColor

from engine.about import NAME
from engine.report.elements.blocks import Figure, Kind, ReportTable, Shaded
from engine.report.elements.sections import Report, Style
from engine.report.render.document.layout import LOOKS, TEXT_WIDTH, Grid, Look
from engine.report.render.document.outline import outline
from engine.report.render.document.word_figures import add_figure
from engine.report.render.office.basics import MUTED, clean
from engine.support.monitor import Monitor, Progress
from engine.support.saving import atomic_write

_CELL = Look("Table Text", 9, before=1.5, after=1.5)


def write_word(report: Report, path: str | os.PathLike[str], monitor: Monitor) -> None:
    """An earlier file is replaced only once the new one is complete."""
    document, parts = _new_document(report), outline(report)
    for done, part in enumerate(parts):
        monitor.report(Progress("Writing the Word report", done / len(parts)))
        if isinstance(part, ReportTable):
            _add_table(document, part)
        elif isinstance(part, Figure):
            add_figure(document, part)
        else:
            line = document.add_paragraph(clean(part.text), LOOKS[part.style].name)
            line.paragraph_format.page_break_before = part.new_page or None
    with atomic_write(path) as stream:
        document.save(stream)


def _new_document(report: Report) -> Any:
    document: Any = Document()
    about = document.core_properties
    about.title, about.author, about.comments = report.opening.question[:255], f"{NAME} {report.version}", ""
    about.created = about.modified = datetime.now(UTC)
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = (Mm(210) - Pt(TEXT_WIDTH + 2)) // 2
    page.top_margin = page.bottom_margin = Mm(20)
    page.footer_distance = Mm(8)
    for look in (*LOOKS.values(), _CELL):
        _define(document.styles, look)
    _add_footer(document, report.footer)
    _bring_up_to_date(document)
    return document


def _define(styles: Any, look: Look) -> None:
    if look.name not in styles:
        styles.add_style(look.name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    style = styles[look.name]
    for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
        inherited.getparent().remove(inherited)
    font, spacing = style.font, style.paragraph_format
    font.name, font.size, font.bold, font.color.rgb = (
        "Calibri",
        Pt(look.size),
        look.bold,
        RGBColor.from_string(look.colour),
    )
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(look.before), Pt(look.after), 1.0
    spacing.keep_with_next, spacing.widow_control = look.keeps, True
    if look.hanging:
        spacing.left_indent, spacing.first_line_indent = Pt(look.hanging), Pt(-look.hanging)


def _add_footer(document: Any, text: str) -> None:
    """Made here because python-docx finds its own template by a path that a frozen program does not have."""
    element = parse_xml(f"<w:ftr {nsdecls('w')}/>")
    part = FooterPart(PackURI("/word/footer1.xml"), CONTENT_TYPE.WML_FOOTER, element, document.part.package)
    link = document.part.relate_to(part, RELATIONSHIP_TYPE.FOOTER)
    page = document.sections[0]
    page._sectPr.insert(0, parse_xml(f'<w:footerReference {nsdecls("w", "r")} w:type="default" r:id="{link}"/>'))
    line = page.footer.add_paragraph(f"{clean(text)} · page ", LOOKS[Style.NOTE].name)
    line.alignment = WD_ALIGN_PARAGRAPH.CENTER
    line._p.append(parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'))


def _bring_up_to_date(document: Any) -> None:
    """The library's template opens in compatibility mode, with a faulty zoom, a preview and old styles."""
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    for zoom in document.settings.element.findall(qn("w:zoom")):
        zoom.getparent().remove(zoom)
    for links in (document.part.package.rels, document.part.rels):
        for key in [key for key, link in links.items() if link.reltype.endswith(("thumbnail", "stylesWithEffects"))]:
            del links[key]


def _add_table(document: Any, table: ReportTable) -> None:
    """Ruled as journals do: above and below the header, and at the foot."""
    grid, style = Grid.of(table), document.styles[_CELL.name].style_id
    made = document.add_table(len(grid.rows), len(grid.widths))
    made.autofit = False
    for column, width in zip(made.columns, grid.widths, strict=True):
        column.width = Pt(width)
    margins = "".join(f'<w:{side} w:w="70" w:type="dxa"/>' for side in ("left", "right"))
    made._tbl.tblPr.find(qn("w:tblLayout")).addnext(parse_xml(f"<w:tblCellMar {nsdecls('w')}>{margins}</w:tblCellMar>"))
    for number, (row, plain) in enumerate(zip(made.rows, grid.rows, strict=True)):
        last = number == len(grid.rows) - 1
        for mark in ("cantSplit", "tblHeader")[: 1 if number else 2]:
            row._tr.get_or_add_trPr().append(parse_xml(f"<w:{mark} {nsdecls('w')}/>"))
        sides = ("top", "bottom") if number == 0 else ("bottom",) * last
        rules = "".join(f'<w:{side} w:val="single" w:sz="6" w:color="{MUTED}"/>' for side in sides)
        values = table.rows[number - 1] if number else plain
        texts = [grid.unbreakable(number, column) for column in range(len(plain))]
        for cell, text, value, column, width in zip(row.cells, texts, values, table.columns, grid.widths, strict=True):
            cell.width = Pt(width)
            if rules:
                cell._tc.get_or_add_tcPr().append(parse_xml(f"<w:tcBorders {nsdecls('w')}>{rules}</w:tcBorders>"))
            if isinstance(value, Shaded):
                cell._tc.get_or_add_tcPr().append(
                    parse_xml(f'<w:shd {nsdecls("w")} w:val="clear" w:color="auto" w:fill="{value.colour()}"/>')
                )
            line = cell.paragraphs[0]
            line._p.style = style  # by its id: looking a style up by name for every cell is slow
            line.alignment = WD_ALIGN_PARAGRAPH.LEFT if column.kind is Kind.TEXT else WD_ALIGN_PARAGRAPH.RIGHT
            line.paragraph_format.keep_with_next = grid.keeps(number)
            font = line.add_run(clean(text)).font
            font.bold = grid.is_heading(number) or (isinstance(value, Shaded) and value.strong) or None
            if grid.size != _CELL.size:
                font.size = Pt(grid.size)
            if column.minor:
                font.color.rgb = RGBColor.from_string(MUTED)
