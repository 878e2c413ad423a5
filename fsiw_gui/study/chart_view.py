"""Shows one of a study's charts: pan, zoom, point at anything for its figures, double-click a result."""

from math import hypot, inf

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QMouseEvent, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyleOptionGraphicsItem, QWidget

from fsiw_engine.study.charts import Axis, Box, Chart, Dot, Line
from fsiw_gui import theme
from fsiw_gui.messages import caption, plain_label
from fsiw_gui.widgets.layouts import hbox, vbox

_REACH = 7  # of the pointer, in pixels
_HINT = "Point at anything for its figures. Drag to pan, turn the wheel or press + and - to zoom, Home shows all."
_PAN: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_ZOOM: dict[int, float] = {Qt.Key.Key_Plus: 0.8, Qt.Key.Key_Equal: 0.8, Qt.Key.Key_Minus: 1.25}


class ChartView(QWidget):
    result_chosen = Signal(str, str)  # instance, method

    def __init__(self, chart: Chart, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.chart = chart
        self.plot = pg.PlotWidget(enableMenu=False)
        self.plot.setAccessibleName(chart.title)
        self.readout = plain_label(_HINT, tone="muted", wrap=True)
        self.legend = QListWidget()
        self._box = self.plot.getViewBox()
        self._curves: list[tuple[Line, pg.PlotCurveItem]] = []
        vbox(caption(chart.title, 1.05), (hbox((self.plot, 1), self.legend), 1), self.readout, on=self)
        self._add_shapes()
        self._add_legend()
        self._dress()
        self._box.invertY(chart.y.names)
        self._box.setLimits(xMin=chart.x.low, yMin=chart.y.low, yMax=chart.y.high)
        self._box.setLimits(xMax=max([chart.x.high, *(line.x[-1] for line in chart.lines)]))
        self.plot.hideButtons()
        self.show_all()
        for source in (self.plot, self.plot.viewport()):
            source.installEventFilter(self)

    def show_all(self) -> None:
        x, y = self.chart.x, self.chart.y
        self._box.setRange(xRange=(x.low, x.high), yRange=(y.low, y.high), padding=0)

    def pixel_of(self, x: float, y: float) -> QPointF:
        return QPointF(self._box.mapViewToScene(QPointF(x, y)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            return self._press(event.key())
        if isinstance(event, QMouseEvent) and watched is not self.plot:
            if event.type() == QEvent.Type.MouseMove and not event.buttons():
                self._point_at(event.position())
            elif event.type() == QEvent.Type.MouseButtonDblClick:
                if dot := self._dot_at(event.position()):
                    self.result_chosen.emit(dot.instance, dot.method)
                else:
                    self.show_all()
        return False

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._dress()

    def _add_shapes(self) -> None:
        chart = self.chart
        if chart.boxes:
            self.plot.addItem(_Boxes(chart))
        for line in chart.lines:
            curve = pg.PlotCurveItem(line.x, line.y, pen=_pen(line), antialias=True)
            self.plot.addItem(curve)
            if line.name:
                self._curves.append((line, curve))
        brushes = {colour: pg.mkBrush(f"{colour}90") for colour in {dot.colour for dot in chart.dots}}
        spots = [{"pos": (dot.x, dot.y), "brush": brushes[dot.colour]} for dot in chart.dots]
        self.plot.addItem(pg.ScatterPlotItem(spots, size=7, pen=None))

    def _add_legend(self) -> None:
        for line, _ in self._curves:
            sample = QPixmap(28, 12)
            sample.fill(Qt.GlobalColor.transparent)
            with QPainter(sample) as painter:
                painter.setPen(_pen(line, 2))
                painter.drawLine(0, 6, 28, 6)
            self.legend.addItem(QListWidgetItem(QIcon(sample), line.name))
            self.legend.setIconSize(sample.size())
        self.legend.setAccessibleName("Legend")
        self.legend.setFixedWidth(self.legend.sizeHintForColumn(0) + 28)
        self.legend.setHidden(not self._curves)
        self.legend.currentRowChanged.connect(self._single_out)

    def _dress(self) -> None:
        colours = theme.colours()
        self.plot.setBackground(colours.surface)
        self.plot.getPlotItem().setContentsMargins(4, 10, 12, 4)
        for side, axis in (("bottom", self.chart.x), ("left", self.chart.y)):
            self._dress_axis(self.plot.getAxis(side), axis, colours)

    @staticmethod
    def _dress_axis(item: pg.AxisItem, axis: Axis, colours: theme.Colours) -> None:
        item.setPen(colours.border)
        item.setTextPen(colours.text)
        item.setLabel(axis.label, siPrefixEnableRanges=(), color=colours.muted.name())
        item.setZValue(-1000)
        if axis.names:
            item.setTicks([list(axis.ticks), []])
            item.setStyle(tickLength=0, hideOverlappingLabels=False)
        else:
            item.setGrid(130)
            item.setStyle(maxTickLevel=1)

    def _single_out(self, row: int) -> None:
        for at, (line, curve) in enumerate(self._curves):
            curve.setPen(_pen(line, 2 if at == row else 1))
            curve.setOpacity(1 if row in (at, -1) else 0.3)

    def _press(self, key: int) -> bool:
        if key in _PAN:
            (across, up), view = _PAN[key], self._box.viewRect()
            self._box.translateBy(
                x=across * view.width() / 10, y=up * view.height() / (-10 if self.chart.y.names else 10)
            )
        elif key in _ZOOM:
            self._box.scaleBy(x=_ZOOM[key], y=_ZOOM[key])
        elif key == Qt.Key.Key_Home:
            self.show_all()
        else:
            return False
        return True

    def _point_at(self, pixel: QPointF) -> None:
        point = self._box.mapSceneToView(pixel)
        x, y = point.x(), point.y()
        boxes = (box for box in self.chart.boxes if box.left <= x <= box.right and box.low <= y <= box.high)
        shares = [float(np.interp(x, line.x, line.y)) for line, _ in self._curves]
        distances = [abs(self.pixel_of(x, share).y() - pixel.y()) for share in shares]
        row = int(np.argmin(distances)) if min(distances, default=inf) <= _REACH else -1
        self.legend.setCurrentRow(row)
        if dot := self._dot_at(pixel):
            self.readout.setText(f"{dot.tip}. A double-click opens its Gantt chart.")
        elif row >= 0:
            name = self._curves[row][0].name
            self.readout.setText(f"{name}: {shares[row]:.1f}% of the instances are within {x:.3f} times the best cost.")
        else:
            self.readout.setText(next((box.tip for box in boxes), _HINT))

    def _dot_at(self, pixel: QPointF) -> Dot | None:
        point, (wide, high) = self._box.mapSceneToView(pixel), self._box.viewPixelSize()
        x, y = point.x(), point.y()
        distances = [hypot((dot.x - x) / wide, (dot.y - y) / high) for dot in self.chart.dots]
        return self.chart.dots[int(np.argmin(distances))] if min(distances, default=inf) <= _REACH else None


class _Boxes(pg.GraphicsObject):  # type: ignore[misc]
    """All boxes as one item, drawn in pixels so that their text keeps its size."""

    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self._chart = chart

    def boundingRect(self) -> QRectF:
        x, y = self._chart.x, self._chart.y
        return QRectF(x.low, y.low, x.high - x.low, y.high - y.low)

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        to_pixels = painter.transform()
        painter.resetTransform()
        painter.setFont(theme.scaled_font(0.85))
        metrics = painter.fontMetrics()
        for box in self._chart.boxes:
            area = to_pixels.mapRect(_area(box))
            painter.fillRect(area.adjusted(0, 0, -1, -1) if box.text else area, QColor(box.fill))
            if box.text and metrics.horizontalAdvance(box.text) < area.width() and metrics.ascent() < area.height():
                painter.setPen(QColor(box.ink))
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter, box.text)


def _area(box: Box) -> QRectF:
    return QRectF(QPointF(box.left, box.low), QPointF(box.right, box.high))


def _pen(line: Line, weight: int = 1) -> QPen:
    pen: QPen = pg.mkPen(line.colour, width=1.5 * weight)
    if line.dashes:
        pen.setDashPattern(list(line.dashes))
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    return pen
