from dataclasses import replace
from datetime import date, datetime

import pytest
from PySide6.QtWidgets import QDialog, QFileDialog, QMainWindow

from fsiw_engine import (
    Calendar,
    Confirmation,
    Item,
    Job,
    Machine,
    ParallelMachine,
    Plan,
    RoutingStep,
    past_steps,
    publish,
    start_day,
)
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_gui.commands import find_action
from fsiw_gui.day import DayActions, start_dialog
from fsiw_gui.day.replanning import BEST_PLAN
from fsiw_gui.day.steps_model import StepColumn


def monday(hour, minute=0):
    return datetime(2100, 1, 4, hour, minute)  # far from the clock on the wall, which the dialogs would propose


SHOP = Plan(  # Saw 6-7, 7-8, 8-9, 9-10; Paint 7-10, 10-13, 13 to Tuesday 8, and 8-11
    [Job(name, (None, None), quantity=10, item="Frame", due=date(2100, 1, 4 + (name > "B"))) for name in "ABCD"],
    [Machine("Saw"), Machine("Paint")],
    unit="minutes",
    timing="asap",
    calendar=Calendar(monday(6), SHIFT_PRESETS["One shift"]),
    items=[Item("Frame", [RoutingStep("Saw", run=6), RoutingStep("Paint", run=18)])],
)


@pytest.fixture
def command(qtbot, document, runner, settle, monkeypatch):
    monkeypatch.setattr(start_dialog, "SECONDS_FOR_EACH_SEARCH", 0.05)
    qtbot.addWidget(window := QMainWindow())
    actions = DayActions(document, runner, window)
    document.open(SHOP)
    window.show()

    def run(key=None):
        """The dialog on top, once the command has run."""
        if key:
            actions.replan(0.05) if key == "optimise" else find_action(key, window).trigger()
        settle()
        return [dialog for dialog in window.findChildren(QDialog) if dialog.isVisible()][-1]

    return run


def correct(dialog, job, station, column, text, part=0):
    steps = dialog.happened.steps
    return steps.setData(steps.index([row.step for row in steps.rows].index((job, station, 0)) + part, column), text)


def answer(dialog, key, choice):
    box = dialog.questions.boxes[key]
    box.activated.emit(box.findData(choice))


def accept(dialog, settle):
    for _ in range(3):
        settle()
        dialog.button.click()


def test_a_morning_is_one_step_to_undo(command, document, settle, qtmodeltester):
    dialog = command("start-of-day")
    qtmodeltester.check(dialog.happened.steps)
    assert dialog.happened.now.edit.text() == "2100-01-05 06:00"
    assert correct(dialog, "A", "Paint", StepColumn.END, "10:45")
    assert correct(dialog, "B", "Saw", StepColumn.SCRAP, "2")
    assert correct(dialog, "D", "Saw", StepColumn.STATE, "Not started")
    assert not correct(dialog, "A", "Saw", StepColumn.END, "Wed 07:00")
    assert "after now" in dialog.outcome.text()
    settle()
    assert dialog.remake.details.text() == "2 of B"
    dialog.remake.click()
    dialog.publishing.click()
    accept(dialog, settle)
    plan = document.plan
    assert (plan.job_names, set(plan.confirmed), plan.published.revision) == (("C", "D", "B remake"), {"C"}, 1)
    assert [step.end for step in past_steps(plan) if step.station == "Paint"] == [monday(10, 45), monday(13, 45)]
    assert document.undo_stack.count() == 1
    document.undo_stack.undo()
    assert document.plan is SHOP


def test_corrections_are_not_lost_to_one_escape(command, boxes):
    dialog = command("start-of-day")
    correct(dialog, "A", "Paint", StepColumn.END, "10:45")
    dialog.reject()
    assert dialog.isVisible()
    boxes.answers.append("Discard them")
    dialog.reject()
    assert not dialog.isVisible()


def test_files_are_previewed_once_and_then_one_click_away(command, document, settle, tmp_path, monkeypatch):
    (done := tmp_path / "done.csv").write_text(
        "Nr,Station,Start,End\nA,Saw,2100-01-04 06:00,\nX,Saw,2100-01-04 06:00,\n"
    )
    (orders := tmp_path / "orders.csv").write_text("Order,Item,Quantity\nA,Frame,10\nE,Frame,3\n")
    monkeypatch.setattr(
        QFileDialog, "getOpenFileName", lambda *given: (str(orders if "orders" in given[1] else done), "")
    )
    dialog = command("start-of-day")
    dialog.happened.file.choose.click()
    preview = command()
    assert "no column “Order”" in preview.outcome.text()
    preview.roles[0].setCurrentText("Order")
    preview.button.click()
    dialog.orders.file.choose.click()
    command().import_button.click()
    assert command() is dialog and list(dialog.questions.boxes) == ["unknown", "most"]
    answer(dialog, "unknown", "skip")
    settle()
    assert not dialog.button.isEnabled() and dialog.outcome.text() == "Answer 1 question to go on."
    answer(dialog, "most", "remove")
    accept(dialog, settle)
    assert (document.plan.job_names, list(document.plan.confirmed)) == (("A", "E"), ["A"])

    dialog = command("start-of-day")
    dialog.happened.file.again.click()
    dialog.orders.file.again.click()
    assert command() is dialog and not dialog.questions.boxes and "2 bookings" in dialog.happened.source.text()
    done.write_text("Nr,Station,Start,End\nA,Cutter,2100-01-04 06:00,\n")
    dialog.happened.file.again.click()
    answer(preview := command(), "booking-station:Cutter", "Saw")
    preview.button.click()
    accept(dialog, settle)
    assert {table.use for table in document.plan.reading.tables} == {"orders", "confirmations"}
    assert document.plan.reading.answers["booking-station:Cutter"] == "Saw"


def test_publishing_optimising_and_the_list_of_changes(command, document):
    command("publish").button.click()
    assert document.undo_stack.undoText() == "Publish revision 1"
    document.apply(document.plan.with_sequence("DBCA"), "Move")
    dialog = command("changes")
    assert dialog.summary.text().startswith("Since revision 1: 2 orders moved")
    dialog.reject()
    dialog = command("optimise")
    assert dialog.choices.chosen.words == "Saves 1 late order and 5 h of lateness; moves no order."
    assert dialog.choices.words[BEST_PLAN].text().startswith("Saves 1 late order")
    dialog.button.click()
    assert (document.plan.sequence, document.trial) == (tuple("ABCD"), None)


def test_a_promise_is_entered_with_one_click(command, document):
    dialog = command("promise")
    dialog.order.item.setEditText("Frame")
    dialog.order.quantity.setText("6")
    assert command().outcome.text().startswith("Ready Tue 5 Jan 2100, 06:48.")
    dialog.wanted.edit.setText("2100-01-04")
    assert command().outcome.text().startswith("Offer Tue 5 Jan 2100, 06:48")
    dialog.overtime.click()
    assert "1 h of overtime on Paint" in command().outcome.text()
    dialog.button.click()
    assert (document.schedule.late_jobs, document.plan.jobs[-1].quantity) == ((), 6)


def test_the_history_is_listed_and_exported(command, document, settle, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *given: (str(tmp_path / "past"), ""))
    document.open(start_day(publish(replace(SHOP, name="Week 1")), monday(13)).plan)
    dialog = command("history")
    dialog.finder.setText("paint")
    assert [step.job for step in dialog.list.rows.rows] == ["B", "A"]
    dialog.export.click()
    settle()
    assert (tmp_path / "past.xlsx").stat().st_size


def states_of(dialog, job, station):
    steps = dialog.happened.steps
    return [
        steps.index(at, StepColumn.STATE).data() for at, row in enumerate(steps.rows) if row.step[:2] == (job, station)
    ]


def test_a_part_is_typed_in_and_taken_back_the_next_day(command, document, settle, qtmodeltester):
    dialog = command("start-of-day")
    assert correct(dialog, "D", "Saw", StepColumn.GOOD, "4")
    assert states_of(dialog, "D", "Saw") == ["Paused", "6 still to make"]
    assert correct(dialog, "D", "Saw", StepColumn.GOOD, "1", part=1)
    assert correct(dialog, "D", "Saw", StepColumn.STATE, "Paused", part=1)
    assert states_of(dialog, "D", "Saw") == ["A part", "Paused", "5 still to make"]
    qtmodeltester.check(dialog.happened.steps)
    accept(dialog, settle)
    assert document.plan.confirmed["D"][0].rest == 5

    dialog = command("start-of-day")
    dialog.happened.now.edit.setText("2100-01-05 06:00")
    dialog.happened.every_step.click()
    assert correct(dialog, "D", "Saw", StepColumn.STATE, "Take back")
    assert states_of(dialog, "D", "Saw") == ["Paused", "9 still to make"]
    assert correct(dialog, "D", "Saw", StepColumn.STATE, "Finished")
    settle()
    assert dialog.remake.details.text() == "9 of D"
    dialog.done(QDialog.DialogCode.Rejected)


def test_the_pieces_of_a_step_that_was_running_are_not_added_to_those_so_far(command, document):
    document.open(start_day(SHOP, monday(6, 30), [Confirmation("A", "Saw", monday(6), good=5)]).plan)
    dialog = command("start-of-day")
    assert states_of(dialog, "A", "Saw") == ["Finished, as planned"]
    assert correct(dialog, "A", "Saw", StepColumn.GOOD, "8")
    assert states_of(dialog, "A", "Saw") == ["Paused", "2 still to make"]
    dialog.done(QDialog.DialogCode.Rejected)


def test_one_answer_for_all_orders_and_another_for_one(command, document, settle):
    dialog = command("start-of-day")
    dialog.orders.export = SHOP
    dialog.orders.changed.emit()
    settle()
    assert list(dialog.questions.boxes) == ["open", "open:A", "open:B"]
    answer(dialog, "open", "finished")
    answer(dialog, "open:B", "again")
    accept(dialog, settle)
    assert set(document.plan.job_names) == set("BCD")


def test_a_slip_in_the_year_is_asked_about(command, settle):
    dialog = command("start-of-day")
    dialog.happened.now.edit.setText("2101-01-05 06:00")
    settle()
    answer(dialog, "now", "no")
    settle()
    assert (dialog.happened.now.edit.text(), dialog.questions.isVisible()) == ("2100-01-05 06:00", False)


def test_an_order_is_put_on_hold_and_goes_on(command, document):
    dialog = command("hold")
    dialog.time.edit.setText("2100-01-04 06:30")
    dialog.until.edit.setText("Wed 06:00")
    command().button.click()
    assert next(step.start for step in document.schedule.steps() if step.job == "A") == datetime(2100, 1, 6, 6)
    dialog = command("hold")
    assert (dialog.order.currentText(), dialog.button.text()) == ("A", "Lift the hold")
    dialog.button.click()
    assert next(document.schedule.steps())[:4] == ("A", "Saw", "Saw", monday(6, 30))


def test_the_rest_of_a_step_goes_to_another_machine(command, document):
    saws = Machine("Saw", parallel=[ParallelMachine("Old"), ParallelMachine("New")])
    document.open(replace(SHOP, jobs=SHOP.jobs[:1], sequence=(), machines=[saws, SHOP.machines[1]]))
    dialog = command("interrupt")
    dialog.time.edit.setText("2100-01-04 06:20")
    dialog.machine.setCurrentText("New")
    command().button.click()
    assert next(document.schedule.steps())[2:5] == ("New", monday(6, 20), monday(7))


def test_an_order_comes_back_from_the_history(command, document):
    document.open(start_day(SHOP, monday(13)).plan)
    dialog = command("history")
    dialog.list.setCurrentIndex(dialog.list.rows.index(0, 0))
    dialog.bring_back.click()
    assert (document.plan.job_names, document.undo_stack.undoText()) == (("C", "D", "B"), "Bring B back")


def test_a_booking_is_given_to_the_other_visit(command, document, settle, qtmodeltester):
    routing = [*SHOP.items[0].routing, RoutingStep("Saw", run=3)]
    document.open(replace(SHOP, jobs=SHOP.jobs[:1], sequence=(), items=[Item("Frame", routing)], overtaking=True))
    dialog = command("start-of-day")
    steps = dialog.happened.steps
    steps.take_file([Confirmation("A", "Saw", monday(6), monday(7), good=4)])
    assert not dialog.happened.table.isColumnHidden(StepColumn.STEP)
    assert [steps.index(row, StepColumn.STEP).data() for row in range(steps.rowCount())] == ["1", "1", "2", "3"]
    assert correct(dialog, "A", "Saw", StepColumn.STEP, "3")
    assert states_of(dialog, "A", "Saw") == ["Finished", "Paused", "6 still to make"]
    qtmodeltester.check(steps)
    accept(dialog, settle)
    assert [state.rest for state in document.plan.confirmed["A"].values()] == [0, 0, 6]


def test_no_order_or_station_is_cut_short(command, document):
    name = "WO-2100-000123456-A"
    document.open(replace(SHOP, jobs=[*SHOP.jobs[:3], replace(SHOP.jobs[3], name=name)], sequence=()))
    page = command("start-of-day").happened
    page.every_step.setChecked(True)
    for column, text in ((StepColumn.ORDER, name), (StepColumn.STATION, "Paint")):
        assert page.table.columnWidth(column) > page.table.fontMetrics().horizontalAdvance(text) + 6
