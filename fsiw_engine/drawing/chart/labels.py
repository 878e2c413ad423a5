"""Writes on each bar as much of its name as fits."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from string import digits
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.axis import Floats, Frame
from fsiw_engine.drawing.chart.content import Chart, Mask
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.kernels.arrays import Ints

_FEWEST_LETTERS = 3
_LOWEST_BAR_FOR_UPRIGHT = 20


class Label(NamedTuple):
    text: str
    length: int  # in pixels
    upright: bool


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
    numbered = frozenset[str]() if chart.by_job else told_apart_by_number(chart.schedule.plan.job_names)
    used, which = np.unique(items, return_inverse=True)
    names = [chart.item_names[item] for item in used.tolist()]
    whole = np.array([inks.text_width(name, size) for name in names])[which]
    can_shrink = np.array([name in numbered or len(name) > _FEWEST_LETTERS for name in names], np.bool_)[which]
    across = np.minimum(widths - 3, whole)  # more would only miss the cache
    heights = boxes[:, 3] - boxes[:, 1]
    up = np.where((widths > size) & (heights >= _LOWEST_BAR_FOR_UPRIGHT), heights - 4, 0)
    worth_trying = (across == whole) | (up > 0) | can_shrink & (across >= 6)
    places = np.column_stack([which, across, up, left + right, boxes[:, 1] + boxes[:, 3]]).astype(np.int64)
    drop = inks.baseline(0, size)
    painter.setFont(inks.font(size))
    for part, colour in ((~faded, colours.on_job), (faded, colours.muted)):
        painter.setPen(colour)
        turned = []
        for name, wide, high, twice_x, twice_y in places[part & worth_trying].tolist():
            if (label := fitting(names[name], wide, high, size, names[name] in numbered)) is None:
                continue
            if label.upright:
                turned.append((-(twice_y + label.length) // 2, twice_x // 2 + drop, label.text))
            else:
                painter.drawText((twice_x - label.length) // 2, twice_y // 2 + drop, label.text)
        with inks.saved(painter):
            painter.rotate(-90)
            for x, y, text in turned:
                painter.drawText(x, y, text)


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
def fitting(name: str, across: int, up: int, size: int, numbered: bool) -> Label | None:
    """The name or as much of it as fits, level or else upright. Order numbers differ at their ends, so those stay."""
    short = _number(name) if numbered else name
    for text, room, upright in ((name, across, False), (short, across, False), (short, up, True)):
        if (length := inks.text_width(text, size)) <= room:
            return Label(text, length, upright)
    if numbered or len(name) <= _FEWEST_LETTERS:
        return None
    mode = Qt.TextElideMode.ElideLeft if name[-1].isdigit() else Qt.TextElideMode.ElideRight
    for room, upright in ((across, False), (up, True)):
        text, length = inks.shortened(name, room, size, mode=mode)
        if len(text) > _FEWEST_LETTERS:
            return Label(text, length, upright)
    return None


@lru_cache(maxsize=4)
def told_apart_by_number(names: tuple[str, ...]) -> frozenset[str]:
    """Those for which their number can stand, as “104” for “A-104”."""
    uses = Counter(map(_number, names))
    return frozenset(name for name in names if (number := _number(name)) and uses[number] == 1)


def _number(name: str) -> str:
    return name[len(name.rstrip(digits)) :]
