"""A checkpoint's file: JSON lines under a header that names its kind and the release that wrote it."""

import json
from collections.abc import Iterator
from pathlib import Path

from engine.about import NAME, VERSION
from engine.support.errors import InputError


class Journal:
    """Without a path, nothing is written."""

    def __init__(self, path: Path | None, kind: str) -> None:
        self.path, self._kind, self._header = path, kind, json.dumps({kind: NAME, "version": VERSION})

    def read(self) -> Iterator[str]:
        """The lines after the header, of which the last may be cut short. A file that is not there is begun."""
        path = self.path
        if not (path and path.is_file() and path.stat().st_size):
            self._append(self._header)
            return
        try:
            with path.open(encoding="utf-8", errors="replace") as lines:
                if lines.readline(len(self._header) + 1).rstrip("\n") != self._header:
                    raise InputError(
                        f"{path} is not a checkpoint of a {self._kind} by this version of {NAME}, and was left as it "
                        "is. Give another file name to start afresh."
                    )
                yield from lines
        except OSError as error:
            raise InputError(f"The checkpoint {path} cannot be read: {error.strerror}. Choose another file.") from error

    def add(self, entry: object) -> None:
        # The line break comes first, so that a line cut short by a kill never runs into the next one.
        self._append("\n" + json.dumps(entry))

    def _append(self, text: str) -> None:
        if self.path:
            try:
                with self.path.open("a", encoding="utf-8") as stream:
                    stream.write(text)
            except OSError as error:
                raise InputError(
                    f"The checkpoint {self.path} cannot be written: {error.strerror}. Choose another folder."
                ) from error
