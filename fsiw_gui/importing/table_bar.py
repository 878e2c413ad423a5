"""A tab for each sheet or file, saying what it was taken for, and below them how they were joined."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QTabBar, QWidget

from fsiw_engine.files.reading import Reading
from fsiw_engine.files.reading.joining.tables import FileTable
from fsiw_engine.files.reading.options import TableUse
from fsiw_gui.messages import menu_text, plain_label

USE_NAMES: dict[TableUse, str] = {
    "orders": "Orders",
    "routings": "Routings",
    "routes": "Routes",
    "items": "Items",
    "work-centres": "Work centres",
    "changeovers": "Changeovers",
    "ignore": "Not used",
}
_LONGEST_NAME = 32


class TableBar(QWidget):
    """Stays out of sight while there is only one table."""

    shown = Signal()  # another tab was chosen
    use_chosen = Signal(str, str)  # a table's name, and what it is for

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._tables: list[FileTable] = []
        self.tabs, self.use, self.joins = QTabBar(), QComboBox(), plain_label(wrap=True, tone="muted")
        self.tabs.setExpanding(False)
        self.tabs.setDrawBase(False)
        self.tabs.setElideMode(Qt.TextElideMode.ElideNone)
        self.tabs.setAccessibleName("The tables")
        for use, name in USE_NAMES.items():
            self.use.addItem(name, use)
        caption = plain_label("This ta&ble holds", tone="muted")
        caption.setBuddy(self.use)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 4)
        for column, widget in enumerate((self.tabs, caption, self.use)):
            grid.addWidget(widget, 0, column)
        grid.addWidget(self.joins, 1, 0, 1, 3)
        grid.setColumnStretch(0, 1)
        self.tabs.currentChanged.connect(self._follow_tab)
        self.use.currentIndexChanged.connect(self._pick_use)

    @property
    def current(self) -> FileTable | None:
        return self._tables[self.tabs.currentIndex()] if self._tables else None

    def show_reading(self, reading: Reading) -> None:
        """Keeps the tab that is on view, unless another table has a fault."""
        before = self.current.name if self.current else None
        self._tables = tables = reading.tables
        with QSignalBlocker(self.tabs):
            while self.tabs.count():
                self.tabs.removeTab(0)
            for table in tables:
                self.tabs.addTab(menu_text(_tab_text(table)))
            claims = [(table.problem is not None, table.name == before, table.use == "orders") for table in tables]
            self.tabs.setCurrentIndex(claims.index(max(claims)) if claims else -1)
        self.tabs.updateGeometry()  # a hidden tab bar does not tell its layout that it has grown
        self.joins.setText(" ".join(reading.joins))
        self.joins.setVisible(bool(reading.joins))
        self.setVisible(len(tables) > 1 or bool(reading.joins))
        self._follow_tab()

    def _follow_tab(self) -> None:
        with QSignalBlocker(self.use):
            self.use.setCurrentIndex(self.use.findData(self.current.use if self.current else "ignore"))
        self.shown.emit()

    def _pick_use(self) -> None:
        if self.current:
            self.use_chosen.emit(self.current.name, self.use.currentData())


def _tab_text(table: FileTable) -> str:
    name, use = " ".join(table.name.split()), USE_NAMES[table.use]
    name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
    return name if name.casefold() == use.casefold() else f"{name}: {use.lower()}"
