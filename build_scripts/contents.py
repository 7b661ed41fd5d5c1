"""What goes into the frozen program and what stays out. The self-test shows that nothing needed was dropped."""

import re
from collections.abc import Iterable
from pathlib import Path

from build_scripts.help_files import help_files

Entry = tuple[str, str, str]  # PyInstaller's (name in the program's folder, source, kind)

# Installed beside the program for its tests, or optional to its libraries. GNU readline is under the GPL.
EXCLUDED_MODULES = (
    *("dask", "distributed", "cloudpickle", "fsspec", "jinja2", "psutil", "tornado", "yaml"),
    *("pytest", "_pytest", "hypothesis", "mypy", "pygments", "rich", "setuptools", "pkg_resources", "_distutils_hack"),
    *("babel", "rdata.tests", "xarray.tests"),
    *("lxml.html", "lxml.objectify", "lxml.isoschematron", "lxml.sax", "lxml.builder"),
    *("IPython", "matplotlib", "PIL", "tkinter", "curses", "readline", "sqlite3", "ssl", "_hashlib"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "statsmodels.datasets", "arch.data"),
    *("PySide6.QtDBus", "PySide6.QtNetwork", "PySide6.QtUiTools"),
)
# Loaded by Qt's own plugins. Any other Qt library stays only if the program imports its Python module.
_QT_SUPPORT = {"DBus", "WaylandClient", "WlShellIntegration", "XcbQpa"}
_QT_PLUGINS = re.compile(
    r"(platforms/q(cocoa|offscreen|wayland|windows|xcb)|styles/\w+|iconengines/qsvgicon|imageformats/q(ico|jpeg|svg)"
    r"|platforminputcontexts/(compose|ibus)\w+|platformthemes/qxdgdesktopportal"
    r"|wayland-shell-integration/xdg-shell|wayland-decoration-client/\w+)\.\w+"
)
_UNUSED_DATA = re.compile(r"PySide6/(Qt/)?translations/|PySide6/opengl32sw\.dll|/tests/|^pyqtgraph/examples/")


def own_modules(root: Path) -> list[str]:
    """All of them, so that none that is imported late can be missed."""
    paths = (path for package in ("engine", "gui") for path in (root / package).rglob("*.py"))
    return sorted(".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__") for path in paths)


def own_data(root: Path) -> list[tuple[str, str]]:
    files = sorted(path for path in (root / "resources").rglob("*") if path.is_file())
    resources = [(path, path.parent.relative_to(root)) for path in files if path.suffix not in (".py", ".pyc")]
    return [(str(path), str(folder)) for path, folder in (*resources, *help_files(root))]


def without_unused(entries: Iterable[Entry], modules_from: Iterable[Entry]) -> list[Entry]:
    """Drops the Qt libraries, plugins and data that PyInstaller collects just in case, and the links to them."""
    imported = {found[1] for name, _, _ in modules_from if (found := re.match(r"PySide6/Qt(\w+)\.", _posix(name)))}

    def unused(name: str) -> bool:
        if plugin := re.search(r"PySide6/(?:Qt/)?plugins/(.+)", name):
            return not _QT_PLUGINS.fullmatch(plugin[1].replace("/lib", "/"))
        if library := re.search(r"(?:^|/)(?:lib)?Qt6(\w+)\.(?:so|dll)|/Qt(\w+)\.framework/", name):
            return (library[1] or library[2]) not in imported | _QT_SUPPORT
        return bool(_UNUSED_DATA.search(name))

    return [
        (name, source, kind)
        for name, source, kind in entries
        if not unused(_posix(name)) and not (kind == "SYMLINK" and unused(_posix(source)))
    ]


def _posix(name: str) -> str:
    return name.replace("\\", "/")
