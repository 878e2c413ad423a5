"""Scroll bars that follow a canvas, and move it."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QScrollBar, QWidget

from fsiw_gui.gantt.canvas import Canvas

_PAGE = 1000  # steps to what is in view
_MOST_STEPS = 1 << 30


class CanvasScrollBar(QScrollBar):
    """Invisible while all is in view. It keeps its room, so that zooming never shifts the chart."""

    def __init__(self, canvas: Canvas, orientation: Qt.Orientation, parent: QWidget | None = None) -> None:
        super().__init__(orientation, parent)
        self._canvas, self._in_time = canvas, orientation == Qt.Orientation.Horizontal
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self.hide()
        canvas.view_changed.connect(self._follow)
        self.valueChanged.connect(self._move)

    def _pixels(self) -> tuple[float, float, float]:
        """How much lies before the view, in it, and in all."""
        frame, (begin, end) = self._canvas.frame, self._canvas.extent
        if frame is None:
            return 0, 1, 1
        if self._in_time:
            scale = frame.pixels_per_second
            return (frame.first - begin) * scale, frame.plot.width(), (end - begin) * scale
        return frame.top * frame.row_height, frame.plot.height(), float(frame.depths[-1]) * frame.row_height

    def _follow(self) -> None:
        before, shown, whole = self._pixels()
        step = _step(shown, whole)
        with QSignalBlocker(self):
            self.setRange(0, max(round((whole - shown) / step), 0))
            self.setPageStep(max(round(shown / step), 1))
            self.setSingleStep(max(self.pageStep() // 20, 1))
            self.setValue(round(before / step))
        self.setVisible(self.maximum() > 0)

    def _move(self, value: int) -> None:
        before, shown, whole = self._pixels()
        shift = value * _step(shown, whole) - before
        self._canvas.pan(*((shift, 0) if self._in_time else (0, shift)))


def _step(shown: float, whole: float) -> float:
    return max(shown / _PAGE, whole / _MOST_STEPS)
