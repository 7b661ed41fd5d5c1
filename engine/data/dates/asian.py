"""Periods as they are written in East Asia and Thailand, put into the words and years that the other rules know."""

import re

from engine.data.dates.months import plain

# The year before each era's first.
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018, "民國": 1911, "民国": 1911}
_INITIALS = {"m": 1867, "t": 1911, "s": 1925, "h": 1988, "r": 2018}
_BUDDHIST_LEAD = 543

ERA = re.compile(rf"({'|'.join(_ERAS)}) ?(元|[0-9]{{1,3}})(?![0-9])")
_ERA_INITIAL = re.compile(r"^([mtshr]) ?(元|[0-9]{1,2})(?= ?年|[./-] ?[0-9]{1,2}[./-] ?[0-9]|(?<![mt].)\.[0-9]{1,2}$)")
_DIGITS = str.maketrans("〇零一二三四五六七八九", "00123456789")
_TENS = re.compile(r"([1-9]?)十([1-9]?)")
_THAI_YEAR = re.compile(r"(?<=[\u0e01-\u0e4e])([. /-]*)(25[0-9]{2}|24[0-9]{2}|[0-9]{2})$")
_WORDS = [
    (re.compile(plain(pattern)), words)
    for pattern, words in (
        (r"(?:第|제)? ?([1-4])(?:/4)? ?(?:4半期|季度|季|분기)", r" q\1 "),  # 四半期, with its numeral made a digit
        (r"上半年|상반기", " h1 "),
        (r"下半年|하반기", " h2 "),
        (r"([0-9]) ?年度末?$", r"\1年"),  # with a month or quarter, a fiscal year's would lie elsewhere
        (r"(?<=[年月])(?:末|份)|(?<=月)期|西暦|中華|中华", ""),
        (r"(?<=[年日]) ?\([^()]*\)", ""),  # the weekday, or the year in another calendar
    )
]


def westernised(text: str) -> str:
    """`text` has been through `plain`."""
    if not text.isascii():
        text = _TENS.sub(lambda found: (found[1] or "1") + (found[2] or "0"), text.translate(_DIGITS))
        text = _without_era(text, ERA, _ERAS)
    text = _without_era(text, _ERA_INITIAL, _INITIALS)
    if not text.isascii():
        for pattern, words in _WORDS:
            text = pattern.sub(words, text)
        text = _THAI_YEAR.sub(lambda found: found[1] + _from_buddhist(int(found[2])), text)
    return text.strip()


def _without_era(text: str, pattern: re.Pattern[str], eras: dict[str, int]) -> str:
    if not (found := pattern.search(text)):
        return text
    year = eras[found[1]] + (1 if found[2] == "元" else int(found[2]))
    return f"{text[: found.start()]}{year}{text[found.end() :].replace('.', '/')}"  # 2019.4 would be a number


def _from_buddhist(year: int) -> str:
    return str((year + 2500 if year < 100 else year) - _BUDDHIST_LEAD)
