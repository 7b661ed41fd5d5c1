"""`python build_scripts/build.py` makes this system's distributable in dist/. See docs/building.md."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

if not __package__:  # run as a script
    sys.path[0] = str(Path(__file__).resolve().parents[1])

from build_scripts import bootstrap

_SELF_TEST_SECONDS = 600


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    bootstrap.prepare(screen=True)  # on Linux the archive carries some of the screen's libraries
    if Path(sys.prefix).resolve() != bootstrap.VENV.resolve():
        return subprocess.call([bootstrap.tool("python"), __file__])
    try:
        made = build()
    except subprocess.SubprocessError as error:
        sys.exit(f"The build stopped: {error}")
    print(f"Made {made} ({made.stat().st_size / 1e6:.1f} MB)")
    return 0


def build() -> Path:
    from build_scripts import layout, linux, macos, windows  # these need the packages of .venv

    system = {"win32": windows, "darwin": macos}.get(sys.platform, linux)
    system.check_tools()
    layout.DIST.mkdir(exist_ok=True)
    places = ["--workpath", str(layout.WORK), "--distpath", str(layout.FROZEN)]
    subprocess.run([sys.executable, "-m", "PyInstaller", "--noconfirm", "--clean", *places, layout.SPEC], check=True)
    self_test(system.PROGRAM)
    return system.pack()


def self_test(program: Path) -> None:
    """Runs the program away from the checkout, from Python's variables and from the user's own settings."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(environment):
        environment.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        environment["COINTSHIFT_HOME"] = folder
        try:
            subprocess.run(
                [program, "--self-test"], cwd=folder, env=environment, timeout=_SELF_TEST_SECONDS, check=True
            )
        finally:
            for log in Path(folder).glob("*.log"):  # all that a windowed program can tell
                print(log.read_text(encoding="utf-8"), file=sys.stderr)


if __name__ == "__main__":
    sys.exit(main())
