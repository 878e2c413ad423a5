import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog

from fsiw_engine import solve
from fsiw_engine.files.generate import taillard_plan
from fsiw_engine.study import run_study
from fsiw_gui.gantt.static import ScheduleChart
from fsiw_gui.study.window import StudyWindow

LEFT = Qt.MouseButton.LeftButton
INSTANCES = [f"ta{number:03}" for number in range(1, 21)]
METHODS = ["spt", "lpt", "sfit", "neh-spt", "neh-lpt"]


@pytest.fixture
def window(qtbot, runner):
    window = StudyWindow(runner)
    qtbot.addWidget(window)
    window.show()
    return window


@pytest.fixture(scope="module")
def folder(tmp_path_factory, qapp):
    return run_study(INSTANCES, METHODS, tmp_path_factory.mktemp("study")).folder


@pytest.fixture
def results(window, folder, settle, monkeypatch, qtbot):
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    qtbot.mouseClick(window.open_button, LEFT)
    settle()
    return window.results


def open_tab(qtbot, results, title):
    at = [results.tabs.tabText(index) for index in range(results.tabs.count())].index(title)
    qtbot.mouseClick(results.tabs, LEFT, pos=results.tabs.tabRect(at).center())
    qtbot.waitUntil(results.view.isVisible)
    QApplication.processEvents()
    return results.view


def column_of(table, at):
    model = table.model
    return {
        model.headerData(row, Qt.Orientation.Vertical): model.index(row, at).data() for row in range(model.rowCount())
    }


def test_sets_up_and_runs_a_study(window, qtbot, settle, tmp_path):
    assert not window.run_button.isEnabled()
    qtbot.mouseClick(window.set_up.taillard, LEFT)
    qtbot.mouseClick(window.set_up.methods.buttons["None"], LEFT)
    assert window.status.text() == "Tick at least one method."
    window.set_up.methods.tick(["spt", "rand"])
    window.set_up.seeds.setValue(2)
    window.set_up.folder.setText(str(tmp_path / "out"))
    qtbot.mouseClick(window.run_button, LEFT)
    settle()
    assert window.status.text().startswith("360 of 360 runs done")
    assert window.pages.currentWidget() is window.results
    assert set(column_of(window.results.view, 0)) == {"spt", "rand"}
    assert (tmp_path / "out" / "box-plot.png").exists()


def test_closing_asks_and_stops_and_keeps_what_is_finished(window, qtbot, settle, boxes, tmp_path):
    window.set_up.add_paths(["ta051"])
    window.set_up.methods.tick(["spt", "best"])
    window.set_up.time_limit.setValue(600)
    window.set_up.folder.setText(str(tmp_path))
    qtbot.mouseClick(window.run_button, LEFT)
    qtbot.waitUntil(lambda: window.status.text().startswith(("0 of 2", "1 of 2")), timeout=60_000)
    assert not window.close()
    boxes.answers.append("Stop and close")
    assert window.close()
    settle()
    assert window.status.text().endswith("Run carries on from there.")
    assert window.run_button.text() == "&Run"


def test_an_opened_study_fills_in_the_set_up(window, results):
    settings = window.set_up.settings
    assert (list(settings.paths), set(settings.methods), settings.timing) == (INSTANCES, set(METHODS), "asap")


def test_a_folder_without_a_study_is_refused(window, settle, boxes, tmp_path):
    window.open_study(tmp_path)
    settle()
    assert "holds no study" in boxes.shown[0]
    assert window.open_button.isEnabled()


def test_everything_follows_the_ticked_methods(results, qtbot, settle):
    assert column_of(results.view, 0)["spt"] == "0.00"
    open_tab(qtbot, results, "Profiles")
    qtbot.mouseClick(results.methods.buttons["Rules"], LEFT)
    settle()
    assert [line.name for line in results.view.chart.lines] == ["spt", "lpt", "sfit"]
    assert float(column_of(open_tab(qtbot, results, "Summary"), 0)["spt"]) > 50
    qtbot.mouseClick(results.methods.buttons["None"], LEFT)
    settle()
    assert (results.tabs.count(), results.coverage.text()) == (0, "No method is chosen.")


@pytest.mark.parametrize("title", ["Summary", "Rule vs NEH", "Costs"])
def test_tables_are_sound_and_sort_and_copy(results, qtbot, qtmodeltester, title):
    table = open_tab(qtbot, results, title)
    qtmodeltester.check(table.model)
    table.view.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    column = column_of(table, 1)
    assert list(column.values()) == sorted(column.values(), key=float, reverse=True)
    table.view.setCurrentIndex(table.model.index(0, 1))
    qtbot.keyClick(table.view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines()[1] == "\t".join(next(iter(column.items())))


def gantt_title(results):
    (dialog,) = results.findChildren(QDialog)
    assert dialog.findChild(ScheduleChart).isVisible()
    return dialog.windowTitle().replace("\N{NARROW NO-BREAK SPACE}", "")


def test_a_double_click_on_a_cost_opens_its_gantt_chart(results, qtbot, settle):
    table = open_tab(qtbot, results, "Costs")
    table.view.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    name = next(iter(column_of(table, 0))).split()[0]
    place = table.view.visualRect(table.model.index(0, 3)).center()
    qtbot.mouseClick(table.view.viewport(), LEFT, pos=place)
    qtbot.mouseDClick(table.view.viewport(), LEFT, pos=place)
    settle()
    cost = solve(taillard_plan(name), "neh-spt", timing="asap").schedule.cost
    assert gantt_title(results) == f"neh-spt on {name}: cost {cost}"


def test_a_double_click_on_an_outlier_opens_its_gantt_chart(results, qtbot, settle):
    view = open_tab(qtbot, results, "Box plot")
    dot = max(view.chart.dots, key=lambda dot: dot.x)
    qtbot.mouseDClick(view.plot.viewport(), LEFT, pos=view.pixel_of(dot.x, dot.y).toPoint())
    settle()
    assert gantt_title(results).startswith(f"{dot.method} on {dot.instance}")


def test_charts_zoom_from_the_keyboard(results, qtbot):
    plot = open_tab(qtbot, results, "By machines").plot
    whole = plot.viewRect()
    qtbot.keyClick(plot, Qt.Key.Key_Plus)
    assert plot.viewRect().height() < whole.height()
    qtbot.keyClick(plot, Qt.Key.Key_Home)
    assert plot.viewRect() == whole


def test_outside_results_and_optima_reach_the_tables_and_the_report(results, qtbot, settle, monkeypatch, tmp_path):
    (tmp_path / "theirs.csv").write_text("instance,method,cost\n" + "".join(f"{name},new,100\n" for name in INSTANCES))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(tmp_path / "theirs.csv"), ""))
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.fileName()) or True)
    for button in (results.add_results, results.add_optima):
        qtbot.mouseClick(button, LEFT)
        settle()
    assert column_of(open_tab(qtbot, results, "Gap to optimum"), 3)["theirs:new"] == "100.00"
    results.methods.tick(["spt", "theirs:new"])
    settle()
    qtbot.mouseClick(results.report, LEFT)
    settle()
    lines = (results.study.folder / "summary.csv").read_text("utf-8").splitlines()
    assert ([line.split(",")[0] for line in lines[1:]], opened) == (["spt", "theirs:new"], ["report.html"])
