"""Text that is painted into a place of a fixed size, and stays whole."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_SMALLEST_SHARE = 0.6  # of the font's size
_ROOM_FOR_ROUNDING = 0.95  # small letters are hinted to whole pixels


def write_whole(painter: QPainter, rect: QRect | QRectF, text: str, alignment: Qt.AlignmentFlag = _LEFT) -> None:
    """One line in the painter's font, or in a smaller one. Only what would then be illegible is cut."""
    font, text = painter.font(), " ".join(text.splitlines())
    if (needed := QFontMetricsF(font).horizontalAdvance(text)) > rect.width():
        smaller = QFont(font)
        smaller.setPointSizeF(
            font.pointSizeF() * max(_ROOM_FOR_ROUNDING * rect.width() / max(needed, 1), _SMALLEST_SHARE)
        )
        painter.setFont(smaller)
        text = QFontMetricsF(smaller).elidedText(text, Qt.TextElideMode.ElideMiddle, rect.width() + 2)
    painter.drawText(rect, alignment | Qt.TextFlag.TextDontClip, text)
    painter.setFont(font)
