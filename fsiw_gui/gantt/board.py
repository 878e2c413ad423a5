"""The canvas on which jobs are selected, and jobs, steps and periods are dragged."""

from functools import partial
from itertools import pairwise
from typing import Any, Literal

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPixmap, QWheelEvent
from PySide6.QtWidgets import QWidget

from fsiw_engine import Schedule
from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.planning.edits.periods import PeriodKind
from fsiw_engine.planning.edits.queues import steps_can_move
from fsiw_engine.timing.timetable import NOBODY
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.gantt.canvas import Canvas
from fsiw_gui.gantt.dragging.control import Dragging, Pointer, edge_push
from fsiw_gui.gantt.dragging.gesture import Gesture
from fsiw_gui.gantt.dragging.period import Grip, PeriodGesture, grip_at, new_period
from fsiw_gui.gantt.dragging.step import StepGesture
from fsiw_gui.gantt.hits import Hit, chosen_step, jobs_meant, row_at, step_near
from fsiw_gui.runner import Runner

Tool = Literal["jobs", "steps"] | PeriodKind
_NO_TIMES = "Type or paste the times on the Orders tab below, and the jobs appear here."


class Board(Canvas):
    """Its `tool` says what a drag on a bar moves, or which kind of period a drag on a machine's row draws."""

    tool_done = Signal()  # a period has been drawn, or Esc has put its tool away

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._drag = document, Dragging.of(document, runner)
        self.previewing = False  # the chart is of a change that has not been made yet
        self.tool: Tool = "jobs"
        self._held: Hit | Grip | None = None  # what the button was pressed on
        self._still: tuple[Frame | None, QPixmap] | None = None
        self._pointer = Pointer()
        self._selected_before: tuple[str, ...] = ()  # the press
        self._anchor = ""  # the job from which Shift extends the selection
        self._drag.changed.connect(self.redraw)

    def job_under(self, point: QPointF) -> str | None:
        hit = step_near(self.chart, self.frame, point) if self.chart and self.frame else None
        return self.chart.plan.job_names[hit.job] if hit and self.chart else None

    def draw(self, painter: QPainter) -> None:
        if self._drag.gesture:
            painter.drawPixmap(0, 0, self._still_picture())
        else:
            self._still = None
            super().draw(painter)
        if self.chart and self.frame and not len(self.chart.work):
            inks.write(painter, self.frame.plot, _NO_TIMES, theme.colours().muted, inks.CENTRE, 13)
        if self.previewing:
            corner = QRectF(self.viewport().rect()).adjusted(2, 0, 0, 0)
            inks.flag(painter, QPointF(0, 11), "Preview", theme.colours().accent, theme.colours(), corner)
        if self.chart and self.frame and (gesture := self._drag.gesture):
            gesture.paint(painter, QRectF(self.viewport().rect()), self.chart, self.frame, theme.colours())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._drag.gesture:  # a second button
            self._drag.cancel()
            return
        point, left = event.position(), event.button() == Qt.MouseButton.LeftButton
        held = self._grip_at(point) or (step_near(self.chart, self.frame, point) if self.chart and self.frame else None)
        self._pointer.pressed_at, self._held = point if left else None, held if left else None
        if isinstance(held, Hit) and self.chart and event.button() != Qt.MouseButton.MiddleButton:
            keys = event.modifiers() if left else Qt.KeyboardModifier.NoModifier
            self._selected_before = tuple(self._document.selection)
            self._choose(jobs_meant(self.chart, held), keys)
        if self._held is None:
            super().mousePressEvent(event)
        elif isinstance(self._held, Hit) and self.tool == "jobs":
            self._drag.get_ready()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pressed_at = self._pointer.move(event.position())
        if pressed_at is not None and self._held is not None:
            self._still = None
            self._drag.begin(self, partial(self._gesture, pressed_at, event.modifiers()), self._scroll_at_edge)
        if self._drag.source is self:
            if not isinstance(self._held, Grip):
                self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self._aim()
            return
        if not event.buttons():
            self._show_what_a_press_would_hold(event.position())
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        drawn = isinstance(self._drag.gesture, PeriodGesture)
        self._drag.drop()
        if drawn:
            self.tool_done.emit()
        if self._pointer.release() is not None and not event.modifiers():
            self._document.select(self._clicked(event.position()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.modifiers() or event.button() != Qt.MouseButton.LeftButton:
            self.mousePressEvent(event)
        elif self.job_under(event.position()) is None:
            super().mouseDoubleClickEvent(event)
        else:
            self._zoom_to_selection()

    def wheelEvent(self, event: QWheelEvent) -> None:
        super().wheelEvent(event)
        if self._drag.source is self:
            self._aim()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self._step(1 if event.key() == Qt.Key.Key_Down else -1, event.modifiers())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._zoom_to_selection()
        elif event.key() == Qt.Key.Key_Escape and self.tool not in ("jobs", "steps"):
            self.tool_done.emit()
        elif event.key() == Qt.Key.Key_Escape and self._document.selection:
            self._document.select(())
        else:
            super().keyPressEvent(event)

    def _still_picture(self) -> QPixmap:
        """Under a drag the chart changes only when it scrolls. Painting it afresh would hold up the workers."""
        if self._still is None or self._still[0] is not self.frame:
            picture = QPixmap(self.viewport().size() * self.devicePixelRatioF())
            picture.setDevicePixelRatio(self.devicePixelRatioF())
            with QPainter(picture) as painter:
                super().draw(painter)
            self._still = self.frame, picture
        return self._still[1]

    def _grip_at(self, point: QPointF) -> Grip | None:
        chart, frame = self.chart, self.frame
        if not (chart and frame) or chart.by_job or self.previewing or (row := row_at(frame, point)) is None:
            return None
        if self.tool == "jobs" or self.tool == "steps":
            return grip_at(chart, frame, row, point)
        return Grip(new_period(chart, frame, row, point.x(), self.tool), "new") if frame.plot.contains(point) else None

    def _show_what_a_press_would_hold(self, point: QPointF) -> None:
        shapes = {"new": Qt.CursorShape.CrossCursor, "whole": Qt.CursorShape.OpenHandCursor}
        if grip := self._grip_at(point):
            self.viewport().setCursor(shapes.get(grip.part, Qt.CursorShape.SizeHorCursor))
        else:
            self.viewport().unsetCursor()

    def _gesture(self, pressed_at: QPointF, keys: Qt.KeyboardModifier, schedule: Schedule) -> Gesture[Any]:
        """One step is dragged with its tool, with Alt, or by setting off towards another machine of its station."""
        chart, frame, held = self.chart, self.frame, self._held
        assert chart
        assert frame
        if isinstance(held, Grip):
            return PeriodGesture(schedule, held, float(frame.place_at(pressed_at.x())))
        assert held
        way = self._pointer.at - pressed_at
        if held.step != NOBODY and held.part != "part wait" and steps_can_move(schedule.plan) and not chart.by_job:
            step, whole_load = chosen_step(chart, held, self._document.selection)
            job, station, visit = chart.table.name_of(step)  # the chart may be of a search that has moved on
            k = schedule.plan.station_index[station]
            to_a_sister = abs(way.y()) > abs(way.x()) and len(schedule.plan.resources_at[k]) > 1
            if self.tool == "steps" or keys & Qt.KeyboardModifier.AltModifier or to_a_sister:
                return StepGesture(schedule, job, k, visit, whole_load=whole_load)
        gesture = self._drag.lift(schedule)
        gesture.row, gesture.move.held_at = row_at(frame, pressed_at), float(frame.place_at(pressed_at.x()))
        return gesture

    def _choose(self, jobs: list[str], modifiers: Qt.KeyboardModifier) -> None:
        """As in any list. A press on a selected job keeps the selection, so that all of it can be dragged."""
        assert self.chart
        selection, sequence = self._document.selection, self.chart.schedule.sequence
        if modifiers & Qt.KeyboardModifier.ShiftModifier and selection:
            self._anchor = self._anchor if self._anchor in selection else selection[0]
            first, last = sorted(map(sequence.index, (self._anchor, jobs[0])))
            self._document.select(sequence[first : last + 1])
            return
        self._anchor, is_selected = jobs[0], not set(jobs).isdisjoint(selection)
        if modifiers & Qt.KeyboardModifier.ControlModifier:
            self._document.select(
                [name for name in selection if name not in jobs] if is_selected else [*selection, *jobs]
            )
            self._held = None if is_selected else self._held
        elif not is_selected:
            self._document.select(jobs)

    def _clicked(self, point: QPointF) -> list[str]:
        """On a bar of several jobs, clicks select them all and then each in turn."""
        if not (self.chart and self.frame and (hit := step_near(self.chart, self.frame, point))):
            return []
        jobs = jobs_meant(self.chart, hit)
        choices = [jobs, *([job] for job in jobs)]
        for before, following in pairwise(choices):
            if set(before) == set(self._selected_before):
                return following
        return jobs

    def _step(self, step: int, modifiers: Qt.KeyboardModifier) -> None:
        if not self.chart:
            return
        sequence, lit = self.chart.schedule.sequence, self.lit.tolist()
        extend = bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        position = min(max(lit[-1 if step > 0 else 0] + step, 0), len(sequence) - 1) if lit else 0
        self._document.select([*(self._document.selection if extend else ()), sequence[position]])
        self.reveal(position)

    def _zoom_to_selection(self) -> None:
        if len(self.lit):
            self.reveal(int(self.lit[0]), zoom=True)

    def _aim(self) -> None:
        if self.chart and (frame := self.frame) and (gesture := self._drag.gesture):
            plot, at = frame.plot, self._pointer.at  # the target is always one that can be seen
            x, y = min(max(at.x(), plot.left()), plot.right()), min(max(at.y(), plot.top()), plot.bottom())
            gesture.aim(self.chart, frame, QPointF(x, y))
            self._drag.follow()

    def _scroll_at_edge(self) -> None:
        """A whole job goes along one axis. A step may be bound for a machine that is out of view."""
        if not (self.chart and self.frame):
            return
        plot, at = self.frame.plot, self._pointer.at
        right = 0.0 if self.chart.by_job or self.fitted else edge_push(at.x(), plot.left(), plot.right())
        is_scrolled = self.frame.depths[-1] * self.frame.row_height > plot.height() + 1
        goes_down = is_scrolled and (self.chart.by_job or isinstance(self._drag.gesture, StepGesture))
        down = edge_push(at.y(), plot.top(), plot.bottom()) if goes_down else 0.0
        if right or down:
            self.pan(right, down)
            self._aim()
