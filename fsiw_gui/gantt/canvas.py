"""The chart in a pyqtgraph view that can be panned and zoomed, by mouse and by keyboard."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import floor

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.crews import crews_height
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame, corners
from fsiw_engine.drawing.chart.names import names_width
from fsiw_engine.drawing.chart.picture import NOTHING, paint_chart, plot_rect
from fsiw_engine.timing.timetable import NOBODY
from fsiw_gui import theme
from fsiw_gui.gantt.hits import station_at
from fsiw_gui.gantt.tips import tip_at
from fsiw_gui.gantt.zooming import ZOOM_STEP, next_days, on_the_work, row_height, shortest_view
from fsiw_gui.messages import plain_tooltip


class _Drawing(pg.GraphicsObject):  # type: ignore[misc]
    """One item for the whole picture: an item for each bar would take seconds to lay out."""

    def __init__(self, draw: Callable[[QPainter], None]) -> None:
        super().__init__()
        self._draw = draw

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 1 << 15, 1 << 15)

    def paint(self, painter: QPainter, *_: object) -> None:
        self._draw(painter)


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """The view box holds what is in view, within the plan's limits: places on the time axis, and rows."""

    view_changed = Signal()

    def __init__(self, parent: QWidget | None = None, *, legend: bool = True) -> None:
        self.chart: Chart | None = None  # pyqtgraph sends a resize event while it is being made
        super().__init__(parent, background=None)
        self.frame: Frame | None = None
        self.lit = NOTHING
        self.extent = (0.0, 1.0)
        self.names_width = 0
        self._message, self._legend = "", legend
        self._folded_stations = frozenset[str]()
        self._limits: object = None
        self._held_at: QPointF | None = None
        self._box = pg.ViewBox(enableMenu=False, invertY=True)
        self._box.disableAutoRange()
        self._drawing = _Drawing(self.draw)
        self.addItem(self._box)
        self.addItem(self._drawing)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)  # or the view box asks for a second paint
        self.viewport().setAutoFillBackground(False)  # `draw` covers it, so nothing need be painted underneath
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(240, 110)
        self.setAccessibleName("Gantt chart")

    @property
    def fitted(self) -> bool:
        return self.frame is None or self._magnification(self.frame.last - self.frame.first) < 1.0001

    def show_chart(self, chart: Chart, *, extent: tuple[float, float] | None = None, names: int = 0) -> None:
        """Keeps the zoom. Charts that are compared share an `extent` and a width of their `names`."""
        before, was_whole = self.frame, self.fitted
        if chart.folded_stations != self._folded_stations:
            chart = replace(chart, folded_stations=self._folded_stations)
        self.chart, self.extent, self.names_width = chart, extent or chart.extent, names or names_width(chart)
        if before is None or was_whole:
            self.fit()
        elif before.axis.folded == chart.axis.folded:
            self.look_at(before.first, before.last, before.top)
        else:
            axis = replace(before.axis, folded=chart.axis.folded)
            first, last = axis.clock_place(before.clock_range).tolist()
            self.look_at(first, last, before.top)

    def fold(self, stations: Iterable[str]) -> None:
        """Let the machines of each of these stations share the height of one row, and unfold all others."""
        self._folded_stations = frozenset(stations)
        if self.chart:
            self.show_chart(self.chart, extent=self.extent, names=self.names_width)

    def fold_or_unfold(self) -> None:
        """All stations at once."""
        if self.chart:
            stations = (station.name for station in self.chart.plan.machines if len(station.parallel) > 1)
            self.fold(() if self._folded_stations else stations)

    def middle_of(self, step: int, share: float = 0.5) -> QPointF:
        """Halfway down a step's bar, at a share of its length."""
        assert self.chart
        assert self.frame
        left, right = self.chart.left[step], self.chart.right[step]
        lanes = None if self.chart.lanes is None else self.chart.lanes[step]
        top, bottom = self.frame.lane_edges(self.chart.rows[step], lanes)
        return QPointF(float(self.frame.x_of_place(left + (right - left) * share)), float(top + bottom) / 2)

    def show_message(self, text: str) -> None:
        self.chart, self.frame, self._message = None, None, text
        self.view_changed.emit()
        self.redraw()

    def redraw(self) -> None:
        self.viewport().update()

    def draw(self, painter: QPainter) -> None:
        rect, colours = QRectF(self.viewport().rect()), theme.colours()
        if self.chart and self.frame:
            paint_chart(painter, rect, self.chart, self.frame, colours, self.lit)
        else:
            painter.fillRect(rect, colours.surface)
            painter.setPen(colours.muted)
            flags = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextWordWrap)
            painter.drawText(rect.adjusted(30, 0, -30, 0), flags, self._message)
        edge = corners(0, 0, rect.width() - 1, rect.height() - 1)
        inks.outline(painter, edge, inks.mix(colours.accent, colours.border, 0.6 * self.hasFocus()), 1)

    def fit(self) -> None:
        self.look_at(*self.extent, self.frame.top if self.frame else 0)

    def show_next_days(self) -> None:
        if self.chart:
            self.look_at(*next_days(self.chart), self.frame.top if self.frame else 0)
            self._follow_the_work(in_time=True)

    def look_at(self, first: float, last: float, depth: float, *, at: float = 0) -> None:
        """Show these places, with the `depth` of `Frame` so many pixels below the top of the plot."""
        if self.chart is None:
            return
        plot = plot_rect(QRectF(self.viewport().rect()), self.chart, self.names_width, legend=self._legend)
        crews = crews_height(self.chart, plot.height())
        plot.setHeight(plot.height() - crews)
        count, (begin, end) = float(self.chart.depths[-1]), self.extent
        length = min(max(last - first, shortest_view(self.chart, self.extent)), end - begin)
        height = row_height(self.chart, plot)
        rows = plot.height() / height
        if self._limits != (limits := (plot, begin, end, max(count, rows))):  # setting them is slow
            self._limits = limits
            self._box.setGeometry(plot)
            self._box.setLimits(xMin=begin, xMax=end, yMin=0, yMax=max(count, rows))
        first, top = (first + last - length) / 2, depth - at / height
        self._box.setRange(xRange=(first, first + length), yRange=(top, top + rows), padding=0)
        (first, last), (top, _) = self._box.viewRange()
        density = self.devicePixelRatioF()
        self.frame = Frame(self.chart.axis, plot, first, last, top, height, self.chart.depths, density, crews)
        self.view_changed.emit()
        self.redraw()

    def zoom(self, factor: float, around: QPointF | None = None) -> None:
        """What is under the point stays there. Without one, that is the selection if it is in view."""
        if self.chart and (frame := self.frame):
            around = around or self._focus(frame)
            length = frame.last - frame.first
            factor = min(factor, length / shortest_view(self.chart, self.extent))
            place, y = float(frame.place_at(around.x())), max(around.y(), frame.plot.top())
            first, last = (place + (edge - place) / factor for edge in (frame.first, frame.last))
            self.look_at(first, last, float(frame.depth_at(y)), at=y - frame.plot.top())
            self._follow_the_work(in_time=True)

    def pan(self, right: float, down: float) -> None:
        """By so many pixels."""
        if frame := self.frame:
            shift = right / frame.pixels_per_second
            self.look_at(frame.first + shift, frame.last + shift, frame.top, at=-down)
            self._follow_the_work(in_time=abs(right) >= abs(down))

    def reveal(self, position: int, *, zoom: bool = False) -> None:
        """Bring a job into view. With `zoom` it fills most of the plot."""
        if not (self.chart and (frame := self.frame)):
            return
        table, job = self.chart.table, self.chart.table.order[position]
        begin = float(frame.axis.place(table.first_start[job]))
        end = float(frame.axis.place(table.finish[job], end=True))
        length = (end - begin) * 1.4 if zoom else frame.last - frame.first
        margin = max(min(length * 0.1, (length - end + begin) / 2), length * 0.02)
        first = frame.first
        if zoom or end < first or begin > first + length:
            first = begin - max((length - end + begin) / 2, margin)
        elif not first <= begin <= end <= first + length:
            first = min(max(first, end + margin - length), begin - margin)
        machine = 0 if table.first_step[job] == NOBODY else table.machine[table.first_step[job]]
        row = floor(self.chart.depths[position if self.chart.by_job else machine])
        if not zoom and frame.top <= row <= frame.depth_at(frame.plot.bottom()) - 1:
            self.look_at(first, first + length, frame.top)
        else:
            self.look_at(first, first + length, row + 0.5, at=frame.plot.height() / 2)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.chart and self.frame:
            self.look_at(self.frame.first, self.frame.last, self.frame.top)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel zooms; with Shift it moves through time, and over the names through the rows."""
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan(-(turn.x() or turn.y()), 0)
        elif event.position().x() < self.names_width:
            self.pan(0, -turn.y() / 2)
        else:
            self.zoom(1.3 ** (turn.y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        station = station_at(self.chart, self.frame, event.position()) if self.chart and self.frame else None
        if station is not None and event.button() == Qt.MouseButton.LeftButton:
            self.fold(self._folded_stations ^ {station})
        elif event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._held_at = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held_at is not None and event.buttons():
            self.viewport().setCursor(Qt.CursorShape.SizeAllCursor)
            shift, self._held_at = self._held_at - event.position(), event.position()
            self.pan(shift.x(), shift.y())
        elif QToolTip.isVisible():
            self._show_tip(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held_at = None
        self.viewport().unsetCursor()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.position().x() < self.names_width:
            self.mousePressEvent(event)
        else:
            self.fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, width, height = Qt.Key, self.width(), self.frame.plot.height() if self.frame else 0
        whole = self._magnification(self.frame.last - self.frame.first) * width if self.frame else 0
        commands: dict[int, Callable[[], None]] = {
            key.Key_Plus: lambda: self.zoom(ZOOM_STEP),
            key.Key_Equal: lambda: self.zoom(ZOOM_STEP),
            key.Key_Minus: lambda: self.zoom(1 / ZOOM_STEP),
            key.Key_0: self.fit,
            key.Key_N: self.show_next_days,
            key.Key_F: self.fold_or_unfold,
            key.Key_Left: lambda: self.pan(-width / 8, 0),
            key.Key_Right: lambda: self.pan(width / 8, 0),
            key.Key_Home: lambda: self.pan(-whole, 0),
            key.Key_End: lambda: self.pan(whole, 0),
            key.Key_PageUp: lambda: self.pan(0, -height * 0.8),
            key.Key_PageDown: lambda: self.pan(0, height * 0.8),
        }
        commands.get(event.key(), event.ignore)()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            self._show_tip(QPointF(event.pos()))
            return True
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(max(1 + event.value(), 0.1), event.position())
            return True
        return bool(super().viewportEvent(event))

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.redraw()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.redraw()

    def _show_tip(self, point: QPointF) -> None:
        text = tip_at(self.chart, self.frame, point) if self.chart and self.frame else ""
        QToolTip.showText(self.viewport().mapToGlobal(point.toPoint()), plain_tooltip(text), self)

    def _magnification(self, length: float) -> float:
        return (self.extent[1] - self.extent[0]) / length

    def _focus(self, frame: Frame) -> QPointF:
        assert self.chart
        for step in self.chart.table.first_step[self.chart.table.order[self.lit[:1]]].tolist():
            if step != NOBODY and frame.plot.contains(point := self.middle_of(step, 0)):
                return point
        return frame.plot.center()

    def _follow_the_work(self, *, in_time: bool) -> None:
        if self.chart and self.chart.by_job and (frame := self.frame):
            first, top = on_the_work(self.chart, frame, in_time=in_time)
            if (first, top) != (frame.first, frame.top):
                self.look_at(first, first + frame.last - frame.first, top)
