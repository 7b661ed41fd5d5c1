"""A table as text for other programs: tab-separated for Excel, HTML for Word, booktabs for LaTeX."""

import html
import math
import re
from typing import NamedTuple

from engine.report.elements.blocks import Heading, Kind, ReportTable, Value
from engine.report.elements.formats import shown, table_unit
from engine.report.render.latex import latex_number, latex_text, requirements
from engine.report.render.office.basics import number_format
from engine.support.direction import isolated, without_direction_controls

_HTML_START = '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta charset="utf-8"></head><body>'
_ROWS_OF_A_PAGE = 35


class _Cell(NamedTuple):
    text: str
    number: float | None = None  # what it stands for, unless it is text or a date
    kind: Kind = Kind.TEXT
    heading: bool = False


def one_line(text: str) -> str:
    return isolated(re.sub(r"[\x00-\x1f\x7f\x85\u2028\u2029]+", " ", text))


def as_tabs(table: ReportTable, decimal_mark: str = ".") -> str:
    """Plain text has no types, so its numbers are written as the user's spreadsheet reads them."""

    def plain(cell: _Cell) -> str:
        if cell.number is None:
            return _inert(cell.text)
        in_words = math.isfinite(cell.number) and table_unit(cell.number, cell.kind)[1]
        bare = cell.text.strip("()[]")  # a spreadsheet reads (0.5) as −0.5
        return (f"{cell.number:.0f}" if in_words else bare).replace(".", decimal_mark)

    return "".join("\t".join(map(plain, row)) + "\n" for row in _cells(table))


def as_html(table: ReportTable) -> str:
    """A number carries its value for Excel (x:num) and LibreOffice (sdval), which no locale can then misread."""

    def cell(content: _Cell, column: int, rule: str) -> str:
        align = "left" if table.columns[column].kind is Kind.TEXT else "right"
        text, style, marks = _inert(content.text) if content.number is None else content.text, "@", ""
        if content.number is not None and math.isfinite(content.number) and not text.startswith("<"):
            style = "0" if isinstance(content.number, int) else number_format(content.number, content.kind)
            value = repr(content.number if isinstance(content.number, int) else float(content.number))
            marks = f' x:num="{value}" sdval="{value}" sdnum="1033;1033;{html.escape(style)}"'
        elif text:
            marks = ' sdnum="1033;1033;@"'  # or a name is read as a date or a formula
        style = re.sub(r"[@.,]", r"\\\g<0>", style).replace('"', r"\0022")
        return (
            f'<td{marks} style="text-align:{align};padding:2px 8px;{rule};{"font-weight:bold;" * content.heading}'
            f"mso-number-format:'{style}'\">{html.escape(text)}</td>"
        )

    rows = _cells(table)
    rules = {
        len(rows) - 1: "border-bottom:1px solid",
        0: "border-top:1px solid;border-bottom:1px solid;font-weight:bold",
    }
    body = "".join(
        "<tr>" + "".join(cell(each, j, rules.get(i, "border:none")) for j, each in enumerate(row)) + "</tr>"
        for i, row in enumerate(rows)
    )
    title, note = (html.escape(_inert(one_line(text))) for text in (table.title, table.note))
    return (
        f"{_HTML_START}<p><b>{title}</b></p>"
        f'<table style="border-collapse:collapse">{body}</table><p><small>{note}</small></p></body></html>'
    )


def as_latex(table: ReportTable) -> str:
    """A table in parts that is longer than a page runs on over the next."""
    cells = _cells(table)
    header, *rows = map(_latex_row, cells)
    alignment = "".join("l" if column.kind is Kind.TEXT else "r" for column in table.columns)
    caption = rf"\caption{{{latex_text(one_line(table.title))}}}"
    note = [rf"\par\smallskip{{\footnotesize {latex_text(one_line(table.note))}\par}}"] if table.note else []
    if len(rows) > _ROWS_OF_A_PAGE and any(row[0].heading for row in cells):
        lines = [r"% Needs \usepackage{longtable}", rf"\begin{{longtable}}{{{alignment}}}", rf"{caption} \\"]
        top = [r"\toprule", header, r"\midrule"]
        lines += [*top, r"\endfirsthead", *top, r"\endhead", *rows, r"\bottomrule", r"\end{longtable}", *note]
    else:
        lines = [r"\begin{table}[htbp]", r"\centering", caption, rf"\begin{{tabular}}{{{alignment}}}"]
        lines += [r"\toprule", header, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}", *note, r"\end{table}"]
    body = "\n".join(lines) + "\n"
    return requirements(body) + body


def _latex_row(row: list[_Cell]) -> str:
    if row[0].heading:
        return rf"\addlinespace\multicolumn{{{len(row)}}}{{l}}{{\textit{{{latex_text(row[0].text)}}}}} \\"
    return (
        " & ".join(latex_text(cell.text) if cell.number is None else latex_number(cell.text) for cell in row) + r" \\"
    )


def _cells(table: ReportTable) -> list[list[_Cell]]:
    """The header and the rows."""

    def cell(value: Value, kind: Kind) -> _Cell:
        text = one_line(shown(value, kind, table.frequency))
        return _Cell(text, value if isinstance(value, int | float) else None, kind, isinstance(value, Heading))

    body = [[cell(value, column.kind) for value, column in zip(row, table.columns, strict=True)] for row in table.rows]
    return [[_Cell(one_line(column.title)) for column in table.columns], *body]


def _inert(text: str) -> str:
    """A spreadsheet takes pasted text that starts like a formula for one, and a leading quote for a quoted cell."""
    return f"'{text}" if without_direction_controls(text).lstrip().startswith(("=", "+", "-", "@", '"')) else text
