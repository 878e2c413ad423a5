"""Stands in for the planner: chooses from the menus, types file names, waits, and takes any message box for a fault."""

from collections.abc import Callable
from pathlib import Path
from time import monotonic
from typing import TypeVar, cast

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QLineEdit, QMessageBox

from fsiw_engine import Schedule
from fsiw_gui.runner import timer
from fsiw_gui.window import MainWindow

Dialog = TypeVar("Dialog", bound=QDialog)
_SECONDS_OF_PATIENCE = 300  # enough to compile the kernels
_MILLISECONDS_BETWEEN_LOOKS = 10


def require(condition: bool, claim: str) -> None:
    if not condition:
        raise AssertionError(f"It is not true that {claim}.")


class Robot(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.window = window
        self._to_type: Path | None = None
        self._messages: list[str] = []
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)  # those can't be typed into
        self._clock = timer(self, _MILLISECONDS_BETWEEN_LOOKS, self._answer_dialog, repeat=True)
        self._clock.start()

    def choose(self, command: str, file: Path | None = None) -> None:
        """Choose a menu's command, give it a new `file` if it asks for one, and wait for its work."""
        if file:
            file.unlink(missing_ok=True)
        self._to_type = file
        actions = {action.text().replace("&", ""): action for action in self.window.findChildren(QAction)}
        require(command in actions and actions[command].isEnabled(), f"the menus offer “{command}”")
        actions[command].trigger()
        self.wait_until(lambda: self._to_type is None and not self.window.runner.busy, f"“{command}”")

    @property
    def schedule(self) -> Schedule:
        """Once the open plan has been timed."""
        document = self.window.document
        self.wait_until(lambda: document.schedule is not None, "the plan to be timed")
        assert document.schedule
        return document.schedule

    def dialog(self, kind: type[Dialog]) -> Dialog:
        """Once it has opened."""
        self.wait_until(lambda: isinstance(QApplication.activeModalWidget(), kind), kind.__name__)
        return cast(Dialog, QApplication.activeModalWidget())

    def press(self, button: QAbstractButton) -> None:
        """Once it can be pressed."""
        self.wait_until(lambda: button.isEnabled() and not self.window.runner.busy, f"“{button.text()}”")
        button.click()

    def wait_until(self, condition: Callable[[], bool], what: str) -> None:
        """In a real event loop: QTest's own waiting would keep the GIL from the workers."""
        deadline = monotonic() + _SECONDS_OF_PATIENCE
        while not self._messages and not condition():
            if monotonic() > deadline:
                raise TimeoutError(f"Waited in vain for {what}.")
            loop = QEventLoop()
            QTimer.singleShot(_MILLISECONDS_BETWEEN_LOOKS, loop, loop.quit)
            loop.exec()
        if self._messages:
            raise AssertionError("The window said: " + "\n".join(self._messages))

    def _answer_dialog(self) -> None:
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QMessageBox):
            self._messages.append(f"{dialog.text()}\n{dialog.detailedText()}")
            dialog.reject()
        elif (
            isinstance(dialog, QFileDialog) and self._to_type and (name := dialog.findChild(QLineEdit, "fileNameEdit"))
        ):
            name.setText(str(self._to_type))
            self._to_type = None
            QTest.keyClick(name, Qt.Key.Key_Return)
