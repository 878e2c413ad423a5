"""The self-test's last part: a shop with crews is optimised, booked in part, and printed."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

from fsiw_engine import Paper, Schedule
from fsiw_engine.drawing.pages.barcodes import barcode_of
from fsiw_engine.model.language import LANGUAGES, speaking, tr
from fsiw_engine.model.translation import language_named
from fsiw_engine.model.wording import say_day
from fsiw_engine.timing.crew_work import people_at_work
from fsiw_gui.day.start_dialog import StartOfDayDialog
from fsiw_gui.selftest.robot import Robot, require


def check_the_crews(schedule: Schedule) -> None:
    table = schedule.timetable
    require(len(table.ties.staffing) > 1, "the shop has crews")
    for crew, size in enumerate(table.ties.staffing):
        at_work = people_at_work(table, crew)
        people = at_work.at(at_work.times)
        require(bool(people.any() and (people <= size.at(at_work.times)).all()), "each crew works within its size")


def print_in_other_languages(robot: Robot, folder: Path) -> None:
    """Each needs its catalogue and its dates, and the barcodes their library."""
    document, sizes = robot.window.document, set[int]()
    for paper in (Paper(), Paper(barcodes=True), Paper(language="pl")):
        document.apply(replace(document.plan, paper=paper), "Paper")
        robot.choose("All dispatch lists…", path := folder / f"lists-{len(sizes)}.pdf")
        sizes.add(path.stat().st_size)
    require(len(sizes) == 3, "barcodes and the language change the lists")
    mondays = set()
    for code in LANGUAGES:
        with speaking(language_named(code)):
            mondays.add((say_day(date(2027, 1, 4)), tr("Route card")))
    require(len(mondays) == len(LANGUAGES), "each language has its own dates and words")
    require(len(barcode_of("Größe", "10").rows) > 1, "a name beyond ASCII gets a QR code")


def book_part_of_a_step(robot: Robot, folder: Path) -> None:
    """An order's first step has made one piece in each of two bookings, and nothing else has been done."""
    before = robot.schedule
    plan = before.plan
    assert plan.calendar
    order = next(job for job in plan.jobs if (job.quantity or 0) > 2 and job.name not in plan.parts and not job.release)
    step, start = next(step for step in before.steps() if step.job == order.name), plan.calendar.start
    moments = [f"{start + timedelta(minutes=minutes):%F %H:%M}" for minutes in (0, 20, 40, 24 * 60)]
    rows = [f"{order.name},{step.step},{step.machine},{moments[at]},{moments[at + 1]},1" for at in (0, 1)]
    (path := folder / "booked.csv").write_text("\n".join(["Order,Step,Machine,Start,End,Good", *rows]), "utf-8")
    robot.choose("Start of day…")
    dialog = robot.dialog(StartOfDayDialog)
    dialog.happened.now.edit.setText(moments[-1])
    dialog.happened.file.chosen.emit(path, True)
    robot.wait_until(lambda: dialog.happened.reading is not None, "the bookings to be read")
    dialog.publishing.setChecked(True)
    dialog.printing.setChecked(False)
    for _ in range(dialog.pages.count()):
        robot.press(dialog.button)
    after = robot.schedule
    require(sum(booking.good or 0 for booking in after.plan.progress) == 2, "the two bookings add up")
    rest = next(own for own in after.steps() if own.name == step.name)
    require(isinstance(rest.end, datetime) and rest.end > start + timedelta(days=1), "the rest of the step is planned")
    require(set(after.plan.job_names) == set(plan.job_names) and after.plan.published is not None, "no order is lost")
    check_the_crews(after)
