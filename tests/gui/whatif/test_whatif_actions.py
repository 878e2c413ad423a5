from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMainWindow

from fsiw_engine import (
    Calendar,
    Crew,
    CrewChange,
    Item,
    Job,
    Machine,
    Need,
    ParallelMachine,
    Plan,
    RouteStep,
    RoutingStep,
    evaluate,
    publish,
)
from fsiw_engine.files.generate import random_plan
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.planning.edits.running import set_now
from fsiw_engine.planning.edits.sequence import move_jobs
from fsiw_gui.whatif import WhatIfActions
from fsiw_gui.whatif.dialog import PreviewDialog


def friday(hour, minute=0):
    return datetime(2100, 1, 1, hour, minute)  # far from the clock on the wall, which the dialogs would propose


SHOP = Plan(  # they enter at 6:00, 7:00, 8:00 and 9:00, and finish 90 minutes later
    [Job(name, (30, 60), due=friday(due)) for name, due in zip("ABCD", (8, 9, 10, 20), strict=True)],
    [Machine("Saw"), Machine("Paint")],
    unit="minutes",
    waiting_cost=9,
    calendar=Calendar(friday(6)),
)


class Planner:
    def __init__(self, qtbot, document, runner, settle):
        self.qtbot, self.document, self.settle, self.said = qtbot, document, settle, []
        self.window = QMainWindow()
        actions = WhatIfActions(document, runner, self.window)
        self.actions = actions.job_actions + actions.plan_actions
        self.window.menuBar().addMenu("Plan").addActions(self.actions)
        document.said.connect(self.said.append)
        document.open(SHOP)
        qtbot.addWidget(self.window)
        self.window.show()

    @property
    def order(self):
        return "".join(self.document.plan.sequence)

    @property
    def frozen(self):
        return "".join(entry.job for entry in self.document.plan.frozen)

    def action(self, words):
        return next(action for action in self.actions if action.text().replace("&", "").startswith(words))

    def press(self, keys):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)
        self.qtbot.keySequence(self.window, QKeySequence(keys))
        self.settle()
        return self.dialog

    @property
    def dialog(self):
        return next((dialog for dialog in self.window.findChildren(PreviewDialog) if dialog.isVisible()), None)

    def type(self, field, text):
        field.selectAll()
        self.qtbot.keyClicks(field, text)
        self.settle()
        return self.dialog.outcome.text()

    def confirm(self):
        self.qtbot.mouseClick(self.dialog.button, Qt.MouseButton.LeftButton)
        self.settle()
        assert self.dialog is None and self.document.trial is None
        return self.document.undo_stack.undoText()


@pytest.fixture
def planner(qtbot, document, runner, settle):
    return Planner(qtbot, document, runner, settle)


def test_keyboard_moves_are_named_steps(planner, document):
    assert not planner.action("Move up").isEnabled()
    document.select(["B"])
    for keys, order in (("Alt+Down", "ACBD"), ("Alt+End", "ACDB"), ("Alt+Up", "ACBD"), ("Alt+Home", "BACD")):
        planner.press(keys)
        assert planner.order == order
    assert document.undo_stack.undoText() == "Move B to the front"
    assert "1 job becomes late: A." in planner.said[-1]
    planner.press("Alt+Up")
    assert (planner.said[-1], document.undo_stack.count()) == ("B can go no further.", 4)


def test_move_to_a_position_previews_and_refuses_a_pinned_one(planner, document):
    document.select(["B"])
    planner.press("Ctrl+K")
    document.select(["D"])
    dialog = planner.press("Ctrl+M")
    assert "taken by job “B”, which is pinned" in planner.type(dialog.position, "2")
    assert not dialog.button.isEnabled()
    planner.type(dialog.position, "1")
    assert (planner.order, "".join(document.trial.sequence)) == ("ABCD", "DBAC")
    assert (planner.confirm(), planner.order) == ("Move D", "DBAC")
    document.select(["B"])
    planner.action("Unpin").trigger()
    assert not document.plan.pins


def test_best_place(planner, document):
    plan = random_plan(8, 4)
    document.open(plan)
    document.select(["8"])
    planner.press("Ctrl+B")
    assert document.schedule.cost == min(evaluate(move_jobs(plan, "8", slot)).cost for slot in range(8))
    assert document.undo_stack.undoText() == "Move 8 to its best place"
    planner.press("Ctrl+B")
    assert planner.said[-1] == "There is no better place for 8."


def test_a_best_place_for_an_older_plan_is_not_applied(planner, document):
    document.open(random_plan(8, 4))
    document.select(["8"])
    planner.action("Move to its best").trigger()
    document.apply(edited := random_plan(8, 4, seed=2), "Edit")
    planner.settle()
    assert document.plan is edited


def test_a_typed_sequence_confirmed_before_its_preview(planner):
    dialog = planner.press("Ctrl+Shift+M")
    assert "no job called “<b>x”" in planner.type(dialog.names, "d, <b>x")
    dialog.names.setPlainText("d, c")
    assert (planner.confirm(), planner.order) == ("Type a sequence", "DCAB")


@pytest.mark.parametrize("keys", ["Ctrl+Shift+D", "Ctrl+R"])
def test_tab_goes_down_the_fields_and_then_to_the_buttons(planner, keys):
    dialog, visited = planner.press(keys), []
    planner.qtbot.waitUntil(lambda: dialog.focusWidget() is not None)
    while dialog.focusWidget() not in visited:
        visited.append(dialog.focusWidget())
        dialog.focusNextChild()
    heights = [widget.mapTo(dialog, widget.rect().center()).y() for widget in visited]
    assert heights == sorted(heights) and len(set(heights)) >= 3


def test_escape_changes_nothing(planner, document, qtbot):
    dialog = planner.press("Ctrl+Shift+M")
    planner.type(dialog.names, "D")
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert (document.plan, document.trial, planner.dialog) == (SHOP, None, None)


def test_a_dialog_follows_a_plan_that_changes_behind_it(planner, document):
    planner.type(planner.press("Ctrl+Shift+M").names, "D")
    document.apply(SHOP.with_sequence("CBAD"), "Optimise")
    planner.confirm()
    assert planner.order == "DCBA"


def test_freezing_and_now(planner, document):
    document.select(["A", "C"])
    planner.press("Ctrl+L")
    assert planner.frozen == "ABC"
    planner.press("Alt+End")
    assert "“A” is frozen" in planner.said[-1]
    document.select(["B"])
    planner.action("Unfreeze from").trigger()
    assert planner.frozen == "A"
    document.apply(set_now(evaluate(document.plan), friday(7, 10)), "As an older plan file has it")
    planner.action("Unfreeze all").trigger()
    assert (planner.frozen, document.plan.now) == ("AB", friday(7, 10))
    planner.action("Clear now").trigger()
    planner.action("Unfreeze all").trigger()
    assert document.plan == SHOP


def test_machine_down_and_running_again(planner, document):
    dialog = planner.press("Ctrl+Shift+D")
    dialog.machine.setCurrentText("Paint")
    planner.type(dialog.time.edit, "6:45")
    planner.type(dialog.until.edit, "6:00")
    assert document.trial.plan.machines[1].down[0].end == datetime(2100, 1, 2, 6)
    outcome = planner.type(dialog.until.edit, "2 h")
    assert "3 jobs become late: A, B, C." in outcome and "tell the operators: A." in outcome
    assert planner.confirm() == "Mark Paint as down"
    assert document.plan.machines[1].down[0].end == friday(8, 45)
    planner.action("Machine running").trigger()
    planner.type(planner.dialog.time.edit, "7:00")
    planner.confirm()
    assert document.schedule.late_jobs == ()
    assert not planner.action("Machine running").isEnabled()


def test_jobs_that_entered_during_a_breakdown_go_on_when_it_ends_early(planner, document):
    stations = [Machine("Saw"), Machine("Paint", parallel=(ParallelMachine("Booth"),))]
    document.open(publish(replace(SHOP, machines=stations, overtaking=True)))
    dialog = planner.press("Ctrl+Shift+D")
    dialog.machine.setCurrentText("Booth")
    planner.type(dialog.time.edit, "6:15")
    planner.type(dialog.until.edit, "18:00")
    planner.confirm()
    planner.action("Machine running").trigger()
    planner.type(planner.dialog.time.edit, "8:15")
    planner.confirm()
    starts = [step.start for step in document.schedule.steps() if step.station == "Paint"]
    assert starts == [friday(hour, 15) for hour in (8, 9, 10, 11)]


def test_a_rush_order_shows_who_becomes_late(planner, document, qtbot):
    document.select(["A"])
    dialog = planner.press("Ctrl+R")
    assert [field.text() for field in dialog.order.times] == ["30", "60"]
    assert "already is a job called “A”" in planner.type(dialog.order.name, "A")
    planner.type(dialog.order.name, "R")
    assert planner.type(dialog.order.times[1], "x").startswith("Paint: “x” is not a time")
    outcome = planner.type(dialog.order.times[1], "1:30")
    assert "position 5 of 5" in outcome and "No job is late" in outcome
    dialog.earliest.click()
    planner.settle()
    assert "3 jobs become late: A, B, C." in dialog.outcome.text()
    assert (planner.confirm(), planner.order, document.selection) == ("Add rush order R", "RABCD", ("R",))
    assert document.plan.jobs[-1].times == (30, 90)
    document.undo_stack.undo()
    assert document.plan == SHOP


def test_without_a_calendar_a_time_is_a_number(planner, document):
    document.open(Plan.from_times([[10, 20]] * 3))
    dialog = planner.press("Ctrl+Shift+D")
    planner.type(dialog.until.edit, "30")
    assert "no calendar" in planner.type(dialog.time.edit, "2027-03-01")
    planner.type(dialog.time.edit, "20,5")
    planner.confirm()
    assert (document.plan.now, planner.frozen) == (Decimal("20.5"), "12")


def test_keep_as_a_scenario_with_enter(planner, document, qtbot):
    planner.type(name := planner.press("Ctrl+Shift+T").name, "Before lunch")
    qtbot.keyClick(name, Qt.Key.Key_Return)
    assert document.undo_stack.undoText() == "Keep scenario Before lunch"
    assert document.plan.scenarios[0].plan == SHOP
    assert "replaces the earlier" in planner.type(planner.press("Ctrl+Shift+T").name, "Before lunch")


def test_a_plan_that_cannot_be_timed_has_no_commands(planner, document):
    document.select(["A"])
    document.apply(replace(SHOP, calendar=None), "Remove the calendar")
    assert document.problem and not any(action.isEnabled() for action in planner.actions)


def test_a_cancelled_order_is_removed_in_one_step(planner, document):
    document.select(["B"])
    planner.press("Ctrl+Del")
    assert (planner.order, document.undo_stack.undoText()) == ("ACD", "Remove B")
    assert planner.said[-1].startswith("Removed B. ")
    document.select(list("ACD"))
    planner.press("Ctrl+Del")
    assert document.plan.jobs == ()


def test_the_busiest_machine_is_made_faster(planner, document):
    planner.action("Machine faster").trigger()
    assert "Finish Fri 10:06 (−24 min)" in planner.type(planner.dialog.percent, "90")
    assert planner.confirm() == "Paint takes 90% of its times"
    assert {job.times for job in document.plan.jobs} == {(30, 54)}


def test_a_time_of_day_means_the_first_working_day_of_a_plan_that_starts_on_a_holiday(planner, document):
    calendar = Calendar(friday(0), SHIFT_PRESETS["One shift"], holidays=[friday(0)])
    document.open(replace(SHOP, jobs=[replace(job, due=None) for job in SHOP.jobs], calendar=calendar))
    dialog = planner.press("Ctrl+Shift+D")
    planner.type(dialog.time.edit, "7:30")
    planner.type(dialog.until.edit, "1 h")
    planner.confirm()
    assert (document.plan.now, planner.frozen) == (datetime(2100, 1, 4, 7, 30), "AB")


def test_a_rush_order_copied_from_a_job_follows_its_quantity(planner, document):
    document.open(replace(SHOP, jobs=[replace(job, quantity=10) for job in SHOP.jobs]))
    document.select(["A"])
    planner.type(planner.press("Ctrl+R").order.quantity, "25")
    planner.confirm()
    assert (document.plan.jobs[-1].times, document.plan.jobs[-1].quantity) == ((75, 150), 25)


def test_a_rush_order_takes_the_route_of_a_job_or_of_an_item(planner, document):
    there_and_back = ("Saw", "Paint", "Saw")
    item = Item("Frame", [RoutingStep(station, run=2) for station in there_and_back[1:]])
    routed = Job("R", quantity=10, route=[RouteStep(station, 20) for station in there_and_back])
    document.open(replace(SHOP, jobs=(*SHOP.jobs, routed), sequence=(), items=[item], overtaking=True))
    document.select(["R"])
    order = planner.press("Ctrl+R").order
    assert order.route.text() == "Saw → Paint → Saw" and not order.times[0].isVisible()
    planner.type(order.quantity, "5")
    planner.confirm()
    assert [step.time for step in document.plan.jobs[-1].route] == [10, 10, 10]
    document.select(["A"])
    order = planner.press("Ctrl+R").order
    assert order.times[0].isVisible() and not order.route.isVisible()
    order.item.setEditText("Frame")
    planner.type(order.quantity, "5")
    assert order.route.text() == "Paint → Saw"
    planner.confirm()
    assert [step.station for step in document.schedule.steps() if step.job == "Rush 2"] == ["Paint", "Saw"]


def test_two_people_call_in_sick(planner, document):
    assert not planner.action("People away").isEnabled()
    stations = [replace(station, needs=[Need("Hands")]) for station in SHOP.machines]
    document.open(replace(SHOP, machines=stations, crews=[Crew("Hands", 2)]))
    dialog = planner.press("Ctrl+Shift+A")
    planner.type(dialog.count, "2")
    outcome = planner.type(dialog.until.edit, "2 h")
    assert planner.confirm() == "2 of Hands away"
    assert document.plan.crews[0].changes == (CrewChange(friday(6), friday(8), -2),)
    assert "3 jobs become late: A, B, C." in outcome


def test_an_order_is_split_into_lots_and_joined_again(planner, document):
    paint = Machine("Paint", parallel=[ParallelMachine("Booth 1"), ParallelMachine("Booth 2")])
    plan = replace(SHOP, jobs=[Job("A", (30, 60), quantity=10)], sequence=(), machines=[Machine("Saw"), paint])
    document.open(plan)
    document.select(["A"])
    planner.action("Split").trigger()
    assert "no such lots" in planner.type(planner.dialog.pieces, "10")
    outcome = planner.type(planner.dialog.pieces, "5")
    assert outcome.startswith("In 2 lots of 5, A is finished at Fri 07:00, instead of Fri 07:30.")
    assert (planner.confirm(), document.selection) == ("Split A into lots", ("A/1", "A/2"))
    planner.action("Split").trigger()
    planner.settle()
    assert (planner.confirm(), document.plan.jobs) == ("Join the lots of A", plan.jobs)


def test_a_rush_order_like_an_assembly_brings_its_own_parts(planner, document):
    document.open(replace(SHOP, jobs=[*SHOP.jobs[:3], replace(SHOP.jobs[3], after=["C"])], overtaking=True))
    document.select(["D"])
    assert "It brings 1 order for its parts." in planner.type(planner.press("Ctrl+R").due.edit, "18:00")
    planner.confirm()
    assert document.plan.parts == {"D": ("C",), "Rush": ("Rush part 1",)}
    assert [job.due for job in document.plan.jobs[-2:]] == [None, friday(18)]
