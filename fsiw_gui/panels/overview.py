"""Which orders are on time, by how much, and what holds up those that are not."""

from __future__ import annotations

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSignalBlocker, Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHBoxLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from fsiw_gui.document import Document
from fsiw_gui.panels.following import follow_in_sight
from fsiw_gui.panels.overview_model import STATE_FILTERS, OverviewModel
from fsiw_gui.widgets.hint import Hint

_ROWS_MEASURED = 12  # at each end, for the columns' widths
_WIDEST_COLUMN, _SIDE_WIDTH = 220, 150


class OrdersOverview(QWidget):
    """Follows the plan while it is in sight, and shares its selection with the chart."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.job_actions: list[QAction] = []
        self._following = False
        self._headings: list[str] = []
        self.model, self.table = OverviewModel(), QTableView()
        self.state, self.count = QComboBox(), Hint()
        self.state.addItems(list(STATE_FILTERS))
        self.state.setAccessibleName("Show only")
        self.words = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.words.setAccessibleName("Filter the orders")
        self.words.setToolTip(
            "Shows the orders that have these words in their name, item, family, note or own columns."
        )
        self.odds = QPushButton("The odds…")
        self.odds.setToolTip("Each order's chance of being on time, if the real times differ from the planned ones")
        self._set_up_table()
        self._lay_out()
        self.setFocusProxy(self.table)
        self.state.currentIndexChanged.connect(self._narrow)
        self.words.textChanged.connect(self._narrow)
        self.model.modelReset.connect(self._follow_rows)
        follow_in_sight(document, self, self.refresh)
        document.selection_changed.connect(self._follow_selection)
        document.job_sought.connect(self._seek)
        document.opened.connect(self._start_afresh)

    def refresh(self) -> None:
        """Show the plan as it is now."""
        scrolled, current = self.table.verticalScrollBar().value(), self.table.currentIndex().row()
        self.model.show_schedule(self._document.schedule)
        headings = [column.heading for column in self.model.columns]
        header, orders = self.table.horizontalHeader(), Qt.SortOrder
        with QSignalBlocker(header):
            place = headings.index(self.model.sorted_by) if self.model.sorted_by in headings else -1
            header.setSortIndicator(place, orders.DescendingOrder if self.model.descending else orders.AscendingOrder)
        self._widen_columns(afresh=headings != self._headings)
        self._headings = headings
        self.table.selectionModel().setCurrentIndex(
            self.model.index(current, 0), QItemSelectionModel.SelectionFlag.NoUpdate
        )
        self.table.verticalScrollBar().setValue(scrolled)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _widen_columns(self, *, afresh: bool) -> None:
        """By a few rows' texts. Qt's own measuring would take longer than timing the plan."""
        metrics, orders = self.fontMetrics(), self.model.orders
        measured = orders[:_ROWS_MEASURED] + orders[-_ROWS_MEASURED:]
        for place, column in enumerate(self.model.columns[:-1]):
            widest = max(map(metrics.horizontalAdvance, {column.heading, *map(column.text, measured)}))
            wanted = min(widest + 2 * metrics.height(), _WIDEST_COLUMN)
            if afresh or wanted > self.table.columnWidth(place):
                self.table.setColumnWidth(place, wanted)

    def _set_up_table(self) -> None:
        table, header = self.table, self.table.horizontalHeader()
        table.setModel(self.model)
        table.setAccessibleName("Orders and their due dates")
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.setAlternatingRowColors(True)
        table.setTabKeyNavigation(False)
        table.setWordWrap(False)
        table.setSortingEnabled(True)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        table.customContextMenuRequested.connect(
            lambda at: QMenu.exec(self.job_actions, table.viewport().mapToGlobal(at))
        )
        table.selectionModel().selectionChanged.connect(self._share_selection)
        table.activated.connect(lambda index: self._document.seek([self.model.orders[index.row()].name]))
        QShortcut(QKeySequence.StandardKey.Copy, table, self._copy).setContext(Qt.ShortcutContext.WidgetShortcut)

    def _lay_out(self) -> None:
        side, row = QWidget(), QHBoxLayout(self)
        side.setFixedWidth(_SIDE_WIDTH)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.state, self.words, self.odds, self.count):
            column.addWidget(widget)
        column.addStretch()
        row.setContentsMargins(0, 6, 0, 0)
        row.addWidget(side)
        row.addWidget(self.table, 1)

    def _start_afresh(self) -> None:
        self._headings = []
        self.words.clear()
        self.state.setCurrentIndex(0)

    def _narrow(self) -> None:
        self.model.narrow(self.state.currentText(), self.words.text())

    def _follow_rows(self) -> None:
        shown, total = len(self.model.orders), len(self.model.meeting.orders) if self.model.meeting else 0
        self.count.setText(f"{shown} of {total} orders" if shown < total else "")
        self._follow_selection()

    def _follow_selection(self) -> None:
        if self._following or not self.isVisible():
            return
        selected, rows = set(self._document.selection), QItemSelection()
        for row in (row for row, order in enumerate(self.model.orders) if order.name in selected):
            rows.select(self.model.index(row, 0), self.model.index(row, len(self.model.columns) - 1))
        self._following = True
        self.table.selectionModel().select(rows, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._following = False

    def _selected_rows(self) -> list[int]:
        parts = self.table.selectionModel().selection().toList()
        return sorted({row for part in parts for row in range(part.top(), part.bottom() + 1)})

    def _share_selection(self) -> None:
        if not self._following:
            names = (self.model.orders[row].name for row in self._selected_rows())
            self._following = True
            self._document.select(name for name in names if name in self._document.plan.job_index)
            self._following = False

    def _seek(self, name: str) -> None:
        row = next((row for row, order in enumerate(self.model.orders) if order.name == name), -1)
        self.table.scrollTo(self.model.index(row, 0))

    def _copy(self) -> None:
        """The selected orders, with a line of headings, for a spreadsheet or a mail."""
        columns, orders = self.model.columns, [self.model.orders[row] for row in self._selected_rows()]
        lines = [
            [column.heading for column in columns],
            *([column.text(order) for column in columns] for order in orders),
        ]
        QApplication.clipboard().setText(
            "".join("\t".join(" ".join(cell.split()) for cell in line) + "\n" for line in lines)
        )
