"""rdata's parser of R's files, within the limits, and able to step over raw vectors. Nothing in a file is run."""

import re
import struct
from functools import lru_cache, partial
from typing import Any

from rdata.parser import DEFAULT_ALTREP_MAP, RObject
from rdata.parser._ascii import ParserASCII
from rdata.parser._binary import ParserBinary
from rdata.parser._parser import parse_r_object_info
from rdata.parser._xdr import ParserXDR

from engine.data.limits import PARTS, R_OBJECTS, TAGS, check_cells, check_count

_START = re.compile(rb"(?:RD[XAB][23]\r?\n)?([XAB])\r?\n")
_TEXT, _TEXTS, _RAW, _HAS_ATTRIBUTES = 9, 16, 24, 0x200
_MOST_DEFERRED = 500_000
_TEXT_HEAD = struct.Struct(">ii")  # flags and length
_info = lru_cache(maxsize=64)(parse_r_object_info)


def parse_r(content: bytes) -> Any:
    start = _START.match(content)
    assert start is not None
    sizes = [0, 0]

    def bounded(expand: Any, state: Any) -> Any:
        sizes[0] += abs(int(state.value[0]))  # 1:2e9 is stored in a few bytes
        check_cells(sizes[0])
        return expand(state)

    def as_texts(expand: Any, state: Any) -> Any:
        sizes[1] += len(state.value[0].value)
        check_count(sizes[1], _MOST_DEFERRED, "numbers stored as text")
        return expand(state)

    guards = {b"compact_intseq": bounded, b"compact_realseq": bounded, b"deferred_string": as_texts}
    expansions = {
        name: partial(guards[name], each) if name in guards else each for name, each in DEFAULT_ALTREP_MAP.items()
    }
    kind = {b"X": _Portable, b"A": _Text, b"B": _Native}[start[1]]
    parser: Any = kind(memoryview(content)[start.end() :], expand_altrep=True, altrep_constructor_dict=expansions)
    parsed = parser.parse_all()
    parser.check_complete()
    return parsed.object


class _Bounded:
    file: Any
    _objects = _texts = _last = 0

    def parse_int(self) -> int:
        self._last = super().parse_int()  # type: ignore[misc]
        return self._last

    def parse_R_object(self, *args: Any, **keywords: Any) -> Any:
        self._objects += 1
        check_count(self._objects - self._texts, R_OBJECTS, "objects")
        try:
            return super().parse_R_object(*args, **keywords)  # type: ignore[misc]
        except NotImplementedError:
            if (flags := self._last) & 0xFF != _RAW:  # the flags are the last that was read of an unknown kind
                raise
        self._skip(self.parse_int())
        attributes = self.parse_R_object(*args[:2]) if flags & _HAS_ATTRIBUTES else None
        return RObject(info=parse_r_object_info(flags), value=None, attributes=attributes)

    def _parse_vector_value(self, *lists: Any) -> list[Any]:
        of_texts, length = self._last & 0xFF == _TEXTS, self.parse_int()
        if not of_texts:
            check_count(length, R_OBJECTS, "objects")
            return [self.parse_R_object(*lists) for _ in range(length)]
        self._texts += max(length, 0)
        check_count(self._texts, TAGS, "texts")
        return self._parse_texts(length)

    def _parse_texts(self, length: int) -> list[Any]:
        check_count(self._texts, PARTS, "texts in this form of file")
        return [self.parse_R_object([], None) for _ in range(length)]

    def _skip(self, length: int) -> None:
        self.file.read(max(length, 0))


class _Portable(_Bounded, ParserXDR):
    def _parse_texts(self, length: int) -> list[Any]:
        """Equal texts share one object: the keys of a long table would otherwise take most of the time and memory."""
        known: dict[tuple[int, bytes | None], Any] = {}
        texts, read = [], self.file.read
        for _ in range(length):
            flags, size = _TEXT_HEAD.unpack(read(_TEXT_HEAD.size))
            if (key := (flags, read(size) if size >= 0 else None)) not in known:
                if flags & (0xFF | _HAS_ATTRIBUTES) != _TEXT:
                    raise ValueError("no text")
                known[key] = RObject(info=_info(flags), value=key[1], attributes=None)
            texts.append(known[key])
        self._objects += length
        return texts


class _Native(_Bounded, ParserBinary):
    pass


class _Text(_Bounded, ParserASCII):
    def _skip(self, length: int) -> None:
        check_count(length, TAGS, "raw bytes")
        for _ in range(length):
            self.file.readline()
