"""Find a job by any part of its name, or all jobs of a family or a customer, and jump there."""

from PySide6.QtCore import QStringListModel
from PySide6.QtWidgets import QLineEdit, QWidget

from fsiw_engine.reports.effects import say_names
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.widgets.parts import offer_completions


class JobFinder(QLineEdit):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent, placeholderText="Find a job", clearButtonEnabled=True)
        self._document = document
        self._names = QStringListModel(self)
        self._stepping = False
        self.setAccessibleName("Find a job")
        self.setToolTip("Find a job by its name, or all of a family or customer (Ctrl+F). Enter goes to the next.")
        self.setMaximumWidth(190)
        self.setStyleSheet("QLineEdit { margin: 2px 8px 0 0; padding: 1px 6px; }")
        self.addAction(theme.icon("search", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        offer_completions(self, self._names).activated.connect(lambda name: document.seek([name]))
        self.returnPressed.connect(self._seek_next)
        self.textChanged.connect(self._start_over)
        document.plan_changed.connect(lambda: self._names.setStringList(document.plan.sequence))
        document.opened.connect(self.clear)

    def take_focus(self) -> None:
        self.setFocus()
        self.selectAll()

    def _start_over(self) -> None:
        self._stepping = False

    def _seek_next(self) -> None:
        text, document = self.text().strip(), self._document
        if not text:
            return
        matches = [name for name in document.plan.sequence if text.casefold() in name.casefold()]
        if not matches:
            self._seek_by_details(text)
            return
        matches.sort(key=lambda name: (name != text, name.casefold() != text.casefold()))  # a-1 is A-1 before A-10
        current = next((index for index, name in enumerate(matches) if (name,) == document.selection), -1)
        name = matches[(current + 1) % len(matches) if self._stepping else 0]
        self._stepping = True
        document.seek([name])
        document.said.emit(f"{name} is at position {document.plan.sequence.index(name) + 1}.")

    def _seek_by_details(self, text: str) -> None:
        plan = self._document.plan
        found = [
            job.name
            for job in (plan.jobs[plan.job_index[name]] for name in plan.sequence)
            if any(text.casefold() in detail.casefold() for detail in (job.family, job.note, *dict(job.extra).values()))
        ]
        if found:
            self._document.seek(found)
        self._document.said.emit(
            f"Found “{text}” in {say_names(found)}." if found else f"No job has “{text}” in its name or its details."
        )
