"""The line in which a cell is typed."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from fsiw_gui.editor.sheets.fields import TypingEdit
from fsiw_gui.editor.sheets.sheet_model import Index, SheetModel

ARROWS = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down)
_EDITOR_PADDING = 14


class CellEdit(TypingEdit):
    def __init__(self, parent: QWidget, model: SheetModel[Any], index: Index) -> None:
        super().__init__(parent)
        self.cell = index.row(), index.column()
        self.place = model.place(*self.cell)
        self.setText(model.text(*self.cell))
        self.textChanged.connect(self.fit_text)
        self.original = self.text()
        self.typed_over = True  # then the arrow keys leave the cell; after F2 they move within its text
        self.refused = False
        self._model, self._completion = model, ""

    @property
    def entry(self) -> str:
        """The text, in the spelling of what it was completed to."""
        return self._completion if self._completion.lower() == self.text().lower() else self.text()

    def fit_text(self) -> None:
        """Spreads over the cells to its right, rather than hide what is typed."""
        needed = self.fontMetrics().horizontalAdvance(self.text()) + _EDITOR_PADDING
        room = parent.width() - self.x() if (parent := self.parentWidget()) else needed
        self.resize(max(self.width(), min(needed, room)), self.height())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.typed_over and event.key() in ARROWS:
            event.ignore()
        else:
            super().keyPressEvent(event)
            if event.text() and event.text().isprintable() and self.cursorPosition() == len(self.text()):
                self._complete()

    def _complete(self) -> None:
        """As in Excel, the rest is selected: typing on replaces it, and Del takes it away."""
        typed = self.text()
        self._completion = self._model.completion(*self.cell, typed) or ""
        if rest := self._completion[len(typed) :]:
            self.insert(rest)
            self.setSelection(len(self.text()), -len(rest))
