"""Timing what is left after a start of day, so that no more moves than has to."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Plan, Queue
from fsiw_engine.model.step_states import Stage
from fsiw_engine.model.work import step_family
from fsiw_engine.planning.day.archiving import with_machine_states
from fsiw_engine.planning.day.comparing import Changes, steps_by_name
from fsiw_engine.planning.day.times import Time, as_time, is_before, no_sooner_than, now_of
from fsiw_engine.planning.edits import running
from fsiw_engine.planning.edits.orders import listed
from fsiw_engine.timing.schedule import Schedule, evaluate
from fsiw_engine.timing.timetable import NOBODY, Timetable


def with_changeovers_begun(before: Schedule, known: Plan, plan: Plan) -> Plan:
    """A machine that has kept to the plan is taken to have begun the changeover for its next step on time."""
    old, table, scale, now = before.plan, before.timetable, before.scale, now_of(plan)
    if (old.calendar is None and plan.calendar) or (old.now is not None and now_of(old) == now):
        return plan
    states: dict[str, tuple[Time, str]] = {}
    tick = running.tick_at(before, now, up=True)
    begun = np.flatnonzero((table.changeover > 0) & (table.changeover_start < tick) & (table.start >= tick)).tolist()
    last_ends: dict[int, int | Decimal] = {}
    for _, state in known.booked_steps() if begun else ():
        for booking in state.bookings:
            i, end = known.machine_of(booking), known.instant(now if booking is state.clocked_on else booking.until)
            last_ends[i] = max(last_ends.get(i, end), end)
    for step in begun:
        i, ahead, began = int(table.machine[step]), int(table.ahead[step]), scale.moment(table.changeover_start[step])
        is_free = i not in last_ends or last_ends[i] <= known.instant(began)
        ahead_ran = ahead == NOBODY or table.place[ahead] <= known.done_through(old.job_names[table.job[ahead]])
        if old.job_names[table.job[step]] in plan.job_index and is_free and ahead_ran:
            states[old.resources[i].name] = scale.moment(table.start[step], end=True), step_family(old, table.row[step])
    return with_machine_states(plan, states)


def settled(before: Schedule, plan: Plan, notes: list[str]) -> Schedule:
    """Time what is left. It keeps its times where the operators hold them, or where nothing went wrong."""
    if plan.published:
        after = no_sooner_than(before, plan)
    else:
        after = evaluate(plan)
        was, is_now = _times_of_planned_steps(before, after)
        can_keep_them = was.size and was[1].min() >= after.scale.elapsed(after.timetable.now)
        if can_keep_them and (was != is_now).any():
            kept = no_sooner_than(before, plan)
            after = after if _has_moved(before, kept) else kept
    if _has_moved(before, after) and (reordered := _started_first(plan)) != plan:
        other = no_sooner_than(before, reordered) if plan.published else evaluate(reordered)
        compared = slice(1 if plan.published else None)  # the published order gives way only to a broken limit
        after = min(after, other, key=lambda schedule: schedule.timetable.rank[compared])
    if (decided := after.line.lifting(())) != after.plan:  # without the steps that have started since
        after = evaluate(decided)
    return _frozen_again(before, after, notes)


def _has_moved(before: Schedule, after: Schedule) -> bool:
    was, is_now = _times_of_planned_steps(before, after)
    rounding = 10**6 - 1 if after.plan.calendar else 0  # under a second, as for the list of changes
    return bool((was[0] != is_now[0]).any() or (np.abs(was[1:] - is_now[1:]) > rounding).any())


def _times_of_planned_steps(before: Schedule, after: Schedule) -> tuple[Ints, Ints]:
    """[machine, start or end; step] in each, for the steps that both plan. Times are microseconds in `after`."""
    old, new = before.timetable, after.timetable
    rows = np.array([before.plan.job_index.get(name, NOBODY) for name in after.plan.job_names], np.int64)
    shape = len(before.plan.jobs), len(after.plan.machines), max(old.visit.max(initial=0), new.visit.max(initial=0)) + 1
    planned = np.flatnonzero(new.planned & (rows[new.job] != NOBODY))
    _, in_old, in_new = np.intersect1d(
        np.ravel_multi_index((old.job, old.station, old.visit), shape),
        np.ravel_multi_index((rows[new.job[planned]], new.station[planned], new.visit[planned]), shape),
        assume_unique=True,
        return_indices=True,
    )

    def of(table: Timetable, steps: Ints) -> Ints:
        start, end = table.scale.elapsed(table.start[steps]), table.scale.elapsed(table.end[steps], end=True)
        return np.array([table.machine[steps], start, end], np.int64)

    was, first, calendar = of(old, in_old), before.plan.calendar, after.plan.calendar
    was[1:] += calendar.since_start(first.start) if first and calendar else 0
    return was, of(new, planned[in_new])


def _started_first(plan: Plan) -> Plan:
    """Jobs that are on the line go ahead of those that are not, the furthest first."""
    is_a_line = plan.steps.are_in_line

    def progress_of(name: str) -> tuple[int, int | Decimal]:
        states = plan.confirmed.get(name, {})
        job = plan.jobs[plan.job_index[name]]
        place = min((at for at, state in states.items() if state.stage == Stage.PAUSED), default=len(states) - 1)
        if place < 0 or not states[place].bookings or job.held_until is not None:
            return 1, 0
        reached = plan.route_of(job)[place].station if is_a_line else place
        return -reached, plan.instant(states[place].latest.start)

    def reordered(queue: Queue) -> Queue:
        # A job's later visits stay behind, since it has other stations to go to first.
        firsts = {name: place for place, name in reversed(list(enumerate(queue.jobs)))}
        keys = [progress_of(name) if firsts[name] == place else (1, 0) for place, name in enumerate(queue.jobs)]
        places = sorted(range(len(keys)), key=keys.__getitem__)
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
