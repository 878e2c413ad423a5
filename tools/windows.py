"""The portable zip and the installer, from the frozen Windows program."""

import os
import shutil
import sys
from pathlib import Path

from tools.shell import BUILD, DIST, ROOT, VERSION, Failure, announce, run

INSTALLER = DIST / f"FSIW-{VERSION}-setup.exe"
PORTABLE_ZIP = DIST / f"FSIW-{VERSION}-portable.zip"
ICON = BUILD / "fsiw.ico"


def make_packages(program: Path) -> None:
    announce(f"Making {PORTABLE_ZIP}")
    shutil.make_archive(str(PORTABLE_ZIP.with_suffix("")), "zip", program.parent, program.name)
    announce(f"Making {INSTALLER}")
    names = {"VERSION": VERSION, "PROGRAM": program, "ICON": ICON, "INSTALLER": INSTALLER}
    # Wine without 32-bit support can run only a 64-bit installer, which NSIS for Windows can't make.
    target = [] if sys.platform == "win32" else ["-XTarget amd64-unicode"]
    definitions = [f"-D{name}={value}" for name, value in names.items()]
    run(_makensis(), "-V2", *target, *definitions, ROOT / "tools" / "installer.nsi")


def _makensis() -> str:
    usual_folder = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    found = shutil.which("makensis") or shutil.which("makensis", path=usual_folder)
    if not found:
        raise Failure("The installer needs NSIS. Run this line, then try again:\n\n    winget install NSIS.NSIS\n")
    return found
