"""The look: one light and one dark set of colours, on Fusion. It follows the system unless told otherwise."""

import os
from dataclasses import fields
from functools import cache
from string import Template
from typing import cast

from PySide6.QtCore import QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from fsiw_engine.drawing.palette import DARK, LIGHT, Colours, job_colour
from fsiw_engine.resources import resource_path
from fsiw_gui.icons import drawing

__all__ = ["DARK", "LIGHT", "THEMES", "Colours", "apply", "colours", "icon", "job_colour", "scaled_font"]

THEMES = ("system", "light", "dark")


def colours() -> Colours:
    """The set in use. Widgets that paint with it repaint on QEvent.PaletteChange."""
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def scaled_font(factor: float, weight: QFont.Weight = QFont.Weight.Normal) -> QFont:
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * factor)
    font.setWeight(weight)
    return font


@cache
def icon(name: str, colour: str = "text") -> QIcon:
    """One of `icons.SHAPES`, in one of the `Colours`. It changes with the theme by itself."""
    drawing(name, "")  # a wrong name fails here, and not while painting
    return QIcon(_IconEngine(name, colour))


def apply(choice: str = "system") -> None:
    """Dress the application in one of `THEMES`. The environment's FSIW_THEME stands in for the system's."""
    app = cast(QApplication, QApplication.instance())
    if choice == "system":
        choice = os.environ.get("FSIW_THEME") or app.styleHints().colorScheme().name.lower()
    chosen = DARK if choice == "dark" else LIGHT
    if not app.styleSheet():
        app.setStyle("Fusion")
    elif chosen is colours():
        return
    names = {field.name: getattr(chosen, field.name).name() for field in fields(chosen)}
    sheet = resource_path("style/window.qss")
    app.setPalette(_palette(chosen))
    app.setStyleSheet(Template(sheet.read_text("utf-8")).substitute(names, folder=sheet.parent.as_posix()))


def _palette(chosen: Colours) -> QPalette:
    role, palette = QPalette.ColorRole, QPalette(chosen.surface, chosen.window)
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for colour, roles in (
        (chosen.text, texts),
        (chosen.surface, (role.Base, role.ToolTipBase)),
        (chosen.stripe, (role.AlternateBase,)),
        (chosen.selection, (role.Highlight,)),
        (chosen.accent, (role.Accent, role.Link, role.LinkVisited)),
        (chosen.muted, (role.PlaceholderText,)),
        (chosen.border, (role.Mid,)),
    ):
        for each in roles:
            palette.setColor(each, colour)
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, chosen.faint)
    return palette


class _IconEngine(QIconEngine):
    def __init__(self, name: str, colour: str) -> None:
        super().__init__()
        self._name, self._colour = name, colour

    def clone(self) -> QIconEngine:
        return _IconEngine(self._name, self._colour)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        colour = getattr(colours(), "faint" if mode == QIcon.Mode.Disabled else self._colour)
        side = min(rect.width(), rect.height())
        square = QRectF(0, 0, side, side)
        square.moveCenter(QRectF(rect).center())
        _renderer(self._name, colour.name()).render(painter, square)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, QRect(QPoint(), size), mode, state)
        return pixmap


@cache
def _renderer(name: str, colour: str) -> QSvgRenderer:
    return QSvgRenderer(drawing(name, colour))
