"""The Orders tab: their dates against their finishes, or the table in which they are edited."""

from __future__ import annotations

from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QStackedWidget, QToolButton, QWidget

from fsiw_gui.document import Document
from fsiw_gui.editor import JobsEditor
from fsiw_gui.panels.overview import OrdersOverview
from fsiw_gui.runner import Runner


class OrdersTab(QStackedWidget):
    """A plan without due dates has only the editor. `switch` chooses between the two, and stands beside the tabs."""

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document = document
        self.editor, self.overview = JobsEditor(document, runner), OrdersOverview(document)
        self.switch, self._buttons = QWidget(), QButtonGroup(self)
        row = QHBoxLayout(self.switch)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        for page, text, tip in (
            (self.overview, "Due dates", "Which orders are on time, and what holds up the others"),
            (self.editor, "Edit orders", "Add orders, and change their times, quantities and dates"),
        ):
            button = QToolButton()
            button.setText(text)
            button.setToolTip(f"{tip} (Ctrl+1 goes back and forth)")
            button.setCheckable(True)
            self._buttons.addButton(button, self.addWidget(page))
            row.addWidget(button)
        self._buttons.idClicked.connect(self.setCurrentIndex)
        self.currentChanged.connect(self._follow_page)
        self.setCurrentWidget(self.editor)
        document.plan_changed.connect(self._follow_plan)
        document.opened.connect(lambda: self.setCurrentWidget(self.overview if self.has_dates else self.editor))

    @property
    def has_dates(self) -> bool:
        return any(job.due is not None for job in self._document.plan.jobs)

    def turn(self) -> None:
        """Go to the other page, if there is one."""
        self.setCurrentWidget(self.overview if self.has_dates and self.currentWidget() is self.editor else self.editor)

    def _follow_plan(self) -> None:
        if not self.has_dates:
            self.setCurrentWidget(self.editor)

    def _follow_page(self, index: int) -> None:
        self._buttons.button(index).setChecked(True)
        self.setFocusProxy(self.currentWidget())
