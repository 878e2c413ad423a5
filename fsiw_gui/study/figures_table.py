"""A sortable table of figures in which the best are marked."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QTableView, QWidget

from fsiw_engine.study.statistics import Floats, Results
from fsiw_engine.study.tables import Table
from fsiw_gui import theme
from fsiw_gui.messages import plain_label
from fsiw_gui.widgets.layouts import vbox
from fsiw_gui.widgets.rows import RIGHT, Index, RowsModel, copy_table

Role = Qt.ItemDataRole


@dataclass(frozen=True)
class Figures:
    names: Sequence[str]  # of the rows
    headings: Sequence[str]
    values: Floats
    marked: NDArray[np.bool_]
    text: Callable[[int, int], str]
    caption: str

    @classmethod
    def of_table(cls, table: Table) -> Figures:
        values, marked = (
            np.column_stack(part) for part in zip(*((c.values, c.marked) for c in table.columns), strict=True)
        )
        texts = [column.texts for column in table.columns]
        caption = f"{table.caption} The best three are bold."
        return cls(table.methods, table.headings[1:], values, marked, lambda row, at: texts[at][row] or "–", caption)

    @classmethod
    def of_costs(cls, results: Results) -> Figures:
        cost = results.cost
        names = [
            f"{name}  ({n}×{m})" for name, n, m in zip(results.instances, results.jobs, results.machines, strict=True)
        ]
        caption = "Double-click a cost, or press Enter, for its Gantt chart. The least of each instance is bold."

        def text(row: int, column: int) -> str:
            return np.format_float_positional(cost[row, column], 2, trim="-")

        return cls(names, results.methods, cost, cost == cost.min(axis=1, keepdims=True), text, caption)


class FiguresModel(RowsModel):
    """Its rows are the numbers of the figures' rows."""

    def __init__(self, figures: Figures) -> None:
        super().__init__(figures.headings)
        self._figures = figures
        self.rows = range(len(figures.names))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole and orientation == Qt.Orientation.Vertical:
            return self._figures.names[self.rows[section]]
        return super().headerData(section, orientation, role)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        cell = self.rows[index.row()], index.column()
        if role == Role.DisplayRole:
            return self._figures.text(*cell)
        if role == Role.TextAlignmentRole:
            return RIGHT
        if role == Role.FontRole and self._figures.marked[cell]:
            return theme.scaled_font(1, QFont.Weight.Bold)
        return theme.colours().accent if role == Role.ForegroundRole and self._figures.marked[cell] else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        keys = self._figures.values[:, column] if column >= 0 else np.zeros(len(self.rows))
        self.set_rows(np.argsort(keys if order == Qt.SortOrder.AscendingOrder else -keys, kind="stable").tolist())


class FiguresTable(QWidget):
    chosen = Signal(int, int)  # row and column of the figures

    def __init__(self, figures: Figures, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.model = FiguresModel(figures)
        self.view = view = _CopyingView()
        view.setTabKeyNavigation(False)
        view.setAlternatingRowColors(True)
        view.setModel(self.model)
        view.setAccessibleName(figures.caption)
        view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        view.horizontalHeader().setSortIndicatorClearable(True)
        view.setSortingEnabled(True)
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        widest = max(len(figures.text(int(row), at)) for at, row in enumerate(np.nan_to_num(figures.values).argmax(0)))
        for column, heading in enumerate(figures.headings):
            view.setColumnWidth(
                column, max(map(self.fontMetrics().horizontalAdvance, (*heading.split("\n"), "0" * widest))) + 22
            )
        view.doubleClicked.connect(self._choose)
        view.entered_by_key.connect(self._choose)
        vbox(plain_label(figures.caption, tone="muted", wrap=True), view, on=self)

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(self.model.rows[index.row()], index.column())


class _CopyingView(QTableView):
    entered_by_key = Signal(QModelIndex)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            copy_table(self._selection_with_headings())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.entered_by_key.emit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _selection_with_headings(self) -> list[list[str]]:
        model, cells = self.model(), self.selectedIndexes()
        rows, columns = sorted({cell.row() for cell in cells}), sorted({cell.column() for cell in cells})
        lines = [["", *(model.headerData(at, Qt.Orientation.Horizontal).replace("\n", " ") for at in columns)]]
        for row in rows:
            texts = (model.index(row, column).data() for column in columns)
            lines.append([model.headerData(row, Qt.Orientation.Vertical), *texts])
        return lines
