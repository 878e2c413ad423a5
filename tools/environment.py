"""The checkout's own virtual environment."""

import sys
import tomllib
from pathlib import Path

from tools import system
from tools.shell import ROOT, announce, run, succeeds

_FOLDER = ROOT / ".venv"
_INSTALLED = _FOLDER / "installed.txt"
PYTHON = _FOLDER / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def requirements(*extras: str) -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [*project["dependencies"], *(line for extra in extras for line in project["optional-dependencies"][extra])]


def prepare(needs: system.Needs, *extras: str) -> None:
    """Make PYTHON ready to run the checkout. When all is there, this takes a moment and needs no network."""
    if _INSTALLED.exists() and succeeds(PYTHON, "-c", ""):
        system.provide(needs)
    else:
        system.provide({**system.VENV, **needs})
        announce(f"Making {_FOLDER}")
        run(sys.executable, "-m", "venv", "--clear", _FOLDER)
        _INSTALLED.touch()
    install(requirements(*extras), _INSTALLED)


def install(wanted: list[str], record: Path, *options: str | Path) -> None:
    """Run pip, unless `record` says that it has installed all this before."""
    if not (record.exists() and set(wanted) <= set(record.read_text(encoding="utf-8").splitlines())):
        announce("Installing Python packages")
        run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *options, *wanted)
        record.write_text("\n".join(wanted), encoding="utf-8")
