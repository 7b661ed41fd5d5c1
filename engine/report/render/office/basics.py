"""Colours, safe text and number formats of Office files."""

import math
import re

import numpy as np

from engine.report.elements.blocks import Entry, Kind
from engine.report.elements.formats import decimals, table_unit
from engine.support.direction import isolated

FIRST_EXCEL_DAY = np.datetime64("1900-03-01")  # Excel has no earlier dates, and miscounts the two months before
EXCEL_EPOCH = 25569  # Excel's number for 1 January 1970
INK, MUTED, ACCENT, RULE = "1F2933", "5F6B7A", "0B5C94", "B5B5B5"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def clean(text: str) -> str:
    return isolated(_NOT_XML.sub(" ", text))[:32_000]


def chart_text(text: str) -> str:
    """Within the 255 characters that Excel allows, of which an emoji takes two. The end may tell two names apart."""
    text = clean(text)
    units = text.encode("utf-16-le")
    if len(units) <= 2 * 255:
        return text
    return f"{units[: 2 * 190].decode('utf-16-le', 'ignore')}…{units[-2 * 60 :].decode('utf-16-le', 'ignore')}"


def fixed_format(places: int, unit: float = 1.0, word: str = "") -> str:
    """Each comma divides what is shown by a thousand, so the cell keeps the whole number."""
    digits = f"0.{'0' * places}".rstrip(".")
    return f'{digits}{"," * round(math.log10(unit) / 3)}" {word}"' if word else digits


def number_format(value: float, kind: Kind) -> str:
    if isinstance(value, Entry):
        number = "0.000E+00" if value.places is None else fixed_format(value.places)
        return f'"{value.brackets[0]}"{number}"{value.brackets[1]}"' if value.brackets else number
    unit, word, digits = table_unit(value, kind)
    if word:
        return fixed_format(digits, unit, word)
    places = decimals(value, kind)
    return "0.000E+00" if places is None else fixed_format(places)
