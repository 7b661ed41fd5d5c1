"""The parts from which a format is described: each says how one kind of value is written to JSON and read back.

Reading is driven by that description and never by the file, so a file cannot name a class or run anything. It raises
ValueError, TypeError or KeyError when a value is not of its kind.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

_DTYPES = {"f": "<f8", "b": "|b1", "M": "<M8[D]"}


class Arrays:
    """A project's arrays, which stand beside the JSON as raw bytes and in it as references."""

    def __init__(self, fetch: Callable[[str], bytes] | None = None) -> None:
        self.by_name: dict[str, np.ndarray] = {}
        self._fetch = fetch

    def put(self, array: np.ndarray) -> dict[str, Any]:
        name, dtype = f"{'new' if self._fetch else 'arrays'}/{len(self.by_name)}", _DTYPES.get(array.dtype.kind, "<f8")
        self.by_name[name] = array.astype(dtype, copy=False)
        return {"array": name, "dtype": dtype, "shape": list(array.shape)}

    def get(self, reference: Any, dtype: str = "<f8") -> np.ndarray:
        if expect(dict, reference)["dtype"] != dtype:
            raise ValueError(f"an array of {reference['dtype']}")
        name = expect(str, reference["array"])
        if name not in self.by_name and self._fetch:
            self.by_name[name] = np.frombuffer(self._fetch(name), dtype).copy()
        return self.by_name[name].view(dtype).reshape(reference["shape"])


@dataclass(frozen=True)
class Codec:
    write: Callable[[Any, Arrays], Any]
    read: Callable[[Any, Arrays], Any]
    attribute: str = ""  # in a record, where it is not the key itself
    may_be_absent: bool = False  # in a record; the class's default then holds
    parts: dict[str, "Codec"] = field(default_factory=dict)  # of a record
    build: Any = None  # a record's class
    inner: "Codec | None" = None  # what a list holds, or an optional value is


def expect(kind: type, value: Any) -> Any:
    if type(value) is not kind:
        raise TypeError(f"{type(value).__name__} in place of {kind.__name__}")
    return value


def _plain(kind: type) -> Codec:
    return Codec(lambda value, _: kind(value), lambda value, _: expect(kind, value))


def _array(dtype: str) -> Codec:
    return Codec(lambda value, arrays: arrays.put(np.asarray(value)), lambda value, arrays: arrays.get(value, dtype))


TEXT, WHOLE, FLAG = _plain(str), _plain(int), _plain(bool)
NUMBER = Codec(
    lambda value, _: float(value) if math.isfinite(value) else str(float(value)),
    lambda value, _: float(value) if type(value) is int or value in ("nan", "inf", "-inf") else expect(float, value),
)
NUMBERS, FLAGS, DATES = (_array(dtype) for dtype in _DTYPES.values())


def optional(codec: Codec) -> Codec:
    return Codec(
        lambda value, arrays: None if value is None else codec.write(value, arrays),
        lambda value, arrays: None if value is None else codec.read(value, arrays),
        inner=codec,
    )


def list_of(codec: Codec) -> Codec:
    """Read back as a tuple."""
    return Codec(
        lambda values, arrays: [codec.write(value, arrays) for value in values],
        lambda values, arrays: tuple(codec.read(value, arrays) for value in expect(list, values)),
        inner=codec,
    )


def converted(codec: Codec, to_stored: Callable[[Any], Any], from_stored: Callable[[Any], Any]) -> Codec:
    return Codec(
        lambda value, arrays: codec.write(to_stored(value), arrays),
        lambda value, arrays: from_stored(codec.read(value, arrays)),
        inner=codec,
    )


def record(build: Any, /, **parts: Codec) -> Codec:
    """An object with these keys. Other keys in the file are passed over."""

    def write(value: Any, arrays: Arrays) -> dict[str, Any]:
        return {key: part.write(getattr(value, part.attribute or key), arrays) for key, part in parts.items()}

    def read(value: Any, arrays: Arrays) -> Any:
        present = {key: part for key, part in parts.items() if key in expect(dict, value) or not part.may_be_absent}
        return build(**{part.attribute or key: part.read(value[key], arrays) for key, part in present.items()})

    return Codec(write, read, parts=parts, build=build)


def held_in(attribute: str, codec: Codec) -> Codec:
    """For a key whose attribute has another name, so that the code can be renamed and the format stay."""
    return Codec(codec.write, codec.read, attribute, codec.may_be_absent, inner=codec)


def added(codec: Codec) -> Codec:
    """For a key that a migrated file lacks."""
    return Codec(codec.write, codec.read, codec.attribute, True, inner=codec)
