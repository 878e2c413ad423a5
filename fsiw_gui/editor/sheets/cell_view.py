"""A table in which cells are typed over, and moved between, as in Excel."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QEvent, QItemSelection, QItemSelectionModel, QObject, QPoint, QRect, Qt
from PySide6.QtGui import QHideEvent, QKeyEvent, QMouseEvent, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from fsiw_engine import InputError
from fsiw_gui import theme
from fsiw_gui.editor.sheets.columns import CellError, Source
from fsiw_gui.editor.sheets.fields import ARROWS, ENTER_KEYS, CellEdit, Refusal, types_with_alt_gr
from fsiw_gui.editor.sheets.notation import OWN_TIME, STEP
from fsiw_gui.editor.sheets.sheet_model import SheetModel
from fsiw_gui.messages import menu_text
from fsiw_gui.widgets.rows import RIGHT, Index

_Hint = QAbstractItemDelegate.EndEditHint
LIST_BUTTON_WIDTH = 16
_TEXT_MARGIN = 3
_CORNER = 7  # the mark of a value that overrides another
_MOST_CHOICES_LISTED = 200  # typing finds the others
_RIGHT = int(RIGHT)


class CellView(QTableView):
    """What is refused stays in its cell to be mended, with the reason beside it."""

    def __init__(self, model: SheetModel[Any]) -> None:
        super().__init__()
        self.cells = model
        self.editor: CellEdit | None = None
        self.refusal = Refusal(self)
        self.choices_menu = QMenu(self)
        self.choices_menu.setStyleSheet("QMenu { menu-scrollable: 1; }")
        self._writing = False
        self._tabbed_from: int | None = None
        self.setModel(model)
        self.setItemDelegate(_Delegate(self))
        self.setTabKeyNavigation(False)
        self.setEditTriggers(self.EditTrigger.DoubleClicked | self.EditTrigger.AnyKeyPressed)
        model.refused.connect(self._refuse)
        model.refreshed.connect(self._check_editor)
        model.document.opened.connect(self.cancel_typing)

    def selected(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that the selection touches; without one, the current cell's."""
        ranges = self.ranges()
        return sorted({r for rows, _ in ranges for r in rows}), sorted({c for _, columns in ranges for c in columns})

    def ranges(self) -> list[tuple[range, range]]:
        parts, current = self.selectionModel().selection(), self.currentIndex()
        if parts.isEmpty() and current.isValid():
            parts = QItemSelection(current, current)
        ranges = (parts.at(at) for at in range(parts.count()))
        return [(range(part.top(), part.bottom() + 1), range(part.left(), part.right() + 1)) for part in ranges]

    def go_to(self, row: int, column: int) -> None:
        self.select_block(range(row, row + 1), range(column, column + 1))

    def select_block(self, rows: range, columns: range) -> None:
        def nearest(row: int, column: int) -> Index:
            return self.cells.index(min(row, self.cells.rowCount() - 1), min(column, self.cells.columnCount() - 1))

        first, flags = nearest(rows[0], columns[0]), QItemSelectionModel.SelectionFlag
        self.selectionModel().setCurrentIndex(first, flags.NoUpdate)
        self.selectionModel().select(QItemSelection(first, nearest(rows[-1], columns[-1])), flags.ClearAndSelect)

    @contextmanager
    def refusing(self, preface: str = "") -> Iterator[None]:
        """Shows an InputError at the cell that it is about, or else at the current one."""
        try:
            yield
        except InputError as error:
            self._refuse(error, preface)

    def start_typing(self) -> None:
        """With the cursor behind the cell's text."""
        if not self.editor and self.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable:
            self.edit(self.currentIndex())
        if self.editor:
            self.editor.typed_over = False
            self.editor.end(False)

    def offer_choices(self) -> None:
        """Drop down the current cell's list, if it has one."""
        index = self.currentIndex()
        if not (index.isValid() and self.finish_typing()):
            return
        self.choices_menu.clear()
        for choice in self.cells.choices(index.row(), self.cells.columns[index.column()])[:_MOST_CHOICES_LISTED]:
            action = self.choices_menu.addAction(menu_text(choice.label))
            action.setCheckable(choice.ticked is not None)
            action.setChecked(bool(choice.ticked))
            action.triggered.connect(partial(self._choose, choice.text))
        if not self.choices_menu.isEmpty():
            self.choices_menu.popup(self.viewport().mapToGlobal(self.visualRect(index).bottomLeft()))

    def finish_typing(self) -> bool:
        """False if the text is refused."""
        if (editor := self.editor) and not self._writing:
            self.write_typed()
            self.closeEditor(editor, _Hint.NoHint)
        return self.editor is None

    def cancel_typing(self) -> None:
        self.refusal.dismiss()
        if self.editor:
            self.closeEditor(self.editor, _Hint.RevertModelCache)

    def write_typed(self) -> None:
        if (editor := self.editor) and not self._writing:
            self._writing = True
            try:
                unchanged = editor.text() == editor.original
                editor.refused = not (unchanged or self.cells.setData(self.cells.index(*editor.cell), editor.entry))
            finally:
                self._writing = False

    def closeEditor(self, editor: QWidget, hint: _Hint) -> None:
        if editor is self.editor and (hint == _Hint.RevertModelCache or not self.editor.refused):
            self.editor = None
            self.refusal.dismiss()
            super().closeEditor(editor, _Hint.NoHint)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = event.key(), event.modifiers()
        if key == Qt.Key.Key_Escape and (self.editor or self.refusal.text):
            self.cancel_typing()
        elif key == Qt.Key.Key_F2:
            self.start_typing()
        elif key == Qt.Key.Key_Down and modifiers & Qt.KeyboardModifier.AltModifier:
            self.offer_choices()
        elif not self.editor and types_with_alt_gr(event):  # Qt takes it for a shortcut
            self._type_over(event)
        elif key in ENTER_KEYS:
            self._enter(-1 if modifiers & Qt.KeyboardModifier.ShiftModifier else 1)
        elif not self.editor or (key in ARROWS and self.finish_typing()):
            self.refusal.dismiss()
            if key in ARROWS:
                self._tabbed_from = None
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forwards: bool) -> bool:
        """Tab walks through the cells, and out of the table at either end."""
        if not self.finish_typing():
            return True
        current, columns = self.currentIndex(), self.cells.columnCount()
        following = current.row() * columns + current.column() + (1 if forwards else -1)
        if not (self.hasFocus() and current.isValid() and 0 <= following < self.cells.rowCount() * columns):
            return super().focusNextPrevChild(forwards)
        row, column = divmod(following, columns)
        began = current.column() if self._tabbed_from is None else self._tabbed_from
        self._tabbed_from = began if row == current.row() else None
        self.go_to(row, column)
        return True

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed_from = None
        if not self.editor and self.hasFocus() and self._list_button().contains(event.position().toPoint()):
            self.offer_choices()
        elif self.finish_typing():
            self.refusal.dismiss()
            super().mousePressEvent(event)
        elif self.editor:
            self.editor.setFocus()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        super().mouseDoubleClickEvent(event)
        self.start_typing()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.hasFocus() and (cell := self.visualRect(self.currentIndex())).isValid():
            with QPainter(self.viewport()) as painter:
                painter.setPen(QPen(theme.colours().accent, 2, j=Qt.PenJoinStyle.MiterJoin))
                painter.drawRect(cell.adjusted(1, 1, -1, -1))
                if not self.editor and (button := self._list_button()).isValid():
                    painter.fillRect(button, theme.colours().accent)
                    theme.icon("down", "on_accent").paint(painter, button.adjusted(2, 2, -2, -2))

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self.refusal.dismiss()
        super().scrollContentsBy(dx, dy)

    def hideEvent(self, event: QHideEvent) -> None:
        self.refusal.dismiss()

    def _list_button(self) -> QRect:
        """At the right end of the current cell, if that has a list."""
        index = self.currentIndex()
        if not (index.isValid() and self.cells.columns[index.column()].listed):
            return QRect()
        cell = self.visualRect(index)
        return cell.adjusted(cell.width() - LIST_BUTTON_WIDTH, 0, 0, 0)

    def _choose(self, text: str) -> None:
        self.cells.setData(self.currentIndex(), text)

    def _type_over(self, event: QKeyEvent) -> None:
        self.start_typing()
        if self.editor:
            self.editor.typed_over = True
            self.editor.setText(event.text())

    def _refuse(self, error: InputError, preface: str = "") -> None:
        index = self.cells.index(*error.cell) if isinstance(error, CellError) else self.currentIndex()
        place = self.visualRect(index if index.isValid() else self.currentIndex()) & self.viewport().rect()
        self.refusal.point_at(place.translated(self.viewport().pos()), preface + str(error))

    def _enter(self, down: int) -> None:
        """After a run of Tabs, back to the column where it began."""
        if self.finish_typing() and (current := self.currentIndex()).isValid():
            column = current.column() if self._tabbed_from is None else self._tabbed_from
            self._tabbed_from = None
            self.go_to(max(current.row() + down, 0), column)

    def _check_editor(self) -> None:
        """Text that was typed for one job must not land on another that has taken its row."""
        if self.editor and not self._writing and self.cells.place(*self.editor.cell) != self.editor.place:
            self.cancel_typing()


class _Delegate(QStyledItemDelegate):
    """Leaves all decisions to the view."""

    def __init__(self, view: CellView) -> None:
        super().__init__(view)
        self._view = view

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:  # its stub lacks the fields
        """Times fill most of a large table and are plain. Qt would ask the model seven questions about each."""
        cells, row, at = self._view.cells, index.row(), index.column()
        if cells.columns[at].kind not in (STEP, OWN_TIME) or row >= len(cells.records):
            super().paint(painter, option, index)
            return
        rect, palette = option.rect, option.palette
        if QStyle.StateFlag.State_Selected in option.state:
            painter.fillRect(rect, palette.highlight())
        source = cells.source(row, cells.columns[at])
        painter.setPen(theme.colours().muted if source is Source.INHERITED else palette.text().color())
        if source is Source.OVERRIDE:
            corner = QPainterPath(rect.topLeft())
            corner.lineTo(rect.topLeft() + QPoint(_CORNER, 0))
            corner.lineTo(rect.topLeft() + QPoint(0, _CORNER))
            painter.fillPath(corner, theme.colours().accent)
        rect = rect.adjusted(_TEXT_MARGIN, 0, -_TEXT_MARGIN, 0)
        text = option.fontMetrics.elidedText(cells.shown(row, at), Qt.TextElideMode.ElideRight, rect.width())
        painter.drawText(rect, _RIGHT, text)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = self._view.editor = CellEdit(parent, self._view.cells, index)
        editor.left.connect(self._view.finish_typing)
        editor.textEdited.connect(self._view.refusal.dismiss)
        return editor

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setGeometry(self._view.visualRect(index))
        if isinstance(editor, CellEdit):
            editor.fit_text()

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        if editor is self._view.editor:  # its row is gone
            self._view.editor = None
        super().destroyEditor(editor, index)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor has its text already, and keeps what was typed when the plan changes meanwhile."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        self._view.write_typed()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        return False
