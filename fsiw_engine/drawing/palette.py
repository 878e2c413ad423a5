"""One light and one dark set of colours, for the window and for all that is drawn."""

import re
from dataclasses import dataclass

from PySide6.QtGui import QColor

from fsiw_engine.model.colours import PALETTE

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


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
    least_wait: QColor  # cooling or curing
    changeover: QColor  # never a grey, which jobs may be
    slate: QColor  # signs that are neither good nor bad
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
    "least_wait": ("#0f8fa8", "#5cc8dc"),
    "changeover": ("#a8602f", "#d98b5c"),
    "slate": ("#465163", "#aab4c4"),
    "closed": ("#f1f3f6", "#1c1f25"),
    "on_job": ("#14202e", "#0f1720"),
}
LIGHT, DARK = (Colours(**{name: QColor(pair[side]) for name, pair in _LIGHT_AND_DARK.items()}) for side in (0, 1))


def job_colour(index: int) -> QColor:
    return QColor(PALETTE[index % len(PALETTE)])


def printable(text: str) -> str:
    """One line that is safe to draw: a control character would make an SVG file invalid."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0] in "\t\n\r" else "\N{REPLACEMENT CHARACTER}", text)
