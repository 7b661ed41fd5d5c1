"""Compressed files and zip archives, unpacked in pieces so that the limits hold whatever they declare."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, Any

from engine.data.limits import FILE_BYTES, check_inner_size, check_unpacked_size
from engine.support.errors import InputError
from engine.support.wording import listed

_OPENERS: dict[bytes, Any] = {rb"\x1f\x8b": gzip.open, rb"BZh[1-9]1AY": bz2.open, rb"\xfd7zXZ\x00": lzma.open}
_MOST_MEMBERS = 200


def is_compressed(content: bytes) -> bool:
    return any(re.match(mark, content) for mark in _OPENERS)


def decompressed(content: bytes) -> bytes:
    opener = next(opener for mark, opener in _OPENERS.items() if re.match(mark, content))
    with _refusing_damage(), opener(io.BytesIO(content)) as stream:
        return _limited(stream)


def member_names(content: bytes) -> list[str]:
    with _refusing_damage("This workbook or zip archive"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.namelist()


def data_members(content: bytes, extensions: tuple[str, ...]) -> list[str]:
    """The names of the data files in a zip archive, without the shadows that macOS adds."""
    everything = [name for name in dict.fromkeys(member_names(content)) if not name.endswith("/")]
    paths = {name: PurePosixPath(name) for name in everything if not name.startswith("__MACOSX/")}
    names = [name for name, path in paths.items() if path.suffix[1:].lower() in extensions and path.name[0] != "."]
    if not names:
        held = f" ({listed(everything, most=3)})" if everything else ""
        raise InputError(f"This zip archive{held} holds no data file that can be read. Download the data as CSV.")
    if len(names) > _MOST_MEMBERS:
        raise InputError(f"This zip archive holds {len(names):,} data files. Unpack it and open those that you need.")
    return names


def member_contents(content: bytes, names: list[str]) -> Iterator[bytes]:
    with _refusing_damage(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [archive.getinfo(name) for name in names]
        check_unpacked_size(sum(member.file_size for member in members))
        for member in members:
            if member.flag_bits & 1:
                raise InputError("This zip archive is protected by a password. Unpack it and open the file inside.")
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack unbounded
                raise InputError("This zip archive is packed in a rare way. Unpack it and open the file inside.")
            check_inner_size(member.file_size)
            with archive.open(member) as stream:
                yield _limited(stream)


def _limited(stream: IO[bytes]) -> bytes:
    pieces: list[bytes] = []
    size = 0
    while size <= FILE_BYTES and (piece := stream.read(2**20)):
        pieces.append(piece)
        size += len(piece)
    check_inner_size(size)
    return b"".join(pieces)


@contextmanager
def _refusing_damage(what: str = "This archive") -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{what} is damaged or incomplete. Download it again.") from error
