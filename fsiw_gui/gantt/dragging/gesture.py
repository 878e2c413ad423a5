"""What all drags have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from fsiw_engine import Plan, Schedule
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.reports.effects import say_effects
from fsiw_gui.gantt.dragging.verdict import paint_hint, say_rank, verdict_colour
from fsiw_gui.theme import Colours

Target = TypeVar("Target")


class Gesture(ABC, Generic[Target]):
    """One drag. Its `target` is what a drop would do: a value that can be compared, and handed to a worker."""

    def __init__(self, schedule: Schedule, target: Target) -> None:
        self.schedule, self.target = schedule, target
        self.tried: tuple[Target, Schedule | str] | None = None  # the latest preview, or why there is none

    @property
    @abstractmethod
    def undo_name(self) -> str: ...

    @property
    @abstractmethod
    def announcement(self) -> str:
        """For the status bar, as it begins."""

    @abstractmethod
    def plan_for(self, target: Target) -> Plan:
        """The plan after a drop there, or an InputError. It runs in a worker."""

    @abstractmethod
    def aim(self, chart: Chart, frame: Frame, point: QPointF) -> None:
        """Set the target from a point within the plot."""

    @abstractmethod
    def paint(self, painter: QPainter, rect: QRectF, chart: Chart, frame: Frame, colours: Colours) -> None:
        """Over the chart, which fills `rect`."""

    def report(self, after: Schedule) -> str:
        """For the status bar, after the drop."""
        return " ".join(say_effects(self.schedule, after))

    @property
    def outcome(self) -> Schedule | str | None:
        """The preview of the present target, or why it is refused; None while it is being worked out."""
        return self.tried[1] if self.tried and self.tried[0] == self.target else None

    def paint_verdict(
        self, painter: QPainter, rect: QRectF, frame: Frame, x: float, what: str, colours: Colours
    ) -> None:
        """In the place of the legend: `what` the drop would do, and what that would cost."""
        outcome, below = self.outcome, frame.plot.bottom() + 1
        painter.fillRect(QRectF(rect.left() + 1, below, rect.width() - 2, rect.bottom() - below - 1), colours.surface)
        if isinstance(outcome, str):
            paint_hint(painter, frame, x, outcome, colours.bad, colours)
        else:
            rank = outcome.timetable.rank if outcome else None
            text = f"{what}: {say_rank(self.schedule, rank)}" if rank else what
            paint_hint(painter, frame, x, text, verdict_colour(rank, self.schedule.timetable.rank, colours), colours)
