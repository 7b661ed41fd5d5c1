"""The true size of an xls workbook, whose sheets the reader unfolds into full rectangles as soon as it opens it."""

import struct
from collections.abc import Iterator

from engine.data.formats.workbook import DAMAGED, LOCKED
from engine.data.limits import check_extent
from engine.support.errors import InputError

_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64
_BEGIN, _DIMENSIONS, _SEVERAL_NUMBERS, _PASSWORD = 0x0809, 0x0200, 0x00BD, 0x002F
_VALUES = {0x0006, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E, _SEVERAL_NUMBERS}


def checked_xls_records(content: bytes) -> bytes:
    try:
        cells, records = 0, _workbook_stream(content)
        for rows, columns in _extents(records):
            check_extent(rows, columns, cells)
            cells += rows * columns
        return records
    except (struct.error, IndexError, ValueError) as error:
        raise InputError(DAMAGED) from error


def _extents(stream: bytes) -> Iterator[tuple[int, int]]:
    rows = columns = at = 0
    while at + 10 <= len(stream):
        kind, length, row, column = struct.unpack_from("<4H", stream, at)
        if kind == _PASSWORD:
            raise InputError(LOCKED)
        if kind == _BEGIN and column == 0x10:  # a worksheet, not a chart inside one
            yield rows, columns
            rows = columns = 0
        elif kind == _DIMENSIONS and length == 14:  # the reader reserves room for what is declared
            top, bottom, left, right = struct.unpack_from("<IIHH", stream, at + 4)
            check_extent(abs(bottom - top), abs(right - left))
        elif kind in _VALUES:
            count = (length - 6) // 6 if kind == _SEVERAL_NUMBERS else 1
            rows, columns = max(rows, row + 1), max(columns, column + count)
        at += 4 + length
    yield rows, columns


def _workbook_stream(content: bytes) -> bytes:
    """An xls file is a small file system: sectors, a table that chains them, and a directory."""
    shift, _, _, _, _, table_sectors, directory, _, _, small_table, _, more, _ = struct.unpack_from(
        "<HHHIIIIIIIIII", content, 30
    )
    if shift not in (9, 12) or table_sectors << shift > len(content):
        raise ValueError("impossible header")
    size, body = 1 << shift, content[1 << shift :]
    places = _numbers(content[76:512])
    while more < _LAST_SECTOR and len(places) < table_sectors:
        *further, more = _numbers(body[more * size : (more + 1) * size])
        places += further
    table = _numbers(b"".join(body[place * size : (place + 1) * size] for place in places[:table_sectors]))
    entries = _chain(body, size, table, directory)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): struct.unpack_from(
            "<II", entries, at + 116
        )
        for at in range(0, len(entries) - 127, 128)
    }
    if "encryptedpackage" in streams:
        raise InputError(LOCKED)
    if not (found := streams.get("workbook") or streams.get("book")):
        raise InputError("This Office file is not a workbook. Copy its table into a spreadsheet, or paste it here.")
    start, length = found
    if length >= _SMALL_STREAM:
        return _chain(body, size, table, start)[:length]
    small_body = _chain(body, size, table, struct.unpack_from("<I", entries, 116)[0])
    return _chain(small_body, _SMALL_SECTOR, _numbers(_chain(body, size, table, small_table)), start)[:length]


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(body: bytes, size: int, table: list[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector < _LAST_SECTOR:
        if len(parts) * size > len(body):
            raise ValueError("the chain of sectors loops")
        parts.append(body[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(parts)
