"""Frozen dataclasses to JSON values and back, with their arrays set aside as raw bytes.

Decoding is driven by the declared types and never by the file, so a file cannot name a class or run anything.
"""

import dataclasses
import math
import types
import typing
from collections.abc import Callable
from enum import Enum
from functools import cache
from typing import Any

import numpy as np

_ARRAY_TYPES = {np.float64: "<f8", np.bool_: "|b1", np.datetime64: "<M8[D]"}
_hints = cache(typing.get_type_hints)


def encode(value: Any, store: Callable[[bytes], str]) -> Any:
    """`store` keeps an array's bytes and returns the name under which it did."""
    if dataclasses.is_dataclass(value):
        return {field.name: encode(getattr(value, field.name), store) for field in dataclasses.fields(value)}
    if isinstance(value, np.ndarray):
        dtype = _ARRAY_TYPES.get(value.dtype.type, "<f8")
        return {"array": store(value.astype(dtype).tobytes()), "dtype": dtype, "shape": list(value.shape)}
    if isinstance(value, tuple):
        return [encode(item, store) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def decode(kind: Any, value: Any, fetch: Callable[[str], bytes]) -> Any:
    """Raises ValueError, TypeError or KeyError when the value is not of that kind."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        for option in arguments[:-1]:
            try:
                return decode(option, value, fetch)
            except TypeError:
                continue
        return decode(arguments[-1], value, fetch)
    if origin is tuple:
        items = _expect(list, value)
        kinds = [arguments[0]] * len(items) if arguments[-1] is Ellipsis else arguments
        return tuple(decode(each, item, fetch) for each, item in zip(kinds, items, strict=True))
    if dataclasses.is_dataclass(kind) and isinstance(kind, type):
        return kind(**{name: decode(_hints(kind)[name], item, fetch) for name, item in _expect(dict, value).items()})
    if origin is not None:  # the only other generic type is NumPy's array
        scalar = arguments[-1] if arguments[-1] in _ARRAY_TYPES else typing.get_args(arguments[-1])[0]
        if _expect(dict, value)["dtype"] != _ARRAY_TYPES[scalar]:
            raise ValueError(f"an array of {value['dtype']}")
        return np.frombuffer(fetch(_expect(str, value["array"])), value["dtype"]).reshape(value["shape"]).copy()
    if issubclass(kind, Enum):
        return kind(value)
    if kind is float and (type(value) is int or value in ("nan", "inf", "-inf")):
        return float(value)
    return _expect(kind, value)


def _expect(kind: type, value: Any) -> Any:
    if type(value) is not kind:
        raise TypeError(f"{type(value).__name__} in place of {kind.__name__}")
    return value
