"""The jobs in their order, with their marks and times. They can be dragged here as in the chart."""

import numpy as np
from PySide6.QtCore import QItemSelectionModel, QModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QMenu, QTableView, QWidget

from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.gantt.dragging.control import Dragging, Pointer, edge_push
from fsiw_gui.gantt.dragging.jobs import UPRIGHT_WIDTH, marker_row, paint_strip, row_edges, slot_between
from fsiw_gui.gantt.menu import ChartMenus, show_menu
from fsiw_gui.gantt.sequence_rows import Heading, RowPainter, SequenceModel
from fsiw_gui.runner import Runner
from fsiw_gui.widgets.rows import select_rows, selected_rows

_ROW_HEIGHT, _SCROLL_BAR, _WIDEST_FOR_NAMES = 23, 16, 440


class SequenceList(QTableView):
    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.job_actions: list[QAction] = []
        self._document, self._drag = document, Dragging.of(document, runner)
        self._model = SequenceModel(self)
        self._menus = ChartMenus(document, self)
        self._pointer = Pointer()
        self._following = False
        self.setHorizontalHeader(Heading(self._model, self._drag))
        self.setModel(self._model)
        self._row_painter = RowPainter(self._model)
        self.setItemDelegate(self._row_painter)
        self.setAccessibleName("Sequence")
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        self.selectionModel().selectionChanged.connect(self._select)
        self._drag.changed.connect(self.viewport().update)
        document.schedule_changed.connect(self._refresh)
        document.selection_changed.connect(self._follow_selection)
        document.opened.connect(self.scrollToTop)
        document.job_sought.connect(self._seek)
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(215, 200)

    def paintEvent(self, event: QPaintEvent) -> None:
        self._row_painter.colours = colours = theme.colours()
        super().paintEvent(event)
        if move := self._drag.move:
            rect, height = QRectF(self.viewport().rect()), self.rowHeight(0)
            strip = rect.adjusted(rect.width() - UPRIGHT_WIDTH, 0, 0, 0)
            with QPainter(self.viewport()) as painter:
                edges = np.round(row_edges(move) * height) - self.verticalOffset()
                paint_strip(painter, strip, move, edges, colours, upright=True)
                y = min(max(marker_row(move) * height, 1), len(self._model.rows) * height - 2) - self.verticalOffset()
                painter.fillRect(QRectF(0, y - 1, strip.left(), 3), colours.accent)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._drag.gesture:  # a second button
            self._drag.cancel()
            return
        index = self.indexAt(event.position().toPoint())
        held = event.button() == Qt.MouseButton.LeftButton and index.isValid()
        self._pointer.pressed_at = event.position() if held else None
        # A press on a selected job keeps the selection, so that all of it can be dragged.
        if event.modifiers() or not self.selectionModel().isSelected(index):
            super().mousePressEvent(event)
        if held:
            self._drag.get_ready()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pointer.move(event.position()) is not None:
            self._drag.begin(self, self._drag.lift, self._scroll_at_edge)
        if self._drag.source is self:
            self._aim()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed_at = self._pointer.release()
        self._drag.drop()
        if pressed_at is not None and not event.modifiers() and (index := self.indexAt(pressed_at.toPoint())).isValid():
            self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
            self._document.job_sought.emit(self._model.rows[index.row()])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        if event.key() == Qt.Key.Key_Escape and self._document.selection:
            self._document.select(())
        else:
            super().keyPressEvent(event)
        if (row := self.currentIndex().row()) not in (before, -1):
            self._document.job_sought.emit(self._model.rows[row])

    def moveCursor(self, action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """Home and End go to the first and last job; a table does that only with Ctrl."""
        return super().moveCursor(action, modifiers | Qt.KeyboardModifier.ControlModifier)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.addActions(self.job_actions)
        self._menus.add_steps(menu)
        show_menu(menu, event.globalPos())

    def _refresh(self) -> None:
        shown = self._document.shown
        self._model.show((shown or self._document.plan).sequence, shown)
        self.horizontalHeader().viewport().update()
        self.setMinimumWidth(min(self._model.width_for_names + UPRIGHT_WIDTH + _SCROLL_BAR, _WIDEST_FOR_NAMES))
        self._show_selection()

    def _select(self) -> None:
        if not self._following:
            self._document.select([self._model.rows[row] for row in selected_rows(self)])

    def _follow_selection(self) -> None:
        if self._show_selection() and self._document.selection:
            self.scrollTo(self.currentIndex())

    def _show_selection(self) -> bool:
        """Whether that changed anything."""
        chosen, model, selection = set(self._document.selection), self._model, self.selectionModel()
        rows = [row for row, name in enumerate(model.rows) if name in chosen]
        if rows == selected_rows(self):
            return False
        self._following = True
        select_rows(self, rows)
        if rows and self.currentIndex().row() not in rows:
            selection.setCurrentIndex(model.index(rows[0], 0), QItemSelectionModel.SelectionFlag.NoUpdate)
        self._following = False
        return True

    def _seek(self, job: str) -> None:
        if job in self._model.rows:
            self.scrollTo(self._model.index(self._model.rows.index(job), 0))

    def _aim(self) -> None:
        if move := self._drag.move:
            y = min(max(self._pointer.at.y(), 0), self.viewport().height()) + self.verticalOffset()
            self._drag.point_at(slot_between(row_edges(move), y / self.rowHeight(0)))

    def _scroll_at_edge(self) -> None:
        bar = self.verticalScrollBar()
        bar.setValue(bar.value() + round(edge_push(self._pointer.at.y(), 0, self.viewport().height())))

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if self._drag.source is self:
            self._aim()
