import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import html

from engine.report.elements.blocks import Column, Kind, ReportTable
from engine.report.elements.formats import shown
from engine.report.render.copying import as_html, as_latex, as_tabs

TABLE = ReportTable(
    "β₀ & co",
    [Column("Series"), Column("α₀", Kind.NUMBER)],
    [["=SUM(A1)", -0.25], ["[a]\\b_c\t50% <i>$^~#{", 1.5e-17], ["empty", np.nan]],
    "r ≤ 1",
)
NUMBERS = ReportTable(
    "",
    [Column("No."), Column("x", Kind.NUMBER)],
    [["1.2", np.float64(7.72491)], ["GDP", 2.8e9], ["rows", 1234], ["never", np.inf]],
)


def named(*names):
    return as_latex(ReportTable(names[0], [Column("Series")], [[name] for name in names]))


def test_latex_is_booktabs_with_everything_escaped():
    lines = as_latex(TABLE).splitlines()
    assert r"\caption{$\beta _0$ \& co}" in lines
    assert lines[lines.index(r"\toprule") + 1 : lines.index(r"\bottomrule")] == [
        r"Series & $\alpha _0$ \\",
        r"\midrule",
        r"=SUM(A1) & $-0.2500$ \\",
        r"{[}a{]}\textbackslash{}b\_c 50\% \textless{}i\textgreater{}\$\textasciicircum{}\textasciitilde{}\#\{ & "
        r"$1.500\times10^{-17}$ \\",
        r"empty &  \\",
    ]
    assert r"GDP & $2.800$~bn \\" in as_latex(NUMBERS)


def test_latex_says_what_it_needs():
    assert named("ΑΕΠ Ελλάδας, λ₁₂², Zürich €").count("% Needs") == 1
    assert "fontenc" in named("Þórshöfn")
    assert "XeLaTeX" in named("ВВП").splitlines()[1]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")
def test_pdflatex_compiles_every_character_for_which_nothing_more_is_asked(tmp_path):
    characters = [chr(code) for code in (*range(0x20, 0x500), *range(0x1D00, 0x2300))]
    for needs, preamble in ((None, ""), ("fontenc", r"\usepackage[T1]{fontenc}")):
        names = [
            3 * each for each in characters if (needs in named(each) if needs else named(each).count("% Needs") == 1)
        ]
        assert needs or {"λλλ", "ΩΩΩ", "άάά", "₁₁₁", "ééé"} < set(names)
        body = named(*names, "β′₀²′ $α$") + as_latex(TABLE) + as_latex(NUMBERS)
        source = rf"\documentclass{{article}}\usepackage{{booktabs}}{preamble}\begin{{document}}{body}\end{{document}}"
        (tmp_path / "t.tex").write_text(source, encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "t.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
        assert [line for line in done.stdout.splitlines() if line.startswith("!")] == []


def test_pasted_text_is_no_formula_and_no_markup():
    assert as_tabs(TABLE).splitlines()[1] == "'=SUM(A1)\t-0.2500"
    assert [line.count("\t") for line in as_tabs(TABLE).splitlines()] == [1, 1, 1, 1]
    assert "<i>" not in as_html(TABLE)
    assert "&lt;i&gt;" in as_html(TABLE)


def test_plain_text_takes_the_decimal_mark_in_numbers_only():
    assert as_tabs(NUMBERS, ",").splitlines() == ["No.\tx", "1.2\t7,7249", "GDP\t2800000000", "rows\t1234", "never\t∞"]


def test_html_marks_numbers_with_their_whole_value():
    cells = list(html.fromstring(as_html(NUMBERS)).iter("td"))
    marked = {cell.text: cell.get("x:num") for cell in cells if cell.get("sdval")}
    assert marked == {"7.7249": "7.72491", "2.800 bn": "2800000000.0", "1234": "1234"}
    assert r"mso-number-format:'\@'" in cells[2].get("style")


@given(st.floats(1e6, 9e14), st.sampled_from([-1, 1]))
def test_large_numbers_are_written_in_words_that_mean_the_same(size, sign):
    digits, word = shown(sign * size, Kind.ROUNDED).split()
    assert 1 <= abs(float(digits)) < 1000
    assert float(digits) * {"m": 1e6, "bn": 1e9, "tn": 1e12}[word] == pytest.approx(sign * size, rel=0.005)
