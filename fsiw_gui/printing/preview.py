"""A page on the screen."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from fsiw_engine.drawing.pages.page import UPRIGHT, Page, Pen
from fsiw_engine.reports.printouts import Stamp


class PagePreview(QScrollArea):
    """One page on white paper, as wide as there is room for."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Page preview")
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # else the width would chase the bar
        self._sheet = _Sheet()
        self.setWidget(self._sheet)

    def show_page(self, pages: list[Page], index: int, stamp: Stamp) -> None:
        self._sheet.shown = (pages[index], stamp, index + 1, len(pages)) if index >= 0 else None
        self._sheet.fit(self.viewport().width())
        self._sheet.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._sheet.fit(self.viewport().width())


class _Sheet(QWidget):
    _EDGE, _WIDEST = 14, 820

    def __init__(self) -> None:
        super().__init__()
        self.shown: tuple[Page, Stamp, int, int] | None = None

    def fit(self, room: int) -> None:
        width = min(room, self._WIDEST) - 2 * self._EDGE
        size = self.shown[0].size if self.shown else UPRIGHT
        self.resize(width + 2 * self._EDGE, round(width * size.height() / size.width()) + 2 * self._EDGE)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.shown is None:
            return
        page, stamp, number, count = self.shown
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor("white"))
            area = QRectF(self.rect()).adjusted(self._EDGE, self._EDGE, -self._EDGE, -self._EDGE)
            Pen(painter).page(page, area, stamp, number, count)
