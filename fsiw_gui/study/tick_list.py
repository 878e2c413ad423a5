"""A list of methods to tick, with buttons for the usual sets."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from fsiw_gui.messages import plain_label


class TickList(QWidget):
    changed = Signal()

    def __init__(self, name: str, sets: Mapping[str, Callable[[str], bool]], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.view = QTreeWidget(columnCount=2)
        self.view.setHeaderHidden(True)
        self.view.setRootIsDecorated(False)
        self.view.setAccessibleName(name)
        self.view.itemChanged.connect(self.changed)
        self.buttons: dict[str, QToolButton] = {}
        self._items: dict[str, QTreeWidgetItem] = {}
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(plain_label("Tick:", tone="muted"))
        for text, belongs in sets.items():
            button = self.buttons[text] = QToolButton()
            button.setText(text)
            button.clicked.connect(partial(self._tick_set, belongs))
            row.addWidget(button)
        row.setSpacing(0)
        row.addStretch()
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(row)
        column.addWidget(self.view)

    @property
    def ticked(self) -> list[str]:
        return [method for method, item in self._items.items() if item.checkState(0) == _state(True)]

    def fill(self, methods: Iterable[tuple[str, str]]) -> None:
        """With (name, explanation). Those that were unticked stay so."""
        unticked = self._items.keys() - self.ticked
        self._items = {method: QTreeWidgetItem([method, explanation]) for method, explanation in methods}
        self.view.clear()
        for method, item in self._items.items():
            item.setCheckState(0, _state(method not in unticked))
        self.view.addTopLevelItems(list(self._items.values()))
        self.view.setColumnHidden(1, not any(item.text(1) for item in self._items.values()))
        padding = 2 * self.fontMetrics().averageCharWidth()  # the style sheet's, which the hint leaves out
        self.view.setColumnWidth(0, self.view.sizeHintForColumn(0) + padding)

    def tick(self, methods: Collection[str]) -> None:
        with QSignalBlocker(self.view):
            for method, item in self._items.items():
                item.setCheckState(0, _state(method in methods))
        self.changed.emit()

    def _tick_set(self, belongs: Callable[[str], bool], _checked: bool = False) -> None:
        self.tick([method for method in self._items if belongs(method)])


def _state(ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
