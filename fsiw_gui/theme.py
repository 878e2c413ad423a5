"""The look: one light and one dark set of colours, on Fusion. It follows the system unless told otherwise."""

from __future__ import annotations

import os
from dataclasses import dataclass, fields
from functools import cache
from string import Template
from typing import cast

from PySide6.QtCore import QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from fsiw_engine.resources import resource_path
from fsiw_gui.icons import drawing

THEMES = ("system", "light", "dark")


@dataclass(frozen=True)
class Colours:
    """What the charts paint with comes from Okabe and Ito's set, which the colour-blind can tell apart."""

    window: QColor
    surface: QColor  # behind charts, tables and fields
    stripe: QColor  # every other row
    border: QColor
    grid: QColor
    text: QColor
    muted: QColor
    faint: QColor  # what is disabled
    accent: QColor
    on_accent: QColor
    selection: QColor  # a tint behind selected rows; `text` is legible on it
    good: QColor
    bad: QColor  # also late jobs and errors
    warning: QColor
    warning_tint: QColor
    bad_tint: QColor
    idle: QColor
    back_idle: QColor
    waiting: QColor
    changeover: QColor
    closed: QColor  # time outside the shifts
    on_job: QColor  # text on any `job_colour`

    @property
    def dark(self) -> bool:
        return self.window.lightness() < 128


_LIGHT_AND_DARK = {
    "window": ("#f3f5f8", "#1b1e24"),
    "surface": ("#ffffff", "#23272f"),
    "stripe": ("#f8f9fb", "#272c35"),
    "border": ("#d3d9e1", "#3b424e"),
    "grid": ("#e7eaef", "#303641"),
    "text": ("#1c2430", "#e6e9ee"),
    "muted": ("#5d6878", "#9ba5b4"),
    "faint": ("#a2abb8", "#646d7c"),
    "accent": ("#1667c9", "#62a8f7"),
    "on_accent": ("#ffffff", "#0d1a2b"),
    "selection": ("#d7e7fb", "#2c4668"),
    "good": ("#00785a", "#45cfa3"),
    "bad": ("#c2330a", "#ff8a66"),
    "warning": ("#8f5f00", "#f0bf54"),
    "warning_tint": ("#fdf3d7", "#3d3420"),
    "bad_tint": ("#fde6df", "#472a24"),
    "idle": ("#d98e00", "#e6a82e"),
    "back_idle": ("#c9cfd8", "#474f5c"),
    "waiting": ("#b04f8c", "#dd8fbd"),
    "changeover": ("#465163", "#aab4c4"),
    "closed": ("#e6e9ee", "#191c21"),
    "on_job": ("#14202e", "#0f1720"),
}
LIGHT, DARK = (Colours(**{name: QColor(pair[side]) for name, pair in _LIGHT_AND_DARK.items()}) for side in (0, 1))

# Paul Tol's "light" set, ordered so that neighbours differ in lightness as well as in hue.
_JOB_COLOURS = tuple(
    map(QColor, ("#77aadd", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#aaaa00", "#c9b8ec", "#bbcc33", "#ee9977"))
)


def colours() -> Colours:
    """The set in use. Widgets that paint with it repaint on QEvent.PaletteChange."""
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def job_colour(index: int) -> QColor:
    return QColor(_JOB_COLOURS[index % len(_JOB_COLOURS)])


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
