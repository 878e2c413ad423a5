"""What the editors' pages have in common."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QFont, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QMenu, QPushButton, QToolButton, QVBoxLayout, QWidget

from fsiw_engine import InputError, Plan
from fsiw_engine.model.wording import UNIT_SYMBOLS
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.editor.sheets.sheet import Sheet
from fsiw_gui.messages import plain_label, show_error
from fsiw_gui.widgets.choices import attach_menu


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

    def change(self, edit: Callable[[Plan], Plan], step: str) -> None:
        """Apply an edit as one undoable step, or say why it can't be made."""
        try:
            self.document.apply(edit(self.document.plan), step)
        except InputError as error:
            show_error(self, str(error))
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


def link_button(text: str, act: Callable[[], object]) -> QPushButton:
    """A quiet button, for what most plans never need."""
    button = QPushButton(text)
    button.setObjectName("link")
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.clicked.connect(lambda: act())
    return button


def side_card(buttons: Iterable[QWidget]) -> tuple[QFrame, QVBoxLayout]:
    """A column of `side_button`s, and its layout."""
    card = QFrame()
    card.setObjectName("side")
    column = QVBoxLayout(card)
    column.setContentsMargins(2, 2, 2, 2)
    column.setSpacing(0)
    for button in buttons:
        column.addWidget(button)
    column.addStretch()
    return card, column


def with_unit(heading: str, plan: Plan) -> str:
    """The heading of a time."""
    return f"{heading} ({UNIT_SYMBOLS[plan.unit]})" if plan.unit else heading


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
