"""Qt for a script that only draws into files."""

import sys

from PySide6.QtCore import QBuffer, QIODevice
from PySide6.QtGui import QGuiApplication, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication  # a process gets one application, and the script may want widgets later

from fsiw_engine.errors import InputError

_PIXELS_PER_POINT = 2


def start_without_a_screen() -> None:
    """Fonts need an application. On Windows the offscreen platform finds none, and the native one needs no screen."""
    if QApplication.instance() is None:
        QApplication.setDesktopSettingsAware(False)
        QApplication(["fsiw", "-platform", "windows" if sys.platform == "win32" else "offscreen"])
    if not isinstance(QApplication.instance(), QGuiApplication):
        raise InputError("A PDF needs fonts, which a QCoreApplication does not have. Create a QApplication instead.")


def png(drawing: bytes) -> bytes:
    """A study's SVG chart as the content of a PNG file."""
    start_without_a_screen()
    renderer = QSvgRenderer(drawing)
    image = QImage(renderer.defaultSize() * _PIXELS_PER_POINT, QImage.Format.Format_ARGB32_Premultiplied)
    with QPainter(image) as painter:
        renderer.render(painter)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
