"""Tests a wheel, and the last commit by its git URL, in a clean environment."""

import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from build_spec.bundle import DIST, ROOT
from engine.version import __version__

_LIBRARY_USE = "import stormtail; stormtail.fit(stormtail.Observations.exact([3, 5, 4, 9]))"


def main() -> None:
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", f"--outdir={DIST}"]
    subprocess.run(build, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    wheel = DIST / f"stormtail-{__version__}-py3-none-any.whl"
    with zipfile.ZipFile(wheel) as archive:
        if strays := [name for name in archive.namelist() if not name.startswith("stormtail")]:
            raise SystemExit(f"The wheel would put {strays[0]} at the top of site-packages.")
    with tempfile.TemporaryDirectory() as folder:

        def run(program: str, *arguments: str) -> None:
            scripts = Path(folder) / ("Scripts" if os.name == "nt" else "bin")
            subprocess.run([scripts / program, *arguments], cwd=folder, check=True)

        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        for source in (str(wheel), f"git+{ROOT.as_uri()}"):
            print(f"Installing {source}", flush=True)
            run("pip", "install", "--quiet", "--disable-pip-version-check", source)
            run("stormtail", "self-test")
            run("python", "-c", _LIBRARY_USE)
            run("pip", "uninstall", "--quiet", "--yes", "stormtail")


if __name__ == "__main__":
    main()
