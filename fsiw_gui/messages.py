"""Tooltips, labels and message boxes in which the planner's text stays text. Left alone, Qt guesses at HTML."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

from fsiw_engine import InputError
from fsiw_gui import theme
from fsiw_gui.runner import report_unexpected

APP_NAME = "FSIW"
_LONGEST_UNWRAPPED_LINE = 70
_MOST_LINES_SHOWN = 14
_PICTURES = {
    QMessageBox.Icon.Information: ("info", "accent"),
    QMessageBox.Icon.Question: ("help", "accent"),
    QMessageBox.Icon.Warning: ("warning", "warning"),
    QMessageBox.Icon.Critical: ("warning", "bad"),
}


def plain_tooltip(text: str) -> str:
    wrap = "pre-wrap" if any(len(line) > _LONGEST_UNWRAPPED_LINE for line in text.splitlines()) else "pre"
    return f'<p style="white-space:{wrap}">{escape(text)}</p>' if text else ""


def menu_text(text: str) -> str:
    """For menus, buttons and tabs, where a single & would underline the next letter."""
    return text.replace("&", "&&")


def with_access_keys(texts: Sequence[str]) -> list[str]:
    """For buttons side by side: each gets the first of its letters that none before it has, for use with Alt."""
    taken, marked = set[str](), []
    for text in texts:
        at = next((at for at, letter in enumerate(text) if letter.isalpha() and letter.lower() not in taken), None)
        if at is None:
            marked.append(menu_text(text))
        else:
            taken.add(text[at].lower())
            marked.append(f"{menu_text(text[:at])}&{menu_text(text[at:])}")
    return marked


def plain_label(text: str = "", *, tone: str = "", wrap: bool = False) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setProperty("tone", tone)
    return label


def caption(text: str = "", size: float = 1, *, wrap: bool = False) -> QLabel:
    label = plain_label(text, wrap=wrap)
    label.setFont(theme.scaled_font(size, QFont.Weight.DemiBold))
    return label


def set_tone(widget: QWidget, tone: str) -> None:
    """Colour a label "muted", "good", "bad" or "warning", or make a button "primary"; "" is the ordinary look."""
    if widget.property("tone") != tone:
        widget.setProperty("tone", tone)
        widget.style().polish(widget)


def message_box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    """A long text is cut short, and given in full under Show Details."""
    box = QMessageBox(icon, APP_NAME, "", parent=parent)
    box.setIconPixmap(theme.icon(*_PICTURES[icon]).pixmap(QSize(32, 32), box.devicePixelRatio()))
    box.setTextFormat(Qt.TextFormat.PlainText)
    lines = text.splitlines()
    if len(lines) > _MOST_LINES_SHOWN:
        box.setDetailedText(text)
        text = "\n".join([*lines[: _MOST_LINES_SHOWN - 1], "The rest is under Show Details."])
    box.setText(text)
    return box


def show_error(parent: QWidget | None, text: str) -> None:
    _show(message_box(parent, QMessageBox.Icon.Warning, text))


def show_failure(parent: QWidget, error: Exception) -> None:
    if isinstance(error, InputError):
        show_error(parent, str(error))
    else:
        report_unexpected(error)


def show_note(parent: QWidget | None, text: str) -> None:
    _show(message_box(parent, QMessageBox.Icon.Information, text))


def ask(parent: QWidget | None, text: str, choices: Sequence[str], cancel: str = "Cancel") -> str | None:
    """The choice that was clicked, or None for `cancel` and Esc. The first choice is the default."""
    box = message_box(parent, QMessageBox.Icon.Question, text)
    buttons = [box.addButton(text, QMessageBox.ButtonRole.AcceptRole) for text in with_access_keys(choices)]
    box.setEscapeButton(box.addButton(cancel, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(buttons[0])
    _show(box)
    return next(
        (choice for choice, button in zip(choices, buttons, strict=True) if button is box.clickedButton()), None
    )


def _show(box: QMessageBox) -> None:
    box.exec()
    box.deleteLater()
