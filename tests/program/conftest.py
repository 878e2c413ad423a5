"""These tests run what `python run.py build` or `build-windows` has put in dist/."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tools.shell import BUILD, DIST

_SCREEN = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1366x768x24"] if sys.platform == "linux" else []


class Program:
    """The frozen program as a new user meets it: no Python, no settings and no kernel cache."""

    def __init__(self, folder, home):
        self.folder, self.home, self.cache = folder, home, home / "kernels"
        home.mkdir()
        kept = {"DISPLAY", "PATH", "SYSTEMROOT", "TEMP", "TMP", "WINDIR"}
        self.variables = {name: value for name, value in os.environ.items() if name in kept}
        self.variables |= {name: str(home) for name in ("HOME", "USERPROFILE", "WIN_PD_OVERRIDE_LOCAL_APPDATA")}
        self.variables |= {"FSIW_CACHE": str(self.cache), "LANG": "C.UTF-8"}

    def start(self, *command, **options):
        options = {"env": self.variables, "cwd": self.home, "stdout": subprocess.PIPE} | options
        return subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8", **options)

    def fsiw(self, *arguments, through=()):
        return finish(self.start(*through, self.folder / "fsiw", *arguments))

    def start_self_test(self, output, through=(), **options):
        return self.start(*_SCREEN, *through, self.folder / "fsiw-gui", "--self-test", output, **options)

    def self_test(self, output, **options):
        return self.report(self.start_self_test(output, **options), output)

    def report(self, process, output):
        finish(process, output / "report.json")
        return json.loads((output / "report.json").read_text(encoding="utf-8"))


def finish(process, report=None):
    try:
        output, errors = process.communicate(timeout=900)
    finally:
        process.kill()
    details = report.read_text(encoding="utf-8") if report and report.exists() else ""
    if process.returncode:
        raise subprocess.SubprocessError(f"Exit code {process.returncode}\n{output}{errors}{details}")
    return output


@pytest.fixture
def program(tmp_path):
    return Program(DIST / "FSIW", tmp_path / "home")


@pytest.fixture
def kept_output(request):
    """A folder for a self-test whose pictures are worth a look afterwards."""
    folder = BUILD / "self-test" / request.module.__name__.rpartition("test_")[2]
    shutil.rmtree(folder, ignore_errors=True)
    return folder
