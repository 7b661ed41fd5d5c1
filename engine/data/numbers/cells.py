"""One cell as a number."""

import datetime
import math
import re
import unicodedata
from functools import lru_cache

from engine.data.grid import Cell

_MISSING = re.compile(
    r"[-–—−.:…_*?/ ]*|: ?[a-z@]{1,4}|\.[a-z]|[(\[](?:[a-z]|n\.?a\.?)[)\]]|<na>|x|n[./ ]?[acdv]\.?|nan|nat|null|none|nil"
    r"|missing|no data|not available|k\.? ?a\.?|s/?d|#(?:n/a|na|nv|n/d|n/b)(?: .*)?|@na",
    re.IGNORECASE,
)
_SUPERSCRIPTS = re.compile(r"[¹²³⁰-⁾]")
_CURRENCY = re.compile(
    r"(?:US|[ACRS]|AU|CA|HK|NZ)?\$|[£¥¢₠-₿]|zł|Kč|(?<![A-Za-z])(?:USD|EUR|GBP|CHF|JPY|CAD|AUD|CNY|SEK|NOK|DKK|PLN|kr|Ft)"
    r"(?![A-Za-z0-9])"  # EUR1 is a code
)
# Status flags: provisional, estimated, revised, break and the like. A bare m or b could mean millions or billions.
_FLAG = re.compile(r"(?:[*†‡]+| ?[(\[][A-Za-z]{1,3}[)\]]| [bcdefinprsuz]{1,3}|[pre]| ?[PERF])$")
_SCALE = re.compile(r"(?: ?(?:[Kk]|mn|bn|tn)|[MBT])$")
_POWERS = {"k": 3, "m": 6, "b": 9, "t": 12}


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+|[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}}"
    return re.compile(rf"({grouped}|[0-9]*)(?:{decimal}([0-9]*))?(?:[eE]([-+]?[0-9]{{1,3}}))?")


_DIGITS = {"point": _pattern(r"\.", ","), "comma": _pattern(",", r"\.")}


def parse_number(cell: Cell, mark: str) -> float | None:
    """The value, NaN for a missing mark, or None for anything else. `mark` is "point" or "comma"."""
    if isinstance(cell, float):
        return None if math.isinf(cell) else cell
    return None if isinstance(cell, datetime.date) or len(cell) > 80 else _parse_text(cell, mark)


def is_number(cell: Cell) -> bool:
    """Whether the cell holds a value under either decimal mark."""
    return any(value is not None and not math.isnan(value) for value in (parse_number(cell, m) for m in _DIGITS))


def is_word(cell: Cell) -> bool:
    """Whether the cell is text that is neither a value nor a missing mark."""
    return isinstance(cell, str) and all(parse_number(cell, mark) is None for mark in _DIGITS)


@lru_cache(maxsize=4096)
def _parse_text(cell: str, mark: str) -> float | None:
    if found := _DIGITS[mark].fullmatch(cell):
        return _value(found, 0)
    text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub("", cell)).lstrip("'=").strip('" ')
    if _MISSING.fullmatch(text):
        return math.nan
    text = text.replace("−", "-").replace("–", "-")
    text = _CURRENCY.sub("", text).strip()
    power = 0
    if scale := _SCALE.search(text):
        text, power = text[: scale.start()], _POWERS[scale[0].strip()[0].lower()]
    sign, text = _sign(_FLAG.sub("", text).replace("%", "", 1).strip())
    found = _DIGITS[mark].fullmatch(text)
    value = _value(found, power) if found else None
    return None if value is None or math.isnan(value) else sign * value


def _sign(text: str) -> tuple[int, str]:
    if text.startswith("(") and text.endswith(")"):
        return -1, text[1:-1].strip()
    if text.startswith("-"):
        return -1, text[1:].lstrip()
    if text.endswith("-"):
        return -1, text[:-1].rstrip()
    return 1, text.removeprefix("+").lstrip()


def _value(found: re.Match[str], power: int) -> float | None:
    whole, fraction = re.sub(r"[^0-9]", "", found[1]), found[2] or ""
    if not whole and not fraction:
        return math.nan if found[0] in ("", ".") else None
    value = float(f"{whole}.{fraction}e{int(found[3] or 0) + power}")  # scaled in decimal, so 154.25K is exact
    return value if math.isfinite(value) else None
