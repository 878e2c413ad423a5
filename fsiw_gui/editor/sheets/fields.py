"""One line of typing, in a cell or a form, and the note that says why it was refused."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QHideEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QWidget

from fsiw_engine import InputError, Plan
from fsiw_gui.document import Document
from fsiw_gui.editor.sheets.notation import Kind, Notation
from fsiw_gui.editor.sheets.sheet_model import SheetModel
from fsiw_gui.messages import plain_label, set_tone
from fsiw_gui.widgets.rows import Index

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_NOT_A_SHORTCUT = (*ENTER_KEYS, Qt.Key.Key_Control, Qt.Key.Key_Shift, Qt.Key.Key_Alt, Qt.Key.Key_Meta)
_WIDEST_REFUSAL = 520
ARROWS = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down)
_EDITOR_PADDING = 14


class Refusal(QFrame):
    """Floats over the window, next to the place at fault. It takes neither the focus nor clicks."""

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        self.setObjectName("notice")
        self._owner = owner
        self._label = plain_label(wrap=True)
        QHBoxLayout(self).addWidget(self._label)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        set_tone(self, "bad")
        self.hide()

    @property
    def text(self) -> str:
        return "" if self.isHidden() else self._label.text()

    def point_at(self, place: QRect, text: str) -> None:
        """`place` is in the owner's coordinates."""
        window = self._owner.window()
        self.setParent(window)
        self._label.setText(text)
        width = min(self.fontMetrics().size(0, text).width() + 30, _WIDEST_REFUSAL, window.width())
        self.resize(width, self.heightForWidth(width))
        corner = self._owner.mapTo(window, place.topLeft())
        below = corner.y() + place.height() + 2
        top = below if below + self.height() <= window.height() else corner.y() - self.height() - 2
        self.move(QPoint(max(0, min(corner.x(), window.width() - width)), max(0, top)))
        self.show()
        self.raise_()

    def dismiss(self) -> None:
        if not self.isHidden():
            self.setParent(self._owner)  # hides it, and lets it go when its owner does


class TypingEdit(QLineEdit):
    """Tells when the planner turns to something else, also to a button or shortcut that leaves the focus here."""

    left = Signal()

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and not event.isAccepted():
            if event.key() == Qt.Key.Key_Escape or event.key() in ENTER_KEYS:
                event.accept()
            elif _may_be_shortcut(event):
                self.left.emit()
        return handled

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        for watched in filter(None, (self.window(), self.window().windowHandle())):
            watched.installEventFilter(self)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        for watched in filter(None, (self.window(), self.window().windowHandle())):
            watched.removeEventFilter(self)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.left.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and event.type() == QEvent.Type.MouseButtonPress:
            if not self.rect().contains(self.mapFromGlobal(event.globalPosition().toPoint())):
                self.left.emit()
        elif event.type() == QEvent.Type.Close and watched.isWidgetType():  # the handle also closes as it is destroyed
            self.left.emit()
        return False


class Field(TypingEdit):
    """Hands its text to `accept`. If that raises InputError, the text stays, with the reason beside it."""

    done = Signal()  # accepted, or given up with Esc
    returned = Signal()  # the same, by Enter or Esc and not by turning to something else

    def __init__(self, accept: Callable[[str], None], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.refusal = Refusal(self)
        self._accept = accept
        self._settled = ""
        self._accepting = False
        self.left.connect(self._finish)
        self.textEdited.connect(self.refusal.dismiss)

    def forget_typing(self) -> None:
        """For a field that now stands for something else."""
        self.setText(self._settled)
        self.refusal.dismiss()

    def show_text(self, text: str) -> None:
        """Typing that is under way is left alone."""
        if text != self.text() and (self._accepting or self.text() == self._settled):
            self.setText(text)
        self._settled = text

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setText(self._settled)
        if event.key() in (Qt.Key.Key_Escape, *ENTER_KEYS):
            self._finish()
            if not self.refusal.text:
                self.returned.emit()
        else:
            super().keyPressEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self.refusal.dismiss()

    def _finish(self) -> None:
        if self._accepting:  # a question that `accept` asks takes the focus
            return
        self._accepting = True
        try:
            if self.text() != self._settled:
                self._accept(self.text().strip())
        except InputError as error:
            self.refusal.point_at(self.rect(), str(error))
        else:
            self.setText(self._settled)  # also clears the line's own undo, so that Ctrl+Z reaches the plan's
            self.refusal.dismiss()
            self.done.emit()
        finally:
            self._accepting = False


class PlanField(Field):
    """A form's field for one value of the plan."""

    def __init__(self, document: Document, kind: Kind, step: str, change: Callable[[Plan, Any], Plan]) -> None:
        def accept(text: str) -> None:
            document.apply(change(document.plan, kind.read(Notation(document.plan), text)), step)

        super().__init__(accept)
        self._document, self._kind = document, kind

    def show_value(self, value: object) -> None:
        self.show_text("" if value is None else self._kind.write(Notation(self._document.plan), value))


def types_with_alt_gr(event: QKeyEvent) -> bool:
    """Windows reports AltGr as Ctrl+Alt, with the letter that it gives, such as ł or @, as the text."""
    both = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
    return event.modifiers() & both == both and bool(event.text()) and event.text().isprintable()


def _may_be_shortcut(event: QKeyEvent) -> bool:
    with_control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
    types = event.modifiers() & Qt.KeyboardModifier.AltModifier  # Windows reports AltGr as Ctrl+Alt
    if event.key() in _NOT_A_SHORTCUT or event.key() == Qt.Key.Key_F2 or types:
        return False
    return bool(with_control) or Qt.Key.Key_F1 <= event.key() <= Qt.Key.Key_F12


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
