"""Paints bars that are too many to tell apart, as one line of pixels for each row, repeated down its height.

The time that this takes follows the number of pixels, not the number of bars.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from fsiw_engine.drawing.chart.axis import Floats
from fsiw_engine.drawing.chart.content import Chart
from fsiw_engine.drawing.chart.frame import Frame
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.kernels.arrays import Ints

Pixels = NDArray[np.uint32]  # as 0xAARRGGBB, the colours multiplied by their opacity
_SLICE = 64  # lines at a time, which stay in the cache
_EVEN_BYTES = 0x00FF00FF  # two channels at a time can be multiplied without spilling into each other


def paint_dense(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, fill_of: Pixels) -> None:
    """`fill_of` has each job's colour."""
    plot, density = frame.plot, frame.density
    width, height = round(plot.width() * density), round(plot.height() * density)
    edges = frame.place_at(plot.left() + np.arange(width + 1) / density)
    y = plot.top() + (np.arange(height) + 0.5) / density
    row_of_y = np.minimum(frame.row_at(y).astype(np.int64), len(frame.depths) - 2)
    rows, line_of_y = np.unique(row_of_y, return_inverse=True)
    middles = (edges[:-1] + edges[1:]) / 2
    if chart.by_job:
        layers = [(_job_lines(chart, rows, middles, fill_of, colours), frame.bar_edges(row_of_y))]
    else:
        fills = fill_of[:1]
        if (fill_of != fill_of[0]).any():
            fills = fill_of.take(chart.work.steps // len(chart.plan.machines)).take(
                chart.work.next_to_end(rows, middles)
            )
        work = _shaded(fills, chart.work.coverage(rows, edges))
        for spans, colour in ((chart.changeovers, colours.changeover), (chart.blocking, colours.waiting)):
            if len(spans):
                work += _shaded(colour.rgba(), spans.coverage(rows, edges) * 0.6)
        waits = _shaded(colours.waiting.rgba(), chart.waits.coverage(rows, edges))
        layers = [(work, frame.bar_edges(row_of_y)), (waits, frame.wait_edges(row_of_y))]
    shown = np.full(height, -1)  # the last line is empty
    for number, (_, (top, bottom)) in enumerate(layers):
        shown = np.where((y > top) & (y < bottom), number * len(rows) + line_of_y, shown)
    lines = np.vstack([*(lines for lines, _ in layers), np.zeros(width, np.uint32)])
    for first in range(0, height, _SLICE):
        pixels = lines.take(shown[first : first + _SLICE], axis=0)
        image = QImage(pixels.data, width, len(pixels), QImage.Format.Format_ARGB32_Premultiplied)
        painter.drawImage(
            QRectF(plot.left(), plot.top() + first / density, width / density, len(pixels) / density), image
        )


def _shaded(colours: Pixels | int, share: NDArray[np.float32]) -> Pixels:
    """A pixel is as opaque as it is covered, so idle time shows through however short the gaps are."""
    opacity = (share * 256.001).clip(0, 256).astype(np.uint32)
    red_and_blue, alpha_and_green = (colours & _EVEN_BYTES) * opacity >> 8, (colours >> 8 & _EVEN_BYTES) * opacity
    return np.asarray(red_and_blue & _EVEN_BYTES | alpha_and_green & _EVEN_BYTES << 8, np.uint32)


def _job_lines(chart: Chart, rows: Ints, places: Floats, fill_of: Pixels, colours: Colours) -> Pixels:
    """Each line is runs of pixels: nothing, then work and waiting by turns, then nothing."""
    lengths = np.diff(places.searchsorted(chart.turns[rows]), prepend=0, append=len(places))
    runs = np.zeros(lengths.shape, np.uint32)
    runs[:, 1::2], runs[:, 2:-1:2] = fill_of[chart.table.order[rows], None], colours.waiting.rgba()
    return np.repeat(runs.ravel(), lengths.ravel()).reshape(len(rows), -1)
