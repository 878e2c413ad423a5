from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QBuffer, QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QHelpEvent, QTextDocumentFragment, QWheelEvent, qGray
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QToolTip

from fsiw_engine import Calendar, InputError, Job, Machine, Plan, evaluate
from fsiw_engine.drawing.chart import labels, legend, ruler
from fsiw_engine.files.generate import random_plan
from fsiw_engine.model.calendar import SHIFT_PRESETS, Break
from fsiw_engine.planning.edits import running
from fsiw_gui import theme
from fsiw_gui.gantt.static import ChartPair, ScheduleChart
from tests.gui.charts import NO_KEY, Desk, carry, click, let_go
from tests.support.running_plans import plan_under_way

Key = Qt.Key
# Saw:   A 0-20, B 20-30, C 30-110.   Paint: A 20-60, changeover, B 70-80, C 110-130.
PLAN = Plan(
    (Job("A", (20, 40), "red"), Job("B", (10, 10), "blue"), Job("C", (80, 20), "blue", due=100)),
    (Machine("Saw"), Machine("Paint", changeover=10)),
    timing="asap",
    unit="minutes",
)
FRIDAY = Calendar(datetime(2027, 3, 5, 13), SHIFT_PRESETS["One shift"])


@pytest.fixture
def desk_with(qtbot, document, runner):
    return partial(Desk, qtbot, document, runner)


def view_of(canvas):
    return pytest.approx((canvas.frame.first, canvas.frame.last))


def texts_of(desk):
    buffer = QBuffer()
    desk.view.write_svg(buffer)
    return [element.text for element in ElementTree.fromstring(buffer.data().data()).iter()]


def turn_wheel(canvas, point, notches):
    at, buttons = QPointF(point), Qt.MouseButton.NoButton
    event = QWheelEvent(
        at, at, QPoint(), QPoint(0, 120 * notches), buttons, NO_KEY, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(canvas.viewport(), event)


def test_tooltips_say_what_is_there_and_why(desk_with):
    desk = desk_with(PLAN)
    assert desk.tip(desk.bar(2, 1)).splitlines() == [
        "C on Paint",
        "1 h 50 to 2 h 10 (20 min)",
        "",
        "C: position 3, blue",
        "Enters 30 min, done 2 h 10, never waits",
        "Due 1 h 40: 30 min late",
    ]
    assert desk.tip(desk.at(1, 10)).startswith("Paint is idle before its first job\n0 min to 20 min")
    assert desk.tip(desk.at(1, 95)).endswith(
        "between jobs\n1 h 20 to 1 h 50 (30 min)\nIts next job, C, is on Saw until 1 h 50."
    )
    assert desk.tip(desk.at(1, 65)).startswith("Changeover on Paint from red to blue")
    assert desk.tip(desk.at(0, 120)).endswith("This is not counted.")
    above = QPoint(desk.at(1, 50).x(), int(desk.canvas.frame.y(1)) + 4)
    assert desk.tip(above).startswith("B waits for Paint\n30 min to 1 h 10 (40 min)\nPaint is busy until 1 h with A.")
    wait = desk.tip(above)
    desk.view.rows.setCurrentText("By job")
    assert desk.tip(desk.at(1, 50)) == wait


def test_a_tooltip_keeps_markup_as_text_and_names_skipped_steps(desk_with):
    desk = desk_with(Plan((Job("<b>x</b>", (5, None)),), PLAN.machines))
    QApplication.sendEvent(desk.canvas.viewport(), QHelpEvent(QEvent.Type.ToolTip, desk.bar(0, 0), QPoint()))
    text = QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()
    QToolTip.hideText()
    assert text.startswith("<b>x</b> on Saw")
    assert text.endswith("Skips Paint, but keeps its place in the queue")


def test_each_kind_of_time_looks_different_in_greyscale(desk_with):
    desk = desk_with(PLAN)
    image = desk.canvas.viewport().grab().toImage()
    places = {"front": (1, 10), "core": (1, 93), "back": (0, 123), "changeover": (1, 65), "work": (0, 43)}

    def patch(row, tick):
        at = desk.at(row, tick)
        return np.array([[qGray(image.pixel(at + QPoint(x, y))) for x in range(8)] for y in range(-22, 22)])

    for one, other in combinations(places, 2):
        assert np.abs(patch(*places[one]) - patch(*places[other])).max() > 40, (one, other)


def test_the_legend_lists_what_the_plan_has(desk_with, document):
    desk = desk_with(PLAN)
    assert [look for _, look in legend.keys(desk.canvas.chart)] == [
        "front",
        "core",
        "back",
        "changeover",
        "waiting",
        "late",
    ]
    plan = running.mark_down(running.set_now(document.schedule, Decimal(25)), "Paint", Decimal(45))
    document.apply(replace(plan, pins={"C"}), "Breakdown")
    assert {"down", "pin", "frozen", "moved"} < {look for _, look in legend.keys(desk.canvas.chart)}
    assert desk.tip(desk.at(1, 35)) == "Paint is down until 45 min."
    assert desk.tip(desk.at(1, 55)).endswith("Frozen, but it could not keep its times")
    assert desk.colour(desk.at(0, 25)) == theme.LIGHT.accent  # the line at “now”


def test_colours_follow_the_choice(desk_with):
    desk = desk_with(PLAN)

    def colours():
        return [desk.colour(desk.bar(position, 0, 0.15)) for position in range(3)]

    a, b, c = colours()
    assert desk.view.colouring.currentText() == "Colour by family"
    assert a != b == c
    QTest.keyClick(desk.view.colouring, Key.Key_Down)
    a, b, c = colours()
    assert a == b != c
    QTest.keyClick(desk.view.colouring, Key.Key_Home)
    a, b, c = colours()
    assert a != b != c != a


def test_clicks_select_as_in_a_list_and_the_others_fade(desk_with, document):
    desk = desk_with(PLAN)
    own, other = desk.bar(0, 1, 0.2), desk.bar(2, 0, 0.2)
    before = desk.colour(own), desk.colour(other)
    click(desk.canvas, own)
    assert document.selection == ("A",)
    assert desk.colour(own) == before[0]
    assert desk.colour(other).lightness() > before[1].lightness()
    click(desk.canvas, other, Qt.KeyboardModifier.ShiftModifier)
    click(desk.canvas, desk.bar(1, 0), Qt.KeyboardModifier.ControlModifier)
    assert document.selection == ("A", "C")
    click(desk.canvas, desk.at(1, 95))
    assert document.selection == ()
    for _ in range(2):
        QTest.keyClick(desk.canvas, Key.Key_Down)
    assert document.selection == ("B",)


def test_the_wheel_zooms_about_the_pointer_and_the_background_pans(desk_with):
    desk = desk_with(random_plan(60, 4, 1))
    point = desk.bar(40, 2)
    place = desk.canvas.frame.place_at(point.x())
    turn_wheel(desk.canvas, point, 6)
    assert not desk.canvas.fitted
    assert desk.canvas.frame.place_at(point.x()) == pytest.approx(place)
    carry(desk.canvas, QPoint(500, 8), QPoint(400, 8))
    let_go(desk.canvas, QPoint(400, 8))
    assert desk.canvas.frame.place_at(point.x() - 100) == pytest.approx(place)


def test_keys_zoom_pan_and_fit(desk_with):
    desk = desk_with(random_plan(60, 4, 1))
    canvas = desk.canvas
    QTest.keyClicks(canvas, "+++")
    first = canvas.frame.first
    QTest.keyClick(canvas, Key.Key_Right)
    assert canvas.frame.first > first > 0
    QTest.keyClick(canvas, Key.Key_End)
    assert canvas.frame.last == pytest.approx(canvas.extent[1])
    QTest.keyClick(canvas, Key.Key_0)
    assert view_of(canvas) == canvas.extent


def test_the_zoom_outlives_an_edit_that_changes_the_tick_but_not_another_plan(desk_with, document):
    desk = desk_with(PLAN)
    QTest.keyClicks(desk.canvas, "++")
    view = view_of(desk.canvas)
    document.apply(replace(PLAN, jobs=(*PLAN.jobs[:2], Job("C", ("80.001", 20)))), "Edit")
    assert (desk.canvas.frame.first, desk.canvas.frame.last) == view
    document.open(PLAN)
    assert desk.canvas.fitted


@pytest.mark.parametrize("rows", ["By machine", "By job"])
def test_a_job_that_is_sought_comes_into_view(desk_with, document, rows):
    desk = desk_with(random_plan(300, 5, 1))
    desk.view.rows.setCurrentText(rows)
    QTest.keyClicks(desk.canvas, "+" * 5)
    document.seek(["280"])
    assert desk.canvas.frame.plot.contains(desk.bar(279, 0))
    assert desk.list.viewport().rect().contains(desk.line(279))


def test_by_job_the_rows_follow_the_work_through_time(desk_with):
    desk = desk_with(random_plan(300, 5, 1))
    desk.view.rows.setCurrentText("By job")
    QTest.keyClick(desk.canvas, Key.Key_End)
    assert 299 in desk.canvas.frame.rows


def test_the_weekend_is_folded_away_or_shaded(desk_with):
    desk = desk_with(replace(PLAN, calendar=FRIDAY))
    frame = desk.canvas.frame
    assert [label for _, label in ruler.day_ticks(frame, FRIDAY)] == ["Fri 5 Mar", "Mon 8 Mar"]
    ticks = {label: x for x, label in ruler.clock_ticks(frame, FRIDAY)}
    assert (ticks["13:30"], ticks["06:00"]) == tuple(frame.x([30, 60]))
    assert "14:00" not in ticks
    desk.view.show_closed.click()
    frame = desk.canvas.frame
    assert [label[:3] for _, label in ruler.day_ticks(frame, FRIDAY)] == ["Fri", "Sat", "Sun", "Mon"]
    assert [edge.tolist() for edge in frame.closed] == [[frame.x(60, end=True)], [frame.x(60)]]
    assert desk.tip(frame.plot.center().toPoint()).startswith("The line is closed.")


def test_a_break_that_hides_a_round_time_is_labelled_with_its_end(desk_with):
    lunch = Calendar(datetime(2027, 3, 5, 6), SHIFT_PRESETS["Two shifts"], [Break(time(12), time(12, 30))])
    desk = desk_with(replace(PLAN, jobs=[Job("A", (700, 700))], sequence=(), calendar=lunch))
    ticks = [label for _, label in ruler.clock_ticks(desk.canvas.frame, lunch)]
    assert ticks[:5] == ["06:00", "08:00", "10:00", "12:30", "14:00"]


@pytest.mark.parametrize(
    ("eve", "minutes", "times"),
    [
        (datetime(2026, 3, 28, 22), 1200, ["22:00", "00:00", "04:00", "06:00"]),
        (datetime(2026, 10, 24, 22), 600, ["22:00", "23:00", "00:00", "01:00", "02:00", "02:00B", "03:00"]),
    ],
)
def test_the_ruler_shows_what_the_clock_does_when_it_changes(desk_with, eve, minutes, times):
    calendar = Calendar(eve, zone="Europe/Berlin")
    frame = desk_with(replace(PLAN, jobs=[Job("A", (minutes, 1))], sequence=(), calendar=calendar)).canvas.frame
    assert [label for _, label in ruler.clock_ticks(frame, calendar)][: len(times)] == times


def test_days_begin_at_midnight_after_the_clocks_have_changed(desk_with):
    calendar = Calendar(datetime(2026, 3, 28, 22), zone="Europe/Berlin")
    frame = desk_with(replace(PLAN, jobs=[Job("A", (2400, 1))], sequence=(), calendar=calendar)).canvas.frame
    assert ruler.day_ticks(frame, calendar)[-1] == (frame.x(25 * 60), "Mon 30 Mar")


def test_closed_time_is_offered_only_if_there_is_some(desk_with, document):
    desk = desk_with(replace(PLAN, calendar=(always := Calendar(FRIDAY.start))))
    assert desk.view.show_closed.isHidden()
    for calendar in (
        FRIDAY,
        replace(always, breaks=[Break(time(12), time(13))]),
        replace(always, holidays=[date(2027, 5, 1)]),
    ):
        document.open(replace(PLAN, calendar=calendar))
        assert desk.view.show_closed.isVisible()


def test_the_tooltip_says_that_an_order_is_promised(desk_with):
    desk = desk_with(replace(PLAN, jobs=(*PLAN.jobs[:2], replace(PLAN.jobs[2], promised=True))))
    assert desk.tip(desk.bar(2, 1)).endswith("Promised for 1 h 40: 30 min late")


def test_a_flag_leaves_no_half_label_on_the_axis(desk_with, document):
    desk = desk_with(replace(PLAN, jobs=(*PLAN.jobs[:2], replace(PLAN.jobs[2], due=103))))
    assert "1 h 45" in texts_of(desk)
    document.select(["C"])
    assert {"Due 1 h 43", "1 h 15", "2 h"} <= set(texts_of(desk))
    assert "1 h 45" not in texts_of(desk)


def test_narrow_bars_are_labelled_upright(desk_with):
    desk = desk_with(Plan([Job(f"WO-{24100 + number}", (5, 5)) for number in range(50)], PLAN.machines))
    assert texts_of(desk).count("24117") == 2
    for _ in range(3):
        desk.canvas.zoom(1.5)
    assert "WO-24124" in texts_of(desk)


def test_a_number_stands_for_a_name_if_no_other_has_it():
    assert labels.numbers_of(("A-1", "B-1", "A-2", "Rush")) == {"A-2": "2"}
    long = ("PO-26-0047061-01", "PO-26-0047062-01", "PO-26-0047063-01", "PO-26-0047063-02")
    assert list(labels.numbers_of(long).values()) == ["47061", "47062", "47063-01", "47063-02"]


def test_machines_show_their_load(desk_with):
    desk = desk_with(PLAN)
    assert {"85% busy", "54% busy"} <= set(texts_of(desk))  # 110 and 70 of 130 minutes
    assert "That is 85% of its time" in desk.tip(QPoint(20, desk.at(0, 0).y()))


def test_a_tooltip_has_the_planners_own_columns(desk_with):
    desk = desk_with(Plan([Job("A", (5, 5), extra=(("Customer", "Acme"), ("Drawing", "")))], PLAN.machines))
    assert desk.tip(desk.bar(0, 0)).endswith("never waits\nCustomer: Acme")


def test_a_wider_list_has_more_times(desk_with):
    model = (desk := desk_with(PLAN)).list.model()
    headings = [[heading for heading, _ in model.columns_within(width)] for width in (100, 220, 400)]
    assert headings == [["Enters"], ["Enters", "Done"], ["Enters", "Done", "Due"]]
    assert [model.time(2, heading) for heading in headings[2]] == ["30 min", "2 h 10", "1 h 40"]
    assert desk.list.model().time(0, "Due") == ""


def test_a_selected_job_shows_its_due_date(desk_with, document):
    desk = desk_with(PLAN)
    flag = QPoint(desk.at(0, 100).x(), int(desk.canvas.frame.plot.top()) - 17)
    assert desk.colour(flag) != theme.LIGHT.bad
    document.select(["C"])
    assert desk.colour(flag) == theme.LIGHT.bad


@pytest.mark.parametrize("seed", range(30))
def test_any_plan_is_drawn_and_each_bar_is_where_its_tooltip_says(desk_with, document, seed):
    desk = desk_with(plan := plan_under_way(seed))
    desk.view.show_closed.setChecked(seed % 2 == 1)
    desk.view.rows.setCurrentIndex(seed % 3 == 0)
    document.select(plan.sequence[-1:])
    table, frame = document.schedule.timetable, desk.canvas.frame
    for position, machine, start in zip(table.position[table.job], table.machine, table.start, strict=True):
        point = desk.bar(position, machine)
        if point.x() - frame.x(start) > 2 and frame.plot.contains(point):
            assert desk.canvas.job_under(QPointF(point)) == plan.sequence[position]
    for x in range(0, desk.canvas.width(), 60):
        for y in range(40, 240, 25):
            desk.tip(QPoint(x, y))
    for zoom in (1, 40, 1e12):
        desk.canvas.zoom(zoom)
        assert desk.canvas.grab().toImage().pixelColor(1, 1) == theme.LIGHT.surface


@pytest.mark.parametrize("length", [3 * 10**9, 10**10, Decimal("0.000002")])
def test_huge_and_tiny_times_are_drawn_at_any_zoom(desk_with, length):
    desk = desk_with(Plan.from_times([[length, length], [length, length]]))
    point = desk.bar(1, 1) + QPoint(0, 12)
    for _ in range(4):
        assert desk.colour(point) == desk.canvas.chart.colouring[0][1][1]
        desk.canvas.zoom(1000, QPointF(point))


def test_far_dates_and_a_plan_without_work_are_drawn(desk_with, document):
    job = Job("A", (None, None), release=date(1990, 1, 1), due=date(9999, 1, 1))
    desk = desk_with(replace(PLAN, jobs=(job,), sequence=(), calendar=FRIDAY))
    document.select(["A"])
    for _ in range(2):
        desk.view.show_closed.click()
        assert desk.view.image().pixelColor(1, 1) == theme.LIGHT.surface


def test_a_dense_plan_shows_where_machines_idle(desk_with):
    desk = desk_with(Plan.from_times([[4, 1 if job < 2000 else 4] for job in range(4000)]).with_timing("asap"))
    busy, half_idle = desk.colour(desk.bar(3000, 1)), desk.colour(desk.bar(1000, 1))
    assert busy == desk.colour(desk.bar(1000, 0))
    assert half_idle.red() > half_idle.blue()
    assert busy.red() < busy.blue()


def test_by_job_a_dense_plan_shows_where_jobs_wait(desk_with):
    desk = desk_with(Plan.from_times([[1, 3]] * 4000).with_timing("asap"))
    desk.view.rows.setCurrentText("By job")
    desk.canvas.look_at(*desk.canvas.extent, 2995)
    before, waiting, after = (desk.colour(desk.at(3000, tick)) for tick in (1500, 5500, 10_500))
    assert (before, waiting.hue(), after) == (theme.LIGHT.surface, theme.LIGHT.waiting.hue(), theme.LIGHT.surface)


def test_exports_show_the_view_with_every_name(desk_with):
    desk = desk_with(random_plan(10, 40, 1))
    texts = set(texts_of(desk))
    assert {f"M{number}" for number in range(1, 41)} | {"Job waiting"} <= texts
    assert desk.view.image().width() == 2 * desk.canvas.width()


def test_without_jobs_there_is_nothing_to_export(desk_with):
    desk = desk_with(Plan((), PLAN.machines))
    QTest.keyClicks(desk.canvas, "+0")
    with pytest.raises(InputError, match="no chart"):
        desk.view.image()


def test_the_context_menu_offers_the_job_actions(desk_with):
    desk = desk_with(PLAN)
    desk.view.job_actions = [QAction("Pin")]
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, desk.bar(0, 0), QPoint(9, 9))
    QApplication.sendEvent(desk.canvas.viewport(), event)
    menu = QApplication.activePopupWidget()
    assert isinstance(menu, QMenu)
    assert menu.actions()[:1] == desk.view.job_actions
    menu.close()


def test_a_pair_shares_its_axis_and_marks_what_moved(qtbot):
    qtbot.addWidget(pair := ChartPair())
    pair.resize(900, 400)
    pair.show()
    pair.show_schedules("Before", evaluate(PLAN), "After", evaluate(PLAN, "CAB"))
    upper, lower = pair.canvases
    assert (upper.lit.tolist(), lower.lit.tolist()) == ([2], [0])
    QTest.keyClicks(lower, "++")
    assert not upper.fitted
    assert upper.frame.x(80) == lower.frame.x(80)


def test_plans_that_start_at_different_times_share_one_folded_axis(qtbot):
    qtbot.addWidget(pair := ChartPair())
    later = replace(FRIDAY, start=FRIDAY.start + timedelta(minutes=20))
    top, bottom = (evaluate(replace(PLAN, calendar=calendar)) for calendar in (FRIDAY, later))
    pair.show_schedules("Before", top, "After", bottom)
    assert pair.canvases[0].chart.axis.place(30) == pair.canvases[1].chart.axis.place(10)
    assert all(canvas.chart.axis.folded for canvas in pair.canvases)
    for canvas in pair.canvases:
        canvas.look_at(0, 7200, 0)
    upper, lower = (ruler.clock_ticks(each.frame, each.chart.schedule.plan.calendar) for each in pair.canvases)
    assert upper == lower != []


def test_a_pair_gives_the_figures_of_both_and_their_changes(qtbot):
    qtbot.addWidget(pair := ChartPair())
    pair.show_schedules("Before", evaluate(PLAN), "After", evaluate(PLAN, "CAB"))
    assert pair.figures[0].text().endswith("Changeovers 1 · 10 min, Finish 2 h 10, Late jobs 1")
    assert (
        pair.figures[1]
        .text()
        .endswith("Changeovers 2 · 20 min (+1 · +10 min), Finish 2 h 50 (+40 min), Late jobs 0 (−1)")
    )


def test_a_pair_tells_moved_jobs_from_those_that_are_gone(qtbot):
    qtbot.addWidget(pair := ChartPair())
    pair.show_schedules("Before", evaluate(PLAN), "After", evaluate(replace(PLAN, jobs=PLAN.jobs[1:], sequence="CB")))
    assert pair.titles[1].text() == "After  (1 job moved, 1 job gone, shown in full colour)"


@pytest.mark.parametrize("families", ["xyz", ("", "", "")])
def test_a_job_has_one_colour_in_both_charts_of_a_pair(qtbot, families):
    qtbot.addWidget(pair := ChartPair())
    plan = replace(PLAN, jobs=[replace(job, family=family) for job, family in zip(PLAN.jobs, families, strict=True)])
    pair.show_schedules("Before", evaluate(plan), "After", evaluate(replace(plan, jobs=plan.jobs[1:], sequence=())))
    upper, lower = ([named[at] for at in index] for named, index in (each.chart.colouring for each in pair.canvases))
    assert upper[len(PLAN.machines) :] == lower


def test_a_read_only_chart_shows_its_schedule(qtbot):
    qtbot.addWidget(chart := ScheduleChart())
    chart.show_schedule(evaluate(PLAN))
    assert chart.canvas.frame.last >= 130 * 60
