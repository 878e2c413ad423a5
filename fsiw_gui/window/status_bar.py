"""The line at the foot of the window. It grows, so that a message is never cut off."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QStatusBar, QWidget

from fsiw_gui import theme

_MARGIN, _PADDING = 10, 3
_LEAST_MILLISECONDS, _MILLISECONDS_PER_LETTER = 15_000, 100
_WRAPPED = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
_MOST_LINES = 8  # far more than any sentence of the program needs; it bounds the names that one may quote


class StatusBar(QStatusBar):
    """`beside` stands at its right end."""

    def __init__(self, beside: QWidget) -> None:
        super().__init__()
        self._beside = beside
        self.setSizeGripEnabled(False)
        self.addPermanentWidget(beside)
        self.messageChanged.connect(self._fit)
        self._fit()

    def say(self, text: str) -> None:
        """Show plain text for as long as it takes to read it."""
        self.showMessage(text, _LEAST_MILLISECONDS + _MILLISECONDS_PER_LETTER * len(text))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(theme.colours().text)
            painter.drawText(self._text_area(), _WRAPPED, self.currentMessage())

    def _text_area(self) -> QRect:
        return self.rect().adjusted(_MARGIN, 0, -_MARGIN - self._beside.width() * self._beside.isVisible(), 0)

    def _fit(self) -> None:
        metrics = self.fontMetrics()
        needed = metrics.boundingRect(self._text_area(), _WRAPPED, self.currentMessage() or " ").height()
        self.setFixedHeight(min(needed, _MOST_LINES * metrics.lineSpacing()) + 2 * _PADDING)
