"""How each kind of time looks, and the strokes that all parts of the chart share.

Every kind has a texture or shape of its own as well as a colour, so that none is lost in greyscale.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from threading import get_ident
from typing import Any, Literal, cast

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetrics, QPainter, QPen, QPolygonF, qGray
from shiboken6 import Shiboken

from fsiw_engine.drawing.chart.layout.axis import Floats
from fsiw_engine.drawing.chart.layout.frame import LANE, corners
from fsiw_engine.drawing.palette import Colours, printable

Band = Literal[
    "front",
    "core",
    "back",
    "changeover",
    "waiting",
    "least wait",
    "blocked",
    "busy",
    "down",
    "maintenance",
    "overtime",
    "closed",
    "done",
    "published",
    "changed",
    "paused",
    "empty",
    "crew",
    "at work",
    "all at work",
]
_NO_PEN = QPen(Qt.PenStyle.NoPen)
# The share of a bar's height that each kind leaves free above and below. It tells them apart in a narrow gap too.
INSETS: dict[Band, float] = {
    "front": 0.33,
    "core": 0.46,
    "back": 0.5,
    "changeover": 0.16,
    "waiting": 0.2,
    "blocked": 0.16,
}
# The name of its colour, how much of that fills it, and its texture.
_LOOKS: dict[Band, tuple[str, float, Qt.BrushStyle | None]] = {
    "front": ("idle", 0.13, Qt.BrushStyle.BDiagPattern),
    "core": ("idle", 0.62, None),
    "back": ("back_idle", 0.8, None),
    "waiting": ("waiting", 0.6, None),
    "least wait": ("least_wait", 0.12, Qt.BrushStyle.VerPattern),
    "blocked": ("waiting", 0.16, Qt.BrushStyle.HorPattern),
    "busy": ("muted", 0.2, Qt.BrushStyle.VerPattern),
    "down": ("bad", 0.25, Qt.BrushStyle.CrossPattern),
    "maintenance": ("accent", 0.16, Qt.BrushStyle.DiagCrossPattern),
    "overtime": ("good", 1.0, None),
    "done": ("text", 0.85, None),
    "published": ("accent", 1.0, None),
    "paused": ("idle", 0.13, Qt.BrushStyle.Dense5Pattern),
    "empty": ("idle", 1.0, None),
    "crew": ("back_idle", 0.6, None),
    "at work": ("accent", 0.5, None),
    "all at work": ("accent", 1.0, None),
}
_LIGHTEST_UNDER_WHITE_TEXT = 118  # as grey, from 0 to 255
_CORNER, _SMALLEST_LETTERS = 6, 7  # pixels
_LEAST_CONTRAST, _LEAST_SATURATION = 24, 45  # from 0 to 255
LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0


def mix(colour: QColor, ground: QColor, share: float) -> QColor:
    """So much of `colour` on `ground`."""
    return QColor.fromRgb(_mixed(colour.rgb(), ground.rgb(), share))


@lru_cache(maxsize=1 << 12)
def _mixed(colour: int, ground: int, share: float) -> int:
    pairs = zip(colour.to_bytes(4, "big"), ground.to_bytes(4, "big"), strict=True)
    return int.from_bytes(bytes(round(own * share + other * (1 - share)) for own, other in pairs), "big")


def see_through(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def legible_on(fill: QColor, colours: Colours) -> QColor:
    """The colour for text on a bar."""
    return colours.on_job if qGray(fill.rgb()) > _LIGHTEST_UNDER_WHITE_TEXT else QColor(Qt.GlobalColor.white)


def needs_an_edge(fill: QColor, colours: Colours) -> bool:
    """Whether a bar might be taken for the ground or for closed time, as a white or a grey one might."""
    return (
        fill.hsvSaturation() < _LEAST_SATURATION
        or abs(qGray(fill.rgb()) - qGray(colours.surface.rgb())) < _LEAST_CONTRAST
    )


def font(pixels: int = 11, *, bold: bool = False) -> QFont:
    return _font(pixels, bold, get_ident())


@cache
def _font(pixels: int, bold: bool, thread: int) -> QFont:
    """A font that is used again keeps its glyphs at hand. Pages are painted in workers, which need their own."""
    result = QFont()
    result.setPixelSize(pixels)
    result.setBold(bold)
    return result


@contextmanager
def saved(painter: QPainter, clip: QRectF | None = None, *, smooth: bool = False) -> Iterator[None]:
    painter.save()
    if clip is not None:
        painter.setClipRect(clip)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
    try:
        yield
    finally:
        painter.restore()


def fill(painter: QPainter, boxes: Floats, brush: QBrush | QColor, pen: QPen | None = None) -> None:
    """Draw rows of (left, top, right, bottom) in one call."""
    if not len(boxes):
        return
    painter.setPen(pen or _NO_PEN)
    painter.setBrush(brush)
    if len(boxes) == 1:
        left, top, right, bottom = boxes[0].tolist()
        painter.drawRect(QRectF(left, top, right - left, bottom - top))
        return
    # Qt reads the arrays as its own: a QRect is two corners, and a QRectF a corner and a size.
    whole = boxes.astype(np.int32, order="C")
    if pen is None and (whole == boxes).all():  # these are filled faster
        whole[:, 2:] -= 1
        painter.drawRects(cast(QRect, Shiboken.wrapInstance(whole.ctypes.data, QRect)), len(whole))
    else:
        rects = np.array(boxes, np.float64, order="C")
        rects[:, 2:] -= rects[:, :2]
        painter.drawRects(cast(QRectF, Shiboken.wrapInstance(rects.ctypes.data, QRectF)), len(rects))


def outline(painter: QPainter, boxes: Floats, colour: QColor, width: float, *, dashed: bool = False) -> None:
    style = Qt.PenStyle.DotLine if dashed else Qt.PenStyle.SolidLine
    fill(painter, boxes, QBrush(), QPen(colour, width, style, j=Qt.PenJoinStyle.MiterJoin))


def band(painter: QPainter, boxes: Floats, kind: Band, colours: Colours) -> None:
    """Paint boxes as one kind of time."""
    if not len(boxes):
        return
    if kind == "changeover":
        fill(painter, boxes, colours.surface)
        _wedges(painter, boxes, colours.changeover)  # no job has this shape
        return
    if kind == "closed":  # faint and hatched, where a grey job is solid and has an edge
        fill(painter, boxes, colours.closed)
        fill(painter, boxes, QBrush(colours.border, Qt.BrushStyle.FDiagPattern))
        return
    if kind == "changed":
        side = np.minimum(np.minimum(boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1]), _CORNER)
        _wedges(painter, corners(boxes[:, 0] + side, boxes[:, 1] + side, boxes[:, 0], boxes[:, 1]), colours.text)
        return
    name, share, pattern = _LOOKS[kind]
    colour = getattr(colours, name)
    if kind == "least wait" and (height := float(boxes[0, 3] - boxes[0, 1])) <= LANE:  # too thin for a texture
        painter.setPen(QPen(colour, height, Qt.PenStyle.DotLine, Qt.PenCapStyle.FlatCap))
        painter.drawLines([QLineF(left, y - height / 2, right, y - height / 2) for left, _, right, y in boxes.tolist()])
        return
    fill(painter, boxes, mix(colour, colours.surface, share))
    if pattern:
        fill(painter, boxes, QBrush(mix(colour, colours.text, 0.85), pattern))


def _wedges(painter: QPainter, boxes: Floats, colour: QColor) -> None:
    """The lower right half of each box."""
    painter.setPen(_NO_PEN)
    painter.setBrush(colour)
    with saved(painter, smooth=True):
        for row in np.split(boxes, np.flatnonzero(np.diff(boxes[:, 3])) + 1):
            points = row[:, [0, 3, 2, 1, 2, 3]].ravel()  # one saw-toothed outline along the foot of the row
            polygon = QPolygonF()
            polygon.resize(len(points) // 2)
            memory: Any = Shiboken.VoidPtr(cast(int, polygon.data()), points.nbytes, True)  # type: ignore[call-arg]
            np.frombuffer(memory, np.float64)[:] = points
            painter.drawPolygon(polygon)


def write(
    painter: QPainter,
    rect: QRectF,
    text: str,
    colour: QColor,
    align: float = LEFT,
    size: int = 11,
    *,
    bold: bool = False,
) -> None:
    """One line of plain text, in smaller letters if it must be."""
    text, size, width = fitted(text, int(rect.width()) + 1, size, bold)
    painter.setPen(colour)
    painter.setFont(font(size, bold=bold))
    painter.drawText(round(rect.left() + (rect.width() - width) * align), baseline(rect.center().y(), size), text)


def baseline(middle: float, size: int) -> int:
    """For capitals and digits of this size to be centred on `middle`."""
    return round(middle + size * 0.36)


@lru_cache(maxsize=1 << 15)
def text_width(text: str, size: int = 11, *, bold: bool = False) -> int:
    return metrics(size, bold).horizontalAdvance(printable(text))


def metrics(size: int, bold: bool = False) -> QFontMetrics:
    return _metrics(size, bold, get_ident())


@cache
def _metrics(size: int, bold: bool, thread: int) -> QFontMetrics:
    return QFontMetrics(font(size, bold=bold))


@lru_cache(maxsize=1 << 15)
def fitted(text: str, room: int, size: int, bold: bool = False) -> tuple[str, int, int]:
    """The text, the size at which it fits, and its width. Only what fits at no size is cut.

    Measuring takes longer than drawing, so it is remembered.
    """
    for smaller in range(size, min(size, _SMALLEST_LETTERS) - 1, -1):
        if (width := text_width(text, smaller, bold=bold)) <= room:
            return printable(text), smaller, width
    text = metrics(smaller, bold).elidedText(printable(text), Qt.TextElideMode.ElideMiddle, room)
    return text, smaller, text_width(text, smaller, bold=bold)


def flag_rect(at: QPointF, text: str, within: QRectF) -> QRectF:
    """Centred on `at` as far as `within` allows."""
    rect = QRectF(0, 0, min(text_width(text, bold=True) + 14, within.width()), 17)
    rect.moveCenter(at)
    rect.moveLeft(max(min(rect.left(), within.right() - rect.width()), within.left()))
    return rect


def flag(painter: QPainter, at: QPointF, text: str, colour: QColor, colours: Colours, within: QRectF) -> QRectF:
    """A label on a coloured tag."""
    rect = flag_rect(at, text, within)
    with saved(painter, smooth=True):
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawRoundedRect(rect, 4, 4)
        write(painter, rect.adjusted(5, 0, -5, 0), text, colours.on_accent, CENTRE, bold=True)
    return rect
