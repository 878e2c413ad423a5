"""What the editors' pages have in common."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QFont, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QPushButton, QToolButton, QVBoxLayout, QWidget

from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.editor.sheets.sheet import Sheet
from fsiw_gui.messages import plain_label
from fsiw_gui.widgets.menu_button import attach_menu


class Page(QWidget):
    """Follows the document while it is in sight."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        document.schedule_changed.connect(self.follow)

    def refresh(self) -> None:
        raise NotImplementedError

    def follow(self) -> None:
        if self.isVisible():
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()


def caption(text: str = "") -> QLabel:
    label = plain_label(text)
    label.setFont(theme.scaled_font(1, QFont.Weight.DemiBold))
    return label


def tool_button(offer: QAction | QMenu) -> QToolButton:
    button = QToolButton()
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if isinstance(offer, QAction):
        button.setDefaultAction(offer)
    else:
        button.setText(offer.title())
        button.setIcon(theme.icon("edit"))
        attach_menu(button, offer)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


def side_button(offer: QAction | QMenu, text: str, icon: str) -> QPushButton:
    """One of a column of buttons, which line up on both sides."""
    button = QPushButton(theme.icon(icon, "muted"), f" {text}")
    button.setObjectName("side")
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if isinstance(offer, QAction):
        button.clicked.connect(offer.trigger)
    else:
        attach_menu(button, offer)
    return button


def captioned(title: QLabel, sheet: Sheet, tools: Iterable[QWidget] = ()) -> QWidget:
    """A sheet below a line with its title and buttons."""
    box, line = QWidget(), QHBoxLayout()
    title.setMinimumHeight(title.fontMetrics().height() + 13)
    line.addWidget(title, 1)
    for tool in tools:
        line.addWidget(tool)
    layout = QVBoxLayout(box)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(1)
    layout.addLayout(line)
    layout.addWidget(sheet, 1)
    return box


def remove_button(sheet: Sheet) -> QToolButton:
    action = sheet.command(f"Remove {sheet.cells.noun}", sheet.remove_rows, "Ctrl+-", icon="remove")
    action.setIconText("Remove")
    sheet.menu.addAction(action)
    return tool_button(action)
