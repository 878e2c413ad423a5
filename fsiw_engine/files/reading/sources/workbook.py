"""An XLSX sheet to cells. Numbers, dates and durations keep their types."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from io import BytesIO
from typing import Any

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import (
    Cell,
    CellGrid,
    Unreadable,
    check_extent,
    excel_error,
    listed,
    text_of,
    with_unit,
)
from fsiw_engine.files.reading.cells.numbers import UNIT_WORDS
from fsiw_engine.files.reading.sources.delimited import clean
from fsiw_engine.model.amounts import plain
from fsiw_engine.model.wording import say_count

_NO_VALUE = "the formula has no stored value. Open the file in Excel and save it again."
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row [^>]*hidden="(?:1|true)"')
_HIDDEN_COLUMN = re.compile(rb'<(?:\w+:)?col [^>]*hidden="(?:1|true)"')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+(\d+):[A-Z]+(\d+))"')
_BESIDE_A_NUMBER = re.compile(r'(?:General|[#0?.,]+)[\\" ]*(?P<word>(?:\\?[A-Za-z])+)[\\". ]*')
_NOT_FORMAT_CODES = re.compile(r'"[^"]*"|\[[^\]hms]*\]|\\.')


class Workbook:
    def __init__(self, data: bytes) -> None:
        self._data = data
        with _damage_reported():
            self._book = self._load(stored_values=True)
            sheets = self._book.worksheets
        self.sheet_names: tuple[str, ...] = tuple(sheet.title for sheet in sheets)
        self.visible_names = tuple(sheet.title for sheet in sheets if sheet.sheet_state == "visible")

    def grid(self, name: str, notes: list[str]) -> CellGrid:
        with _damage_reported():
            sheet = self._book[name]
            with sheet._get_source() as source:  # openpyxl streams neither formulas nor row states with the values
                xml = source.read()
            formulas = self._formulas(name) if _FORMULA.search(xml) else set()
            if hidden := len(_HIDDEN_ROW.findall(xml)):
                notes.append(f"The sheet has {say_count(hidden, 'hidden row')}; hidden rows are read too.")
            if _HIDDEN_COLUMN.search(xml):
                notes.append("The sheet has hidden columns; they are read too.")
            if merged := [span.decode() for span, top, bottom in _MERGED.findall(xml) if top != bottom]:
                notes.append(f"Merged cells count for their first row only: {listed(merged)}.")
            rows, numbers = [], []
            for number, cells in _rows(sheet):
                row = [self._cell(cell, (number, column) in formulas) for column, cell in enumerate(cells, 1)]
                while row and row[-1] == "":
                    row.pop()
                if row:
                    rows.append(row)
                    numbers.append(number)
        return CellGrid(rows, numbers)

    def _load(self, *, stored_values: bool) -> Any:
        from openpyxl import load_workbook

        return load_workbook(BytesIO(self._data), read_only=True, data_only=stored_values, keep_links=False)

    def _formulas(self, name: str) -> set[tuple[int, int]]:
        rows = _rows(self._load(stored_values=False)[name])
        return {(cell.row, cell.column) for _, cells in rows for cell in cells if cell.data_type == "f"}

    def _cell(self, cell: Any, is_formula: bool) -> Cell:
        value = cell.value
        if value is None:  # a formula that gave an empty text has the type "str"
            return Unreadable("=…", _NO_VALUE) if is_formula and cell.data_type == "n" else ""
        if cell.data_type == "e":
            return excel_error(value)
        if isinstance(value, str | bool):
            return clean(str(value))
        if isinstance(value, int | float):
            return _number(value, cell.number_format)
        if isinstance(value, time):
            return datetime.combine(date.min, value) - datetime.min
        if isinstance(value, datetime):
            return self._moment(value, _NOT_FORMAT_CODES.sub("", cell.number_format.lower()))
        return value if isinstance(value, date | timedelta) else text_of(value)

    def _moment(self, value: datetime, codes: str) -> Cell:
        from openpyxl.utils.datetime import to_excel

        if value.year < 1905:  # 30 hours, in a format that shows them as 06:00
            return timedelta(seconds=round(to_excel(value, self._book.epoch) * 86_400, 3))
        value = (value + timedelta(milliseconds=500)).replace(microsecond=0)
        return value.date() if value.time() == time() and "h" not in codes else value


def _number(value: float, number_format: str) -> Cell:
    if isinstance(value, int) and number_format.startswith("00") and not number_format.strip("0"):
        return f"{value:0{len(number_format)}}"  # 7 shown as 007
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")  # as many digits as Excel shows
    if not number.is_finite():
        return str(value)
    if number_format.endswith("0%"):
        return f"{plain(100 * number):f}%"
    return with_unit(plain(number), _unit_shown(number_format))


@lru_cache(maxsize=256)
def _unit_shown(number_format: str) -> str:
    """A format such as 0.0 "h" is all that says what its cells count."""
    match = _BESIDE_A_NUMBER.fullmatch(number_format.partition(";")[0])
    word = match["word"].replace("\\", "").lower() if match else ""
    return word if word in UNIT_WORDS and word != "m" else ""


def _rows(sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    walked = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        walked += max(len(cells), 1)
        check_extent(cells=walked)
        yield number, cells


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about features that a reader of values doesn't need
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever a broken file causes
        raise InputError("The workbook is damaged. Open it in Excel and save it again as .xlsx.") from error
