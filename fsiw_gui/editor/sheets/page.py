"""What the editors' pages have in common."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QLabel, QMenu, QPushButton, QToolButton, QWidget

from fsiw_engine import InputError, Plan
from fsiw_engine.model.wording import UNIT_SYMBOLS
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.editor.sheets.sheet import Sheet
from fsiw_gui.messages import caption, show_error
from fsiw_gui.widgets.choices import attach_menu
from fsiw_gui.widgets.layouts import FLUSH, STRETCH, hbox, vbox
from fsiw_gui.widgets.parts import push_button

_SPACING = 14
_LINES_WHEN_STACKED = 9
_ENOUGH_FOR_OTHERS, _BEARABLE_SQUEEZE = 300, 0.75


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


def tool_button(offer: QAction | QMenu) -> QToolButton:
    button = QToolButton()
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if isinstance(offer, QAction):
        button.setDefaultAction(offer)
    else:
        button.setText(offer.title())
        button.setIcon(theme.icon("edit"))
        attach_menu(button, offer)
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
    button = push_button(text, act)
    button.setObjectName("link")
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return button


def side_card(buttons: Iterable[QWidget], foot: QLabel) -> QFrame:
    """A column of `side_button`s."""
    card = QFrame()
    card.setObjectName("side")
    foot.setContentsMargins(8, 0, 0, 3)
    vbox(*buttons, STRETCH, foot, on=card, margins=(2, 2, 2, 2), spacing=0)
    return card


def with_unit(heading: str, plan: Plan) -> str:
    """The heading of a time."""
    return f"{heading} ({UNIT_SYMBOLS[plan.unit]})" if plan.unit else heading


def captioned(title: QLabel, sheet: Sheet, tools: Iterable[QWidget] = (), below: Iterable[QWidget] = ()) -> QWidget:
    """A sheet below a line with its title and buttons."""
    box = QWidget()
    title.setMinimumHeight(title.fontMetrics().height() + 13)
    vbox(hbox((title, 1), *tools), (sheet, 1), *below, on=box, margins=FLUSH, spacing=1)
    return box


def removable_rows(sheet: Sheet, below: Iterable[QWidget] = ()) -> QWidget:
    """The sheet under its name, with a button that removes the selected rows."""
    action = sheet.command(f"Remove {sheet.cells.noun}", sheet.remove_rows, "Ctrl+-", icon="remove")
    action.setIconText("Remove")
    sheet.menu.addAction(action)
    return captioned(caption(sheet.accessibleName()), sheet, [tool_button(action)], below)


class SideBySide(QWidget):
    """The first part is never squeezed. Stacked, each is high enough to be of use, and the page around scrolls."""

    def __init__(self, *parts: QWidget) -> None:
        super().__init__()
        self._parts = parts
        self._box = QBoxLayout(QBoxLayout.Direction.LeftToRight, self)
        self._box.setContentsMargins(0, 0, 0, 0)
        self._box.setSpacing(_SPACING)
        self._box.setSizeConstraint(QBoxLayout.SizeConstraint.SetNoConstraint)
        for part in parts:
            self._box.addWidget(part)

    @property
    def stacked(self) -> bool:
        return self._box.direction() == QBoxLayout.Direction.TopToBottom

    def minimumSizeHint(self) -> QSize:
        return QSize(max(part.minimumSizeHint().width() for part in self._parts), self._box.minimumSize().height())

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._arrange()
        return super().event(event)

    def _arrange(self) -> None:
        first = self._parts[0].sizeHint().width()
        stacked = self.width() < first + sum(_bearable_width(part) + _SPACING for part in self._parts[1:])
        self._parts[0].setMinimumWidth(0 if stacked else first)
        if self.stacked != stacked:
            self._box.setDirection(QBoxLayout.Direction.TopToBottom if stacked else QBoxLayout.Direction.LeftToRight)
            for part in self._parts:
                part.setMinimumHeight(_LINES_WHEN_STACKED * self.fontMetrics().height() * stacked)
            self.updateGeometry()


def _bearable_width(part: QWidget) -> float:
    return max(part.minimumSizeHint().width(), min(part.sizeHint().width() * _BEARABLE_SQUEEZE, _ENOUGH_FOR_OTHERS))
