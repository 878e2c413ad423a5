"""Paints what lies over the bars: the selection, pins, frozen, late and moved work."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QPainter, QPen, QPolygonF

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.axis import Floats, Frame, corners
from fsiw_engine.drawing.chart.bars import wait_boxes
from fsiw_engine.drawing.chart.content import Chart
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.kernels.arrays import Ints

_MOST_TRACED = 12  # jobs; a larger selection stands out by its colours alone
_MOST_BADGES = 80


def paint_marks(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, lit: Ints) -> None:
    plan, grid = chart.schedule.plan, chart.grid
    moved = grid.moved[: len(plan.frozen + plan.kept)]
    with inks.saved(painter, frame.plot):
        _frozen(painter, chart, frame, colours)
        inks.outline(painter, _boxes(chart, frame, *np.nonzero(moved)), colours.warning, 2, dashed=True)
        if 0 < len(lit) <= _MOST_TRACED:
            _paths(painter, chart, frame, colours, lit)
    frozen = np.arange(len(plan.frozen))
    marked: dict[inks.Badge, Ints] = {
        "frozen": frozen if chart.by_job else frozen[-1:],  # by machine, the line behind the last one says the rest
        "pin": chart.positions(plan.pins),
        "moved": np.flatnonzero(moved.any(axis=1)),
        "late": np.flatnonzero(grid.lateness),
    }
    with inks.saved(painter, frame.plot.adjusted(0, -inks.BADGE_SIZE / 2, 0, 0)):
        for kind, positions in marked.items():
            if len(positions):
                steps = {"moved": moved.argmax(axis=1), "late": chart.last_steps}.get(kind, chart.first_steps)
                _badges(painter, frame, _boxes(chart, frame, positions, steps[positions]), kind, colours)


def staircase(frame: Frame, x: Floats) -> QPolygonF:
    """A line down the rows in view that passes each machine at its own `x`."""
    rows = np.array(frame.rows)
    edges = frame.y(np.append(rows, rows[-1] + 1)) + frame.gutter // 2
    return QPolygonF(list(map(QPointF, np.repeat(x[rows], 2).tolist(), np.repeat(edges, 2)[1:-1].tolist())))


def _boxes(chart: Chart, frame: Frame, positions: Ints, machines: Ints) -> Floats:
    """The bars of these operations, as far as they are in view."""
    rows = positions if chart.by_job else machines
    start, end = chart.grid.start[positions, machines], chart.grid.end[positions, machines]
    first, last = frame.tick_range
    seen = (rows >= frame.rows.start) & (rows < frame.rows.stop) & (end > first) & (start < last)
    return frame.boxes(rows[seen], start[seen], end[seen]) if seen.any() else np.empty((0, 4))


def _paths(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, lit: Ints) -> None:
    """Each job's bars outlined and joined, with its waits drawn boldly."""
    grid, waits = chart.grid, chart.waits
    which, machines = np.nonzero(grid.duration[lit])
    positions = lit[which]
    if not chart.by_job:
        goes_on = np.flatnonzero(positions[1:] == positions[:-1])
        x = frame.x(grid.end[positions[goes_on], machines[goes_on]], end=True)
        top, bottom = frame.bar_edges(machines[goes_on])[1], frame.bar_edges(machines[goes_on + 1])[0]
        inks.fill(painter, corners(x - 1, top, x + 1, bottom), colours.text)
        rows, which = np.nonzero(waits.real[:, lit])
        boxes = wait_boxes(chart, frame, rows, lit[which])
        boxes[:, 3] = frame.bar_edges(rows)[0]
        boxes[:, 1] = boxes[:, 3] - np.clip(frame.gutter - 1, 2, 7)
        inks.fill(painter, boxes, colours.waiting, QPen(colours.surface, 1) if frame.gutter > 4 else None)
    inks.outline(painter, _boxes(chart, frame, positions, machines), colours.text, 2 if frame.row_height > 14 else 1)


def _frozen(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    """A line between the frozen jobs and the rest."""
    if count := len(chart.schedule.plan.frozen):
        painter.setPen(QPen(colours.changeover, 2, Qt.PenStyle.DashLine, Qt.PenCapStyle.FlatCap))
        if chart.by_job:
            y = float(frame.y(count)) + frame.gutter // 2
            painter.drawLine(QLineF(frame.plot.left(), y, frame.plot.right(), y))
        else:
            x, y = frame.x(chart.grid.end[count - 1], end=True), float(frame.y(frame.rows[0])) + frame.gutter // 2
            painter.drawPolyline(staircase(frame, x))
            painter.drawLine(QLineF(frame.plot.left(), y, x[frame.rows[0]], y))


def _badges(painter: QPainter, frame: Frame, boxes: Floats, kind: inks.Badge, colours: Colours) -> None:
    """At the upper corner where a job enters or ends. Of those that would cover each other, one is drawn."""
    if not len(boxes):
        return
    half = inks.BADGE_SIZE / 2
    middle = (boxes[:, 0] + boxes[:, 2]) / 2
    at_end = kind in ("late", "moved")
    x = np.maximum(boxes[:, 2] - half, middle) if at_end else np.minimum(boxes[:, 0] + half + 1, middle)
    points = np.column_stack([x, boxes[:, 1] - 1])
    points = points[np.sort(np.unique(points // inks.BADGE_SIZE, axis=0, return_index=True)[1])]
    if len(points) > _MOST_BADGES or (kind == "late" and len(points) < len(boxes) / 2):
        colour = colours.bad if kind == "late" else colours.changeover
        inks.fill(painter, corners(boxes[:, 0], boxes[:, 1] - 2, boxes[:, 2], boxes[:, 1] + 2), colour)
        return
    for point in points.tolist():
        inks.badge(painter, QPointF(*point), kind, colours)
