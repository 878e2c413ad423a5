"""Starts Qt for a script that only draws into files."""

import sys

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication  # a process gets one application, and the script may want widgets later

from fsiw_engine.errors import InputError


def start_without_a_screen() -> None:
    """Fonts need an application. On Windows the offscreen platform finds none, and the native one needs no screen."""
    if QApplication.instance() is None:
        QApplication.setDesktopSettingsAware(False)
        QApplication(["fsiw", "-platform", "windows" if sys.platform == "win32" else "offscreen"])
    if not isinstance(QApplication.instance(), QGuiApplication):
        raise InputError("A PDF needs fonts, which a QCoreApplication does not have. Create a QApplication instead.")
