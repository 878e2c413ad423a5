"""The Line tab: a short list of topics, and the page for each."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QListWidget, QListWidgetItem, QScrollArea, QStackedWidget, QWidget

from fsiw_engine.planning.edits import line
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.editor.line.calendar_models import DowntimesModel
from fsiw_gui.editor.line.calendar_page import CalendarPage
from fsiw_gui.editor.line.costs_page import CostsPage
from fsiw_gui.editor.line.machines_page import MachinesPage
from fsiw_gui.editor.sheets.page import Page, caption, captioned, remove_button
from fsiw_gui.editor.sheets.sheet import Sheet
from fsiw_gui.messages import plain_label
from fsiw_gui.runner import Runner


class DowntimesPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.sheet = Sheet(DowntimesModel(document), "Downtimes")
        hint = "When a machine breaks down, mark it as down in the Plan menu. Removing a downtime takes it back."
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(14)
        layout.addWidget(captioned(caption("Downtimes"), self.sheet, [remove_button(self.sheet)]), 2)
        layout.addWidget(plain_label(hint, tone="muted", wrap=True), 3)

    def refresh(self) -> None:
        self.sheet.cells.refresh()


class LineEditor(Page):
    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self.machines, self.calendar = MachinesPage(document), CalendarPage(document)
        self.costs, self.downtimes = CostsPage(document), DowntimesPage(document)
        self.topics = QListWidget()
        self.topics.setAccessibleName("Topics")
        pages = QStackedWidget()
        for title, icon, page in (
            ("Machines, changeovers", "machine", self.machines),
            ("Shifts and time unit", "clock", self.calendar),
            ("Costs and due dates", "star", self.costs),
            ("Downtimes", "pause", self.downtimes),
        ):
            self.topics.addItem(QListWidgetItem(theme.icon(icon, "muted"), title))
            self.topics.item(self.topics.count() - 1).setSizeHint(QSize(0, self.fontMetrics().height() + 12))
            area = QScrollArea(widgetResizable=True)  # for a small window
            area.setFrameShape(QFrame.Shape.NoFrame)
            area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            area.setWidget(page)
            pages.addWidget(area)
        self.topics.setIconSize(QSize(16, 16))
        self.topics.setFixedWidth(self.fontMetrics().horizontalAdvance(self.topics.item(0).text()) + 34)
        self.topics.currentRowChanged.connect(pages.setCurrentIndex)
        self.topics.setCurrentRow(0)
        self.setFocusProxy(self.topics)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.setSpacing(14)
        layout.addWidget(self.topics)
        layout.addWidget(pages, 1)

    def refresh(self) -> None:
        plan = self.document.plan
        self.topics.item(0).setIcon(
            theme.icon("warning", "bad") if line.missing_families(plan) else theme.icon("machine", "muted")
        )
        count = sum(len(machine.down) for machine in plan.machines)
        self.topics.item(3).setText(f"Downtimes ({count})" if count else "Downtimes")
