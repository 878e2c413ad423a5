"""What an empty window offers."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from fsiw_gui import theme
from fsiw_gui.messages import caption, menu_text, plain_label, plain_tooltip
from fsiw_gui.widgets.layouts import STRETCH, hbox, vbox
from fsiw_gui.widgets.parts import Button, Picture

_MOST_RECENT_FILES = 4
_CENTRE = Qt.AlignmentFlag.AlignHCenter


class WelcomePage(QWidget):
    file_chosen = Signal(Path)
    pasted = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.choices: dict[str, Button] = {}
        self._cards, self._recent = hbox(STRETCH, STRETCH, spacing=14), vbox(spacing=0)
        QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(self.pasted)
        logo = Picture(QApplication.windowIcon(), 56)
        title = caption("Which job should run next?", 2.1)
        promise = "FSIW finds the order in which your machines stand idle least and your jobs wait least."
        column = QVBoxLayout(self)
        column.addStretch(3)
        for widget in (logo, title, plain_label(promise, tone="muted")):
            column.addWidget(widget, 0, _CENTRE)
        column.addSpacing(22)
        column.addLayout(self._cards)
        column.addSpacing(8)
        column.addWidget(plain_label("Or drop your files anywhere on this window.", tone="muted"), 0, _CENTRE)
        column.addSpacing(14)
        column.addLayout(self._recent)
        column.addStretch(4)

    def offer(self, do: Callable[[], object], icon: str, title: str, explanation: str) -> None:
        card = self.choices[title] = Button("choice", do)
        card.setAccessibleName(title)
        line = self.fontMetrics().height()
        card.setFixedHeight(6 * line + 62)
        card.setMinimumWidth(10 * line)
        card.setMaximumWidth(14 * line)
        picture, heading = Picture(theme.icon(icon, "accent"), 30), caption(title, 1.15, wrap=True)
        vbox(
            picture,
            heading,
            plain_label(explanation, tone="muted", wrap=True),
            STRETCH,
            on=card,
            margins=(16, 16, 12, 8),
        )
        self._cards.insertWidget(self._cards.count() - 1, card, 1)

    def list_recent(self, paths: Sequence[Path]) -> None:
        while item := self._recent.takeAt(0):
            item.widget().deleteLater()
        if paths:
            self._recent.addWidget(caption("Recent files"), 0, _CENTRE)
        for path in paths[:_MOST_RECENT_FILES]:
            link = Button("link", partial(self.file_chosen.emit, path), menu_text(path.name))
            link.setToolTip(plain_tooltip(str(path)))
            self._recent.addWidget(link, 0, _CENTRE)
