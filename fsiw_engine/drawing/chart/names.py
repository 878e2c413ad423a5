"""Paints the names beside the plot. Where a station has several machines, they stand under its name."""

from collections.abc import Iterable
from heapq import nlargest
from math import ceil

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPolygonF

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame, corners
from fsiw_engine.drawing.palette import Colours
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.language import present_language, tr

_LOWEST_ROW_WITH_LOAD = 34
_LINE = 10  # the fewest pixels from one name to the next
_ARROW = 18  # pixels before a station's name
_NARROWEST, _WIDEST, _WIDEST_GROUPED = 64, 280, 170


def names_width(chart: Chart) -> int:
    """The pixels that the names need."""
    if not chart.is_grouped:
        crews = (f"{chart.plan.crews[crew].name} 00" for crew in chart.crews)
        return min(max(widest_name([*chart.row_names, *crews], bold=True) + 20, _NARROWEST), _WIDEST)
    machines = (own.name for station in chart.plan.machines for own in station.parallel)
    return _stations_width(chart) + min(max(widest_name(machines) + 16, _NARROWEST), _WIDEST_GROUPED)


def paint_names(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, left: float, lit: Ints) -> None:
    """Every name, unless one page has to hold hundreds of rows. High rows add their machine's load."""
    plot, every = frame.plot, ceil(_LINE / frame.row_height)
    rows = [row for row in np.flatnonzero(frame.shows).tolist() if row % every == 0]
    size, right = 12 if frame.row_height >= 16 else 10, round(plot.left()) - 8
    names, chosen = chart.row_names, set(lit.tolist()) if chart.by_job else set()
    late = set(np.flatnonzero(chart.table.lateness[chart.table.order]).tolist()) if chart.by_job else set()
    with inks.saved(painter, QRectF(left, plot.top() - 4, plot.right() - left, plot.height() + 8)):
        if chart.is_grouped:
            _paint_stations(painter, chart, frame, colours, left, size)
            left, stations = left + _stations_width(chart), chart.plan.machine_names
            rows = [row for row in rows if chart.depths[row + 1] - chart.depths[row] >= 1]
            names = tuple("" if own.name == stations[own.station] else own.name for own in chart.plan.resources)
        middles = np.add(*frame.bar_edges(rows)) / 2
        if not chart.by_job and frame.row_height >= _LOWEST_ROW_WITH_LOAD:
            for row, y in zip(rows, middles.tolist(), strict=True):
                line = QRectF(left, y if names[row] else y - 7, right - left, 14)
                is_outside = chart.plan.machines[chart.station_of_row[row]].outside
                share = present_language().percent(round(100 * chart.loads[row]))
                load = tr("outside") if is_outside else tr("{share} busy", share=share)
                inks.write(painter, line, load, colours.muted, inks.RIGHT, 9)
            middles -= 6
        room, top, bottom, look = int(right - left) - 5, plot.top(), plot.bottom(), None
        for row, y in zip(rows, middles.tolist(), strict=True):
            if top <= y <= bottom:
                text, own_size, width = inks.fitted(names[row], room, size, row in chosen)
                if look != (look := (row in late, row in chosen, own_size)):  # a new pen takes longer than writing
                    painter.setPen(colours.bad if row in late else colours.text)
                    painter.setFont(inks.font(own_size, bold=row in chosen))
                painter.drawText(right - width, inks.baseline(y, size), text)


def _paint_stations(painter: QPainter, chart: Chart, frame: Frame, colours: Colours, left: float, size: int) -> None:
    """A line above each station, and its name beside the first of its rows in view. An arrow shows that it folds."""
    plan, plot, free_from = chart.plan, frame.plot, frame.plot.top()
    for k in np.unique(chart.station_of_row[frame.shows]).tolist():
        own, name = plan.resources_at[k], plan.machine_names[k]
        top, bottom = frame.y([own.start, own.stop]).tolist()
        if top > plot.top() and frame.row_height >= _LINE:
            inks.fill(painter, corners(left + 4, top, plot.right(), top + 1), colours.grid)
        y = min(max(top, plot.top()), bottom - frame.row_height) + (frame.row_height + frame.gutter - 2) / 2
        if not free_from <= y <= plot.bottom():
            continue
        free_from, folded = y + _LINE, name in chart.folded_stations and len(own) > 1
        line = QRectF(left + _ARROW, y - 8, _stations_width(chart) - _ARROW, 16)
        inks.write(painter, line, name, colours.text, size=size, bold=True)
        if len(own) > 1:
            arrow = ((-2, -4), (3, 0), (-2, 4)) if folded else ((-4, -2), (0, 3), (4, -2))
            with inks.saved(painter, smooth=True):
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(colours.muted)
                painter.drawPolygon(QPolygonF([QPointF(left + _ARROW / 2 + 1 + dx, y + dy) for dx, dy in arrow]))
        if folded:
            line = QRectF(line.right(), line.top(), plot.left() - 8 - line.right(), 16)
            inks.write(painter, line, f"all {len(own)}", colours.muted, inks.RIGHT, 10)


def _stations_width(chart: Chart) -> int:
    return _ARROW + min(widest_name(chart.plan.machine_names, bold=True) + 2, _WIDEST_GROUPED)


def widest_name(names: Iterable[str], size: int = 12, *, bold: bool = False) -> int:
    """In pixels. Only the longest are measured."""
    return max((inks.text_width(name, size, bold=bold) for name in nlargest(20, names, key=len)), default=0)
