"""How wide text is at most, since a reader who lacks Calibri gets a font as wide as DejaVu Sans."""

import unicodedata

_NARROW, _WIDE = frozenset(" .,:;'!|/()[]-fijlrtIJ"), frozenset("%@&mwMW…∞")
_BOLD = 1.14


def text_width(text: str, bold: bool = False) -> float:
    """In multiples of the font's size."""
    return sum(map(_character_width, text)) * (_BOLD if bold else 1)


def _character_width(character: str) -> float:
    if character in _NARROW:
        return 0.36
    if character in _WIDE or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.84 if character in "−+±<>=×" else 0.73 if character.isupper() else 0.64
