"""The code that a booking terminal scans: the ERP's order number, a space, and the step's key."""

from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPainterPath

from fsiw_engine.drawing.pages.lettering import INK
from fsiw_engine.errors import InputError

# In points. Even on Letter paper, where a page shrinks to 93%, a bar is 0.26 mm wide, and a dot 0.38.
_BAR, _BAR_HEIGHT, _QR_DOT = 0.8, 20, 1.15
_QUIET_BARS, _QUIET_DOTS = 10, 4  # the blank margins that the two standards ask for
_MOST_BARS = 290  # 8 cm, about what a hand scanner takes in
_MOST_BYTES = 200


class Barcode(NamedTuple):
    """Rows of modules, "1" for a dark one. Code 128 has a single row."""

    rows: list[str]

    @property
    def width(self) -> float:
        """With its quiet zones, as is the height."""
        modules = len(self.rows[0])
        return (modules + 2 * _QUIET_BARS) * _BAR if len(self.rows) == 1 else (modules + 2 * _QUIET_DOTS) * _QR_DOT

    @property
    def height(self) -> float:
        return _BAR_HEIGHT + 4 if len(self.rows) == 1 else self.width

    def draw(self, painter: QPainter, left: float, top: float) -> None:
        across, down = (_BAR, _BAR_HEIGHT) if len(self.rows) == 1 else (_QR_DOT, _QR_DOT)
        left += (self.width - across * len(self.rows[0])) / 2
        top += (self.height - down * len(self.rows)) / 2
        path = QPainterPath()  # one shape, so that no seams show between its rows
        for row, modules in enumerate(self.rows):
            place = 0
            for module, run in groupby(modules):
                length = len(list(run))
                if module == "1":
                    path.addRect(QRectF(left + place * across, top + row * down, length * across, down))
                place += length
        painter.fillPath(path, INK)


def barcode_of(order: str, step: str) -> Barcode:
    """Code 128; or a QR code for letters that it lacks, and where it would be too long."""
    text = f"{order} {step}"  # a scanner types it, and only the space is on the same key in every country
    if len(text.encode(errors="replace")) > _MOST_BYTES:
        raise InputError(f"The name of order “{order}” is too long for a barcode. Shorten it, or print without them.")
    if text.isascii() and text.isprintable() and len(bars := _code_128(text)) <= _MOST_BARS:
        return Barcode([bars])
    import segno

    code = segno.make_qr(text, error="m", encoding="utf-8", eci=not text.isascii())
    return Barcode(["".join(map(str, row)) for row in code.matrix])


def _code_128(text: str) -> str:
    from barcode.codex import Code128

    code = Code128(text)
    if text.startswith("99"):  # the library takes these two digits for a switch of code sets, and drops them
        code._try_to_optimize = lambda symbols: symbols
    return str(code.build()[0])
