"""What the chart shows at first, how far it can be zoomed, and how its rows follow."""

import numpy as np
from PySide6.QtCore import QRectF

from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.drawing.chart.picture import HIGHEST_ROW
from fsiw_engine.model.calendar import DAY

ZOOM_STEP = 1.5
LEGIBLE_ROW = 18  # pixels
_HIGHEST_JOB_ROW = 32
PAST_SHARE = 0.06  # of the view, which lies before now
_NEXT_DAYS, _LITTLE_LONGER, _DAYS_IN_A_WEEK = 2, 1.75, 7
_FEWEST_TICKS, _FEWEST_SECONDS = 4, 20
_PRECISION = 1e-9


def shortest_view(chart: Chart, extent: tuple[float, float]) -> float:
    """A few ticks, or seconds on a clock, and never so little that floats could not tell its ends apart."""
    seconds = _FEWEST_SECONDS if chart.plan.calendar else 0
    return max(_FEWEST_TICKS / chart.axis.ticks_per_second, seconds, max(map(abs, extent)) * _PRECISION)


def row_height(chart: Chart, plot: QRectF) -> float:
    """The rows share the plot, as long as each has room for its name. More than that are scrolled through."""
    fitting = plot.height() / float(chart.depths[-1])
    return min(max(fitting, LEGIBLE_ROW), _HIGHEST_JOB_ROW if chart.by_job else HIGHEST_ROW)


def next_days(chart: Chart) -> tuple[float, float]:
    """The places around the next working days. A plan without a clock, or one that is little longer, is shown whole."""
    table, axis, calendar = chart.table, chart.axis, chart.plan.calendar
    if calendar is None or not len(table.to_do):
        return chart.extent
    hours, elapsed = axis.plant_hours, table.scale.elapsed
    begin = int(elapsed(max(table.now, table.changeover_start[table.to_do].min())))
    worked = hours.worked(begin + DAY * np.arange(_DAYS_IN_A_WEEK + 1))
    length = _NEXT_DAYS * int(np.diff(worked).max())
    since, until = hours.worked([int(axis.elapsed(chart.extent[0])), int(elapsed(table.makespan, end=True))]).tolist()
    if not 0 < _LITTLE_LONGER * length < until - since:
        return chart.extent
    first, last = axis.clock_place([begin, int(hours.reached(min(worked[0] + length, until), end=True))]).tolist()
    return first - PAST_SHARE * (last - first), last


def on_the_work(chart: Chart, frame: Frame, *, in_time: bool) -> tuple[float, float]:
    """The first place and the top of a view by job, where the work runs along a diagonal.

    After a move `in_time` the rows follow the work, and otherwise the time does.
    """
    enter, leave = chart.diagonal
    if in_time:
        rows = frame.plot.height() / frame.row_height
        highest, lowest = int(leave.searchsorted(frame.first)), int(enter.searchsorted(frame.last)) - rows
        return frame.first, _between(frame.top, highest, lowest)
    earliest, latest = float(enter[frame.rows[0]]), float(leave[frame.rows[-1]]) - (frame.last - frame.first)
    return _between(frame.first, earliest, latest), frame.top


def _between(value: float, one: float, other: float) -> float:
    return sorted((value, one, other))[1]
