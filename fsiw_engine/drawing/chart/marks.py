"""Paints what lies over the bars: the selection, pins, broken limits, and frozen, running, late and moved work."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.badges import BADGE_SIZE, Badge, paint_badge
from fsiw_engine.drawing.chart.layout.axis import Floats
from fsiw_engine.drawing.chart.layout.content import Chart, steps_of
from fsiw_engine.drawing.chart.layout.frame import Frame, corners
from fsiw_engine.drawing.chart.layout.machine_time import PublishedPlaces
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.timing.timetable import NOBODY, State

_MOST_TRACED = 12  # jobs; a larger selection stands out by its colours alone
_MOST_BADGES = 80
_FEWEST_APART = 0.75  # of the late jobs; where more of their badges would collide, each bar gets a red cap instead
_NO_STEPS = np.empty(0, np.int64)
_MOST_NAMED_LIMITS = 6
_MOST_LINKED = 40  # of their kin
_BROKEN = {"longest wait": "waits too long", "buffer": "has no place in the buffer", "tank": "loses its tank"}


def paint_marks(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, lit: Ints) -> None:
    """`lit` are the positions whose paths through the line are traced."""
    plan, table = chart.plan, chart.table
    frozen = table.order[: len(plan.frozen)]
    with inks.saved(painter, frame.plot):
        if len(frozen) and (chart.by_job or not plan.overtaking):
            _line_behind(painter, chart, frame, colours, len(frozen))
            frozen = frozen if chart.by_job else frozen[-1:]  # the line says the rest
        moved = _NO_STEPS
        if plan.frozen or plan.kept:
            moved = np.flatnonzero(table.moved)
            inks.outline(painter, chart.boxes(frame, moved), colours.warning, 2, dashed=True)
        if chart.published:
            _changes(painter, chart, chart.published, frame, colours, table.order[lit])
        if 0 < len(lit) <= _MOST_TRACED:
            _paths(painter, chart, frame, colours, table.order[lit], chart.kin(lit))
    marked: dict[Badge, Ints] = {
        "frozen": table.first_step[frozen],
        "pin": table.first_step[table.order[chart.positions(plan.pins)]],
        "machine pin": chart.pinned_steps,
        "running": np.flatnonzero(table.state == State.RUNNING) if chart.marks_progress else _NO_STEPS,
        "new": chart.published.new if chart.published else _NO_STEPS,
        "moved": moved[np.unique(table.job[moved], return_index=True)[1]],
        "late": table.last_step[np.flatnonzero(table.lateness)],
    }
    with inks.saved(painter, frame.plot.adjusted(0, -BADGE_SIZE / 2, 0, 0)):
        for kind, steps in marked.items():
            if len(steps):
                _badges(painter, frame, chart.boxes(frame, steps), kind, colours)
        if table.broken:
            _broken_limits(painter, chart, frame, colours)


def staircase(frame: Frame, x: Floats) -> QPolygonF:
    """A line down the rows in view that passes each machine at its own `x`."""
    rows = np.array(frame.rows)
    edges = frame.y(np.append(rows, rows[-1] + 1)) + frame.gutter // 2
    return QPolygonF(list(map(QPointF, np.repeat(x[rows], 2).tolist(), np.repeat(edges, 2)[1:-1].tolist())))


def _paths(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, lit_jobs: Ints, kin: Ints) -> None:
    """Each job's bars outlined and joined along its route, with its waits drawn boldly.

    Its `kin` have thin outlines, and each part is joined to the step that takes it.
    """
    table, steps = chart.table, steps_of(chart.table, lit_jobs)
    kin = kin if len(kin) <= _MOST_LINKED else lit_jobs
    linked = np.isin(table.job[table.ties.parts], kin) & np.isin(table.job[table.ties.uses], kin)
    _joins(painter, chart, frame, table.ties.parts[linked], table.ties.uses[linked], colours.waiting)
    if not chart.by_job:
        goes_on = steps[table.after[steps] != NOBODY]
        _joins(painter, chart, frame, goes_on, table.after[goes_on], colours.text)
        for waits, jobs, colour in (
            (chart.least_waits, lit_jobs, colours.least_wait),
            (chart.waits, lit_jobs, colours.waiting),
            (chart.part_waits, kin, colours.waiting),
        ):
            seen = waits.in_view(frame)
            boxes = waits.boxes(frame, seen[np.isin(waits.jobs[seen], jobs)])
            boxes[:, 1], boxes[:, 3] = boxes[:, 1] - np.clip(frame.gutter - 1, 2, 7), boxes[:, 1].copy()
            inks.fill(painter, boxes, colour, QPen(colours.surface, 1) if frame.gutter > 4 else None)
    inks.outline(painter, chart.boxes(frame, steps_of(table, np.setdiff1d(kin, lit_jobs))), colours.muted, 1)
    inks.outline(painter, chart.boxes(frame, steps), colours.text, 2 if frame.row_height > 14 else 1)


def _joins(painter: QPainter, chart: Chart, frame: Frame, steps: Ints, onward: Ints, colour: QColor) -> None:
    """A line from each step to the row of the next: where its wait begins, or where it starts with its first lot."""
    x = frame.x_of_place(np.minimum(chart.right[steps], chart.left[onward]))
    if chart.by_job:  # there, a part waits in its own row
        x = frame.x_of_place(chart.left[onward])
    top, bottom = frame.lane_edges(chart.rows[steps], None if chart.lanes is None else chart.lanes[steps])
    to = frame.bar_edges(chart.rows[onward])[0]
    inks.fill(painter, corners(x - 1, np.minimum(bottom, to), x + 1, np.maximum(top, to)), colour)


def _changes(
    painter: QPainter, chart: Chart, published: PublishedPlaces, frame: Frame, colours: Colours, lit_jobs: Ints
) -> None:
    """A corner on each step that has moved and a line below where it was. For the lit jobs, that place is outlined."""
    boxes = chart.boxes(frame, published.moved)
    inks.band(painter, boxes[np.lexsort((boxes[:, 0], boxes[:, 1]))], "changed", colours)
    if not chart.by_job:
        seen = published.former.in_view(frame)
        boxes = published.former.boxes(frame, seen)
        right = np.maximum(boxes[:, 2] - 2, boxes[:, 0] + 1)
        inks.band(painter, corners(boxes[:, 0], boxes[:, 3] - 1, right, boxes[:, 3] + 1), "published", colours)
        own = np.isin(published.former.jobs[seen], lit_jobs)
        inks.outline(painter, boxes[own], colours.accent, 2, dashed=True)


def _line_behind(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, count: int) -> None:
    """Between the first `count` jobs, which are frozen, and the rest."""
    painter.setPen(QPen(colours.slate, 2, Qt.PenStyle.DashLine, Qt.PenCapStyle.FlatCap))
    if chart.by_job:
        y = float(frame.y(count)) + frame.gutter // 2
        painter.drawLine(QLineF(frame.plot.left(), y, frame.plot.right(), y))
    else:
        x, y = frame.x_of_place(chart.behind(count)), float(frame.y(frame.rows[0])) + frame.gutter // 2
        painter.drawPolyline(staircase(frame, x))
        painter.drawLine(QLineF(frame.plot.left(), y, x[frame.rows[0]], y))


def _broken_limits(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    """A bold line for as long as each is broken, with a sign where that begins, and its name while they are few."""
    seen = chart.broken.in_view(frame)
    boxes = chart.broken.boxes(frame, seen)
    inks.fill(painter, corners(boxes[:, 0], boxes[:, 1] - 4, boxes[:, 2], boxes[:, 1]), colours.bad)
    kinds = {limit.step: limit.kind for limit in chart.table.broken}
    taken = QRectF()
    for index, (x, y, _, _) in zip(seen[:_MOST_BADGES].tolist(), boxes[:_MOST_BADGES].tolist(), strict=True):
        at = QPointF(max(x, frame.plot.left() + BADGE_SIZE / 2), y - 2)
        if not taken.adjusted(-BADGE_SIZE, 0, BADGE_SIZE / 2, 0).contains(at):
            paint_badge(painter, at, "broken", colours)
            if len(seen) <= _MOST_NAMED_LIMITS:
                text = f"{chart.plan.job_names[chart.broken.jobs[index]]} {_BROKEN[kinds[chart.broken.steps[index]]]}"
                beside = at + QPointF(inks.text_width(text, bold=True) / 2 + BADGE_SIZE + 1, 0)
                taken = inks.flag(painter, beside, text, colours.bad, colours, frame.plot)


def _badges(painter: QPainter, frame: Frame, boxes: Floats, kind: Badge, colours: Colours) -> None:
    """At the upper corner where a job enters or ends. Of those that would cover each other, one is drawn."""
    if not len(boxes):
        return
    half = BADGE_SIZE / 2
    middle = (boxes[:, 0] + boxes[:, 2]) / 2
    at_end = kind in ("late", "moved")
    x = np.maximum(boxes[:, 2] - half, middle) if at_end else np.minimum(boxes[:, 0] + half + 1, middle)
    x = middle if kind == "machine pin" else x
    is_narrow = boxes[:, 2] - boxes[:, 0] < 2 * BADGE_SIZE  # its label stands upright, and reaches the top
    points = np.column_stack([x, boxes[:, 1] - np.where(is_narrow & (frame.gutter > half / 2), half - 2, 1)])
    points = points[np.sort(np.unique(points // BADGE_SIZE, axis=0, return_index=True)[1])]
    if len(points) > _MOST_BADGES or (kind == "late" and len(points) < len(boxes) * _FEWEST_APART):
        colour = colours.bad if kind == "late" else colours.slate
        inks.fill(painter, corners(boxes[:, 0], boxes[:, 1] - 2, boxes[:, 2], boxes[:, 1] + 2), colour)
        return
    for point in points.tolist():
        paint_badge(painter, QPointF(*point), kind, colours)
