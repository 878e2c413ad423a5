"""Which orders are on time, by how much, and what holds up those that are not."""

from collections.abc import Callable, Sequence
from datetime import date, datetime, time
from typing import Any, NamedTuple

from PySide6.QtCore import QItemSelectionModel, QSignalBlocker, Qt
from PySide6.QtGui import QAction, QKeySequence, QShowEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QMenu, QPushButton, QWidget

from fsiw_engine import Schedule
from fsiw_engine.model.values import Moment
from fsiw_engine.model.wording import say_moment
from fsiw_engine.model.work import family_of
from fsiw_engine.reports.meeting import Meeting, Order, say_slack
from fsiw_engine.reports.orders import orders_named
from fsiw_engine.reports.phrases import say_some
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_tooltip
from fsiw_gui.panels.following import follow_in_sight
from fsiw_gui.widgets.layouts import BELOW_TABS, FLUSH, STRETCH, hbox, vbox
from fsiw_gui.widgets.parts import Hint, own_shortcut
from fsiw_gui.widgets.rows import LEFT, RIGHT, Index, RowsModel, WholeTextTable, copy_table, select_rows, selected_rows

_ROLE = Qt.ItemDataRole

STATE_FILTERS: dict[str, Callable[[Order], bool]] = {
    "All orders": lambda order: True,
    "Late": lambda order: order.state == "late",
    "On time": lambda order: order.state == "on time",
    "No due date": lambda order: order.due is None,
    "No times": lambda order: order.state == "no times",
    "Started or frozen": lambda order: order.progress != "planned",
}
_INDENT = "    "  # of a lot, below its order
_SIDE_WIDTH = 150


class OverviewColumn(NamedTuple):
    """What a column shows of an order, and what it sorts by. An order whose key is None comes last."""

    heading: str
    meaning: str
    text: Callable[[Order], str]
    key: Callable[[Order], Any]
    is_number: bool = False
    is_alarm: bool = False  # red for a late order


class OverviewModel(RowsModel):
    """Its rows are the orders that pass the filter, in the order in which they are shown."""

    rows: Sequence[Order]

    def __init__(self) -> None:
        super().__init__(())
        self.meeting: Meeting | None = None
        self.columns: list[OverviewColumn] = []
        self.sorted_by, self.descending = "Slack", False
        self._state, self._sought = "All orders", ""
        self._hold_ups: dict[str, str] = {}

    def show_schedule(self, schedule: Schedule | None) -> None:
        self.beginResetModel()
        self.meeting, self._hold_ups = Meeting(schedule) if schedule else None, {}
        self.columns = self._columns_for(self.meeting) if self.meeting else []
        self.headings = [column.heading for column in self.columns]
        self._arrange()
        self.endResetModel()

    def narrow(self, state: str, words: str) -> None:
        """Show only the orders that pass one of `STATE_FILTERS` and have all these words in their name or details."""
        self.beginResetModel()
        self._state, self._sought = state, words.casefold()
        self._arrange()
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if 0 <= column < len(self.columns):
            self.sorted_by, self.descending = self.columns[column].heading, order == Qt.SortOrder.DescendingOrder
            self.narrow(self._state, self._sought)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical or not 0 <= section < len(self.columns):
            return None
        column = self.columns[section]
        if role == _ROLE.TextAlignmentRole:
            return RIGHT if column.is_number else LEFT
        if role == _ROLE.ToolTipRole:
            return plain_tooltip(column.meaning)
        return super().headerData(section, orientation, role)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> object:
        if not index.isValid():
            return None
        order, column = self.rows[index.row()], self.columns[index.column()]
        match role:
            case _ROLE.DisplayRole:
                return column.text(order)
            case _ROLE.ToolTipRole:
                return plain_tooltip(self._hold_up(order) if column.is_alarm else column.text(order))
            case _ROLE.TextAlignmentRole:
                return RIGHT if column.is_number else LEFT
            case _ROLE.ForegroundRole if column.is_alarm and order.is_at_fault:
                return theme.colours().bad
        return None

    def _columns_for(self, meeting: Meeting) -> list[OverviewColumn]:
        plan = meeting.schedule.plan

        def words(heading: str, meaning: str, text: Callable[[Order], str]) -> OverviewColumn:
            return OverviewColumn(heading, meaning, text, lambda order: text(order).casefold() or None)

        def moment(heading: str, meaning: str, of: Callable[[Order], Moment | None]) -> OverviewColumn:
            def text(order: Order) -> str:
                return "" if (at := of(order)) is None else say_moment(at, plan)

            return OverviewColumn(heading, meaning, text, lambda order: _comparable(of(order)))

        def family(order: Order) -> str:
            return family_of(plan, plan.jobs[order.job], "")

        def state(order: Order) -> str:
            said, whole = order.state.capitalize(), plan.assemblies.get(order.jobs[0])
            if whole and order.state == "no due date":
                said = f"Part of {say_some(orders_named(plan, whole))}"
            return said + f", {order.progress}" * (order.progress != "planned")

        slack = "The time on the clock from its finish to its due date."
        return [
            OverviewColumn("Position", "In the sequence.", lambda o: str(o.position), lambda o: o.position, True),
            OverviewColumn("Order", "", lambda o: _INDENT * bool(o.lot_of) + o.name, lambda o: o.name.casefold()),
            *([words("Family", "", family)] if any(map(family, meeting.orders)) else []),
            moment("Due", "A date without a time lasts until midnight.", lambda order: order.due),
            moment("Finish", "When its last step ends.", lambda o: None if o.state == "no times" else o.finish),
            OverviewColumn("Slack", slack, lambda o: say_slack(o.slack, plan), lambda o: o.slack, True, True),
            words("State", "", state)._replace(is_alarm=True),
            words("What holds it up", "Where a late order loses the most time, and why.", self._hold_up),
        ]

    def _hold_up(self, order: Order) -> str:
        """Worked out only for the rows that are looked at."""
        if self.meeting and order.name not in self._hold_ups:
            self._hold_ups[order.name] = self.meeting.hold_up(order)
        return self._hold_ups[order.name]

    def _arrange(self) -> None:
        orders = list(filter(self._passes, self.meeting.orders)) if self.meeting else []
        if key := next((column.key for column in self.columns if column.heading == self.sorted_by), None):
            known = sorted((order for order in orders if key(order) is not None), key=key, reverse=self.descending)
            orders = known + [order for order in orders if key(order) is None]
        if self.sorted_by == "Slack" and not self.descending:  # the most urgent come first
            orders.sort(key=lambda order: order.state != "no times")
        self.rows = [line for order in orders for line in (order, *order.lots)]

    def _passes(self, order: Order) -> bool:
        if not STATE_FILTERS[self._state](order):
            return False
        if not (self._sought and self.meeting):
            return True
        plan = self.meeting.schedule.plan
        job = plan.jobs[order.job]
        details = " ".join([*order.jobs, family_of(plan, job, ""), job.item, job.note, *dict(job.extra).values()])
        return all(word in details.casefold() for word in self._sought.split())


def _comparable(moment: Moment | None) -> Moment | None:
    return datetime.combine(moment, time.max) if type(moment) is date else moment


class OrdersOverview(QWidget):
    """Follows the plan while it is in sight, and shares its selection with the chart."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.job_actions: list[QAction] = []
        self._following = False
        self._headings: Sequence[str] = []
        self.model = OverviewModel()
        self.table = WholeTextTable(self.model)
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
        side = QWidget()
        side.setFixedWidth(_SIDE_WIDTH)
        vbox(self.state, self.words, self.odds, self.count, STRETCH, on=side, margins=FLUSH)
        hbox(side, (self.table, 1), on=self, margins=BELOW_TABS)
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
        headings, header, orders = self.model.headings, self.table.horizontalHeader(), Qt.SortOrder
        with QSignalBlocker(header):
            place = headings.index(self.model.sorted_by) if self.model.sorted_by in headings else -1
            header.setSortIndicator(place, orders.DescendingOrder if self.model.descending else orders.AscendingOrder)
        if headings != self._headings:
            self.table.narrow_columns()
        self._headings = headings
        self.table.selectionModel().setCurrentIndex(
            self.model.index(current, 0), QItemSelectionModel.SelectionFlag.NoUpdate
        )
        self.table.verticalScrollBar().setValue(scrolled)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _set_up_table(self) -> None:
        table = self.table
        table.setAccessibleName("Orders and their due dates")
        table.setSortingEnabled(True)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        table.customContextMenuRequested.connect(
            lambda at: QMenu.exec(self.job_actions, table.viewport().mapToGlobal(at))
        )
        table.selectionModel().selectionChanged.connect(self._share_selection)
        table.activated.connect(lambda index: self._document.seek(self.model.rows[index.row()].jobs))
        own_shortcut(QKeySequence.StandardKey.Copy, table, self._copy)

    def _start_afresh(self) -> None:
        self._headings = []
        self.words.clear()
        self.state.setCurrentIndex(0)

    def _narrow(self) -> None:
        self.model.narrow(self.state.currentText(), self.words.text())

    def _follow_rows(self) -> None:
        shown = sum(not order.lot_of for order in self.model.rows)
        total = len(self.model.meeting.orders) if self.model.meeting else 0
        self.count.setText(f"{shown} of {total} orders" if shown < total else "")
        self._follow_selection()

    def _follow_selection(self) -> None:
        if self._following or not self.isVisible():
            return
        selected, self._following = set(self._document.selection), True
        select_rows(self.table, [row for row, order in enumerate(self.model.rows) if selected.issuperset(order.jobs)])
        self._following = False

    def _share_selection(self) -> None:
        if not self._following:
            names = dict.fromkeys(name for row in selected_rows(self.table) for name in self.model.rows[row].jobs)
            self._following = True
            self._document.select(name for name in names if name in self._document.plan.job_index)
            self._following = False

    def _seek(self, name: str) -> None:
        row = next((row for row, order in enumerate(self.model.rows) if order.name == name), -1)
        self.table.scrollTo(self.model.index(row, 0))

    def _copy(self) -> None:
        """The selected orders, with a line of headings, for a spreadsheet or a mail."""
        columns, orders = self.model.columns, [self.model.rows[row] for row in selected_rows(self.table)]
        lines = [self.model.headings, *([column.text(order) for column in columns] for order in orders)]
        copy_table([" ".join(cell.split()) for cell in line] for line in lines)
