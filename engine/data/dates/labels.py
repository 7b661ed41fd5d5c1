"""One cell as a period label. What a single cell cannot settle is left open for its column.

A label is cut into numbers and words, each is given a letter for its role, and the string of letters picks the rule:
"15 Mar 2020" is nMY and "2008Q3" is YQn.
"""

import datetime
import re
from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from engine.data.dates.asian import westernised
from engine.data.dates.cldr import UNIT_NAMES, WEEKDAY_NAMES
from engine.data.dates.months import LETTER, MONTHS, plain
from engine.data.grid import Cell


class Kind(IntEnum):
    NONE = 0
    DAY = 1
    MONTH = 2
    QUARTER = 3
    HALF = 4
    YEAR = 5
    PART = 6  # 1990:2, a month or a quarter
    OPEN = 7  # 01/02/2020, its three numbers as written
    OPEN_NAMED = 8  # 01-Feb-20, likewise


class Label(NamedTuple):
    """A year below 100 lacks its century. A quarter or half-year holds its first month."""

    kind: Kind
    year: int
    month: int = 1
    day: int = 1


NO_YEAR = -1
YEARS = range(1200, 2201)  # bare numbers that may be years

_ISO = re.compile(r"([1-9][0-9]{3})-([0-9]{2})-([0-9]{2})")
_SLASHED = re.compile(r"([0-9]{1,2})[/.]([0-9]{1,2})[/.]([1-9][0-9]{3})")
_DECIMAL = re.compile(r"[0-9]+(?:[.,][0-9]*-?|(?:[.,][0-9]*)?[eE][-+]?[0-9]+)")
_STATA_WEEK = re.compile(r"([1-9][0-9]{3})w([0-9]{1,2})")
_SUPERSCRIPTS = re.compile(r"[¹²³⁰-⁾]")
_TIME = re.compile(
    r"(?<=[0-9])(?:t|,? +|:(?=[0-9]{2}:[0-9]{2}:[0-9]{2}))[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?"
    r" ?(?:[ap]m)? ?(?:z|[a-z]{3,4})? ?(?:[+-][0-9]{2}:?(?:[0-9]{2})?)?$"
)
# From one time or day to another, which counts as its start.
_SPAN = re.compile(
    r"(.*?[0-9]:[0-9]{2}(?: ?[ap]m)?)(?: ?\(?[a-z]{1,4}\)?|[+][0-9:]{2,5})? ?(?:[-–/]|to|bis) ?.*[0-9]:[0-9]{2}.*"
    r"|([0-9]{2}[./][0-9]{2}[./][0-9]{4}|[0-9]{4}-[0-9]{2}-[0-9]{2})(?: ?[-–/] ?| to )[0-9./-]{10}"
)
_FOOTNOTE = re.compile(r" ?(?:\[[^\]]*\]|\((?:[a-z. ]+|[0-9])\)|[*†]+|(?<=[0-9 ])[pref]| [0-9][/)])$")
_LABEL = re.compile(r"[\w][\w\s\-–/.,:'’°\u0900-\u0e4e]*")
_TOKEN = re.compile(rf"[0-9]+|{LETTER}+")
_MONTH_RANGE = re.compile(
    plain(r"(?:([12][0-9]{3}) ?(?:[/. 年]|년) *)?([0-9]{1,2})月? ?[-–~〜] ?([0-9]{1,2})(\.|月|월)?")
)
_OF_FOUR = re.compile(r"([12][0-9]{3})[. ]+([1-4])/4")
_SHORT_YEAR = re.compile(plain(r"'?([0-9]{2}) ?(?:年|년)"))
_NUMBERED_MONTH = ("月", plain("월"))
_ORDINALS = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "first": 1, "second": 2, "third": 3, "fourth": 4}
_ROLES = {
    word: role
    for role, words in {
        "Q": "q qtr qrt t tr trim k kv кв tw triwulan " + " ".join(w for w in UNIT_NAMES["quarter"].split() if w[2:]),
        "m": "m mm month tháng thg",
        "W": "w wk week kw",
        "H": "h s half sem semester",
        "D": "d",
        "A": "a jj",
        "": "de del of to st nd rd th er e o fy cy yr y x year г 年 月 日 년 월 일 mon tue tues wed thu thur thurs fri "
        "sat sun ke năm ngày р року года est estimate proj prov prel prelim forecast "
        + " ".join(day for day in plain(WEEKDAY_NAMES).split() if day not in MONTHS and len(day) > 3),
    }.items()
    for word in plain(words).split()
}


def parse_label(cell: Cell) -> Label | None:
    if isinstance(cell, datetime.date):
        return Label(Kind.DAY, cell.year, cell.month, cell.day)
    if isinstance(cell, float):
        return _compact(str(int(cell))) if cell.is_integer() and cell > 0 else None
    if found := _ISO.fullmatch(cell):
        return Label(Kind.DAY, int(found[1]), int(found[2]), int(found[3]))
    if found := _SLASHED.fullmatch(cell):  # the other common spelling, spared the general route for speed
        return Label(Kind.OPEN, int(found[1]), int(found[2]), int(found[3]))
    if not cell or len(cell) > 60 or _DECIMAL.fullmatch(cell):
        return None
    if found := _STATA_WEEK.fullmatch(cell):
        return _stata_week(int(found[1]), int(found[2]))
    text = westernised(plain(_SUPERSCRIPTS.sub("", cell)).lstrip("'=").strip('" '))
    if len(text) > 15 and (found := _SPAN.fullmatch(text)):
        text = found[1] or found[2]
    text = _TIME.sub("", _FOOTNOTE.sub("", text)).strip()
    if text.isascii() and text.isdigit():
        return _compact(text)
    if found := _SHORT_YEAR.fullmatch(text):
        return Label(Kind.YEAR, int(found[1]))
    if found := _OF_FOUR.fullmatch(text):
        return _quarter(int(found[1]), int(found[2]))
    if (found := _MONTH_RANGE.fullmatch(text)) and (found[1] or found[4] or len(found[2]) == len(found[3]) == 1):
        first, last = int(found[2]), int(found[3])  # 2015/ 1- 3. is a quarter, and no other range is a day
        return _quarter(int(found[1] or NO_YEAR), last // 3) if last == first + 2 and last % 3 == 0 else None
    return _spelled(text) if _LABEL.fullmatch(text) and not _DECIMAL.fullmatch(text) else None


def _compact(digits: str) -> Label | None:
    if len(digits) not in (4, 6, 8) or (len(digits) < 8 and int(digits[:4]) not in YEARS) or digits[0] == "0":
        return None
    year = int(digits[:4])
    if len(digits) == 4:
        return Label(Kind.YEAR, year)
    if len(digits) == 6:
        return Label(Kind.PART, year, int(digits[4:]))
    return Label(Kind.DAY, year, int(digits[4:6]), int(digits[6:]))


def _spelled(text: str) -> Label | None:
    shape, numbers = "", []
    for token in _TOKEN.findall(text):
        if token[0] in "0123456789":
            role, number = "n" if len(token) <= 2 else "Y" if len(token) == 4 and token[0] != "0" else "?", int(token)
        elif token in _ROLES:
            role, number = _ROLES[token], None
        else:
            role = "M" if token in MONTHS else "R" if token in _ORDINALS else "?"
            number = MONTHS.get(token, _ORDINALS.get(token))
        shape += role
        if number is not None:
            numbers.append(number)
    if _SHORT_YEAR.match(text) and shape[:1] == "n":
        shape = {"nn": "YM", "nnn": "YMn", "nQn": "YQn"}.get(shape, "?")
    if (shape == "nnn" and ":" in text) or (shape == "nn" and not re.fullmatch(r"[0-9]+[-/][0-9]{2}", text)):
        return None  # a time of day, or a number
    if shape == "Mn" and re.fullmatch(r"[a-z]+[0-9]", text):
        return None  # apr1 and apr2 are the names of series
    if shape == "nQn" and text[1].isdigit():
        shape = "YQn"  # 90Q1, not 1Q90
    elif shape == "n" and text.endswith(_NUMBERED_MONTH):
        shape = "M"
    elif shape == "Yn" and text.endswith(_NUMBERED_MONTH):
        shape = "YM"
    return _RULES[shape](*numbers) if shape in _RULES else None


def _month(year: int, month: int) -> Label | None:
    return Label(Kind.MONTH, year, month) if 1 <= month <= 12 else None


def _quarter(year: int, quarter: int) -> Label | None:
    return Label(Kind.QUARTER, year, 3 * quarter - 2) if 1 <= quarter <= 4 else None


def _half(year: int, half: int) -> Label | None:
    return Label(Kind.HALF, year, 6 * half - 5) if 1 <= half <= 2 else None


def _year(year: int) -> Label | None:
    return Label(Kind.YEAR, year) if year in YEARS else None


def _iso_week(year: int, week: int) -> Label | None:
    try:
        return parse_label(datetime.date.fromisocalendar(year, week, 1))
    except ValueError:
        return None


def _stata_week(year: int, week: int) -> Label | None:
    """Stata starts week 1 on 1 January."""
    return parse_label(datetime.date(year, 1, 1) + datetime.timedelta(weeks=week - 1)) if 1 <= week <= 53 else None


_RULES: dict[str, Callable[..., Label | None]] = {
    shape: rule
    for shapes, rule in (
        ("Ynn YMn YmnDn", lambda year, month, day: Label(Kind.DAY, year, month, day)),
        ("nMY nmnY nDMY", lambda day, month, year: Label(Kind.DAY, year, month, day)),
        ("MnY Mnn", lambda month, day, year: Label(Kind.DAY, year, month, day)),
        ("nnY nnn", lambda *written: Label(Kind.OPEN, *written)),
        ("nMn", lambda *written: Label(Kind.OPEN_NAMED, *written)),
        ("YWn", _iso_week),
        ("WnY", lambda week, year: _iso_week(year, week)),
        ("YM nM nmn", _month),
        ("Ymn", lambda year, month: _year(year) if month == 13 else _month(year, month)),  # M13 is the annual average
        ("MY Mn mnY nY nn", lambda month, year: _month(year, month)),
        ("MMY", lambda first, last, year: _month(year, last)),
        ("YMM", lambda year, first, last: _month(year, last)),
        ("MM", lambda first, last: _month(NO_YEAR, last)),
        ("M mn", lambda month: _month(NO_YEAR, month)),
        ("YQn YnQ YR YQR YRQ", _quarter),
        ("QnY nQY Qnn nQn RY RQY QRY", lambda quarter, year: _quarter(year, quarter)),
        ("Qn nQ R RQ QR", lambda quarter: _quarter(NO_YEAR, quarter)),
        ("YHn", _half),
        ("HnY nHY", lambda half, year: _half(year, half)),
        ("Yn", lambda year, part: Label(Kind.PART, year, part)),
        ("Y YA", _year),
        ("YAn", lambda year, one: _year(year) if one <= 1 else None),
        ("YY", lambda first, second: _year(first) if second - first in (0, 1) else None),
    )
    for shape in shapes.split()
}
