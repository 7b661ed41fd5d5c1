"""The code page of a text that is not Unicode. A table may have only a word or two to go by."""

import re
from functools import cache

from engine.data.dates.cldr import UNIT_NAMES
from engine.data.dates.months import MONTHS, WORD, plain

_SAMPLE = 200_000
_MOST_FIELDS = 300
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257")
_OTHER_ALPHABETS = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp866", "koi8-r")
# Each national standard puts its everyday characters in one range of two-byte codes.
_EVERYDAY = {
    "cp932": (0x829F, 0x9872),
    "cp949": (0xB0A1, 0xC8FE),
    "gb18030": (0xB0A1, 0xD7F9),
    "cp950": (0xA440, 0xC67E),
    "euc-jp": (0xA4A1, 0xCFD3),
}
# Frequent in headings, and missing from lists that were made from prose.
_HEADING_CHARACTERS = (
    "価額円替為債株輸総産費預貸売買業銀郵値単億季币汇股贷债涨跌幅售储额盘價匯貸漲盤產總幣額數時間臺灣國"
    "년월일분기금리환율가격물지수종합날짜원달러국채생산소비출입업총액주식거래량시고저평균점통화실질명목"
)
_HEADING_WORDS = "tarih değer fiyat ημερομηνία τιμή дата цена"


def code_page(content: bytes) -> str:
    plain_guess = by_byte_patterns(content)
    if plain_guess == "utf-8":
        return plain_guess
    # Fields, since the figures around a heading would drown it.
    fields = re.findall(rb"[^\r\n\t,;\"]+", content[:_SAMPLE])
    sample = b"\n".join(list(dict.fromkeys(field for field in fields if not field.isascii()))[:_MOST_FIELDS])
    scores = {name: _east_asian_score(sample, name) for name in _EVERYDAY}
    if scores[best := max(scores, key=lambda name: scores[name])] >= 0.5:
        return best
    known = {name: _known_words(sample, name) for name in (plain_guess, *_LATIN, *_OTHER_ALPHABETS)}
    if known[best := max(known, key=lambda name: known[name])]:
        return best
    return _by_letter_frequencies(sample) if plain_guess == "cp1251" else plain_guess


def by_byte_patterns(content: bytes) -> str:
    """A guess from the bytes above 127: Latin scripts have them singly, the others in runs."""
    loosely = content[:_SAMPLE].decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", loosely)) >= 2 * loosely.count("\ufffd") > 0:
        return "utf-8"  # with a stray byte
    runs = re.findall(rb"[\x80-\xff]+", content[:_SAMPLE])
    high = b"".join(runs)
    if re.search("[ぁ-ヿ]{2}", _attempt(content, "cp932")):
        return "cp932"
    if len(high) > 2.5 * len(runs):
        in_pairs = all(len(run) % 2 == 0 for run in runs) and _attempt(content, "gb2312")
        mostly_small_cyrillic = sum(byte >= 0xE0 for byte in high) > 0.6 * len(high)
        return "gb18030" if in_pairs and not mostly_small_cyrillic else "cp1251"
    # Inside a word, these bytes are letters of one code page and punctuation, or nothing, in cp1252.
    if re.search(rb"[A-Za-z][\xb3\xb9\xbf\x9f\x9d][a-z]", content[:_SAMPLE]):
        return "cp1250"
    if re.search(rb"[A-Za-z][\x81\x82\x84\x94][a-z]", content[:_SAMPLE]):
        return "cp850"
    return "cp1252"


def _east_asian_score(sample: bytes, encoding: str) -> float:
    """1 if every character is a frequent one, 0.5 if an everyday one, 0 if rare or inside a Latin word."""
    text = _attempt(sample, encoding)
    low, high = _EVERYDAY[encoding]
    scores = []
    for found in re.finditer(r"[^\x00-\x7f\u3000-\u303f\uff01-\uff5e]", text):
        character, around = found[0], text[max(0, found.start() - 1) : found.end() + 1]
        code = int.from_bytes(character.encode(encoding, "replace"))
        alone = around.replace(character, "", 1).isascii()
        everyday = low <= code <= high or (encoding == "cp932" and character == "ー")
        if not everyday or (alone and re.search("[A-Za-z]", around)):
            scores.append(0.0)
        else:
            scores.append(1 if character in _frequent_characters() else 0.3 if alone else 0.5)
    if encoding == "cp950" and len(scores) > 7 and len(re.findall(rb"[\x80-\xff]", sample)) == 2 * len(scores):
        return 0  # two in five of its characters end in a byte below 128
    return sum(scores) / len(scores) if scores and (len(scores) > 2 or max(scores) == 1) else 0


@cache
def _frequent_characters() -> frozenset[str]:
    from charset_normalizer.constant import COMMON_CJK_CHARACTERS, FREQUENCIES

    lists = (letters for name, letters in FREQUENCIES.items() if name.startswith(("Japanese", "Korean", "Chinese")))
    return frozenset(COMMON_CJK_CHARACTERS).union(_HEADING_CHARACTERS, *lists)


def _known_words(sample: bytes, encoding: str) -> int:
    """Names of months and periods come out as words only in their own code page."""
    known = MONTHS.keys() | plain(" ".join([*UNIT_NAMES.values(), _HEADING_WORDS])).split()
    found = set(WORD.findall(_attempt(sample, encoding)))
    return sum(len(word) > 2 and not word.isascii() and plain(word) in known for word in found)


def _by_letter_frequencies(sample: bytes) -> str:
    """Cyrillic, unless that is gibberish or the words are plainly another language's."""
    from charset_normalizer import from_bytes

    matches = {
        name: from_bytes(sample, cp_isolation=[name], enable_fallback=False, preemptive_behaviour=False).best()
        for name in _OTHER_ALPHABETS
    }
    scores = {name: match.coherence - match.chaos for name, match in matches.items() if match is not None}
    best = max(scores, key=lambda name: scores[name], default="cp1251")
    return best if scores.get(best, -1) > scores.get("cp1251", -1) + 0.1 and len(sample) >= 12 else "cp1251"


def _attempt(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)[:_SAMPLE]
    except UnicodeError:
        return ""
