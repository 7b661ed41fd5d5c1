import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from build_scripts import bootstrap


@pytest.fixture
def commands(monkeypatch, tmp_path):
    """Records what would be run, in a checkout whose .venv works. A command with a word in `failing` fails."""

    class Commands(list):
        failing = frozenset()

    def call(command, **_):
        ran.append(command)
        return int(bool(ran.failing & set(command)))

    ran = Commands()
    monkeypatch.setattr(subprocess, "call", call)
    monkeypatch.setattr(bootstrap, "NEWEST_PYTHON_FOR_OLD_MACOS", (3, 0))  # one call of pip, on a Mac too
    monkeypatch.setattr(bootstrap, "VENV", tmp_path)
    monkeypatch.setattr(bootstrap, "REQUIREMENTS", tmp_path / "requirements.txt")
    monkeypatch.setattr(bootstrap, "_succeeds", lambda _: True)
    monkeypatch.setattr(bootstrap, "missing_from_system", lambda screen: [])
    monkeypatch.setattr(bootstrap.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setenv("DEBIAN_FRONTEND", "noninteractive")
    bootstrap.REQUIREMENTS.write_text("a==1", encoding="utf-8")
    return ran


def test_pip_runs_only_when_the_requirements_have_changed(commands):
    bootstrap.prepare(screen=False)
    bootstrap.prepare(screen=False)
    assert len(commands) == 1
    bootstrap.REQUIREMENTS.write_text("a==2", encoding="utf-8")
    bootstrap.prepare(screen=False)
    assert len(commands) == 2


def test_a_mac_installs_only_the_wheels_for_the_oldest_system(commands, monkeypatch):
    monkeypatch.setattr(bootstrap, "NEWEST_PYTHON_FOR_OLD_MACOS", sys.version_info[:2])
    monkeypatch.setattr(bootstrap.platform, "machine", lambda: "arm64")
    monkeypatch.setattr(sys, "platform", "darwin")
    bootstrap.prepare(screen=False)
    download, install = commands
    assert "--platform=macosx_12_0_arm64" in download and "--no-index" in install
    assert install[install.index("--find-links") + 1] == download[download.index("--dest") + 1]


def test_a_failed_install_is_tried_again(commands):
    commands.failing = {"pip"}
    for _ in range(2):
        with pytest.raises(SystemExit, match=r"Installing requirements\.txt"):
            bootstrap.prepare(screen=False)


def test_a_failed_check_fails_the_run_but_the_tests_still_run(commands):
    assert bootstrap.main(["test"]) == 0
    commands.failing = {"format"}
    assert bootstrap.main(["test", "-k", "two words"]) == 1
    assert commands[-1] == [bootstrap.tool("pytest"), "-k", "two words"]


def test_run_hands_on_its_arguments_and_status(commands):
    commands.failing = {"a b.csv"}
    assert bootstrap.main(["run", "read", "a b.csv"]) == 1
    assert commands[-1][1:] == [str(bootstrap.ROOT / "main.py"), "read", "a b.csv"]


def test_without_root_one_command_is_printed_and_none_is_run(commands, monkeypatch):
    monkeypatch.setattr(bootstrap, "_is_root", lambda: False)
    with pytest.raises(SystemExit, match=r"sudo apt-get update && sudo apt-get install .* fonts-dejavu-core libegl1\n"):
        bootstrap.provide(["libEGL.so.1", bootstrap.FONT])
    assert not commands


def test_root_installs_even_if_one_package_source_is_down(commands, monkeypatch):
    monkeypatch.setattr(bootstrap, "_is_root", lambda: True)
    commands.failing = {"update"}
    bootstrap.provide(["libxcb-cursor.so.0"])
    assert commands[-1] == ["apt-get", "install", "-y", "--no-install-recommends", "libxcb-cursor0"]


@pytest.mark.parametrize(("manager", "package"), [("dnf", "libGL.so.1()(64bit)"), ("pacman", "libglvnd")])
def test_other_package_managers(manager, package):
    assert [command[-1] for command in bootstrap.install_commands(manager, ["libGL.so.1"])] == [package]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks Qt's libraries")
def test_a_missing_library_is_noticed(monkeypatch):
    monkeypatch.setitem(bootstrap.QT_LIBRARIES, "libabsent.so.1", ("", ""))
    assert bootstrap.missing_from_system(screen=False) == ["libabsent.so.1"]


@pytest.mark.parametrize("system", ["linux", "win32", "darwin"])
@pytest.mark.parametrize("python", ["3.11", "3.13", "3.14"])
def test_the_pins_lie_within_the_packages_own_ranges(system, python):
    lines = bootstrap.REQUIREMENTS.read_text(encoding="utf-8").splitlines()
    pinned = [Requirement(line) for line in lines if line and not line.startswith("#")]
    assert all([each.operator for each in pin.specifier] == ["=="] for pin in pinned)
    target = {"sys_platform": system, "python_version": python}
    pinned = [pin for pin in pinned if not pin.marker or pin.marker.evaluate(target)]
    versions = {canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in pinned}
    assert len(versions) == len(pinned) and versions["shiboken6"] == versions["pyside6-essentials"]
    project = tomllib.loads((bootstrap.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for needed in map(Requirement, project["dependencies"]):
        assert versions[canonicalize_name(needed.name)] in needed.specifier
