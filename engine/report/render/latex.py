"""Text and numbers in LaTeX that pdfLaTeX compiles without further packages, or else a note of what it needs."""

import re
import unicodedata
from itertools import groupby

from engine.support.direction import without_direction_controls

_GREEK = {
    letter: "\\" + unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_FORMULAS = {
    **_GREEK,
    **{letter: "\\" + _GREEK[letter.lower()][1:].capitalize() for letter in "ΓΔΘΛΞΠΣΥΦΨΩ"},
    **{greek: rf"\mathrm{{{latin}}}" for greek, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)},
    **{"ο": "o", "ς": r"\varsigma", "ϑ": r"\vartheta", "ϕ": r"\phi", "ϵ": r"\epsilon", "µ": r"\mu", "∆": r"\Delta"},
    **{"′": "'", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "−": "-", "×": r"\times", "·": r"\cdot"},
    **{"∞": r"\infty", "±": r"\pm", "→": r"\to", "√": r"\surd", "∑": r"\Sigma"},
}
_TEXT = {
    **{mark: "\\" + mark for mark in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}", "–": "--", "…": r"\ldots{}"},
    **{"—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "\xa0": "~", "\u202f": r"\,", "\u2009": r"\,"},
}
_GREEK_ACCENTS = {"\u0301": r"\acute", "\u0308": r"\ddot", "\u0302": r"\hat"}
_SCRIPTS = {"<sub>": "_", "<super>": "^"}
_BUILT_IN = "€£¥¢§©®°¿¡‰ßæÆøØœŒłŁıșȘțȚ"
_BUILT_IN_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_IN_T1 = "ðÐþÞđĐąĄęĘįĮųŲŋŊ«»„‚‹›"


def latex_text(text: str) -> str:
    pieces, text = [], without_direction_controls(text)
    for found in re.finditer(r".[\u0300-\u036f]*", unicodedata.normalize("NFC", text), re.DOTALL):
        formula = _formula(found[0])
        pieces.append((formula or _TEXT.get(found[0][0], found[0][0]) + found[0][1:], bool(formula)))
    written = ""
    for is_formula, run in groupby(pieces, key=lambda piece: piece[1]):
        parts = [piece for piece, _ in run]
        written += f"${_joined(parts)}$" if is_formula else "".join(parts)
    return written


def latex_number(text: str) -> str:
    number, _, word = text.partition(" ")
    formula = re.sub(r"e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", number).replace("∞", r"\infty")
    return f"${formula}$" + f"~{word}" * bool(word) if formula else ""


def requirements(latex: str) -> str:
    """Comments that say what a table needs in order to compile."""
    rare = [each for each in dict.fromkeys(latex) if not _built_in(each)]
    lines = [r"% Needs \usepackage{booktabs}"]
    if any(each not in _IN_T1 for each in rare):
        lines.append(rf"% Needs XeLaTeX or LuaLaTeX, \usepackage{{fontspec}} and a font that has {' '.join(rare[:12])}")
    elif rare:
        lines.append(r"% Needs \usepackage[T1]{fontenc}")
    return "\n".join(lines) + "\n"


def _formula(character: str) -> str:
    """A character with its accents as mathematics; empty if it is ordinary text."""
    if character in _FORMULAS:
        return _FORMULAS[character]
    script, plain = unicodedata.decomposition(character[0]).partition(" ")[0], unicodedata.normalize("NFKC", character)
    if script in _SCRIPTS and (plain.isascii() or plain in _FORMULAS) and len(plain) == 1:
        return _SCRIPTS[script] + _FORMULAS.get(plain, plain)
    base, *accents = list(unicodedata.normalize("NFD", character))
    if base not in _FORMULAS or not set(accents) <= set(_GREEK_ACCENTS):
        return ""
    formula = _FORMULAS[base]
    for accent in accents:
        formula = f"{_GREEK_ACCENTS[accent]}{{{formula}}}"
    return formula


def _joined(parts: list[str]) -> str:
    """TeX refuses a second subscript or superscript on one symbol, so each further one gets an empty symbol."""
    before = ["", *parts]
    return " ".join(
        "{}" * (part[0] in "_^'" and last[:1] in ("_", "^", "'")) + part
        for last, part in zip(before, parts, strict=False)
    )


def _built_in(character: str) -> bool:
    base, *accents = list(unicodedata.normalize("NFD", character))
    accented = base.isascii() and character < "\u0180" and all(each in _BUILT_IN_ACCENTS for each in accents)
    return accented or character in _BUILT_IN
