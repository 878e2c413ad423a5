"""Edits of the time unit and the calendar, and what they do to the dates and fixed times in a plan."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Literal

from fsiw_engine.errors import InputError
from fsiw_engine.model.amounts import TIME_DECIMALS
from fsiw_engine.model.calendar import Calendar
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Entry, Plan
from fsiw_engine.model.stations import ChangeoverMatrix, Machine
from fsiw_engine.model.values import SECONDS_IN, Moment, Period, Unit
from fsiw_engine.planning.edits.line import with_settings
from fsiw_engine.timing.scale import Scale

Meaning = Literal["start", "end", "due"]  # work starts then, or ends then, or is due by then
_SHORTEST = Decimal(1).scaleb(-TIME_DECIMALS)


def with_unit(plan: Plan, unit: Unit | None) -> Plan:
    """The same numbers, meant in another unit: 90 minutes become 90 hours. Clock times stay."""
    return with_settings(plan, unit=unit)


def converted_to(plan: Plan, unit: Unit) -> Plan:
    """The same times, written in another unit: 90 minutes become 1.5 hours. See `converts_exactly`."""
    if plan.unit is None:
        raise InputError("The times have no unit to be converted from.")
    old, new = SECONDS_IN[plan.unit], SECONDS_IN[unit]

    @cache
    def duration(value: Decimal) -> Decimal:
        rounded = round(value * old / new, TIME_DECIMALS)
        return _SHORTEST if value > 0 and not rounded else rounded  # 0 would be a skipped step

    def changeover(value: Decimal | ChangeoverMatrix) -> Decimal | ChangeoverMatrix:
        if isinstance(value, ChangeoverMatrix):
            return replace(value, times=tuple(tuple(map(duration, row)) for row in value.times))
        return duration(value)

    converted = replace(
        plan,
        unit=unit,
        jobs=tuple(replace(job, times=tuple(time and duration(time) for time in job.times)) for job in plan.jobs),
        machines=tuple(replace(machine, changeover=changeover(machine.changeover)) for machine in plan.machines),
        margin=duration(plan.margin),
    )
    return with_moments(converted, lambda at, _: at if isinstance(at, date) else duration(at))


def converts_exactly(plan: Plan, unit: Unit) -> bool:
    """10 minutes don't: they become 0.166667 hours."""
    return plan.unit is not None and converted_to(converted_to(plan, unit), plan.unit) == plan


def with_calendar(plan: Plan, calendar: Calendar) -> Plan:
    """Clock times keep their place on the clock; numbers go on counting working time from the start."""
    return with_settings(plan, calendar=calendar)


def without_calendar(plan: Plan) -> Plan:
    """Every clock time becomes the working time that lay between the plan's start and it."""
    scale = Scale(10**TIME_DECIMALS, plan.unit, plan.calendar)

    def worked(moment: Moment, meaning: Meaning) -> Decimal:
        return scale.units(scale.ticks(moment, f"The date {moment}", end_of_day=meaning == "due"))

    return replace(with_moments(plan, worked), calendar=None)


def has_clock_times(plan: Plan) -> bool:
    """Whether `without_calendar` has anything to turn into a number."""
    return replace(without_calendar(plan), calendar=plan.calendar) != plan


def displaced_jobs(plan: Plan, calendar: Calendar) -> tuple[str, ...]:
    """The frozen jobs that would enter the line at another time of day under `calendar`."""
    if plan.calendar is None:
        return ()
    before, after = (Scale(1_000 * SECONDS_IN[plan.unit or "seconds"], plan.unit, c) for c in (plan.calendar, calendar))

    def entering(entry: Entry, scale: Scale) -> Decimal | datetime:
        return scale.moment(max(scale.ticks(entry.time), 0))

    return tuple(entry.job for entry in plan.frozen if entering(entry, before) != entering(entry, after))


def with_moments(plan: Plan, change: Callable[[Moment, Meaning], Moment]) -> Plan:
    """The one list of where a plan keeps points in time: each of them passes through `change`."""

    def optional(at: Moment | None, meaning: Meaning) -> Moment | None:
        return None if at is None else change(at, meaning)

    def job(old: Job) -> Job:
        release, due = optional(old.release, "start"), optional(old.due, "due")
        return old if (release, due) == (old.release, old.due) else replace(old, release=release, due=due)

    def machine(old: Machine) -> Machine:
        down = tuple(Period(change(each.start, "end"), change(each.end, "end")) for each in old.down)
        return replace(old, busy_until=optional(old.busy_until, "end"), down=down)

    def entry(old: Entry) -> Entry:
        return Entry(old.job, change(old.time, "start"), tuple((name, change(at, "start")) for name, at in old.holds))

    return replace(
        plan,
        jobs=tuple(map(job, plan.jobs)),
        machines=tuple(map(machine, plan.machines)),
        frozen=tuple(map(entry, plan.frozen)),
        kept=tuple(map(entry, plan.kept)),
        now=optional(plan.now, "start"),
    )
