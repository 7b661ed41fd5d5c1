"""The third-party licence notices, drawn from the files that a build really carries."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from engine.about import NAME, VERSION

_TEXTS = Path(__file__).parent / "licences"
_LICENCE_FILE = re.compile(r"(^|/)(licen[cs]e|copying|notice)", re.IGNORECASE)
_QT_PACKAGES = ("pyside6_essentials", "shiboken6")  # their wheels hold no licence text; qt.txt speaks for them

Section = tuple[str, str]


def notices(sources: Iterable[str]) -> str:
    """`sources` are the files that were collected. A package whose licence cannot be found stops the build."""
    carried = {Path(source) for source in sources}
    qt = _read(_TEXTS / "qt.txt").format(name=NAME, version=metadata.version("PySide6_Essentials"))
    cldr = metadata.distribution("babel").locate_file("babel/locale-data/LICENSE.unicode")
    sections = [
        ("Qt, PySide6 and Shiboken6", qt),
        _python(),
        *_packages(carried),
        ("Unicode CLDR (the names of months and periods)", _read(Path(str(cldr)))),
        *_debian_libraries(carried),
        ("GNU Lesser General Public License, version 3", _read(_TEXTS / "LGPL-3.0.txt")),
        ("GNU General Public License, version 3", _read(_TEXTS / "GPL-3.0.txt")),
    ]
    contents = "".join(f"  {title}\n" for title, _ in sections)
    rule = "=" * 79
    body = "".join(f"\n{rule}\n{title}\n{rule}\n\n{text.strip()}\n" for title, text in sections)
    return f"{NAME} {VERSION} includes the work of others, under the terms that follow.\n\n{contents}{body}"


def _python() -> Section:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    found = next((place for place in places if place.is_file()), None)
    if found is None:
        sys.exit(f"Python's licence is not at {places[0]}. Build with a Python from python.org or pyenv.")
    return f"Python {platform.python_version()}", _read(found)


def _packages(carried: set[Path]) -> Iterator[Section]:
    for package in sorted(metadata.distributions(), key=lambda package: package.name.lower()):
        files = {file.as_posix(): Path(str(package.locate_file(file))) for file in package.files or ()}
        if package.name.lower() in _QT_PACKAGES or carried.isdisjoint(files.values()):
            continue
        licences = [path for name, path in files.items() if ".dist-info/" in name and _LICENCE_FILE.search(name)]
        if not licences:
            sys.exit(f"{package.name} would be shipped, but has no licence file. Exclude it in contents.py.")
        bills = [path for name, path in files.items() if name.endswith(".cyclonedx.json")]
        yield f"{package.name} {package.version}", "\n\n".join([*map(_read, licences), *map(_compiled_in, bills)])


def _compiled_in(bill: Path) -> str:
    lines = ["Built with:"]
    for part in json.loads(_read(bill)).get("components", ()):
        terms = ", ".join(entry["expression"] for entry in part.get("licenses", ()) if "expression" in entry)
        lines.append("  " + "; ".join(filter(None, (f"{part['name']} {part['version']}", terms, part.get("author")))))
    return "\n".join(lines)


def _debian_libraries(carried: set[Path]) -> Iterator[Section]:
    patterns = [
        f"*/{path.parent.name}/{path.name}" for path in carried if re.match(r"(/usr)?/lib.*/lib.+\.so", str(path))
    ]
    if not patterns:
        return
    if not shutil.which("dpkg-query"):
        print("The notices lack the system's libraries: make releases on Debian or Ubuntu.", file=sys.stderr)
        return
    owners = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, encoding="utf-8", check=False)
    for package in sorted({line.split(":")[0] for line in owners.stdout.splitlines()}):
        if (terms := Path("/usr/share/doc", package, "copyright")).is_file():
            yield f"{package} (system library)", _read(terms)


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")
