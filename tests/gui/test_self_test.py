"""The frozen program's self-test, run from source."""

import json
import subprocess
import sys

from tools.shell import ROOT


def self_test(folder, sabotage=""):
    script = f"{sabotage}\nfrom fsiw_gui.app import main\nraise SystemExit(main())"
    code = subprocess.call([sys.executable, "-c", script, "--self-test", folder], cwd=ROOT)
    return code, json.loads((folder / "report.json").read_text(encoding="utf-8"))


def test_it_passes_and_leaves_the_users_settings_alone(tmp_path, own_folders):
    code, report = self_test(tmp_path)
    assert (code, report["fault"]) == (0, None)
    assert list(report["moments"])[:3] == ["window", "optimising", "best"]
    assert {"real_line", "start_of_day"} < set(report["moments"])
    assert not list(own_folders.rglob("*.ini"))


def test_it_fails_if_the_window_shows_an_error(tmp_path):
    code, report = self_test(tmp_path, "import sys\nsys.modules['fsiw_engine.methods.search.best'] = None")
    assert code == 1 and not report["passed"]
    assert "The window said" in report["fault"] and "search.best" in report["fault"]
