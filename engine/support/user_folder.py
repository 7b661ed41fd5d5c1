"""Where preferences, logs and recovery files go: the user's own folder, since the install folder may be read-only."""

import os
import platform
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from engine.about import NAME, VERSION

_MAX_LOG_BYTES = 1_000_000


def user_folder() -> Path:
    if chosen := os.environ.get("COINTSHIFT_HOME"):
        folder = Path(chosen)
    elif sys.platform == "win32":
        folder = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local") / NAME
    elif sys.platform == "darwin":
        folder = Path.home() / "Library" / "Application Support" / NAME
    else:
        folder = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / NAME.lower()
    with suppress(OSError):  # each use copes with a folder that cannot be written
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def log_unexpected(error: BaseException) -> Path | None:
    """Adds the error to the log that a user can send. Returns the log, or None if it cannot be written."""
    log = user_folder() / "errors.log"
    heading = (
        f"{datetime.now():%Y-%m-%d %H:%M:%S} {NAME} {VERSION}, {platform.platform()}, Python {sys.version.split()[0]}"
    )
    try:
        if log.exists() and log.stat().st_size > _MAX_LOG_BYTES:
            log.replace(log.with_suffix(".old.log"))
        with log.open("a", encoding="utf-8", errors="backslashreplace") as stream:
            stream.write(f"{heading}\n{''.join(traceback.format_exception(error))}\n")
    except OSError:
        return None
    return log
