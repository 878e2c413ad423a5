"""resources/icon.svg as a Windows icon."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgRenderer

from fsiw_engine.resources import resource_path

_SIDES = (16, 24, 32, 48, 64, 256)
_HEADER, _ENTRY = struct.Struct("<3H"), struct.Struct("<4B2H2I")


def write_icon(path: Path) -> None:
    """Qt's own writer stores one size only, which Windows would blur to the others."""
    pictures = [_png(side) for side in _SIDES]
    directory = _HEADER.pack(0, 1, len(pictures))
    offset = _HEADER.size + len(pictures) * _ENTRY.size
    for side, picture in zip(_SIDES, pictures, strict=True):
        directory += _ENTRY.pack(side % 256, side % 256, 0, 0, 1, 32, len(picture), offset)
        offset += len(picture)
    path.write_bytes(directory + b"".join(pictures))


def _png(side: int) -> bytes:
    image = QImage(side, side, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(resource_path("icon.svg"))).render(painter)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())
