"""Finished orders, with their planned and actual times.

They are kept as text and read only when asked for, so that years of them cost an edit or a save next to nothing.
"""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from fsiw_engine.errors import InputError
from fsiw_engine.model.values import SECONDS_IN, Moment, Unit, check_texts

MOST_HISTORY_STEPS = 500_000  # beyond them, the oldest days are let go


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


@dataclass(frozen=True)
class HistoryDay:
    """The orders that one start of day found finished.

    Args:
        steps: CSV without a header: a line for each `PastStep`.
        unit: Of its numbers.
        corrected: The stations whose times were corrected from the history up to here.
    """

    steps: str
    unit: Unit | None = None
    corrected: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_texts("The steps of the history", self.steps)
        if self.unit is not None and self.unit not in SECONDS_IN:
            raise InputError(f"The history's time unit must be seconds, minutes or hours, not “{self.unit}”.")

    @classmethod
    def of(cls, steps: Iterable[PastStep], unit: Unit | None) -> "HistoryDay":
        text = io.StringIO()
        csv.writer(text).writerows(steps)
        return cls(text.getvalue(), unit)

    @property
    def size(self) -> int:
        return self.steps.count("\n")

    @cached_property
    def jobs(self) -> frozenset[str]:
        return frozenset(row[0] for row in self._rows())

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
        readers += [length, length, pieces, pieces, planned, str(True).__eq__]
        try:
            return [PastStep._make(read(text) for read, text in zip(readers, row, strict=True)) for row in self._rows()]
        except (ValueError, ArithmeticError):
            raise InputError("A line of the plan's history is damaged.") from None

    def _rows(self) -> Iterator[list[str]]:
        try:
            yield from filter(None, csv.reader(io.StringIO(self.steps, newline="")))
        except csv.Error:
            raise InputError("A line of the plan's history is damaged.") from None
