"""Tables as the sheets of an Excel workbook, ready to print: real dates and durations, and text that stays text."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache, lru_cache, partial
from io import BytesIO
from itertools import chain, count, zip_longest
from tempfile import TemporaryDirectory
from textwrap import wrap
from traceback import clear_frames
from typing import Any, BinaryIO, NamedTuple
from unicodedata import east_asian_width

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from fsiw_engine.files.exports.content import Duration, ExportTable, Remark, Share, Value
from fsiw_engine.model.values import SECONDS_IN, Unit
from fsiw_engine.reports.printouts import Stamp

_TEXT, _NUMBER, _HEADING, _DAY, _PERCENT = "@", "General", "heading", "yyyy-mm-dd", "0%"
_SECONDS_IN_A_DAY = 86_400
_HALF_A_LETTER = re.compile("[\ud800-\udfff]")
_LONGEST_TITLE = 31
_RESERVED_TITLE = "history"
_NOT_IN_TITLES = re.compile(r"[\\/?*\[\]:\U00010000-\U0010ffff]|^'|'$|_(?=x[0-9A-Fa-f]{4}_)")
_CONTROLS = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_NARROWEST_COLUMN, _WIDEST_COLUMN, _FORM_COLUMN = 7, 100, 16  # in characters, like the next four
_FILTER_BUTTON = 2
_WIDEST_UPRIGHT_PAGE = 105
_WIDEST_FITTED_PAGE = 190
_LONGEST_MARGIN_TEXT = 55  # a page's header holds 255 in all, and an ampersand counts twice
_LINE_HEIGHT = 15.5  # points
_ROWS_BETWEEN_REPORTS = 500
_TEXT_COLUMNS = ("Job", "Family", "Note", "Item")  # of a form, so that a typed 007 stays 007


class _Cell(NamedTuple):
    write: Callable[..., int]  # named for the type, since `Worksheet.write` would make formulas and links of texts
    content: object
    look: str
    width: int  # in characters
    guarded: bool = False  # still text after the planner has edited the cell


def write_workbook(
    tables: Sequence[ExportTable], unit: Unit | None, stamp: Stamp, file: BinaryIO, progress: Callable[[float], None]
) -> None:
    """A sheet for each table, with durations in `unit`, and `stamp` on every printed page."""
    packed = BytesIO()  # a ZIP file that fails half-way would write to `file` again when it is collected
    try:
        with (
            TemporaryDirectory(prefix="fsiw-", ignore_cleanup_errors=True) as scratch,
            Workbook(packed, {"constant_memory": True, "tmpdir": scratch}) as book,
        ):
            book.set_properties({"title": _clean(stamp.name), "author": "FSIW"})
            total = sum(table.length + 1 for table in tables)
            for done, _ in enumerate(_write_sheets(book, tables, unit, stamp)):
                if done % _ROWS_BETWEEN_REPORTS == 0:
                    progress(done / total)
    except FileCreateError as error:
        cause: OSError = error.args[0]
        clear_frames(cause.__traceback__)  # lets go of that ZIP file while `packed` is still open
        raise cause from None
    file.write(packed.getbuffer())


def _write_sheets(book: Workbook, tables: Sequence[ExportTable], unit: Unit | None, stamp: Stamp) -> Iterator[None]:
    """Yields before each row."""
    cell_of = lru_cache(maxsize=1 << 16)(partial(_cell, unit))
    style = cache(partial(_style, book))
    for table, title in zip(tables, _sheet_titles(tables), strict=True):
        rows = list(table.rows)
        widths = [
            _column_width(str(heading or ""), (cell_of(value).width for value in set(values) - {None}))
            for heading, *values in zip_longest(table.headings, *rows)
        ]
        sheet = book.add_worksheet(title)
        _set_up(sheet, table, widths, style)
        _set_up_pages(sheet, table, sum(widths), stamp)
        after_gap = True  # an empty row ends a block, and the next one begins with its headings
        for number, row in enumerate(chain([table.headings], rows)):
            yield
            for column, value in enumerate(row):
                if value is not None and value != "":
                    cell = _text(str(value), _HEADING) if after_gap else cell_of(value)
                    cell.write(sheet, number, column, cell.content, style(cell.look, cell.guarded))
            after_gap = not row


def _cell(unit: Unit | None, value: Value) -> _Cell:
    if isinstance(value, str):
        return _text(value, _TEXT)
    if isinstance(value, Remark):
        return _text(value.text, _NUMBER)._replace(width=0)
    if isinstance(value, Share):
        return _Cell(Worksheet.write_number, value.share, _PERCENT, len("100%"))
    if isinstance(value, date):
        clock = f"ddd {_DAY} hh:mm" + (":ss" if unit == "seconds" else "")
        look = clock if isinstance(value, datetime) else _DAY
        return _Cell(Worksheet.write_datetime, value, look, len(look))
    if isinstance(value, Duration) and unit:
        seconds = value.units * SECONDS_IN[unit]
        widest = f"{seconds // 3600} h 00 min 00 s" if seconds % 60 else f"{seconds // 3600} h 00 "
        return _Cell(Worksheet.write_number, float(seconds) / _SECONDS_IN_A_DAY, _duration_format(seconds), len(widest))
    number = value.units if isinstance(value, Duration) else value
    digits = f"{number:f}" if isinstance(number, Decimal) else str(number)
    return _Cell(Worksheet.write_number, number, _NUMBER, len(digits))


def _text(text: str, look: str) -> _Cell:
    whole = _HALF_A_LETTER.sub("\N{REPLACEMENT CHARACTER}", text)
    return _Cell(Worksheet.write_string, whole, look, _width_of(text), text.startswith(("=", "+", "-", "@", "'")))


def _style(book: Workbook, look: str, guarded: bool = False) -> Format:
    style: dict[str, Any] = {"num_format": look, "quote_prefix": guarded, "align": "left", "valign": "top"}
    if look == _HEADING:
        style |= {"num_format": _TEXT, "text_wrap": True, "bold": True, "bg_color": "#DCE6F2"}
    return book.add_format(style)


def _width_of(text: str) -> int:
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


def _column_width(heading: str, cell_widths: Iterable[int]) -> int:
    """A heading may wrap, and shares its cell with the filter's button."""
    words = (_width_of(word) + _FILTER_BUTTON for word in heading.split())
    return min(max(_NARROWEST_COLUMN, *cell_widths, *words) + 2, _WIDEST_COLUMN)


def _set_up(sheet: Worksheet, table: ExportTable, widths: list[int], style: Callable[[str], Format]) -> None:
    for column, (width, heading) in enumerate(zip_longest(widths, table.headings)):
        if table.form:
            look = _TEXT if heading in _TEXT_COLUMNS else _NUMBER
            sheet.set_column(column, column, max(width, _FORM_COLUMN), style(look))
        else:
            sheet.set_column(column, column, width)
    lines = (len(wrap(text, width - _FILTER_BUTTON)) for text, width in zip(table.headings, widths, strict=False))
    sheet.set_row(0, _LINE_HEIGHT * max(1, *lines))
    sheet.freeze_panes(1, table.frozen_columns)
    if table.frozen_columns:
        sheet.autofilter(0, 0, table.length, len(widths) - 1)
    if table.shaded_from and table.length and len(widths) > table.shaded_from:
        shades = {"type": "2_color_scale", "min_type": "num", "min_value": 0, "max_type": "num", "max_value": 1}
        colours = {"min_color": "#FFFFFF", "max_color": "#77AADD"}
        sheet.conditional_format(1, table.shaded_from, table.length, len(widths) - 1, shades | colours)


def _set_up_pages(sheet: Worksheet, table: ExportTable, width: int, stamp: Stamp) -> None:
    if table.frozen_columns:
        sheet.repeat_rows(0)
        sheet.repeat_columns(0, table.frozen_columns - 1)
        sheet.hide_gridlines(0)  # 0 shows them, on paper too
    if width > _WIDEST_UPRIGHT_PAGE:
        sheet.set_landscape()
    sheet.set_margins(left=0.4, right=0.4, top=1, bottom=1)  # inches
    sheet.fit_to_pages(1 + width // _WIDEST_FITTED_PAGE, 0)
    sheet.set_header(f"&L{_margin_text(table.title)}&R{_margin_text(stamp.name)}", {"margin": 0.5})
    sheet.set_footer(f"&LPrinted &D &T&C{stamp.status}&RPage &P of &N", {"margin": 0.5})


def _clean(text: str) -> str:
    return _CONTROLS.sub(" ", text)


def _margin_text(text: str) -> str:
    """In a page header, & begins a code. XlsxWriter takes even &&G for one, so bold goes on and off in between."""
    doubled = _clean(text)[:_LONGEST_MARGIN_TEXT].replace("&", "&&")
    return re.sub(r"&(?=[G\[])", "&&B&B", doubled)
