"""A page, and the pen that draws it. Lengths are in points, on the part of an A4 sheet within the margins."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from fsiw_engine.drawing.palette import printable
from fsiw_engine.model.wording import say_day
from fsiw_engine.reports.printouts import Stamp

MARGIN = 36
UPRIGHT, SIDEWAYS = QSizeF(523, 770), QSizeF(770, 523)
HEADER, FOOTER = 54, 20
INK, FAINT_INK, RULE, TINT, ALERT = map(QColor, ("#000000", "#4d5561", "#aab0b9", "#e9edf2", "#b42d08"))

_FAMILIES = ["Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "Arial", "DejaVu Sans"]
_SMALLEST_TYPE = 6
_CORNER = 200  # the width of the lines at the top right


class Type(NamedTuple):
    """How a text is set."""

    size: int = 10
    bold: bool = False
    colour: QColor = INK
    right: bool = False


PLAIN, SMALL, HEADING = Type(), Type(8, colour=FAINT_INK), Type(8, bold=True)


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
        self._fonts: dict[tuple[int, bool], tuple[QFont, QFontMetricsF]] = {}

    def text(self, text: str, left: float, baseline: float, width: float, type: Type = PLAIN) -> None:
        """What is too wide is set smaller, and only then cut short."""
        if not (text := _one_line(text)):
            return
        size = type.size
        font, metrics = self._font(size, type.bold)
        while (needed := metrics.horizontalAdvance(text)) > width and size > _SMALLEST_TYPE:
            size -= 1
            font, metrics = self._font(size, type.bold)
        if needed > width:
            text, needed = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, width), width
        self.painter.setFont(font)
        self.painter.setPen(type.colour)
        self.painter.drawText(QPointF(left + width - needed if type.right else left, baseline), text)

    def column(self, texts: Iterable[str], left: float, baselines: Iterable[float], width: float, type: Type) -> None:
        """`text` for many lines, and much faster for those that plainly fit. They are set on whole points."""
        font, metrics = self._font(type.size, type.bold)
        self.painter.setFont(font)
        self.painter.setPen(type.colour)
        draw, x, others = self.painter.drawText, round(left), []
        letters, digits = width / type.size, width / metrics.horizontalAdvance("0")  # so many surely fit
        for text, baseline in zip(texts, map(round, baselines), strict=True):
            line = text if text.isprintable() else _one_line(text)
            fits = len(line) <= letters or (len(line) <= digits and line.isdigit())
            if type.right or not (fits or metrics.horizontalAdvance(line) <= width):
                others.append((line, baseline))
            elif line:
                draw(x, baseline, line)
        for line, baseline in others:
            self.text(line, left, baseline, width, type)

    def row(self, headings: Iterable[str], lefts: Iterable[float], baseline: float, type: Type) -> None:
        """The program's own words, which are known to fit."""
        self.painter.setFont(self._font(type.size, type.bold)[0])
        self.painter.setPen(type.colour)
        for heading, left in zip(headings, lefts, strict=True):
            self.painter.drawText(round(left), round(baseline), heading)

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
        beside, below = (width - (_CORNER + 10 if line else 0) for line in page.corner)
        self.text(page.title, 0, 20, beside, Type(20, bold=True))
        self.text(page.subtitle, 0, 35, below, Type(9, colour=FAINT_INK))
        self.text(page.corner[0], width - _CORNER, 20, _CORNER, Type(13, bold=True, right=True))
        self.text(page.corner[1], width - _CORNER, 35, _CORNER, Type(10, right=True))
        self.text(stamp.status, 0, 48, width, Type(8, stamp.changed, ALERT if stamp.changed else INK, right=True))
        self.rule(0, height - 13, width)
        self.text(stamp.name, 0, height - 2, width - 250, SMALL._replace(bold=True))
        printed = f"Printed {self._printed}  ·  Page {number} of {count}"
        self.text(printed, width - 240, height - 2, 240, SMALL._replace(right=True))
        page.body(self)
        self.painter.restore()

    @cached_property
    def _printed(self) -> str:
        now = datetime.now()
        return f"{say_day(now)} {now:%Y, %H:%M}"

    def _font(self, size: int, bold: bool) -> tuple[QFont, QFontMetricsF]:
        if (size, bold) not in self._fonts:
            font = QFont(_FAMILIES)
            font.setPixelSize(size)
            font.setBold(bold)
            font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # the same widths at any scale
            # Faster, and a search of the PDF finds names with fi. Qt still shapes the scripts that need it.
            font.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)
            self._fonts[size, bold] = font, QFontMetricsF(font)
        return self._fonts[size, bold]


def _one_line(text: str) -> str:
    line = " ".join(text.split())
    return line if line.isprintable() else printable(line)
