"""Paints the work, and the idle time, changeovers and waits around it.

Bars that can be told apart are drawn as shapes, a batch for each colour. Where they are only a few pixels wide,
each pixel column is looked up instead, which takes the same time for a million bars as for a few thousand.
"""

from __future__ import annotations

from functools import lru_cache
from string import digits

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QImage, QPainter

from fsiw_engine.instance import Ints
from fsiw_gui.gantt import inks
from fsiw_gui.gantt.axis import Floats, Frame, corners
from fsiw_gui.gantt.chart import Chart, Mask
from fsiw_gui.theme import Colours

_PLAIN_WORK = QColor("#4a86c5")  # darker than idle time, for greyscale
_ALWAYS_SHAPES = 2500
_MOST_SHAPES_IN_A_FILE = 60_000
_NARROWEST_COLOURED = 6  # pixels to a job; below it a colour for each job is only noise


def paint_bars(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, lit: Ints, *, shapes: bool) -> None:
    """Jobs fade unless they are at one of the positions `lit`, if there are any. A file prefers `shapes`."""
    in_view = chart.work.in_view(frame)
    count, jobs = np.count_nonzero(in_view), np.count_nonzero(in_view.any(axis=int(chart.by_job)))
    roomy = frame.row_height >= 4 and count * 12 < len(frame.rows) * frame.plot.width()
    crowded = frame.row_height < 3 if chart.by_job else jobs * _NARROWEST_COLOURED > frame.plot.width()
    fills, fill_of = _fills(chart, colours, lit, plain=bool(crowded) and chart.colour_by == "job")
    if not chart.by_job:
        _idle_bands(painter, chart, frame, colours)
    if roomy or count <= (_MOST_SHAPES_IN_A_FILE if shapes else _ALWAYS_SHAPES):
        rows, items = chart.work.visible(frame)
        boxes = frame.boxes(rows, chart.work.start[rows, items], chart.work.end[rows, items])
        fill_of_bar = fill_of[rows if chart.by_job else items]
        _waits_and_changeovers(painter, chart, frame, colours)
        for index in np.flatnonzero(np.bincount(fill_of_bar)).tolist():
            inks.fill(painter, boxes[fill_of_bar == index], fills[index])
        wide = boxes[boxes[:, 2] - boxes[:, 0] >= 5]
        inks.fill(painter, corners(wide[:, 2] - 1, *wide.T[1:]), inks.see_through(colours.surface, 0.85))
        _stoppages(painter, chart, frame, colours)
        _labels(painter, chart, frame, boxes, items, fill_of_bar >= len(fills) // 2, colours)
    else:
        _sampled(painter, chart, frame, colours, np.array([fill.rgba() for fill in fills], np.uint32)[fill_of])
        _stoppages(painter, chart, frame, colours)


def wait_boxes(chart: Chart, frame: Frame, rows: Ints, items: Ints) -> Floats:
    """By machine, a wait is a line above the machine that it is for, and jobs that queue together take turns."""
    boxes = frame.boxes(rows, chart.waits.start[rows, items], chart.waits.end[rows, items], inks.INSETS["waiting"])
    if not chart.by_job:
        boxes[:, 1], boxes[:, 3] = _wait_line(frame, rows, items % max(frame.gutter // 3, 1))
    return boxes


def _wait_line(frame: Frame, rows: Ints, lane: Ints | int = 0) -> tuple[Floats, Floats]:
    spacious = frame.gutter > 2
    bottom = frame.y(rows) + frame.gutter - 3 * lane - spacious
    return bottom - min(frame.gutter, 1 + spacious), bottom


def _fills(chart: Chart, colours: Colours, lit: Ints, *, plain: bool) -> tuple[list[QColor], Ints]:
    """The colours, then the same faded, and which of these each position has."""
    named, index = chart.colouring
    fills = [_PLAIN_WORK if plain else colour for _, colour in named]
    fills += [inks.mix(colour, colours.surface, 0.3 if colours.dark else 0.36) for colour in fills]
    faded = np.full(len(index), len(lit) > 0)
    faded[lit] = False
    return fills, index + faded * len(named)


def _idle_bands(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    """Core idle time is one band behind all of a machine's work, which shows wherever the work leaves a gap."""
    grid, rows = chart.grid, np.array(frame.rows, np.int64)
    ready, first, last = grid.source.instance.ready[rows], chart.first_work[rows], grid.last_end[rows]
    bands: dict[inks.Band, tuple[Ints, Ints]] = {
        "busy": (np.zeros_like(ready), ready),
        "front": (ready, first),
        "core": (first, last),
        "back": (last, np.full_like(last, grid.makespan)),
    }
    for kind, (start, end) in bands.items():
        some = start < end
        inset = inks.INSETS.get(kind, 0) if frame.row_height >= 8 else 0
        inks.band(painter, frame.boxes(rows[some], start[some], end[some], inset), kind, colours)


def _waits_and_changeovers(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    inks.band(painter, wait_boxes(chart, frame, *chart.waits.visible(frame)), "waiting", colours)
    if not chart.by_job and chart.grid.source.instance.has_changeovers:
        rows, items = chart.changeovers.visible(frame)
        start, end = chart.changeovers.start[rows, items], chart.changeovers.end[rows, items]
        inks.band(painter, frame.boxes(rows, start, end, inks.INSETS["changeover"]), "changeover", colours)


def _stoppages(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    """Breakdowns and closed time lie over the work, which pauses under them."""
    if not chart.by_job:
        machines, start, end = chart.grid.source.down.T
        inks.band(painter, frame.boxes(machines, start, end), "down", colours)
    left, right = frame.closed
    if not chart.axis.folded:
        inks.band(painter, corners(left, frame.plot.top(), right, frame.plot.bottom()), "closed", colours)


def _labels(
    painter: QPainter, chart: Chart, frame: Frame, boxes: Floats, items: Ints, faded: Mask, colours: Colours
) -> None:
    """All in one size, which is smaller where most bars are narrow."""
    left, right = _longest_open_part(frame, boxes)
    widths = right - left
    usual = np.median(widths) if len(widths) else 0
    size = min(int(frame.row_height - frame.gutter) - 1, 11 if usual > 44 else 10 if usual > 26 else 9)
    if size < 8:
        return
    painter.setFont(inks.font(size))
    names, family = chart.item_names, painter.font().family()
    numbered = not chart.by_job and _told_apart_by_number(chart.schedule.plan.job_names)
    baseline = (boxes[:, 1] + boxes[:, 3] + painter.fontMetrics().capHeight()) / 2
    places = np.column_stack([items, (widths - 3).clip(max=400), left + right, baseline]).astype(np.int64)
    for part, colour in ((~faded, colours.on_job), (faded, colours.muted)):
        painter.setPen(colour)
        for item, room, x, y in places[part & (widths >= 9)].tolist():
            text, width = _fitting(names[item], room, size, family, numbered)
            if text:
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


@lru_cache(maxsize=1 << 15)
def _fitting(name: str, room: int, size: int, family: str, numbered: bool) -> tuple[str, int]:
    """The name or as much of it as fits, and its width. Order numbers differ at their ends, so those stay."""
    metrics = _metrics(size, family)
    mode = Qt.TextElideMode.ElideLeft if name[-1].isdigit() else Qt.TextElideMode.ElideRight
    cut = metrics.elidedText(name, mode, room)
    text = name if cut == name else _number(name) if numbered else cut if len(cut) > 3 else ""
    width = metrics.horizontalAdvance(text)
    return (text, width) if width <= room else ("", 0)


def _number(name: str) -> str:
    return name[len(name.rstrip(digits)) :]


@lru_cache(maxsize=4)
def _told_apart_by_number(names: tuple[str, ...]) -> bool:
    """Whether “104” can stand for “A-104”."""
    return len(set(map(_number, names)) - {""}) == len(names)


@lru_cache(maxsize=16)
def _metrics(size: int, family: str) -> QFontMetrics:
    font = inks.font(size)
    font.setFamily(family)
    return QFontMetrics(font)


def _sampled(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, fill_of: NDArray[np.uint32]) -> None:
    """One line of pixels for each row, repeated down its height. `fill_of` has each position's colour.

    A pixel is as opaque as its machine is busy, so idle time shows through however short the gaps are.
    """
    plot = frame.plot
    width, height = round(plot.width() * frame.density), round(plot.height() * frame.density)
    edges = frame.axis.ticks(frame.place_at(plot.left() + np.arange(width + 1) / frame.density))
    ticks, y = ((edges[:-1] + edges[1:]) / 2).astype(np.int64), plot.top() + (np.arange(height) + 0.5) / frame.density
    row_of_y = np.clip(frame.row_at(y).astype(np.int64), 0, frame.row_count - 1)
    rows, line_of_y = np.unique(row_of_y, return_inverse=True)

    waiting = np.where(chart.waits.sample(rows, ticks) < 0, np.uint32(0), np.uint32(colours.waiting.rgba()))
    if chart.by_job:
        bars = np.where(chart.work.sample(rows, ticks) < 0, waiting, fill_of[rows, None])
        gutters = np.zeros_like(waiting)
    else:
        positions, share = chart.work.coverage(rows, edges)
        bars = fill_of[positions] & 0xFFFFFF | (share * 255).astype(np.uint32) << 24
        gutters = waiting & (0xFFFFFFFF if frame.gutter > 1 else 0x80FFFFFF)
        if chart.grid.source.instance.has_changeovers:
            bars[chart.changeovers.sample(rows, ticks) >= 0] = colours.changeover.rgba()

    top, bottom = frame.bar_edges(row_of_y)
    wait_top, wait_bottom = _wait_line(frame, row_of_y)
    parts = [(y > top) & (y < bottom), (y > wait_top) & (y < wait_bottom)]
    line = np.select(parts, [line_of_y, line_of_y + len(rows)], -1)
    pixels = np.vstack([bars, gutters, np.zeros((1, width), np.uint32)])[line]
    image = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32)
    painter.drawImage(QRectF(plot.left(), plot.top(), width / frame.density, height / frame.density), image)
