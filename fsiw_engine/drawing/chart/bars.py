"""Paints the work, and the idle time, changeovers and waits around it: as shapes, in a batch for each colour."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtGui import QColor, QPainter

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.axis import Floats, Frame, corners
from fsiw_engine.drawing.chart.content import Chart
from fsiw_engine.drawing.chart.dense import paint_dense
from fsiw_engine.drawing.chart.labels import paint_labels
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.kernels.arrays import Ints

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
    quiet = _quieter(colours) if len(lit) else colours
    if not chart.by_job:
        _idle_bands(painter, chart, frame, quiet)
    if roomy or count <= (_MOST_SHAPES_IN_A_FILE if shapes else _ALWAYS_SHAPES):
        rows, items = chart.work.visible(frame)
        boxes = frame.boxes(rows, chart.work.start[rows, items], chart.work.end[rows, items])
        fill_of_bar = fill_of[rows if chart.by_job else items]
        _waits_and_changeovers(painter, chart, frame, quiet)
        for index in np.flatnonzero(np.bincount(fill_of_bar)).tolist():
            inks.fill(painter, boxes[fill_of_bar == index], fills[index])
        wide = boxes[boxes[:, 2] - boxes[:, 0] >= 5]
        inks.fill(painter, corners(wide[:, 2] - 1, *wide.T[1:]), colours.surface)
        _stoppages(painter, chart, frame, colours)
        paint_labels(painter, chart, frame, boxes, items, fill_of_bar >= len(fills) // 2, colours)
    else:
        paint_dense(painter, chart, frame, quiet, np.array([fill.rgba() for fill in fills], np.uint32)[fill_of])
        _stoppages(painter, chart, frame, colours)


def wait_boxes(chart: Chart, frame: Frame, rows: Ints, items: Ints) -> Floats:
    """By machine, a wait is a line above the machine that it is for, and jobs that queue together take turns."""
    boxes = frame.boxes(rows, chart.waits.start[rows, items], chart.waits.end[rows, items], inks.INSETS["waiting"])
    if not chart.by_job:
        boxes[:, 1], boxes[:, 3] = frame.wait_edges(rows, items % max(frame.gutter // 3, 1))
    return boxes


def _fills(chart: Chart, colours: Colours, lit: Ints, *, plain: bool) -> tuple[list[QColor], Ints]:
    """The colours, then the same faded, and which of these each position has."""
    named, index = chart.colouring
    fills = [_PLAIN_WORK if plain else colour for _, colour in named]
    fills += [inks.mix(colour, colours.surface, 0.3 if colours.dark else 0.36) for colour in fills]
    faded = np.full(len(index), len(lit) > 0)
    faded[lit] = False
    return fills, index + faded * len(named)


def _quieter(colours: Colours) -> Colours:
    """Idle time, changeovers and other jobs' waits step back a little too, while some jobs are lit."""
    kinds = ("idle", "changeover", "waiting")
    return replace(colours, **{kind: inks.mix(getattr(colours, kind), colours.surface, 0.62) for kind in kinds})


def _idle_bands(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    """Core idle time is one band behind all of a machine's work, which shows wherever the work leaves a gap."""
    grid, rows = chart.grid, np.array(frame.rows, np.int64)
    edges = [np.zeros_like(grid.last_end), grid.source.instance.ready, chart.first_work, grid.last_end]
    ticks = np.array([*edges, np.full_like(grid.last_end, grid.makespan)])[:, rows]
    left, right = frame.x(ticks), frame.x(ticks, end=True)
    kinds: tuple[inks.Band, ...] = ("busy", "front", "core", "back")
    for index, kind in enumerate(kinds):
        if (some := left[index] < right[index + 1]).any():
            top, bottom = frame.bar_edges(rows, inks.INSETS.get(kind, 0) if frame.row_height >= 8 else 0)
            inks.band(painter, corners(left[index], top, right[index + 1], bottom)[some], kind, colours)


def _waits_and_changeovers(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    inks.band(painter, wait_boxes(chart, frame, *chart.waits.visible(frame)), "waiting", colours)
    if not chart.by_job and chart.grid.source.instance.has_changeovers:
        rows, items = chart.changeovers.visible(frame)
        start, end = chart.changeovers.start[rows, items], chart.changeovers.end[rows, items]
        inks.band(painter, frame.boxes(rows, start, end, inks.INSETS["changeover"]), "changeover", colours)


def _stoppages(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    """Breakdowns and closed time lie over the work, which pauses under them."""
    if not chart.by_job and len(chart.grid.source.down):
        machines, start, end = chart.grid.source.down.T
        inks.band(painter, frame.boxes(machines, start, end), "down", colours)
    left, right = frame.closed
    if not chart.axis.folded:
        inks.band(painter, corners(left, frame.plot.top(), right, frame.plot.bottom()), "closed", colours)
