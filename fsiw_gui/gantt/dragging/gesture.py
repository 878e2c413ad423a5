"""What all drags have in common, and what they say about the drop: in words, in a colour, and as outlines."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Generic, TypeVar

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from fsiw_engine import Plan, Schedule
from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.layout.content import Chart, steps_of
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.reports.effects import say_effects, say_outcome
from fsiw_engine.timing.timetable import Rank
from fsiw_gui.theme import Colours

Target = TypeVar("Target")
HINT_HEIGHT = 20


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

    def verdict(self, what: str, colours: Colours) -> tuple[str, QColor]:
        """`what` the drop would do and, once that very plan has been timed, how the figures would change."""
        outcome = self.outcome
        if not isinstance(outcome, Schedule):
            return (outcome, colours.bad) if outcome else (what, colours.accent)
        colour = verdict_colour(outcome.timetable.rank, self.schedule.timetable.rank, colours)
        return f"{what}: {say_outcome(self.schedule, outcome)}", colour

    def paint_verdict(
        self, painter: QPainter, rect: QRectF, frame: Frame, x: float, what: str, colours: Colours
    ) -> None:
        """In the place of the legend."""
        below = frame.foot + 1
        painter.fillRect(QRectF(rect.left() + 1, below, rect.width() - 2, rect.bottom() - below - 1), colours.surface)
        paint_hint(painter, frame, x, *self.verdict(what, colours), colours)


def verdict_colour(rank: Rank, present: Rank, colours: Colours) -> QColor:
    """Red is for more lateness or a broken limit. A higher cost alone is grey."""
    if rank == present:
        return colours.accent
    if rank < present:
        return colours.good
    return colours.bad if rank[:2] > present[:2] else colours.slate


def paint_hint(
    painter: QPainter, frame: Frame, x: float, text: str, colour: QColor, colours: Colours, advice: str = ""
) -> None:
    """A flag near `x` and `advice` beside it, on a line of their own below the plot, where they cover nothing."""
    room = QRectF(2, frame.foot + 1, frame.plot.right() - 2, HINT_HEIGHT)
    painter.fillRect(room, colours.surface)
    taken = inks.flag(painter, QPointF(x, room.center().y()), text, colour, colours, room)
    if advice:
        beside = QRectF(taken.right(), taken.top(), inks.text_width(advice, bold=True) + 16, taken.height())
        if beside.right() > room.right():
            beside.moveRight(taken.left())
        inks.write(painter, beside.intersected(room), advice, colours.good, inks.CENTRE, bold=True)


def paint_outlines(
    painter: QPainter, chart: Chart, frame: Frame, trial: Schedule, jobs: Iterable[str], colours: Colours
) -> None:
    """Where the steps of these jobs are in the `trial`, on a chart by machine."""
    table = trial.timetable
    steps = steps_of(table, (trial.plan.job_index[name] for name in jobs))
    steps = steps[frame.shows[table.machine[steps]]]
    left = chart.axis.place_from(table.scale, table.start[steps])
    right = chart.axis.place_from(table.scale, table.end[steps], end=True)
    boxes = frame.boxes(table.machine[steps], left, right)
    with inks.saved(painter, frame.plot):
        inks.fill(painter, boxes, inks.see_through(colours.accent, 0.45), QPen(colours.accent, 2))
