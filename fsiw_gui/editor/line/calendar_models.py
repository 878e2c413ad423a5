"""Shifts, breaks and holidays as rows of cells."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple, TypeVar

from PySide6.QtWidgets import QApplication

from fsiw_engine import Break, Plan, Shift
from fsiw_engine.model.language import DAY_NAMES
from fsiw_engine.model.wording import say_count
from fsiw_engine.planning.edits import clock
from fsiw_engine.planning.edits.table import told_apart
from fsiw_gui.editor.sheets.columns import Choice, SheetColumn, some_of, ticks
from fsiw_gui.editor.sheets.notation import CLOCK, DAYS, FLAG, NAME, TEXT
from fsiw_gui.editor.sheets.sheet_model import SheetModel
from fsiw_gui.messages import ask

_FROM = SheetColumn("From", CLOCK, "start")
_TO = SheetColumn("To", CLOCK, "end", tip="An end that is not after the start lies on the next day.")
_USUAL_BREAK = Break(time(12), time(12, 30))
_USUAL_SHIFT = timedelta(hours=8)


PLANT_CALENDAR = "Plant"  # how the plan's own calendar is called beside named ones
_ALL_CALENDARS = "All"
_Hours = TypeVar("_Hours", Shift, Break)


def if_agreed(plan: Plan, changed: Plan) -> Plan:
    """Asks first if frozen jobs could not keep their times; the plan stays as it is if the planner backs out."""
    if displaced := clock.displaced_jobs(plan, changed):
        question = (
            f"This moves {say_count(len(displaced), 'frozen job')}, first of all “{displaced[0]}”, "
            "to another time than the operators have been given."
        )
        if not ask(QApplication.activeWindow(), question, ["Change the calendar"]):
            return plan
    return changed


class HoursModel(SheetModel[_Hours]):
    """The shifts or the breaks of one calendar."""

    calendar = ""  # its name; "" is the plan's own

    def records_of(self, plan: Plan) -> Sequence[_Hours]:
        return getattr(clock.hours_of(plan, self.calendar), f"{self.noun}s") if plan.calendar else ()

    def with_records(self, plan: Plan, records: Sequence[_Hours]) -> Plan:
        return if_agreed(plan, clock.with_hours(plan, self.calendar, **{f"{self.noun}s": records}))


class ShiftsModel(HoursModel[Shift]):
    noun = "shift"

    def columns_of(self, plan: Plan) -> Sequence[SheetColumn]:
        tip = "The days on which the shift begins."
        days = (SheetColumn(name, FLAG, "days", day, tip) for day, name in enumerate(DAY_NAMES))
        return (SheetColumn("Shift", NAME, "name"), _FROM, _TO, *days)

    def new_records(self, plan: Plan, number: int) -> Sequence[Shift]:
        """Each follows the one before it."""
        shifts = list(self.records) or [Shift("", time(), time(6))]
        for row in range(len(self.records), len(self.records) + number):
            shifts.append(Shift(f"Shift {row + 1}", shifts[-1].end, _later(shifts[-1].end, _USUAL_SHIFT)))
        return shifts[-number:]

    def value(self, record: Shift, column: SheetColumn) -> Any:
        return column.key in record.days if column.kind is FLAG else super().value(record, column)

    def changed(self, record: Shift, values: Mapping[SheetColumn, Any]) -> Shift:
        ticked = dict.fromkeys(record.days, True) | {c.key: on for c, on in values.items() if c.kind is FLAG}
        fields = {column.field: value for column, value in values.items() if column.kind is not FLAG}
        return replace(record, days=tuple(day for day, on in ticked.items() if on), **fields)


class BreaksModel(HoursModel[Break]):
    noun = "break"

    def columns_of(self, plan: Plan) -> Sequence[SheetColumn]:
        return _FROM, _TO

    def new_records(self, plan: Plan, number: int) -> Sequence[Break]:
        return [_USUAL_BREAK] * number

    def changed(self, record: Break, values: Mapping[SheetColumn, Any]) -> Break:
        """A new start alone moves the whole break. It would otherwise last nearly all day while it is retyped."""
        length = datetime.combine(date.min, record.end) - datetime.combine(date.min, record.start)
        start = values.get(_FROM) or (_later(values[_TO], -length) if record is _USUAL_BREAK else record.start)
        return Break(start, values.get(_TO, _later(start, length)))


class _Holiday(NamedTuple):
    days: tuple[date, ...]  # several only between being typed and reaching the plan
    calendars: str  # their names, as the cell shows them


class HolidaysModel(SheetModel[_Holiday]):
    """Those of all calendars. A new one closes them all, until the planner says otherwise."""

    noun = "holiday"

    def records_of(self, plan: Plan) -> Sequence[_Holiday]:
        closed = {label: set(clock.hours_of(plan, name).holidays) for label, name in _calendars(plan).items()}
        days = sorted(set().union(*closed.values()))
        return [_Holiday((day,), _say_some([name for name in closed if day in closed[name]], closed)) for day in days]

    def columns_of(self, plan: Plan) -> Sequence[SheetColumn]:
        day = SheetColumn(
            "Day", DAYS, "days", tip="No shift begins on it. For a shutdown, type it like 24 Dec to 2 Jan."
        )
        whose = SheetColumn("Calendars", TEXT, "calendars", tip="Those that are closed on that day.", listed=True)
        return (day, whose) if plan.calendars else (day,)

    def with_records(self, plan: Plan, records: Sequence[_Holiday]) -> Plan:
        changed, calendars = plan, _calendars(plan) or {PLANT_CALENDAR: ""}
        closing = [
            (record.days, some_of(record.calendars, calendars, "calendar", _ALL_CALENDARS)) for record in records
        ]
        for label, name in calendars.items():
            holidays = [day for days, labels in closing if label in labels for day in days]
            changed = clock.with_hours(changed, name, holidays=holidays)
        return if_agreed(plan, changed)

    def new_records(self, plan: Plan, number: int) -> Sequence[_Holiday]:
        return [_Holiday((), _ALL_CALENDARS)] * number

    def changed(self, record: _Holiday, values: Mapping[SheetColumn, Any]) -> _Holiday:
        return record._replace(**{column.field: value for column, value in values.items()})

    def choices(self, row: int, column: SheetColumn) -> Sequence[Choice]:
        if not column.listed or row >= len(self.records):
            return ()
        calendars = _calendars(self.document.plan)
        return ticks(calendars, some_of(self.records[row].calendars, calendars, "calendar", _ALL_CALENDARS))


def _calendars(plan: Plan) -> dict[str, str]:
    """Each calendar's name, by what the planner sees."""
    own = next(told_apart([PLANT_CALENDAR], plan.calendars))
    return {own: "", **{name: name for name in plan.calendars}} if plan.calendar else {}


def _say_some(chosen: Sequence[str], among: Collection[str]) -> str:
    return _ALL_CALENDARS if len(chosen) == len(among) else ", ".join(chosen)


def _later(clock_time: time, span: timedelta) -> time:
    return (datetime.combine(date(2000, 1, 1), clock_time) + span).time()
