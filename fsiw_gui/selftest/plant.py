"""The self-test's second part: an ERP's workbook becomes a real line, which is optimised and mended a day later."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path

from fsiw_engine import Calendar, Schedule
from fsiw_engine.files.exports.content import ExportTable, Value
from fsiw_engine.files.exports.workbook import write_workbook
from fsiw_engine.reports.printouts import Stamp
from fsiw_gui.day.start_dialog import StartOfDayDialog
from fsiw_gui.importing.preview import ImportDialog
from fsiw_gui.selftest.robot import Robot, require

_ORDERS = 24
_ROUTINGS: Sequence[Sequence[Value]] = [  # made up
    (item, step, centre, setup, run + 2 * number)
    for number, item in enumerate(("Bracket", "Frame", "Gate"))
    for step, centre, setup, run in (
        (10, "Saw 1", 15, 2),
        (10, "Saw 2", 15, 3),
        (20, "Weld", 20, 4),
        (30, "Paint", 5, 1),
    )
]


def import_erp_workbook(robot: Robot, folder: Path) -> None:
    due = datetime.now().date() + timedelta(days=3)
    orders = [(f"PO-{100 + n}", _ROUTINGS[4 * (n % 3)][0], 5 + 7 * n % 20, due) for n in range(_ORDERS)]
    steps = ("Item", "Operation", "Work centre", "Setup (min)", "Run (min/piece)")
    tables = [
        ExportTable("Sheet1", steps, _ROUTINGS, len(_ROUTINGS)),
        ExportTable("Sheet2", ("Order", "Item", "Quantity", "Due date"), orders, len(orders)),
    ]
    with (path := folder / "erp.xlsx").open("wb") as file:
        write_workbook(tables, None, Stamp("ERP"), file, lambda share: None)
    robot.window.document.undo_stack.setClean()
    robot.window.open_path(path)
    preview = robot.dialog(ImportDialog)
    require(not preview.import_button.isEnabled(), "the import waits for an answer about the two saws")
    saws = preview.questions.boxes["alternatives"]
    saws.activated.emit(saws.findData("choice"))
    robot.press(preview.import_button)
    robot.wait_until(lambda: len(robot.window.document.plan.jobs) == _ORDERS, "the orders to be imported")
    plan = robot.schedule.plan
    require([len(at) for at in plan.resources_at] == [2, 1, 1] and plan.overtaking, "the line has two saws")
    weld = next(step for step in robot.schedule.steps() if (step.job, step.machine) == ("PO-100", "Weld"))
    assert plan.calendar and isinstance(weld.start, datetime) and isinstance(weld.end, datetime)
    took = plan.calendar.between(weld.start, weld.end)
    require(took == timedelta(minutes=20 + 5 * 4), "a step takes its setup and its run time")
    night = Calendar(datetime(2026, 3, 28, 22), zone="Europe/Berlin")
    require(night.between(night.start, datetime(2026, 3, 29, 6)) == timedelta(hours=7), "the time zones are known")


def start_a_day(robot: Robot) -> None:
    """Twelve hours into the plan, all has gone as planned."""
    before = robot.schedule
    assert before.plan.calendar
    now = before.plan.calendar.start + timedelta(hours=12)
    robot.choose("Start of day…")
    dialog = robot.dialog(StartOfDayDialog)
    dialog.happened.now.edit.setText(f"{now:%F %H:%M}")
    for _ in range(dialog.pages.count()):
        robot.press(dialog.button)
    after = robot.schedule
    left = _unfinished(before, now)
    require(0 < len(left) < _ORDERS and set(after.plan.job_names) == left, "the finished orders leave the plan")
    require(bool(after.plan.history) and _unfinished(after, now) == left, "nothing unfinished lies in the past")


def _unfinished(schedule: Schedule, now: datetime) -> set[str]:
    return {step.job for step in schedule.steps() if isinstance(step.end, datetime) and step.end > now}
