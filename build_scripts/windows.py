"""The Windows distributable: an NSIS installer around the frozen folder, signed if a certificate is named."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from build_scripts import icon, layout
from engine.about import NAME, VERSION

FOLDER = layout.FROZEN / NAME
PROGRAM = FOLDER / f"{NAME}.exe"
_TIMESTAMP_SERVER = "http://timestamp.digicert.com"


def check_tools() -> None:
    _makensis()
    _sign_command()


def pack() -> Path:
    shutil.copy(layout.NOTICES, FOLDER)
    if sign := _sign_command():
        subprocess.run([*sign, PROGRAM], check=True)
    target = layout.distributable("windows", "-setup.exe")
    compile_installer(FOLDER, target)
    return target


def compile_installer(folder: Path, target: Path, version: str = VERSION, stub: str = "x86-unicode") -> None:
    """Works wherever NSIS does. Its usual 32-bit stub runs on every Windows; amd64-unicode suits a 64-bit-only Wine."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "icon.ico").write_bytes(icon.ico())
        (scratch / "files.nsh").write_text(file_macros(folder), encoding="utf-8-sig")
        values = {
            "NAME": NAME,
            "VERSION": version,
            "NUMERIC_VERSION": ".".join(map(str, version_numbers(version))),
            "EXTENSION": layout.PROJECT_EXTENSION,
            "STUB": stub,
            "ICON": scratch / "icon.ico",
            "FILES": scratch / "files.nsh",
            "OUTPUT": target.resolve(),
        }
        if sign := _sign_command():
            values["SIGN"] = subprocess.list2cmdline(sign)
        defines = [f"-D{key}={value}" for key, value in values.items()]
        subprocess.run([_makensis(), "-V2", "-WX", *defines, layout.SCRIPTS / "installer.nsi"], check=True)


def file_macros(folder: Path) -> str:
    """Every file by name, so that the uninstaller needs no wildcard and cannot take a user's file with it."""

    def installed(path: Path) -> str:
        return "\\".join(["$INSTDIR", *(part.replace("$", "$$") for part in path.relative_to(folder).parts)])

    folder = folder.resolve()
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    folders = sorted({parent for path in files for parent in path.parents if folder in parent.parents})
    lines = ["!macro InstallFiles"]
    lines += [f'CreateDirectory "{installed(path)}"' for path in folders]
    lines += [f'File "/oname={installed(path)}" "{path}"' for path in files]
    lines += ["!macroend", "!macro RemoveFiles"]
    lines += [f'Delete "{installed(path)}"' for path in files]
    lines += [f'RMDir "{installed(path)}"' for path in reversed(folders)]  # deepest first, and only if empty
    lines += ["!macroend", f"!define KILOBYTES {sum(path.stat().st_size for path in files) // 1024}", ""]
    return "\n".join(lines)


def version_numbers(version: str) -> tuple[int, ...]:
    """Windows wants exactly four: 1.2rc1 is (1, 2, 0, 0)."""
    release = re.split(r"[^\d.]", version)[0].strip(".")
    return (*map(int, release.split(".")), 0, 0, 0)[:4]


def version_resource() -> bytes:
    """What Explorer shows under Properties, in the notation that PyInstaller reads."""
    numbers = version_numbers(VERSION)
    fields = {
        "FileDescription": NAME,
        "FileVersion": VERSION,
        "InternalName": NAME,
        "OriginalFilename": PROGRAM.name,
        "ProductName": NAME,
        "ProductVersion": VERSION,
    }
    strings = ", ".join(f"StringStruct({key!r}, {value!r})" for key, value in fields.items())
    return (
        f"VSVersionInfo(ffi=FixedFileInfo(filevers={numbers}, prodvers={numbers}), kids=["
        f"StringFileInfo([StringTable('040904B0', [{strings}])]), "
        "VarFileInfo([VarStruct('Translation', [1033, 1200])])])"
    ).encode()


def _makensis() -> str:
    return _find("makensis", "NSIS/makensis.exe", "Install NSIS 3.08 or later (winget install NSIS.NSIS)")


def _sign_command() -> list[str] | None:
    """The certificate is taken from the user's store by its thumbprint, so no password passes through here."""
    if not (thumbprint := os.environ.get("WINDOWS_SIGN_THUMBPRINT")):
        return None
    signtool = _find("signtool", "Windows Kits/10/bin/*/x64/signtool.exe", "Install the Windows SDK")
    server = os.environ.get("WINDOWS_TIMESTAMP_URL") or _TIMESTAMP_SERVER
    return [signtool, "sign", "/sha1", thumbprint, "/fd", "sha256", "/tr", server, "/td", "sha256"]


def _find(tool: str, usual_place: str, remedy: str) -> str:
    programs = Path(os.environ.get("PROGRAMFILES(X86)", "C:/Program Files (x86)"))
    found = shutil.which(tool) or max(programs.glob(usual_place), default=None)
    if found is None:
        sys.exit(f"The build needs {tool}. {remedy} and try again.")
    return str(found)
