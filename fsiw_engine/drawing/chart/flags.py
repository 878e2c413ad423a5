"""The dates that are flagged on the axis: “now”, and the release and due date of a single selected job."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.wording import say_moment


class _Date(NamedTuple):
    tick: int
    text: str
    colour: QColor
    line: Qt.PenStyle = Qt.PenStyle.DashLine
    end: bool = False  # at a pause, it lies before it


class Flag(NamedTuple):
    date: _Date
    text: str
    rect: QRectF
    x: float | None  # of its line, if that is in view


def place_flags(chart: Chart, frame: Frame, colours: Colours, lit: Ints) -> list[Flag]:
    """Side by side, in rising order. A date that is out of view keeps its flag at that edge."""
    dates = sorted(_dates(chart, colours, lit), key=lambda date: date.tick)
    plot, room, flags = frame.plot, QRectF(frame.plot), []
    for index, date in enumerate(dates):
        x, text = float(frame.x(date.tick, end=date.end)), date.text
        if date.tick < frame.axis.tick_limits[0] or x < plot.left():
            text = f"← {text}"
        elif date.tick > frame.axis.tick_limits[1] or x > plot.right():
            text, x = f"{text} →", plot.right()
        room.setRight(plot.right() - sum(inks.text_width(later.text, bold=True) + 32 for later in dates[index + 1 :]))
        rect = inks.flag_rect(QPointF(x, plot.top() - 10), text, room)
        flags.append(Flag(date, text, rect, x if text == date.text else None))
        room.setLeft(rect.right() + 2)
    return flags


def paint_flags(painter: QPainter, frame: Frame, flags: list[Flag], colours: Colours) -> None:
    for date, text, rect, x in flags:
        if x is not None:
            painter.setPen(QPen(date.colour, 2, date.line, Qt.PenCapStyle.FlatCap))
            painter.drawLine(QLineF(x, frame.plot.top() - 2, x, frame.plot.bottom()))
        inks.flag(painter, rect.center(), text, date.colour, colours, rect)


def _dates(chart: Chart, colours: Colours, lit: Ints) -> Iterator[_Date]:
    plan, table = chart.plan, chart.table
    if plan.now is not None:
        yield _Date(table.now, f"Now {say_moment(plan.now, plan)}", colours.accent, Qt.PenStyle.SolidLine)
    if len(lit) == 1:
        job = plan.jobs[row := table.order[lit[0]]]
        if job.release is not None:
            yield _Date(int(table.release[row]), f"Release {say_moment(job.release, plan)}", colours.changeover)
        if job.due is not None:
            colour = colours.bad if table.lateness[row] else colours.good
            yield _Date(int(table.due[row]), f"Due {say_moment(job.due, plan)}", colour, end=True)
