"""The pages of a printout on the screen: a list of them, and one of them as it will be printed."""

from __future__ import annotations

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QScrollArea, QTreeView, QWidget

from fsiw_engine.drawing.pages.page import UPRIGHT, Page, Pen
from fsiw_engine.drawing.palette import printable
from fsiw_engine.reports.printouts import Stamp

Index = QModelIndex | QPersistentModelIndex

_ROOT = QModelIndex()


def page_list(model: PagesModel) -> QTreeView:
    view = QTreeView()
    view.setAccessibleName("Pages")
    view.setModel(model)
    view.setRootIsDecorated(False)
    view.setUniformRowHeights(True)
    view.header().setResizeContentsPrecision(20)
    view.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    return view


class PagesModel(QAbstractTableModel):
    _HEADINGS = ("Page", "When", "What")

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.pages: list[Page] = []

    def show(self, pages: list[Page]) -> None:
        self.beginResetModel()
        self.pages = pages
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.pages)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._HEADINGS)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role != Qt.ItemDataRole.DisplayRole or not index.isValid():
            return None
        page = self.pages[index.row()]
        return printable((page.title, page.corner[0], page.subtitle)[index.column()])

    def headerData(self, section: int, side: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        wanted = role == Qt.ItemDataRole.DisplayRole and side == Qt.Orientation.Horizontal
        return self._HEADINGS[section] if wanted else None


class PagePreview(QScrollArea):
    """One page on white paper, as wide as there is room for."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Page preview")
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # else the width would chase the bar
        self._paper = _Paper()
        self.setWidget(self._paper)

    def show_page(self, pages: list[Page], index: int, stamp: Stamp) -> None:
        self._paper.shown = (pages[index], stamp, index + 1, len(pages)) if index >= 0 else None
        self._paper.fit(self.viewport().width())
        self._paper.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._paper.fit(self.viewport().width())


class _Paper(QWidget):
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
