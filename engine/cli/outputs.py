"""Checking the files that a command will write, before it does the work."""

from collections.abc import Sequence
from pathlib import Path

from engine.support.errors import InputError


def check_output(flag: str, path: Path | None, suffix: str, inputs: Sequence[str | Path] = ()) -> None:
    """An empty `suffix` allows any."""
    if path is None:
        return
    if suffix and path.suffix.lower() != suffix:
        raise InputError(f"{flag} writes a {suffix} file, but the name given is {path}. End it in {suffix}.")
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: its folder does not exist. Create the folder or choose another.")
    if path.exists() and any(Path(other).exists() and path.samefile(other) for other in inputs):
        raise InputError(f"{flag} would overwrite {path}, which this command reads. Give another name.")
