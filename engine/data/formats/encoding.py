"""Bytes -> text."""

import codecs
import re

from engine.data.findings import Findings
from engine.data.formats.code_pages import by_byte_patterns, code_page
from engine.data.questions import Unclear
from engine.support.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202c\x00\x1a"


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
        encoding = code_page(content)
        if (former := by_byte_patterns(content)) != encoding:
            findings.former_encoding = former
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
