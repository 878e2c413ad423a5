"""Fonts for paper, the width of a text in them, and where it breaks into lines. Lengths are in points."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontMetricsF

from fsiw_engine.drawing.offscreen import start_without_a_screen
from fsiw_engine.drawing.palette import printable
from fsiw_engine.errors import InputError
from fsiw_engine.model.language import present_language, speaking
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.translation import language_named

INK = QColor("#000000")

_FAMILIES = ["Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "Arial", "DejaVu Sans"]
# Left to itself, the system may take a Japanese font, which draws many letters differently.
_CHINESE_FAMILIES = ["Microsoft YaHei", "PingFang SC", "Noto Sans CJK SC", "Source Han Sans SC", "SimSun"]
_WIDE = "\u2e80-\u9fff\uac00-\ud7af\uf900-\ufaff\uff00-\uffef"
_OPENING, _CLOSING = "（《「“", "，。、；：！？）》」”,.;:)"
# A line may end after a space or a Chinese letter; never in WO-4711, nor before a comma.
_WORD = re.compile(f"[{_OPENING}]*(?:[{_WIDE}]|[^ {_WIDE}]+)[{_CLOSING}]* *")
_BLANKS = re.compile(r"[ \t\r\n]+")


class Type(NamedTuple):
    """How a text is set."""

    size: int = 10
    bold: bool = False
    colour: QColor = INK
    right: bool = False


@contextmanager
def on_paper(plan: Plan) -> Iterator[None]:
    """Pages are laid out within this: with fonts to measure by, and in the plan's language."""
    start_without_a_screen()
    if not QFontDatabase.families():
        raise InputError("There is no font on this computer to print with. Install one, such as DejaVu Sans.")
    if plan.paper.language == "zh" and not QFontDatabase.families(QFontDatabase.WritingSystem.SimplifiedChinese):
        raise InputError(
            "There is no font for Chinese on this computer. Install one, such as Microsoft YaHei or Noto Sans CJK SC, "
            "or print in another language."
        )
    with speaking(language_named(plan.paper.language)):
        yield


def one_line(text: str) -> str:
    """As it is drawn."""
    return text if text.isprintable() else printable(" ".join(text.split()))


class _Face(dict[str, float]):
    """One size and weight. It remembers the width of each text that it is asked for."""

    def __init__(self, families: list[str], size: int, bold: bool) -> None:
        self.font = QFont(families)
        self.font.setPixelSize(size)
        self.font.setBold(bold)
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # the same widths at any scale
        # Faster, and a search of the PDF finds names with fi. Qt still shapes the scripts that need it.
        self.font.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)
        self._metrics = QFontMetricsF(self.font)

    def __missing__(self, text: str) -> float:
        line = one_line(text)
        is_unshaped = len(line) > 1 and line.isascii()
        self[text] = sum(map(self.__getitem__, line)) if is_unshaped else self._metrics.horizontalAdvance(line)
        return self[text]


class Lettering:
    """Qt's fonts belong to one thread, so each layout and each pen has its own."""

    def __init__(self) -> None:
        self._faces: dict[tuple[str, int, bool], _Face] = {}

    def font(self, type: Type) -> QFont:
        return self._face(type).font

    def measure(self, type: Type) -> Callable[[str], float]:
        """What gives the width of a text."""
        return self._face(type).__getitem__

    def widest_word(self, text: str, type: Type) -> float:
        return max(map(self.measure(type), map(str.rstrip, _WORD.findall(_BLANKS.sub(" ", text)))), default=0)

    def lines(self, text: str, width: float, type: Type) -> list[str]:
        """All of the text. A word is broken only if it is wider than a line."""
        measure = self.measure(type)
        if measure(text) <= width:
            return [text] if text else []
        lines = [""]
        for word in _WORD.findall(_BLANKS.sub(" ", text)):
            for piece in [word] if measure(word.rstrip()) <= width else word:
                if lines[-1] and measure((lines[-1] + piece).rstrip()) > width:
                    lines.append("")
                lines[-1] += piece
        return [line.strip() for line in lines]

    def _face(self, type: Type) -> _Face:
        key = present_language().code, type.size, type.bold
        if key not in self._faces:
            families = _FAMILIES + _CHINESE_FAMILIES if key[0] == "zh" else _FAMILIES
            self._faces[key] = _Face(families, type.size, type.bold)
        return self._faces[key]
