"""Freezing the Windows program on Linux, with a Windows Python under Wine."""

import os
import shutil
import subprocess
from pathlib import Path, PureWindowsPath

from tools.environment import install, requirements
from tools.shell import BUILD, DIST, ROOT, Failure, announce, run

_FOLDER = BUILD / "wine"
_PYTHON = _FOLDER / "python"
_PYTHON_VERSION = "3.11"
_WINDOWS_ONLY = ["colorama", "pefile", "pywin32-ctypes"]  # pip picks conditional dependencies for the system it runs on
# Wine's programs can write to a pipe, but not to a file. The screen must outlast every process of the prefix.
_RUN_AND_WAIT = 'wine "$@" 2> >(cat >&2); code=$?; wineserver --wait; exit $code'


class Prefix:
    """A Windows installation of its own."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        runtime = folder / "drive_c" / "windows" / "system32" / "ucrtbase.dll"
        if not (folder / "ready").exists():
            folder.mkdir(parents=True, exist_ok=True)
            self.run("winecfg", "-v", "win10")
            runtime.unlink()
            shutil.copy(_PYTHON / runtime.name, runtime)  # numpy aborts on Wine's own C runtime; this is Microsoft's
            (folder / "ready").touch()

    def run(self, *command: str | Path, **variables: str) -> str:
        """Run a Windows program on a screen of its own, and return what it printed."""
        settings = {
            "WINEPREFIX": str(self.folder),
            "WINEARCH": "win64",
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe,winemenubuilder.exe=;ucrtbase=n,b",
            "LC_ALL": "C.UTF-8",
        }
        ours = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "QT_", "FSIW_"))}
        screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1366x768x24"]
        finished = subprocess.run(
            [*screen, "bash", "-c", _RUN_AND_WAIT, "bash", *command],
            cwd=ROOT,
            env=ours | settings | variables,
            input="",
            stdout=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        if finished.returncode:
            words = " ".join(map(str, command))
            raise Failure(f"{finished.stdout}This failed with exit code {finished.returncode}: {words}")
        return finished.stdout


def windows_path(path: Path) -> str:
    return str(PureWindowsPath("Z:", path))


def freeze() -> Path:
    """Returns the program's folder."""
    _provide_python()
    announce("Freezing under Wine")
    output = DIST / "windows"
    Prefix(_FOLDER / "prefix").run(
        *(_PYTHON / "python.exe", "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", "build.spec"),
        *("--distpath", windows_path(output), "--workpath", windows_path(_FOLDER / "work")),
        WINEPATH=f"{windows_path(_PYTHON)};{windows_path(_PYTHON / 'Library' / 'bin')}",
    )
    return output / "FSIW"


def _provide_python() -> None:
    if not (_PYTHON / "python.exe").exists():
        if not shutil.which("micromamba"):
            raise Failure("Python for Windows comes from conda-forge. Install micromamba, then try again.")
        announce("Installing Python for Windows")
        create = ("micromamba", "create", "--yes", "--quiet", "--prefix", _PYTHON, "--platform", "win-64")
        run(*create, "--channel", "conda-forge", f"python={_PYTHON_VERSION}")
    install(
        [*requirements("build"), *_WINDOWS_ONLY],
        _PYTHON / "installed.txt",
        *("--platform", "win_amd64", "--python-version", _PYTHON_VERSION, "--only-binary", ":all:", "--no-compile"),
        *("--upgrade", "--target", _PYTHON / "Lib" / "site-packages"),
    )
