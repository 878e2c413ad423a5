"""Finished orders leave the plan for its history, and the plan's start moves up behind them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from fsiw_engine.model.amounts import TIME_DECIMALS, plain
from fsiw_engine.model.history import MOST_HISTORY_STEPS, HistoryDay, PastStep
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Moment
from fsiw_engine.model.work import family_of
from fsiw_engine.planning.day.times import Time, as_time, is_before, now_of
from fsiw_engine.planning.edits.clock import Meaning, with_moments
from fsiw_engine.planning.edits.running import AnyMachine
from fsiw_engine.planning.edits.table import remove_jobs
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import State


def finished_jobs(schedule: Schedule) -> tuple[str, ...]:
    """The started jobs that have no step left, in the order of the sequence."""
    plan, table = schedule.plan, schedule.timetable
    is_open = (table.visits & (table.state != State.FINISHED)).any(axis=1)
    return tuple(name for name in plan.sequence if name in plan.confirmed and not is_open[plan.job_index[name]])


def archived(schedule: Schedule, jobs: Collection[str], notes: list[str]) -> Plan:
    """The plan without these finished jobs. Its machines stay set up as the jobs have left them."""
    plan = schedule.plan
    if not jobs:
        return plan
    history = [*plan.history, HistoryDay.of(_past_steps(schedule, jobs), plan.unit)]
    size = sum(day.size for day in history)
    while size > MOST_HISTORY_STEPS and len(history) > 1:
        size -= history.pop(0).size
    if len(history) <= len(plan.history):
        notes.append(f"The history holds {MOST_HISTORY_STEPS:,} steps at most, so its oldest day was let go.")
    gone = set(jobs)
    rest = replace(plan, progress=tuple(step for step in plan.progress if step.job not in gone), history=tuple(history))
    return with_machine_states(remove_jobs(rest, gone), _left_by(plan, gone))


def with_machine_states(plan: Plan, states: Mapping[str, tuple[Time, str]]) -> Plan:
    """`states` says for some machines until when they are busy, and what they are set up for then."""

    def changed(machine: AnyMachine) -> AnyMachine:
        if machine.name not in states:
            return machine
        until, family = states[machine.name]
        return replace(machine, busy_until=until, set_up_for=family or machine.set_up_for)

    machines = tuple(
        replace(station, parallel=tuple(map(changed, station.parallel))) if station.parallel else changed(station)
        for station in plan.machines
    )
    return replace(plan, machines=machines) if states else plan


def started_afresh(plan: Plan) -> Plan:
    """With the calendar's start at the full hour before the oldest work on the line, and no period that ended sooner.

    It stays where it is while orders have dates that count from it, as tomorrow's export will then have too.
    """
    oldest = min([now_of(plan), *(as_time(plan, step.start) for step in plan.progress)])
    if plan.calendar is None or not isinstance(oldest, datetime):
        return plan
    start = oldest.replace(minute=0, second=0, microsecond=0)
    counted = any(isinstance(at, Decimal) for job in plan.jobs for at in (job.release, job.due))
    if counted or start <= plan.calendar.start:
        return plan

    def on_the_clock(at: Moment, meaning: Meaning) -> Moment:
        return as_time(plan, at, end=meaning != "start") if isinstance(at, Decimal) else at

    def from_start(machine: AnyMachine) -> AnyMachine:
        changes: dict[str, Any] = {
            kind: tuple(period for period in getattr(machine, kind) if is_before(start, as_time(plan, period.end)))
            for kind in ("maintenance", "overtime", "down")
        }
        if machine.busy_until is not None and not is_before(start, as_time(plan, machine.busy_until)):
            changes["busy_until"] = None
        return replace(machine, **changes)

    dated = with_moments(plan, on_the_clock)
    machines = [replace(from_start(own), parallel=tuple(map(from_start, own.parallel))) for own in dated.machines]
    return replace(dated, calendar=replace(plan.calendar, start=start), machines=tuple(machines))


def _left_by(plan: Plan, gone: Collection[str]) -> dict[str, tuple[Time, str]]:
    """The state in which these jobs leave each machine, where nothing later is known of it."""
    states: dict[str, tuple[Time, str]] = {}
    for step in sorted(plan.progress, key=lambda step: as_time(plan, step.start)):
        k = plan.station_index[step.station]
        machine = plan.resources[plan.resource_index[step.machine] if step.machine else plan.resources_at[k].start]
        end = as_time(plan, step.start if step.end is None else step.end)
        if machine.busy_until is not None and not is_before(as_time(plan, machine.busy_until), end):
            continue
        job, station = plan.jobs[plan.job_index[step.job]], plan.machines[k]
        family = family_of(plan, job, station.changeover_by) if station.changeover else ""
        if step.job in gone and (family or not states.get(machine.name, (end, ""))[1]):
            states[machine.name] = end, family
    return states


def _past_steps(schedule: Schedule, jobs: Collection[str]) -> Iterator[PastStep]:
    plan, table = schedule.plan, schedule.timetable

    def length(ticks: int) -> Decimal:
        return plain(round(schedule.scale.units(ticks), TIME_DECIMALS))

    for name in jobs:
        job = plan.jobs[row := plan.job_index[name]]
        due = as_time(plan, job.due, end=True) if isinstance(job.due, Decimal) else job.due
        for k, step in plan.confirmed[name].items():
            machine, span = int(table.machine[row, k]), [table.start[row, k], table.end[row, k]]
            began, ended = span if plan.machines[k].at_closing == "run-on" else table.hours[machine].worked(span)
            yield PastStep(
                name,
                job.item,
                step.station,
                plan.resources[machine].name,
                step.planned_start,
                step.planned_end,
                as_time(plan, step.start),
                schedule.scale.moment(span[1], end=True),
                length(table.duration[row, k]),
                length(ended - began or span[1] - span[0]),  # work in closed time counts by the clock
                step.good,
                step.scrap,
                due,
                reported=not step.assumed and step.end is not None,
            )
