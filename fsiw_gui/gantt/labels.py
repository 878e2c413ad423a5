"""Writes on each bar as much of its name as fits."""

from __future__ import annotations

from functools import lru_cache
from string import digits

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from fsiw_engine.instance import Ints
from fsiw_gui.gantt import inks
from fsiw_gui.gantt.axis import Floats, Frame
from fsiw_gui.gantt.chart import Chart, Mask
from fsiw_gui.theme import Colours

_FEWEST_LETTERS = 3


def paint_labels(
    painter: QPainter, chart: Chart, frame: Frame, boxes: Floats, items: Ints, faded: Mask, colours: Colours
) -> None:
    """All in one size, which is smaller where most bars are narrow."""
    left, right = _longest_open_part(frame, boxes)
    for down in frame.boxes(*chart.grid.source.down.T) if len(chart.grid.source.down) and not chart.by_job else ():
        left, right = _beside(down, boxes[:, 1], left, right)
    widths = right - left
    usual = np.median(widths) if len(widths) else 0
    size = min(int(frame.row_height - frame.gutter) - 1, 11 if usual > 44 else 10 if usual > 26 else 9)
    if size < 8:
        return
    numbered = not chart.by_job and _told_apart_by_number(chart.schedule.plan.job_names)
    used, which = np.unique(items, return_inverse=True)
    names = [chart.item_names[item] for item in used.tolist()]
    whole = np.array([inks.text_width(name, size) for name in names])[which]
    can_shrink = np.array([numbered or len(name) > _FEWEST_LETTERS for name in names], np.bool_)[which]
    room = np.minimum(widths - 3, whole)  # more would only miss the cache
    painter.setFont(inks.font(size))
    baseline = (boxes[:, 1] + boxes[:, 3]) // 2 + inks.baseline(0, size)
    places = np.column_stack([which, room, left + right, baseline]).astype(np.int64)
    for part, colour in ((~faded, colours.on_job), (faded, colours.muted)):
        painter.setPen(colour)
        for name, fits, x, y in places[part & ((room == whole) | can_shrink & (room >= 6))].tolist():
            text, width = _fitting(names[name], fits, size, numbered)
            if width:
                painter.drawText((x - width) // 2, y, text)


def _longest_open_part(frame: Frame, boxes: Floats) -> tuple[Floats, Floats]:
    """Of each bar's part in view, what lies before its first pause or after its last."""
    left, right = np.maximum(boxes[:, 0], frame.plot.left()), np.minimum(boxes[:, 2], frame.plot.right())
    closes, opens = frame.closed
    closes, opens = closes[opens - closes > 4], opens[opens - closes > 4]
    pause = np.minimum(np.append(closes, np.inf)[np.searchsorted(opens, left, "right")], right)
    resumed = np.maximum(np.append(-np.inf, opens)[np.searchsorted(closes, right)], left)
    first = pause - left >= right - resumed
    return np.where(first, left, resumed), np.where(first, pause, right)


def _beside(down: Floats, tops: Floats, left: Floats, right: Floats) -> tuple[Floats, Floats]:
    """Of each bar that a downtime covers, the longer part that it leaves free."""
    covered = (tops == down[1]) & (left < down[2]) & (right > down[0])
    before = down[0] - left >= right - down[2]
    return np.where(covered & ~before, down[2], left), np.where(covered & before, down[0], right)


@lru_cache(maxsize=1 << 14)
def _fitting(name: str, room: int, size: int, numbered: bool) -> tuple[str, int]:
    """The name or as much of it as fits, and its width. Order numbers differ at their ends, so those stay."""
    for text in (name, _number(name)) if numbered else (name,):
        if (width := inks.text_width(text, size)) <= room:
            return text, width
    if numbered or len(name) <= _FEWEST_LETTERS:
        return "", 0
    mode = Qt.TextElideMode.ElideLeft if name[-1].isdigit() else Qt.TextElideMode.ElideRight
    text, width = inks.shortened(name, room, size, mode=mode)
    return (text, width) if len(text) > _FEWEST_LETTERS else ("", 0)


def _number(name: str) -> str:
    return name[len(name.rstrip(digits)) :]


@lru_cache(maxsize=4)
def _told_apart_by_number(names: tuple[str, ...]) -> bool:
    """Whether “104” can stand for “A-104”."""
    return len(set(map(_number, names)) - {""}) == len(names)
