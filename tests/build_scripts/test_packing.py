import plistlib
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from PySide6.QtGui import QIcon

from build_scripts import build, icon, layout, linux, macos, windows
from engine.project.store import SUFFIX


def test_nothing_is_packed_after_a_failed_self_test(monkeypatch, tmp_path):
    def run(command, **_):
        if "--self-test" in command:
            raise subprocess.CalledProcessError(1, command)

    monkeypatch.setattr(subprocess, "run", run)
    monkeypatch.setattr(layout, "DIST", tmp_path)
    for system in (linux, macos, windows):
        monkeypatch.setattr(system, "check_tools", lambda: None)
        monkeypatch.setattr(system, "pack", lambda: pytest.fail("packed"))
    with pytest.raises(subprocess.CalledProcessError):
        build.build()


@pytest.mark.parametrize(("make", "kind", "largest"), [(icon.ico, "ico", 256), (icon.icns, "icns", 1024)])
def test_qt_reads_the_icons(qapp, tmp_path, make, kind, largest):
    (tmp_path / f"icon.{kind}").write_bytes(make())
    sizes = [size.width() for size in QIcon(str(tmp_path / f"icon.{kind}")).availableSizes()]
    assert 32 in sizes
    assert max(sizes) == largest


@pytest.mark.parametrize(
    ("version", "numbers"), [("0.1.0", (0, 1, 0, 0)), ("1.12rc1", (1, 12, 0, 0)), ("2.0.dev3", (2, 0, 0, 0))]
)
def test_windows_version_numbers(version, numbers):
    assert windows.version_numbers(version) == numbers


def test_the_uninstaller_names_each_file_and_removes_inner_folders_first(tmp_path):
    (tmp_path / "a" / "b").mkdir(parents=True)
    (tmp_path / "a" / "b" / "$x.dll").touch()
    removal = windows.file_macros(tmp_path).split("!macro RemoveFiles\n")[1].split("!macroend")[0]
    assert removal.splitlines() == [r'Delete "$INSTDIR\a\b\$$x.dll"', r'RMDir "$INSTDIR\a\b"', r'RMDir "$INSTDIR\a"']


def test_the_installers_claim_the_extension_that_projects_have():
    (declared,) = plistlib.loads(plistlib.dumps(macos.INFO_PLIST))["UTExportedTypeDeclarations"]
    assert declared["UTTypeTagSpecification"]["public.filename-extension"] == [SUFFIX[1:]]


@pytest.mark.skipif(sys.platform == "win32", reason="making links needs a privilege there")
@pytest.mark.parametrize(
    ("settings", "last_steps"),
    [
        ({}, []),
        ({"MACOS_SIGN_IDENTITY": "id"}, ["codesign --sign"]),
        (
            {"MACOS_SIGN_IDENTITY": "id", "MACOS_NOTARY_PROFILE": "p"},
            ["codesign --sign", "xcrun notarytool", "xcrun stapler"],
        ),
    ],
)
def test_macos_signs_and_notarises_only_with_credentials(monkeypatch, settings, last_steps):
    steps = []

    def run(*command):
        steps.append(f"{command[0]} {command[1]}")
        if command[0] == "hdiutil":
            volume = command[command.index("-srcfolder") + 1]
            assert (volume / "Applications").readlink() == Path("/Applications")

    for name in ("MACOS_SIGN_IDENTITY", "MACOS_NOTARY_PROFILE"):
        monkeypatch.setenv(name, settings.get(name, ""))
    monkeypatch.setattr(macos, "_run", run)
    monkeypatch.setattr(macos, "check_oldest_macos", lambda app: None)
    monkeypatch.setattr(layout, "NOTICES", Path(__file__))
    macos.pack()
    assert steps[steps.index("hdiutil create") + 1 :] == last_steps


def test_a_wheel_made_from_the_source_distribution_has_the_help_and_examples(tmp_path):
    source = tmp_path / "source"
    for name in ("build_scripts", "docs", "engine", "gui", "resources"):
        shutil.copytree(layout.ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("main.py", "pyproject.toml"):
        shutil.copy(layout.ROOT / name, source)
    (source / "README.md").touch()

    def make(kind, folder):
        code = f"from setuptools import build_meta; build_meta.build_{kind}('out')"
        subprocess.run([sys.executable, "-c", code], cwd=folder, check=True, capture_output=True)
        return next((folder / "out").iterdir())

    shutil.unpack_archive(make("sdist", source), tmp_path / "unpacked")
    with zipfile.ZipFile(make("wheel", next((tmp_path / "unpacked").iterdir()))) as wheel:
        names = set(wheel.namelist())
    assert {"main.py", "gui/pages/start.py", "resources/icon.png", "resources/selftest/table.xls"} <= names
    assert {"resources/help/installing.md", "resources/examples/brent_wti.csv"} <= names
    assert not any(name.startswith(("build_scripts", "docs")) for name in names)
