"""The chart with loads, subcontractors, crews, tanks, parts and lots. All shops are made up."""

from dataclasses import replace
from datetime import datetime
from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import QPoint

from fsiw_engine import Machine, evaluate, split_order
from fsiw_engine.drawing.chart import legend
from fsiw_engine.drawing.chart.labels import numbers_of
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.files.generate import shop_example_plan
from fsiw_engine.model.crews import Crew, CrewChange, Need
from fsiw_engine.model.decision import Queue
from tests.engine.planning.test_tied_moves import loads
from tests.engine.reports.small_shops import baking, galvanising, order, shop, welding
from tests.gui.charts import Desk, carry, click, let_go


@pytest.fixture
def desk_with(qtbot, document, runner):
    return partial(Desk, qtbot, document, runner)


def at(hour, minute=0):
    return datetime(2027, 1, 4, hour, minute)


def point(desk, row, moment, *, above=False):
    frame = desk.canvas.frame
    y = frame.wait_edges(row)[0] if above else sum(frame.bar_edges(row)) / 2
    return QPoint(round(float(frame.x(desk.canvas.chart.table.scale.ticks(moment)))), int(y))


def keys(desk):
    return {name for name, _ in legend.keys(desk.canvas.chart)}


def test_a_load_is_one_bar_whose_jobs_are_selected_together_and_in_turn(desk_with, document):
    desk = desk_with(baking().plan)
    load = desk.bar(0, 1)
    assert np.count_nonzero(desk.canvas.chart.work.rows == 1) == 2
    assert desk.tip(load).startswith(
        "A load of 2 jobs on Oven\nMon 07:00 to Mon 09:00\nLoad 1: 2 jobs together, filling 8 of 10\n\nA:"
    )
    colour = desk.colour(near := desk.bar(0, 1, 0.1))
    for selected in ("AB", "A", "B", "AB"):
        click(desk.canvas, load)
        assert "".join(document.selection) == selected
        assert desk.colour(near) == colour
    document.select(["C"])
    assert desk.colour(near) != colour


@pytest.mark.parametrize(
    ("selected", "share", "result"), [("", 0.95, "C AB"), ("A", 0.95, "B C A"), ("B", 0.5, "A BC")]
)
def test_dragging_a_load_or_one_of_its_jobs(desk_with, document, qtbot, selected, share, result):
    desk = desk_with(baking().plan)
    desk.canvas.tool = "steps"
    document.select(selected)
    carry(desk.canvas, desk.bar(0, 1), target := desk.bar(2, 1, share))
    qtbot.waitUntil(lambda: desk.drag.gesture.outcome is not None)
    previewed = desk.drag.gesture.outcome.timetable.rank
    desk.canvas.grab()
    let_go(desk.canvas, target)
    assert loads(document.plan) == result
    assert evaluate(document.plan).timetable.rank == previewed


def test_steps_outside_have_lanes_or_share_a_lorrys_bar(desk_with, document):
    jobs = [order(name, ("Saw", 60), ("Coat", 240)) for name in "ABC"]
    desk = desk_with(shop(jobs, ["Saw", Machine("Coat", outside=True)]).plan)
    assert [desk.tip(desk.bar(position, 1))[:9] for position in range(3)] == ["A on Coat", "B on Coat", "C on Coat"]
    assert desk.tip(point(desk, 1, at(6, 30))) == ""
    assert not np.diff(desk.canvas.chart.machine_time.phases[:, 1]).any()
    document.open(galvanising().plan)
    assert desk.tip(desk.bar(0, 1)).startswith("2 jobs at Galvaniser\nTue 14:00")


def test_a_pause_says_why_and_a_crew_has_a_row_when_asked(desk_with, document):
    desk = desk_with(welding(CrewChange(at(7), at(9), -1)).plan)
    assert desk.tip(point(desk, 0, at(8))).startswith("A pauses on Weld 1 (step 1)\nMon 07:00 to Mon 09:00 (2 h)\n")
    assert "Welders" in desk.tip(point(desk, 0, at(8)))
    assert desk.colour(point(desk, 0, at(8))) != desk.colour(point(desk, 0, at(6, 10)))
    assert "At work" not in keys(desk)
    desk.tick("Welders")
    row = QPoint(point(desk, 0, at(6, 30)).x(), int(desk.canvas.frame.foot) - 5)
    assert desk.tip(row).endswith(": 1 of 1 at work\nA on Weld 1")
    assert desk.colour(row) != desk.colour(QPoint(point(desk, 0, at(8)).x(), row.y()))
    document.open(baking().plan)
    assert desk.view.stations.isHidden()


def test_an_early_changeover_is_where_it_is_done(desk_with):
    jobs = [order("A", ("Cook", 60), family="Red"), order("B", ("Cook", 60), family="Blue", release=at(11))]
    cook = Machine("Cook", changeover=60, needs=(Need("Cleaners", during="changeover"),))
    crew = Crew("Cleaners", 1, changes=(CrewChange(at(8), at(14), -1),))
    desk = desk_with(shop(jobs, [cook], crews=(crew,)).plan)
    assert desk.tip(point(desk, 0, at(7, 30))) == "Changeover on Cook from Red to Blue\nMon 07:00 to Mon 08:00 (1 h)"
    assert desk.tip(point(desk, 0, at(10, 30))).startswith("Cook is idle\nMon 08:00 to Mon 11:00 (3 h)\n")


def test_a_tank_is_held_until_it_is_emptied(desk_with):
    desk = desk_with(shop([order("A", ("Tank", 60), ("Fill", 120))], [Machine("Tank", tank=True), "Fill"]).plan)
    assert desk.tip(point(desk, 0, at(8))).startswith("A stays in Tank (step 1)\nMon 07:00 to Mon 09:00")
    assert {"Held until emptied", "Blocked"} & keys(desk) == {"Held until emptied"}


def test_an_order_brings_its_parts_and_lots_along(desk_with):
    jobs = [order("P", ("Saw", 60), quantity=2), order("X", ("Fit", 180)), order("A", ("Fit", 60), after=("P",))]
    desk = desk_with(shop(jobs, ["Saw", "Fit"], queues=(Queue("Fit", "XA"),)).plan)
    assert desk.tip(point(desk, 1, at(8), above=True)).startswith("P is done and waits\nMon 07:00 to Mon 09:00")
    assert "Goes into A, after waiting 2 h" in desk.tip(desk.bar(0, 0))
    assert "Parts: P (done Mon 07:00)" in desk.tip(desk.bar(2, 1))
    chart = Chart.of(evaluate(split_order(desk.canvas.chart.plan, "P", lots=2)))
    assert {chart.plan.job_names[job] for job in chart.kin(chart.positions(["P/2"]))} == {"P/1", "P/2", "A"}
    assert chart.colouring.of_step[0] == chart.colouring.of_step[1]
    assert numbers_of(("A-7/1", "A-8/1")) == {"A-7/1": "7/1", "A-8/1": "8/1"}


def test_what_is_not_work_or_changeover_is_the_timetables_idle_time():
    plan = shop_example_plan()
    chart = Chart.of(evaluate(replace(plan, machines=[replace(own, at_closing="pause") for own in plan.machines])))
    table, time = chart.table, chart.machine_time

    def seconds(row, left, right):
        closed = time.closed.rows == row
        both = np.minimum(right[:, None], time.closed.right[closed]) - np.maximum(
            left[:, None], time.closed.left[closed]
        )
        return (right - left).sum() - both.clip(0).sum()

    for row in np.unique(table.machine[~table.is_outside]):
        work, changing, paused, empty = (
            seconds(row, spans.left[spans.rows == row], spans.right[spans.rows == row])
            for spans in (chart.work, chart.changeovers, chart.crew_pauses, chart.empty_shares)
        )
        idle = seconds(row, time.phases[1:2, row], time.phases[3:4, row]) - work - changing + paused + empty
        assert idle == pytest.approx(table.idle[row] / chart.axis.ticks_per_second, abs=120)
    assert len(chart.empty_shares)
    assert (chart.waits.left <= chart.waits.right).all()
