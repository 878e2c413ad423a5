"""A table's cells as times, quantities, dates and texts."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import TypeVar

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.dates import parse_date, zone_in
from fsiw_engine.files.reading.cells.grid import (
    Cell,
    Doubt,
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
    duration_with_days,
    number_or_none,
    parse_moment,
    parse_number,
    quoted,
    rounded,
    spelled_duration,
)
from fsiw_engine.files.reading.meaning import conventions, date_cells
from fsiw_engine.files.reading.options import TIME_ROLES, WAIT_ROLES, WORK_ROLES, DateStyle, ReadOptions, Role
from fsiw_engine.files.reading.words import headings, vocabulary
from fsiw_engine.model.amounts import LONGEST_TIME
from fsiw_engine.model.values import SECONDS_IN, Moment, Unit

Value = TypeVar("Value")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_TWO_PARTS = re.compile(r"\d+:\d\d")
_COUNTING_ROLES = ("quantity", "rate", "base", "batch")
_COMPACT_DATE = re.compile(r"20\d\d[01]\d[0-3]\d")


class Values:
    """Reads columns by the file's conventions. Cells that can't be read go to `faults`, and come back as None."""

    def __init__(
        self,
        table: HeadedTable,
        roles: Sequence[Role],
        options: ReadOptions,
        notes: list[str],
        *,
        joined: bool = False,
        verbatim: bool = False,
    ) -> None:
        """`joined`: the table gives its times to another. `verbatim`: FSIW wrote its header. See `settle_unit`."""
        self.joined, self.verbatim = joined, verbatim
        self.unit: Unit | None = None
        self.faults = Faults(table)
        self.table, self.roles, self.options, self._notes = table, roles, options, notes
        self._headings = [headings.understand(text) for text in table.headings]
        self.exported = verbatim or any(heading.exported for heading in self._headings)
        self._time_columns = [k for k, role in enumerate(roles) if role in WORK_ROLES and role != "rate"]
        self._columns: list[Row] = list(table.columns)
        waits = [k for k, role in enumerate(roles) if role in WAIT_ROLES]
        for k in (*self._time_columns, *waits):
            if (units := _unit_column(table, roles, k)) is not None:
                self._columns[k] = list(map(with_unit, table.columns[k], table.columns[units]))
        dated = [k for k, role in enumerate(roles) if role in ("release", "due")]
        for k in dated:
            self._columns[k] = self._date_cells(k)
        self._rounded: set[str] = set()
        self._known_times: dict[object, dict[Cell, Decimal | None]] = {}

        self._times = self._distinct([k for k in self._time_columns if roles[k] != "on-machine"])
        dates = self._distinct(dated)
        counts = self._distinct([k for k, role in enumerate(roles) if role in _COUNTING_ROLES])
        self._decimal = self._decimal_mark(self._times | dates | counts | self._distinct(waits))
        self._dates: DateStyle = options.dates or "day-first"
        if dates and not self.exported:
            self._dates = conventions.date_style(dates, options, self._workload(), notes)
        self.has_clock = bool(options.start) or any(map(self._is_clock, dates))
        self._needs_unit = self.has_clock or "rate" in roles or any(spelled_duration(text_of(cell)) for cell in dates)

    def settle_unit(self, *others: "Values") -> None:
        """Find the unit of the plan that this table makes with the `others`. No time can be read before."""
        tables, options = (self, *others), self.options
        declared = [each._headings[k].unit for each in tables for k in each._time_columns]
        declared = declared or [
            h.rate for each in tables for h, role in zip(each._headings, each.roles, strict=True) if role == "rate"
        ]
        times = set[Cell]().union(*(each._times for each in tables))
        title = " ".join(each.table.title for each in tables)
        needed = any(each._needs_unit for each in tables)
        unit = options.unit or conventions.bare_unit(declared, times, title, needed, self._notes)
        if options.unit and (titled := conventions.unit_in_title(title)) not in (None, options.unit):
            self._notes.append(
                Doubt(f"The text above the table speaks of {titled}, but the times were read as {options.unit}.")
            )
        for each in tables:
            each.unit = unit
            each._note_spellings()

    def heading(self, column: int) -> headings.ColumnHeading:
        return self._headings[column]

    def times(self, column: int) -> list[Decimal | None]:
        """In the plan's unit, and as a plan can hold them."""
        return self._times_in(column, exact=False)

    def exact_times(self, column: int) -> list[Decimal | None]:
        """Not rounded, so that they can be multiplied."""
        return self._times_in(column, exact=True)

    def own_times(self, column: int) -> list[tuple[Decimal | None] | None]:
        """Of a column for one machine: a time, or (None,) where the job can't run there."""
        refused = [text_of(cell).lower() == headings.CANNOT_RUN for cell in self._columns[column]]
        self._columns[column] = ["" if no else cell for no, cell in zip(refused, self._columns[column], strict=True)]
        return [
            (time or None,) if no or time is not None else None
            for no, time in zip(refused, self.times(column), strict=True)
        ]

    def quantities(self, column: int) -> list[Decimal | None]:
        return self._read(column, self._quantity, {})

    def moments(self, column: int) -> list[Moment | None]:
        if not all(self._is_clock(cell) or kind(cell) is Kind.BLANK for cell in self._columns[column]):
            self._check_days(column)
            self._note_open_unit(column)
            self._note_numbers_among_dates(column)
            self._note_times_of_day(column)
        moments = self._read(column, lambda cell: self._moment(cell, self._headings[column].unit or self.unit), {})
        zoned = any(isinstance(cell, str) and zone_in(cell) for cell in set(self._columns[column]))
        if zoned and self.roles[column] == "due" and not self.exported:
            return date_cells.without_local_midnights(moments, self.table.label(column), self._notes)
        return moments

    def names(self, column: int) -> list[str]:
        return [name or "" for name in self._read(column, text_of, {})]

    def note_rounding(self) -> None:
        if self._rounded:
            more = f" and {len(self._rounded) - 1:,} other values were" if len(self._rounded) > 1 else " was"
            self._notes.append(f"{quoted(min(self._rounded))}{more} rounded to six decimals.")

    def _date_cells(self, column: int) -> Row:
        label, due = self.table.label(column), self.roles[column] == "due"
        cells = date_cells.without_stand_ins(self.table.columns[column], label, self._notes)
        near = self.options.start.date() if self.options.start else date.today()
        cells = date_cells.with_weeks_as_days(cells, label, near, self._notes, due=due)
        return date_cells.without_midnights(cells, label, self._notes) if due and not self.exported else cells

    def _times_in(self, column: int, *, exact: bool) -> list[Decimal | None]:
        heading = self._headings[column]
        self._check_days(column)
        unit, colon = heading.unit or self.unit, self._colon(column)
        pieces = heading.pieces if self.roles[column] == "per-piece" else 1
        known = self._known_times.setdefault((unit, colon, pieces, exact), {})
        return self._read(column, lambda cell: self._time(cell, unit, colon, pieces, keep_all=exact), known)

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

    def _time(
        self, cell: Cell, unit: Unit | None, colon: ColonTimes, pieces: int = 1, *, keep_all: bool = False
    ) -> Decimal | None:
        if cell in BLANKS:
            return None
        text, exact = text_of(cell), self._number(cell)
        if exact is not None and unit and self.unit and unit != self.unit:
            exact = exact * SECONDS_IN[unit] / SECONDS_IN[self.unit]
        elif exact is None:
            spelled = spelled_duration(text, self._decimal, colon)
            seconds = spelled[0] if spelled else duration_with_days(text, self._decimal)
            if seconds is None:
                what = "is a date, not a time" if kind(cell) is Kind.DATE else "is not a time"
                raise InputError(f"{quoted(text)} {what}. Write it like 12.5, 1:30 or 90 min, or - to skip the step.")
            exact = seconds / SECONDS_IN[self.unit or "minutes"]
        exact = exact / pieces if pieces > 1 else exact
        if keep_all:
            rounded(exact, text)  # for its checks
            return exact
        return self._kept(exact, text)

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
        compact = self._dates != "number" and not self.exported and _COMPACT_DATE.fullmatch(text_of(cell))
        return self._dates == "excel" or bool(compact)

    def _moment(self, cell: Cell, unit: Unit | None) -> Moment | None:
        if isinstance(cell, date):
            return cell
        text, number = text_of(cell), self._number(cell)
        if number is None:
            day_first, start, zone = self._dates != "month-first", self.options.start, self.options.zone
            return parse_moment(text, self.unit, self._decimal, day_first=day_first, start=start, zone=zone)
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
        separator = self.table.body.separator
        if self.options.decimal:
            return self.options.decimal
        mark = conventions.decimal_mark(cells, separator, [] if self.exported else self._notes)
        return "," if self.exported and separator == ";" and any("," in text_of(cell) for cell in cells) else mark

    def _workload(self) -> Decimal:
        first = (self._columns[k][:1000] for k in self._time_columns[:20])
        return max(
            sum((min(self._number(cell) or Decimal(0), Decimal(LONGEST_TIME)) for cell in cells), Decimal(0))
            for cells in (*first, ())
        )

    def _colon(self, column: int) -> ColonTimes:
        heading = self._headings[column]
        in_minutes = heading.unit == "minutes" or headings.key(heading.name) in vocabulary.SHOWN_AS_MINUTES
        if in_minutes and self._are_all_colons:  # among bare minutes, 1:30 is how someone wrote an hour and a half
            return self.options.colon or heading.colon or "m:ss"
        return self.options.colon or heading.colon or ("m:ss" if (heading.unit or self.unit) == "seconds" else "h:mm")

    @cached_property
    def _are_all_colons(self) -> bool:
        runs = self._distinct([k for k in self._time_columns if self.roles[k] in TIME_ROLES])
        return all(_TWO_PARTS.fullmatch(text_of(cell)) or text_of(cell) == "0" for cell in runs)

    def _note_spellings(self) -> None:
        times = self._times
        if days := [cell for cell in times if isinstance(cell, str) and duration_with_days(cell)]:
            self._notes.append(Doubt(f"In times such as {quoted(min(days))} a day counts as 24 hours."))
        open_cases = {cell for cell in times if isinstance(cell, str) and _TWO_PARTS.fullmatch(cell)}
        for k in self._time_columns if open_cases and not self.options.colon else ():
            if not self._headings[k].colon and (found := open_cases.intersection(self._columns[k])):
                parts = "hours and minutes" if self._colon(k) == "h:mm" else "minutes and seconds"
                self._notes.append(Doubt(f"Times such as {quoted(min(found))} were read as {parts}."))
                return

    def _note_open_unit(self, column: int) -> None:
        if (own := self._headings[column].unit) and not self.unit:
            self._notes.append(f"The times have no unit, and count as {own} beside {quoted(self.table.label(column))}.")
        mixed = len({self._headings[k].unit for k in self._time_columns} - {None}) > 1
        if mixed and not (self._headings[column].unit or self.options.unit):
            self._notes.append(f"Bare numbers in {quoted(self.table.label(column))} were taken to be {self.unit}.")

    def _note_numbers_among_dates(self, column: int) -> None:
        cells = self._columns[column]
        number = next((cell for cell in cells if kind(cell) is Kind.NUMBER and not self._is_clock(cell)), None)
        if number is not None and not self.exported and any(map(self._is_clock, cells)):
            where = f"{quoted(text_of(number))} among the dates in {quoted(self.table.label(column))}"
            self._notes.append(f"{where} was read as working time since the plan's start.")

    def _note_times_of_day(self, column: int) -> None:
        texts = (text_of(cell) for cell in self._columns[column] if kind(cell) is Kind.NUMBER)
        if not self.options.start and (clock := next((text for text in texts if ":" in text), None)):
            where = f"{quoted(clock)} in {quoted(self.table.label(column))}"
            self._notes.append(f"{where} was read as working time since the start. With a start, it is a time of day.")

    def _check_days(self, column: int) -> None:
        text = self.table.headings[column]
        if self.exported or vocabulary.LONG_UNITS.isdisjoint(headings.words_of(text)[1:]):
            return
        if self.unit:
            raise InputError(
                f"Column {quoted(text)} counts days or weeks, whose length depends on the shifts. "
                f"Give it in {self.unit} or as dates, or leave it out."
            )
        if column not in self._time_columns:
            self._notes.append(f"The numbers in {quoted(text)} were taken to be in the same unit as the times.")


def _unit_column(table: HeadedTable, roles: Sequence[Role], column: int) -> int | None:
    """“Run time unit” for “Run time”, else the one right behind it, else the only one."""
    units = [k for k, role in enumerate(roles) if role == "unit"]
    words = set(headings.words_of(headings.bare_name(table.headings[column]))) if units else set()
    named = [k for k in units if words and words <= set(headings.words_of(table.headings[k]))]
    return next(iter(named or [k for k in units if k == column + 1 or len(units) == 1]), None)
