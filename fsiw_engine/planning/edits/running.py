"""A plan under way: frozen jobs, "now" and breakdowns.

Edits that need the present times take a Schedule. Only a breakdown changes the time of any work.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.stations import Machine, ParallelMachine
from fsiw_engine.model.values import Moment, Period
from fsiw_engine.model.wording import say_moment
from fsiw_engine.planning.edits.sequence import position_of
from fsiw_engine.timing.scale import FINE, exact_scale
from fsiw_engine.timing.schedule import Schedule

AnyMachine = TypeVar("AnyMachine", Machine, ParallelMachine)


def entered_by(schedule: Schedule, moment: Moment | None) -> int:
    """The length of the sequence up to the last job that enters before `moment`. One due just then has not yet."""
    if moment is None:
        return 0
    table = schedule.timetable
    return int(np.flatnonzero(table.entry[table.order] < tick_at(schedule, moment, up=True)).max(initial=-1)) + 1


def freeze_through(schedule: Schedule, job: str) -> Plan:
    """Freeze this job and all before it."""
    return _frozen_at_least(schedule, schedule.plan, position_of(schedule.plan, job) + 1)


def unfreeze(schedule: Schedule, job: str | None = None) -> Plan:
    """Unfreeze this job and all behind it, or without one, every job that has not entered the line by now."""
    plan = schedule.plan
    entered = 0 if plan.progress else entered_by(schedule, plan.now)  # confirmed steps need no freezing
    count = entered if job is None else position_of(plan, job)
    if count < entered:
        raise InputError(f"Job “{job}” has already entered the line. Start of day frees its later steps.")
    return schedule.line.with_times_fixed(plan, count) if count < len(plan.frozen) else plan


def set_now(schedule: Schedule, moment: Moment | None) -> Plan:
    """Freeze the jobs that have entered by `moment`; from then on nothing else is planned before it."""
    check_now(schedule.plan, moment)
    if schedule.plan.progress and moment != schedule.plan.now:
        raise InputError("The plan knows which steps have started, so only Start of day can change its “now”.")
    return _frozen_at_least(schedule, replace(schedule.plan, now=moment), entered_by(schedule, moment))


def mark_down(plan: Plan, machine: str, until: Moment) -> Plan:
    """The machine, or the whole station, is down from now until then, whatever was said of it before."""
    if plan.now is None:
        raise InputError("Set “now” first: a machine is down from now on.")
    scale = exact_scale(plan)
    if scale.ticks(until) <= scale.ticks(plan.now):
        raise InputError(
            f"There is no working time from now ({say_moment(plan.now, plan)}) until {say_moment(until, plan)}. "
            "Give a later end for the downtime."
        )
    return _with_downtimes(plan, machine, Period(plan.now, until))


def mark_running(plan: Plan, machine: str) -> Plan:
    """End the machine's downtime now. Without a "now", all of its downtimes are taken back."""
    return _with_downtimes(plan, machine)


def machines_down(plan: Plan) -> tuple[str, ...]:
    """The stations and machines with a downtime of their own that is not over."""
    places: list[Machine | ParallelMachine] = [*plan.machines, *(own for at in plan.machines for own in at.parallel)]
    return tuple(dict.fromkeys(place.name for place in places if _downtimes_so_far(plan, place) != place.down))


def tick_at(schedule: Schedule, moment: Moment, *, up: bool) -> int:
    """The schedule's last tick that is not after `moment`, or its first that is not before it."""
    exact = replace(schedule.scale, per_unit=FINE)
    whole, rest = divmod(exact.ticks(moment), exact.per_unit // schedule.scale.per_unit)
    return whole + (up and rest > 0)


def check_now(plan: Plan, moment: Moment | None) -> None:
    if moment is not None and exact_scale(plan).ticks(moment, "“Now”") < 0:
        raise InputError(f"{say_moment(moment, plan)} is before the plan's start.")


def _frozen_at_least(schedule: Schedule, plan: Plan, count: int) -> Plan:
    if count <= len(plan.frozen) and plan.now == schedule.plan.now:
        return plan
    return schedule.line.with_times_fixed(plan, max(count, len(plan.frozen)))


def _downtimes_so_far(plan: Plan, machine: Machine | ParallelMachine) -> tuple[Period, ...]:
    if plan.now is None:
        return ()
    ticks, now = exact_scale(plan).ticks, plan.now
    begun = [down for down in machine.down if ticks(down.start) < ticks(now)]
    return tuple(down if ticks(down.end) <= ticks(now) else replace(down, end=now) for down in begun)


def _with_downtimes(plan: Plan, name: str, *coming: Period) -> Plan:
    if name not in plan.station_index and name not in plan.resource_index:
        raise InputError(f"There is no machine called “{name}”.")

    def changed(machine: AnyMachine) -> AnyMachine:
        return replace(machine, down=_downtimes_so_far(plan, machine) + coming) if machine.name == name else machine

    def in_station(station: Machine) -> Machine:
        """A machine may have its station's name, and is then the one that is meant."""
        if any(own.name == name for own in station.parallel):
            return replace(station, parallel=tuple(map(changed, station.parallel)))
        return station if station.parallel and name in plan.resource_index else changed(station)

    return plan.edited(machines=tuple(map(in_station, plan.machines)))
