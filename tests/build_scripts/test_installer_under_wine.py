"""The real NSIS script around a stand-in folder. Slow, so it runs only when COINTSHIFT_WINE names the installer's stub:
x86-unicode, the one that is released, or amd64-unicode for a Wine without 32-bit support."""

import os
import re
import shutil
import subprocess

import pytest

from build_scripts import windows

STUB = os.environ.get("COINTSHIFT_WINE", "")
pytestmark = pytest.mark.skipif(not STUB, reason="set COINTSHIFT_WINE to run the installer under Wine")

OLD = {"CointShift.exe": "one", "_internal/gone/old.dll": "one", "_internal/données à $5.txt": "one"}
NEW = {"CointShift.exe": "two", "_internal/a/b/new.dll": "two", "_internal/données à $5.txt": "two"}
FOLDER = "Mes programmes/Économétrie à Zürich"
IMPOSSIBLE = "x" * 300  # a folder that not even root can make
UNINSTALL_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\CointShift"


class Wine:
    def __init__(self, prefix):
        self.prefix, self.drive = prefix, prefix / "drive_c"
        # Wine is not to fetch its .NET and browser add-ons, nor to add entries to this desktop's menu.
        overrides = "mscoree,mshtml,winemenubuilder.exe="
        settings = {"WINEPREFIX": str(prefix), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": overrides, "LC_ALL": "C.UTF-8"}
        self.environment = os.environ | settings

    def run(self, program, folder=None):
        words = f"/D={on_windows(folder)}".split() if folder else []  # NSIS wants /D= without quotes
        done = subprocess.run(["wine", program, "/S", *words], env=self.environment, timeout=300, check=False)
        subprocess.run(["wineserver", "--wait"], env=self.environment, timeout=300, check=True)  # saves the registry
        return done.returncode

    def value(self, key, name=None):
        text = (self.prefix / "user.reg").read_text(encoding="utf-8")
        heading, label = re.escape(key.replace("\\", "\\\\")), f'"{name}"' if name else "@"
        found = re.search(rf'^\[{heading}\].*\n(?:.+\n)*?{label}="(.*)"$', text, re.MULTILINE)
        return found and re.sub(r"\\x([0-9a-f]{1,4})|\\(.)", lambda m: m[2] or chr(int(m[1], 16)), found[1])

    def set_value(self, key, line):
        with (self.prefix / "user.reg").open("a", encoding="utf-8") as registry:
            registry.write("\n[" + key.replace("\\", "\\\\") + f"]\n{line}\n")

    def shortcuts(self):
        return list(self.drive.glob("users/*/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/CointShift.lnk"))


def on_windows(folder):
    return "C:\\" + folder.replace("/", "\\")


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != "Uninstall.exe")
    return {path.relative_to(folder).as_posix(): path.read_text(encoding="utf-8") for path in paths}


@pytest.fixture(scope="module")
def installers(tmp_path_factory):
    made = []
    for version, files in (("1.0.0", OLD), ("1.1.0", NEW)):
        folder = tmp_path_factory.mktemp("stand in")
        for name, text in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
        made.append(tmp_path_factory.mktemp("out") / "CointShift-setup.exe")
        windows.compile_installer(folder, made[-1], version, STUB)
    return made


@pytest.fixture(scope="module")
def blank_prefix(tmp_path_factory, installers):
    wine = Wine(tmp_path_factory.mktemp("prefix"))
    wine.run(installers[0], IMPOSSIBLE)  # the first start makes the prefix
    wine.set_value(r"Software\Wine", '"Version"="win10"')
    yield wine.prefix
    shutil.rmtree(wine.prefix)


@pytest.fixture
def wine(blank_prefix, tmp_path):
    yield Wine(shutil.copytree(blank_prefix, tmp_path / "prefix", symlinks=True))
    shutil.rmtree(tmp_path / "prefix")


def test_install_upgrade_and_uninstall(wine, installers):
    folder, program = wine.drive / FOLDER, on_windows(f"{FOLDER}/CointShift.exe")
    assert wine.run(installers[0], FOLDER) == 0
    assert files_in(folder) == OLD
    assert wine.value(UNINSTALL_KEY, "DisplayVersion") == "1.0.0"

    own = {"my study.cointshift": "mine", "_internal/a/notes.txt": "mine"}
    for name, text in own.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    assert wine.run(installers[1]) == 0  # finds the folder by itself
    assert files_in(folder) == NEW | own
    assert not (folder / "_internal" / "gone").exists()
    assert wine.value(UNINSTALL_KEY, "DisplayVersion") == "1.1.0"
    assert wine.value(r"Software\Classes\.cointshift") == "CointShift.Project"
    assert wine.value(r"Software\Classes\CointShift.Project\shell\open\command") == f'"{program}" "%1"'
    assert len(wine.shortcuts()) == 1
    assert "CointShift" not in (wine.prefix / "system.reg").read_text(encoding="utf-8")  # nothing for the whole machine

    assert wine.run(folder / "Uninstall.exe") == 0
    assert files_in(folder) == own
    assert not (folder / "Uninstall.exe").exists()
    assert not wine.shortcuts()
    assert "cointshift" not in (wine.prefix / "user.reg").read_text(encoding="utf-8").lower()


def test_the_default_folder_is_the_users_own_and_goes_whole(wine, installers):
    assert wine.run(installers[0]) == 0
    (folder,) = wine.drive.glob("users/*/AppData/Local/Programs/CointShift")
    assert files_in(folder) == OLD
    wine.set_value(r"Software\Classes\.cointshift", '@="Another.Program"')
    assert wine.run(folder / "Uninstall.exe") == 0
    assert not folder.exists()
    assert wine.value(r"Software\Classes\.cointshift") == "Another.Program"


def test_a_refusal_keeps_the_earlier_version(wine, installers):
    assert wine.run(installers[0], FOLDER) == 0
    assert wine.run(installers[1], IMPOSSIBLE) == 2
    wine.set_value(r"Software\Wine", '"Version"="win7"')
    assert wine.run(installers[1]) == 2
    assert files_in(wine.drive / FOLDER) == OLD
    assert wine.value(UNINSTALL_KEY, "DisplayVersion") == "1.0.0"
