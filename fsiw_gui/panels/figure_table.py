"""What Suggestions and Scenarios share: a table of figures with their changes, worked out only while it is in sight."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHeaderView, QPushButton, QTreeWidgetItem, QWidget

from fsiw_engine.reports.figures import FIGURES, Figure
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.runner import Runner, Task, abandon, timer
from fsiw_gui.widgets.layouts import BELOW_TABS, hbox, vbox
from fsiw_gui.widgets.parts import Hint, push_button
from fsiw_gui.widgets.rows import RIGHT, flat_table

Figures = dict[str, Figure]

_SIGN = Qt.ItemDataRole.UserRole


class FigureTablePanel(QWidget):
    """A subclass gives `refresh`, which starts `task`. That is abandoned when the plan changes or the tab is hidden."""

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.document, self.runner = document, runner
        self.task: Task | None = None
        self._stale = True
        self._soon = timer(self, 0, self.refresh)  # so that the chart is repainted first
        self.status = Hint()
        self.table = flat_table()
        self.table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.controls = hbox(8, (self.status, 1))
        vbox(self.controls, (self.table, 1), on=self, margins=BELOW_TABS)
        document.plan_changed.connect(self.outdate)

    def refresh(self) -> None:
        raise NotImplementedError

    def outdate(self) -> None:
        abandon(self.task)
        self.task, self._stale = None, not self.isVisible()
        if self.isVisible():
            self._soon.start()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self.outdate()

    def hideEvent(self, event: QHideEvent) -> None:
        self._stale = self._stale or self.task is not None or self._soon.isActive()
        self._soon.stop()
        abandon(self.task)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            for item in self.rows:
                _colour(item)

    @property
    def rows(self) -> list[QTreeWidgetItem]:
        return [item for row in range(self.table.topLevelItemCount()) if (item := self.table.topLevelItem(row))]

    def add_button(self, text: str, do: Callable[[], None], tip: str, icon: str = "") -> QPushButton:
        button = push_button(text, do, tip, icon)
        self.controls.insertWidget(self.controls.count() - 2, button)
        return button

    def begin_table(self, headings: Sequence[str], keys: Sequence[str]) -> None:
        """Each figure takes two columns: its value, and its change."""
        self.table.clear()
        labels = [*headings, *(label for key in keys for label in (FIGURES[key][0], ""))]
        self.table.setColumnCount(len(labels))
        self.table.setHeaderLabels(labels)
        for column in range(len(headings), len(labels), 2):
            self.table.headerItem().setTextAlignment(column, RIGHT)
            self.table.headerItem().setSizeHint(column + 1, self.fontMetrics().size(0, "+00 h 0000"))

    def add_row(self, texts: Sequence[str], keys: Sequence[str], shown: Figures, before: Figures) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self.table, list(texts))
        if not shown:
            return item
        for index, key in enumerate(keys):
            column = len(texts) + 2 * index
            item.setText(column, shown[key].full_text)
            item.setTextAlignment(column, RIGHT)
            if before and (change := shown[key].change_from(before[key])).sign:
                item.setText(column + 1, change.text)
                item.setData(column + 1, _SIGN, change.sign)
        _colour(item)
        return item


def _colour(item: QTreeWidgetItem) -> None:
    for column in range(item.columnCount()):
        if sign := item.data(column, _SIGN):
            item.setForeground(column, theme.colours().good if sign < 0 else theme.colours().bad)
