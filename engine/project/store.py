"""Saving and opening a project: a zip archive of project.json and raw arrays. docs/project-format.md describes it."""

import json
import os
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.about import NAME, VERSION
from engine.analysis.effect import with_effect
from engine.project import from_format_1, from_format_2
from engine.project.codec import Arrays
from engine.project.layout.whole import PROJECT
from engine.project.project import Project
from engine.report.contents import report_of
from engine.report.topics.comparison import comparison_report
from engine.support.errors import InputError
from engine.support.saving import atomic_write
from engine.support.watching import check_cancelled

SUFFIX = ".cointshift"
# Each changes the JSON of one version, in place, to that of the next.
_MIGRATIONS = (from_format_1.migrate, from_format_2.migrate)
FORMAT_VERSION = 1 + len(_MIGRATIONS)
_FIRST_WITH_EFFECT = 3
MAX_UNPACKED_BYTES = 500_000_000
_MAX_INDEX_BYTES = 20_000_000
INDEX = "project.json"
_LONG_LISTINGS = ("Data", "Draws", "Effect path", "Responses")  # too slow to make on every opening


def is_project(path: str | os.PathLike[str]) -> bool:
    return Path(path).suffix.lower() == SUFFIX


def save_project(project: Project, path: str | os.PathLike[str]) -> None:
    arrays = Arrays()
    content = PROJECT.write(project, arrays)
    index = {
        "format": NAME,
        "format_version": FORMAT_VERSION,
        "saved_by": VERSION,
        "key_count": _key_count(content),
        "project": content,
    }
    with atomic_write(path) as stream, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.by_name.items():
            check_cancelled()
            archive.writestr(name, array.tobytes())
        archive.writestr(INDEX, json.dumps(index, indent=1, allow_nan=False))


def open_project(path: str | os.PathLike[str]) -> Project:
    name = Path(path).name
    try:
        stream = Path(path).open("rb")  # noqa: SIM115 (closed below; only this error means "cannot be opened")
    except OSError as error:
        raise InputError(f"{Path(path)} cannot be opened: {error.strerror}. Check its name and folder.") from error
    try:
        with stream:
            _check_size(name, os.fstat(stream.fileno()).st_size, MAX_UNPACKED_BYTES)
            with zipfile.ZipFile(stream) as archive:
                project = _read(name, archive)
        _check_whole(project)
    except _DAMAGE as error:
        raise InputError(
            f"{name} is damaged, or is not a {NAME} project. It was left as it is. Open a backup or an earlier copy, "
            "or start again from the data file."
        ) from error
    return project


_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),  # of the archive
    *(ValueError, TypeError, LookupError, AttributeError, ArithmeticError, AssertionError),  # of what it holds
)


def _read(name: str, archive: zipfile.ZipFile) -> Project:
    unread = {entry.filename: entry for entry in archive.infolist()}
    _check_size(name, sum(entry.file_size for entry in unread.values()), MAX_UNPACKED_BYTES)
    _check_size(name, unread[INDEX].file_size, _MAX_INDEX_BYTES)

    def fetch(member: str) -> bytes:
        # Each member is read once, and no further than its declared size, so the check above bounds the memory.
        entry = unread.pop(member)
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("an unknown compression")
        with archive.open(entry) as content:
            return content.read(entry.file_size + 1)

    index = json.loads(fetch(INDEX))
    if index["format"] != NAME or index["format_version"] < 1:
        raise ValueError("another format")
    if index["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{name} was saved by a newer {NAME} (format {index['format_version']}; this one reads up to "
            f"{FORMAT_VERSION}). It was left as it is. Install the newer version to open it."
        )
    # Keys that earlier formats lack may be absent, so only the count shows that one of them was lost.
    if _key_count(index["project"]) < index.get("key_count", 0):
        raise ValueError("a missing field")
    arrays = Arrays(fetch)
    for migrate in _MIGRATIONS[index["format_version"] - 1 :]:
        migrate(index["project"], arrays)
    try:
        project = PROJECT.read(index["project"], arrays)
    except InputError as error:
        raise ValueError("settings that were never valid") from error
    earlier = project.results if index["format_version"] < _FIRST_WITH_EFFECT else None
    return replace(project, results=with_effect(earlier)) if earlier else project


def _key_count(content: object) -> int:
    if isinstance(content, dict):
        return len(content) + sum(map(_key_count, content.values()))
    return sum(map(_key_count, content)) if isinstance(content, list) else 0


def _check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"{name} holds {size / 1e6:,.0f} MB where a project may hold {limit / 1e6:,.0f} MB, so it was not opened. "
            "Open a backup, or start again from the data file with fewer series."
        )


def _check_whole(project: Project) -> None:
    """Parts that do not fit together are refused now, and not in the middle of someone's work."""
    table = project.table
    if table.values.shape != (len(table.dates), len(table.names)) or not table.values.size:
        raise ValueError("a table of the wrong shape")
    if not (np.diff(table.dates).astype(int) > 0).all():
        raise ValueError("dates out of order")
    if any(len(pair) != 2 for pair in project.choices.renames):
        raise ValueError("half a renaming")
    if project.pairing and any(len(pair) != 2 for pair in project.pairing.own_dates):
        raise ValueError("a name without its date")
    if project.comparison:
        if len(project.comparison.rows) != project.comparison.pairing.count:
            raise ValueError("a comparison without all its rows")
        many = comparison_report(project.comparison)
        for section in many.sections:
            many.parts(section)
    if project.set_aside:
        _check_whole(replace(project.with_its_own_study(), comparison=None))
    if project.results:
        if not (project.results.answer or project.results.earlier_verdict):
            raise ValueError("results without an answer")
        report = report_of(project.results)
        for section in report.sections:
            check_cancelled()
            if section.sheet not in _LONG_LISTINGS:
                report.parts(section)
