"""What Suggestions and Scenarios share: a table of figures with their changes, worked out only while it is in sight."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from fsiw_engine.reports.figures import FIGURES, Figure
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.runner import Runner, Task
from fsiw_gui.widgets.hint import Hint
from fsiw_gui.widgets.rows import flat_table

Figures = dict[str, Figure]

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_SIGN = Qt.ItemDataRole.UserRole


class FigureTablePanel(QWidget):
    """A subclass gives `refresh`, which starts `task`. That is abandoned when the plan changes or the tab is hidden."""

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.document, self.runner = document, runner
        self.task: Task | None = None
        self._stale = True
        self._soon = QTimer(self, singleShot=True)  # so that the chart is repainted first
        self._soon.timeout.connect(self.refresh)
        self.status = Hint()
        self.table = flat_table()
        self.table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.controls, column = QHBoxLayout(), QVBoxLayout(self)
        self.controls.addSpacing(8)
        self.controls.addWidget(self.status, 1)
        column.setContentsMargins(0, 6, 0, 0)
        column.addLayout(self.controls)
        column.addWidget(self.table, 1)
        document.plan_changed.connect(self.outdate)

    def refresh(self) -> None:
        raise NotImplementedError

    def outdate(self) -> None:
        if self.task:
            self.task.abandon()
        self.task, self._stale = None, not self.isVisible()
        if self.isVisible():
            self._soon.start()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self.outdate()

    def hideEvent(self, event: QHideEvent) -> None:
        self._stale = self._stale or self.task is not None or self._soon.isActive()
        self._soon.stop()
        if self.task:
            self.task.abandon()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            for item in self.rows:
                _colour(item)

    @property
    def rows(self) -> list[QTreeWidgetItem]:
        return [item for row in range(self.table.topLevelItemCount()) if (item := self.table.topLevelItem(row))]

    def add_button(self, text: str, do: Callable[[], None], tip: str, icon: str = "") -> QPushButton:
        button = QPushButton(text)
        button.setToolTip(tip)
        if icon:
            button.setIcon(theme.icon(icon))
        button.clicked.connect(lambda: do())
        self.controls.insertWidget(self.controls.count() - 2, button)
        return button

    def begin_table(self, headings: Sequence[str], keys: Sequence[str]) -> None:
        """Each figure takes two columns: its value, and its change."""
        self.table.clear()
        labels = [*headings, *(label for key in keys for label in (FIGURES[key][0], ""))]
        self.table.setColumnCount(len(labels))
        self.table.setHeaderLabels(labels)
        for column in range(len(headings), len(labels), 2):
            self.table.headerItem().setTextAlignment(column, _RIGHT)
            self.table.headerItem().setSizeHint(column + 1, self.fontMetrics().size(0, "+00 h 0000"))

    def add_row(self, texts: Sequence[str], keys: Sequence[str], shown: Figures, before: Figures) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self.table, list(texts))
        for index, key in enumerate(keys if shown else ()):
            column = len(texts) + 2 * index
            item.setText(column, shown[key].full_text)
            item.setTextAlignment(column, _RIGHT)
            if before and (change := shown[key].change_from(before[key])).sign:
                item.setText(column + 1, change.text)
                item.setData(column + 1, _SIGN, change.sign)
        _colour(item)
        return item


def _colour(item: QTreeWidgetItem) -> None:
    for column in range(item.columnCount()):
        if sign := item.data(column, _SIGN):
            item.setForeground(column, theme.colours().good if sign < 0 else theme.colours().bad)
