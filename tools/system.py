"""What FSIW needs from a Linux system, found in any distribution and installed by its Debian name."""

import ctypes
import os
import shutil
import sys
from collections.abc import Callable, Mapping
from importlib.util import find_spec
from pathlib import Path

from tools.shell import Failure, announce, run, succeeds

Needs = Mapping[str, Callable[[], bool]]  # a Debian package, and whether what it provides is there


def _library(name: str) -> Callable[[], bool]:
    def loads() -> bool:
        try:
            ctypes.CDLL(name)
        except OSError:
            return False
        return True

    return loads


def _program(name: str) -> Callable[[], bool]:
    return lambda: shutil.which(name) is not None


def _font(pattern: str) -> Callable[[], bool]:
    return lambda: any(Path("/usr/share/fonts").rglob(pattern))


VENV: Needs = {f"python3.{sys.version_info.minor}-venv": lambda: find_spec("ensurepip") is not None}
APP: Needs = {
    "libdbus-1-3": _library("libdbus-1.so.3"),
    "libegl1": _library("libEGL.so.1"),
    "libfontconfig1": _library("libfontconfig.so.1"),
    "libgl1": _library("libGL.so.1"),
    "libglib2.0-0": _library("libglib-2.0.so.0"),
    "libxcb-cursor0": _library("libxcb-cursor.so.0"),
    "libxcb-icccm4": _library("libxcb-icccm.so.4"),
    "libxcb-keysyms1": _library("libxcb-keysyms.so.1"),
    "libxcb-shape0": _library("libxcb-shape.so.0"),
    "libxkbcommon-x11-0": _library("libxkbcommon-x11.so.0"),
    "fonts-dejavu-core": _font("*.[ot]t[fc]"),
}
TESTS: Needs = {
    **APP,
    "fonts-noto-cjk": _font("*CJK*"),
    "poppler-utils": _program("pdftotext"),
}
_SCREEN: Needs = {"xauth": _program("xauth"), "xvfb": _program("xvfb-run")}
LINUX_BUILD: Needs = {
    **APP,
    **_SCREEN,
    "binutils": _program("objdump"),
    "qemu-user": _program("qemu-x86_64"),
    "strace": _program("strace"),
    # Debian's own Python comes without its shared library, which PyInstaller needs.
    f"libpython3.{sys.version_info.minor}": lambda: (
        sys.base_prefix != "/usr" or _library(f"libpython3.{sys.version_info.minor}.so.1.0")()
    ),
}
WINDOWS_BUILD: Needs = {**_SCREEN, "nsis": _program("makensis"), "wine": _program("wine"), "wine64": _program("wine")}


def provide(needs: Needs) -> None:
    """Install what is missing or, without the rights, say how to."""
    if sys.platform != "linux":
        return
    missing = [package for package, present in needs.items() if not present()]
    if not missing:
        return
    if not shutil.which("apt-get"):
        raise Failure(
            f"Install your system's counterparts of these Debian packages, then try again: {' '.join(missing)}"
        )
    install = ["apt-get", "install", "-y", "--no-install-recommends", *missing]
    if os.geteuid() and not succeeds("sudo", "--non-interactive", "true"):
        line = f"apt-get update && {' '.join(install)}"
        as_root = f"sudo sh -c '{line}'" if shutil.which("sudo") else f"su -l -c '{line}'"
        raise Failure(f"Some system packages are missing. Run this line, then try again:\n\n    {as_root}\n")
    announce(f"Installing {' '.join(missing)}")
    root = ["sudo"] if os.geteuid() else []
    succeeds(*root, "apt-get", "update")  # one unreachable source must not stop the rest
    run(*root, "env", "DEBIAN_FRONTEND=noninteractive", *install)
