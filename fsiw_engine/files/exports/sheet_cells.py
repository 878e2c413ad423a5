"""Values as the cells of a workbook: real dates and durations, and text that stays text."""

import re
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from unicodedata import east_asian_width
from xml.sax.saxutils import escape

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils.datetime import to_excel

from fsiw_engine.files.exports.table import Duration, Remark, Share, Value
from fsiw_engine.model.values import SECONDS_IN, Unit

TEXT, NUMBER = "@", "General"
_HEADING, _DAY, _PERCENT = "heading", "yyyy-mm-dd", "0%"
_LONGEST_TEXT = 32_767
_SECONDS_IN_A_DAY = 86_400
# What XML can't hold or would change is written as _x000D_, and so text that looks like this needs escaping too.
_NEEDS_A_CODE = re.compile("_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_HALF_A_LETTER = re.compile("[\ud800-\udfff]")

SheetCell = tuple[str, int]  # its XML after the address, and its width in characters


class SheetCells(dict[Value, SheetCell]):
    """Each value's cell, made when it is first asked for. `sheet` is any of the workbook that gets the styles."""

    def __init__(self, sheet: Any, unit: Unit | None) -> None:
        super().__init__({None: ("", 0), "": ("", 0)})
        self._sheet, self._unit = sheet, unit
        self._styles: dict[tuple[str, bool], int] = {}

    def heading(self, value: Value) -> SheetCell:
        return self._text(str(value), _HEADING) if value else self[None]

    def __missing__(self, value: Value) -> SheetCell:
        if isinstance(value, str):
            cell = self._text(value, TEXT)
        elif isinstance(value, Duration) and self._unit:
            seconds = value.units * SECONDS_IN[self._unit]
            widest = f"{seconds // 3600} h 00 min 00 s" if seconds % 60 else f"{seconds // 3600} h 00 "
            cell = self._number(float(seconds) / _SECONDS_IN_A_DAY, _duration_format(seconds), len(widest))
        elif isinstance(value, Remark):
            cell = self._text(value.text, NUMBER)[0], 0
        elif isinstance(value, Share):
            cell = self._number(value.share, _PERCENT, len("100%"))
        elif isinstance(value, date):
            clock = f"ddd {_DAY} hh:mm" + (":ss" if self._unit == "seconds" else "")
            look = clock if isinstance(value, datetime) else _DAY
            cell = self._number(to_excel(value), look, len(look))
        else:
            number = value.units if isinstance(value, Duration) else value
            digits = f"{number:f}" if isinstance(number, Decimal) else str(number)
            cell = self._number(digits, NUMBER, len(digits))
        self[value] = cell
        return cell

    def _number(self, number: object, look: str, width: int) -> SheetCell:
        return f' s="{self._style(look)}"><v>{number}</v></c>', width

    def _text(self, text: str, look: str) -> SheetCell:
        style = self._style(look, guarded=text.startswith(("=", "+", "-", "@", "'")))
        whole = _HALF_A_LETTER.sub("\N{REPLACEMENT CHARACTER}", text[:_LONGEST_TEXT])
        coded = escape(_NEEDS_A_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", whole))
        return f' s="{style}" t="inlineStr"><is><t xml:space="preserve">{coded}</t></is></c>', width_of(text)

    def _style(self, look: str, guarded: bool = False) -> int:
        if (look, guarded) not in self._styles:
            cell = WriteOnlyCell(self._sheet)
            cell.quotePrefix = guarded  # still text after the planner has edited the cell
            cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=look == _HEADING)
            cell.number_format = TEXT if look == _HEADING else look
            if look == _HEADING:
                cell.font, cell.fill = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="DCE6F2")
            self._styles[look, guarded] = cell.style_id
        return self._styles[look, guarded]


def width_of(text: str) -> int:
    """In characters, of which a Chinese one takes two."""
    return len(text) if text.isascii() else sum(1 + (east_asian_width(letter) in "WF") for letter in text)


def _duration_format(seconds: Decimal) -> str:
    """As the window says it. The brackets keep 30 hours from wrapping round to 6."""
    if 0 < seconds < 60:
        return '[s].00" s"' if seconds % 1 else '[s]" s"'
    if seconds < 3600:
        return '[m]" min "s" s"' if round(seconds) % 60 else '[m]" min"'
    if round(seconds) % 60:
        return '[h]" h "mm" min "s" s"'
    return '[h]" h "mm' if round(seconds) % 3600 else '[h]" h"'
