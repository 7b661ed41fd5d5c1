"""The Linux distributable: the frozen folder as an archive."""

import re
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Callable
from pathlib import Path

from build_scripts import layout
from build_scripts.contents import Entry
from engine.about import NAME

FOLDER = layout.FROZEN / NAME
PROGRAM = FOLDER / NAME.lower()
# Every desktop has these, and they have to match its drivers, fonts and services: a copy of ours would clash.
_FROM_THE_DESKTOP = re.compile(
    r"lib(X11|X11-xcb|dbus-1|fontconfig|freetype|glib-2\.0|gthread-2\.0|wayland-\w+"
    r"|gcc_s|lzma|stdc\+\+|uuid|z|zstd)\.so"
)


def check_tools() -> None:
    if not shutil.which("objdump"):
        sys.exit("The build needs objdump. Install the package binutils and try again.")


def pack() -> Path:
    shutil.copy(layout.NOTICES, FOLDER)
    target = layout.distributable("linux", ".tar.xz")
    with tarfile.open(target, "w:xz") as archive:
        archive.add(FOLDER, NAME, filter=_ownerless)
    return target


def linked_libraries(path: str) -> list[str]:
    headers = subprocess.run(["objdump", "-p", path], capture_output=True, check=True).stdout
    return re.findall(r"NEEDED\s+(\S+)", headers.decode("utf-8", "replace"))


def needed_binaries(entries: list[Entry], links: Callable[[str], list[str]] = linked_libraries) -> list[Entry]:
    """Keeps a system library only if something that stays links to it; most came with plugins that were dropped."""
    spare = {
        name: source
        for name, source, kind in entries
        if kind == "BINARY" and "/" not in name and not name.startswith("libpython")
    }
    sources = [source for name, source, _ in entries if name not in spare]
    while sources:
        wanted = [name for name in links(sources.pop()) if name in spare and not _FROM_THE_DESKTOP.match(name)]
        sources += [spare.pop(name) for name in wanted]
    return [entry for entry in entries if entry[0] not in spare]


def without_links(entries: list[Entry]) -> list[Entry]:
    """The wheels' libraries find each other unaided. PyInstaller's links to them would put our Qt on the library path
    of every program that is opened from ours, and break those built on another Qt."""
    return [entry for entry in entries if entry[2] != "SYMLINK"]


def _ownerless(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member
