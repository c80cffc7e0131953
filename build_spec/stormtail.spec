# The PyInstaller recipe. Run it through: python3 build_spec/dev.py build
import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE

sys.path.insert(0, str(Path(SPECPATH).parent))

from build_spec import bundle, licences
from build_spec.bundle import BUILD, ROOT
from build_spec.installers import macos

found = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / name), name) for name in ("resources", "docs")],
    hiddenimports=bundle.LAZY_MODULES,
    excludes=bundle.UNUSED_MODULES,
)
binaries = bundle.needed_binaries(found.binaries)
datas = bundle.needed_datas(found.datas)
notices = BUILD / "THIRD-PARTY-LICENCES.txt"
notices.write_text(licences.notices(found.pure, binaries), encoding="utf-8")
datas.append((notices.name, str(notices), "DATA"))

modules = PYZ(found.pure)
icon = bundle.icon()
# Windows gives a program either a console or none, so it gets one of each.
consoles = {"Stormtail-window": False, "stormtail": True}
if sys.platform != "win32":
    consoles = {"stormtail": sys.platform != "darwin"}
programs = [
    EXE(modules, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in consoles.items()
]
folder = COLLECT(*programs, binaries, datas, name="stormtail")
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Stormtail.app",
        icon=icon,
        bundle_identifier=macos.IDENTIFIER,
        info_plist=macos.INFO,
    )
