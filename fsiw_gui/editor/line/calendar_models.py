"""Shifts, breaks, holidays and downtimes as rows of cells."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from PySide6.QtWidgets import QApplication

from fsiw_engine import Break, Calendar, InputError, Plan, Shift
from fsiw_engine.model.values import Moment
from fsiw_engine.model.wording import DAY_NAMES, say_count
from fsiw_engine.planning.edits import clock
from fsiw_engine.planning.edits.periods import periods, remove_periods
from fsiw_gui.editor.sheets.notation import CLOCK, DAYS, FLAG, MOMENT, NAME, TEXT
from fsiw_gui.editor.sheets.sheet_model import Cells, Column, SheetModel
from fsiw_gui.messages import ask

_FROM = Column("From", CLOCK, "start")
_TO = Column("To", CLOCK, "end", tip="An end that is not after the start lies on the next day.")
_USUAL_BREAK = Break(time(12), time(12, 30))
_USUAL_SHIFT = timedelta(hours=8)


def with_calendar_changed(plan: Plan, **changes: Any) -> Plan:
    """Asks first if frozen jobs could not keep their times; the plan stays as it is if the planner backs out."""
    if plan.calendar is None:
        raise InputError("Switch the calendar on first.")
    calendar: Calendar = replace(plan.calendar, **changes)
    if displaced := clock.displaced_jobs(plan, clock.with_calendar(plan, calendar)):
        question = (
            f"This moves {say_count(len(displaced), 'frozen job')}, first of all “{displaced[0]}”, "
            "to another time than the operators have been given."
        )
        if not ask(QApplication.activeWindow(), question, ["Change the calendar"]):
            return plan
    return clock.with_calendar(plan, calendar)


class ShiftsModel(SheetModel[Shift]):
    noun = "shift"

    def records_of(self, plan: Plan) -> Sequence[Shift]:
        return plan.calendar.shifts if plan.calendar else ()

    def columns_of(self, plan: Plan) -> Sequence[Column]:
        tip = "The days on which the shift begins."
        days = (Column(name, FLAG, "days", day, tip) for day, name in enumerate(DAY_NAMES))
        return (Column("Shift", NAME, "name"), _FROM, _TO, *days)

    def with_records(self, plan: Plan, records: Sequence[Shift]) -> Plan:
        return with_calendar_changed(plan, shifts=records)

    def new_records(self, plan: Plan, number: int) -> Sequence[Shift]:
        """Each follows the one before it."""
        shifts = list(self.records) or [Shift("", time(), time(6))]
        for row in range(len(self.records), len(self.records) + number):
            shifts.append(Shift(f"Shift {row + 1}", shifts[-1].end, _later(shifts[-1].end, _USUAL_SHIFT)))
        return shifts[-number:]

    def value(self, record: Shift, column: Column) -> Any:
        return column.key in record.days if column.kind is FLAG else super().value(record, column)

    def changed(self, record: Shift, values: Mapping[Column, Any]) -> Shift:
        ticked = dict.fromkeys(record.days, True) | {c.key: on for c, on in values.items() if c.kind is FLAG}
        fields = {column.field: value for column, value in values.items() if column.kind is not FLAG}
        return replace(record, days=tuple(day for day, on in ticked.items() if on), **fields)


class BreaksModel(SheetModel[Break]):
    noun = "break"

    def records_of(self, plan: Plan) -> Sequence[Break]:
        return plan.calendar.breaks if plan.calendar else ()

    def columns_of(self, plan: Plan) -> Sequence[Column]:
        return _FROM, _TO

    def with_records(self, plan: Plan, records: Sequence[Break]) -> Plan:
        return with_calendar_changed(plan, breaks=records)

    def new_records(self, plan: Plan, number: int) -> Sequence[Break]:
        return [_USUAL_BREAK] * number

    def changed(self, record: Break, values: Mapping[Column, Any]) -> Break:
        """A new start alone moves the whole break. It would otherwise last nearly all day while it is retyped."""
        length = datetime.combine(date.min, record.end) - datetime.combine(date.min, record.start)
        start = values.get(_FROM) or (_later(values[_TO], -length) if record is _USUAL_BREAK else record.start)
        return Break(start, values.get(_TO, _later(start, length)))


class HolidaysModel(SheetModel[tuple[date, ...]]):
    """A row holds several days only between being typed and reaching the plan."""

    noun = "holiday"

    def records_of(self, plan: Plan) -> Sequence[tuple[date, ...]]:
        return [(day,) for day in plan.calendar.holidays] if plan.calendar else ()

    def columns_of(self, plan: Plan) -> Sequence[Column]:
        tip = "No shift begins on these days. For a shutdown, type it like 24 Dec to 2 Jan."
        return (Column("Day", DAYS, "", tip=tip),)

    def with_records(self, plan: Plan, records: Sequence[tuple[date, ...]]) -> Plan:
        return with_calendar_changed(plan, holidays=[day for days in records for day in days])

    def new_records(self, plan: Plan, number: int) -> Sequence[tuple[date, ...]]:
        return [()] * number

    def value(self, record: tuple[date, ...], column: Column) -> Any:
        return record

    def changed(self, record: tuple[date, ...], values: Mapping[Column, Any]) -> Any:
        return next(iter(values.values()))


class _Down(NamedTuple):
    machine: str
    start: Moment
    end: Moment
    where: tuple[int, int]


class DowntimesModel(SheetModel[_Down]):
    noun = "downtime"
    grows = False

    def records_of(self, plan: Plan) -> Sequence[_Down]:
        return [
            _Down(machine.name, down.start, down.end, (k, place))
            for k, machine in enumerate(plan.machines)
            for place, down in enumerate(machine.down)
        ]

    def columns_of(self, plan: Plan) -> Sequence[Column]:
        return (
            Column("Machine", TEXT, "machine", fixed=True),
            Column("From", MOMENT, "start", fixed=True),
            Column("Until", MOMENT, "end", fixed=True),
        )

    def without(self, plan: Plan, rows: Sequence[int]) -> Plan:
        return remove_periods(plan, [[each for each in periods(plan) if each.kind == "down"][row] for row in rows])

    def write(self, cells: Cells, step: str) -> None:
        raise InputError("A downtime can only be removed here. To change its end, mark the machine as down again.")


def _later(clock_time: time, span: timedelta) -> time:
    return (datetime.combine(date(2000, 1, 1), clock_time) + span).time()
