"""A table as text for other programs: tab-separated for Excel, HTML for Word, booktabs for LaTeX."""

import html
import re

from engine.report.blocks import Kind, ReportTable
from engine.report.formats import shown_rows

_LATEX = {
    **{mark: "\\" + mark for mark in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}", "–": "--", "…": r"\ldots{}"},
    **{
        symbol: f"${command}$"
        for symbol, command in {
            **{"α": r"\alpha", "β": r"\beta", "Π": r"\Pi", "π": r"\pi", "Δ": r"\Delta", "χ": r"\chi", "μ": r"\mu"},
            **{"₀": "_0", "²": "^2", "′": "'", "≤": r"\le", "−": "-", "×": r"\times", "∞": r"\infty", "±": r"\pm"},
            **{"·": r"\cdot"},
        }.items()
    },
}


def one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f\x85\u2028\u2029]+", " ", text)


def as_tabs(table: ReportTable) -> str:
    return "".join("\t".join(_inert(cell) if text else cell for cell, text in row) + "\n" for row in _cells(table))


def as_html(table: ReportTable) -> str:
    def cell(content: str, is_text: bool, column: int, rule: str) -> str:
        align = "left" if table.columns[column].kind is Kind.TEXT else "right"
        as_text = ";mso-number-format:'\\@'" if is_text else ""  # or Excel reads a name as a date or a formula
        content = html.escape(_inert(content) if is_text else content)
        return f'<td style="text-align:{align};padding:2px 8px;{rule}{as_text}">{content}</td>'

    rows = _cells(table)
    rules = {
        len(rows) - 1: "border-bottom:1px solid",
        0: "border-top:1px solid;border-bottom:1px solid;font-weight:bold",
    }
    body = "".join(
        "<tr>" + "".join(cell(*each, j, rules.get(i, "border:none")) for j, each in enumerate(row)) + "</tr>"
        for i, row in enumerate(rows)
    )
    title, note = html.escape(_inert(table.title)), html.escape(_inert(table.note))
    return (
        f'<html><head><meta charset="utf-8"></head><body><p><b>{title}</b></p>'
        f'<table style="border-collapse:collapse">{body}</table><p><small>{note}</small></p></body></html>'
    )


def as_latex(table: ReportTable) -> str:
    header, *rows = (
        " & ".join(latex_text(cell) if is_text else _latex_number(cell) for cell, is_text in row) + r" \\"
        for row in _cells(table)
    )
    alignment = "".join("l" if column.kind is Kind.TEXT else "r" for column in table.columns)
    note = [rf"\par\smallskip{{\footnotesize {latex_text(table.note)}\par}}"] if table.note else []
    lines = [r"% Needs \usepackage{booktabs}", r"\begin{table}[htbp]", r"\centering"]
    lines += [rf"\caption{{{latex_text(table.title)}}}", rf"\begin{{tabular}}{{{alignment}}}"]
    lines += [r"\toprule", header, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}", *note, r"\end{table}"]
    return "\n".join(lines) + "\n"


def latex_text(text: str) -> str:
    pieces = "\0".join(_LATEX.get(character, character) for character in one_line(text))
    return re.sub(r"(?<!\\)\$\0\$", " ", pieces).replace("\0", "")  # neighbouring symbols share one formula


def _latex_number(text: str) -> str:
    formula = re.sub(r"e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", text).replace("∞", r"\infty")
    return f"${formula}$" if formula else ""


def _cells(table: ReportTable) -> list[list[tuple[str, bool]]]:
    """The header and the rows as (what is shown, whether it is text)."""
    body = [
        [(one_line(cell), not isinstance(value, int | float)) for cell, value in zip(cells, values, strict=True)]
        for cells, values in zip(shown_rows(table), table.rows, strict=True)
    ]
    return [[(one_line(column.title), True) for column in table.columns], *body]


def _inert(text: str) -> str:
    """A spreadsheet takes pasted text that starts like a formula for one, and a leading quote for a quoted cell."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@", '"')) else text
