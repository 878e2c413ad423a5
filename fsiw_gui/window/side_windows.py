"""The windows beside the main one. Each is made when it is first asked for."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from fsiw_engine.jit.warmup import instruction_level
from fsiw_engine.version import VERSION
from fsiw_gui.commands import new_action
from fsiw_gui.help.manual import ManualWindow
from fsiw_gui.messages import APP_NAME, show_note
from fsiw_gui.runner import Runner
from fsiw_gui.window.faults import log_location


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
