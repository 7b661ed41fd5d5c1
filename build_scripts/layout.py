"""Where a build keeps things, and what it calls them."""

import platform
from pathlib import Path

from engine.about import NAME, VERSION

SCRIPTS = Path(__file__).resolve().parent
ROOT = SCRIPTS.parent
SPEC = SCRIPTS / "cointshift.spec"
WORK = ROOT / "build" / "pyinstaller"
FROZEN = ROOT / "build" / "frozen"
GENERATED = ROOT / "build" / "generated"
NOTICES = GENERATED / "THIRD-PARTY-NOTICES.txt"
DIST = ROOT / "dist"
PROJECT_EXTENSION = "cointshift"


def distributable(system: str, ending: str) -> Path:
    processor = platform.machine().lower().replace("amd64", "x86_64")
    return DIST / f"{NAME}-{VERSION}-{system}-{processor}{ending}"


def generated(name: str, content: bytes) -> Path:
    GENERATED.mkdir(parents=True, exist_ok=True)
    (GENERATED / name).write_bytes(content)
    return GENERATED / name
