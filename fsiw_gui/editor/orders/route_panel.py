"""Beside the table of orders, the steps of the current one."""

from PySide6.QtWidgets import QVBoxLayout

from fsiw_engine.planning.edits import table
from fsiw_gui.document import Document
from fsiw_gui.editor.orders.jobs_sheet import JobsSheet
from fsiw_gui.editor.orders.steps import RouteModel, steps_panel
from fsiw_gui.editor.sheets.page import Page, caption, tool_button
from fsiw_gui.editor.sheets.sheet import Sheet


class RoutePanel(Page):
    def __init__(self, document: Document, orders: JobsSheet) -> None:
        super().__init__(document)
        self._orders, self._steps, self._title = orders, RouteModel(document), caption()
        self.sheet = sheet = Sheet(self._steps, "Route")
        self.give_up = sheet.command("Give up its own route", self._give_up, icon="undo")
        close = sheet.command("Close", self._close, "Alt+Left")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 0, 0, 0)
        layout.addWidget(steps_panel(self._title, sheet, self._steps, [self.give_up], [tool_button(close)]))
        sheet.menu.addAction(close)
        orders.route_wanted.connect(self.open)
        orders.selectionModel().currentRowChanged.connect(self.follow)
        orders.cells.refreshed.connect(self.follow)

    def open(self) -> None:
        self.show()
        self.sheet.go_to(0, 0)
        self.sheet.setFocus()

    def refresh(self) -> None:
        """From the spare row, that of the last order: it is the one that has just been typed."""
        jobs = self.document.plan.jobs
        job = jobs[min(max(self._orders.currentIndex().row(), 0), len(jobs) - 1)] if jobs else None
        self._steps.owner = job.name if job else ""
        self._steps.refresh()
        self.give_up.setEnabled(bool(job and job.route))
        if job and not job.route:
            self._title.setText(f"Steps of {job.name}, from {f'item {job.item}' if job.item else 'its row of times'}")
        else:
            self._title.setText(f"Route of {job.name}" if job else "Route")

    def _give_up(self) -> None:
        name = self._steps.owner
        self._steps.apply(table.without_route(self.document.plan, name), f"Give up the route of {name}")

    def _close(self) -> None:
        self._orders.setFocus()
        self.hide()
