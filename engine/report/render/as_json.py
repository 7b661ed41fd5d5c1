"""JSON, for replication packages. What is not a finite number is null."""

import json
import math
from typing import Any

import numpy as np

from engine.support.saving import FilePath, atomic_write


def write_json(document: dict[str, Any], path: FilePath) -> None:
    with atomic_write(path) as stream:
        stream.write(json.dumps(plain(document), indent=1, allow_nan=False).encode("ascii"))


def plain(value: Any) -> Any:
    """The same in the types that reading JSON gives."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, str):
        return str(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
