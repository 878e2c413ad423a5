"""The commands that stand apart from the plan: recent files, colours, Undo and Redo, and the windows beside this."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QWidget

from fsiw_engine.jit.warmup import instruction_level
from fsiw_engine.version import VERSION
from fsiw_gui import settings, theme
from fsiw_gui.commands import new_action, new_menu
from fsiw_gui.document import Document
from fsiw_gui.help.manual import ManualWindow
from fsiw_gui.messages import APP_NAME, menu_text, plain_tooltip, show_note
from fsiw_gui.runner import Runner
from fsiw_gui.window.faults import log_location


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


class SideWindows(QObject):
    """The manual, the study and the About box, with their commands."""

    def __init__(self, runner: Runner, window: QWidget) -> None:
        super().__init__(window)
        self._runner, self._window = runner, window
        self.manual: ManualWindow | None = None
        self.study: QWidget | None = None
        new_action("study", self, self._show_study)
        new_action("manual", self, self._show_manual)
        new_action("shortcuts", self, partial(self._show_manual, "shortcuts.md"))
        new_action("about", self, self._show_about)

    def close(self) -> bool:
        """False if the planner wants one of them to stay open."""
        return all(other.close() for other in (self.study, self.manual) if other)

    def _show_manual(self, page: str = "") -> None:
        self.manual = self.manual or ManualWindow(self._window)
        if page:
            self.manual.show_page(page)
        _bring_up(self.manual)

    def _show_study(self) -> None:
        from fsiw_gui.study.window import StudyWindow  # few users need it, so it is no part of the start

        self.study = self.study or StudyWindow(self._runner, self._window)
        _bring_up(self.study)

    def _show_about(self) -> None:
        show_note(
            self._window,
            f"{APP_NAME} {VERSION}\n"
            "Sequences jobs on a flow line for the least idle and waiting time.\n\n"
            "After Abreu and Fuchigami (2026), Production 36, e20250004.\n\n"
            f"Instruction level: {instruction_level()}\n"
            f"Log file: {log_location()}",
        )


def _bring_up(window: QWidget) -> None:
    window.show()
    window.raise_()
    window.activateWindow()
