"""Turns a study's SVG chart into a PNG file's content, with or without a screen."""

from PySide6.QtCore import QBuffer, QIODevice
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from fsiw_engine.drawing.application import start_without_a_screen

_PIXELS_PER_POINT = 2


def png(drawing: bytes) -> bytes:
    start_without_a_screen()
    renderer = QSvgRenderer(drawing)
    image = QImage(renderer.defaultSize() * _PIXELS_PER_POINT, QImage.Format.Format_ARGB32_Premultiplied)
    with QPainter(image) as painter:
        renderer.render(painter)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
