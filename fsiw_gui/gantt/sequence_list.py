"""The jobs in their order, with their marks and entry times. They can be dragged here as in the chart."""

from __future__ import annotations

from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QPointF,
    QRectF,
    QSize,
    Qt,
)
from PySide6.QtGui import QAction, QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from fsiw_engine import Schedule
from fsiw_engine.reports.causes import Teller
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.gantt import inks
from fsiw_gui.gantt.drag import JobDrag, Pointer, edge_push
from fsiw_gui.gantt.strip import UPRIGHT_WIDTH, marker_row, paint_strip, row_edges, slot_between
from fsiw_gui.gantt.tips import job_tip
from fsiw_gui.gantt.view import show_job_menu
from fsiw_gui.messages import plain_tooltip
from fsiw_gui.runner import Runner

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_ROW_HEIGHT = 23


class SequenceModel(QAbstractTableModel):
    """One column, which the delegate lays out: a repaint then calls into Python once for each row."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.names: tuple[str, ...] = ()
        self.schedule: Schedule | None = None

    def show(self, names: tuple[str, ...], schedule: Schedule | None) -> None:
        if resized := len(names) != len(self.names):
            self.beginResetModel()
        self.names, self.schedule = names, schedule
        if resized:
            self.endResetModel()
        elif names:
            self.dataChanged.emit(self.index(0, 0), self.index(len(names) - 1, 0))

    def marks(self, row: int) -> list[inks.Badge]:
        if self.schedule is None:
            return []
        plan, grid = self.schedule.plan, self.schedule.grid
        has: dict[inks.Badge, object] = {
            "frozen": row < len(plan.frozen),
            "pin": self.names[row] in plan.pins,
            "moved": row < len(plan.frozen) and grid.moved[row].any(),
            "late": grid.lateness[row],
        }
        return [mark for mark, there in has.items() if there]

    def entry(self, row: int) -> str:
        return Teller(self.schedule).moment(self.schedule.grid.start[row, 0]) if self.schedule else ""

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else 1

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if index.isValid() and role == Role.DisplayRole:
            return self.names[index.row()]
        if index.isValid() and self.schedule and role in (Role.ToolTipRole, Role.AccessibleTextRole):
            text = job_tip(self.schedule, index.row())
            return plain_tooltip(text) if role == Role.ToolTipRole else text
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return (
            "Sequence and entry times"
            if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal
            else None
        )


class _RowPainter(QStyledItemDelegate):
    def __init__(self, model: SequenceModel) -> None:
        super().__init__(model)
        self._model = model
        self.colours = theme.colours()

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:  # its stub lacks the fields
        model, row, colours, rect = self._model, index.row(), self.colours, QRectF(option.rect)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, colours.selection)
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.fillRect(QRectF(rect.left(), rect.top(), 2, rect.height()), colours.accent)
        marks, entry = model.marks(row), model.entry(row)
        number = QRectF(rect.left(), rect.top(), 8 + 7 * len(str(len(model.names))), rect.height())
        inks.write(painter, number, str(row + 1), colours.muted, inks.RIGHT)
        rect.adjust(number.width() + 8, 0, -6, 0)
        inks.write(painter, rect, entry, colours.muted, inks.RIGHT)
        rect.setRight(rect.right() - max(inks.text_width(entry) + 4, UPRIGHT_WIDTH - 2))
        for mark in reversed(marks):
            inks.badge(painter, QPointF(rect.right() - inks.BADGE_SIZE / 2, rect.center().y()), mark, colours)
            rect.setRight(rect.right() - inks.BADGE_SIZE - 2)
        inks.write(painter, rect, model.names[row], colours.bad if "late" in marks else colours.text, size=12)


class SequenceList(QTableView):
    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.job_actions: list[QAction] = []
        self._document, self._drag = document, JobDrag.of(document, runner)
        self._model = SequenceModel(self)
        self._pointer = Pointer()
        self._following = False
        self.setModel(self._model)
        self._row_painter = _RowPainter(self._model)
        self.setItemDelegate(self._row_painter)
        self.setAccessibleName("Sequence")
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setSectionsClickable(False)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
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
                y = min(max(marker_row(move) * height, 1), len(self._model.names) * height - 2) - self.verticalOffset()
                painter.fillRect(QRectF(0, y - 1, strip.left(), 3), colours.accent)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._drag.move:  # a second button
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
            self._drag.begin(self, self._scroll_at_edge)
        if self._drag.source is self:
            self._aim()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed_at = self._pointer.release()
        self._drag.drop()
        if pressed_at is not None and not event.modifiers() and (index := self.indexAt(pressed_at.toPoint())).isValid():
            self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
            self._document.job_sought.emit(self._model.names[index.row()])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        if event.key() == Qt.Key.Key_Escape and self._document.selection:
            self._document.select(())
        else:
            super().keyPressEvent(event)
        if (row := self.currentIndex().row()) not in (before, -1):
            self._document.job_sought.emit(self._model.names[row])

    def moveCursor(self, action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """Home and End go to the first and last job; a table does that only with Ctrl."""
        return super().moveCursor(action, modifiers | Qt.KeyboardModifier.ControlModifier)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        show_job_menu(self, self.job_actions, event.globalPos())

    def _refresh(self) -> None:
        shown = self._document.shown
        self._model.show((shown or self._document.plan).sequence, shown)
        self._show_selection()

    def _select(self) -> None:
        if not self._following:
            self._document.select([self._model.names[row] for row in self._selected_rows()])

    def _selected_rows(self) -> list[int]:
        selection = self.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        return sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})

    def _follow_selection(self) -> None:
        if self._show_selection() and self._document.selection:
            self.scrollTo(self.currentIndex())

    def _show_selection(self) -> bool:
        """Whether that changed anything."""
        chosen, model, selection = set(self._document.selection), self._model, self.selectionModel()
        rows = np.flatnonzero([name in chosen for name in model.names])
        if rows.tolist() == self._selected_rows():
            return False
        spans = QItemSelection()
        for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if len(rows) else ():
            spans.select(model.index(int(run[0]), 0), model.index(int(run[-1]), 0))
        self._following = True
        selection.select(spans, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if len(rows) and self.currentIndex().row() not in rows:
            selection.setCurrentIndex(model.index(int(rows[0]), 0), QItemSelectionModel.SelectionFlag.NoUpdate)
        self._following = False
        return True

    def _seek(self, job: str) -> None:
        if job in self._model.names:
            self.scrollTo(self._model.index(self._model.names.index(job), 0))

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
