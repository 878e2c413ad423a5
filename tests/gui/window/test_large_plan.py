import csv
import zipfile

from PySide6.QtCore import Qt

from tests.shared_data import SHARED, needs_shared, shared_rows

NAME = "VRFL (234)"


@needs_shared
def test_open_a_benchmark_pick_a_method_see_the_chart_and_export_it(qtbot, window, monkeypatch, tmp_path):
    with zipfile.ZipFile(SHARED / "data" / "instances.zip") as archive:
        source = archive.extract(next(name for name in archive.namelist() if NAME in name), tmp_path)
    target = tmp_path / "schedule.csv"
    monkeypatch.setattr("PySide6.QtWidgets.QFileDialog.getOpenFileName", lambda *_: (source, ""))
    monkeypatch.setattr("PySide6.QtWidgets.QFileDialog.getSaveFileName", lambda *_: (str(target), ""))

    with qtbot.waitSignal(window.document.opened, timeout=30_000):
        qtbot.mouseClick(window.welcome.choices["Open a file"], Qt.MouseButton.LeftButton)
    window.toolbar.method.setCurrentText("NEH from LLFIT")
    qtbot.keyClick(window.toolbar.timing, Qt.Key.Key_Down)
    with qtbot.waitSignal(window.optimiser.found, timeout=120_000):
        qtbot.mouseClick(window.toolbar.button, Qt.MouseButton.LeftButton)

    costs = {(row["instance"], row["method"], row["timing"]): row["cost"] for row in shared_rows("expected.csv")}
    expected = costs[NAME, "neh-llfit", "asap"]
    schedule = window.chart.canvas.chart.schedule
    assert schedule.cost == int(expected)
    assert "".join(window.workspace.figures.tiles["unproductive"].text.split()) == expected

    next(
        action for action in window.command("export").menu().actions() if action.iconText() == "Schedule as CSV…"
    ).trigger()
    qtbot.waitUntil(target.exists, timeout=60_000)
    with target.open(encoding="utf-8-sig", newline="") as file:
        dialect = csv.Sniffer().sniff(file.readline(), ",;")
        file.seek(0)
        rows = [{key.lower(): value for key, value in row.items()} for row in csv.DictReader(file, dialect=dialect)]
    assert len(rows) == 800 * 60
    assert tuple(row["job"] for row in rows[::60]) == schedule.sequence
    assert sum(int(row["wait before"]) + int(row["idle before"]) for row in rows) == schedule.cost
