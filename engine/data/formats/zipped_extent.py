"""The true size of a zipped workbook (xlsx, xlsb, ods), measured in small pieces before it is opened.

The reader holds a sheet as a full rectangle, so two cells far apart, in a file of a few kilobytes, would take all
memory. What a file declares about its own size is not trusted.
"""

import copy
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator

from engine.data.formats.workbook import DAMAGED, LOCKED
from engine.data.grid import column_index
from engine.data.limits import REPEATS, UNPACKED_BYTES, check_count, check_extent, check_swelling, check_unpacked_size
from engine.support.errors import InputError

Extent = tuple[int, int]

_PIECE = 2**20
_LONG_TEXT = 100
_CELL = re.compile(rb"<(?:\w+:)?c(?=[\s>])([^<>]*+)(?<!/)>")
_PLAIN_CELL = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,7})"[^<>]*+(?<!/)>')
_BLANK = re.compile(rb"<(?:\w+:)?(?:row|c)(?=[\s/])[^<>]*+(?<=/)>")
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)(?=[\s>/])([^<>]*+)>")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,9})([0-9]{1,18})""")
_SHARED_TEXT = re.compile(rb"""t=["']s["'][^<>]*+>\s*<(?:\w+:)?v>([0-9]{1,9})""")
_ODS_TAG = re.compile(rb"<(table:table|table:table-row|table:(?:covered-)?table-cell|text:s)(?=[\s>/])([^<>]*+)>")
_ODS_REPEAT = re.compile(rb"""(?:-repeated|text:c)\s*=\s*["']\+?([0-9]{1,18})""")


def is_workbook(names: list[str]) -> bool:
    return any(name.lower().endswith(("workbook.xml", "workbook.bin", "content.xml")) for name in names)


def check_zipped_workbook(content: bytes) -> int:
    """The bytes that it unpacks to."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check(archive)
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, IndexError) as error:
        raise InputError(DAMAGED) from error


def _check(archive: zipfile.ZipFile) -> None:
    members = archive.infolist()
    check_unpacked_size(sum(member.file_size for member in members))
    if any(member.flag_bits & 1 for member in members):
        raise InputError(LOCKED)
    for member in members:
        check_swelling(member.compress_size, member.file_size)
    long_texts = _long_shared_texts(archive)
    cells = 0
    for member in members:
        name, pieces = member.filename.lower(), _pieces(archive, member)
        extents: Iterable[Extent] = ()
        if name == "content.xml":
            extents = _ods_extents(_whole_tags(pieces))
        elif name.endswith(".bin") and "sheets/sheet" in name:
            extents = [_xlsb_extent(pieces)]
        elif name.endswith(".xml") and "sharedstrings" not in name:
            extents = [_xlsx_extent(_whole_tags(pieces), long_texts)]
        for rows, columns in extents:
            check_extent(rows, columns, cells)
            cells += rows * columns
        for _ in pieces:  # every part is unpacked once, to prove its size
            pass


def _pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    unbounded = copy.copy(member)
    unbounded.file_size = UNPACKED_BYTES + _PIECE  # or zipfile would stop at the declared size
    size = 0
    with archive.open(unbounded) as stream:
        while piece := stream.read(_PIECE):
            size += len(piece)
            if size > member.file_size:
                raise InputError(DAMAGED)
            yield piece


def _whole_tags(pieces: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for piece in pieces:
        text = rest + piece
        cut = text.rfind(b"<")
        cut = len(text) if cut < 0 or b">" in text[cut:] else cut
        if len(text) - cut > _PIECE:
            raise InputError(DAMAGED)
        rest = text[cut:]
        yield text[:cut]


def _long_shared_texts(archive: zipfile.ZipFile) -> dict[int, int]:
    """The length of each long text that cells refer to by number: every such cell gets its own copy."""
    lengths: dict[int, int] = {}
    number = length = 0
    for member in archive.infolist():
        if member.filename.lower().endswith("sharedstrings.xml"):
            for text in _whole_tags(_pieces(archive, member)):
                *ended, unfinished = re.split(rb"</(?:\w+:)?si>", text)
                for item in ended:
                    if length + len(item) > _LONG_TEXT:
                        lengths[number] = length + len(item)
                    number, length = number + 1, 0
                length += len(unfinished)
    return lengths


def _xlsx_extent(texts: Iterable[bytes], long_texts: dict[int, int]) -> Extent:
    rows = columns = row = column = copied = filled = repeats = 0
    for text in texts:
        plain, blanks = _PLAIN_CELL.findall(text), _BLANK.findall(text) if b"/>" in text else []
        repeats += len(blanks) - len(set(blanks))
        if plain and len(plain) == _count_filled(text):
            letters, numbers = zip(*plain, strict=True)
            filled, repeats = filled + len(plain), repeats + len(plain) - len(set(plain))
            rows = max(rows, *map(int, set(numbers)))
            columns = max(columns, *(column_index(each.decode("ascii")) + 1 for each in set(letters)))
            row, column = int(numbers[-1]), column_index(letters[-1].decode("ascii")) + 1
        else:  # addresses are optional: a row or cell without one follows the one before
            tags = _ROW_OR_CELL.findall(text)
            addressed = [tag for tag in tags if b"r=" in tag[1] and not tag[1].endswith(b"/")]
            repeats += len(addressed) - len(set(addressed))
            for tag, attributes in tags:
                found = _REFERENCE.search(attributes)
                if tag == b"row":
                    row, column = int(found[2]) if found else row + 1, 0
                    continue
                column = column_index(found[1].decode("ascii")) + 1 if found else column + 1
                if not attributes.endswith(b"/"):
                    rows, columns = max(rows, int(found[2]) if found else row), max(columns, column)
                    filled += 1
        check_extent(rows, columns)
        check_count(max(repeats, filled - rows * columns), REPEATS, "cells that are written more than once")
        if long_texts:
            uses = Counter(_SHARED_TEXT.findall(text))
            copied += sum(count * long_texts.get(int(number), 0) for number, count in uses.items())
            check_unpacked_size(copied)
    return rows, columns


def _count_filled(text: bytes) -> int:
    """Cells that have content. Those that only carry a style close themselves, and the reader skips them."""
    plainly_written = b":c" not in text and b"<c>" not in text and b"/>" not in text
    return text.count(b"<c ") if plainly_written and b"<c\n" not in text else len(_CELL.findall(text))


def _ods_extents(texts: Iterable[bytes]) -> Iterator[Extent]:
    rows = columns = row = column = spaces = 0
    for text in texts:
        for tag, attributes in _ODS_TAG.findall(text):
            repeat = int(found[1]) if (found := _ODS_REPEAT.search(attributes)) else 1
            if tag == b"table:table":
                yield rows, columns
                rows = columns = row = 0
            elif tag == b"table:table-row":
                row, column = row + repeat, 0
            elif tag == b"text:s":
                spaces += repeat
            else:
                column += repeat
                if b"value" in attributes or b"formula" in attributes:
                    rows, columns = row, max(columns, column)
        check_extent(rows, columns)
        check_unpacked_size(spaces)
    yield rows, columns


def _xlsb_extent(pieces: Iterable[bytes]) -> Extent:
    """Each record is a type and a length, in 7-bit groups, then its data. Type 0 starts a row; 2 to 11 are values."""
    rows = columns = row = at = 0
    data = b""
    for piece in pieces:
        data, at = data[at:] + piece, max(0, at - len(data))
        while at + 10 <= len(data):
            kind, at = _seven_bit_number(data, at, 2)
            length, at = _seven_bit_number(data, at, 4)
            first = int.from_bytes(data[at : at + 4], "little") + 1
            if kind == 0:
                row = first
            elif 2 <= kind <= 11:
                rows, columns = max(rows, row), max(columns, first)
            at += length
        check_extent(rows, columns)
    return rows, columns


def _seven_bit_number(data: bytes, at: int, most: int) -> tuple[int, int]:
    number = 0
    for place in range(most):
        number |= (data[at + place] & 0x7F) << 7 * place
        if data[at + place] < 0x80:
            break
    return number, at + place + 1
