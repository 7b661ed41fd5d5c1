"""The macOS distributable: the .app in a drag-to-Applications disk image, signed and notarised if that is set up."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from build_scripts import layout, macho
from build_scripts.bootstrap import NEWEST_PYTHON_FOR_OLD_MACOS, OLDEST_MACOS
from engine.about import NAME, VERSION

APP = layout.FROZEN / f"{NAME}.app"
PROGRAM = APP / "Contents" / "MacOS" / NAME
ICON_NAME = f"{NAME}.icns"
BUNDLE_ID = "org.cointshift.CointShift"
_PROJECT_TYPE = "org.cointshift.project"
_DATA_TYPES = (
    "public.comma-separated-values-text",
    "public.tab-separated-values-text",
    "org.openxmlformats.spreadsheetml.sheet",
    "org.openxmlformats.spreadsheetml.sheet.macroenabled",
    "com.microsoft.excel.xls",
    "org.oasis-open.opendocument.spreadsheet",
)
INFO_PLIST = {
    "CFBundleVersion": VERSION,
    "LSApplicationCategoryType": "public.app-category.education",
    "LSMinimumSystemVersion": macho.dotted(OLDEST_MACOS),
    "NSPrincipalClass": "NSApplication",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": f"{NAME} project",
            "CFBundleTypeIconFile": ICON_NAME,
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_PROJECT_TYPE],
        },
        {
            "CFBundleTypeName": "Data file",
            "CFBundleTypeRole": "Viewer",
            "LSHandlerRank": "Alternate",  # offered under Open With; never takes spreadsheets from Excel
            "LSItemContentTypes": list(_DATA_TYPES),
        },
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROJECT_TYPE,
            "UTTypeDescription": f"{NAME} project",
            "UTTypeIconFile": ICON_NAME,
            "UTTypeConformsTo": ["public.data", "public.content"],
            "UTTypeTagSpecification": {"public.filename-extension": [layout.PROJECT_EXTENSION]},
        }
    ],
}
# Signing brings the hardened runtime, under which ctypes needs this.
ENTITLEMENTS = {"com.apple.security.cs.allow-unsigned-executable-memory": True}


def identity() -> str | None:
    """Without one, PyInstaller signs ad hoc, which is enough to run on Apple silicon."""
    return os.environ.get("MACOS_SIGN_IDENTITY") or None


def check_tools() -> None:
    if sys.version_info[:2] > NEWEST_PYTHON_FOR_OLD_MACOS:
        sys.exit(
            f"No Qt for this Python runs on macOS {macho.dotted(OLDEST_MACOS)}. Delete .venv, and build with Python "
            "{}.{}.".format(*NEWEST_PYTHON_FOR_OLD_MACOS)
        )
    if os.environ.get("MACOS_NOTARY_PROFILE") and not identity():
        sys.exit("Apple notarises only signed programs. Set MACOS_SIGN_IDENTITY too, or unset MACOS_NOTARY_PROFILE.")


def check_oldest_macos(app: Path) -> None:
    """Stops the build if any binary in the app asks for a later macOS than the one promised."""
    try:
        declared = macho.minimums(app)
    except ValueError as error:
        sys.exit(f"The oldest macOS for the app cannot be told. {error}.")
    if not declared:
        sys.exit(f"There is no Mach-O binary in {app}, so the oldest macOS for it cannot be told.")
    if later := [
        f"  {macho.dotted(version)}  {path}\n" for path, version in declared.items() if version > OLDEST_MACOS
    ]:
        sys.exit(
            f"{NAME} promises macOS {macho.dotted(OLDEST_MACOS)}, but these binaries declare a later one:\n"
            f"{''.join(later)}Pin other versions of their packages in requirements.txt. If they are Python's own, "
            "delete .venv and build with a Python from python.org: Homebrew's is made for the Mac that it is on."
        )


def pack() -> Path:
    check_oldest_macos(APP)
    target = layout.distributable("macos", ".dmg")
    _run("codesign", "--verify", "--deep", "--strict", APP)  # PyInstaller only warns when signing fails
    with tempfile.TemporaryDirectory() as folder:
        volume = Path(folder, NAME)
        volume.mkdir()
        _run("ditto", APP, volume / APP.name)  # keeps the links and attributes that the signature covers
        (volume / "Applications").symlink_to("/Applications")
        shutil.copy(layout.NOTICES, volume)
        _create_image(volume, target)
    if signer := identity():
        _run("codesign", "--sign", signer, "--timestamp", target)
    if profile := os.environ.get("MACOS_NOTARY_PROFILE"):
        keychain = ["--keychain", path] if (path := os.environ.get("MACOS_NOTARY_KEYCHAIN")) else []
        _run("xcrun", "notarytool", "submit", target, "--keychain-profile", profile, *keychain, "--wait")
        _run("xcrun", "stapler", "staple", target)  # fails if Apple refused, which notarytool's status does not show
    return target


def _create_image(volume: Path, target: Path, attempts: int = 3) -> None:
    try:
        _run(
            "hdiutil", "create", "-ov", "-volname", NAME, "-srcfolder", volume, "-fs", "HFS+", "-format", "ULMO", target
        )
    except subprocess.CalledProcessError:
        if attempts == 1:
            raise
        time.sleep(10)  # "Resource busy" while the malware scanner reads the new files
        _create_image(volume, target, attempts - 1)


def _run(*command: str | Path) -> None:
    subprocess.run(command, check=True)
