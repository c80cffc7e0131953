"""The installers, made from a tiny stand-in for the bundle. .ci/run makes the real ones."""

import plistlib
import shutil
import subprocess
import tarfile

import pytest
from PySide6.QtCore import qVersion

from build_spec import bundle, licences
from build_spec.installers import linux, macos, windows


def needs(tool):
    return pytest.mark.skipif(not shutil.which(tool), reason=f"{tool} is not installed")


@pytest.fixture
def tiny(tmp_path):
    (tmp_path / "stormtail" / "_internal").mkdir(parents=True)
    (tmp_path / "stormtail" / "_internal" / "THIRD-PARTY-LICENCES.txt").write_text("MIT")
    shutil.copy(shutil.which("true") or __file__, tmp_path / "stormtail" / "stormtail")
    return tmp_path / "stormtail"


@needs("dpkg-shlibdeps")
def test_the_deb_has_its_dependencies_menu_entry_icon_and_file_type(tiny, tmp_path):
    archive, package = linux.make(tiny, tmp_path)
    depends = subprocess.check_output(["dpkg-deb", "--field", package, "Depends"], text=True)
    assert "libc6 (>=" in depends
    assert "fonts-dejavu-core" in depends
    subprocess.run(["dpkg-deb", "--extract", package, tmp_path / "root"], check=True)
    share = tmp_path / "root" / "usr" / "share"
    assert "application/x-stormtail" in (share / "applications/stormtail.desktop").read_text()
    assert "*.stormtail" in (share / "mime/packages/stormtail.xml").read_text()
    assert (share / "icons/hicolor/scalable/apps/stormtail.svg").exists()
    with tarfile.open(archive) as tar:
        assert tar.getmember("stormtail/stormtail").mode & 0o100


@needs("makensis")
def test_the_nsis_script_compiles_without_a_warning_and_asks_for_no_rights(tiny, tmp_path):
    content = windows.make(tiny, tmp_path)[0].read_bytes()
    assert content.startswith(b"MZ")
    assert b'level="asInvoker"' in content


def test_the_mac_icon_and_property_list_can_be_written(tmp_path):
    assert bundle.write_icon(tmp_path / "a.icns").read_bytes().startswith(b"icns")
    assert b"<string>stormtail</string>" in plistlib.dumps(macos.INFO)


def test_each_bundled_package_brings_its_licence():
    text = licences.notices([("numpy.linalg", "", ""), ("PySide6", "", "")], [])
    for part in ("NumPy Developers", "GNU LESSER GENERAL PUBLIC", "PYTHON SOFTWARE FOUNDATION"):
        assert part in text


def test_what_is_compiled_in_has_its_notice_and_its_licence():
    text = licences.notices([("python_calamine", "", "")], [("libicuuc.so.73", "", "")])
    components = (
        "Components of ICU",
        "PCRE2",
        "HarfBuzz",
        "libmpdec",
        "Stefan Krah",
        "quick-xml",
        "encoding_rs",
    )
    terms = (
        "UNICODE LICENSE V3",
        "Independent JPEG Group",
        "Redistributions in binary form",
        "Apache License",
    )
    source = f"qt-everywhere-src-{qVersion()}.tar.xz"
    assert [part for part in (*components, *terms, source) if part not in text] == []
