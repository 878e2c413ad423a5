"""An XLS, XLSB or ODS workbook's sheets as cells, through calamine. That knows types, but no number formats."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from io import BytesIO
from xml.etree import ElementTree

import python_calamine as calamine

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import Cell, CellGrid, check_extent, excel_error
from fsiw_engine.files.reading.sources.delimited import clean
from fsiw_engine.files.reading.sources.growing import GrowingGrid, Guard
from fsiw_engine.files.reading.sources.workbook import Workbook, iso_cell, number_cell

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_LONG_DURATION = re.compile(r"PT\d{1,6}H\d\dM\d\d(\.\d{1,3})?S")  # from 24 hours on, calamine leaves ODS's as text
# Given bytes and not a path, calamine reports all three alike.
_UNREADABLE = "The workbook is damaged, too large or locked with a password. Save a copy as .xlsx, without a password."


class OtherWorkbook(Workbook):
    def __init__(self, data: bytes) -> None:
        self._read = {}
        with _damage_reported():
            self._book = calamine.load_workbook(BytesIO(data))
            self._hidden = set(_hidden_rows(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
        self.sheet_names = tuple(sheet.name for sheet in sheets)
        self.visible_names = tuple(sheet.name for sheet in sheets if sheet.visible == calamine.SheetVisibleEnum.Visible)

    def _sheet(self, name: str, guard: Guard | None, most: int) -> tuple[CellGrid, list[str]]:
        grid = GrowingGrid("", guard)
        with _damage_reported():
            sheet = self._book.get_sheet_by_name(name, load_merged_cells=False)
            check_extent(cells=sheet.height * sheet.width)  # calamine fills the gaps
            margin = [""] * sheet.start[1] if sheet.start else []  # it skips empty columns in front, but no rows
            rows: Iterator[Sequence[object]] = sheet.iter_rows(preserve_errors=True)
            for number, row in enumerate(rows, 1):
                grid.add(number, [*margin, *map(_cell, row)], hidden=(name, number) in self._hidden)
                if len(grid.rows) >= most:
                    break
        return grid.done(), []


def _cell(value: object) -> Cell:
    match value:
        case str():
            return iso_cell(value, "") if _LONG_DURATION.fullmatch(value) else clean(value)
        case bool():
            return str(value)
        case date() | time():
            return iso_cell(value.isoformat(), "yyyy hh" if isinstance(value, datetime) else "yyyy")
        case timedelta():
            return value
        case calamine.CellError():
            return excel_error(value.value)
    return number_cell(str(value), "General", from_1904=False)


def _hidden_rows(data: bytes) -> Iterator[tuple[str, int]]:
    """Those of an ODS file that have text, each with its sheet. Calamine does not tell."""
    if not data.startswith(b"PK") or "content.xml" not in (archive := zipfile.ZipFile(BytesIO(data))).namelist():
        return
    sheet, last = "", 0
    for event, element in ElementTree.iterparse(archive.open("content.xml"), ("start", "end")):
        if (event, element.tag) == ("start", f"{_TABLE}table"):
            sheet, last = element.get(f"{_TABLE}name", ""), 0
        elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
            first, last = last + 1, last + int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if element.get(f"{_TABLE}visibility") in ("filter", "collapse") and any(element.itertext()):
                check_extent(rows=last - first)
                yield from ((sheet, number) for number in range(first, last + 1))
            element.clear()


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception, and its class can't be imported
        raise InputError(_UNREADABLE) from error
