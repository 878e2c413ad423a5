"""The drag under way, wherever it began: the pointer, the preview, the drop and the end."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from time import perf_counter
from typing import Any

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from fsiw_engine import InputError, Schedule, evaluate
from fsiw_engine.planning.whatif.moves import SlotRank, slot_ranks
from fsiw_gui.document import Document
from fsiw_gui.gantt.dragging.gesture import Gesture
from fsiw_gui.gantt.dragging.jobs import JobGesture, Move
from fsiw_gui.runner import Runner, Task, abandon, timer

_EDGE = 24  # pixels
_DEEPEST = 120  # pixels past an edge, at which scrolling is fastest
_REPORT_EVERY = 0.05  # seconds
_SCROLL_EVERY = 25  # milliseconds


class Pointer:
    """Tells a click from a drag."""

    def __init__(self) -> None:
        self.at = QPointF()
        self.pressed_at: QPointF | None = None  # until the press has become a drag

    def move(self, to: QPointF) -> QPointF | None:
        """Where the press was, if this is the move that makes it a drag."""
        self.at = to
        if self.pressed_at is None or (to - self.pressed_at).manhattanLength() < QApplication.startDragDistance():
            return None
        return self.release()

    def release(self) -> QPointF | None:
        """Where the press was, if it never became a drag."""
        pressed_at, self.pressed_at = self.pressed_at, None
        return pressed_at


def edge_push(at: float, low: float, high: float) -> float:
    """How many pixels to scroll: none in the middle, and more the further the pointer is into an edge or past it."""
    depth = min(at - low - _EDGE, 0) or max(at - high + _EDGE, 0)
    return max(min(depth, _DEEPEST), -_DEEPEST) / 2


class Dragging(QObject):
    """There is one for each document, so that the chart and the list both show a drag that began in either."""

    changed = Signal()

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__(document)
        self.gesture: Gesture[Any] | None = None
        self.source: QWidget | None = None
        self._document, self._runner = document, runner
        self._lifted: JobGesture | None = None  # from the press on, while `gesture` is only there during the drag
        self._ranking: Task | None = None
        self._trial: Task | None = None
        self._scroll: Callable[[], None] = lambda: None
        self._clock = timer(self, _SCROLL_EVERY, lambda: self._scroll(), repeat=True)
        document.schedule_changed.connect(self.cancel)

    @classmethod
    def of(cls, document: Document, runner: Runner) -> Dragging:
        return document.findChild(cls) or cls(document, runner)

    @property
    def move(self) -> Move | None:
        """Where whole jobs are being dragged."""
        return self.gesture.move if isinstance(self.gesture, JobGesture) else None

    def get_ready(self) -> None:
        """At a press on a job: start on the costs, so that they are there if it turns into a drag."""
        self.cancel()
        if schedule := self._document.schedule:
            with suppress(InputError):
                self.lift(schedule)

    def lift(self, schedule: Schedule) -> JobGesture:
        """The selected jobs, with the cost of each slot on its way."""
        if self._lifted is None:
            self._lifted = JobGesture(schedule, self._document.selection)
            move, home = self._lifted.move, self._lifted.target

            def learn(ranks: list[SlotRank]) -> None:
                move.learn(ranks)
                self.changed.emit()

            self._ranking = self._runner.start(lambda task: _rank(move, home, task), learn, progress=learn)
        return self._lifted

    def begin(self, source: QWidget, make: Callable[[Schedule], Gesture[Any]], scroll: Callable[[], None]) -> None:
        """Start the gesture that `make` gives, or say why not. `scroll` is called often, to move the view."""
        document = self._document
        document.keep_live()
        try:
            if document.schedule is None:
                raise InputError(document.problem or "The plan has not been timed yet.")
            gesture = make(document.schedule)
        except InputError as error:
            document.said.emit(str(error))
            return
        if gesture is not self._lifted:
            self.cancel()
        self.gesture, self.source, self._scroll = gesture, source, scroll
        source.installEventFilter(self)
        self._clock.start()
        QToolTip.hideText()
        document.said.emit(f"{gesture.announcement} Esc cancels.")

    def point_at(self, slot: int) -> None:
        """For a drag of whole jobs."""
        if isinstance(self.gesture, JobGesture):
            self.gesture.point_at(slot)
            self.follow()

    def follow(self) -> None:
        """Once the gesture has been aimed."""
        self._preview()
        self.changed.emit()

    def drop(self) -> None:
        """At any release of the button, also one that ends no drag."""
        gesture, document = self.gesture, self._document
        outcome = (gesture.outcome or _try(gesture, gesture.target)) if gesture else None
        if gesture and isinstance(outcome, Schedule) and outcome.plan != document.plan:
            document.trial = outcome  # so that it is not timed again
            document.apply(outcome.plan, gesture.undo_name)
            self.cancel()
            document.said.emit(gesture.report(outcome))
        else:
            self.cancel()
            if isinstance(outcome, str):
                document.said.emit(outcome)

    def cancel(self) -> None:
        abandon(self._ranking, self._trial)
        self._lifted = self._ranking = self._trial = None
        if self.source is None:
            return
        self.source.removeEventFilter(self)
        self.gesture = self.source = None
        self._clock.stop()
        self._document.said.emit("")
        if self._document.trial:
            self._document.show_trial(None)
        self.changed.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Esc cancels. No other key or shortcut changes the plan under the pointer."""
        if isinstance(event, QKeyEvent):
            if event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape:
                self.cancel()
            event.accept()
            return True
        if event.type() in (QEvent.Type.FocusOut, QEvent.Type.Hide):
            self.cancel()
        return False

    def _preview(self) -> None:
        """One trial at a time; when it is done, the next is for wherever the pointer is by then."""
        if self._trial or not (gesture := self.gesture) or gesture.outcome is not None:
            return
        target = gesture.target

        def show(outcome: Schedule | str) -> None:
            self._trial, gesture.tried = None, (target, outcome)
            self._document.show_trial(outcome if isinstance(outcome, Schedule) else None)
            self.follow()

        self._trial = self._runner.start(lambda _: _try(gesture, target), show)


def _try(gesture: Gesture[Any], target: object) -> Schedule | str:
    try:
        plan = gesture.plan_for(target)
        return gesture.schedule if plan is gesture.schedule.plan else evaluate(plan)
    except InputError as error:
        return str(error)


def _rank(move: Move, first_slot: int, task: Task) -> list[SlotRank]:
    batch: list[SlotRank] = []
    due = perf_counter() + _REPORT_EVERY
    for rank in slot_ranks(move.schedule, move.names, first_slot, task.cancel):
        batch.append(rank)
        if perf_counter() > due:
            task.report(batch)
            batch, due = [], perf_counter() + _REPORT_EVERY
    return batch
