"""Marking the plan that the operators hold."""

from collections import deque
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from operator import eq

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.model.decision import Queue
from fsiw_engine.model.language import tr
from fsiw_engine.model.plan import Plan, Published, PublishedStep
from fsiw_engine.model.wording import say_clock, say_day
from fsiw_engine.planning.day.times import no_sooner_than
from fsiw_engine.planning.edits.queues import queues_by_start
from fsiw_engine.planning.edits.scenarios import present_state
from fsiw_engine.timing.schedule import Schedule, evaluate
from fsiw_engine.timing.timetable import Timetable

Times = tuple[PublishedStep, ...]

_timed: deque[tuple[Plan, Times, Schedule]] = deque(maxlen=4)  # every repaint asks for the same published plan


def publish(plan: Plan, time: datetime | None = None) -> Plan:
    """Mark the plan as the one that the operators hold, with the next revision. No time changes.

    Args:
        plan: It must be one that can be timed.
        time: Printed beside the revision; by default this minute.
    """
    ordered = {job.item for job in plan.jobs}
    items = tuple(item for item in plan.items if item.name in ordered)
    copy = replace(present_state(plan), items=items, paper=plan.paper)  # its days say which pages the operators hold
    schedule = evaluate(copy)
    first = Published(1, time or datetime.now().replace(second=0, microsecond=0), copy, steps=_times_of(schedule))
    _timed.append((copy, first.steps, schedule))
    if (last := plan.published) is None:
        return replace(plan, published=first)
    following = replace(first, revision=last.revision + 1, previous=last.plan, previous_steps=last.steps)
    return replace(plan, published=following)


def with_times_stored(plan: Plan) -> Plan:
    """Revisions from a file that has no times for them get those that its release gave them."""
    if (held := plan.published) is None:
        return plan
    with suppress(InputError):  # the rest of the plan must still open
        if not held.steps:
            held = replace(held, steps=_times_of(_as_version_2_timed_it(held.plan)))
        if held.previous and not held.previous_steps:
            held = replace(held, previous_steps=_times_of(_as_version_2_timed_it(held.previous)))
    return plan if held is plan.published else replace(plan, published=held)


def _as_version_2_timed_it(copy: Plan) -> Schedule:
    """There, jobs bypassed the stations that they skip once there were bookings, and when a general line held them."""
    schedule = evaluate(copy)
    is_general = schedule.timetable.ranked is not None
    if not (is_general and copy.has_passes and (copy.progress or len(schedule.timetable.passes.job))):
        return schedule
    stored = {
        (at.station, job): machine for at in copy.queues for job, machine in zip(at.jobs, at.machines, strict=False)
    }
    queues = [
        Queue(name, copy.sequence, tuple(stored.get((name, job), "") for job in copy.sequence))
        for name in copy.machine_names
    ]
    bypassing = replace(copy, overtaking=True, queues=tuple(queues))
    soonest = (_times_of(evaluate(plan, timing="asap")) for plan in (copy, bypassing))
    return evaluate(bypassing) if copy.progress or eq(*soonest) else schedule


def published_schedule(plan: Plan) -> Schedule | None:
    """The times and figures that were published, if any were."""
    return None if plan.published is None else revision_schedule(plan.published.plan, plan.published.steps)


def revision_schedule(copy: Plan, steps: Times) -> Schedule:
    """One of the copies that a `Published` holds, at its stored times."""
    for plan, times, schedule in tuple(_timed):
        if plan is copy and times is steps:
            return schedule
    schedule = evaluate(copy)
    if differing := set(steps).difference(_times_of(schedule)):
        table = _with_times(schedule.timetable, differing)
        # Whoever plans on from the revision starts from its plan, so that must come to these times too.
        nearest = no_sooner_than(replace(schedule, timetable=table), replace(copy, queues=queues_by_start(table)))
        schedule = replace(nearest, timetable=replace(table, plan=nearest.plan))
    _timed.append((copy, steps, schedule))
    return schedule


def calmly_timed(before: Schedule, plan: Plan) -> Plan:
    """An edited plan. Once it is published, what the edit does not push keeps its published times."""
    published = published_schedule(plan)
    if published is None or (published.plan.calendar is None) != (plan.calendar is None):
        return plan
    # Back to the published times pays once a breakdown is over. Behind a moved job, they only fill the shop.
    ways = no_sooner_than(before, plan, published), no_sooner_than(before, plan)
    return min(ways, key=lambda found: found.timetable.rank).plan


def _times_of(schedule: Schedule) -> Times:
    return tuple(
        PublishedStep(
            *step[:5], work.duration, work.changeover, None if step.leave == step.end else step.leave, step.visit
        )
        for step, work in zip(schedule.steps(), schedule.operations(), strict=True)
    )


def _with_times(table: Timetable, stored: set[PublishedStep]) -> Timetable:
    plan, scale = table.plan, table.scale
    rows = {table.name_of(step): step for step in range(len(table.row))}
    columns = np.array([table.machine, table.start, table.end, table.leave, table.duration, table.changeover])
    for step in stored:
        if (row := rows.get((step.job, step.station, step.visit))) is not None:
            moments = (scale.ticks(at, "A published time") for at in (step.start, step.end, step.leave or step.end))
            lengths = (round(length * scale.per_unit) for length in (step.duration, step.changeover))
            columns[:, row] = plan.resource_index[step.machine], *moments, *lengths
    machine, start, end, leave, duration, changeover = columns
    moved = replace(table, machine=machine, start=start, end=end, leave=leave, duration=duration, changeover=changeover)
    done = np.zeros(len(plan.machines), np.int64)  # [station]
    np.maximum.at(done, table.station, end)
    return replace(
        moved,
        entry=np.where(moved.first_start == table.first_start, table.entry, moved.first_start),
        exit=np.where(moved.finish == table.finish, table.exit, moved.finish),
        last_end=np.maximum(done[[machine.station for machine in plan.resources]], table.ready),
        ranked=None,
    )


def say_revision(published: Published) -> str:
    """Such as “Revision 3, published Tue 3 Mar 2026 06:40”."""
    day, clock = say_day(published.time, year=True), say_clock(published.time)
    return tr("Revision {number}, published {day} {clock}", number=published.revision, day=day, clock=clock)
