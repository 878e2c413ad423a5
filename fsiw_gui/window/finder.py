"""Find a job by any part of its name, and jump to it."""

from __future__ import annotations

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from fsiw_gui import theme
from fsiw_gui.document import Document


class JobFinder(QLineEdit):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent, placeholderText="Find a job", clearButtonEnabled=True)
        self._document = document
        self._names = QStringListModel(self)
        self.setAccessibleName("Find a job")
        self.setToolTip("Find a job (Ctrl+F). Enter goes to the next match.")
        self.setMaximumWidth(190)
        self.addAction(theme.icon("search", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        completer = QCompleter(self._names, self)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.activated.connect(lambda name: document.seek([name]))
        self.setCompleter(completer)
        self.returnPressed.connect(self._seek_next)
        document.plan_changed.connect(lambda: self._names.setStringList(document.plan.sequence))
        document.opened.connect(self.clear)

    def take_focus(self) -> None:
        self.setFocus()
        self.selectAll()

    def _seek_next(self) -> None:
        text, document = self.text().strip(), self._document
        if not text:
            return
        matches = [name for name in document.plan.sequence if text.casefold() in name.casefold()]
        if not matches:
            document.said.emit(f"No job has “{text}” in its name.")
            return
        current = next((index for index, name in enumerate(matches) if (name,) == document.selection), -1)
        name = text if text in matches else matches[(current + 1) % len(matches)]
        document.seek([name])
        document.said.emit(f"{name} is at position {document.plan.sequence.index(name) + 1}.")
