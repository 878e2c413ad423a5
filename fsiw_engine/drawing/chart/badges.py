"""The small signs on bars, in the legend and in the list of jobs."""

from typing import Literal

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen, QPolygonF, QTransform

from fsiw_engine.drawing.chart.inks import saved
from fsiw_engine.drawing.palette import Colours

Badge = Literal["pin", "machine pin", "frozen", "late", "moved", "best", "running", "broken", "new"]
BADGE_SIZE = 14


def paint_badge(painter: QPainter, at: QPointF, kind: Badge, colours: Colours) -> None:
    """A small sign, centred on `at`."""
    ground = {
        **dict.fromkeys(("late", "broken"), colours.bad),
        **dict.fromkeys(("best", "running", "new"), colours.good),
        **dict.fromkeys(("pin", "machine pin"), colours.accent),
        "moved": colours.warning,
    }
    with saved(painter, smooth=True):
        painter.translate(at)
        painter.setPen(QPen(colours.surface, 1))
        painter.setBrush(ground.get(kind, colours.slate))
        radius = BADGE_SIZE / 2 + 0.5
        rounding = 2 if kind in ("machine pin", "broken") else radius  # those of one step are square
        painter.drawRoundedRect(QRectF(-radius, -radius, 2 * radius, 2 * radius), rounding, rounding)
        painter.fillPath(_sign(kind), colours.on_accent)


def _sign(kind: Badge) -> QPainterPath:
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    for shape in _SIGNS[kind]:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in shape]))
        path.closeSubpath()
    return path


def _mirrored(half: list[tuple[float, float]]) -> list[tuple[float, float]]:
    return half + [(-x, y) for x, y in reversed(half)]


def _spoke(degrees: int) -> list[tuple[float, float]]:
    turn = QTransform().rotate(degrees)
    return [(point.x(), point.y()) for point in turn.map(QPolygonF(QRectF(-5, -0.65, 10, 1.3))).toList()]


_PIN = _mirrored([(2.6, -4.6), (1.5, -3.2), (1.6, -0.8), (3.3, 0.6), (3.3, 1.5), (0.6, 1.5), (0.2, 5.4)])
_SIGNS: dict[Badge, list[list[tuple[float, float]]]] = {
    "pin": [_PIN],
    "machine pin": [_PIN],
    "new": [_mirrored([(1, -4), (1, 4)]), _mirrored([(4, -1), (4, 1)])],
    "running": [[(-2.4, -4), (4.2, 0), (-2.4, 4)]],
    "broken": [[(1.8, -5.5), (-3.4, 0.9), (-0.5, 0.9), (-1.8, 5.5), (3.4, -1.2), (0.5, -1.2)]],
    "frozen": [_spoke(degrees) for degrees in (30, 90, 150)],
    "late": [_mirrored([(1.2, -4.5), (0.8, 1.3)]), _mirrored([(1, 2.5), (1, 4.5)])],
    "moved": [[(-4.2, -1), (0.2, -1), (0.2, -3.8), (4.8, 0), (0.2, 3.8), (0.2, 1), (-4.2, 1)]],
    "best": [_mirrored([(0, -5.2), (1.4, -1.8), (5, -1.6), (2.2, 0.8), (3.1, 4.3), (0, 2.3)])],
}
