"""A page, and the pen that draws it. Lengths are in points, on the part of an A4 sheet within the margins."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from fsiw_engine.drawing.pages.lettering import INK, Lettering, Type, one_line
from fsiw_engine.model.language import Language, present_language, speaking, tr
from fsiw_engine.model.wording import say_clock, say_day
from fsiw_engine.reports.printouts import Stamp

MARGIN = 36
UPRIGHT, SIDEWAYS = QSizeF(523, 770), QSizeF(770, 523)
HEADER, FOOTER = 54, 20
FAINT_INK, RULE, TINT, ALERT = map(QColor, ("#4d5561", "#aab0b9", "#e9edf2", "#b42d08"))

_SMALLEST_TYPE = 6
_WIDEST_CORNER = 250  # of the lines at the top right

PLAIN, SMALL = Type(), Type(8, colour=FAINT_INK)


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    corner: tuple[str, str]  # two lines at the top right
    body: Callable[[Pen], None]  # draws between HEADER and FOOTER
    sideways: bool = False
    language: Language = field(default_factory=present_language)  # it may be drawn later, and by another thread

    @property
    def size(self) -> QSizeF:
        return SIDEWAYS if self.sideways else UPRIGHT


class Pen:
    """Draws rules and single lines of plain text: no name is ever read as markup."""

    def __init__(self, painter: QPainter) -> None:
        self.painter = painter
        self.lettering, self._now = Lettering(), datetime.now()

    def text(self, text: str, left: float, baseline: float, width: float, type: Type = PLAIN) -> None:
        """What is too wide is set smaller, and then narrower. Nothing is ever cut short."""
        if not (text := one_line(text)):
            return
        while (needed := self.lettering.measure(type)(text)) > width and type.size > _SMALLEST_TYPE:
            type = type._replace(size=type.size - 1)
        self.painter.setFont(self.lettering.font(type))
        self.painter.setPen(type.colour)
        if needed <= width:
            self.painter.drawText(QPointF(left + width - needed if type.right else left, baseline), text)
            return
        self.painter.save()
        self.painter.translate(left, baseline)
        self.painter.scale(width / needed, 1)
        self.painter.drawText(0, 0, text)
        self.painter.restore()

    def lines(self, texts: Sequence[str], left: float, baselines: Iterable[int], type: Type) -> None:
        """Texts that are known to fit. They are set on whole points, which is much faster."""
        if texts:
            self.painter.setFont(self.lettering.font(type))
            self.painter.setPen(type.colour)
        draw, x = self.painter.drawText, round(left)
        for text, baseline in zip(texts, baselines, strict=True):
            draw(x, baseline, one_line(text))

    def frames(self, boxes: list[QRectF], colour: QColor) -> None:
        if boxes:
            self.painter.setPen(QPen(colour, 1.1))
            self.painter.setBrush(Qt.BrushStyle.NoBrush)
            self.painter.drawRects(boxes)

    def rules(self, lines: list[QLineF], thickness: float = 0.4, colour: QColor = RULE) -> None:
        self.painter.setPen(QPen(colour, thickness, c=Qt.PenCapStyle.FlatCap))
        self.painter.drawLines(lines)

    def rule(self, left: float, y: float, width: float) -> None:
        self.rules([QLineF(left, y, left + width, y)])

    def page(self, page: Page, area: QRectF, stamp: Stamp, number: int, count: int) -> None:
        """The whole page, scaled to fit `area`: any paper gets the same page breaks as the preview."""
        width, height = page.size.width(), page.size.height()
        scale = min(area.width() / width, area.height() / height)
        self.painter.save()
        self.painter.translate(area.center().x() - width * scale / 2, area.top())
        self.painter.scale(scale, scale)
        with speaking(page.language):
            self._head(page, stamp)
            self.rule(0, height - 13, width)
            self.text(stamp.name, 0, height - 2, width - 290, SMALL._replace(bold=True))
            printed = tr("Printed {day}, {clock}", day=say_day(self._now, year=True), clock=say_clock(self._now))
            place = tr("Page {number} of {total}", number=number, total=count)
            self.text(f"{printed} · {place}", width - 280, height - 2, 280, SMALL._replace(right=True))
            page.body(self)
        self.painter.restore()

    def _head(self, page: Page, stamp: Stamp) -> None:
        width = page.size.width()
        for baseline, text, type, corner, corner_type in (
            (20, page.title, Type(20, bold=True), page.corner[0], Type(13, bold=True, right=True)),
            (35, page.subtitle, Type(9), page.corner[1], Type(10, right=True)),
        ):
            taken = min(self.lettering.measure(corner_type)(corner), _WIDEST_CORNER)
            self.text(text, 0, baseline, width - taken - 10, type)
            self.text(corner, width - taken, baseline, taken, corner_type)
        self.text(stamp.status, 0, 48, width, Type(8, stamp.changed, ALERT if stamp.changed else INK, right=True))
