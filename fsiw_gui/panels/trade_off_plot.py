"""Idle time against waiting time, with a point for each aim."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Signal
from PySide6.QtWidgets import QFrame

from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.model.wording import say_number
from fsiw_engine.reports.figures import Figure
from fsiw_gui import theme

Figures = dict[str, Figure]


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """As numbers are written everywhere else, and never as 1e+06."""
        return [say_number(Decimal(value), 6) if value >= 0 else "" for value in values]


class TradeOffPlot(pg.PlotWidget):  # type: ignore[misc]
    """The nearer a point is to the lower left corner, the less time is lost."""

    chosen = Signal(int)  # the key of the point that was clicked

    def __init__(self) -> None:
        super().__init__(enableMenu=False, axisItems={side: _Axis(side) for side in ("left", "bottom")})
        self.labels: list[pg.TextItem] = []
        self.setMouseEnabled(False, False)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.hideButtons()
        self.getPlotItem().setContentsMargins(4, 6, 6, 6)
        self.setAntialiasing(True)
        self.getViewBox().setDefaultPadding(0.16)
        self.getViewBox().sigTransformChanged.connect(self._spread_labels)
        self.points = pg.ScatterPlotItem(size=11, hoverable=True, hoverSize=15, tip=None, pen=None)
        self.points.sigClicked.connect(lambda _, points: self.chosen.emit(points[0].data()))

    def show_points(self, found: dict[int, tuple[str, Figures]], present: Figures | None, *, in_hours: bool) -> None:
        """`found` has a label and figures for each key. A ring marks the `present` plan."""
        colours = theme.colours()
        self.labels = []
        self.clear()
        self.setBackground(colours.surface)
        for side, title in (("bottom", "Machines idle"), ("left", "Jobs waiting")):
            axis = self.getAxis(side)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            text = title + " (h)" * in_hours
            axis.setLabel(text, siPrefixEnableRanges=(), color=colours.muted.name())  # else 0.03 reads 30
        brush = pg.mkBrush(colours.accent if self.isEnabled() else colours.back_idle)
        self.points.setData([{"pos": _place(shown), "data": key, "brush": brush} for key, (_, shown) in found.items()])
        self.addItem(self.points)
        names: dict[tuple[float, float], str] = {}
        for label, shown in found.values():
            names.setdefault(_place(shown), label)
        if present:
            now = _place(present)
            ring = pg.ScatterPlotItem(pos=[now], size=19, brush=None, pen=pg.mkPen(colours.text, width=1.5))
            ring.setZValue(-1)
            self.addItem(ring)
            names = {now: "This plan"} | {place: label for place, label in names.items() if place != now}
        if len(names) == 1:  # a lone point spans no range of its own
            ((x, y),) = names
            self.setRange(xRange=(0, 2 * x or 1), yRange=(0, 2 * y or 1), padding=0)
        else:
            self.enableAutoRange()
        self.labels = [self._write(label, place) for place, label in names.items()]
        self._spread_labels()

    def _write(self, text: str, place: tuple[float, float]) -> pg.TextItem:
        label = pg.TextItem(text, theme.colours().muted)
        label.setFont(theme.scaled_font(0.85))
        label.textItem.document().setDocumentMargin(0)
        label.setPos(*place)
        label.setZValue(-2)
        self.addItem(label, ignoreBounds=True)
        return label

    def _spread_labels(self) -> None:
        """Each takes the first side of its point that is free. One that finds none is left to the table."""
        view = self.getViewBox()
        points = [view.mapViewToScene(label.pos()) for label in self.labels]
        taken = [QRectF(point.x() - 6, point.y() - 6, 12, 12) for point in points]
        for label, point in zip(self.labels, points, strict=True):
            size = label.textItem.boundingRect().size()
            free = (
                box
                for box in _around(point, size)
                if view.sceneBoundingRect().contains(box) and not any(map(box.intersects, taken))
            )
            box = next(free, None)
            label.setVisible(box is not None)
            if box is not None:
                label.setAnchor(((point.x() - box.left()) / size.width(), (point.y() - box.top()) / size.height()))
                taken.append(box.adjusted(-4, 0, 4, 0))


def _around(point: QPointF, size: QSizeF) -> Iterator[QRectF]:
    for right, down in ((1, -1), (-1, 1), (0, -1), (0, 1), (1, 0), (-1, 0), (1, 1), (-1, -1)):
        box, gap = QRectF(QPointF(), size), 7 if right and down else 11
        box.moveCenter(point + QPointF(right * (size.width() / 2 + gap), down * (size.height() / 2 + gap)))
        yield box


def _place(of: Figures) -> tuple[float, float]:
    unit = of["idle"].unit
    hours = SECONDS_IN[unit] / SECONDS_IN["hours"] if unit else 1
    return float(of["idle"].value) * hours, float(of["waiting"].value) * hours
