"""An unexpected exception goes to the log and into a dialog, and the work stays open."""

import faulthandler
import logging
import platform
import sys
import tempfile
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from platformdirs import user_log_path
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QMessageBox

from fsiw_engine import InputError
from fsiw_engine.version import VERSION
from fsiw_gui.messages import APP_NAME, message_box

LOG = logging.getLogger("fsiw")
_LARGEST_LOG = 1_000_000


def log_location() -> str:
    files = (handler.baseFilename for handler in LOG.handlers if isinstance(handler, logging.FileHandler))
    return next(files, "none, because no folder can be written")


class FaultHandler(QObject):
    _caught = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._box: QMessageBox | None = None
        self._faults_in_drawing: set[str] = set()
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)  # never from a worker, or in mid-paint

    def install(self) -> None:
        if log := _open_log():
            log.setFormatter(logging.Formatter("%(asctime)s %(process)d %(levelname)s %(message)s"))
            LOG.addHandler(log)
            if log.stream and sys.platform != "win32":  # there it also reports what Windows goes on to handle
                faulthandler.enable(log.stream)
        LOG.setLevel(logging.INFO)
        LOG.info("%s %s on Python %s, %s", APP_NAME, VERSION, platform.python_version(), sys.platform)
        sys.excepthook = self._catch
        threading.excepthook = lambda hook: self._catch(hook.exc_type, hook.exc_value, hook.exc_traceback)

    def _catch(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        error = error or kind()
        report = "".join(traceback.format_exception(kind, error, trace))
        if report in self._faults_in_drawing:  # closing its dialog would repaint the window and bring it back
            return
        if trace and trace.tb_frame.f_code.co_name.startswith("paint"):
            self._faults_in_drawing.add(report)
        LOG.error("Unexpected exception\n%s", report)
        if sys.stderr:
            sys.stderr.write(report)
        self._caught.emit((error, report))

    def _show(self, caught: tuple[BaseException, str]) -> None:
        error, report = caught
        if self._box:
            return
        parent = QApplication.activeWindow()
        if isinstance(error, InputError):
            self._box = message_box(parent, QMessageBox.Icon.Warning, str(error))
        else:
            text = (
                f"{APP_NAME} could not finish that step, because of a fault in the program. Your plan is still open, "
                f"and you can save it.\n\n{type(error).__name__}: {str(error)[:300]}\n\nLog file: {log_location()}"
            )
            self._box = message_box(parent, QMessageBox.Icon.Critical, text)
            self._box.setDetailedText(report)
        try:
            self._box.exec()
            self._box.deleteLater()
        finally:
            self._box = None


def _open_log() -> logging.FileHandler | None:
    """In the user's folder or, where that can't be written, among the temporary files."""
    with suppress(OSError):
        path = user_log_path(APP_NAME, appauthor=False, ensure_exists=True) / "fsiw.log"
        too_large = path.exists() and path.stat().st_size > _LARGEST_LOG
        return logging.FileHandler(path, "w" if too_large else "a", "utf-8", errors="backslashreplace")
    with suppress(OSError):
        path = Path(tempfile.mkdtemp(prefix="fsiw-")) / "fsiw.log"
        return logging.FileHandler(path, encoding="utf-8", errors="backslashreplace")
    return None
