"""The file's tables as they were understood: a tab for each, and a choice of role above each column."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QFont, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QPushButton,
    QTabBar,
    QTableView,
    QTableWidget,
    QToolButton,
    QWidget,
)

from fsiw_engine.files.reading import Examination, ReadOptions
from fsiw_engine.files.reading.tables import FileTable
from fsiw_engine.model.readings import Column
from fsiw_gui import theme
from fsiw_gui.importing.cells import CellsModel
from fsiw_gui.importing.column_menu import say_details
from fsiw_gui.importing.corrections import links, meanings
from fsiw_gui.importing.names import USE_NAMES, offered_roles, short
from fsiw_gui.messages import menu_text, plain_label
from fsiw_gui.widgets.layouts import FLUSH, hbox, vbox
from fsiw_gui.widgets.parts import Hint, StillBox

_ROLES_IN_SIGHT = 22
_ROWS_MEASURED, _MOST_LETTERS = 30, 80
_USUAL_ROLE, _LONGEST_ROLE = "Time per piece", "Longest wait after"
_BUTTON_WIDTH = 24
_AROUND_A_ROLE = 54  # pixels for the list's arrow and the menu's button


class TableBar(QWidget):
    """Stays out of sight while there is only one table, and that has the orders."""

    shown = Signal()  # another tab was chosen
    use_chosen = Signal(str)  # for the current table

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._tables: list[FileTable] = []
        self.tabs, self.use, self.joins = QTabBar(), QComboBox(), Hint()
        self.join_button = QPushButton("J&oin tables…", autoDefault=False)
        self.tabs.setExpanding(False)
        self.tabs.setDrawBase(False)
        self.tabs.setElideMode(Qt.TextElideMode.ElideNone)
        self.tabs.setAccessibleName("The tables")
        for use, name in USE_NAMES.items():
            self.use.addItem(name, use)
        label = plain_label("This ta&ble holds", tone="muted")
        label.setBuddy(self.use)
        row = hbox((self.tabs, 1), label, self.use, self.join_button, spacing=8)
        vbox(row, self.joins, on=self, margins=(0, 0, 0, 4), spacing=4)
        self.tabs.currentChanged.connect(self._follow_tab)
        self.use.currentIndexChanged.connect(lambda: self.use_chosen.emit(self.use.currentData()))

    @property
    def current(self) -> FileTable | None:
        return self._tables[self.tabs.currentIndex()] if self._tables else None

    def show_tables(self, found: Examination, options: ReadOptions, *, stay: bool) -> None:
        """Turns to a table that has a fault, unless it is to `stay` with the one that the planner is working on."""
        before, self._tables = self.current.name if self.current else None, found.tables
        tables, is_refused = found.tables, found.problem is not None and not found.is_open

        def claim(table: FileTable) -> tuple[bool, ...]:
            at_fault = is_refused and table.problem is not None, is_refused and table.place == found.place
            return stay and table.name == before, *at_fault, table.name == before, table.use == "orders"

        with QSignalBlocker(self.tabs):
            while self.tabs.count():
                self.tabs.removeTab(0)
            for table in tables:
                k = self.tabs.addTab(menu_text(_tab_text(table)))
                if is_refused and table.problem:
                    self.tabs.setTabIcon(k, theme.icon("warning", "bad"))
            self.tabs.setCurrentIndex(tables.index(max(tables, key=claim)) if tables else -1)
        self.tabs.updateGeometry()  # a hidden tab bar does not tell its layout that it has grown
        joins = ";  ".join(link.words for link in links(options, tables))
        self.joins.setText(joins and f"Joined: {joins}")
        self.joins.setVisible(bool(joins))
        self.setVisible(len(tables) > 1 or bool(joins) or any(table.use != "orders" for table in tables))
        self._follow_tab()

    def _follow_tab(self) -> None:
        with QSignalBlocker(self.use):
            self.use.setCurrentIndex(self.use.findData(self.current.use if self.current else "ignore"))
        self.shown.emit()


def _tab_text(table: FileTable) -> str:
    name, use = short(table.name), USE_NAMES[table.use]
    return name if name.casefold() == use.casefold() else f"{name}: {use.lower()}"


class ColumnsView(QWidget):
    role_chosen = Signal(int, str)
    menu_wanted = Signal(int)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.model = CellsModel(self)
        self.meanings: list[Column] = []
        self.boxes: list[QComboBox] = []
        self.menu_buttons: list[QToolButton] = []
        self._offered: Mapping[str, Mapping[str, str]] = {}
        self._role_list = QStandardItemModel(self)  # of all boxes
        self._shown_name = ""
        self.head, self.cells = QTableWidget(1, 0), QTableView()
        self.head.setVerticalHeaderLabels([""])
        self.head.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.head.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.head.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.head.horizontalHeader().sectionResized.connect(lambda k, _, width: self.cells.setColumnWidth(k, width))
        self.cells.setModel(self.model)
        self.cells.setAccessibleName("The file's table")
        self.cells.horizontalHeader().hide()
        self.cells.setWordWrap(False)
        self.cells.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        vbox(self.head, self.cells, on=self, margins=FLUSH, spacing=0)
        for view, other in ((self.head, self.cells), (self.cells, self.head)):
            view.setTabKeyNavigation(False)
            view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
            view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # so that both are equally wide
            view.verticalHeader().setFixedWidth(self.fontMetrics().horizontalAdvance("0000000"))
            view.horizontalScrollBar().valueChanged.connect(other.horizontalScrollBar().setValue)

    def show_table(self, found: Examination, options: ReadOptions, shown: FileTable | None) -> None:
        """A table that is not used, and a matrix, have no roles to choose."""
        before = self._shown_name
        self.model.show(found, shown)
        self.meanings, self._shown_name = meanings(options, shown) if shown else [], shown.name if shown else ""
        roles, count = [meaning.role for meaning in self.meanings], self.model.columnCount()
        has_routings = any(table.use == "routings" for table in found.tables)
        self._offer(offered_roles(shown.use if shown else "ignore", roles, has_routings=has_routings))
        labels = [self._label(column) for column in range(count)]
        self.head.setColumnCount(count)
        self.head.setHorizontalHeaderLabels(labels)
        for box in self.boxes[count:]:
            box.blockSignals(True)  # it shares the list of roles until Qt deletes it
        del self.boxes[count:], self.menu_buttons[count:]
        for column in range(len(self.boxes), count):
            self._add_controls(column)
        for column, (box, button) in enumerate(zip(self.boxes, self.menu_buttons, strict=True)):
            with QSignalBlocker(box):
                box.setCurrentIndex(box.findData(roles[column] if roles else "ignore"))
            box.setAccessibleName(f"Role of {labels[column]}")
            button.setAccessibleName(f"Unit and rows of {labels[column]}")
        self._size(labels)
        if before != self._shown_name:
            self.cells.horizontalScrollBar().setValue(0)
        if before != self._shown_name or not self.head.isAncestorOf(self.window().focusWidget()):
            self.cells.scrollTo(self.model.first_fault())

    def _label(self, column: int) -> str:
        heading = self.model.table.label(column)
        details = say_details(heading, self.meanings[column]) if self.meanings else ""
        return short(heading, 60) + (f"  ·  {details}" if details else "")

    def _size(self, labels: Sequence[str]) -> None:
        measure = self.fontMetrics().horizontalAdvance
        for column, label in enumerate(labels):
            cells = (self.model.index(row, column).data() for row in range(min(self.model.rowCount(), _ROWS_MEASURED)))
            example = max(map(str, cells), key=len, default="")[:_MOST_LETTERS]
            role = max(measure(_USUAL_ROLE), measure(self.boxes[column].currentText()))
            width = max(role + _AROUND_A_ROLE, measure(label) + 30, measure(example) + 20)
            for view in (self.head, self.cells):
                view.setColumnWidth(column, width)
        height = self.boxes[0].sizeHint().height() if self.boxes and self.meanings else 0
        self.head.setRowHeight(0, height)
        self.head.setRowHidden(0, not self.meanings)
        self.head.setFixedHeight(self.head.horizontalHeader().sizeHint().height() + height + 2)

    def _offer(self, groups: Mapping[str, Mapping[str, str]]) -> None:
        if groups == self._offered:
            return
        self._offered, blockers = groups, [QSignalBlocker(box) for box in self.boxes]
        self._role_list.clear()
        for title, names in groups.items():
            if title:
                (heading := QStandardItem(title)).setFlags(Qt.ItemFlag.NoItemFlags)
                heading.setFont(theme.scaled_font(0.9, QFont.Weight.Bold))
                self._role_list.appendRow(heading)
            for role, name in names.items():
                (item := QStandardItem(name)).setData(role, Qt.ItemDataRole.UserRole)
                self._role_list.appendRow(item)
        for blocker in blockers:
            blocker.unblock()

    def _add_controls(self, column: int) -> None:
        box, button, cell = StillBox(), QToolButton(), QWidget()
        box.setModel(self._role_list)
        box.setMaxVisibleItems(_ROLES_IN_SIGHT)
        box.view().setMinimumWidth(self.fontMetrics().horizontalAdvance(_LONGEST_ROLE) + _AROUND_A_ROLE)
        box.currentIndexChanged.connect(partial(self._pick, column))
        button.setText("…")
        button.setFixedWidth(_BUTTON_WIDTH)
        button.setToolTip("Unit, and the rows that count")
        button.clicked.connect(lambda: self.menu_wanted.emit(column))
        hbox((box, 1), button, on=cell, margins=FLUSH, spacing=0)
        self.head.setCellWidget(0, column, cell)
        self.setTabOrder(self.menu_buttons[-1] if self.boxes else self.cells, box)
        self.setTabOrder(box, button)
        self.boxes.append(box)
        self.menu_buttons.append(button)

    def follow_focus(self, _before: QWidget | None, now: QWidget | None) -> None:
        """Scrolls to the column whose controls Tab has reached."""
        if now and (cell := now.parentWidget()) and cell.parentWidget() is self.head.viewport():
            column = next((k for k, box in enumerate(self.boxes) if box.parentWidget() is cell), 0)
            self.head.scrollTo(self.head.model().index(0, column))

    def _pick(self, column: int, _index: int) -> None:
        if role := self.boxes[column].currentData():
            self.role_chosen.emit(column, role)
