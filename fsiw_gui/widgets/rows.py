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
    Qt,
)
from PySide6.QtWidgets import QApplication, QTableView, QTreeView, QTreeWidget

from fsiw_gui.messages import plain_tooltip

Index = QModelIndex | QPersistentModelIndex
NO_PARENT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ROWS_MEASURED = 50
_WIDEST_COLUMN, _PADDING = 220, 14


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


class RowsView(QTreeView):
    """Hides the columns that are empty in its first rows, unless it is to `keep_columns`."""

    def __init__(self, rows: RowsModel, *, keep_columns: bool = False) -> None:
        super().__init__()
        self.rows, self._keep_columns = rows, keep_columns
        self.setModel(rows)
        self.setRootIsDecorated(False)
        self.setAlternatingRowColors(True)
        self.setUniformRowHeights(True)
        self.setAllColumnsShowFocus(True)
        self.header().setResizeContentsPrecision(_ROWS_MEASURED)

    def show_rows(self, rows: Sequence[Any]) -> None:
        self.rows.set_rows(rows)
        for column in range(self.rows.columnCount()):
            cells = (self.rows.index(row, column).data() for row in range(min(len(rows), _ROWS_MEASURED)))
            self.setColumnHidden(column, bool(rows) and not (self._keep_columns or any(cells)))
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(self.columnWidth(column) + _PADDING, _WIDEST_COLUMN))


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
