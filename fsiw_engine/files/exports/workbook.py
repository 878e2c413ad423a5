"""Tables as the sheets of an Excel workbook: real dates and durations, and ready to print."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, count, zip_longest
from textwrap import wrap
from typing import Any, BinaryIO
from unicodedata import east_asian_width

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from fsiw_engine.files.exports.table import Duration, ExportTable, Value
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import SECONDS_IN

_LONGEST_TITLE = 31
_RESERVED_TITLE = "history"
_NOT_IN_TITLES = re.compile(r"[\\/?*\[\]:\x00-\x1f\U00010000-\U0010ffff]|^'|'$")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NARROWEST_COLUMN, _WIDEST_COLUMN, _FORM_COLUMN = 7, 100, 16  # in characters, like the next three
_FILTER_BUTTON = 2
_WIDEST_UPRIGHT_PAGE = 105
_WIDEST_FITTED_PAGE = 190
_LINE_HEIGHT = 15.5  # points

_HEADING, _TEXT, _NUMBER, _DAY = "heading", "@", "General", "yyyy-mm-dd"
_FORM_COLUMNS = {"Job": _TEXT, "Family": _TEXT, "Note": _TEXT}  # so that a typed 007 stays 007


def write_workbook(
    tables: Sequence[ExportTable], plan: Plan, file: BinaryIO, progress: Callable[[float], None]
) -> None:
    book = Workbook(write_only=True)
    book.properties.title, book.properties.creator = _clean(plan.name), "FSIW"
    done, total = count(), sum(table.length for table in tables)
    try:
        for table, title in zip(tables, _sheet_titles(tables), strict=True):
            _Sheet(book.create_sheet(title), plan).write(table, lambda: progress(next(done) / total))
        book.save(file)
    finally:
        for sheet in book.worksheets:
            with suppress(OSError):  # whatever stopped the export is the error to report
                if not sheet.closed:
                    sheet.close()


def _sheet_titles(tables: Sequence[ExportTable]) -> Iterator[str]:
    """Excel refuses some characters, long titles, and two that differ only in case."""
    taken = {_RESERVED_TITLE, *(table.title.casefold() for table in tables if table.fixed_title)}
    for table in tables:
        if table.fixed_title:
            yield table.title
            continue
        endings = chain([""], (f" ({number})" for number in count(2)))
        titles = (_NOT_IN_TITLES.sub("-", _clean(table.title)[: _LONGEST_TITLE - len(end)]) + end for end in endings)
        title = next(title for title in titles if title.casefold() not in taken)
        taken.add(title.casefold())
        yield title


class _Sheet:
    def __init__(self, sheet: Any, plan: Plan) -> None:
        self._sheet, self._plan = sheet, plan
        self._cells: dict[tuple[str, bool], Any] = {}

    def write(self, table: ExportTable, advance: Callable[[], None]) -> None:
        rows = list(table.rows)
        self._set_up(table, rows)
        self._sheet.append(self._cell(heading, _HEADING) for heading in table.headings)
        after_gap = False
        for row in rows:
            advance()
            looks = ((value, _HEADING) if after_gap else self._look(value) for value in row)
            self._sheet.append(None if value in (None, "") else self._cell(value, look) for value, look in looks)
            after_gap = not row  # an empty row ends a block, and the next one begins with its headings
        self._sheet.close()

    def _set_up(self, table: ExportTable, rows: list[Sequence[Value]]) -> None:
        sheet = self._sheet
        widths = [
            self._column_width(str(heading or ""), set(cells)) for heading, *cells in zip_longest(table.headings, *rows)
        ]
        for number, (width, heading) in enumerate(zip_longest(widths, table.headings), 1):
            column = sheet.column_dimensions[get_column_letter(number)]
            column.width = max(width, _FORM_COLUMN) if table.form else width
            if table.form:
                column.number_format = _FORM_COLUMNS.get(heading, _NUMBER)
        lines = (
            len(wrap(heading, width - _FILTER_BUTTON)) for heading, width in zip(table.headings, widths, strict=False)
        )
        sheet.row_dimensions[1].height = _LINE_HEIGHT * max(lines)
        sheet.freeze_panes = f"{get_column_letter(table.frozen_columns + 1)}2"
        if table.frozen_columns:
            sheet.auto_filter.ref = f"A1:{get_column_letter(len(widths))}{table.length + 1}"
            sheet.print_title_rows = "1:1"
            sheet.print_title_cols = f"A:{get_column_letter(table.frozen_columns)}"
            sheet.print_options.gridLines = True
        sheet.page_setup.orientation = "landscape" if sum(widths) > _WIDEST_UPRIGHT_PAGE else "portrait"
        sheet.page_margins.left = sheet.page_margins.right = 0.4  # inches
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1 + sum(widths) // _WIDEST_FITTED_PAGE, 0
        sheet.oddHeader.left.text = _margin_text(table.title)
        sheet.oddHeader.right.text = _margin_text(self._plan.name)
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = "Printed &D &T", "Page &P of &N"

    def _column_width(self, heading: str, values: set[Value]) -> int:
        """A heading may wrap, and shares its cell with the filter's button."""
        words = (self._width(word) + _FILTER_BUTTON for word in heading.split())
        return min(max([_NARROWEST_COLUMN, *words, *map(self._width, values)]) + 2, _WIDEST_COLUMN)

    def _width(self, value: Value) -> int:
        if isinstance(value, Duration) and self._plan.unit:
            seconds = value.units * SECONDS_IN[self._plan.unit]
            return len(f"{seconds // 3600} h 00 min 00 s" if seconds % 60 else f"{seconds // 3600} h 00 ")
        shown, look = self._look(value)
        if isinstance(shown, date):
            return len(look)
        return sum(1 + (east_asian_width(letter) in "WF") for letter in str(shown or ""))

    def _look(self, value: Value) -> tuple[object, str]:
        """What the cell holds, and its number format."""
        if isinstance(value, str):
            return value, _TEXT
        if isinstance(value, Duration):
            if self._plan.unit is None:
                return value.units, _NUMBER
            seconds = value.units * SECONDS_IN[self._plan.unit]
            return float(seconds) / 86_400, _duration_format(seconds)
        if isinstance(value, datetime):
            return value, f"ddd {_DAY} hh:mm" + (":ss" if self._plan.unit == "seconds" else "")
        return value, _DAY if isinstance(value, date) else _NUMBER

    def _cell(self, value: object, look: str) -> Any:
        """Styling is slow, so each look has one cell. It is written out before the next value is put into it."""
        guarded = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "'"))
        if (cell := self._cells.get((look, guarded))) is None:
            cell = self._cells[look, guarded] = WriteOnlyCell(self._sheet)
            cell.quotePrefix = guarded  # still text after the planner has edited the cell
            cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=look == _HEADING)
            cell.number_format = _TEXT if look == _HEADING else look
            if look == _HEADING:
                cell.font, cell.fill = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="DCE6F2")
        cell.value = _clean(value) if isinstance(value, str) else value
        if isinstance(value, str):
            cell.data_type = "s"  # not a formula or an error, whatever it looks like
        return cell


def _duration_format(seconds: Decimal) -> str:
    """As the window says it. The brackets keep 30 hours from wrapping round to 6."""
    if 0 < seconds < 60:
        return '[s].00" s"' if seconds % 1 else '[s]" s"'
    if seconds < 3600:
        return '[m]" min "s" s"' if round(seconds) % 60 else '[m]" min"'
    if round(seconds) % 60:
        return '[h]" h "mm" min "s" s"'
    return '[h]" h "mm' if round(seconds) % 3600 else '[h]" h"'


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def _margin_text(text: str) -> str:
    """In a page header, & begins a code, and the length is limited."""
    return _clean(text)[:60].replace("&", "&&")
