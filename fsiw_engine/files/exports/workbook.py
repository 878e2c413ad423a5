"""Tables as the sheets of an Excel workbook, ready to print."""

import re
from collections.abc import Callable, Iterator, Sequence
from io import BytesIO
from itertools import chain, count, zip_longest
from textwrap import wrap
from typing import Any, BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.formatting.rule import ColorScaleRule
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from fsiw_engine.files.exports.sheet_cells import NUMBER, TEXT, SheetCells, width_of
from fsiw_engine.files.exports.table import ExportTable, Value
from fsiw_engine.model.values import Unit
from fsiw_engine.reports.printouts import Stamp

_LONGEST_TITLE = 31
_RESERVED_TITLE = "history"
_NOT_IN_TITLES = re.compile(r"[\\/?*\[\]:\U00010000-\U0010ffff]|^'|'$|_(?=x[0-9A-Fa-f]{4}_)")
_CONTROLS = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_NO_ROWS = re.compile(rb"<sheetData ?/>|<sheetData></sheetData>")
_NARROWEST_COLUMN, _WIDEST_COLUMN, _FORM_COLUMN = 7, 100, 16  # in characters, like the next four
_FILTER_BUTTON = 2
_WIDEST_UPRIGHT_PAGE = 105
_WIDEST_FITTED_PAGE = 190
_LONGEST_MARGIN_TEXT = 55  # a page's header holds 255 in all, and an ampersand counts twice
_LINE_HEIGHT = 15.5  # points
_ROWS_BETWEEN_REPORTS = 500
_FORM_COLUMNS = {"Job": TEXT, "Family": TEXT, "Note": TEXT, "Item": TEXT}  # so that a typed 007 stays 007


def write_workbook(
    tables: Sequence[ExportTable], unit: Unit | None, stamp: Stamp, file: BinaryIO, progress: Callable[[float], None]
) -> None:
    """A sheet for each table, with durations in `unit`, and `stamp` on every printed page."""
    book = Workbook()
    cells, total = SheetCells(book.active, unit), sum(table.length for table in tables)
    book.remove(book.worksheets[0])
    book.properties.title, book.properties.creator = _clean(stamp.name), "FSIW"
    done, rows_of = 0, {}
    for table, title in zip(tables, _sheet_titles(tables), strict=True):
        rows = list(table.rows)
        columns = zip_longest(table.headings, *rows)
        widths = [_column_width(str(heading or ""), cells, set(values)) for heading, *values in columns]
        _set_up(book.create_sheet(title), table, widths, stamp)
        lines = (len(wrap(text, width - _FILTER_BUTTON)) for text, width in zip(table.headings, widths, strict=False))
        xml = []
        for row in _rows_as_xml(table.headings, rows, cells, len(widths), _LINE_HEIGHT * max(1, *lines)):
            if done % _ROWS_BETWEEN_REPORTS == 0:
                progress(done / (total + len(tables)))
            done += 1
            xml.append(row)
        rows_of[title] = "".join(xml).encode(), f"A1:{get_column_letter(len(widths))}{len(rows) + 1}"
    packed = BytesIO()
    _WriterInMemory(book, ZipFile(packed, "w", ZIP_DEFLATED, compresslevel=3), rows_of).save()
    file.write(packed.getbuffer())


class _WriterInMemory(ExcelWriter):  # type: ignore[misc]
    """Puts ready-made rows into the sheets. openpyxl's own way is ten times as slow, and needs temporary files."""

    def __init__(self, book: Workbook, archive: ZipFile, rows_of: dict[str, tuple[bytes, str]]) -> None:
        super().__init__(book, archive)
        self._zip, self._rows_of = archive, rows_of

    def write_worksheet(self, sheet: Any) -> None:
        rows, extent = self._rows_of.pop(sheet.title)
        writer = WorksheetWriter(sheet, BytesIO())
        writer.write()
        before, after = _NO_ROWS.split(writer.read())
        before = before.replace(b'<dimension ref="A1:A1"', f'<dimension ref="{extent}"'.encode())
        self._zip.writestr(sheet.path[1:], b"".join([before, b"<sheetData>", rows, b"</sheetData>", after]))
        self.manifest.append(sheet)


def _rows_as_xml(
    headings: Sequence[str], rows: list[Sequence[Value]], cells: SheetCells, columns: int, height: float
) -> Iterator[str]:
    starts = [f'<c r="{get_column_letter(number)}' for number in range(1, columns + 1)]
    after_gap = True  # an empty row ends a block, and the next one begins with its headings
    for number, row in enumerate([headings, *rows], 1):
        made = map(cells.heading if after_gap else cells.__getitem__, row)
        inside = "".join([f'{start}{number}"{cell[0]}' for start, cell in zip(starts, made, strict=False) if cell[0]])
        tall = f' ht="{height}" customHeight="1"' if number == 1 else ""
        yield f'<row r="{number}"{tall}>{inside}</row>'
        after_gap = not row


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


def _column_width(heading: str, cells: SheetCells, values: set[Value]) -> int:
    """A heading may wrap, and shares its cell with the filter's button."""
    words = (width_of(word) + _FILTER_BUTTON for word in heading.split())
    return min(max([_NARROWEST_COLUMN, *words, *(cells[value][1] for value in values)]) + 2, _WIDEST_COLUMN)


def _set_up(sheet: Any, table: ExportTable, widths: list[int], stamp: Stamp) -> None:
    for number, (width, heading) in enumerate(zip_longest(widths, table.headings), 1):
        column = sheet.column_dimensions[get_column_letter(number)]
        column.width = max(width, _FORM_COLUMN) if table.form else width
        if table.form:
            column.number_format = _FORM_COLUMNS.get(heading, NUMBER)
    last_cell = f"{get_column_letter(len(widths))}{table.length + 1}"
    sheet.freeze_panes = f"{get_column_letter(table.frozen_columns + 1)}2"
    if table.frozen_columns:
        sheet.auto_filter.ref = f"A1:{last_cell}"
        sheet.print_title_rows = "1:1"
        sheet.print_title_cols = f"A:{get_column_letter(table.frozen_columns)}"
        sheet.print_options.gridLines = True
    if table.shaded_from and table.length and len(widths) > table.shaded_from:
        shades = ColorScaleRule("num", 0, "FFFFFF", end_type="num", end_value=1, end_color="77AADD")
        sheet.conditional_formatting.add(f"{get_column_letter(table.shaded_from + 1)}2:{last_cell}", shades)
    sheet.page_setup.orientation = "landscape" if sum(widths) > _WIDEST_UPRIGHT_PAGE else "portrait"
    sheet.page_margins.left = sheet.page_margins.right = 0.4  # inches
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1 + sum(widths) // _WIDEST_FITTED_PAGE, 0
    sheet.oddHeader.left.text, sheet.oddHeader.right.text = _margin_text(table.title), _margin_text(stamp.name)
    sheet.oddFooter.left.text, sheet.oddFooter.right.text = "Printed &D &T", "Page &P of &N"
    sheet.oddFooter.center.text = stamp.status or None


def _clean(text: str) -> str:
    return _CONTROLS.sub(" ", text)


def _margin_text(text: str) -> str:
    """In a page header, & begins a code."""
    return _clean(text)[:_LONGEST_MARGIN_TEXT].replace("&", "&&")
