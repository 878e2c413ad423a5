"""Labels, buttons and keys that many parts of the window have."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtGui import QIcon, QKeySequence, QPainter, QPaintEvent, QResizeEvent, QShortcut, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QComboBox,
    QCompleter,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from fsiw_gui import theme
from fsiw_gui.messages import plain_tooltip

_MOST_LETTERS = 48


class Hint(QLabel):
    """It takes the width that is left, and as many lines as it then needs."""

    def __init__(self, tone: str = "muted") -> None:
        super().__init__(wordWrap=True)
        self.setTextFormat(Qt.TextFormat.PlainText)
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.setProperty("tone", tone)


class OneLine(QLabel):
    """For a place that can't grow. Of several wordings it shows the first that fits; its tooltip has the fullest."""

    def __init__(self) -> None:
        super().__init__()
        self._wordings: tuple[str, ...] = ()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setProperty("tone", "muted")

    def say(self, *wordings: str) -> None:
        self._wordings = wordings
        self.setToolTip(plain_tooltip(wordings[0] if wordings else ""))
        self._choose()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._choose()

    def _choose(self) -> None:
        fitting = (text for text in self._wordings if self.fontMetrics().horizontalAdvance(text) <= self.width())
        self.setText(next(fitting, ""))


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


class StillBox(QComboBox):
    """For an area that scrolls: the wheel passes over it, and a long entry does not widen it."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def push_button(text: str, do: Callable[[], object], tip: str = "", icon: str = "") -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(tip)
    if icon:
        button.setIcon(theme.icon(icon))
    button.clicked.connect(lambda: do())
    return button


def ok_or_cancel(dialog: QDialog, ok: Callable[[], None]) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(ok)
    buttons.rejected.connect(dialog.reject)
    return buttons


def verb_or_cancel(dialog: QDialog, verb: str) -> tuple[QDialogButtonBox, QPushButton]:
    """The row of buttons, and the one that accepts."""
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, dialog)
    button = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
    button.setDefault(True)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons, button


def narrow_box(texts: Sequence[str] = ()) -> QComboBox:
    """Wide enough for an order's number, but a name of any length does not widen the dialog."""
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(min(max(map(len, texts), default=0), _MOST_LETTERS))
    box.addItems(texts)
    return box


def make_searchable(box: QComboBox) -> None:
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    if completer := box.completer():
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)


def own_shortcut(keys: QKeySequence | QKeySequence.StandardKey, widget: QWidget, do: Callable[[], None]) -> None:
    """It works only while `widget` has the focus."""
    QShortcut(keys, widget, do).setContext(Qt.ShortcutContext.WidgetShortcut)


def offer_completions(field: QLineEdit, texts: QStringListModel) -> QCompleter:
    """Those that have the typed letters anywhere."""
    completer = QCompleter(texts, field)
    completer.setFilterMode(Qt.MatchFlag.MatchContains)
    completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
    field.setCompleter(completer)
    return completer


def finish_typing(window: QWidget) -> None:
    """A field hands in its text when it loses the focus, which a shortcut or a tool button does not take from it."""
    field = window.focusWidget()
    if isinstance(field, QLineEdit | QAbstractSpinBox) and (around := field.parentWidget()):
        around.setFocus()
