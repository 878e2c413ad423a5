"""The mouse, as the chart and the list both follow it."""

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

_EDGE = 24  # pixels
_DEEPEST = 120  # pixels past an edge, at which scrolling is fastest


class Pointer:
    """Tells a click from a drag."""

    def __init__(self) -> None:
        self.at = QPointF()
        self.pressed_at: QPointF | None = None  # until the press has become a drag

    def move(self, to: QPointF) -> QPointF | None:
        """Where the press was, if this is the move that makes it a drag."""
        self.at = to
        if self.pressed_at is None or (to - self.pressed_at).manhattanLength() < QApplication.startDragDistance():
            return None
        return self.release()

    def release(self) -> QPointF | None:
        """Where the press was, if it never became a drag."""
        pressed_at, self.pressed_at = self.pressed_at, None
        return pressed_at


def edge_push(at: float, low: float, high: float) -> float:
    """How many pixels to scroll: none in the middle, and more the further the pointer is into an edge or past it."""
    depth = min(at - low - _EDGE, 0) or max(at - high + _EDGE, 0)
    return max(min(depth, _DEEPEST), -_DEEPEST) / 2
