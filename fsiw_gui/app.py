"""`fsiw-gui [FILE]`. The window is up before numba is loaded."""

import argparse
import ctypes
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSettings, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from fsiw_engine.resources import resource_path
from fsiw_engine.version import VERSION
from fsiw_gui import settings, theme
from fsiw_gui.messages import APP_NAME
from fsiw_gui.window import MainWindow
from fsiw_gui.window.faults import FaultHandler

# Qt gives up the GIL in many calls. At Python's own 5 ms, a busy worker would make each of them wait that long.
_SECONDS_TO_WAIT_FOR_THE_GIL = 0.0002
# glibc would give each worker a heap of its own, and each would keep the memory of its largest task for good.
_M_ARENA_MAX = -8


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="fsiw-gui", description="Plan the order of jobs on a flow line.")
    parser.add_argument("file", nargs="?", type=Path, help="a plan or a table of orders to open")
    parser.add_argument("--self-test", type=Path, metavar="FOLDER", help="check the program, writing into FOLDER")
    parser.add_argument("--version", action="version", version=f"{APP_NAME} {VERSION}")
    options = parser.parse_args(arguments)

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # else Ctrl+C in the terminal would come up as an error dialog
    app = create_application()
    window = MainWindow()
    FaultHandler(app).install()  # only now: its dialog needs the event loop, which a failed start never reaches
    window.show()
    QTimer.singleShot(0, window.engine.load)
    if options.self_test:
        from fsiw_gui.selftest import run_self_test

        return run_self_test(window, options.self_test)
    QTimer.singleShot(0, lambda: _begin(window, options.file))
    return app.exec()


def _begin(window: MainWindow, file: Path | None) -> None:
    if not window.files.offer_recovery() and file:
        window.open_path(file)


def create_application() -> QApplication:
    if sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version"):
        QApplication.setDesktopSettingsAware(False)  # Wine lacks what Qt would ask, and the program would abort
    if sys.platform == "linux":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
    sys.setswitchinterval(_SECONDS_TO_WAIT_FOR_THE_GIL)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    app = QApplication(sys.argv[:1])
    app.setOrganizationName(APP_NAME)
    app.setApplicationName(APP_NAME)
    app.setApplicationVersion(VERSION)
    app.setWindowIcon(QIcon(str(resource_path("icon.svg"))))
    theme.apply(settings.THEME.get())
    app.styleHints().colorSchemeChanged.connect(lambda: theme.apply(settings.THEME.get()))
    return app
