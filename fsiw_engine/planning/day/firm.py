"""The firm period: the first hours from now, in which a re-plan or a promise moves nothing."""

from dataclasses import replace

import numpy as np

from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.planning.day.times import entries_of, no_sooner_than
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import State


def firm_until(schedule: Schedule) -> int:
    """The tick at which the firm period ends. Without a time unit, its hours are the plan's bare numbers."""
    plan, table = schedule.plan, schedule.timetable
    length = plan.firm_hours * SECONDS_IN["hours"] * table.scale.per_unit / SECONDS_IN[plan.unit or "hours"]
    return int(table.plant.reached(int(table.plant.worked(table.now)) + round(length), end=True))


def with_firm_work_frozen(schedule: Schedule) -> Plan:
    """The plan with its decision spelled out, and frozen up to the last job with a step in the firm period."""
    plan, table = schedule.line.lifting(()), schedule.timetable
    if not (plan.published and plan.firm_hours):
        return replace(plan, kept=())
    until, frozen = firm_until(schedule), len(plan.frozen)
    is_firm = (table.visits & (table.state == State.PLANNED) & (table.start < until)).any(axis=1)[table.order].tolist()
    places = list(range(frozen, len(plan.jobs)))
    if plan.overtaking and not plan.pins:  # the queues are spelled out, so the sequence decides no time
        places.sort(key=lambda place: not is_firm[place])
    count = int(np.flatnonzero([is_firm[place] for place in places]).max(initial=-1)) + 1
    rest, entries = tuple(plan.sequence[place] for place in places), entries_of(schedule, until)
    firm = tuple(entries[name] for name in rest[:count])
    return replace(plan, sequence=plan.sequence[:frozen] + rest, frozen=plan.frozen + firm, kept=())


def thawed(found: Schedule, plan: Plan) -> Schedule:
    """A decision for `with_firm_work_frozen` with its times, but frozen only as far as `plan` is."""
    if found.plan.frozen == plan.frozen and found.plan.calm is None:
        return found
    return no_sooner_than(found, replace(found.line.lifting(()), frozen=plan.frozen, kept=(), calm=None))
