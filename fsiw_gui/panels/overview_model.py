"""The orders with their due dates and finishes, as a table that sorts and filters."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, datetime, time
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from fsiw_engine import Schedule
from fsiw_engine.model.values import Moment
from fsiw_engine.model.wording import say_moment
from fsiw_engine.model.work import family_of
from fsiw_engine.reports.meeting import Meeting, Order, say_slack
from fsiw_gui import theme
from fsiw_gui.messages import plain_tooltip

Index = QModelIndex | QPersistentModelIndex
_ROOT, _ROLE = QModelIndex(), Qt.ItemDataRole

STATE_FILTERS: dict[str, Callable[[Order], bool]] = {
    "All orders": lambda order: True,
    "Late": lambda order: order.state == "late",
    "On time": lambda order: order.state == "on time",
    "No due date": lambda order: order.due is None,
    "No times": lambda order: order.state == "no times",
    "Started or frozen": lambda order: order.progress != "planned",
}


class OverviewColumn(NamedTuple):
    """What a column shows of an order, and what it sorts by. An order whose key is None comes last."""

    heading: str
    meaning: str
    text: Callable[[Order], str]
    key: Callable[[Order], Any]
    is_number: bool = False
    is_alarm: bool = False  # red for a late order


class OverviewModel(QAbstractTableModel):
    """`orders` are those that pass the filter, in the order in which they are shown."""

    def __init__(self) -> None:
        super().__init__()
        self.meeting: Meeting | None = None
        self.columns: list[OverviewColumn] = []
        self.orders: list[Order] = []
        self.sorted_by, self.descending = "Slack", False
        self._state, self._words = "All orders", ""
        self._hold_ups: dict[int, str] = {}

    def show_schedule(self, schedule: Schedule | None) -> None:
        self.beginResetModel()
        self.meeting, self._hold_ups = Meeting(schedule) if schedule else None, {}
        self.columns = self._columns_for(self.meeting) if self.meeting else []
        self._arrange()
        self.endResetModel()

    def narrow(self, state: str, words: str) -> None:
        """Show only the orders that pass one of `STATE_FILTERS` and have all these words in their name or details."""
        self.beginResetModel()
        self._state, self._words = state, words.casefold()
        self._arrange()
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if 0 <= column < len(self.columns):
            self.sorted_by, self.descending = self.columns[column].heading, order == Qt.SortOrder.DescendingOrder
            self.narrow(self._state, self._words)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.orders)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical or not 0 <= section < len(self.columns):
            return None
        column = self.columns[section]
        if role == _ROLE.TextAlignmentRole:
            return _alignment(column)
        return (
            column.heading
            if role == _ROLE.DisplayRole
            else plain_tooltip(column.meaning)
            if role == _ROLE.ToolTipRole
            else None
        )

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> object:
        if not index.isValid():
            return None
        order, column = self.orders[index.row()], self.columns[index.column()]
        match role:
            case _ROLE.DisplayRole:
                return column.text(order)
            case _ROLE.ToolTipRole:
                return plain_tooltip(self._hold_up(order) if column.is_alarm else column.text(order))
            case _ROLE.TextAlignmentRole:
                return _alignment(column)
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
            return order.state.capitalize() + f", {order.progress}" * (order.progress != "planned")

        slack = "The time on the clock from its finish to its due date."
        return [
            OverviewColumn("Position", "In the sequence.", lambda o: str(o.position), lambda o: o.position, True),
            words("Order", "", lambda order: order.name),
            *([words("Family", "", family)] if any(map(family, meeting.orders)) else []),
            moment("Due", "A date without a time lasts until midnight.", lambda order: order.due),
            moment("Finish", "When its last step ends.", lambda o: None if o.state == "no times" else o.finish),
            OverviewColumn("Slack", slack, lambda o: say_slack(o.slack, plan), lambda o: o.slack, True, True),
            words("State", "", state)._replace(is_alarm=True),
            words("What holds it up", "Where a late order loses the most time, and why.", self._hold_up),
        ]

    def _hold_up(self, order: Order) -> str:
        """Worked out only for the rows that are looked at."""
        if self.meeting and order.job not in self._hold_ups:
            self._hold_ups[order.job] = self.meeting.hold_up(order)
        return self._hold_ups[order.job]

    def _arrange(self) -> None:
        self.orders = [order for order in (self.meeting.orders if self.meeting else ()) if self._passes(order)]
        if key := next((column.key for column in self.columns if column.heading == self.sorted_by), None):
            known = sorted((order for order in self.orders if key(order) is not None), key=key, reverse=self.descending)
            self.orders = known + [order for order in self.orders if key(order) is None]
        if self.sorted_by == "Slack" and not self.descending:  # the most urgent come first
            self.orders.sort(key=lambda order: order.state != "no times")

    def _passes(self, order: Order) -> bool:
        if not STATE_FILTERS[self._state](order):
            return False
        if not (self._words and self.meeting):
            return True
        plan = self.meeting.schedule.plan
        job = plan.jobs[order.job]
        details = " ".join([job.name, family_of(plan, job, ""), job.item, job.note, *dict(job.extra).values()])
        return all(word in details.casefold() for word in self._words.split())


def _alignment(column: OverviewColumn) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column.is_number else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


def _comparable(moment: Moment | None) -> Moment | None:
    return datetime.combine(moment, time.max) if type(moment) is date else moment
