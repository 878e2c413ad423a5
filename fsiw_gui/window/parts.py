"""Small things that the parts of the window share."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractSpinBox, QLineEdit, QPushButton, QWidget


class Picture(QWidget):
    """Unlike a label's pixmap, it follows the theme and the screen's scale."""

    def __init__(self, icon: QIcon, side: int) -> None:
        super().__init__()
        self._icon = icon
        self.setFixedSize(side, side)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._icon.paint(painter, self.rect())


class Button(QPushButton):
    """Takes Enter as well as Space. `look` is "link" or "choice", as in the style sheet."""

    def __init__(self, look: str, clicked: Callable[[], object], text: str = "") -> None:
        super().__init__(text)
        self.setObjectName(look)
        self.setAutoDefault(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.clicked.connect(lambda: clicked())


def finish_typing(window: QWidget) -> None:
    """A field hands in its text when it loses the focus, which a shortcut or a tool button does not take from it."""
    field = window.focusWidget()
    if isinstance(field, QLineEdit | QAbstractSpinBox) and (around := field.parentWidget()):
        around.setFocus()
