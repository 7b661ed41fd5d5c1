"""Users' text in Arabic, Hebrew and the like, kept from reordering the English and the numbers around it."""

import re

_MARK = "\u200e"  # left-to-right and unseen. Word and Excel know it, and may draw the newer isolates as boxes
_CONTROLS = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
_LETTER = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
# What may stand between the words of one name. Two names are parted by more: a comma, a sign or an English word.
_WITHIN = r"(?:[0-9%'\"()_\u200c\u200d]|[-.](?! )| (?![ -]))"
_NAME = re.compile(rf"{_LETTER}(?:{_WITHIN}{{0,12}}{_LETTER})*")


def without_direction_controls(text: str) -> str:
    """One of them, left open in a name, turns a later 2.80 into 08.2."""
    return text if text.isascii() else _CONTROLS.sub("", text)


def isolated(text: str) -> str:
    """The text as it is to be shown: each right-to-left name runs its own way, and all else from left to right."""
    text = without_direction_controls(text)
    if text.isascii() or not _NAME.search(text):
        return text
    return "\n".join(map(_isolated_line, text.split("\n")))


def _isolated_line(line: str) -> str:
    first = _NAME.search(line)
    if not first or first[0] == line or (line == f"{first[0]})" and "(" in line):  # a name alone stays as it is
        return line
    start = "" if re.search("[A-Za-z]", line[: first.start()]) else _MARK  # the first letter sets the line's direction
    pieces, end = [start], 0
    for found in _NAME.finditer(line):
        closed = found[0].count("(") > found[0].count(")") and line.startswith(")", found.end())
        # The mark of the other direction keeps a name's last bracket with it.
        pieces += [line[end : found.end() + closed], "\u200f" * closed, _MARK]
        end = found.end() + closed
    return ("".join(pieces) + line[end:]).removesuffix(_MARK)
