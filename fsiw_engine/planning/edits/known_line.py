"""A new plan on the line of one that the planner already has."""

from dataclasses import replace
from datetime import date, datetime
from typing import TypeVar

from fsiw_engine.model.crews import CrewChange
from fsiw_engine.model.families import with_palette_of
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.stations import Machine, ParallelMachine
from fsiw_engine.model.values import Period
from fsiw_engine.planning.edits.orders import Export

AnyMachine = TypeVar("AnyMachine", Machine, ParallelMachine)
_LASTING = (
    *("timing", "unit", "waiting_cost", "changeover_cost", "due_dates_first", "margin", "keep_finish", "overtaking"),
    *("calendars", "items", "spread", "colours", "firm_hours", "rates", "reading", "paper"),
)


def usual_start(line: Plan) -> datetime | None:
    """Today, at the time of day at which `line` started. None if it has no clock."""
    return datetime.combine(date.today(), line.calendar.start.time()) if line.calendar else None


def new_plan_on(line: Plan, orders: Plan) -> Plan:
    """The jobs of `orders` with the stations, hours, items and settings of `line`, and nothing of its jobs.

    The plan starts when `orders` does. Stations are matched by name, and new items and routings are taken over.
    """
    start = orders.calendar.start if orders.calendar else usual_start(line)
    calendar = line.calendar and replace(line.calendar, start=start or line.calendar.start)
    stations = tuple(
        replace(_as_new(station), parallel=tuple(map(_as_new, station.parallel))) for station in line.machines
    )
    crews = tuple(
        replace(crew, changes=tuple(at for at in crew.changes if _is_dated(at) and not at.changeover))
        for crew in line.crews
    )
    lasting = {name: getattr(line, name) for name in _LASTING}
    empty = Plan((), stations, name=orders.name, calendar=calendar, crews=crews, **lasting)
    export = Export(empty, orders)
    update = export.merged_into(export.plan)
    return replace(with_palette_of(line, update.plan), notes=(*orders.notes, *export.notes, *update.notes))


def _as_new(machine: AnyMachine) -> AnyMachine:
    """Without last week's work and breakdowns. Periods on the clock stay; those counted from the start don't."""
    return replace(
        machine,
        busy_until=None,
        set_up_for="",
        down=(),
        maintenance=tuple(filter(_is_dated, machine.maintenance)),
        overtime=tuple(filter(_is_dated, machine.overtime)),
    )


def _is_dated(period: Period | CrewChange) -> bool:
    return isinstance(period.start, date)
