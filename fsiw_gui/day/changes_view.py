"""The list of changes: by machine and shift, and by order."""

from PySide6.QtWidgets import QTabWidget

from fsiw_engine.planning.day.comparing import Changes
from fsiw_engine.reports.changes import LIST_HEADINGS, ORDER_HEADINGS, list_lines, order_lines
from fsiw_gui.widgets.rows import RowsModel, RowsView


class ChangesView(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lists, self.orders = RowsView(RowsModel(LIST_HEADINGS)), RowsView(RowsModel(ORDER_HEADINGS))
        self.addTab(self.lists, "")
        self.addTab(self.orders, "")
        self.show_changes(None)

    def show_changes(self, changes: Changes | None) -> None:
        self.lists.show_rows(list(list_lines(changes)) if changes else [])
        self.orders.show_rows(list(order_lines(changes)) if changes else [])
        self.setTabText(0, f"Lists that change ({len(changes.lists) if changes else 0})")
        self.setTabText(1, f"Orders whose finish moves ({len(self.orders.rows.rows)})")
