"""Drawing, moving and resizing maintenance, overtime, a downtime or “busy until” on a machine's row."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPen

from fsiw_engine import Plan, Schedule
from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.bars import overtime_strips
from fsiw_engine.drawing.chart.layout.axis import Floats
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.model.wording import say_moment
from fsiw_engine.planning.edits.periods import (
    PERIOD_LABELS,
    MachinePeriod,
    PeriodKind,
    add_period,
    change_period,
    periods,
)
from fsiw_engine.planning.edits.places import Place, at_place, place_named
from fsiw_engine.planning.edits.queues import with_queues_kept
from fsiw_gui.gantt.dragging.gesture import Gesture
from fsiw_gui.theme import Colours

_EDGE = 4  # pixels on either side of an edge, at which it can be taken hold of
_BANDS: dict[PeriodKind, inks.Band] = {
    "maintenance": "maintenance",
    "overtime": "overtime",
    "down": "down",
    "busy_until": "busy",
}
_DOWNTIME_WARNING = " Open jobs wait until a downtime is over; for planned work, draw maintenance."


class Grip(NamedTuple):
    """A period, and by which part of it the pointer holds it."""

    period: MachinePeriod
    part: Literal["start", "end", "whole", "new"]


def grip_at(chart: Chart, frame: Frame, row: int, point: QPointF) -> Grip | None:
    """Overtime has work in it, and is held only by its strip at the foot of the row."""
    if chart.by_job or point.x() < frame.plot.left():
        return None
    held, (first, last) = _periods_on(chart, row), frame.place_at([point.x() - _EDGE, point.x() + _EDGE]).tolist()
    for period in (period for period, left, right in reversed(held) if left <= last and right >= first):
        left, top, right, _ = _boxes(chart, frame, period, range(row, row + 1))[0].tolist()
        if point.y() < top - 1:
            continue
        inside = min(_EDGE, (right - left) / 4)
        if period.kind == "busy_until" or point.x() > right - inside:
            return Grip(period, "end")
        return Grip(period, "start" if point.x() < left + inside else "whole")
    return None


def new_period(chart: Chart, frame: Frame, row: int, x: float, kind: PeriodKind, pixels: float = 0) -> MachinePeriod:
    """From `x` on, so many pixels long. On a folded station's row it is for all of its machines."""
    plan, station = chart.plan, int(chart.station_of_row[row])
    folded = plan.machine_names[station] in chart.folded_stations
    place = Place(station) if folded else place_named(plan, chart.row_names[row])
    here, there = frame.place_at([x, x + pixels]).tolist()
    start = chart.axis.moment_at(0) if kind == "busy_until" else frame.round_moment(here)
    return MachinePeriod(place, kind, start, frame.round_moment(there, end=True))


def say_period(plan: Plan, period: MachinePeriod) -> str:
    """Such as “maintenance on Saw 1”."""
    name = at_place(plan, period.place).name
    if period.kind == "busy_until":
        return f"“busy until” of {name}"
    return f"{PERIOD_LABELS[period.kind].lower()} on {name}"


class PeriodGesture(Gesture[MachinePeriod]):
    """The target is the period as it would be. Its times are as round as the zoom allows."""

    def __init__(self, schedule: Schedule, grip: Grip, held_at: float) -> None:
        """`held_at` is the place on the axis at which the button was pressed."""
        super().__init__(schedule, grip.period)
        self._grip, self._held_at, self._x = grip, held_at, 0.0

    @property
    def undo_name(self) -> str:
        verb = {"new": "Add", "whole": "Move"}.get(self._grip.part, "Change")
        return f"{verb} {say_period(self.schedule.plan, self.target)}"

    @property
    def announcement(self) -> str:
        return f"{self.undo_name}." + (_DOWNTIME_WARNING if self.target.kind == "down" else "")

    def plan_for(self, target: MachinePeriod) -> Plan:
        if self._grip.part != "new" and target == self._grip.period:
            return self.schedule.plan
        plan = with_queues_kept(self.schedule)
        return add_period(plan, *target) if self._grip.part == "new" else change_period(plan, self._grip.period, target)

    def aim(self, chart: Chart, frame: Frame, point: QPointF) -> None:
        (period, part), axis, x = self._grip, chart.axis, point.x()
        self._x, here = x, float(frame.place_at(x))
        if part == "whole":  # it keeps its length on the clock
            start = frame.round_moment(float(axis.clock_place(axis.elapsed_at(period.start))) + here - self._held_at)
            end = axis.elapsed_at(start) + axis.elapsed_at(period.end) - axis.elapsed_at(period.start)
            self.target = period._replace(start=start, end=axis.moment_at(end))
        elif part == "start" or (part == "new" and here < self._held_at and period.kind != "busy_until"):
            self.target = period._replace(start=frame.round_moment(here))
        else:
            self.target = period._replace(end=frame.round_moment(here, end=True))

    def paint(self, painter: QPainter, rect: QRectF, chart: Chart, frame: Frame, colours: Colours) -> None:
        plan, (place, kind, start, end) = chart.plan, self.target
        rows = plan.resources_at[place.station]
        rows = rows if place.machine is None else rows[place.machine : place.machine + 1]
        boxes = _boxes(chart, frame, self.target, rows)
        with inks.saved(painter, frame.plot):
            inks.band(painter, boxes, _BANDS[kind], colours)
            boxes[:, 1] = frame.bar_edges(rows)[0]
            inks.fill(painter, boxes, inks.see_through(colours.accent, 0.15), QPen(colours.accent, 2))
        times = (
            say_moment(end, plan) if kind == "busy_until" else f"{say_moment(start, plan)} to {say_moment(end, plan)}"
        )
        self.paint_verdict(painter, rect, frame, self._x, f"{PERIOD_LABELS[kind]} {times}", colours)


def _places(chart: Chart, period: MachinePeriod) -> tuple[float, float]:
    left, right = chart.axis.clock_place([chart.axis.elapsed_at(at) for at in (period.start, period.end)]).tolist()
    return left, right


@lru_cache(maxsize=4)
def _periods_on(chart: Chart, row: int) -> list[tuple[MachinePeriod, float, float]]:
    """With their places, but for those that are folded away or lie outside the plan. Each move of the mouse asks."""
    placed = ((period, *_places(chart, period)) for period in periods(chart.plan, chart.row_names[row]))
    return [own for own in placed if max(own[1], chart.extent[0]) < min(own[2], chart.axis.finish)]


def _boxes(chart: Chart, frame: Frame, period: MachinePeriod, rows: range) -> Floats:
    boxes = frame.boxes(np.array(rows), *_places(chart, period))
    return overtime_strips(boxes) if period.kind == "overtime" else boxes
