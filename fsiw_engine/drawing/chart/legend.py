"""Paints the key to a chart: only the kinds of time and the signs that its plan has."""

from typing import cast, get_args

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.badges import BADGE_SIZE, Badge, paint_badge
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import corners
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.model.language import tr, tr_plural
from fsiw_engine.timing.timetable import State

Key = tuple[str, inks.Band | Badge | QColor]
LEGEND_HEIGHT = 52
_LINE, _LINES, _SWATCH, _GAP, _LONGEST_LABEL, _COUNT_WIDTH = 16, 3, 20, 12, 280, 66
_HALF_HEIGHTS: dict[object, float] = {
    "core": 1.5,
    "back": 1,
    "front": 4,
    "done": 1.5,
    "overtime": 2,
    "published": 1,
    "empty": 2,
}


def keys(chart: Chart) -> list[Key]:
    """Each kind of time and each sign that the chart has, with its name."""
    plan, table, time, by_machine = chart.plan, chart.table, chart.machine_time, not chart.by_job
    published, losses = chart.published, chart.marks_losses
    is_tank = np.array([station.tank for station in plan.machines])[table.station[chart.blocking.steps]]
    candidates: list[tuple[object, Key]] = [
        (by_machine and losses, (tr("Idle before first job"), "front")),
        (by_machine and losses, (tr("Idle between jobs"), "core")),
        (by_machine and losses, (tr("After last job (free)"), "back")),
        (len(chart.changeovers), (tr("Changeover"), "changeover")),
        (losses, (tr("Job waiting"), "waiting")),
        (losses and len(chart.least_waits), (tr("Required wait"), "least wait")),
        (not is_tank.all(), (tr("Blocked"), "blocked")),
        (is_tank.any(), (tr("Held until emptied"), "blocked")),
        (len(chart.crew_pauses), (tr("Paused for people"), "paused")),
        (len(chart.empty_shares), (tr("Empty share of a load"), "empty")),
        (chart.crews, (tr("Crew free"), "crew")),
        (chart.crews, (tr("At work"), "at work")),
        (chart.crews, (tr("All at work"), "all at work")),
        (by_machine and (time.phases[0] < time.phases[1]).any(), (tr("Still busy"), "busy")),
        (by_machine and len(time.down), (tr("Down"), "down")),
        (by_machine and len(time.maintenance), (tr("Maintenance"), "maintenance")),
        (by_machine and len(time.overtime), (tr("Overtime"), "overtime")),
        (not chart.axis.folded or len(time.closed if by_machine else chart.pauses), (tr("Closed"), "closed")),
        (chart.marks_progress, (tr("Done"), "done")),
        (chart.marks_progress and (table.state == State.RUNNING).any(), (tr("Running"), "running")),
        (published and len(published.moved), (tr("Changed since publishing"), "changed")),
        (published and len(published.new), (tr("New"), "new")),
        (published and by_machine and len(published.former), (tr("As published"), "published")),
        (table.broken, (tr("Limit broken"), "broken")),
        (table.lateness.any(), (tr("Late job"), "late")),
        (plan.pins, (tr("Pinned"), "pin")),
        (len(chart.pinned_steps), (tr("Pinned to machine"), "machine pin")),
        (plan.frozen, (tr("Frozen"), "frozen")),
        (plan.frozen and table.moved.any(), (tr("Frozen, but moved"), "moved")),
    ]
    return [key for wanted, key in candidates if wanted]


def paint_legend(painter: QPainter, rect: QRectF, chart: Chart, colours: Colours) -> None:
    """The keys flow over a few lines. The colours' meanings stay together on one, if there is room."""
    named, index = chart.colouring
    meanings: list[Key] = [named[used] for used in np.flatnonzero(np.bincount(index)).tolist() if named[used][0]]
    x, line = rect.left(), 0
    needed = sum(_SWATCH + 5 + inks.text_width(label) + _GAP for label, _ in meanings)
    entries = [*keys(chart), *meanings]
    for place, key in enumerate(entries):
        label, look = key
        width = min(inks.text_width(label), _LONGEST_LABEL)
        begins_meanings = bool(meanings) and key is meanings[0] and (line == 0 or x + needed > rect.right())
        if line < _LINES - 1 and (x + _SWATCH + 5 + width > rect.right() or begins_meanings):
            x, line = rect.left(), line + 1
        middle = rect.top() + 11 + line * _LINE
        room_for_the_rest = _COUNT_WIDTH if line == _LINES - 1 and key is not entries[-1] else 0
        if x + _SWATCH + 5 + width + room_for_the_rest > rect.right():
            rest = tr_plural("{count} more", "{count} more", len(entries) - place)
            inks.write(painter, QRectF(x, middle - 8, _COUNT_WIDTH, 16), rest, colours.muted)
            break
        is_a_line = look in ("waiting", "least wait") and not chart.by_job
        _swatch(painter, x, middle, look, colours, 1 if is_a_line else 6)
        inks.write(painter, QRectF(x + _SWATCH + 5, middle - 8, width, 16), label, colours.muted)
        x += _SWATCH + 5 + width + _GAP


def _swatch(
    painter: QPainter, x: float, y: float, look: inks.Band | Badge | QColor, colours: Colours, half: float
) -> None:
    if isinstance(look, QColor):
        box = corners(x, y - half, x + _SWATCH, y + half)
        inks.fill(painter, box, look, QPen(colours.muted) if inks.needs_an_edge(look, colours) else None)
    elif look in get_args(Badge):
        paint_badge(painter, QPointF(x + _SWATCH - BADGE_SIZE / 2, y), cast(Badge, look), colours)
    else:
        if look == "changed":
            inks.fill(painter, corners(x, y - half, x + _SWATCH, y + half), colours.back_idle)
        half = _HALF_HEIGHTS.get(look, half)
        inks.band(painter, corners(x, y - half, x + _SWATCH, y + half), cast(inks.Band, look), colours)
