"""From a fresh checkout to a running program, with nothing but Python 3.11 or later.

    python build_scripts/bootstrap.py run [ARGUMENTS]    opens the app; arguments go to main.py
    python build_scripts/bootstrap.py test [ARGUMENTS]   lint, types and tests; arguments go to pytest

Both first bring .venv in line with requirements.txt and, on Linux, see to Qt's system libraries.
"""

from __future__ import annotations  # so that an older Python gets as far as the message about its version

import ctypes
import hashlib
import importlib.util
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
REQUIREMENTS = ROOT / "requirements.txt"
OLDEST_PYTHON = (3, 11)
OLDEST_MACOS = (12, 3, 0)  # SciPy's on Apple silicon; Qt's is 12.0
NEWEST_PYTHON_FOR_OLD_MACOS = (3, 13)  # of the Qt that requirements.txt pins for it

# What Qt's wheels link to and do not carry: library -> (Debian's package, Arch's package).
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libx11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libfreetype.so.6": ("libfreetype6", "freetype2"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libzstd.so.1": ("libzstd1", "zstd"),
}
# Needed only to put a window on a screen, which the tests do not.
SCREEN_LIBRARIES = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-render.so.0": ("libxcb-render0", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
FONT, VENV_MODULE = "a font", "Python's venv module"
# Package manager -> (its install command, its packages for the needs that are not libraries).
_MANAGERS = {
    "apt-get": (
        ["install", "-y", "--no-install-recommends"],
        {FONT: "fonts-dejavu-core", VENV_MODULE: f"python3.{sys.version_info[1]}-venv"},
    ),
    "dnf": (["install", "-y"], {FONT: "dejavu-sans-fonts", VENV_MODULE: "python3-pip"}),
    "zypper": (["install", "-y"], {FONT: "dejavu-fonts", VENV_MODULE: "python3-pip"}),
    "pacman": (["-S", "--needed", "--noconfirm"], {FONT: "ttf-dejavu", VENV_MODULE: "python"}),
}
_CHECKS = (("ruff", "check"), ("ruff", "format", "--check"), ("mypy",), ("lint-imports",))
_SIDE_BY_SIDE = ("--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile")


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] not in ("run", "test"):
        print(__doc__)
        return 0 if arguments in (["-h"], ["--help"]) else 2
    command, *rest = arguments
    prepare(screen=command == "run")
    if command == "run":
        return subprocess.call([tool("python"), str(ROOT / "main.py"), *rest])
    return run_checks(rest)


def prepare(*, screen: bool) -> None:
    """Leaves .venv and the system ready, or exits with what the user has to do."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"CointShift needs Python 3.11 or later, and this is {sys.version.split()[0]}. Run it with a newer one."
        )
    if sys.platform == "linux":
        provide(missing_from_system(screen=screen))
    if not _succeeds([tool("python"), "-c", f"import sys; sys.exit(sys.version_info < {OLDEST_PYTHON})"]):
        _step("Creating .venv", [sys.executable, "-m", "venv", "--clear", str(VENV)])
    stamp = VENV / "requirements.sha256"
    wanted = hashlib.sha256(REQUIREMENTS.read_bytes()).hexdigest()
    if not stamp.is_file() or stamp.read_text(encoding="ascii") != wanted:
        if not _succeeds([tool("python"), "-c", "import pip"]):
            _step("Adding pip to .venv", [tool("python"), "-m", "ensurepip"])
        _install_requirements()
        stamp.write_text(wanted, encoding="ascii")  # last, so that an interrupted install is taken up again


def _install_requirements() -> None:
    def pip(title: str, *arguments: str) -> None:
        _step(title, [tool("python"), "-m", "pip", *arguments, "--disable-pip-version-check", "-r", str(REQUIREMENTS)])

    title = "Installing requirements.txt into .venv"
    if sys.platform != "darwin" or sys.version_info[:2] > NEWEST_PYTHON_FOR_OLD_MACOS:
        pip(title, "install")
        return
    # Left to itself, pip takes the wheels for this Mac's own system, and NumPy and SciPy have some that need 14.
    oldest = f"--platform=macosx_{OLDEST_MACOS[0]}_0_{platform.machine()}"
    with tempfile.TemporaryDirectory() as wheels:
        pip("Fetching the wheels for the oldest macOS", "download", "--only-binary=:all:", oldest, "--dest", wheels)
        pip(title, "install", "--force-reinstall", "--no-index", "--find-links", wheels)


def run_checks(pytest_arguments: list[str]) -> int:
    """Runs every check even after one has failed, so that a single run shows all there is to mend."""
    environment = {**os.environ, "PYTHONIOENCODING": "utf-8"}
    if sys.platform == "win32":  # off screen, Qt does not look for Windows' fonts by itself
        environment.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
    failed = []
    for name, *options in (*_CHECKS, ("pytest", *(pytest_arguments or _SIDE_BY_SIDE))):
        title = " ".join([name, *options])
        print(f"== {title}", flush=True)
        if subprocess.call([tool(name), *options], cwd=ROOT, env=environment):
            failed.append(title)
    if failed:
        print(f"Failed: {'; '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


def tool(name: str) -> str:
    return str(VENV / "Scripts" / f"{name}.exe" if sys.platform == "win32" else VENV / "bin" / name)


def missing_from_system(*, screen: bool) -> list[str]:
    missing = [name for name in (*QT_LIBRARIES, *(SCREEN_LIBRARIES if screen else ())) if not _loads(name)]
    if not _has_a_font():
        missing.append(FONT)
    if not (VENV / "bin" / "pip").exists() and importlib.util.find_spec("ensurepip") is None:  # Debian splits it off
        missing.append(VENV_MODULE)
    return missing


def provide(missing: list[str]) -> None:
    """Installs the system packages when root; otherwise exits with the one command that would."""
    if not missing:
        return
    manager = next((name for name in _MANAGERS if shutil.which(name)), None)
    if manager is None:
        sys.exit(f"Install these with your system's package manager, then try again: {', '.join(missing)}.")
    commands = install_commands(manager, missing)
    if not _is_root():
        line = " && ".join(f"sudo {shlex.join(command)}" for command in commands)
        sys.exit(f"Some system packages are missing. Run this, then try again:\n\n    {line}\n")
    os.environ.setdefault("DEBIAN_FRONTEND", "noninteractive")
    for refresh in commands[:-1]:
        subprocess.call(refresh)  # one unreachable package source fails this, and need not stop the install
    _step("Installing system packages", commands[-1])


def install_commands(manager: str, missing: list[str]) -> list[list[str]]:
    options, others = _MANAGERS[manager]
    packages = sorted({others.get(need) or _package_of(need, manager) for need in missing})
    refresh = [["apt-get", "update"]] if manager == "apt-get" else []
    return [*refresh, [manager, *options, *packages]]


def _package_of(library: str, manager: str) -> str:
    debian, arch = {**QT_LIBRARIES, **SCREEN_LIBRARIES}[library]
    return {"apt-get": debian, "pacman": arch}.get(manager, f"{library}()(64bit)")  # RPM finds a package by its library


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_a_font() -> bool:
    if shutil.which("fc-list"):
        return bool(subprocess.run(["fc-list"], capture_output=True, check=False).stdout.strip())
    return any(Path("/usr/share/fonts").rglob("*.[ot]tf"))


def _is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def _succeeds(command: list[str]) -> bool:
    try:
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
    except OSError:
        return False


def _step(title: str, command: list[str]) -> None:
    print(f"== {title}", file=sys.stderr, flush=True)
    if subprocess.call(command, stdout=sys.stderr):  # standard output is kept for the program's own
        sys.exit(f"{title} failed; the lines above say why. Mend that and run the same command again.")


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
