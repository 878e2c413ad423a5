"""Running other programs from the checkout. Like all that run.py imports, this needs only the standard library."""

import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from runpy import run_path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
DIST = ROOT / "dist"
VERSION: str = run_path(str(ROOT / "fsiw_engine" / "version.py"))["VERSION"]  # importing the engine needs numpy


class Failure(Exception):
    """Ends a command with this message, and without a traceback."""


def run(*command: str | Path, env: Mapping[str, str] | None = None) -> None:
    """Its output goes to standard error, which leaves standard output to the command that the user asked for."""
    code = subprocess.call(command, cwd=ROOT, env={**os.environ, **(env or {})}, stdout=sys.stderr)
    if code:
        raise Failure(f"This failed with exit code {code}: {' '.join(map(str, command))}")


def succeeds(*command: str | Path) -> bool:
    try:
        return not subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True).returncode
    except OSError:
        return False


def announce(step: str) -> None:
    print(f"== {step}", file=sys.stderr, flush=True)
