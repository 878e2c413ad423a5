"""Dragging whole jobs to another place in the sequence."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from fsiw_engine import Plan, Schedule
from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.planning.edits.queues import steps_can_move
from fsiw_engine.planning.edits.sequence import move_jobs
from fsiw_engine.reports.effects import say_jobs, say_move
from fsiw_gui.gantt.dragging.gesture import Gesture, paint_outlines
from fsiw_gui.gantt.dragging.slots import Move, paint_drag, slot_between, slot_edges
from fsiw_gui.theme import Colours


class JobGesture(Gesture[int]):
    """The target is a slot. In the chart the drag stays in the row where it began, and the way along it counts."""

    def __init__(self, schedule: Schedule, names: Iterable[str]) -> None:
        self.move = Move(schedule, names)
        super().__init__(schedule, self.move.slot)
        self.row: int | None = None  # of the chart, unless it began in the list
        self._pointer = QPointF()

    @property
    def undo_name(self) -> str:
        return f"Move {say_jobs(self.move.names)}"

    @property
    def announcement(self) -> str:
        return f"Moving {say_jobs(self.move.names)}."

    def plan_for(self, target: int) -> Plan:
        return move_jobs(self.schedule.plan, self.move.names, target)

    def report(self, after: Schedule) -> str:
        return say_move(self.schedule, after, self.move.names[0])

    def point_at(self, slot: int) -> None:
        """Or at the nearest slot that pins and frozen jobs leave open."""
        allowed = self.move.allowed
        self.target = self.move.slot = int(allowed[np.abs(allowed - slot).argmin()])

    def aim(self, chart: Chart, frame: Frame, point: QPointF) -> None:
        self._pointer = point
        at = frame.row_at(point.y()) if chart.by_job else frame.place_at(point.x())
        self.point_at(slot_between(slot_edges(chart, self.move, self.row or 0), float(at)))

    def paint(self, painter: QPainter, rect: QRectF, chart: Chart, frame: Frame, colours: Colours) -> None:
        row, trial = frame.rows[0] if self.row is None else self.row, self.outcome
        if isinstance(trial, Schedule) and steps_can_move(chart.plan) and not chart.by_job:
            paint_outlines(painter, chart, frame, trial, self.move.names, colours)
        paint_drag(painter, rect, chart, frame, self.move, row, colours)
        if self.row is not None:
            y = self._pointer.y() if chart.by_job else sum(map(float, frame.bar_edges(row))) / 2
            inks.flag(painter, QPointF(self._pointer.x(), y), say_jobs(self.move.names), colours.accent, colours, rect)
