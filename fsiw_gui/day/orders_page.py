"""Start of day, second page: new and changed orders."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from fsiw_engine import Plan
from fsiw_engine.planning.edits.orders import OrderUpdate
from fsiw_gui.day.daily_file import DailyFile
from fsiw_gui.importing import read_orders
from fsiw_gui.messages import plain_label
from fsiw_gui.runner import Runner
from fsiw_gui.widgets.rows import RowsModel, RowsView


class OrdersPage(QWidget):
    changed = Signal()

    def __init__(self, plan: Plan, runner: Runner) -> None:
        super().__init__()
        self._plan, self._runner = plan, runner
        self.export: Plan | None = None
        self.file = DailyFile("orders", plan, "&Choose the export…")
        self.source = plain_label(
            "Read today's export of orders, or go on with the orders that the plan has.", tone="muted"
        )
        self.list = RowsView(RowsModel(("Order", "Change", "What")))
        self.remove_missing = QCheckBox("Re&move the orders that the export lacks")
        self.remove_missing.setChecked(True)
        column = QVBoxLayout(self)
        for widget in (self.file, self.source, self.list, self.remove_missing):
            column.addWidget(widget)
        self.file.chosen.connect(self._read)
        self.remove_missing.toggled.connect(self.changed)

    def show_update(self, update: OrderUpdate | None) -> None:
        rows = []
        self.list.setEnabled(update is not None or self.export is None)
        if update:
            rows += [(name, "Removed", "not in the export") for name in update.removed if name not in update.split]
            rows += [(name, "Split", "its parts take its place") for name in update.split]
            rows += [(name, "Changed", ";  ".join(changes)) for name, changes in update.changed.items()]
            rows += [(name, "New", "") for name in update.added]
        self.list.show_rows(rows)

    def _read(self, path: Path, known: bool) -> None:
        def take(export: Plan) -> None:
            self.file.remember(path)
            self.export = export
            self.source.setText(
                f"{path.name} has {len(export.jobs):,} orders. What it changes is listed once nothing is open."
            )
            self.changed.emit()

        read_orders(self, self._runner, path, self._plan, take, preview=not known)
