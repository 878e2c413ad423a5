"""What an empty window offers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QHBoxLayout, QVBoxLayout, QWidget

from fsiw_gui import theme
from fsiw_gui.messages import menu_text, plain_label, plain_tooltip
from fsiw_gui.window.parts import Button, Picture

_MOST_RECENT_FILES = 4
_CENTRE = Qt.AlignmentFlag.AlignHCenter


class WelcomePage(QWidget):
    file_chosen = Signal(Path)
    pasted = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.choices: dict[str, Button] = {}
        self._cards, self._recent = QHBoxLayout(), QVBoxLayout()
        self._cards.setSpacing(14)
        self._cards.addStretch()
        self._cards.addStretch()
        self._recent.setSpacing(0)
        QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(self.pasted)
        logo = Picture(QApplication.windowIcon(), 56)
        title = plain_label("Which job should run next?")
        title.setFont(theme.scaled_font(2.1, QFont.Weight.DemiBold))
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
        picture, heading = Picture(theme.icon(icon, "accent"), 30), plain_label(title, wrap=True)
        heading.setFont(theme.scaled_font(1.15, QFont.Weight.DemiBold))
        inside = QVBoxLayout(card)
        inside.setContentsMargins(16, 16, 12, 8)
        for label in (picture, heading, plain_label(explanation, tone="muted", wrap=True)):
            inside.addWidget(label)
        inside.addStretch()
        self._cards.insertWidget(self._cards.count() - 1, card, 1)

    def list_recent(self, paths: Sequence[Path]) -> None:
        while item := self._recent.takeAt(0):
            item.widget().deleteLater()
        if paths:
            heading = plain_label("Recent files")
            heading.setFont(theme.scaled_font(1, QFont.Weight.DemiBold))
            self._recent.addWidget(heading, 0, _CENTRE)
        for path in paths[:_MOST_RECENT_FILES]:
            link = Button("link", partial(self.file_chosen.emit, path), menu_text(path.name))
            link.setToolTip(plain_tooltip(str(path)))
            self._recent.addWidget(link, 0, _CENTRE)
