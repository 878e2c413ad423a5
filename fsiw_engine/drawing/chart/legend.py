"""Paints the key to a chart: only the kinds of time and the signs that its plan has."""

from __future__ import annotations

from typing import cast, get_args

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.axis import corners
from fsiw_engine.drawing.chart.content import Chart
from fsiw_engine.drawing.palette import Colours

Key = tuple[str, inks.Band | inks.Badge | QColor]
LEGEND_HEIGHT = 40
_LINE, _SWATCH, _GAP = 17, 20, 14


def keys(chart: Chart) -> list[Key]:
    plan, grid, by_machine = chart.schedule.plan, chart.grid, not chart.by_job
    candidates: list[tuple[object, Key]] = [
        (by_machine, ("Idle before first job", "front")),
        (by_machine, ("Idle between jobs", "core")),
        (by_machine, ("After last job (free)", "back")),
        (by_machine and grid.source.instance.has_changeovers, ("Changeover", "changeover")),
        (True, ("Job waiting", "waiting")),
        (by_machine and grid.source.instance.ready.any(), ("Still busy", "busy")),
        (by_machine and len(grid.source.down), ("Down", "down")),
        (plan.calendar and not chart.axis.folded, ("Closed", "closed")),
        (grid.lateness.any(), ("Late", "late")),
        (plan.pins, ("Pinned", "pin")),
        (plan.frozen, ("Frozen", "frozen")),
        (plan.frozen and grid.moved.any(), ("Frozen, but moved", "moved")),
    ]
    return [key for wanted, key in candidates if wanted]


def paint_legend(painter: QPainter, rect: QRectF, chart: Chart, colours: Colours) -> None:
    """The keys flow over two lines. The colours' meanings begin the second, if it is still free."""
    named, index = chart.colouring
    meanings: list[Key] = [named[used] for used in np.flatnonzero(np.bincount(index)).tolist() if named[used][0]]
    x, line = rect.left(), 0
    for key in [*keys(chart), *meanings]:
        label, look = key
        width = min(inks.text_width(label), 160)
        if line == 0 and (x + _SWATCH + 5 + width > rect.right() or (meanings and key is meanings[0])):
            x, line = rect.left(), 1
        middle = rect.top() + 13 + line * _LINE
        if x + _SWATCH + 5 + width > rect.right():
            inks.write(painter, QRectF(x - _GAP + 2, middle - 8, 14, 16), "…", colours.muted)
            break
        _swatch(painter, x, middle, look, colours, thin=look == "waiting" and not chart.by_job)
        inks.write(painter, QRectF(x + _SWATCH + 5, middle - 8, width, 16), label, colours.muted)
        x += _SWATCH + 5 + width + _GAP


def _swatch(
    painter: QPainter, x: float, y: float, look: inks.Band | inks.Badge | QColor, colours: Colours, *, thin: bool
) -> None:
    half = 1 if thin else 2 if look == "core" else 6
    box = corners(x, y - half, x + _SWATCH, y + half)
    if isinstance(look, QColor):
        inks.fill(painter, box, look)
    elif look in get_args(inks.Badge):
        inks.badge(painter, QPointF(x + _SWATCH - inks.BADGE_SIZE / 2, y), cast(inks.Badge, look), colours)
    else:
        inks.band(painter, box, cast(inks.Band, look), colours)
