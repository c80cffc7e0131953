"""A disk image that holds Stormtail.app beside a link to Applications."""

import platform
import shutil
import tempfile
from pathlib import Path

from build_spec.tools import run_tool
from engine.version import __version__

IDENTIFIER = "org.stormtail.Stormtail"
_PROJECT_TYPE = "org.stormtail.project"
INFO = {
    "CFBundleShortVersionString": __version__,
    "NSHighResolutionCapable": True,
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "Stormtail project",
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_PROJECT_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROJECT_TYPE,
            "UTTypeConformsTo": ["public.json"],
            "UTTypeTagSpecification": {"public.filename-extension": ["stormtail"]},
        }
    ],
}


def make(bundle: Path, output: Path) -> list[Path]:
    """PyInstaller leaves the .app beside the plain folder."""
    image = output / f"stormtail-{__version__}-macos-{platform.machine()}.dmg"
    with tempfile.TemporaryDirectory() as name:
        app = bundle.with_name("Stormtail.app")
        shutil.copytree(app, Path(name) / app.name, symlinks=True)
        (Path(name) / "Applications").symlink_to("/Applications")
        options = ["-volname", "Stormtail", "-srcfolder", name, "-format", "UDZO", "-ov"]
        run_tool("hdiutil", "create", *options, image)
    return [image]
