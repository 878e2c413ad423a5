"""The Windows installer and what it installs, in a clean Wine prefix."""

import json
import shutil
import zipfile

import pytest

from fsiw_engine import read, solve
from fsiw_engine.resources import resource_path
from fsiw_engine.version import VERSION
from tools.shell import Failure
from tools.windows import INSTALLER, PORTABLE_ZIP
from tools.wine import Prefix, windows_path

EXAMPLE = resource_path("example.fsiw")
UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\FSIW"


@pytest.fixture(scope="module")
def windows(tmp_path_factory):
    prefix = Prefix(tmp_path_factory.mktemp("prefix"))
    yield prefix
    shutil.rmtree(prefix.folder)


def test_the_installer_is_under_80_megabytes():
    assert INSTALLER.stat().st_size < 80_000_000


def test_install_self_test_upgrade_and_uninstall(windows, kept_output):
    users = windows.folder / "drive_c" / "users"
    windows.run(INSTALLER, "/S")
    (app,) = users.glob("*/AppData/Local/Programs/FSIW/fsiw-gui.exe")
    (shortcut,) = users.glob("*/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/FSIW.lnk")
    assert VERSION in windows.run("reg", "query", UNINSTALL_KEY, "/v", "DisplayVersion")
    assert "FSIW.Plan" in windows.run("reg", "query", r"HKCU\Software\Classes\.fsiw")
    assert 'fsiw-gui.exe" "%1"' in windows.run("reg", "query", r"HKCU\Software\Classes\FSIW.Plan\shell\open\command")

    try:
        windows.run(app, "--self-test", windows_path(kept_output))
    finally:
        print((kept_output / "report.json").read_text(encoding="utf-8"))
    assert not list(users.glob("*/AppData/Local/FSIW/**/*.kernel"))

    plan, outdated = app.with_name("mine.fsiw"), app.with_name("fsiw-files") / "of an earlier version.dll"
    shutil.copy(EXAMPLE, plan)
    outdated.touch()
    windows.run(INSTALLER, "/S")
    assert (app.exists(), plan.exists(), outdated.exists()) == (True, True, False)

    windows.run(app.with_name("uninstall.exe"), "/S")
    assert list(app.parent.iterdir()) == [plan]
    assert not shortcut.exists()
    for key in (UNINSTALL_KEY, r"HKCU\Software\Classes\.fsiw"):
        with pytest.raises(Failure):
            windows.run("reg", "query", key)


def test_the_installer_refuses_a_windows_that_is_too_old(windows):
    windows.run("winecfg", "-v", "win81")
    try:
        with pytest.raises(Failure, match="exit code 3"):
            windows.run(INSTALLER, "/S")
    finally:
        windows.run("winecfg", "-v", "win10")


def test_a_failure_to_write_is_not_blamed_on_a_running_program(windows):
    (windows.folder / "drive_c" / "blocked" / "fsiw-gui.exe").mkdir(parents=True)
    with pytest.raises(Failure, match="exit code 5"):
        windows.run(INSTALLER, "/S", r"/D=C:\blocked")


@pytest.mark.parametrize("level", ["", "baseline"])
def test_the_portable_zip_runs_from_a_folder_with_accents(windows, level):
    folder = windows.folder / "drive_c" / "Planificación für März"
    if not folder.exists():
        with zipfile.ZipFile(PORTABLE_ZIP) as archive:
            archive.extractall(folder)
    command = (folder / "FSIW" / "fsiw.exe", "solve", windows_path(EXAMPLE), "--iterations", "3", "--json")
    answer = json.loads(windows.run(*command, FSIW_LEVEL=level))
    assert tuple(answer["sequence"]) == solve(read(EXAMPLE), iterations=3).plan.sequence
