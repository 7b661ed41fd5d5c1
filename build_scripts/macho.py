"""The oldest macOS that a binary runs on, as its own header says. A wheel's tag may promise an older one."""

import struct
from collections.abc import Iterator
from pathlib import Path

Version = tuple[int, int, int]

# Apple's mach-o/loader.h and mach-o/fat.h. Each magic number gives the byte order and the header's size.
_THIN = {
    b"\xce\xfa\xed\xfe": ("<", 28),
    b"\xcf\xfa\xed\xfe": ("<", 32),
    b"\xfe\xed\xfa\xce": (">", 28),
    b"\xfe\xed\xfa\xcf": (">", 32),
}
_FAT = {b"\xca\xfe\xba\xbe": struct.Struct(">8xI8x"), b"\xca\xfe\xba\xbf": struct.Struct(">8xQ16x")}
_FIRST_JAVA_VERSION = 45  # class files start like fat binaries, with their version in place of the count
_VERSION_MIN_MACOSX, _BUILD_VERSION, _MACOS = 0x24, 0x32, 1


def minimum_macos(content: bytes) -> Version | None:
    """The highest over its processors. None if it is no Mach-O binary; ValueError if it is one that does not say."""
    try:
        return max((_declared(content, start) for start in _slices(content)), default=None)
    except (struct.error, KeyError):
        raise ValueError("its Mach-O header is damaged") from None


def minimums(folder: Path) -> dict[Path, Version]:
    """Of every binary below the folder, whatever its name: those of a framework have no suffix."""
    found = {}
    for path in sorted(folder.rglob("*")):
        try:
            if path.is_file() and not path.is_symlink() and (version := minimum_macos(path.read_bytes())):
                found[path.relative_to(folder)] = version
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
    return found


def dotted(version: Version) -> str:
    return ".".join(map(str, version if version[2] else version[:2]))


def _slices(content: bytes) -> Iterator[int]:
    if content[:4] in _THIN:
        yield 0
    elif (entry := _FAT.get(content[:4])) and (count := int.from_bytes(content[4:8])) < _FIRST_JAVA_VERSION:
        for index in range(count):
            (start,) = entry.unpack_from(content, 8 + index * entry.size)
            if not content.startswith(b"!<arch>", start):  # a static library is never loaded
                yield start


def _declared(content: bytes, start: int) -> Version:
    order, header = _THIN[content[start : start + 4]]
    (commands,), at = struct.unpack_from(order + "I", content, start + 16), start + header
    for _ in range(commands):
        command, size = struct.unpack_from(order + "II", content, at)
        if size < 8:
            raise struct.error("a load command without a size")
        if command in (_VERSION_MIN_MACOSX, _BUILD_VERSION):
            first, second = struct.unpack_from(order + "II", content, at + 8)
            if command == _VERSION_MIN_MACOSX or first == _MACOS:
                packed = first if command == _VERSION_MIN_MACOSX else second
                return packed >> 16, packed >> 8 & 0xFF, packed & 0xFF
        at += size
    raise ValueError("it declares no minimum macOS")
