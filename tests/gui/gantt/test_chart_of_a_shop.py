"""The chart on lines with parallel machines, own calendars, limits and routes."""

from dataclasses import replace
from datetime import datetime, time
from functools import partial
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QBuffer, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, qGray
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QColorDialog

from fsiw_engine import Calendar, Job, Machine, ParallelMachine, Period, Plan, RouteStep, Shift, WorkingHours
from fsiw_engine.drawing.chart import inks, legend
from fsiw_engine.files.generate import random_plan
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.model.colours import colour_called
from fsiw_engine.model.decision import Queue
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.planning.day.publishing import publish
from fsiw_engine.planning.edits.periods import add_period
from fsiw_gui import theme
from fsiw_gui.gantt.hits import hit_at
from tests.gui.charts import LEFT, NO_KEY, Desk, carry, click, let_go
from tests.support.plants import mixed_plant

SAWS = Machine("Saw", parallel=(ParallelMachine("Saw 1"), ParallelMachine("Saw 2")))
# Saw 1: A 06:00, C 07:00.   Saw 2: B 06:00, D 07:00.   Paint: A, B, C and D from 07:00, an hour each.
SHOP = Plan(
    [Job("A", (60, 60), "Red"), Job("B", (60, 60)), Job("C", (60, 60), on={"Saw 2": None}), Job("D", (60, 60))],
    (SAWS, Machine("Paint")),
    overtaking=True,
    timing="asap",
    unit="minutes",
    calendar=Calendar(datetime(2027, 3, 1, 6), SHIFT_PRESETS["Two shifts"]),
)
# Laser: A 06:00, B 07:00, A 09:00, C 10:00.   Bend: B 06:00, A 07:00, C 08:00.
ROUTES = replace(
    SHOP,
    jobs=[
        Job(
            "A",
            route=(RouteStep("Laser", 60, 10), RouteStep("Bend", 60, 20), RouteStep("Laser", 60, 30, family="Blue")),
        ),
        Job("B", route=(RouteStep("Bend", 60), RouteStep("Laser", 120))),
        Job("C", route=(RouteStep("Bend", 60), RouteStep("Laser", 60))),
    ],
    machines=(Machine("Laser"), Machine("Bend")),
    sequence="ABC",
    queues=[Queue("Laser", "ABAC"), Queue("Bend", "BAC")],
)


def at(hour, minute=0):
    return datetime(2027, 3, 1, hour, minute)


@pytest.fixture
def desk_with(qtbot, document, runner):
    return partial(Desk, qtbot, document, runner)


def point(desk, row, moment, *, above=False):
    frame, axis = desk.canvas.frame, desk.canvas.chart.axis
    y = frame.wait_edges(row)[0] if above else sum(frame.bar_edges(row)) / 2
    return QPoint(round(float(frame.x_of_place(axis.clock_place(axis.elapsed_at(moment))))), int(y))


def queue(document, machine):
    plan = document.plan
    table = document.schedule.timetable
    return "".join(plan.job_names[job] for job in table.job[table.queue(plan.resource_index[machine])])


def texts_of(desk):
    desk.view.write_svg(buffer := QBuffer())
    return [element.text for element in ElementTree.fromstring(buffer.data().data()).iter()]


def take(desk, tool):
    desk.view.tool.activated.emit(desk.view.tool.findText(tool))


def choose(desk, where, *path):
    """From the context menu, which the keyboard opens if there is no `where`."""
    reason = QContextMenuEvent.Reason.Mouse if where else QContextMenuEvent.Reason.Keyboard
    QApplication.sendEvent(desk.canvas.viewport(), QContextMenuEvent(reason, where or QPoint(), QPoint(9, 9)))
    top = menu = QApplication.activePopupWidget()
    for text in path:
        menu.aboutToShow.emit()
        action = next(action for action in menu.actions() if action.text() == text)
        menu = next((own for own in menu.children() if getattr(own, "menuAction", dict)() is action), None)
    enabled = action.isEnabled()
    action.trigger()
    top.close()
    return enabled


@pytest.mark.parametrize("seed", range(12))
def test_any_line_is_drawn_with_each_bar_on_its_machine(desk_with, document, seed):
    desk = desk_with(plan := mixed_plant(seed))
    desk.view.show_closed.setChecked(seed % 2 == 1)
    desk.canvas.fold(plan.machine_names[: seed % 3])
    document.select(plan.sequence[-1:])
    table, chart, frame = document.schedule.timetable, desk.canvas.chart, desk.canvas.frame
    for step in np.flatnonzero((chart.right - chart.left) * frame.pixels_per_second > 3).tolist():
        middle = desk.canvas.middle_of(step)
        assert hit_at(chart, frame, middle) == ("work", table.job[step], step)
        assert int(frame.row_at(middle.y())) == table.machine[step]
    for by_job in (0, 1):
        desk.view.rows.setCurrentIndex(by_job)
        assert {desk.tip(QPoint(x, y)) for x in range(10, 1100, 97) for y in range(40, 260, 13)} != {""}
        assert desk.canvas.grab().toImage().pixelColor(1, 1) == theme.LIGHT.surface


def test_each_kind_of_stop_has_its_own_words_and_its_own_look_in_greyscale(desk_with):
    plan = Plan(
        [Job("A", (60, 60, 60)), Job("B", (60, 60, 60))],
        (
            Machine("Saw", min_wait=30),
            Machine("Weld", buffer=0, calendar="Late", maintenance=[Period(at(10), at(11))]),
            Machine("Paint", down=[Period(at(6), at(7))]),
        ),
        timing="asap",
        unit="minutes",
        calendar=SHOP.calendar,
        calendars={"Late": WorkingHours((Shift("Day", time(9), time(17)),))},
    )
    desk = desk_with(plan)
    places = {
        "Weld is closed until Mon 09:00": point(desk, 1, at(6, 30)),
        "Maintenance on Weld\nMon 10:00 to Mon 11:00 (1 h)": point(desk, 1, at(10, 30)),
        "Paint is down until Mon 07:00": point(desk, 2, at(6, 30)),
        "A blocks Saw\nMon 07:00 to Mon 09:00": point(desk, 0, at(8, 10)),
        "Paint is idle between jobs": point(desk, 2, at(11, 30)),
        "A on Saw": point(desk, 0, at(6, 10)),
    }
    assert [words for words, where in places.items() if not desk.tip(where).startswith(words)] == []
    assert "Mon 07:00 to Mon 07:30 (30 min)" in desk.tip(point(desk, 1, at(7, 15), above=True))
    assert desk.tip(point(desk, 1, at(8), above=True)).startswith("A waits for Weld\nMon 07:30 to Mon 09:00")
    image = desk.canvas.viewport().grab().toImage()
    greys = [
        [qGray(image.pixel(where + QPoint(x, y))) for x in range(8) for y in range(-12, 12)]
        for where in places.values()
    ]
    assert min(np.abs(np.subtract(*pair)).max() for pair in combinations(greys, 2)) > 40
    assert {"closed", "maintenance", "down", "blocked", "least wait"} < {
        look for _, look in legend.keys(desk.canvas.chart)
    }


def test_a_broken_limit_is_marked_and_named(desk_with):
    queues = [Queue("Saw", "ABCD"), Queue("Paint", "BACD")]
    jobs = [Job(name, (60, 60)) for name in "ABCD"]
    desk = desk_with(replace(SHOP, jobs=jobs, machines=(Machine("Saw", max_wait=0), Machine("Paint")), queues=queues))
    assert {"A waits too long", "Limit broken"} < set(texts_of(desk))
    assert "broken" in desk.list.model().marks(0)


def test_finished_and_running_steps_say_so(desk_with):
    progress = [Confirmation("A", "Saw", at(5), at(6, 30), "Saw 2"), Confirmation("A", "Paint", at(6, 30))]
    desk = desk_with(replace(SHOP, now=at(7), progress=progress))
    assert desk.tip(point(desk, 1, at(5, 30))).startswith("A on Saw 2, finished")
    assert desk.tip(point(desk, 2, at(6, 40))).startswith("A on Paint, running")
    assert {"Done", "Running"} < set(texts_of(desk))


def test_a_station_folds_by_a_click_or_a_key(desk_with):
    desk = desk_with(SHOP)
    assert {"Saw", "Saw 1", "Saw 2", "Paint", "2027"} < set(texts_of(desk))
    click(desk.canvas, QPoint(20, point(desk, 0, at(6)).y()))
    assert desk.canvas.frame.depths.tolist() == [0, 0.5, 1, 2]
    assert "Saw 2" not in texts_of(desk)
    assert desk.canvas.job_under(QPointF(point(desk, 1, at(7, 30)))) == "D"
    QTest.keyClick(desk.canvas, Qt.Key.Key_F)
    assert "Saw 2" in texts_of(desk)


def test_a_step_is_dragged_along_its_row_with_a_preview(desk_with, document, settle):
    desk = desk_with(SHOP)
    take(desk, "Drag single steps")
    carry(desk.canvas, point(desk, 2, at(7, 30)), end := point(desk, 2, at(9, 50)))
    settle()
    preview = document.trial.plan
    assert desk.canvas.chart.plan is document.plan is SHOP
    assert desk.colour(point(desk, 0, at(7, 10))).lightness() > 230  # the other stations are veiled
    let_go(desk.canvas, end)
    assert (queue(document, "Paint"), queue(document, "Saw 1"), document.plan) == ("BCAD", "AC", preview)
    assert document.undo_stack.undoText() == "Move A on Paint"


@pytest.mark.parametrize(("minute", "saws"), [(at(6, 40), ["C", "BAD"]), (at(7, 20), ["AC", "BD"])])
def test_setting_off_towards_a_sister_drags_one_step_if_that_can_take_it(desk_with, document, minute, saws):
    desk, said = desk_with(SHOP), []
    document.said.connect(said.append)
    QTest.mousePress(desk.canvas.viewport(), LEFT, NO_KEY, point(desk, 0, minute))
    QTest.mouseMove(desk.canvas.viewport(), end := point(desk, 1, minute))
    desk.canvas.grab()
    let_go(desk.canvas, end)
    assert [queue(document, "Saw 1"), queue(document, "Saw 2")] == saws
    assert (said[-1] == "C is marked as unable to run on Saw 2.") == (document.plan is SHOP)


def test_a_whole_job_is_dragged_with_the_cost_of_every_slot(desk_with, document, settle):
    desk = desk_with(SHOP)
    carry(desk.canvas, point(desk, 2, at(10, 30)), end := point(desk, 2, at(6, 30)))
    settle()
    desk.canvas.grab()
    ranks = desk.drag.move.ranks
    let_go(desk.canvas, end)
    assert (document.plan.sequence, sorted(ranks)) == (tuple("DABC"), [0, 1, 2, 3])
    assert ranks[0][1:] == document.schedule.timetable.rank


def test_periods_are_drawn_moved_resized_and_removed(desk_with, document):
    desk = desk_with(SHOP)

    def drag(start, end):
        carry(desk.canvas, point(desk, 1, start), to := point(desk, 1, end))
        desk.canvas.grab()
        let_go(desk.canvas, to)
        return document.undo_stack.undoText(), document.plan.resources[1].maintenance

    take(desk, "Draw maintenance")
    assert drag(at(9), at(8, 30)) == ("Add maintenance on Saw 2", (Period(at(8, 30), at(9)),))
    assert desk.view.tool.currentText() == "Drag whole jobs"
    assert drag(at(8, 45), at(9, 45)) == ("Move maintenance on Saw 2", (Period(at(9, 30), at(10)),))
    assert drag(at(10), at(10, 30)) == ("Change maintenance on Saw 2", (Period(at(9, 30), at(10, 30)),))
    assert drag(at(9, 30), at(10, 50))[1] == (Period(at(9, 30), at(10, 30)),)  # it can't start after its end
    choose(desk, point(desk, 1, at(10)), "Remove maintenance on Saw 2")
    assert (document.plan.machines, document.undo_stack.count()) == (SHOP.machines, 4)


def test_overtime_is_drawn_into_closed_time_on_a_simple_line(desk_with, document):
    calendar = Calendar(at(6), SHIFT_PRESETS["One shift"])
    desk = desk_with(Plan([Job("A", (600,))], [Machine("Saw")], unit="minutes", calendar=calendar))
    assert desk.view.tool.findText("Drag single steps") == -1
    take(desk, "Draw overtime")
    carry(desk.canvas, point(desk, 0, at(14)), end := point(desk, 0, at(16)))
    let_go(desk.canvas, end)
    assert (document.schedule.finish, desk.canvas.chart.axis.folded) == (at(16), True)


@pytest.mark.parametrize(
    ("tool", "field", "value"),
    [("Draw “busy until”", "busy_until", 30), ("Draw a downtime", "down", (Period(10, 30),))],
)
def test_periods_are_round_numbers_without_a_calendar(desk_with, document, tool, field, value):
    desk = desk_with(Plan.from_times([[100, 100]]))
    take(desk, tool)
    carry(desk.canvas, desk.at(1, 10), end := desk.at(1, 30))
    let_go(desk.canvas, end)
    assert getattr(document.plan.machines[1], field) == value


def test_the_keyboard_reaches_each_step_through_the_menu(desk_with, document):
    desk = desk_with(SHOP)
    document.select(["A"])
    choose(desk, None, "Steps of A", "Paint", "Move this step later on Paint")
    choose(desk, None, "Steps of A", "Saw", "Move this step to Saw 2")
    choose(desk, None, "Steps of A", "Saw", "Pin this step to Saw 2")
    assert (queue(document, "Paint"), queue(document, "Saw 1")) == ("BACD", "C")
    assert (document.plan.machine_pins, document.undo_stack.undoText()) == ({("A", "Saw 2")}, "Pin A to Saw 2")
    assert "Pinned to machine" in texts_of(desk)
    assert not choose(desk, desk.bar(2, 0), "C is marked as unable to run on Saw 2")


def test_a_family_is_drawn_in_the_colour_of_its_name_or_in_the_chosen_one(desk_with, document, monkeypatch):
    desk = desk_with(SHOP)
    assert desk.colour(point(desk, 0, at(6, 10))).hue() < 15
    monkeypatch.setattr(QColorDialog, "getColor", lambda *_: QColor("#123456"))
    choose(desk, None, "Colours", "Red…")
    assert (desk.colour(point(desk, 0, at(6, 10))).name(), document.undo_stack.undoText()) == ("#123456", "Colour Red")


def test_changes_since_publishing_are_marked(desk_with, document):
    desk = desk_with(plan := publish(SHOP))
    assert desk.view.marks.currentText() == "Show the work"
    assert "As published" not in texts_of(desk)
    later = add_period(plan, "Paint", "maintenance", at(9), at(10))
    document.apply(
        replace(later, jobs=(*plan.jobs, Job("E", (None, 5))), sequence=(), queues=[Queue("Paint", "ABCDE")]), ""
    )
    assert {"As published", "Changed since publishing", "New"} < set(texts_of(desk))
    assert "Published on Paint, Mon 09:00 to Mon 10:00" in desk.tip(point(desk, 2, at(10, 30)))
    assert "Published" not in desk.tip(point(desk, 2, at(8, 30)))
    assert (
        desk.colour(QPoint(point(desk, 2, at(9, 30)).x(), int(desk.canvas.frame.bar_edges(2)[1]))) == theme.LIGHT.accent
    )
    QTest.keyClick(desk.view.marks, Qt.Key.Key_Home)
    assert "As published" not in texts_of(desk)


def test_control_characters_and_markup_in_names_leave_the_svg_valid(desk_with):
    machines = (Machine("S\x01<b>", parallel=(ParallelMachine("a\x1b&"), ParallelMachine("b\uffff"))),)
    desk = desk_with(Plan([Job("J\x02<i>x</i>", (5,), "f\x0b")], machines))
    assert {"J\ufffd<i>x</i>", "S\ufffd<b>", "a\ufffd&", "b\ufffd", "f\ufffd"} < set(texts_of(desk))
    desk.view.rows.setCurrentText("By job")
    assert "a\ufffd&" in texts_of(desk)


def test_zoomed_in_the_strip_fills_its_height_and_its_hint_leaves_the_axis_alone(desk_with, settle):
    desk = desk_with(random_plan(300, 5, 1))
    desk.canvas.look_at(0, desk.canvas.extent[1] / 30, 0)
    click(desk.canvas, desk.bar(2, 1))
    plot, before = desk.canvas.frame.plot.toRect(), desk.canvas.viewport().grab().toImage()
    carry(desk.canvas, desk.bar(2, 1), end := desk.bar(4, 1))
    settle()
    during = desk.canvas.viewport().grab().toImage()
    let_go(desk.canvas, end)
    axis = (plot.left(), 2, plot.width(), plot.top() - 4)
    assert during.copy(*axis) == before.copy(*axis)
    high_up = {during.pixelColor(x, during.height() - 24).name() for x in range(plot.left(), plot.right())}
    assert high_up & {theme.LIGHT.good.name(), inks.mix(theme.LIGHT.muted, theme.LIGHT.window, 0.55).name()}


def test_by_job_a_step_shows_where_it_pauses(desk_with):
    desk = desk_with(add_period(SHOP, "Paint", "maintenance", at(7, 15), at(8, 15)))
    desk.view.rows.setCurrentText("By job")
    working, paused = (desk.colour(point(desk, 0, moment)) for moment in (at(7, 2), at(7, 45)))
    assert (working.hue() < 15, paused) == (True, theme.LIGHT.closed)


def test_each_visit_has_its_own_bar_words_and_colour(desk_with, document):
    desk = desk_with(ROUTES)
    first, again = point(desk, 0, at(6, 10)), point(desk, 0, at(9, 10))
    assert desk.tip(first).startswith("A on Laser (step 10)\nMon 06:00 to Mon 07:00")
    assert desk.tip(again).startswith("A on Laser (step 30)\nMon 09:00 to Mon 10:00")
    assert "Route: Laser → Bend → Laser" in desk.tip(again)
    wait = desk.tip(point(desk, 0, at(8, 30), above=True))
    assert wait.startswith("A waits for Laser (step 30)\nMon 08:00 to Mon 09:00 (1 h)\nLaser is busy until Mon 09:00")
    assert "on 3 jobs" in desk.tip(QPoint(20, first.y()))
    assert desk.colour(again) == QColor(colour_called("Blue")) != desk.colour(first)
    click(desk.canvas, again)
    assert document.selection == ("A",)
    way_back = QPoint(point(desk, 0, at(8)).x(), int(desk.canvas.frame.bar_edges(0)[1]) + 1)
    assert desk.colour(way_back) == theme.LIGHT.text


def test_a_bars_tooltip_has_its_steps_key_and_description(desk_with):
    job, *others = ROUTES.jobs
    route = (replace(job.route[0], key="0010", text="Cut blanks"), *job.route[1:])
    desk = desk_with(replace(ROUTES, jobs=(replace(job, route=route), *others)))
    assert desk.tip(point(desk, 0, at(6, 10))).startswith("A on Laser (step 0010)\nCut blanks\nMon 06:00")


def test_a_later_visit_is_moved_on_its_own(desk_with, document):
    desk = desk_with(ROUTES)
    take(desk, "Drag single steps")
    carry(desk.canvas, point(desk, 0, at(9, 30)), end := point(desk, 0, at(10, 50)))
    desk.canvas.grab()
    let_go(desk.canvas, end)
    assert (queue(document, "Laser"), queue(document, "Bend")) == ("ABCA", "BAC")
    choose(desk, None, "Steps of A", "30  Laser", "Move this step earlier on Laser")
    assert queue(document, "Laser") == "ABAC"


def test_a_job_that_is_held_by_a_later_visit_sets_off_from_its_own_place(desk_with, document):
    desk = desk_with(ROUTES)
    carry(desk.canvas, start := point(desk, 0, at(9, 30)), start + QPoint(15, 0))
    assert desk.drag.move.slot == 0
    QTest.mouseMove(desk.canvas.viewport(), end := point(desk, 0, at(11)))
    desk.canvas.grab()
    let_go(desk.canvas, end)
    assert document.plan.sequence == tuple("BCA")


def test_only_the_visit_that_has_moved_since_publishing_is_marked(desk_with, document):
    desk = desk_with(plan := publish(ROUTES))
    document.apply(add_period(plan, "Laser", "maintenance", at(9), at(10)), "")
    assert "Published on Laser, Mon 09:00 to Mon 10:00" in desk.tip(desk.bar(0, 0, 0.9, visit=1))
    assert "Published" not in desk.tip(desk.bar(0, 0))


def test_a_job_that_is_done_is_seen_to_queue_at_each_station_that_it_skips(desk_with):
    desk = desk_with(Plan.from_times([[10, 30, 30], [10, 0, 0]]).with_timing("asap"))
    (_, job), (_, second, third) = desk.canvas.chart.plan.job_names, desk.canvas.chart.row_names
    waits = [
        QPoint(desk.at(0, tick).x(), int(desk.canvas.frame.wait_edges(row)[0])) for row, tick in ((1, 30), (2, 50))
    ]
    tips = [desk.tip(where) for where in waits]
    assert [tip.splitlines()[0] for tip in tips] == [
        f"{job} keeps its place in the queue at {k}" for k in (second, third)
    ]
    desk.view.rows.setCurrentText("By job")
    assert [desk.tip(desk.at(1, tick)) for tick in (30, 50)] == tips
