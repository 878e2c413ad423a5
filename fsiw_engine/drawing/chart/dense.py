"""Paints bars that are too many to tell apart, as one line of pixels for each row, repeated down its height.

That is many times as fast as drawing each bar.
"""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.drawing.chart.layout.spans import Spans
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.kernels.arrays import Ints

Pixels = NDArray[np.uint32]  # as 0xAARRGGBB, the colours multiplied by their opacity
_SLICE = 64  # lines at a time, which stay in the cache


def paint_dense(
    painter: QPainter, chart: Chart, frame: Frame, colours: Colours, fills: list[QColor], fill_of: Ints
) -> None:
    """`fill_of` says which of the `fills` each bar of the chart's work has."""
    plot, density = frame.plot, frame.density
    width, height = round(plot.width() * density), round(plot.height() * density)
    y = plot.top() + (np.arange(height) + 0.5) / density
    row_of_y = np.minimum(frame.row_at(y).astype(np.int64), len(frame.depths) - 2)
    rows, line_of_y = np.unique(row_of_y, return_inverse=True)
    layers = [frame.bar_edges(row_of_y)] if chart.by_job else [frame.bar_edges(row_of_y), frame.wait_edges(row_of_y)]
    lines = np.zeros((len(layers) * len(rows) + 1, width), np.uint32)
    work, waits = lines[: len(rows)], lines[-len(rows) - 1 : -1]  # by job, they are the same
    _shade(work, frame, rows, chart.work, fills, fill_of)
    for layer, spans, colour in (
        (work, chart.changeovers, colours.changeover),
        (work, chart.blocking, inks.mix(colours.waiting, colours.surface, 0.5)),
        (work, chart.crew_pauses, inks.mix(colours.idle, colours.surface, 0.5)),
        (waits, chart.waits, colours.waiting),
        (waits, chart.part_waits, colours.waiting),
        (waits, chart.least_waits, colours.least_wait),
    ):
        if layer is work or chart.marks_losses:
            _shade(layer, frame, rows, spans, [colour], fill_of)
    shown = np.full(height, -1)  # the last line is empty
    for number, (top, bottom) in enumerate(layers):
        shown = np.where((y > top) & (y < bottom), number * len(rows) + line_of_y, shown)
    for first in range(0, height, _SLICE):
        pixels = lines.take(shown[first : first + _SLICE], axis=0)
        image = QImage(pixels.data, width, len(pixels), QImage.Format.Format_ARGB32_Premultiplied)
        painter.drawImage(
            QRectF(plot.left(), plot.top() + first / density, width / density, len(pixels) / density), image
        )


def _shade(lines: Pixels, frame: Frame, rows: Ints, spans: Spans, fills: list[QColor], fill_of: Ints) -> None:
    """Idle time shows through, however short the gaps are."""
    from fsiw_engine.kernels.shading import shade_spans  # the window opens before numba is loaded

    if len(spans):
        edges, scale = (spans.bounds(rows), spans.left, spans.right), frame.pixels_per_second * frame.density
        colours = np.array([fill.rgba() for fill in fills], np.uint32)
        colours = colours if (colours != colours[0]).any() else colours[:1]
        shade_spans(lines, *edges, fill_of, colours, float(frame.first), float(scale))
