"""Checking the files that a command will write, before it does the work."""

import json
import zipfile
from collections.abc import Mapping, Sequence
from itertools import combinations
from pathlib import Path

from engine.about import NAME
from engine.project.store import INDEX, SUFFIX, is_project
from engine.report.render.writers import WRITERS, writer_for
from engine.support.errors import InputError
from engine.support.saving import check_target, same_file

_KINDS = {"--report": "a report", "--json": "a JSON file", "--save": "a project"}  # a checkpoint checks itself


def check_outputs(
    outputs: Mapping[str, Path | None], inputs: Sequence[str | Path] = (), reports: Sequence[str] = tuple(WRITERS)
) -> None:
    """`outputs` maps each flag to its file, if it was given. `reports` are the suffixes that --report may have."""
    given = {flag: path for flag, path in outputs.items() if path is not None}
    for (flag, path), (other_flag, other) in combinations(given.items(), 2):
        if same_file(path, other):
            raise InputError(f"{flag} and {other_flag} would both write {path}. Give each a name of its own.")
    for flag, path in given.items():
        suffixes = {"--report": reports, "--save": (SUFFIX,)}.get(flag)
        if suffixes and path.suffix.lower() not in suffixes:
            kinds = " or ".join(suffixes)
            raise InputError(f"{flag} writes a {kinds} file, but the name given is {path}. End it in {kinds}.")
        check_target(path)
        # A project may be saved over itself, since it keeps all that it held.
        if any(same_file(path, source) for source in inputs if not (flag == "--save" and is_project(source))):
            raise InputError(f"{flag} would overwrite {path}, which this command reads. Give another name.")
        if flag == "--report":
            writer_for(path)
        if flag in _KINDS and path.exists() and path.stat().st_size and not _is_earlier_output(flag, path):
            raise InputError(
                f"{path} already exists and is not {_KINDS[flag]} of {NAME}, so it was left as it is. Give another "
                "name, or delete that file first.",
                kind="output",
            )


def _is_earlier_output(flag: str, path: Path) -> bool:
    """Only such a file may be replaced, whatever its name. A damaged report or project counts as one."""
    try:
        with path.open("rb") as stream:
            start = stream.read(2)
        if flag == "--json":
            content = json.loads(path.read_bytes()) if start.startswith(b"{") else {}
            return "version" in content and not {"verdict", "settings"}.isdisjoint(content)
        if start == b"PK" and flag == "--save" and zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                return INDEX in archive.namelist()
        return start == b"PK"  # writer_for has refused the documents of others
    except (OSError, ValueError, RecursionError, zipfile.BadZipFile):
        return False
