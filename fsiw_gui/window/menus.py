"""The menu bar, as the table of commands lays it out, and the commands that need nothing but the document."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMainWindow, QWidget

from fsiw_gui import settings, theme
from fsiw_gui.commands import new_action, new_menu
from fsiw_gui.commands.table import MENU_BAR
from fsiw_gui.document import Document
from fsiw_gui.messages import menu_text, plain_tooltip


def fill_menu_bar(window: QMainWindow) -> None:
    """Call it once all parts of `window` have made their actions."""
    for menu in MENU_BAR:
        window.menuBar().addMenu(new_menu(menu.key, window))


def add_recent_menu(
    window: QWidget, recent: Callable[[], Sequence[Path]], open_path: Callable[[Path], None], forget: Callable[[], None]
) -> None:
    """A submenu that lists the `recent` files each time that it opens."""
    menu = new_menu("recent", window)
    menu.setToolTipsVisible(True)

    def list_files() -> None:
        menu.clear()
        for path in (paths := recent()):
            action = menu.addAction(menu_text(path.name), partial(open_path, path))
            action.setToolTip(plain_tooltip(str(path)))
        menu.addSeparator()
        menu.addAction("&Clear this list", forget).setEnabled(bool(paths))

    menu.aboutToShow.connect(list_files)


def add_colours_menu(window: QWidget) -> None:
    """The choice between light, dark and the system's colours."""
    group = QActionGroup(window)
    for choice in theme.THEMES:
        action = group.addAction(new_action(f"{choice}-colours", window, partial(_choose_theme, choice)))
        action.setCheckable(True)
        action.setChecked(choice == settings.THEME.get())
    new_menu("colours", window)


class UndoActions(QObject):
    """Undo and Redo, each named after its step."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._undo = new_action("undo", self, partial(self._step, -1))
        self._redo = new_action("redo", self, partial(self._step, 1))
        document.undo_stack.indexChanged.connect(self._name_steps)
        self._name_steps()

    def _step(self, steps: int) -> None:
        stack = self._document.undo_stack
        said = f"Undone: {stack.undoText()}" if steps < 0 else f"Redone: {stack.redoText()}"
        stack.setIndex(stack.index() + steps)
        self._document.said.emit(said)

    def _name_steps(self) -> None:
        stack = self._document.undo_stack
        for action, verb, step in ((self._undo, "Undo", stack.undoText()), (self._redo, "Redo", stack.redoText())):
            text = f"{verb}: {step}" if step else verb
            action.setEnabled(bool(step))
            action.setText(f"&{menu_text(text)}")
            action.setToolTip(plain_tooltip(f"{text} ({action.shortcut().toString()})"))


def _choose_theme(choice: str) -> None:
    settings.THEME.set(choice)
    theme.apply(choice)
