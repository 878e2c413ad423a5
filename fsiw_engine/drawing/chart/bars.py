"""Paints the work, and the idle time, changeovers and waits around it: as shapes, in a batch for each colour."""

from dataclasses import replace

import numpy as np
from PySide6.QtGui import QColor, QPainter

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.dense import paint_dense
from fsiw_engine.drawing.chart.labels import paint_labels
from fsiw_engine.drawing.chart.layout.axis import Floats
from fsiw_engine.drawing.chart.layout.colouring import NEUTRAL
from fsiw_engine.drawing.chart.layout.content import Chart, steps_of
from fsiw_engine.drawing.chart.layout.frame import LANE, Frame, corners
from fsiw_engine.drawing.chart.layout.spans import Spans
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.timing.timetable import State

_PLAIN_WORK = QColor("#4a86c5")  # darker than idle time, for greyscale
_ALWAYS_SHAPES = 2500
_MOST_SHAPES_IN_A_FILE = 60_000
_ROOMY = 16  # pixels to a bar, on average
_NARROWEST_COLOURED = 6  # pixels to a job; below it a colour for each job is only noise
_NARROWEST_PARTED = 5  # pixels of a bar that can spare one to part it from the next
_LOWEST_ROW_WITH_INSETS = 8


def paint_bars(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, lit: Ints, *, shapes: bool) -> None:
    """If any positions are `lit`, jobs fade unless they are of their kin. A file prefers `shapes`."""
    seen = chart.work.in_view(frame)
    in_a_row = len(seen) / max(len(frame.rows), 1)
    roomy = frame.row_height >= 4 and in_a_row * _ROOMY < frame.plot.width()
    crowded = frame.row_height < 3 if chart.by_job else in_a_row * _NARROWEST_COLOURED > frame.plot.width()
    fills, fill_of = _fills(chart, colours, lit, plain=crowded and chart.colour_by.kind == "job")
    quiet = _quieter(colours) if len(lit) else colours
    if not chart.by_job:
        _idle_bands(painter, chart, frame, quiet)
    if roomy or len(seen) <= (_MOST_SHAPES_IN_A_FILE if shapes else _ALWAYS_SHAPES):
        _between_the_work(painter, chart, frame, quiet)
        _work(painter, chart, frame, colours, seen, fills, fill_of[seen])
        if chart.marks_losses and not chart.by_job:
            _waits(painter, chart, frame, quiet)
    else:
        paint_dense(painter, chart, frame, quiet, fills, fill_of)
        _closed_time(painter, chart, frame, colours)
        _periods(painter, chart, frame, colours)


def wait_boxes(chart: Chart, frame: Frame, waits: Spans, which: Ints) -> Floats:
    """By machine, a wait is a line above the machine that it is for, and jobs that queue together take turns."""
    if chart.by_job:
        return waits.boxes(frame, which, inks.INSETS["waiting"])
    boxes = waits.boxes(frame, which)
    lanes = max(frame.gutter // LANE, 1)
    lane = 0 if lanes == 1 else chart.bar_of_step[waits.steps[which]] % lanes
    boxes[:, 1], boxes[:, 3] = frame.wait_edges(waits.rows[which], lane)
    return boxes


def _fills(chart: Chart, colours: Colours, lit: Ints, *, plain: bool) -> tuple[list[QColor], Ints]:
    """The colours, then the same faded, and which of these each bar of the chart's work has."""
    named, index = chart.colouring.named, chart.colour_of_bars
    fills = [_PLAIN_WORK if plain else colour for _, colour in (*named, ("", NEUTRAL))]
    if not (len(lit) or chart.has_progress):
        return fills, index
    fills += [inks.mix(colour, colours.surface, 0.3 if colours.dark else 0.36) for colour in fills]
    if len(lit):
        bars = chart.bar_of_step[steps_of(chart.table, chart.kin(lit))]
        index = index + len(fills) // 2
        index[bars] = chart.colour_of_bars[bars]
    return fills, index


def _quieter(colours: Colours) -> Colours:
    """Idle time, changeovers and other jobs' waits step back a little too, while some jobs are lit."""
    kinds = ("idle", "changeover", "waiting")
    return replace(colours, **{kind: inks.mix(getattr(colours, kind), colours.surface, 0.62) for kind in kinds})


def _idle_bands(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    """Core idle time is one band behind all of a machine's work, which shows wherever the work leaves a gap."""
    rows = np.flatnonzero(frame.shows)
    x = frame.x_of_place(chart.machine_time.phases[:, rows])
    kinds: tuple[inks.Band, ...] = ("busy", "front", "core", "back") if chart.marks_losses else ("busy",)
    for index, kind in enumerate(kinds):
        if (some := x[index] < x[index + 1]).any():
            inset = inks.INSETS.get(kind, 0) if frame.row_height >= _LOWEST_ROW_WITH_INSETS else 0
            top, bottom = frame.bar_edges(rows, inset)
            inks.band(painter, corners(x[index], top, x[index + 1], bottom)[some], kind, colours)


def _waits(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    lines: list[tuple[inks.Band, Spans]] = [
        ("least wait", chart.least_waits),
        ("waiting", chart.waits),
        ("waiting", chart.part_waits),
    ]
    for kind, waits in lines:
        if len(waits):
            inks.band(painter, wait_boxes(chart, frame, waits, waits.in_view(frame)), kind, colours)


def _between_the_work(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    if chart.by_job:
        _waits(painter, chart, frame, colours)
    inks.band(painter, chart.blocking.boxes(frame, inset=inks.INSETS["blocked"]), "blocked", colours)
    inks.band(painter, chart.changeovers.boxes(frame, inset=inks.INSETS["changeover"]), "changeover", colours)


def _work(
    painter: QPainter, chart: Chart, frame: Frame, colours: Colours, seen: Ints, fills: list[QColor], fill_of_bar: Ints
) -> None:
    """Closed time lies over the work that pauses in it, and under the work that goes on."""
    table, steps, boxes = chart.table, chart.work.steps[seen], chart.work.boxes(frame, seen)
    full_colours = len(chart.colouring.named) + 1
    goes_on = chart.machine_time.runs_on[table.machine.take(steps)]
    if chart.has_progress:
        finished = table.state.take(steps) == State.FINISHED
        fill_of_bar = np.where(finished, fill_of_bar % full_colours + full_colours, fill_of_bar)
        goes_on = goes_on | finished
    outlined = [inks.needs_an_edge(fill, colours) for fill in fills[:full_colours]] * 2
    parted = _parted(painter, boxes, colours)
    _bars(painter, parted, fills, outlined, fill_of_bar, colours)
    inks.band(painter, chart.crew_pauses.boxes(frame), "paused", colours)
    _empty_shares(painter, chart.empty_shares.boxes(frame), colours)
    _closed_time(painter, chart, frame, colours)
    _bars(painter, parted[goes_on], fills, outlined, fill_of_bar[goes_on], colours)
    if goes_on.any():
        seen_empty = chart.empty_shares.in_view(frame)
        runs_on = chart.machine_time.runs_on[chart.empty_shares.rows[seen_empty]]
        _empty_shares(painter, chart.empty_shares.boxes(frame, seen_empty[runs_on]), colours)
    if chart.marks_progress:
        _progress(painter, frame, boxes, table.state.take(steps), colours)
    _periods(painter, chart, frame, colours)
    pens = [inks.legible_on(fill, colours) for fill in fills[:full_colours]] + [colours.muted] * full_colours
    paint_labels(painter, chart, frame, seen, boxes, goes_on, pens, fill_of_bar)


def _empty_shares(painter: QPainter, boxes: Floats, colours: Colours) -> None:
    """Idle time, as a line along the foot of the load."""
    boxes[:, 1] = boxes[:, 3] - np.clip((boxes[:, 3] - boxes[:, 1]) // 5, 1, 4)
    inks.band(painter, boxes, "empty", colours)


def _parted(painter: QPainter, boxes: Floats, colours: Colours) -> Floats:
    """The boxes less a pixel wherever one touches the next. That pixel is cleared."""
    parted = boxes.copy()
    touches = np.flatnonzero((boxes[:-1, 2] == boxes[1:, 0]) & (boxes[:-1, 2] - boxes[:-1, 0] >= _NARROWEST_PARTED))
    parted[touches, 2] -= 1
    inks.fill(painter, corners(parted[touches, 2], *boxes[touches].T[1:]), colours.surface)
    return parted


def _bars(
    painter: QPainter, boxes: Floats, fills: list[QColor], outlined: list[bool], fill_of_bar: Ints, colours: Colours
) -> None:
    for index in np.flatnonzero(np.bincount(fill_of_bar)).tolist():
        own = boxes.compress(fill_of_bar == index, axis=0)
        if outlined[index]:
            inks.fill(painter, own, colours.muted if index < len(outlined) // 2 else colours.border)
            own = own[own[:, 2] - own[:, 0] > 2] + (1, 1, -1, -1)
        inks.fill(painter, own, fills[index])


def _progress(painter: QPainter, frame: Frame, boxes: Floats, states: Ints, colours: Colours) -> None:
    """A line along the foot of each step that has started, as far as it is done."""
    done = boxes[states != State.PLANNED]
    done[:, 1] = np.maximum(done[:, 3] - 3, done[:, 1])
    done[:, 2] = np.minimum(done[:, 2] - (done[:, 2] - done[:, 0] >= _NARROWEST_PARTED), frame.x(frame.axis.table.now))
    inks.band(painter, done[done[:, 0] < done[:, 2]], "done", colours)


def _closed_time(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    if not chart.axis.folded:
        left, right = frame.closed
        inks.band(painter, corners(left, frame.plot.top(), right, frame.plot.bottom()), "closed", colours)
    if chart.by_job:
        inks.band(painter, chart.pauses.boxes(frame), "closed", colours)
    elif len(closed := chart.machine_time.closed):
        seen = closed.in_view(frame)
        boxes = closed.boxes(frame, seen)  # over the rows' whole height, so that those of neighbours make one block
        boxes[:, 1], boxes[:, 3] = frame.y(closed.rows[seen]), frame.y(closed.rows[seen] + 1)
        inks.band(painter, boxes, "closed", colours)


def _periods(painter: QPainter, chart: Chart, frame: Frame, colours: Colours) -> None:
    if not chart.by_job:
        time = chart.machine_time
        inks.band(painter, time.maintenance.boxes(frame), "maintenance", colours)
        inks.band(painter, time.down.boxes(frame), "down", colours)
        inks.band(painter, overtime_strips(time.overtime.boxes(frame)), "overtime", colours)


def overtime_strips(boxes: Floats) -> Floats:
    """Overtime has work in it, so it is a strip along the foot of the row."""
    return corners(
        boxes[:, 0], boxes[:, 3] - np.minimum((boxes[:, 3] - boxes[:, 1]) // 4, 4), boxes[:, 2], boxes[:, 3] + 2
    )
