"""A chart and a sequence list side by side, and a hand on the mouse."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QHBoxLayout, QWidget

from fsiw_gui.gantt import GanttView, SequenceList
from fsiw_gui.gantt.dragging.control import Dragging
from fsiw_gui.gantt.tips import tip_at

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Desk(QWidget):
    def __init__(self, qtbot, document, runner, plan):
        super().__init__()
        self.list, self.view = SequenceList(document, runner), GanttView(document, runner)
        self.canvas, self.drag = self.view.canvas, Dragging.of(document, runner)
        row = QHBoxLayout(self)
        row.addWidget(self.list)
        row.addWidget(self.view, 1)
        self.resize(1350, 350)
        qtbot.addWidget(self)
        with qtbot.waitActive(self):
            self.show()
        document.open(plan)

    def at(self, row, tick):
        """In the middle of the bars of a row."""
        frame = self.canvas.frame
        return QPoint(round(float(frame.x(tick))), int(sum(frame.bar_edges(row)) / 2))

    def bar(self, position, station, share=0.5, visit=0):
        table = self.canvas.chart.table
        point = self.canvas.middle_of(table.step_at(table.order[position], station, visit), share)
        return QPoint(round(point.x()), int(point.y()))

    def line(self, row, share=0.5):
        """In a row of the list."""
        return QPoint(60, self.list.rowViewportPosition(row) + int(self.list.rowHeight(row) * share))

    def tick(self, text):
        """In the menu of stations and crews."""
        menu = self.view.stations.menu()
        menu.aboutToShow.emit()
        next(action for action in menu.actions() if action.iconText() == text).trigger()

    def tip(self, point):
        return tip_at(self.canvas.chart, self.canvas.frame, QPointF(point))

    def colour(self, point):
        return self.canvas.viewport().grab().toImage().pixelColor(point)


def click(view, point, keys=NO_KEY):
    QTest.mouseClick(view.viewport(), LEFT, keys, point)


def carry(view, start, end):
    """Press, and move with the button held."""
    QTest.mousePress(view.viewport(), LEFT, NO_KEY, start)
    QTest.mouseMove(view.viewport(), start + QPoint(12, 0))
    QTest.mouseMove(view.viewport(), end)


def let_go(view, point):
    QTest.mouseRelease(view.viewport(), LEFT, NO_KEY, point)
