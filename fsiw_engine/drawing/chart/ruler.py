"""Paints the time axis above the plot, with flags for “now” and for the dates of a single selected job."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.layout.axis import CLOCK_STEPS, MICROSECONDS, round_seconds
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame, corners
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.calendar import DAY, Calendar
from fsiw_engine.model.language import tr
from fsiw_engine.model.values import SECONDS_IN, Unit
from fsiw_engine.model.wording import say_clock, say_day, say_duration, say_moment, say_number
from fsiw_engine.timing.hours import Hours

Ticks = list[tuple[float, str]]  # the x and the label of each
_TIER = 19
_CLOCK_LABEL = 44  # pixels


def ruler_height(chart: Chart) -> int:
    return 2 * _TIER if chart.schedule.plan.calendar else _TIER + 5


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
    if calendar:
        corner = QRectF(plot.left() - 68, plot.top() - _TIER - 15, 60, 16)
        inks.write(painter, corner, years_in_view(frame, calendar), colours.text, inks.RIGHT, bold=True)


def years_in_view(frame: Frame, calendar: Calendar) -> str:
    """Such as “2027” or “2027/28”."""
    first, last = (calendar.after_start(at).year for at in frame.clock_range)
    return str(first) if first == last else f"{first}/{last % 100:02}"


def paint_folds(painter: QPainter, frame: Frame, colours: Colours) -> None:
    """A notch on the axis wherever closed time has been folded away."""
    x, top = frame.closed[0], frame.plot.top()
    if frame.axis.folded and 0 < len(x) < frame.plot.width() / 14:
        for step in range(4):
            inks.fill(painter, corners(x - 3 + step, top + step - 1, x + 4 - step, top + step), colours.muted)


def number_ticks(frame: Frame) -> Ticks:
    """Round numbers, or round durations where the plan has a unit."""
    unit = frame.axis.scale.unit
    least = max(80, 9 * len(f"{frame.last:,.0f}") + 20) / frame.pixels_per_second
    step = round_seconds(least, unit)
    places = [step * count for count in range(ceil(frame.first / float(step)), floor(frame.last / float(step)) + 1)]

    labels = (_say_place(place, unit, step < 60) for place in places)
    return list(zip(frame.x_of_place(np.array(places, np.float64)).tolist(), labels, strict=True))


def _say_place(seconds: Decimal, unit: Unit | None, to_the_second: bool) -> str:
    if unit is None:
        return say_number(seconds, 6)
    if to_the_second and seconds >= 3600:  # say_duration would drop the seconds
        return f"{seconds // 3600:.0f}:{seconds // 60 % 60:02.0f}:{seconds % 60:02.0f}"
    return say_duration(seconds / SECONDS_IN[unit], unit)


def clock_ticks(frame: Frame, calendar: Calendar) -> Ticks:
    """Round times of day; on a folded axis those in working time, and the end of a pause that hides one."""
    least = 52 / frame.pixels_per_second
    step = next((step for step in CLOCK_STEPS if step >= least * (1.3 if step < 60 else 1)), 0) * MICROSECONDS
    if not step:
        return []
    since, until = frame.clock_range
    open_time = frame.periods if frame.axis.folded else Hours.of([since], [until])
    periods = zip(open_time.opens.tolist(), open_time.closes.tolist(), strict=True)
    times: list[int] = []
    paused = since - step
    for opens, closes in periods:
        first = max(opens, since)
        midnight = frame.axis.midnight(first)
        hides_one = opens >= since and paused + (midnight - paused) % step < opens
        has_room = (midnight - opens) % step / MICROSECONDS * frame.pixels_per_second >= _CLOCK_LABEL
        times += [opens] if frame.axis.folded and (opens - paused >= step or (hides_one and has_room)) else []
        paused = closes
        times += frame.axis.round_times(first, min(closes, until), step)
    places = frame.x_of_place(frame.axis.clock_place(np.array(times, np.int64)))
    ticks: Ticks = []
    for x, at in zip(places.tolist(), times, strict=True):
        if not ticks or x - ticks[-1][0] >= _CLOCK_LABEL:
            ticks.append((x, say_clock(calendar.after_start(at), seconds=step < 60 * MICROSECONDS)))
    return ticks


def day_ticks(frame: Frame, calendar: Calendar) -> Ticks:
    """Where days begin, as many as have room for their names. The day under way is named at the left edge."""
    first, last = ((calendar.after_start(at).date() - calendar.start.date()).days for at in frame.clock_range)
    days = np.arange(first, last + 2)
    edges = frame.x_of_place(frame.axis.clock_place(calendar.after_midnight(days * DAY))).clip(frame.plot.left())
    widths = np.diff(edges)
    roomy = widths.max(initial=0) >= 84
    ticks: Ticks = []
    year = 0  # of the last label
    for index in np.flatnonzero(widths > 0).tolist() if len(days) < 1000 else range(0, len(widths), len(days) // 200):
        x, day = float(edges[index]), calendar.start.date() + timedelta(int(days[index]))
        label = say_day(day) + (f" {day.year}" if len(days) > 180 or (ticks and day.year != year) else "")
        if roomy or not ticks or x - ticks[-1][0] >= 9 * max(len(label), len(ticks[-1][1])):
            ticks.append((x, label))
            year = day.year
    return ticks


def _is_covered(x: float, label: str, covered: list[QRectF]) -> bool:
    return any(rect.left() - inks.text_width(label) - 6 < x < rect.right() - 2 for rect in covered)


def _write_ticks(painter: QPainter, ticks: Ticks, y: float, plot: QRectF, colour: QColor, *, bold: bool) -> None:
    """Each label to the right of its line, unless the next line is in its way."""
    painter.setPen(colour)
    painter.setFont(inks.font(bold=bold))
    for (x, label), (following, _) in pairwise([*ticks, (plot.right(), "")]):
        if x + inks.text_width(label, bold=bold) + 6 <= following:
            painter.drawText(round(x) + 4, inks.baseline(y, 11), label)


class _Date(NamedTuple):
    tick: int
    text: str
    colour: QColor
    line: Qt.PenStyle = Qt.PenStyle.DashLine
    end: bool = False  # at a pause, it lies before it


class Flag(NamedTuple):
    date: _Date
    text: str
    rect: QRectF
    x: float | None  # of its line, if that is in view


def place_flags(chart: Chart, frame: Frame, colours: Colours, lit: Ints) -> list[Flag]:
    """Side by side, in rising order. A date that is out of view keeps its flag at that edge."""
    dates = sorted(_dates(chart, colours, lit), key=lambda date: date.tick)
    plot, room, flags = frame.plot, QRectF(frame.plot), []
    for index, date in enumerate(dates):
        x, text = float(frame.x(date.tick, end=date.end)), date.text
        if date.tick < frame.axis.tick_limits[0] or x < plot.left():
            text = f"← {text}"
        elif date.tick > frame.axis.tick_limits[1] or x > plot.right():
            text, x = f"{text} →", plot.right()
        room.setRight(plot.right() - sum(inks.text_width(later.text, bold=True) + 32 for later in dates[index + 1 :]))
        rect = inks.flag_rect(QPointF(x, plot.top() - 10), text, room)
        flags.append(Flag(date, text, rect, x if text == date.text else None))
        room.setLeft(rect.right() + 2)
    return flags


def paint_flags(painter: QPainter, frame: Frame, flags: list[Flag], colours: Colours) -> None:
    for date, text, rect, x in flags:
        if x is not None:
            painter.setPen(QPen(date.colour, 2, date.line, Qt.PenCapStyle.FlatCap))
            painter.drawLine(QLineF(x, frame.plot.top() - 2, x, frame.plot.bottom()))
        inks.flag(painter, rect.center(), text, date.colour, colours, rect)


def _dates(chart: Chart, colours: Colours, lit: Ints) -> Iterator[_Date]:
    plan, table = chart.plan, chart.table
    if plan.now is not None:
        yield _Date(table.now, tr("Now {time}", time=say_moment(plan.now, plan)), colours.accent, Qt.PenStyle.SolidLine)
    if len(lit) == 1:
        job = plan.jobs[row := table.order[lit[0]]]
        if job.release is not None:
            yield _Date(int(table.release[row]), f"Release {say_moment(job.release, plan)}", colours.slate)
        if job.due is not None:
            colour = colours.bad if table.lateness[row] else colours.good
            yield _Date(int(table.due[row]), f"Due {say_moment(job.due, plan)}", colour, end=True)
