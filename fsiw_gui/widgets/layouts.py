"""Rows and columns of widgets, written down as they stand on the screen."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QLayout, QScrollArea, QVBoxLayout, QWidget

# A widget or a layout, alone or with its share of the spare room; so many empty pixels; or STRETCH.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | int | None
Margins = tuple[int, int, int, int]

STRETCH = None
FLUSH, BELOW_TABS = (0, 0, 0, 0), (0, 6, 0, 0)


def hbox(*parts: Part, on: QWidget | None = None, margins: Margins | None = None, spacing: int = -1) -> QBoxLayout:
    """From left to right, `on` a widget or for use in another layout. Margins and spacing default to the style's."""
    return _filled(QHBoxLayout(on) if on else QHBoxLayout(), parts, margins, spacing)


def vbox(*parts: Part, on: QWidget | None = None, margins: Margins | None = None, spacing: int = -1) -> QBoxLayout:
    """As `hbox`, from the top down."""
    return _filled(QVBoxLayout(on) if on else QVBoxLayout(), parts, margins, spacing)


def scrolling(content: QWidget, *, letters: int = 0) -> QScrollArea:
    """It shows only when `content` does not fit. With `letters` it is that wide, and scrolls only up and down."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    if letters:
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setFixedWidth(letters * content.fontMetrics().averageCharWidth())
    return area


def _filled(box: QBoxLayout, parts: tuple[Part, ...], margins: Margins | None, spacing: int) -> QBoxLayout:
    box.setSpacing(spacing)
    if margins:
        box.setContentsMargins(*margins)
    for part in parts:
        item, share = part if isinstance(part, tuple) else (part, 0)
        if isinstance(item, QWidget):
            box.addWidget(item, share)
        elif isinstance(item, QLayout):
            box.addLayout(item, share)
        elif item is None:
            box.addStretch()
        else:
            box.addSpacing(item)
    return box
