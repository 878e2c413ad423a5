"""Finished orders, with their planned and actual times.

They are kept as text and read only when asked for, so that years of them cost an edit or a save next to nothing.
"""

import csv
import io
import json
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from fsiw_engine.errors import InputError
from fsiw_engine.model.roles import StationName
from fsiw_engine.model.values import SECONDS_IN, ByName, Moment, Unit, check_texts, optional

MOST_HISTORY_STEPS = 500_000  # beyond them, the oldest days are let go
DAMAGED = "A line of the plan's history is damaged."

# How an order left the plan: its bookings finished it; it was only taken to have gone as planned; the planner said that
# it is finished, though the export had it; the export had dropped it; or its parts took its place.
Outcome = Literal["booked", "assumed", "closed", "dropped", "split"]


class PastStep(NamedTuple):
    """One step of a finished order. Lengths are working time of its machine."""

    job: str
    item: str
    station: str
    machine: str
    planned_start: Moment | None
    planned_end: Moment | None
    start: Moment
    end: Moment
    planned_time: Decimal  # as its routing said
    actual_time: Decimal
    good: Decimal | None
    scrap: Decimal | None
    due: Moment | None
    reported: bool  # False where it was only taken to have gone as planned
    step: int | None = None  # its number, unless the order's stations say it all


@dataclass(frozen=True)
class HistoryDay:
    """The orders that one start of day found finished. planning/edits/past_orders.py writes and reads whole ones.

    Args:
        steps: CSV without a header: a line for each `PastStep`.
        unit: Of its numbers.
        corrected: The stations whose times were corrected from the history up to here.
        orders: A line for each: its name and its `Outcome` as a JSON list, a tab, and its job as in the plan file.
        bookings: CSV without a header: the fields of each of their `Confirmation`s, with the station as a number.
        stations: By a station's present name, its number in those two.
    """

    steps: str
    unit: Unit | None = None
    corrected: tuple[str, ...] = ()
    orders: str = ""
    bookings: str = ""
    stations: Mapping[StationName, int] = optional(ByName())

    def __post_init__(self) -> None:
        check_texts("The steps, orders and bookings of the history", self.steps, self.orders, self.bookings)
        if self.unit is not None and self.unit not in SECONDS_IN:
            raise InputError(f"The history's time unit must be seconds, minutes or hours, not “{self.unit}”.")

    @property
    def size(self) -> int:
        return self.steps.count("\n")

    @cached_property
    def jobs(self) -> frozenset[str]:
        return frozenset(self.records) if self.orders else self.stepped_jobs

    @cached_property
    def stepped_jobs(self) -> frozenset[str]:
        return frozenset(row[0] for row in _rows(self.steps))

    @cached_property
    def records(self) -> dict[str, tuple[Outcome, str]]:
        """By name, each order's outcome and its job's JSON."""
        records = {}
        try:
            for line in filter(None, self.orders.split("\n")):
                head, job = line.split("\t")
                name, outcome = json.loads(head)
                if not isinstance(name, str) or outcome not in get_args(Outcome):
                    raise ValueError(head)
                records[name] = outcome, job
        except (ValueError, TypeError):
            raise InputError(DAMAGED) from None
        return records

    def booking_rows(self) -> Iterator[list[str]]:
        return _rows(self.bookings)

    def without_orders(self, names: Container[str]) -> "HistoryDay":
        lines = (order_line(name, *record) for name, record in self.records.items() if name not in names)
        rows = (row for row in self.booking_rows() if row[0] not in names)
        return replace(self, orders="".join(lines), bookings=csv_text(rows))

    def without_steps(self, names: Container[str]) -> "HistoryDay":
        return replace(self, steps=csv_text(row for row in _rows(self.steps) if row[0] not in names))

    def read(self, unit: Unit | None) -> list[PastStep]:
        """Its steps, with their numbers in `unit`."""
        old, new = (SECONDS_IN[self.unit], SECONDS_IN[unit]) if self.unit and unit else (1, 1)

        def length(text: str) -> Decimal:
            return Decimal(text) * old / new

        def moment(text: str) -> Moment:
            if text[4:5] != "-" or not text[:4].isdigit():
                return length(text)
            return datetime.fromisoformat(text) if ":" in text else date.fromisoformat(text)

        def optional(read: Callable[[str], Moment]) -> Callable[[str], Moment | None]:
            return lambda text: read(text) if text else None

        planned, pieces = optional(moment), optional(Decimal)
        readers: list[Callable[[str], object]] = [str, str, str, str, planned, planned, moment, moment]
        readers += [length, length, pieces, pieces, planned, str(True).__eq__, lambda text: int(text) if text else None]
        try:
            rows = (row if len(row) == len(readers) else [*row, ""] for row in _rows(self.steps))  # FSIW 2 had no step
            return [PastStep._make(read(text) for read, text in zip(readers, row, strict=True)) for row in rows]
        except (ValueError, ArithmeticError):
            raise InputError(DAMAGED) from None


def order_line(name: str, outcome: Outcome, job: str) -> str:
    on_one_line = "".join(line.lstrip() for line in job.split("\n"))
    return f"{json.dumps([name, outcome])}\t{on_one_line}\n"


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def _rows(text: str) -> Iterator[list[str]]:
    try:
        yield from filter(None, csv.reader(io.StringIO(text, newline="")))
    except csv.Error:
        raise InputError(DAMAGED) from None
