"""Writes on each bar as much of its name as fits."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from string import digits
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.axis import Floats
from fsiw_engine.drawing.chart.content import Chart
from fsiw_engine.drawing.chart.frame import Frame
from fsiw_engine.drawing.chart.spans import Mask
from fsiw_engine.kernels.arrays import Ints

_FEWEST_LETTERS = 3
_SMALLEST = 8  # pixels of a font
_LOWEST_BAR_FOR_UPRIGHT = 15
_NARROWEST_PAUSE = 4  # pixels; a label may run across one that is narrower
_ROW_APART = 1 << 16  # more pixels than any plot is wide


class Label(NamedTuple):
    text: str
    length: int  # in pixels
    upright: bool


def paint_labels(
    painter: QPainter,
    chart: Chart,
    frame: Frame,
    seen: Ints,
    boxes: Floats,
    goes_on: Mask,
    pens: list[QColor],
    pen_of_bar: Ints,
) -> None:
    """On the bars `seen` of the chart's work. All in one size, which is smaller where most bars are narrow.

    A label keeps clear of closed time, unless its step `goes_on` in it.
    """
    size = int(frame.row_height - frame.gutter) - 1
    if size < _SMALLEST or not len(seen):
        return
    left, right = _open_parts(chart, frame, chart.work.rows[seen], boxes, goes_on)
    widths, heights = right - left, boxes[:, 3] - boxes[:, 1]
    usual = np.median(widths)
    size = min(size, 11 if usual > 44 else 10 if usual > 26 else 9)
    numbered = frozenset[str]() if chart.by_job else told_apart_by_number(chart.bar_names)
    used, which = np.unique(chart.name_of_bars(chart.work.steps[seen]), return_inverse=True)
    names = [chart.bar_names[item] for item in used.tolist()]
    whole = np.array([inks.text_width(name, size) for name in names])[which]
    can_shrink = np.array([name in numbered or len(name) > _FEWEST_LETTERS for name in names], np.bool_)[which]
    across = np.minimum(widths - 3, whole)  # more would only miss the cache
    up = np.where((widths >= size) & (heights >= _LOWEST_BAR_FOR_UPRIGHT), heights - 3, 0)
    worth_trying = ((across == whole) | (up > 0) | can_shrink & (across >= 6)) & (heights >= size)
    places = np.column_stack([which, across, up, left + right - 1, boxes[:, 1] + boxes[:, 3]]).astype(np.int64)
    drop, pen_of_bar = inks.baseline(0, size), np.array([pen.rgb() for pen in pens])[pen_of_bar]
    painter.setFont(inks.font(size))
    for pen in np.unique(pen_of_bar).tolist():
        painter.setPen(QColor(pen))
        turned = []
        for name, wide, high, twice_x, twice_y in places[(pen_of_bar == pen) & worth_trying].tolist():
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


def _open_parts(chart: Chart, frame: Frame, rows: Ints, boxes: Floats, goes_on: Mask) -> tuple[Floats, Floats]:
    """The left and right edge of each bar's part in view that nothing lies over."""
    left, right = np.maximum(boxes[:, 0], frame.plot.left()), np.minimum(boxes[:, 2], frame.plot.right())
    if not chart.axis.folded:
        left[~goes_on], right[~goes_on] = _beside(*frame.closed, left[~goes_on], right[~goes_on])
    time = chart.machine_time
    for spans in () if chart.by_job else (time.closed, time.maintenance, time.down):
        if len(spans) and len(seen := spans.in_view(frame)):
            # With the rows laid end to end, one search serves them all.
            bars = ~goes_on if spans is time.closed else slice(None)
            over, along, shift = spans.boxes(frame, seen), spans.rows[seen] * _ROW_APART, rows[bars] * _ROW_APART
            edges = _beside(over[:, 0] + along, over[:, 2] + along, left[bars] + shift, right[bars] + shift)
            left[bars], right[bars] = edges[0] - shift, edges[1] - shift
    return left, right


def _beside(begins: Floats, ends: Floats, left: Floats, right: Floats) -> tuple[Floats, Floats]:
    """Of each bar, what lies before the first of these pauses or after the last, whichever is longer."""
    begins, ends = begins[ends - begins > _NARROWEST_PAUSE], ends[ends - begins > _NARROWEST_PAUSE]
    pause = np.minimum(np.append(begins, np.inf)[np.searchsorted(ends, left, "right")], right)
    resumed = np.maximum(np.append(-np.inf, ends)[np.searchsorted(begins, right)], left)
    first = pause - left >= right - resumed
    return np.where(first, left, resumed), np.where(first, pause, right)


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
