"""Writing a file so that a failure, or Cancel, leaves the earlier one whole."""

import errno
import hashlib
import os
import re
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from engine.support.errors import InputError
from engine.support.watching import check_cancelled

FilePath = str | os.PathLike[str]

_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]|^(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(\.|$)', re.IGNORECASE)
_BAD_NAME = 'this system does not allow that name. Choose a plainer one, without any of < > : " | ? *'
_NO_FOLDER = "its folder does not exist. Create the folder or choose another."
_NO_SPACE = "No space left on the disk. Free some disk space or choose another folder; any earlier file is unchanged."
_LOCKED = (
    "it is open in Excel or another program, or the folder is read-only. "
    "Close it there, or choose another name or folder."
)
_CAUSES = {
    errno.EACCES: _LOCKED,
    errno.EPERM: _LOCKED,
    errno.EROFS: "its disk is read-only. Choose another folder.",
    errno.ENOENT: _NO_FOLDER,
    errno.ENOTDIR: _NO_FOLDER,
    errno.EISDIR: "it is a folder. Give a file name.",
    errno.EINVAL: _BAD_NAME,
    errno.EILSEQ: _BAD_NAME,
    errno.ENAMETOOLONG: "its name is too long. Choose a shorter one.",
    errno.ENOSPC: _NO_SPACE,
    errno.EDQUOT: _NO_SPACE,
}


@contextmanager
def atomic_write(path: FilePath) -> Iterator[BinaryIO]:
    """A stream to a hidden neighbour of `path`, which takes its place only once it is complete and on disk, and only if
    the watched job has not been cancelled."""
    check_target(path)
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
        raise _refusal(path, _cause_and_remedy(error)) from error
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)


def check_target(path: FilePath) -> None:
    """Refuses a name that cannot be written, and anything there that is not a file open to change.

    Renaming a draft over it would succeed all the same, since that asks only for the right to change the folder.
    """
    target = Path(path)
    if "\0" in str(target) or (sys.platform == "win32" and _NOT_ON_WINDOWS.search(target.name)):
        raise _refusal(path, _BAD_NAME)
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        if not target.parent.is_dir():
            raise _refusal(path, _NO_FOLDER) from None
        return
    except OSError as error:
        raise _refusal(path, _cause_and_remedy(error)) from error
    if stat.S_ISDIR(mode):
        raise _refusal(path, _CAUSES[errno.EISDIR])
    if not stat.S_ISREG(mode):
        raise _refusal(path, "it is a pipe or a device, and not a file. Give a file name.")
    if not (mode & 0o222 and os.access(target, os.W_OK)):
        raise _refusal(path, "it is read-only, and was left as it is. Choose another name, or allow changes to it.")


def same_file(one: FilePath, other: FilePath) -> bool:
    """Whether the two names lead to one file, or will once it is written."""
    try:
        return Path(one).samefile(other)
    except (OSError, ValueError):
        fold = str.casefold if sys.platform in ("win32", "darwin") else str
        return "\0" not in f"{one}{other}" and fold(os.path.realpath(one)) == fold(os.path.realpath(other))


def fingerprint(path: Path) -> bytes | None:
    """Of the file's content, since sync clients change its times. None if there is no file to read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").digest()
    return None


def _replace(draft: Path, target: Path) -> None:
    """On Windows a virus scanner or a sync client may hold either file for a moment."""
    for pause in (0.1, 0.2, 0.4, None):
        check_cancelled()
        try:
            draft.replace(target)
            return
        except PermissionError:
            if pause is None:
                raise
            time.sleep(pause)


def _refusal(path: FilePath, cause: str) -> InputError:
    return InputError(f"{Path(path)} could not be written: {cause}", kind="output")


def _cause_and_remedy(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return _LOCKED
    other = f"{error.strerror or error}. Choose another name or folder; any earlier file is unchanged."
    return _CAUSES.get(error.errno or 0, other)
