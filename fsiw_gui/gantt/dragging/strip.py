"""Paints what a drag shows: the cost of every slot, the marker, and what the drop would do."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.axis import Floats, Frame, corners
from fsiw_engine.drawing.chart.content import Chart, Mask
from fsiw_engine.drawing.chart.marks import staircase
from fsiw_gui.gantt.dragging.job import Move
from fsiw_gui.theme import Colours

UPRIGHT_WIDTH = 70


def slot_edges(chart: Chart, move: Move, machine: int) -> Floats:
    """The pointer is at slot `s` between edges `s` and `s + 1`: the middles of the jobs that stay.

    They are rows by job, and else places along one machine, where jobs that skip it share the room between their
    neighbours so that every slot can be reached.
    """
    if chart.by_job:
        return row_edges(move)
    real = np.flatnonzero(chart.work.real[machine, move.others])
    start, end = (times[machine, move.others[real]] for times in (chart.work.start, chart.work.end))
    middles = (chart.axis.place(start) + chart.axis.place(end, end=True)) / 2
    known = np.concatenate([[-1], real, [len(move.others)]])
    places = np.concatenate([chart.extent[:1], middles, chart.extent[1:]])
    return np.asarray(np.interp(np.arange(-1, len(move.others) + 1), known, places))


def row_edges(move: Move) -> Floats:
    return np.concatenate([[0], move.others + 0.5, [len(move.schedule.sequence)]])


def marker_row(move: Move) -> float:
    """In a list of the jobs: the line below the job that the lifted ones would follow, or their own upper edge."""
    return float(move.others[move.slot - 1] + 1) if move.slot else 0.0


def slot_between(edges: Floats, at: float) -> int:
    return int(np.searchsorted(edges[1:-1], at))


def verdict_colour(move: Move, colours: Colours) -> QColor:
    rank = move.ranks.get(move.slot)
    if rank is None or rank[1:] == move.present:
        return colours.accent
    return (
        colours.good
        if rank[1:] < move.present
        else colours.bad
        if rank.lateness > move.present.lateness
        else colours.changeover
    )


def paint_drag(
    painter: QPainter, rect: QRectF, chart: Chart, frame: Frame, move: Move, machine: int, colours: Colours
) -> None:
    """Over a chart in `rect`, where the strip takes the place of the legend, or by job of the right-hand edge."""
    plot, edges = frame.plot, slot_edges(chart, move, machine)
    below = QRectF(rect.left() + 1, plot.bottom() + 1, rect.width() - 2, rect.bottom() - plot.bottom() - 2)
    painter.fillRect(below, colours.surface)
    if chart.by_job:
        strip = plot.adjusted(plot.width() - UPRIGHT_WIDTH, 0, 0, 0)
        paint_strip(painter, strip, move, frame.y(edges), colours, upright=True)
        with inks.saved(painter, plot.adjusted(-plot.left(), 0, 0, 1)):
            y = float(frame.y(marker_row(move))) + frame.gutter // 2
            painter.fillRect(QRectF(rect.left(), y - 1, strip.left() - rect.left(), 3), colours.accent)
        x = plot.center().x()
    else:
        strip = QRectF(plot.left(), below.top() + 1, plot.width(), below.height() - 2)
        paint_strip(painter, strip, move, frame.x_of_place(edges), colours, upright=False)
        label = QRectF(rect.left(), strip.top(), plot.left() - rect.left() - 8, strip.height() / 2)
        for line, text in enumerate(("Cost if", "put here")):
            inks.write(painter, label.translated(0, 3 + 13 * line), text, colours.muted, inks.RIGHT)
        x = float(_paint_marker(painter, chart, frame, move, colours)[machine])
        if plot.left() <= x <= plot.right():
            painter.setPen(QPen(colours.accent, 1, Qt.PenStyle.DotLine))
            painter.drawLine(QLineF(x, plot.top(), x, strip.top()))
    room = QRectF(plot.left(), 0, plot.width(), plot.top())
    y = plot.top() - 10
    painter.fillRect(QRectF(plot.left(), y - 9, plot.width(), 18), colours.surface)
    taken = inks.flag(painter, QPointF(x, y), move.verdict(move.slot), verdict_colour(move, colours), colours, room)
    if move.best and move.complete:
        _paint_beside(painter, taken, room, f"★ {move.advice()}", colours)


def paint_strip(painter: QPainter, rect: QRectF, move: Move, edges: Floats, colours: Colours, *, upright: bool) -> None:
    """A bar for each slot between its `edges`, the lower the cheaper. The dashed line is the cost as it is."""
    low, high = (rect.top(), rect.bottom()) if upright else (rect.left(), rect.right())
    depth = rect.width() if upright else rect.height()
    present_lateness, present_cost = float(move.present.lateness), float(move.present.cost)
    known = ~np.isnan(move.cost)
    least = move.cost[known].min(initial=present_cost)
    most = max(np.percentile(move.cost[known], 97), present_cost) if known.any() else present_cost

    def length(cost: Floats | float) -> Floats:
        return np.asarray(np.round(3 + (depth - 5) * np.minimum((cost - least) / ((most - least) or 1), 1)))

    def boxes(slots: Mask | list[int], size: Floats | float) -> Floats:
        begin, end = edges[:-1][slots], edges[1:][slots]
        end = np.maximum(end - (end - begin > 4), begin + 1)
        if upright:
            return corners(rect.right() - size, begin, rect.right(), end)
        return corners(begin, rect.bottom() - size, end, rect.bottom())

    shown = known & (edges[1:] >= low) & (edges[:-1] <= high)
    later = shown & (move.lateness > present_lateness)
    better = shown & ~later & ((move.lateness < present_lateness) | (move.cost < present_cost))
    with inks.saved(painter, rect):
        painter.fillRect(rect, colours.window)
        inks.fill(painter, boxes([move.slot], depth), inks.see_through(colours.accent, 0.35))
        dearer, late = inks.mix(colours.muted, colours.window, 0.55), inks.mix(colours.bad, colours.window, 0.6)
        for slots, colour in ((shown & ~later & ~better, dearer), (later, late), (better, colours.good)):
            inks.fill(painter, boxes(slots, length(move.cost[slots])), colour)
        inks.fill(painter, boxes(later, length(move.cost[later])), QBrush(colours.bad, Qt.BrushStyle.FDiagPattern))
        level = (rect.right() if upright else rect.bottom()) - float(length(present_cost))
        painter.setPen(QPen(colours.text, 1, Qt.PenStyle.DotLine))
        painter.drawLine(QLineF(level, low, level, high) if upright else QLineF(low, level, high, level))
        if not move.ranks and not upright:
            inks.write(painter, rect, "Working out the costs…", colours.muted, inks.CENTRE)
        if move.best:
            middle = float(edges[move.best.slot : move.best.slot + 2].mean())
            at = (
                min(max(middle, low + 18), high - 18)
                if not low <= middle <= high
                else min(max(middle, low + 8), high - 8)
            )
            point = QPointF(rect.left() + 10, at) if upright else QPointF(at, rect.top() + 9)
            inks.badge(painter, point, "best", colours)
            if not low <= middle <= high:
                step = 12 if middle > high else -12
                centre = point + (QPointF(0, step) if upright else QPointF(step, 0))
                arrow = ("↑↓" if upright else "←→")[middle > high]
                inks.write(
                    painter, QRectF(centre.x() - 8, centre.y() - 8, 16, 16), arrow, colours.good, inks.CENTRE, bold=True
                )


def _paint_marker(painter: QPainter, chart: Chart, frame: Frame, move: Move, colours: Colours) -> Floats:
    """The line between the two jobs that the lifted ones would come between. Returns its x at each machine."""
    grid, row = chart.grid, int(marker_row(move))
    x = frame.x(grid.end[row - 1], end=True) if row else frame.x(grid.start[0])
    x = np.where(np.abs(x - frame.plot.left()) < 1, x + 2, x)
    with inks.saved(painter, frame.plot):
        for colour, width in ((colours.surface, 6), (colours.accent, 3)):
            painter.setPen(QPen(colour, width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawPolyline(staircase(frame, x))
    return x


def _paint_beside(painter: QPainter, taken: QRectF, room: QRectF, text: str, colours: Colours) -> None:
    rect = QRectF(taken.right(), taken.top(), inks.text_width(text, bold=True) + 16, taken.height())
    if rect.right() > room.right():
        rect.moveRight(taken.left())
    painter.fillRect(rect, colours.surface)
    inks.write(painter, rect, text, colours.good, inks.CENTRE, bold=True)
