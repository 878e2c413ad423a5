"""Timing what is left after a start of day, so that no more moves than has to."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Plan, Queue
from fsiw_engine.model.step_states import Stage
from fsiw_engine.model.work import family_of
from fsiw_engine.planning.day.archiving import with_machine_states
from fsiw_engine.planning.day.comparing import Changes, steps_by_name
from fsiw_engine.planning.day.times import Time, as_time, is_before, no_sooner_than, now_of
from fsiw_engine.planning.edits import running
from fsiw_engine.planning.edits.orders import listed
from fsiw_engine.timing.old_table import OldTable
from fsiw_engine.timing.schedule import Schedule, evaluate
from fsiw_engine.timing.timetable import State


def with_changeovers_begun(before: Schedule, known: Plan, plan: Plan) -> Plan:
    """A machine that has kept to the plan is taken to have begun the changeover for its next step on time."""
    old, table, scale, now = before.plan, before.old_table, before.scale, now_of(plan)
    if (old.calendar is None and plan.calendar) or (old.now is not None and now_of(old) == now):
        return plan
    states: dict[str, tuple[Time, str]] = {}
    tick = running.tick_at(before, now, up=True)
    begun = np.argwhere((table.changeover > 0) & (table.changeover_start < tick) & (table.start >= tick)).tolist()
    last_ends: dict[int, int | Decimal] = {}
    for state in (state for own in known.confirmed.values() if begun for state in own.values()):
        for booking in state.bookings:
            i, end = known.machine_of(booking), known.instant(now if booking is state.clocked_on else booking.until)
            last_ends[i] = max(last_ends.get(i, end), end)
    for job, k in begun:
        name, ahead, machine = old.job_names[job], int(table.ahead[job, k]), old.resources[table.machine[job, k]].name
        i, began = int(table.machine[job, k]), scale.moment(table.changeover_start[job, k])
        is_free = i not in last_ends or last_ends[i] <= known.instant(began)
        ahead_ran = ahead < 0 or k in known.done_at(old.job_names[ahead])
        if name in plan.job_index and is_free and ahead_ran:
            family = family_of(old, old.jobs[job], old.machines[k].changeover_by)
            states[machine] = scale.moment(table.start[job, k], end=True), family
    return with_machine_states(plan, states)


def settled(before: Schedule, plan: Plan, notes: list[str]) -> Schedule:
    """Time what is left. It keeps its times where the operators hold them, or where nothing went wrong."""
    if plan.published:
        after = no_sooner_than(before, plan)
    else:
        after = evaluate(plan)
        was, is_now = _times_of_planned_steps(before, after)
        can_keep_them = was.size and was[1].min() >= after.scale.elapsed(after.old_table.now)
        if can_keep_them and (was != is_now).any():
            kept = no_sooner_than(before, plan)
            after = after if _has_moved(before, kept) else kept
    if _has_moved(before, after) and (reordered := _started_first(plan)) != plan:
        other = no_sooner_than(before, reordered) if plan.published else evaluate(reordered)
        compared = slice(1 if plan.published else None)  # the published order gives way only to a broken limit
        after = min(after, other, key=lambda schedule: schedule.old_table.rank[compared])
    if (decided := after.line.lifting(())) != after.plan:  # without the steps that have started since
        after = evaluate(decided)
    return _frozen_again(before, after, notes)


def _has_moved(before: Schedule, after: Schedule) -> bool:
    was, is_now = _times_of_planned_steps(before, after)
    rounding = 10**6 - 1 if after.plan.calendar else 0  # under a second, as for the list of changes
    return bool((was[0] != is_now[0]).any() or (np.abs(was[1:] - is_now[1:]) > rounding).any())


def _times_of_planned_steps(before: Schedule, after: Schedule) -> tuple[Ints, Ints]:
    """[machine, start or end; step] in each, for the steps that both plan. Times are microseconds in `after`."""
    old, new = before.old_table, after.old_table
    names = [name for name in after.plan.job_names if name in before.plan.job_index]
    old_rows, new_rows = ([own.job_index[name] for name in names] for own in (before.plan, after.plan))
    planned = old.visits[old_rows] & (new.visits & (new.state == State.PLANNED))[new_rows]

    def of(table: OldTable, rows: list[int]) -> Ints:
        start, end = (
            table.scale.elapsed(table.start[rows][planned]),
            table.scale.elapsed(table.end[rows][planned], end=True),
        )
        return np.array([table.machine[rows][planned], start, end], np.int64)

    was, first, calendar = of(old, old_rows), before.plan.calendar, after.plan.calendar
    was[1:] += calendar.since_start(first.start) if first and calendar else 0
    return was, of(new, new_rows)


def _started_first(plan: Plan) -> Plan:
    """Jobs that are on the line go ahead of those that are not, the furthest first."""

    def progress_of(name: str) -> tuple[int, int | Decimal]:
        states = plan.confirmed.get(name, {})
        k = min((k for k, state in states.items() if state.stage == Stage.PAUSED), default=max(states, default=-1))
        if k < 0 or not states[k].bookings or plan.jobs[plan.job_index[name]].held_until is not None:
            return 1, 0
        return -plan.route_of(plan.jobs[plan.job_index[name]])[k].station, plan.instant(states[k].latest.start)

    def reordered(queue: Queue) -> Queue:
        places = sorted(range(len(queue.jobs)), key=lambda place: progress_of(queue.jobs[place]))
        machines = queue.machines and tuple(queue.machines[place] for place in places)
        return Queue(queue.station, tuple(queue.jobs[place] for place in places), machines)

    sequence = tuple(sorted(plan.sequence, key=progress_of))
    return replace(plan, sequence=sequence, queues=tuple(map(reordered, plan.queues)))


def _frozen_again(before: Schedule, after: Schedule, notes: list[str]) -> Schedule:
    """Work that was frozen ahead of now stays frozen. What has merely entered the line is free again."""
    if not before.plan.frozen:
        return after
    plan, now = after.plan, now_of(after.plan)
    begun = {step.job for step in steps_by_name(before).values() if is_before(as_time(plan, step.start), now)}
    ahead = {entry.job for entry in before.plan.frozen} - begun - plan.confirmed.keys()
    count = max((position + 1 for position, name in enumerate(plan.sequence) if name in ahead), default=0)
    if not count:
        return after
    if moved := sorted(Changes(before, after).moved_jobs & ahead):
        notes.append(f"Frozen work that can't keep its times: {listed(moved)}.")
    return evaluate(after.line.with_times_fixed(plan, count))
