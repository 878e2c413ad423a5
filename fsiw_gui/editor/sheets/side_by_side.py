"""Parts of a page that stand beside each other while there is room, and else below each other."""

from PySide6.QtCore import QEvent, QSize
from PySide6.QtWidgets import QBoxLayout, QWidget

_SPACING = 14
_LINES_WHEN_STACKED = 9
_ENOUGH_FOR_OTHERS, _BEARABLE_SQUEEZE = 300, 0.75


class SideBySide(QWidget):
    """The first part is never squeezed. Stacked, each is high enough to be of use, and the page around scrolls."""

    def __init__(self, *parts: QWidget) -> None:
        super().__init__()
        self._parts = parts
        self._box = QBoxLayout(QBoxLayout.Direction.LeftToRight, self)
        self._box.setContentsMargins(0, 0, 0, 0)
        self._box.setSpacing(_SPACING)
        self._box.setSizeConstraint(QBoxLayout.SizeConstraint.SetNoConstraint)
        for part in parts:
            self._box.addWidget(part)

    @property
    def stacked(self) -> bool:
        return self._box.direction() == QBoxLayout.Direction.TopToBottom

    def minimumSizeHint(self) -> QSize:
        return QSize(max(part.minimumSizeHint().width() for part in self._parts), self._box.minimumSize().height())

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._arrange()
        return super().event(event)

    def _arrange(self) -> None:
        first = self._parts[0].sizeHint().width()
        stacked = self.width() < first + sum(_bearable_width(part) + _SPACING for part in self._parts[1:])
        self._parts[0].setMinimumWidth(0 if stacked else first)
        if self.stacked != stacked:
            self._box.setDirection(QBoxLayout.Direction.TopToBottom if stacked else QBoxLayout.Direction.LeftToRight)
            for part in self._parts:
                part.setMinimumHeight(_LINES_WHEN_STACKED * self.fontMetrics().height() * stacked)
            self.updateGeometry()


def _bearable_width(part: QWidget) -> float:
    return max(part.minimumSizeHint().width(), min(part.sizeHint().width() * _BEARABLE_SQUEEZE, _ENOUGH_FOR_OTHERS))
