"""Read-only tables, and the selection of whole rows."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    Qt,
)
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QTableView, QTreeWidget

from fsiw_gui.messages import plain_tooltip

Index = QModelIndex | QPersistentModelIndex
NO_PARENT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ROWS_MEASURED = 50
_NARROWEST_WRAPPED, _PADDING, _ABOVE_AND_BELOW = 130, 16, 6


class RowsModel(QAbstractTableModel):
    """`words` makes a row's texts, and is asked only for the rows in sight."""

    def __init__(self, headings: Sequence[str], words: Callable[[Any], Sequence[str]] = tuple) -> None:
        super().__init__()
        self.headings, self._words = headings, words
        self.rows: Sequence[Any] = ()

    def set_rows(self, rows: Sequence[Any]) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole) or not index.isValid():
            return None
        text = self._words(self.rows[index.row()])[index.column()]
        return text if role == Qt.ItemDataRole.DisplayRole else plain_tooltip(text)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        shown = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self.headings[section] if shown else None


class WholeTextTable(QTableView):
    """No text is cut: columns widen for the rows that come into sight, and the last one wraps.

    Qt's own measuring looks at a thousand rows or at too few, and asks the model seven questions about each cell.
    """

    def __init__(self, model: QAbstractTableModel) -> None:
        super().__init__()
        self._is_fitting = False
        self.setModel(model)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + _ABOVE_AND_BELOW)
        self.horizontalHeader().setDefaultAlignment(LEFT)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().sectionResized.connect(self._follow_column)
        self.verticalScrollBar().valueChanged.connect(self._fit)
        model.modelReset.connect(self._fit)

    def narrow_columns(self) -> None:
        """For other contents altogether. Until then a column only grows."""
        self._is_fitting = True
        for column in range(self.model().columnCount()):
            self.setColumnWidth(column, 1)
        self._is_fitting = False
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _follow_column(self, column: int, old: int, width: int) -> None:
        if width:  # else it is being hidden, and Qt would keep a gap of any width that it got now
            self._fit()

    def _fit(self) -> None:
        model, metrics, line = self.model(), self.fontMetrics(), self.verticalHeader().defaultSectionSize()
        columns = [column for column in range(model.columnCount()) if not self.isColumnHidden(column)]
        if self._is_fitting or not columns:
            return
        self._is_fitting, top = True, max(self.rowAt(0), 0)
        rows = range(top, min(top + self.viewport().height() // line + 2, model.rowCount()))
        *others, last = columns
        for column in others:
            widest = max((metrics.horizontalAdvance(model.index(row, column).data() or "") for row in rows), default=0)
            needed = max(widest + _PADDING, self.horizontalHeader().sectionSizeHint(column))
            self.setColumnWidth(column, max(needed, self.columnWidth(column)))
        texts = {row: model.index(row, last).data() or "" for row in rows}
        words = {word for text in texts.values() for word in text.split()}
        least = max(
            min(max(map(metrics.horizontalAdvance, texts.values()), default=0), _NARROWEST_WRAPPED),
            max(map(metrics.horizontalAdvance, words), default=0),
        )
        rest = self.viewport().width() - sum(map(self.columnWidth, others))
        self.setColumnWidth(last, max(rest, least + _PADDING, self.horizontalHeader().sectionSizeHint(last)))
        room = QRect(0, 0, self.columnWidth(last) - _PADDING + 2, 0)
        for row, text in texts.items():
            height = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text).height()
            self.setRowHeight(row, max(line, height + _ABOVE_AND_BELOW))
        self._is_fitting = False


class RowsView(WholeTextTable):
    """Hides the columns that are empty in its first rows, unless it is to `keep_columns`."""

    def __init__(self, rows: RowsModel, *, keep_columns: bool = False) -> None:
        super().__init__(rows)
        self.rows, self._keep_columns = rows, keep_columns
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setShowGrid(False)

    def show_rows(self, rows: Sequence[Any]) -> None:
        self.rows.set_rows(rows)
        for column in range(self.rows.columnCount()):
            cells = (self.rows.index(row, column).data() for row in range(min(len(rows), _ROWS_MEASURED)))
            self.setColumnHidden(column, bool(rows) and not (self._keep_columns or any(cells)))
        self.narrow_columns()


def selected_rows(view: QTableView) -> list[int]:
    parts = view.selectionModel().selection().toList()
    return sorted({row for part in parts for row in range(part.top(), part.bottom() + 1)})


def select_rows(view: QTableView, rows: Iterable[int]) -> None:
    """These, which rise, and no others. Neighbours make one range, since Qt is slow with many."""
    model, selection = view.model(), QItemSelection()
    for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
        together = [row for _, row in run]
        selection.select(model.index(together[0], 0), model.index(together[-1], model.columnCount() - 1))
    view.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def copy_table(lines: Iterable[Iterable[str]]) -> None:
    QApplication.clipboard().setText("".join("\t".join(line) + "\n" for line in lines))


def flat_table() -> QTreeWidget:
    table = QTreeWidget()
    table.setRootIsDecorated(False)
    table.setAlternatingRowColors(True)
    table.setUniformRowHeights(True)
    table.setAllColumnsShowFocus(True)
    return table
