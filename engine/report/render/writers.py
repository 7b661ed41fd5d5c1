"""The kinds of file that a report can be, and which files a report may replace."""

import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

from engine.about import NAME
from engine.report.elements.sections import Report
from engine.support.errors import InputError
from engine.support.monitor import Monitor
from engine.support.saving import check_target
from engine.support.wording import listed

Writer = Callable[[Report, Path, Monitor], None]

_OUR_MARK = re.compile(rf"<dc:creator[^>]*>{NAME}\b".encode())
_OLD_OR_LOCKED_OFFICE_FILE = b"\xd0\xcf\x11\xe0"


def _workbook(report: Report, path: Path, monitor: Monitor) -> None:
    from engine.report.render.workbook.book import write_workbook  # openpyxl is slow to load

    write_workbook(report, path, monitor)


def _word(report: Report, path: Path, monitor: Monitor) -> None:
    from engine.report.render.document.word import write_word

    write_word(report, path, monitor)


WRITERS: dict[str, tuple[str, Writer]] = {
    ".xlsx": ("Excel workbook", _workbook),
    ".docx": ("Word document", _word),
}


def writer_for(path: Path) -> Writer:
    """Returns the writer that the suffix names, or refuses the path. A name without one gets a workbook."""
    suffix = path.suffix.lower()
    if suffix and suffix not in WRITERS:
        raise InputError(
            f"A report cannot be written as {path}: the only kinds are {listed(tuple(WRITERS))}. End the name in "
            f"{' or '.join(WRITERS)}.",
            kind="output",
        )
    check_target(path)
    if is_another_document(path) or (not suffix and path.exists() and path.stat().st_size and not _is_ours(path)):
        raise InputError(
            f"{path} already exists and is not a report of {NAME}, so it was left as it is. Give another name, or "
            "delete that file first.",
            kind="output",
        )
    return WRITERS[suffix or ".xlsx"][1]


def is_another_document(path: Path) -> bool:
    """Whether it is an Office document that we did not write, such as the user's data. A damaged file is not."""
    try:
        if not path.is_file():  # opening a pipe would wait for ever
            return False
        with path.open("rb") as stream:
            if stream.read(4) == _OLD_OR_LOCKED_OFFICE_FILE:
                return True
    except OSError:
        return False
    return zipfile.is_zipfile(path) and not _is_ours(path)


def _is_ours(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
            return bool(_OUR_MARK.search(properties.read(100_000)))
    except (OSError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False
