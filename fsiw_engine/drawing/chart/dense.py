"""Paints bars that are too many to tell apart, as one line of pixels for each row, repeated down its height.

That is many times as fast as drawing each bar.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.layout.axis import Floats
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.drawing.chart.layout.spans import Spans
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.kernels.arrays import Ints

Pixels = NDArray[np.uint32]  # as 0xAARRGGBB, the colours multiplied by their opacity
_SLICE = 64  # lines at a time, which stay in the cache


def paint_dense(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, fill_of: Pixels) -> None:
    """`fill_of` has each job's colour."""
    plot, density = frame.plot, frame.density
    width, height = round(plot.width() * density), round(plot.height() * density)
    y = plot.top() + (np.arange(height) + 0.5) / density
    row_of_y = np.minimum(frame.row_at(y).astype(np.int64), len(frame.depths) - 2)
    rows, line_of_y = np.unique(row_of_y, return_inverse=True)
    if chart.by_job:
        middles = frame.place_at(plot.left() + (np.arange(width) + 0.5) / density)
        lines = np.vstack([_job_lines(chart, rows, middles, fill_of, colours), np.zeros(width, np.uint32)])
        layers = [frame.bar_edges(row_of_y)]
    else:
        lines = np.zeros((2 * len(rows) + 1, width), np.uint32)
        work, waits = lines[: len(rows)], lines[len(rows) : -1]
        _shade(work, chart, frame, rows, chart.work, fill_of if (fill_of != fill_of[0]).any() else fill_of[:1])
        for layer, spans, colour in (
            (work, chart.changeovers, inks.mix(colours.changeover, colours.surface, 0.5)),
            (work, chart.blocking, inks.mix(colours.waiting, colours.surface, 0.5)),
            (waits, chart.waits, colours.waiting),
            (waits, chart.least_waits, colours.least_wait),
        ):
            _shade(layer, chart, frame, rows, spans, np.array([colour.rgba()], np.uint32))
        layers = [frame.bar_edges(row_of_y), frame.wait_edges(row_of_y)]
    shown = np.full(height, -1)  # the last line is empty
    for number, (top, bottom) in enumerate(layers):
        shown = np.where((y > top) & (y < bottom), number * len(rows) + line_of_y, shown)
    for first in range(0, height, _SLICE):
        pixels = lines.take(shown[first : first + _SLICE], axis=0)
        image = QImage(pixels.data, width, len(pixels), QImage.Format.Format_ARGB32_Premultiplied)
        painter.drawImage(
            QRectF(plot.left(), plot.top() + first / density, width / density, len(pixels) / density), image
        )


def _shade(lines: Pixels, chart: Chart, frame: Frame, rows: Ints, spans: Spans, colours: Pixels) -> None:
    """Idle time shows through, however short the gaps are."""
    from fsiw_engine.kernels.shading import shade_spans  # the window opens before numba is loaded

    if len(spans):
        edges, scale = (spans.bounds(rows), spans.left, spans.right), frame.pixels_per_second * frame.density
        shade_spans(lines, *edges, spans.steps, len(chart.plan.machines), colours, float(frame.first), float(scale))


def _job_lines(chart: Chart, rows: Ints, places: Floats, fill_of: Pixels, colours: Colours) -> Pixels:
    """Each line is runs of pixels: nothing, then work and waiting by turns, then nothing."""
    lengths = np.diff(places.searchsorted(chart.turns[rows]), prepend=0, append=len(places))
    runs = np.zeros(lengths.shape, np.uint32)
    runs[:, 1::2], runs[:, 2:-1:2] = fill_of[chart.table.order[rows], None], colours.waiting.rgba()
    return np.repeat(runs.ravel(), lengths.ravel()).reshape(len(rows), -1)
