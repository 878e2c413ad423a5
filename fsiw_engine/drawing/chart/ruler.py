"""Paints the time axis above the plot and the names beside it."""

from __future__ import annotations

from datetime import datetime, time, timedelta
from decimal import Decimal
from itertools import pairwise
from math import ceil, floor, log10

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.axis import MICROSECONDS, Frame, corners
from fsiw_engine.drawing.chart.content import Chart
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.calendar import DAY, MICROSECOND, Calendar
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.model.wording import say_day, say_duration, say_number

Ticks = list[tuple[float, str]]  # the x and the label of each
_TIER = 19
_CLOCK_LABEL = 44  # pixels
_LOWEST_ROW_WITH_LOAD = 34
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200)


def ruler_height(chart: Chart) -> int:
    return 2 * _TIER if chart.schedule.plan.calendar else _TIER + 5


def names_width(chart: Chart) -> int:
    longest = sorted(chart.row_names, key=len)[-20:]
    return min(max(max(inks.text_width(name, 12, bold=True) for name in longest) + 20, 64), 170)


def paint_ruler(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, covered: list[QRectF]) -> None:
    """The axis, and its grid lines down the plot. Labels that reach into `covered` go: half of 16:00 reads as 6:00."""
    plot, calendar = frame.plot, chart.schedule.plan.calendar
    ticks = clock_ticks(frame, calendar) if calendar else number_ticks(frame)
    with inks.saved(painter, plot.adjusted(0, -ruler_height(chart), 0, 0)):
        x = np.array([x for x, _ in ticks])
        inks.fill(painter, corners(x, plot.top() - _TIER + 5, x + 1, plot.bottom()), colours.grid)
        inks.fill(painter, corners(plot.left(), plot.top() - 1, plot.right(), plot.top()), colours.border)
        legible = [(x, "" if _is_covered(x, label, covered) else label) for x, label in ticks]
        _write_ticks(painter, legible, plot.top() - 10, plot, colours.muted, bold=False)
        if calendar:
            days = day_ticks(frame, calendar)
            x = np.array([x for x, _ in days if x > plot.left()])
            inks.fill(painter, corners(x, plot.top() - 2 * _TIER + 4, x + 1, plot.bottom()), colours.border)
            _write_ticks(painter, days, plot.top() - _TIER - 7, plot, colours.text, bold=True)


def paint_folds(painter: QPainter, frame: Frame, colours: Colours) -> None:
    """A notch on the axis wherever closed time has been folded away."""
    x, top = frame.closed[0], frame.plot.top()
    if frame.axis.folded and len(x) < frame.plot.width() / 14:
        for step in range(4):
            inks.fill(painter, corners(x - 3 + step, top + step - 1, x + 4 - step, top + step), colours.muted)


def paint_names(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, left: float, lit: Ints) -> None:
    """Every name where the rows are high enough, and else as many as fit. High rows add their machine's load."""
    plot, chosen = frame.plot, set(lit.tolist()) if chart.by_job else set()
    every = ceil(11 / frame.row_height)
    rows = range(ceil(frame.rows.start / every) * every, frame.rows.stop, every)
    size = 12 if frame.row_height >= 16 else 10
    middles = np.add(*frame.bar_edges(np.array(rows))) / 2
    names, right, look = chart.row_names, round(plot.left()) - 8, None
    late = set(np.flatnonzero(chart.grid.lateness).tolist()) if chart.by_job else set()
    room, top, bottom = int(right - left) - 5, plot.top(), plot.bottom()
    with inks.saved(painter, QRectF(left, top - 4, plot.left() - left, plot.height() + 8)):
        if not chart.by_job and frame.row_height >= _LOWEST_ROW_WITH_LOAD:
            for row, y in zip(rows, middles.tolist(), strict=True):
                line = QRectF(left, y, right - left, 14)
                inks.write(painter, line, f"{chart.loads[row]:.0%} busy", colours.muted, inks.RIGHT, 9)
            middles -= 6
        for row, y in zip(rows, middles.tolist(), strict=True):
            if top <= y <= bottom:
                if look != (look := (row in late, row in chosen)):  # changing the pen takes longer than writing
                    painter.setPen(colours.bad if row in late else colours.text)
                    painter.setFont(inks.font(size, bold=row in chosen))
                text, width = inks.shortened(names[row], room, size, row in chosen)
                painter.drawText(right - width, inks.baseline(y, size), text)


def number_ticks(frame: Frame) -> Ticks:
    """Round numbers, or round durations where the plan has a unit."""
    unit = frame.axis.scale.unit
    least = max(80, 9 * len(f"{frame.last:,.0f}") + 20) / frame.pixels_per_second
    if unit is None or least < 1:
        step = _round_step(least)
    else:
        step = next((Decimal(step) for step in _CLOCK_STEPS if step >= least), None) or 3600 * _round_step(least / 3600)
    places = [step * count for count in range(ceil(frame.first / float(step)), floor(frame.last / float(step)) + 1)]

    def say(place: Decimal) -> str:
        if unit is None:
            return say_number(place, 6)
        if step < 60 and place >= 3600:  # say_duration would drop the seconds
            return f"{place // 3600:.0f}:{place // 60 % 60:02.0f}:{place % 60:02.0f}"
        return say_duration(place / SECONDS_IN[unit], unit)

    return list(zip(frame.x_of_place(np.array(places, np.float64)).tolist(), map(say, places), strict=True))


def clock_ticks(frame: Frame, calendar: Calendar) -> Ticks:
    """Round times of day; on a folded axis those in working time, and the end of a pause that hides one."""
    least = 52 / frame.pixels_per_second
    step = next((step for step in _CLOCK_STEPS if step >= least * (1.3 if step < 60 else 1)), 0) * MICROSECONDS
    if not step:
        return []
    midnight, (since, until) = _midnight(calendar), _clock_range(frame, calendar)
    periods = zip(*(at.tolist() for at in frame.periods), strict=True) if frame.axis.folded else [(since, until)]
    times: list[int] = []
    paused = since - step
    for opens, closes in periods:
        first = max(opens, since)
        hides_one = opens >= since and paused + (midnight - paused) % step < opens
        has_room = (midnight - opens) % step / MICROSECONDS * frame.pixels_per_second >= _CLOCK_LABEL
        times += [opens] if frame.axis.folded and (opens - paused >= step or (hides_one and has_room)) else []
        paused = closes
        times += range(first + (midnight - first) % step, min(closes, until), step)
    form = "%H:%M:%S" if step < 60 * MICROSECONDS else "%H:%M"
    places = frame.x_of_place(frame.axis.clock_place(np.array(times, np.int64)))
    ticks: Ticks = []
    for x, at in zip(places.tolist(), times, strict=True):
        if not ticks or x - ticks[-1][0] >= _CLOCK_LABEL:
            ticks.append((x, f"{calendar.start + at * MICROSECOND:{form}}"))
    return ticks


def day_ticks(frame: Frame, calendar: Calendar) -> Ticks:
    """Where days begin, as many as have room for their names. The day under way is named at the left edge."""
    midnight, (since, until) = _midnight(calendar), _clock_range(frame, calendar)
    days = np.arange((since - midnight) // DAY, (until - midnight) // DAY + 2)
    edges = frame.x_of_place(frame.axis.clock_place(midnight + days * DAY)).clip(frame.plot.left())
    widths = np.diff(edges)
    roomy = widths.max(initial=0) >= 84
    ticks: Ticks = []
    for index in np.flatnonzero(widths > 0).tolist() if len(days) < 1000 else range(0, len(widths), len(days) // 200):
        x, day = float(edges[index]), calendar.start.date() + timedelta(int(days[index]))
        label = say_day(day) + (f" {day.year}" if len(days) > 180 else "")
        if roomy or not ticks or x - ticks[-1][0] >= 9 * len(label):
            ticks.append((x, label))
    return ticks


def _is_covered(x: float, label: str, covered: list[QRectF]) -> bool:
    return any(rect.left() - inks.text_width(label) - 6 < x < rect.right() - 2 for rect in covered)


def _midnight(calendar: Calendar) -> int:
    return (datetime.combine(calendar.start, time()) - calendar.start) // MICROSECOND


def _clock_range(frame: Frame, calendar: Calendar) -> tuple[int, int]:
    """What is in view, in microseconds on the clock."""
    since, until = (round((place - frame.axis.offset) * MICROSECONDS) for place in (frame.first, frame.last))
    if frame.axis.folded:
        last = int(frame.axis.scale.microseconds(frame.axis.last))
        since, until = calendar.elapsed([min(since, last), min(until, last)])
    return int(since), int(until)


def _round_step(least: float) -> Decimal:
    power = Decimal(1).scaleb(floor(log10(least)))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)


def _write_ticks(painter: QPainter, ticks: Ticks, y: float, plot: QRectF, colour: QColor, *, bold: bool) -> None:
    """Each label to the right of its line, unless the next line is in its way."""
    painter.setPen(colour)
    painter.setFont(inks.font(bold=bold))
    for (x, label), (following, _) in pairwise([*ticks, (plot.right(), "")]):
        if x + inks.text_width(label, bold=bold) + 6 <= following:
            painter.drawText(round(x) + 4, inks.baseline(y, 11), label)
