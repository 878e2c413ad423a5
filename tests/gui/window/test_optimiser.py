from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from fsiw_engine import Plan, evaluate, publish, solve
from fsiw_engine.files.generate import random_plan
from fsiw_engine.files.plan_file import load_plan
from fsiw_engine.reports.figures import figures

PLAN = random_plan(60, 8)


def choose(box, value):
    box.setCurrentIndex(box.findData(value))
    box.activated.emit(box.currentIndex())


def optimise(qtbot, window, method):
    choose(window.toolbar.method, method)
    with qtbot.waitSignal(window.optimiser.ended, timeout=60_000):
        qtbot.mouseClick(window.toolbar.button, Qt.MouseButton.LeftButton)


@pytest.fixture
def searching(qtbot, window):
    """A window in the middle of an endless search, which has found something better."""
    window.document.open(PLAN)
    window.toolbar.time_limit.setCurrentText("No limit")
    qtbot.keyClick(window, Qt.Key.Key_F5)
    qtbot.waitUntil(lambda: window.document.shown.cost < evaluate(PLAN).cost, timeout=60_000)
    return window


def test_a_run_is_one_named_undo_step(qtbot, window):
    window.document.open(PLAN)
    optimise(qtbot, window, "neh-llfit")
    assert window.document.plan == solve(PLAN, "neh-llfit").plan
    assert window.command("undo").text() == "&Undo: Optimise with NEH from LLFIT"
    qtbot.keyClick(window, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert window.document.plan == PLAN
    assert not window.command("undo").isEnabled()
    assert window.command("redo").text() == "&Redo: Optimise with NEH from LLFIT"


def test_the_figures_and_the_plot_follow_the_search_and_stop_keeps_the_best(qtbot, searching):
    document, live = searching.document, searching.document.live
    assert searching.toolbar.button.text() == "Stop"
    assert searching.workspace.figures.tiles["unproductive"].text == figures(live)["unproductive"].text
    costs = [cost for _, cost in searching.workspace.live_plot.costs]
    assert (costs[0], costs[-1]) == (evaluate(PLAN).cost, live.cost)
    assert document.plan is PLAN
    with qtbot.waitSignal(searching.optimiser.found, timeout=20_000):
        qtbot.mouseClick(searching.toolbar.button, Qt.MouseButton.LeftButton)
    assert document.live is None
    assert document.schedule.cost <= live.cost
    assert document.undo_stack.count() == 1
    assert searching.toolbar.button.text() == "Optimise"


def test_an_edit_ends_the_run_and_says_so(qtbot, searching):
    edited = replace(PLAN, waiting_cost=Decimal(2))
    searching.document.apply(edited, "Edit")
    qtbot.waitUntil(lambda: not searching.runner.busy, timeout=20_000)
    assert searching.document.shown.plan is edited
    assert not searching.optimiser.running
    assert "not applied" in searching.workspace.notices.run.lines[0]


def test_starting_another_plan_during_a_run(qtbot, searching, boxes):
    boxes.answers.append("Don't save")
    searching.start(other := random_plan(5, 3))
    qtbot.waitUntil(lambda: not searching.runner.busy, timeout=20_000)
    assert searching.document.shown.plan is other
    assert searching.document.undo_stack.count() == 0


def test_closing_during_a_run_offers_to_save_what_is_on_screen(searching, boxes, monkeypatch, tmp_path):
    path, live = tmp_path / "plan.fsiw", searching.document.live
    monkeypatch.setattr("PySide6.QtWidgets.QFileDialog.getSaveFileName", lambda *_: (str(path), ""))
    boxes.answers.append("Save")
    assert searching.close()
    assert not searching.runner.busy
    assert load_plan(path).sequence == live.sequence


def test_a_run_asked_for_before_the_engine_is_loaded_waits_for_it(qtbot, new_window):
    window = new_window(loaded=False)
    window.document.open(PLAN)
    choose(window.toolbar.method, "spt")
    window.toolbar.button.click()
    assert window.optimiser.running
    with qtbot.waitSignal(window.optimiser.found, timeout=900_000):
        window.engine.load()
    assert window.document.plan == solve(PLAN, "spt").plan


def test_a_construction_that_is_stopped_changes_nothing(qtbot, window):
    window.document.open(PLAN)
    window.optimiser.start("neh-spt", 5)
    window.toolbar.button.click()
    qtbot.waitUntil(lambda: not window.runner.busy, timeout=20_000)
    assert window.document.plan is PLAN


def test_a_proof_is_shown(qtbot, window):
    window.document.open(Plan.from_times([[3, 9], [8, 2], [5, 5], [1, 7]]))
    optimise(qtbot, window, "exact")
    assert window.workspace.live_plot.caption == "Proven best"
    assert "proven that no plan is better" in window.statusBar().currentMessage()


def test_a_methods_notes_are_shown_until_the_plan_changes(qtbot, window):
    window.document.open(replace(random_plan(4, 3), timing="asap"))
    optimise(qtbot, window, "milp")
    assert window.workspace.notices.run.isVisible()
    assert window.workspace.notices.run.lines == solve(window.document.plan, "milp").notes
    window.document.apply(window.document.plan.with_timing("held"), "Hold")
    assert not window.workspace.notices.run.isVisible()


def test_a_run_on_jobs_that_cannot_move_says_why(qtbot, window):
    window.document.open(replace(random_plan(4, 3), pins={"1", "2", "4"}))
    optimise(qtbot, window, "best")
    assert window.statusBar().currentMessage().startswith("There is nothing to reorder")


def test_the_timing_is_part_of_the_plan(window):
    window.document.open(PLAN)
    choose(window.toolbar.timing, "asap")
    assert window.document.schedule.cost == evaluate(PLAN, timing="asap").cost
    window.command("undo").trigger()
    assert window.toolbar.timing.currentText() == "Just in time"


def test_a_firm_period_that_is_typed_and_abandoned_leaves_no_preview(qtbot, window):
    window.document.open(publish(random_plan(5, 3)))
    window.optimiser.start("best", 0.01)
    dialog = QApplication.activeModalWidget()
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
    qtbot.waitUntil(dialog.isActiveWindow)
    dialog.choices.ways["As it &stands"].click()
    dialog.choices.firm.setFocus()
    qtbot.keyClicks(dialog.choices.firm, "9")
    dialog.reject()
    qtbot.waitUntil(lambda: not window.runner.busy)
    assert window.document.trial is None
