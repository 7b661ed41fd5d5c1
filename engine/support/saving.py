"""Writing a file so that a failure leaves the earlier one whole."""

import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from engine.support.errors import InputError


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream to a hidden neighbour of `path`, which takes its place only once it is complete and on disk."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".cointshift-{secrets.token_hex(6)}.tmp"
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        _replace(draft, target)
    except OSError as error:
        raise InputError(f"{Path(path)} could not be written: {_cause_and_remedy(error)}") from error
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)


def _replace(draft: Path, target: Path) -> None:
    """On Windows a virus scanner or a sync client may hold either file for a moment."""
    for pause in (0.1, 0.2, 0.4):
        try:
            draft.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    draft.replace(target)


def _cause_and_remedy(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return (
            "it is open in Excel or another program, or the folder is read-only. "
            "Close it there, or choose another name or folder."
        )
    if isinstance(error, FileNotFoundError):
        return "its folder does not exist. Create the folder or choose another."
    if isinstance(error, IsADirectoryError):
        return "it is a folder. Give a file name."
    return f"{error.strerror or error}. Free some disk space or choose another folder; any earlier file is unchanged."
