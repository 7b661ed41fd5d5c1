from pathlib import Path

import numpy
import pytest

from build_scripts import contents, layout, linux, notices

# Names as each system's wheels have them: what stays, then what goes.
QT_FILES = {
    "windows": (
        r"PySide6\QtGui.pyd PySide6\Qt6Gui.dll PySide6\pyside6.abi3.dll PySide6\plugins\platforms\qwindows.dll "
        r"PySide6\plugins\styles\qmodernwindowsstyle.dll",
        r"PySide6\Qt6Quick.dll PySide6\opengl32sw.dll PySide6\plugins\imageformats\qpdf.dll "
        r"PySide6\translations\qt_de.qm",
    ),
    "macos": (
        "PySide6/QtGui.abi3.so PySide6/Qt/lib/QtGui.framework/Versions/A/QtGui "
        "PySide6/Qt/lib/QtDBus.framework/Versions/A/QtDBus PySide6/Qt/plugins/platforms/libqcocoa.dylib",
        "PySide6/Qt/lib/QtQml.framework/Versions/A/QtQml PySide6/Qt/lib/QtQml.framework/Resources "
        "PySide6/Qt/plugins/platforminputcontexts/libqtvirtualkeyboardplugin.dylib",
    ),
    "linux": (
        "PySide6/QtGui.abi3.so PySide6/Qt/lib/libQt6Gui.so.6 PySide6/Qt/plugins/platforms/libqxcb.so",
        "PySide6/Qt/lib/libQt6Network.so.6 PySide6/Qt/plugins/platformthemes/libqgtk3.so",
    ),
}


@pytest.mark.parametrize("system", QT_FILES)
def test_only_the_used_parts_of_qt_stay(system):
    kept, dropped = ([(name, "source", "BINARY") for name in names.split()] for names in QT_FILES[system])
    assert contents.without_unused(kept + dropped, kept + dropped) == kept


def test_a_link_goes_with_its_target():
    links = [(name, f"PySide6/Qt/lib/{name}.framework/Versions/A/{name}", "SYMLINK") for name in ("QtGui", "QtQml")]
    assert contents.without_unused(links, [("PySide6/QtGui.abi3.so", "source", "EXTENSION")]) == links[:1]


def test_a_system_library_stays_only_if_needed_and_not_the_desktops_own():
    links = {
        "plugins/xcb.so": ["libxcb-image.so.0", "libfontconfig.so.1", "libc.so.6"],
        "libxcb-image.so.0": ["libxcb-util.so.1"],
        "libxcb-util.so.1": [],
        "libpython3.13.so.1.0": [],
        "libfontconfig.so.1": ["libexpat.so.1"],
        "libexpat.so.1": [],
        "libgtk-3.so.0": ["libxcb-util.so.1"],
    }
    kept = linux.needed_binaries([(name, name, "BINARY") for name in links], links.get)
    assert [name for name, _, _ in kept] == list(links)[:4]


def test_the_help_and_resources_are_carried_but_no_source(tmp_path):
    for name in ("docs/guide.md", "docs/images/a.png", "docs/.DS_Store", "resources/__init__.py", "resources/e/x.csv"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    carried = {Path(folder, Path(source).name).as_posix() for source, folder in contents.own_data(tmp_path)}
    assert carried == {"resources/help/guide.md", "resources/help/images/a.png", "resources/e/x.csv"}


def test_modules_that_are_imported_by_name_are_carried():
    assert {"gui.pages", "gui.pages.start", "engine.simulation.trial"} <= set(contents.own_modules(layout.ROOT))


def test_the_notices_cover_what_is_carried_and_nothing_else():
    text = notices.notices([numpy.__file__])
    assert f"\nnumpy {numpy.__version__}\n" in text
    assert "NumPy Developers" in text
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in text
    assert "openpyxl" not in text
