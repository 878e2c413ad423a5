"""The canvas on which jobs are selected and dragged."""

from __future__ import annotations

from math import floor

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QWidget

from fsiw_engine.drawing.chart import inks
from fsiw_engine.reports.effects import say_jobs
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.gantt.canvas import Canvas
from fsiw_gui.gantt.dragging.job import JobDrag, Pointer, edge_push
from fsiw_gui.gantt.dragging.strip import paint_drag, slot_between, slot_edges
from fsiw_gui.gantt.hits import step_near
from fsiw_gui.runner import Runner

_NO_TIMES = "Type or paste the times on the Jobs tab, and the jobs appear here."


class Board(Canvas):
    """A drag stays in the row where it began, so only the pointer's way along that row chooses the slot."""

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._drag = document, JobDrag.of(document, runner)
        self.previewing = False  # the chart is of a change that has not been made yet
        self._on_job = False
        self._pointer = Pointer()
        self._machine = 0
        self._anchor = ""  # the job from which Shift extends the selection
        self._drag.changed.connect(self.redraw)

    def job_under(self, point: QPointF) -> str | None:
        hit = step_near(self.chart, self.frame, point) if self.chart and self.frame else None
        return self.chart.plan.job_names[hit.job] if hit and self.chart else None

    def draw(self, painter: QPainter) -> None:
        super().draw(painter)
        if self.chart and self.frame and not len(self.chart.work):
            inks.write(painter, self.frame.plot, _NO_TIMES, theme.colours().muted, inks.CENTRE, 13)
        if self.previewing:
            corner = QRectF(self.viewport().rect()).adjusted(2, 0, 0, 0)
            inks.flag(painter, QPointF(0, 11), "Preview", theme.colours().accent, theme.colours(), corner)
        if self.chart and self.frame and (move := self._drag.move):
            colours, rect, own = theme.colours(), QRectF(self.viewport().rect()), self._drag.source is self
            machine = self._machine if own else self.frame.rows[0]
            paint_drag(painter, rect, self.chart, self.frame, move, machine, colours)
            if own:
                y = self._pointer.at.y() if self.chart.by_job else sum(map(float, self.frame.bar_edges(machine))) / 2
                inks.flag(
                    painter, QPointF(self._pointer.at.x(), y), say_jobs(move.names), colours.accent, colours, rect
                )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._drag.move:  # a second button
            self._drag.cancel()
            return
        job, left = self.job_under(event.position()), event.button() == Qt.MouseButton.LeftButton
        self._pointer.pressed_at, self._on_job = event.position() if left else None, left and job is not None
        if job is not None and event.button() != Qt.MouseButton.MiddleButton:
            self._choose(job, event.modifiers() if left else Qt.KeyboardModifier.NoModifier)
        if self._on_job:
            self._drag.get_ready()
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pressed_at = self._pointer.move(event.position())
        if pressed_at is not None and self._on_job and self.frame:
            self._machine = floor(self.frame.row_at(pressed_at.y()))
            self._drag.begin(self, self._scroll_at_edge)
        if self._drag.source is self:
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self._aim()
        else:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._drag.drop()
        if self._pointer.release() is not None and not event.modifiers():
            self._document.select(filter(None, [self.job_under(event.position())]))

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
        elif event.key() == Qt.Key.Key_Escape and self._document.selection:
            self._document.select(())
        else:
            super().keyPressEvent(event)

    def _choose(self, job: str, modifiers: Qt.KeyboardModifier) -> None:
        """As in any list. A press on a selected job keeps the selection, so that all of it can be dragged."""
        assert self.chart
        selection, sequence = self._document.selection, self.chart.schedule.sequence
        if modifiers & Qt.KeyboardModifier.ShiftModifier and selection:
            self._anchor = self._anchor if self._anchor in selection else selection[0]
            first, last = sorted(map(sequence.index, (self._anchor, job)))
            self._document.select(sequence[first : last + 1])
            return
        self._anchor = job
        if modifiers & Qt.KeyboardModifier.ControlModifier:
            self._document.select(
                [name for name in selection if name != job] if job in selection else [*selection, job]
            )
            self._on_job = job not in selection
        elif job not in selection:
            self._document.select([job])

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
        if self.chart and (frame := self.frame) and (move := self._drag.move):
            plot = frame.plot  # the slot is always one that can be seen
            x, y = (
                min(max(self._pointer.at.x(), plot.left()), plot.right()),
                min(max(self._pointer.at.y(), plot.top()), plot.bottom()),
            )
            at = frame.row_at(y) if self.chart.by_job else frame.place_at(x)
            self._drag.point_at(slot_between(slot_edges(self.chart, move, self._machine), float(at)))

    def _scroll_at_edge(self) -> None:
        if not (self.chart and self.frame) or self.fitted:
            return
        plot = self.frame.plot
        if self.chart.by_job:
            push = (0.0, edge_push(self._pointer.at.y(), plot.top(), plot.bottom()))
        else:
            push = (edge_push(self._pointer.at.x(), plot.left(), plot.right()), 0.0)
        if any(push):
            self.pan(*push)
            self._aim()
