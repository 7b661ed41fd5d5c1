"""Bytes -> text."""

import codecs
import re

from engine.data.findings import Findings
from engine.data.questions import Unclear
from engine.support.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202c\x00\x1a"
_SAMPLE = 200_000


def decode(content: bytes, chosen: str | None, findings: Findings) -> str:
    encoding = chosen or _unicode_form(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise Unclear(
            f"'{chosen}' is no known encoding. Give one such as utf-8 or cp1252.", options=("encoding",)
        ) from None
    except ValueError as error:
        if chosen or encoding != "utf-8":
            findings.guess("encoding", encoding)
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise Unclear(
                f"Line {line} is not valid {encoding}. Choose another encoding.", options=("encoding",)
            ) from None
        content = content.removeprefix(codecs.BOM_UTF8)
        encoding = _code_page(content)
        text = content.decode(encoding, errors="replace")
        findings.note(
            f"The text was read as {encoding}. If names look wrong, choose another encoding.", options=("encoding",)
        )
    findings.guess("encoding", encoding)
    head = text[:4096].rstrip("\x00")
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > max(2, len(head) // 50):
        raise (Unclear if chosen else InputError)(
            f"This is neither a workbook nor text in {encoding}. Save the data as xlsx or CSV and open that."
        )
    return without_invisible(text)


def without_invisible(text: str) -> str:
    for character in _INVISIBLE:
        text = text.replace(character, "")
    return text


def _unicode_form(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > min(len(content), 2000) // 4 and min(even, odd) < max(even, odd) // 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _code_page(content: bytes) -> str:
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


def _attempt(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)[:_SAMPLE]
    except UnicodeError:
        return ""
