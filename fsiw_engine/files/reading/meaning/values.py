"""A table's cells as times, quantities, dates and texts."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import chain
from typing import TypeVar

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.dates import parse_date
from fsiw_engine.files.reading.cells.grid import (
    Cell,
    Faults,
    HeadedTable,
    Kind,
    Row,
    Unreadable,
    kind,
    text_of,
    with_unit,
)
from fsiw_engine.files.reading.cells.numbers import (
    BLANKS,
    ColonTimes,
    DecimalMark,
    number_or_none,
    parse_moment,
    parse_number,
    quoted,
    rounded,
    spelled_duration,
)
from fsiw_engine.files.reading.meaning import conventions
from fsiw_engine.files.reading.options import TIME_ROLES, DateStyle, ReadOptions, Role
from fsiw_engine.files.reading.words import headings, vocabulary
from fsiw_engine.model.amounts import LONGEST_TIME
from fsiw_engine.model.values import SECONDS_IN, Moment, Unit

Value = TypeVar("Value")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_TWO_PARTS = re.compile(r"\d+:\d\d")
_EMPTY_DATE = re.compile(r"(0* *[./-] *){2}0*( [0:.]+)?|0{8}")  # 00.00.0000, or a mask that nobody filled in
_COMPACT_DATE = re.compile(r"20\d\d[01]\d[0-3]\d")


class Values:
    """Reads columns by the file's conventions. Cells that can't be read go to `faults`, and come back as None."""

    def __init__(self, table: HeadedTable, roles: Sequence[Role], options: ReadOptions, notes: list[str]) -> None:
        self.faults = Faults(table)
        self._table, self._roles, self._options, self._notes = table, roles, options, notes
        self._headings = [headings.understand(text) for text in table.headings]
        self._exported = any(heading.exported for heading in self._headings)
        self._time_columns = [k for k, role in enumerate(roles) if role in TIME_ROLES]
        self._columns: list[Row] = list(table.columns)
        for k in self._time_columns if "unit" in roles else ():
            self._columns[k] = list(map(with_unit, table.columns[k], table.columns[roles.index("unit")]))
        dated = [k for k, role in enumerate(roles) if role in ("release", "due")]
        for k in dated:
            self._columns[k] = ["" if _stands_for_no_date(cell) else cell for cell in table.columns[k]]
        self._rounded: set[str] = set()
        self._known_times: dict[object, dict[Cell, Decimal | None]] = {}

        times = self._distinct(self._time_columns)
        dates = self._distinct(dated)
        quantities = self._distinct([k for k, role in enumerate(roles) if role == "quantity"])
        self._decimal = self._decimal_mark(times | dates | quantities)
        self._dates: DateStyle = options.dates or "day-first"
        if dates and not self._exported:
            self._dates = conventions.date_style(dates, options, self._workload(), notes)
        self.has_clock = bool(options.start) or any(map(self._is_clock, dates))
        declared = [self._headings[k].unit for k in self._time_columns]
        needed = self.has_clock or any(spelled_duration(text_of(cell)) for cell in dates)
        self.unit = options.unit or conventions.bare_unit(declared, times, table.title, needed, notes)
        if options.unit and (titled := conventions.unit_in_title(table.title)) not in (None, options.unit):
            notes.append(f"The text above the table speaks of {titled}, but the times were read as {options.unit}.")
        self._note_colons(times)

    def times(self, column: int) -> list[Decimal | None]:
        heading = self._headings[column]
        self._check_days(column)
        unit, colon = heading.unit or self.unit, self._colon(column)
        pieces = heading.pieces if self._roles[column] == "per-piece" else 1
        known = self._known_times.setdefault((unit, colon, pieces), {})
        return self._read(column, lambda cell: self._time(cell, unit, colon, pieces), known)

    def quantities(self, column: int) -> list[Decimal | None]:
        return self._read(column, self._quantity, {})

    def moments(self, column: int) -> list[Moment | None]:
        if not all(self._is_clock(cell) or kind(cell) is Kind.BLANK for cell in self._columns[column]):
            self._check_days(column)
            self._note_open_unit(column)
            self._note_numbers_among_dates(column)
            self._note_times_of_day(column)
        return self._read(column, lambda cell: self._moment(cell, self._headings[column].unit or self.unit), {})

    def names(self, column: int) -> list[str]:
        return [name or "" for name in self._read(column, text_of, {})]

    def note_rounding(self) -> None:
        if self._rounded:
            more = f" and {len(self._rounded) - 1:,} other values were" if len(self._rounded) > 1 else " was"
            self._notes.append(f"{quoted(min(self._rounded))}{more} rounded to six decimals.")

    def _read(self, column: int, read: Callable[[Cell], Value], known: dict[Cell, Value | None]) -> list[Value | None]:
        cells, causes = self._columns[column], {}
        for cell in set(cells).difference(known):
            try:
                if isinstance(cell, Unreadable):
                    raise InputError(cell.cause)
                known[cell] = read(cell)
            except InputError as error:
                causes[cell] = str(error)
        for row, cell in enumerate(cells if causes else ()):
            if cell in causes:
                self.faults.add(row, column, causes[cell])
        return list(map(known.get, cells))

    def _number(self, cell: Cell) -> Decimal | None:
        return cell if isinstance(cell, Decimal) else number_or_none(text_of(cell), self._decimal)

    def _time(self, cell: Cell, unit: Unit | None, colon: ColonTimes, pieces: int = 1) -> Decimal | None:
        if cell in BLANKS:
            return None
        text, exact = text_of(cell), self._number(cell)
        if exact is not None and unit and self.unit and unit != self.unit:
            exact = exact * SECONDS_IN[unit] / SECONDS_IN[self.unit]
        elif exact is None:
            spelled = spelled_duration(text, self._decimal, colon)
            if spelled is None:
                what = "is a date, not a time" if kind(cell) is Kind.DATE else "is not a time"
                raise InputError(f"{quoted(text)} {what}. Write it like 12.5, 1:30 or 90 min, or - to skip the step.")
            exact = spelled[0] / SECONDS_IN[self.unit or "minutes"]
        return self._kept(exact / pieces if pieces > 1 else exact, text)

    def _quantity(self, cell: Cell) -> Decimal | None:
        if cell in BLANKS:
            return None
        text = text_of(cell)
        number, _, word = text.rpartition(" ")
        if headings.key(word) in vocabulary.PIECE_WORDS | vocabulary.ROLE_WORDS["quantity"]:
            text = number
        return self._kept(cell if isinstance(cell, Decimal) else parse_number(text, self._decimal), text)

    def _kept(self, exact: Decimal, text: str) -> Decimal:
        value = rounded(exact, text)
        if value != exact:
            self._rounded.add(text)
        return value

    def _is_clock(self, cell: Cell) -> bool:
        if kind(cell) is not Kind.NUMBER:
            return kind(cell) is Kind.DATE
        compact = self._dates != "number" and not self._exported and _COMPACT_DATE.fullmatch(text_of(cell))
        return self._dates == "excel" or bool(compact)

    def _moment(self, cell: Cell, unit: Unit | None) -> Moment | None:
        if isinstance(cell, date):
            return cell
        text, number = text_of(cell), self._number(cell)
        if number is None:
            return parse_moment(
                text, self.unit, self._decimal, day_first=self._dates != "month-first", start=self._options.start
            )
        if not self._is_clock(cell):
            size = self._time(abs(number), unit, "h:mm") or Decimal(0)
            return size if number >= 0 else -size
        if self._dates == "excel" and 0 < number < 400_000:
            moment = _EXCEL_EPOCH + timedelta(seconds=round(number * 86_400))
            return moment.date() if moment.time() == time() else moment
        if day := parse_date(text, day_first=True, near=date.today()):
            return day
        raise InputError(f"{quoted(text)} is not a date.")

    def _distinct(self, columns: Sequence[int]) -> set[Cell]:
        return set(chain.from_iterable(self._columns[k] for k in columns)) - BLANKS

    def _decimal_mark(self, cells: set[Cell]) -> DecimalMark:
        separator = self._table.body.separator
        if self._options.decimal:
            return self._options.decimal
        mark = conventions.decimal_mark(cells, separator, [] if self._exported else self._notes)
        return "," if self._exported and separator == ";" and any("," in text_of(cell) for cell in cells) else mark

    def _workload(self) -> Decimal:
        first = (self._columns[k][:1000] for k in self._time_columns[:20])
        return max(
            sum((min(self._number(cell) or Decimal(0), Decimal(LONGEST_TIME)) for cell in cells), Decimal(0))
            for cells in first
        )

    def _colon(self, column: int) -> ColonTimes:
        heading = self._headings[column]
        return self._options.colon or heading.colon or ("m:ss" if (heading.unit or self.unit) == "seconds" else "h:mm")

    def _note_colons(self, times: set[Cell]) -> None:
        open_cases = {cell for cell in times if isinstance(cell, str) and _TWO_PARTS.fullmatch(cell)}
        for k in self._time_columns if open_cases and not self._options.colon else ():
            if not self._headings[k].colon and (found := open_cases.intersection(self._columns[k])):
                parts = "hours and minutes" if self._colon(k) == "h:mm" else "minutes and seconds"
                self._notes.append(f"Times such as {quoted(min(found))} were read as {parts}.")
                return

    def _note_open_unit(self, column: int) -> None:
        if (own := self._headings[column].unit) and not self.unit:
            self._notes.append(
                f"The times have no unit, and count as {own} beside {quoted(self._table.label(column))}."
            )
        mixed = len({self._headings[k].unit for k in self._time_columns} - {None}) > 1
        if mixed and not (self._headings[column].unit or self._options.unit):
            self._notes.append(f"Bare numbers in {quoted(self._table.label(column))} were taken to be {self.unit}.")

    def _note_numbers_among_dates(self, column: int) -> None:
        cells = self._columns[column]
        number = next((cell for cell in cells if kind(cell) is Kind.NUMBER and not self._is_clock(cell)), None)
        if number is not None and not self._exported and any(map(self._is_clock, cells)):
            where = f"{quoted(text_of(number))} among the dates in {quoted(self._table.label(column))}"
            self._notes.append(f"{where} was read as working time since the plan's start.")

    def _note_times_of_day(self, column: int) -> None:
        texts = (text_of(cell) for cell in self._columns[column] if kind(cell) is Kind.NUMBER)
        if not self._options.start and (clock := next((text for text in texts if ":" in text), None)):
            where = f"{quoted(clock)} in {quoted(self._table.label(column))}"
            self._notes.append(f"{where} was read as working time since the start. With a start, it is a time of day.")

    def _check_days(self, column: int) -> None:
        text = self._table.headings[column]
        if self._exported or vocabulary.LONG_UNITS.isdisjoint(headings.words_of(text)[1:]):
            return
        if self.unit:
            raise InputError(
                f"Column {quoted(text)} counts days or weeks, whose length depends on the shifts. "
                f"Give it in {self.unit} or as dates, or leave it out."
            )
        if column not in self._time_columns:
            self._notes.append(f"The numbers in {quoted(text)} were taken to be in the same unit as the times.")


def _stands_for_no_date(cell: Cell) -> bool:
    return isinstance(cell, str) and (cell.lower() in vocabulary.NO_VALUE or bool(_EMPTY_DATE.fullmatch(cell[:40])))
