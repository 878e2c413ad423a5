"""A page, and the pen that draws it. Lengths are in points, on the part of an A4 sheet within the margins."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from fsiw_engine.model.wording import say_day

MARGIN = 36
UPRIGHT, SIDEWAYS = QSizeF(523, 770), QSizeF(770, 523)
HEADER, FOOTER = 54, 20
INK, FAINT_INK, RULE, TINT, ALERT = map(QColor, ("#000000", "#4d5561", "#aab0b9", "#e9edf2", "#b42d08"))

_FAMILIES = ["Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "Arial", "DejaVu Sans"]
_SMALLEST_TYPE = 6


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    corner: tuple[str, str]  # two lines at the top right
    body: Callable[[Pen], None]  # draws between HEADER and FOOTER
    sideways: bool = False

    @property
    def size(self) -> QSizeF:
        return SIDEWAYS if self.sideways else UPRIGHT


class Pen:
    """Draws rules and single lines of plain text: no name is ever read as markup."""

    def __init__(self, painter: QPainter) -> None:
        self.painter = painter
        self._types: dict[tuple[int, bool], tuple[QFont, QFontMetricsF]] = {}

    def text(
        self,
        text: str,
        left: float,
        baseline: float,
        width: float,
        *,
        size: int = 10,
        bold: bool = False,
        right: bool = False,
        colour: QColor = INK,
    ) -> None:
        """What is too wide is set smaller, and only then cut short."""
        if not (text := " ".join(text.split())):
            return
        font, metrics = self._type(size, bold)
        while (needed := metrics.horizontalAdvance(text)) > width and size > _SMALLEST_TYPE:
            size -= 1
            font, metrics = self._type(size, bold)
        if needed > width:
            text, needed = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, width), width
        self.painter.setFont(font)
        self.painter.setPen(colour)
        self.painter.drawText(QPointF(left + width - needed if right else left, baseline), text)

    def rule(self, left: float, y: float, width: float, thickness: float = 0.4, colour: QColor = RULE) -> None:
        self.painter.setPen(QPen(colour, thickness, c=Qt.PenCapStyle.FlatCap))
        self.painter.drawLine(QLineF(left, y, left + width, y))

    def frame(self, box: QRectF) -> None:
        self.painter.setPen(QPen(INK, 0.8))
        self.painter.drawRoundedRect(box, 1.5, 1.5)

    def page(self, page: Page, area: QRectF, plan_name: str, number: int, count: int) -> None:
        """The whole page, scaled to fit `area`: any paper gets the same page breaks as the preview."""
        width, height = page.size.width(), page.size.height()
        scale = min(area.width() / width, area.height() / height)
        self.painter.save()
        self.painter.translate(area.center().x() - width * scale / 2, area.top())
        self.painter.scale(scale, scale)
        self.text(page.title, 0, 21, width - 200, size=22, bold=True)
        self.text(page.subtitle, 0, 39, width - 200, size=9, colour=FAINT_INK)
        self.text(page.corner[0], width - 190, 21, 190, size=14, bold=True, right=True)
        self.text(page.corner[1], width - 190, 39, 190, size=11, right=True)
        self.rule(0, height - 13, width)
        self.text(plan_name, 0, height - 2, width - 250, size=8, bold=True, colour=FAINT_INK)
        stamp = f"Printed {self._printed}  ·  Page {number} of {count}"
        self.text(stamp, width - 240, height - 2, 240, size=8, right=True, colour=FAINT_INK)
        page.body(self)
        self.painter.restore()

    @cached_property
    def _printed(self) -> str:
        now = datetime.now()
        return f"{say_day(now)} {now:%Y, %H:%M}"

    def _type(self, size: int, bold: bool) -> tuple[QFont, QFontMetricsF]:
        if (size, bold) not in self._types:
            font = QFont(_FAMILIES)
            font.setPixelSize(size)
            font.setBold(bold)
            font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # the same widths at any scale
            font.setFeature(QFont.Tag("liga"), 0)  # or a search of the PDF would miss names with fi
            self._types[size, bold] = font, QFontMetricsF(font)
        return self._types[size, bold]
