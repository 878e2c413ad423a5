"""Dragging whole jobs to another place in the sequence: what each slot would cost, and the strip that shows it."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen

from fsiw_engine import Plan, Schedule
from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.badges import paint_badge
from fsiw_engine.drawing.chart.layout.axis import Floats
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame, corners
from fsiw_engine.drawing.chart.layout.spans import Mask
from fsiw_engine.drawing.chart.marks import staircase
from fsiw_engine.planning.edits.queues import steps_can_move
from fsiw_engine.planning.edits.sequence import allowed_slots, block_of
from fsiw_engine.planning.whatif.moves import SlotRank, moved, rank_of
from fsiw_engine.reports.effects import say_jobs, say_move
from fsiw_gui.gantt.dragging.gesture import HINT_HEIGHT, Gesture, paint_hint, paint_outlines
from fsiw_gui.theme import Colours

UPRIGHT_WIDTH = 70
_LOWEST_BAR = 6  # pixels
_USUAL_SLOTS = 97  # per cent; the bars of the dearest are cut off, or they would flatten all others


class Move:
    """Jobs lifted out of a schedule. Slot `s` is the gap before `others[s]`, and their final position."""

    def __init__(self, schedule: Schedule, names: Iterable[str]) -> None:
        self.schedule, self.names = schedule, block_of(schedule.plan, names)
        lifted = set(self.names)
        self.others = np.flatnonzero([name not in lifted for name in schedule.sequence])
        self.allowed = np.array(allowed_slots(schedule.plan, self.names))
        self.home = self.slot = schedule.sequence.index(self.names[0])
        self.held_at: float | None = None  # the place on the chart at which they were picked up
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

    def advice(self) -> str:
        """Once all slots are known."""
        assert self.best
        if self.ranks[self.slot][1:] == self.best[1:]:
            return "No place is better"
        return "Best where it was" if self.best[1:] == self.present else f"Best is position {self.best.slot + 1}"


def slot_edges(chart: Chart, move: Move, machine: int) -> Floats:
    """The pointer is at slot `s` between edges `s` and `s + 1`: the middles of the jobs that stay.

    They are rows by job, and else places along a machine's station, where jobs that skip it share the room between
    their neighbours so that every slot can be reached. Where routes go any way, a station does not show the sequence,
    and all slots share the room on either side of where the drag began.
    """
    if chart.by_job:
        return row_edges(move)
    table = chart.table
    if chart.plan.steps.are_in_line:
        steps = np.flatnonzero(table.station == chart.station_of_row[machine])
        steps = steps[np.isin(table.position[table.job[steps]], move.others)]
        real = np.sort(move.others.searchsorted(table.position[table.job[steps]])).tolist()
        middles = (np.sort(chart.left[steps] + chart.right[steps]) / 2).tolist()  # some may overtake
    else:
        real, middles = ([], []) if move.held_at is None else ([move.home - 0.5], [move.held_at])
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


def paint_drag(
    painter: QPainter, rect: QRectF, chart: Chart, frame: Frame, move: Move, machine: int, colours: Colours
) -> float:
    """Over a chart in `rect`, where the strip takes the place of the legend, or by job of the right-hand edge.

    Returns the x at which the jobs would land.
    """
    plot, edges = frame.plot, slot_edges(chart, move, machine)
    below = QRectF(rect.left() + 1, frame.foot + 1, rect.width() - 2, rect.bottom() - frame.foot - 2)
    painter.fillRect(below, colours.surface)
    if chart.by_job:
        strip = plot.adjusted(plot.width() - UPRIGHT_WIDTH, 0, 0, 0)
        paint_strip(painter, strip, move, frame.y(edges), colours, upright=True)
        with inks.saved(painter, plot.adjusted(-plot.left(), 0, 0, 1)):
            y = float(frame.y(marker_row(move))) + frame.gutter // 2
            painter.fillRect(QRectF(rect.left(), y - 1, strip.left() - rect.left(), 3), colours.accent)
        x = plot.center().x()
    else:
        strip = QRectF(plot.left(), below.top() + HINT_HEIGHT, plot.width(), below.height() - HINT_HEIGHT)
        paint_strip(painter, strip, move, frame.x_of_place(edges), colours, upright=False)
        label = QRectF(rect.left(), strip.top(), plot.left() - rect.left() - 8, strip.height() / 2)
        for line, text in enumerate(("Finish if" if chart.table.by_makespan else "Cost if", "put here")):
            inks.write(painter, label.translated(0, 3 + 13 * line), text, colours.muted, inks.RIGHT)
        x = float(_paint_marker(painter, chart, frame, move, edges, colours)[machine])
        if plot.left() <= x <= plot.right():
            painter.setPen(QPen(colours.accent, 1, Qt.PenStyle.DotLine))
            painter.drawLine(QLineF(x, plot.top(), x, strip.top()))
    return x


def paint_strip(painter: QPainter, rect: QRectF, move: Move, edges: Floats, colours: Colours, *, upright: bool) -> None:
    """A bar for each slot between its `edges`, the lower the cheaper. The dashed line is the cost as it is.

    The slots in view set the scale, so the bars fill the strip at any zoom.
    """
    low, high = (rect.top(), rect.bottom()) if upright else (rect.left(), rect.right())
    depth = rect.width() if upright else rect.height()
    present_lateness, present_cost = float(move.present.lateness), float(move.present.cost)
    shown = ~np.isnan(move.cost) & (edges[1:] >= low) & (edges[:-1] <= high)
    least = move.cost[shown].min(initial=present_cost)
    most = max(np.percentile(move.cost[shown], _USUAL_SLOTS), present_cost) if shown.any() else present_cost

    def length(cost: Floats | float) -> Floats:
        share = np.minimum((cost - least) / (most - least), 1) if most > least else np.full(np.shape(cost), 0.5)
        return np.asarray(np.round(_LOWEST_BAR + (depth - _LOWEST_BAR - 2) * share))

    def boxes(slots: Mask | list[int], size: Floats | float) -> Floats:
        begin, end = edges[:-1][slots], edges[1:][slots]
        end = np.maximum(end - (end - begin > 4), begin + 1)
        if upright:
            return corners(rect.right() - size, begin, rect.right(), end)
        return corners(begin, rect.bottom() - size, end, rect.bottom())

    breaks, mends = move.broken > float(move.present.broken), move.broken < float(move.present.broken)
    later = shown & (breaks | ~mends & (move.lateness > present_lateness))
    better = shown & ~later & (mends | (move.lateness < present_lateness) | (move.cost < present_cost))
    with inks.saved(painter, rect):
        painter.fillRect(rect, colours.window)
        inks.fill(painter, boxes([move.slot], depth), inks.see_through(colours.accent, 0.35))
        dearer, late = inks.mix(colours.muted, colours.window, 0.55), inks.mix(colours.bad, colours.window, 0.6)
        for slots, colour in ((shown & ~later & ~better, dearer), (later, late), (better, colours.good)):
            inks.fill(painter, boxes(slots, length(move.cost[slots])), colour)
        inks.fill(painter, boxes(later, length(move.cost[later])), QBrush(colours.bad, Qt.BrushStyle.FDiagPattern))
        inks.fill(painter, boxes(later & breaks, depth), QBrush(colours.bad, Qt.BrushStyle.DiagCrossPattern))
        level = (rect.right() if upright else rect.bottom()) - float(length(present_cost))
        painter.setPen(QPen(colours.text, 1, Qt.PenStyle.DotLine))
        painter.drawLine(QLineF(level, low, level, high) if upright else QLineF(low, level, high, level))
        if not move.ranks and not upright:
            inks.write(painter, rect, "Working out the costs…", colours.muted, inks.CENTRE)
        if move.best:
            middle = float(edges[move.best.slot : move.best.slot + 2].mean())
            clearance = 8 if low <= middle <= high else 18
            at = min(max(middle, low + clearance), high - clearance)
            point = QPointF(rect.left() + 10, at) if upright else QPointF(at, rect.top() + 9)
            paint_badge(painter, point, "best", colours)
            if not low <= middle <= high:
                step = 12 if middle > high else -12
                centre = point + (QPointF(0, step) if upright else QPointF(step, 0))
                arrow = ("↑↓" if upright else "←→")[middle > high]
                inks.write(
                    painter, QRectF(centre.x() - 8, centre.y() - 8, 16, 16), arrow, colours.good, inks.CENTRE, bold=True
                )


def _paint_marker(painter: QPainter, chart: Chart, frame: Frame, move: Move, edges: Floats, colours: Colours) -> Floats:
    """The line between the two jobs that the lifted ones would come between. Returns its x at each machine.

    Where jobs overtake, no line parts those two at all machines.
    """
    if chart.plan.overtaking:
        return np.full(len(chart.row_names), frame.x_of_place(edges[move.slot : move.slot + 2].mean()))
    x = frame.x_of_place(chart.behind(int(marker_row(move))))
    x = np.where(np.abs(x - frame.plot.left()) < 1, x + 2, x)
    with inks.saved(painter, frame.plot):
        for colour, width in ((colours.surface, 6), (colours.accent, 3)):
            painter.setPen(QPen(colour, width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawPolyline(staircase(frame, x))
    return x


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
        return moved(self.schedule, self.move.names, target)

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
        x = paint_drag(painter, rect, chart, frame, self.move, row, colours)
        advice = f"★ {self.move.advice()}" if self.move.best and self.move.complete else ""
        paint_hint(painter, frame, x, *self.verdict(f"Position {self.target + 1}", colours), colours, advice)
        if self.row is not None:
            y = self._pointer.y() if chart.by_job else sum(map(float, frame.bar_edges(row))) / 2
            inks.flag(painter, QPointF(self._pointer.x(), y), say_jobs(self.move.names), colours.accent, colours, rect)
