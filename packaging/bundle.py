"""Build the self-contained bundle, and this system's installers from it, into dist/. Run it through dev.py."""

import os
import platform
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from notices import notices

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
STAGE, BUNDLE = BUILD / "stage", DIST / "crankpin"
VERSION = version("crankpin")
ICON = ROOT / "resources" / "crankpin.svg"
NOTICES = "THIRD-PARTY-NOTICES.txt"


def call(*command: str | Path) -> None:
    settings = {"CRANKPIN_STAGE": str(STAGE), "CRANKPIN_VERSION": VERSION}
    subprocess.run([str(word) for word in command], check=True, env=os.environ | settings)


def draw_icon(suffix: str) -> None:
    from PySide6.QtCore import QSize
    from PySide6.QtGui import QImageReader

    reader = QImageReader(str(ICON))
    reader.setScaledSize(QSize(256, 256))
    if not reader.read().save(str(STAGE / f"crankpin{suffix}")):
        sys.exit(f"Qt cannot write the {suffix} icon.")


def make_bundle() -> None:
    for folder in (BUILD, DIST):
        shutil.rmtree(folder, ignore_errors=True)
    # PyInstaller cannot see into an editable install, so it gets a plain one.
    call(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-deps",
        "--no-compile",
        "--no-build-isolation",
        "--target",
        STAGE,
        ROOT,
    )
    draw_icon({"win32": ".ico", "darwin": ".icns"}.get(sys.platform, ".png"))
    folders = ("--distpath", DIST, "--workpath", BUILD / "pyinstaller")
    call(sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *folders, HERE / "crankpin.spec")
    (BUNDLE / NOTICES).write_text(notices(BUNDLE), encoding="utf-8")


def make_linux() -> None:
    call(
        "tar",
        "--create",
        "--xz",
        "--owner=0",
        "--group=0",
        "--file",
        DIST / f"crankpin-{VERSION}-linux-{platform.machine()}.tar.xz",
        "--directory",
        DIST,
        "crankpin",
    )
    if not shutil.which("dpkg-deb"):
        print("There is no dpkg-deb here, so no .deb is made.")
        return
    tree = BUILD / "deb"
    shutil.copytree(BUNDLE, tree / "opt" / "crankpin", symlinks=True)
    for source, target in (
        (HERE / "linux" / "crankpin.desktop", "applications/crankpin.desktop"),
        (HERE / "linux" / "crankpin.xml", "mime/packages/crankpin.xml"),
        (ICON, "icons/hicolor/scalable/apps/crankpin.svg"),
        (STAGE / "crankpin.png", "icons/hicolor/256x256/apps/crankpin.png"),
        (BUNDLE / NOTICES, "doc/crankpin/copyright"),
    ):
        (tree / "usr" / "share" / target).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, tree / "usr" / "share" / target)
    for folder in ("usr/bin", "DEBIAN"):
        (tree / folder).mkdir()
    (tree / "usr" / "bin" / "crankpin").symlink_to("/opt/crankpin/crankpin")
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    size = sum(path.lstat().st_size for path in tree.rglob("*")) // 1024
    control = (HERE / "linux" / "control").read_text(encoding="utf-8")
    (tree / "DEBIAN" / "control").write_text(
        control.format(version=VERSION, architecture=architecture, size=size, glibc=platform.libc_ver()[1])
    )
    call("dpkg-deb", "--root-owner-group", "-Zxz", "--build", tree, DIST / f"crankpin_{VERSION}_{architecture}.deb")


def make_windows() -> None:
    compiler = shutil.which("iscc") or shutil.which("iscc", path=Path(os.environ["PROGRAMFILES(X86)"], "Inno Setup 6"))
    if not compiler:
        sys.exit("The bundle is in dist. For the installer, install Inno Setup 6.")
    call(compiler, f"/DVersion={VERSION}", HERE / "windows" / "crankpin.iss")


def make_macos() -> None:
    volume = BUILD / "volume"
    shutil.copytree(DIST / "Crankpin.app", volume / "Crankpin.app", symlinks=True)
    shutil.copy(BUNDLE / NOTICES, volume)
    (volume / "Applications").symlink_to("/Applications")
    call(
        "hdiutil",
        "create",
        "-volname",
        "Crankpin",
        "-srcfolder",
        volume,
        "-format",
        "UDZO",
        DIST / f"crankpin-{VERSION}-macos-{platform.machine()}.dmg",
    )


if __name__ == "__main__":
    make_bundle()
    {"win32": make_windows, "darwin": make_macos}.get(sys.platform, make_linux)()
    for made in (path for path in sorted(DIST.iterdir()) if path.is_file()):
        print(f"{made.relative_to(ROOT)}: {made.stat().st_size / 1e6:.0f} MB")
