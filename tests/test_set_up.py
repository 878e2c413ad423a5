"""What run.py does about missing system packages."""

import subprocess
import sys

import pytest

from tools import environment, system
from tools.shell import ROOT, Failure

NEEDS = {"there": lambda: True, "libegl1": lambda: False, "xvfb": lambda: False}


@pytest.fixture
def commands(monkeypatch):
    """A Debian system on which nothing is really run."""
    commands = []
    monkeypatch.setattr(system.sys, "platform", "linux")
    monkeypatch.setattr(system.shutil, "which", lambda name: name)
    for module in (system, environment):
        monkeypatch.setattr(module, "run", lambda *command: commands.append(command))
    return commands


def test_root_installs_only_what_is_missing(commands, monkeypatch):
    monkeypatch.setattr(system.os, "geteuid", lambda: 0, raising=False)
    monkeypatch.setattr(system, "succeeds", lambda *command: True)
    system.provide(NEEDS)
    assert [command[-4:] for command in commands] == [("-y", "--no-install-recommends", "libegl1", "xvfb")]


def test_without_the_rights_it_prints_the_line_to_run(commands, monkeypatch):
    monkeypatch.setattr(system.os, "geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr(system, "succeeds", lambda *command: False)
    line = "sudo sh -c 'apt-get update && apt-get install -y --no-install-recommends libegl1 xvfb'"
    with pytest.raises(Failure, match=line):
        system.provide(NEEDS)
    assert not commands


def test_pip_runs_only_when_a_requirement_is_new(commands, tmp_path):
    for wanted in (["a", "b"], ["a"], ["a", "b>=2"], ["a", "b>=2"]):
        environment.install(wanted, tmp_path / "installed.txt")
    assert [command[-1] for command in commands] == ["b", "b>=2"]


def test_run_py_needs_only_the_standard_library():
    assert "python run.py test" in subprocess.check_output([sys.executable, "-S", ROOT / "run.py", "-h"], text=True)


def test_the_licences_of_the_code_inside_qt_are_for_the_version_that_ships():
    title = (ROOT / "tools" / "licences" / "Code-inside-Qt.txt").read_text("utf-8").partition("\n")[0]
    assert f"PySide6-Essentials=={title.split()[-1]}" in (ROOT / "pyproject.toml").read_text("utf-8")
