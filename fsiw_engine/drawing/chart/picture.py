"""A whole chart on any painter: the screen, an image, an SVG file or a page."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.bars import paint_bars
from fsiw_engine.drawing.chart.crews import paint_crews
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.drawing.chart.legend import LEGEND_HEIGHT, paint_legend
from fsiw_engine.drawing.chart.marks import paint_marks
from fsiw_engine.drawing.chart.names import names_width, paint_names
from fsiw_engine.drawing.chart.ruler import paint_flags, paint_folds, paint_ruler, place_flags, ruler_height
from fsiw_engine.drawing.palette import DARK, LIGHT, Colours
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.timing.schedule import Schedule

NOTHING = np.empty(0, np.int64)
HIGHEST_ROW = 84
_LEGEND_INDENT = 10
_CLEARANCE = 2  # pixels below the plot that the legend leaves alone
_PAPER_DENSITY = 4


def plot_rect(rect: QRectF, chart: Chart, names: int, *, legend: bool = True) -> QRectF:
    """What the axis, the legend and names of this width leave for the bars."""
    plot = rect.adjusted(names, ruler_height(chart), -6, -LEGEND_HEIGHT if legend else -2)
    plot.setSize(plot.size().expandedTo(QRectF(0, 0, 10, 10).size()))
    return plot


def paint_chart(
    painter: QPainter,
    rect: QRectF,
    chart: Chart,
    frame: Frame,
    colours: Colours,
    lit: Ints = NOTHING,
    *,
    shapes: bool = False,
) -> None:
    """`lit` are the positions that stand out. The legend goes below the plot, if there is room for it."""
    plot, flags = frame.plot, place_flags(chart, frame, colours, lit)
    with inks.saved(painter):
        # Otherwise a texture is as fine as the printer's dots, and prints as plain grey.
        painter.setRenderHint(QPainter.RenderHint.NonCosmeticBrushPatterns)
        painter.fillRect(rect, colours.surface)
        paint_ruler(painter, chart, frame, colours, [flag.rect for flag in flags])
        paint_names(painter, chart, frame, colours, rect.left(), lit)
        with inks.saved(painter, plot):
            paint_bars(painter, chart, frame, colours, lit, shapes=shapes)
        paint_folds(painter, frame, colours)
        paint_marks(painter, chart, frame, colours, lit)
        paint_flags(painter, frame, flags, colours)
        paint_crews(painter, chart, frame, colours, rect.left())
        if rect.bottom() - frame.foot >= LEGEND_HEIGHT:
            area = QRectF(rect.left() + _LEGEND_INDENT, frame.foot, 0, LEGEND_HEIGHT)
            area.setRight(plot.right())
            if shapes:
                paint_legend(painter, area, chart, colours)
            else:
                image = _legend_image(chart, area.width(), frame.density, colours.dark)
                painter.drawImage(area.topLeft() + QPointF(0, _CLEARANCE), image)


def paint_page(painter: QPainter, rect: QRectF, schedule: Schedule, rows: range, times: tuple[int, int]) -> None:
    """These machines between two ticks, for paper. `rect` is in pixels of a screen; scale the painter to suit."""
    chart = _chart_for_paper(schedule)
    plot = plot_rect(rect, chart, names_width(chart))
    top, bottom = chart.depths[[rows.start, rows.stop]].tolist()
    plot.setHeight(min(plot.height(), HIGHEST_ROW * (bottom - top)))
    past_the_finish = max(times[1] - chart.table.makespan, 0) / chart.axis.ticks_per_second
    first, last = float(chart.axis.place(times[0])), float(chart.axis.place(times[1], end=True)) + past_the_finish
    last = max(last, first + 1 / chart.axis.ticks_per_second)
    depths = chart.depths.clip(max=bottom)
    frame = Frame(chart.axis, plot, first, last, top, plot.height() / (bottom - top), depths, _PAPER_DENSITY)
    paint_chart(painter, rect, chart, frame, LIGHT, shapes=True)


@lru_cache(maxsize=1)
def _chart_for_paper(schedule: Schedule) -> Chart:
    """One for all of its pages."""
    return Chart.of(schedule)


@lru_cache(maxsize=1)
def _legend_image(chart: Chart, width: float, density: float, dark: bool) -> QImage:
    """It stays the same while the chart is panned and zoomed."""
    image = QImage(round(width * density), round((LEGEND_HEIGHT - _CLEARANCE) * density), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(density)
    image.fill((colours := DARK if dark else LIGHT).surface)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.NonCosmeticBrushPatterns)
        paint_legend(painter, QRectF(0, -_CLEARANCE, width, LEGEND_HEIGHT), chart, colours)
    return image
