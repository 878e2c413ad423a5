"""How far the chart can be zoomed, and how its rows follow."""

from PySide6.QtCore import QRectF

from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.drawing.chart.picture import HIGHEST_ROW

ZOOM_STEP = 1.5
LEGIBLE_ROW = 18  # pixels
_HIGHEST_JOB_ROW = 32
_ROW_TO_BAR = 0.7  # rows grow no higher than this share of a bar's usual width
_FEWEST_TICKS, _FEWEST_SECONDS = 4, 20
_PRECISION = 1e-9


def shortest_view(chart: Chart, extent: tuple[float, float]) -> float:
    """A few ticks, or seconds on a clock, and never so little that floats could not tell its ends apart."""
    seconds = _FEWEST_SECONDS if chart.plan.calendar else 0
    return max(_FEWEST_TICKS / chart.axis.ticks_per_second, seconds, max(map(abs, extent)) * _PRECISION)


def row_height(chart: Chart, plot: QRectF, magnification: float) -> float:
    """All rows fit when all time does. Zooming in makes them grow until their labels can be read."""
    fitting = plot.height() / float(chart.depths[-1])
    if chart.by_job:
        return min(max(fitting, min(fitting * magnification, LEGIBLE_ROW)), _HIGHEST_JOB_ROW)
    bar_width = plot.width() * magnification / chart.bars_across
    return min(max(fitting, min(fitting * magnification, bar_width * _ROW_TO_BAR, LEGIBLE_ROW)), HIGHEST_ROW)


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
