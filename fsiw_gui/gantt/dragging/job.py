"""A drag under way, wherever it began: the slot that it points at, and what each slot would cost."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from time import perf_counter

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from fsiw_engine import InputError, Schedule, evaluate
from fsiw_engine.planning.edits.sequence import allowed_slots, block_of, move_jobs
from fsiw_engine.planning.whatif import SlotRank, rank_of, slot_ranks
from fsiw_engine.reports.effects import say_jobs, say_move
from fsiw_engine.timing.timetable import Rank
from fsiw_gui.document import Document
from fsiw_gui.gantt.dragging.verdict import say_rank
from fsiw_gui.runner import Runner, Task

_REPORT_EVERY = 0.05  # seconds
_EDGE = 24  # pixels


class Move:
    """Jobs lifted out of a schedule. Slot `s` is the gap before `others[s]`, and their final position."""

    def __init__(self, schedule: Schedule, names: Iterable[str]) -> None:
        self.schedule, self.names = schedule, block_of(schedule.plan, names)
        lifted = set(self.names)
        self.others = np.flatnonzero([name not in lifted for name in schedule.sequence])
        self.allowed = np.array(allowed_slots(schedule.plan, self.names))
        self.slot = schedule.sequence.index(self.names[0])
        self.present = rank_of(schedule)
        self.ranks: dict[int, SlotRank] = {}
        self.best: SlotRank | None = None
        # For drawing; not a number until known.
        self.broken, self.lateness, self.cost = np.full((3, len(self.others) + 1), np.nan)

    @property
    def complete(self) -> bool:
        return len(self.ranks) == len(self.allowed)

    def learn(self, ranks: list[SlotRank]) -> None:
        """They come from the jobs' own place outwards, so of equally good slots the nearest stays the best."""
        for rank in ranks:
            self.ranks[rank.slot] = rank
            self.broken[rank.slot], self.lateness[rank.slot], self.cost[rank.slot] = map(float, rank[1:])
            if self.best is None or rank[1:] < self.best[1:]:
                self.best = rank

    def verdict(self, slot: int) -> str:
        """Such as “Position 7: saves 25 min”."""
        if (rank := self.ranks.get(slot)) is None:
            return f"Position {slot + 1}"
        return f"Position {slot + 1}: {say_rank(self.schedule, Rank(*rank[1:]))}"

    def advice(self) -> str:
        """Once all slots are known."""
        assert self.best
        if self.ranks[self.slot][1:] == self.best[1:]:
            return "No place is better"
        return (
            "Best where it was" if self.best[1:] == self.present else f"Best is {self.verdict(self.best.slot).lower()}"
        )


class JobDrag(QObject):
    """There is one for each document, so that the chart and the list both show a drag that began in either."""

    changed = Signal()

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__(document)
        self.move: Move | None = None
        self.source: QWidget | None = None
        self._document, self._runner = document, runner
        self._lifted: Move | None = None  # from the press on, while `move` is only there during the drag
        self._ranking: Task | None = None
        self._trial: Task | None = None
        self._scroll: Callable[[], None] = lambda: None
        self._clock = QTimer(self, interval=25)
        self._clock.timeout.connect(lambda: self._scroll())
        document.schedule_changed.connect(self.cancel)

    @classmethod
    def of(cls, document: Document, runner: Runner) -> JobDrag:
        return document.findChild(cls) or cls(document, runner)

    def get_ready(self) -> None:
        """At a press on a job: start on the costs, so that they are there if it turns into a drag."""
        self.cancel()
        with suppress(InputError):
            self._lift()

    def begin(self, source: QWidget, scroll: Callable[[], None]) -> None:
        """Lift the selection, or say why not. `scroll` is called often, to move the view while at its edge."""
        document = self._document
        document.keep_live()
        try:
            move = self._lifted or self._lift()
        except InputError as error:
            document.said.emit(str(error))
            return
        self.move, self.source, self._scroll = move, source, scroll
        source.installEventFilter(self)
        self._clock.start()
        QToolTip.hideText()
        document.said.emit(f"Moving {say_jobs(move.names)}. Esc cancels.")
        self._preview()
        self.changed.emit()

    def point_at(self, slot: int) -> None:
        """Or at the nearest slot that pins and frozen jobs leave open."""
        if move := self.move:
            slot = int(move.allowed[np.abs(move.allowed - slot).argmin()])
            if slot != move.slot:
                move.slot = slot
                self._preview()
            self.changed.emit()

    def drop(self) -> None:
        """At any release of the button, also one that ends no drag."""
        if move := self.move:
            previewed = self._document.trial if self._trial is None else None  # else it is still that of another slot
            plan = previewed.plan if previewed else move_jobs(move.schedule.plan, move.names, move.slot)
            self._document.apply(plan, f"Move {say_jobs(move.names)}")
        self.cancel()
        if move and (after := self._document.schedule) and after.sequence != move.schedule.sequence:
            self._document.said.emit(say_move(move.schedule, after, move.names[0]))

    def cancel(self) -> None:
        for task in filter(None, (self._ranking, self._trial)):
            task.abandon()
        self._lifted = self._ranking = self._trial = None
        if self.source is None:
            return
        self.source.removeEventFilter(self)
        self.move = self.source = None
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

    def _lift(self) -> Move:
        if self._document.schedule is None:
            raise InputError(self._document.problem or "The plan has not been timed yet.")
        self._lifted = move = Move(self._document.schedule, self._document.selection)
        home = move.slot

        def learn(ranks: list[SlotRank]) -> None:
            move.learn(ranks)
            self.changed.emit()

        self._ranking = self._runner.start(lambda task: _rank(move, home, task), learn, progress=learn)
        return move

    def _preview(self) -> None:
        """One trial at a time; when it is done, the next is for wherever the pointer is by then."""
        if self._trial or not (move := self.move):
            return
        slot = move.slot

        def show(trial: Schedule) -> None:
            self._trial = None
            self._document.show_trial(trial)
            if move.slot != slot:
                self._preview()

        self._trial = self._runner.start(lambda _: evaluate(move_jobs(move.schedule.plan, move.names, slot)), show)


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
    return max(min(depth, 120), -120) / 2


def _rank(move: Move, first_slot: int, task: Task) -> list[SlotRank]:
    batch: list[SlotRank] = []
    due = perf_counter() + _REPORT_EVERY
    for rank in slot_ranks(move.schedule, move.names, first_slot, task.cancel):
        batch.append(rank)
        if perf_counter() > due:
            task.report(batch)
            batch, due = [], perf_counter() + _REPORT_EVERY
    return batch
