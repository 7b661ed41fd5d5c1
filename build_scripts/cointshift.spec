# The one PyInstaller spec, for all three systems: one folder, no console. Run it through build.py.
import plistlib
import sys
from pathlib import Path

sys.path.insert(0, str(Path(SPECPATH).parent))

from build_scripts import contents, icon, layout, linux, macos, notices, windows
from engine.about import NAME, VERSION

found = Analysis(
    [str(layout.ROOT / "main.py")],
    hiddenimports=contents.own_modules(layout.ROOT),
    datas=contents.own_data(layout.ROOT),
    excludes=list(contents.EXCLUDED_MODULES),
)
binaries = contents.without_unused(found.binaries, found.binaries)
datas = contents.without_unused(found.datas, found.binaries)

if sys.platform == "win32":
    options = {
        "name": NAME,
        "icon": str(layout.generated("icon.ico", icon.ico())),
        "version": str(layout.generated("version.txt", windows.version_resource())),
    }
elif sys.platform == "darwin":
    options = {
        "name": NAME,
        "codesign_identity": macos.identity(),
        "entitlements_file": str(layout.generated("entitlements.plist", plistlib.dumps(macos.ENTITLEMENTS))),
    }
else:
    options = {"name": linux.PROGRAM.name}
    binaries = linux.needed_binaries(linux.without_links(binaries))
    datas = linux.without_links(datas)

text = notices.notices(source for _, source, _ in (*found.scripts, *found.pure, *binaries) if source)
datas.append((layout.NOTICES.name, str(layout.generated(layout.NOTICES.name, text.encode("utf-8"))), "DATA"))

program = EXE(PYZ(found.pure), found.scripts, exclude_binaries=True, console=False, upx=False, **options)
folder = COLLECT(program, binaries, datas, name=NAME, upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name=macos.APP.name,
        icon=str(layout.generated(macos.ICON_NAME, icon.icns())),
        bundle_identifier=macos.BUNDLE_ID,
        version=VERSION,
        info_plist=macos.INFO_PLIST,
    )
