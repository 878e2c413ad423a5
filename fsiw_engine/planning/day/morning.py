"""Start of day: what happened, the new orders, and a plan in which nothing unfinished lies in the past."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.model.amounts import Number
from fsiw_engine.model.plan import Plan, Queue
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.values import Moment, checked_moment
from fsiw_engine.model.wording import say_moment
from fsiw_engine.model.work import family_of, pieces_at
from fsiw_engine.planning.day.archiving import archived, finished_jobs, started_afresh, with_machine_states
from fsiw_engine.planning.day.comparing import Changes, steps_by_name
from fsiw_engine.planning.day.confirming import confirmed
from fsiw_engine.planning.day.happened import StepName, as_planned
from fsiw_engine.planning.day.publishing import published_schedule
from fsiw_engine.planning.day.times import Time, as_time, is_before, no_sooner_than, now_of, queued_last
from fsiw_engine.planning.edits import running
from fsiw_engine.planning.edits.orders import REMAKE_OF, OrderUpdate, listed, updated_orders
from fsiw_engine.planning.edits.table import told_apart, with_jobs
from fsiw_engine.timing.schedule import Schedule, evaluate


@dataclass(frozen=True)
class DayStart:
    """What `start_day` gives.

    Attributes:
        schedule: What is left to do, from now on and in the order that it had. New orders come last.
        finished: The orders that went to the history.
        missing: For each order that has lost pieces since the last start of day, how many.
        orders: What the export added, changed and removed, if there was one.
        notes: What the planner should know.
    """

    schedule: Schedule
    finished: tuple[str, ...]
    missing: Mapping[str, Decimal]
    orders: OrderUpdate | None
    notes: tuple[str, ...]

    @property
    def plan(self) -> Plan:
        return self.schedule.plan


def start_day(
    plan: Plan,
    now: Moment | Number,
    progress: Iterable[Confirmation] | None = None,
    orders: Plan | None = None,
    *,
    remake: bool = False,
    remove_missing: bool = True,
    not_started: Collection[StepName] = (),
) -> DayStart:
    """Bring a plan up to date.

    Args:
        plan: As it was last planned.
        now: Nothing that is unfinished is planned before it.
        progress: The steps that have started, beside those that the plan knows of. None: all went as planned.
        orders: Today's export. New orders are added and changed ones changed; finished ones never come back.
        remake: Add an order for the pieces that were newly scrapped.
        remove_missing: Remove the orders that the export lacks, unless they have started.
        not_started: (job, station) of steps that the plan wrongly takes to have started.
    """
    before, notes = evaluate(plan), list[str]()
    moment = time_of_now(plan, now)
    reports = as_planned(before, moment) if progress is None else list(progress)
    base, update = _unfrozen(before, moment), None
    if orders is not None:
        base = replace(base, progress=tuple(s for s in base.progress if (s.job, s.station) not in not_started))
        update = updated_orders(base, orders, remove_missing=remove_missing, started={step.job for step in reports})
        base = update.plan
        notes += update.notes
        moment = moment if plan.calendar or not base.calendar else as_time(base, moment)
    known = confirmed(before, base, reports, not_started, moment, notes)
    missing = _newly_missing(base, known)
    timed = evaluate(_with_remakes(known, missing) if remake else known)
    finished = finished_jobs(timed)
    rest = _with_changeovers_begun(before, known, archived(timed, finished, notes))
    if isinstance(now, date):  # a script that counts from the start must be able to go on counting
        rest = started_afresh(rest)
    rest = queued_last(rest, [name for name in rest.sequence if name not in plan.job_index])
    return DayStart(_settled(before, rest, notes), finished, missing, update, tuple(notes))


def move_now(schedule: Schedule, now: Moment) -> Schedule:
    """Within a day, as for a breakdown: until `now` all went as planned, and the next start of day may correct that."""
    plan = schedule.plan
    if not plan.progress:
        return evaluate(running.set_now(schedule, now))
    moment = time_of_now(plan, now)
    known = confirmed(schedule, _unfrozen(schedule, moment), as_planned(schedule, moment), (), moment, [])
    return _settled(schedule, _with_changeovers_begun(schedule, known, known), [])


def published_from_now(plan: Plan) -> Schedule | None:
    """What would be left of the published plan had all gone as planned, so that its figures compare with the plan's."""
    published = published_schedule(plan)
    if published is None or not (plan.progress or plan.history) or plan.now == published.plan.now:
        return published
    return _as_planned_until(published, now_of(plan))


@lru_cache(maxsize=2)
def _as_planned_until(schedule: Schedule, now: Time) -> Schedule:
    try:
        return start_day(schedule.plan, now).schedule
    except InputError:  # the plan has got another calendar since
        return schedule


def time_of_now(plan: Plan, now: Moment | Number) -> Time:
    """`now` on the plan's clock. Refuses a time that the plan has left behind."""
    moment = checked_moment(now, "The time “now”")
    if moment is None:
        raise InputError("Say what time it is now.")
    time = as_time(plan, moment, "“Now”")
    if (plan.progress or plan.history) and is_before(time, now_of(plan)):
        raise InputError(
            f"The plan is already at {say_moment(now_of(plan), plan)}, and can't go back to {say_moment(time, plan)}."
        )
    running.check_now(plan, time)
    return time


def _unfrozen(before: Schedule, now: Time) -> Plan:
    return replace(before.line.lifting(()), frozen=(), kept=(), now=now)


def _newly_missing(before: Plan, after: Plan) -> dict[str, Decimal]:
    missing = {}
    for name in after.confirmed:
        job, end = after.jobs[after.job_index[name]], len(after.machines)
        if job.quantity is not None:
            had, has = (min(pieces_at(plan, job, end) or Decimal(0), job.quantity) for plan in (before, after))
            missing[name] = had - has
    return {name: pieces for name, pieces in missing.items() if pieces > 0}


def _with_remakes(plan: Plan, missing: Mapping[str, Decimal]) -> Plan:
    taken = {*plan.job_names, *(name for day in plan.history if missing for name in day.jobs)}
    remakes = []
    for name, new in zip(missing, told_apart((f"{name} remake" for name in missing), taken), strict=True):
        job = plan.jobs[plan.job_index[name]]
        extra = tuple((dict(job.extra) | {REMAKE_OF: name}).items())
        remakes.append(replace(job, name=new, quantity=missing[name], release=None, extra=extra))
    return with_jobs(plan, [*plan.jobs, *remakes]) if remakes else plan


def _with_changeovers_begun(before: Schedule, known: Plan, plan: Plan) -> Plan:
    """A machine that has kept to the plan is taken to have begun the changeover for its next step on time."""
    old, table, scale, now = before.plan, before.timetable, before.scale, now_of(plan)
    if (old.calendar is None and plan.calendar) or (old.now is not None and now_of(old) == now):
        return plan
    states: dict[str, tuple[Time, str]] = {}
    tick = running.tick_at(before, now, up=True)
    for job, k in np.argwhere(
        (table.changeover > 0) & (table.changeover_start < tick) & (table.start >= tick)
    ).tolist():
        name, ahead, machine = old.job_names[job], int(table.ahead[job, k]), old.resources[table.machine[job, k]].name
        since = [
            step
            for step in known.progress
            if step.machine == machine
            and (step.end is None or is_before(scale.moment(table.changeover_start[job, k]), as_time(known, step.end)))
        ]
        if name in plan.job_index and not since and (ahead < 0 or k in known.confirmed.get(old.job_names[ahead], ())):
            family = family_of(old, old.jobs[job], old.machines[k].changeover_by)
            states[machine] = scale.moment(table.start[job, k], end=True), family
    return with_machine_states(plan, states)


def _settled(before: Schedule, plan: Plan, notes: list[str]) -> Schedule:
    """Time what is left. It keeps its times where the operators hold them, or where nothing went wrong."""
    after = no_sooner_than(before, plan)
    if Changes(before, after).moved_jobs:
        afresh = (lambda other: no_sooner_than(before, other)) if plan.published else evaluate
        compared = slice(1 if plan.published else None)  # the published order gives way only to a broken limit
        after = min(afresh(plan), afresh(_started_first(plan)), key=lambda s: s.timetable.rank[compared])
        after = evaluate(after.line.lifting(()))  # without the steps that have started since the queues were saved
    return _frozen_again(before, after, notes)


def _started_first(plan: Plan) -> Plan:
    """Jobs that are on the line go ahead of those that are not, the furthest first."""

    def progress_of(name: str) -> tuple[int, Time | int]:
        k = max(plan.confirmed.get(name, ()), default=-1)
        return -k, as_time(plan, plan.confirmed[name][k].start) if k >= 0 else 0

    def reordered(queue: Queue) -> Queue:
        places = sorted(range(len(queue.jobs)), key=lambda place: progress_of(queue.jobs[place]))
        machines = queue.machines and tuple(queue.machines[place] for place in places)
        return Queue(queue.station, tuple(queue.jobs[place] for place in places), machines)

    sequence = tuple(sorted(plan.sequence, key=progress_of))
    return replace(plan, sequence=sequence, queues=tuple(map(reordered, plan.queues)))


def _frozen_again(before: Schedule, after: Schedule, notes: list[str]) -> Schedule:
    """Work that was frozen ahead of now stays frozen. What has merely entered the line is free again."""
    plan, now = after.plan, now_of(after.plan)
    begun = {job for (job, _), step in steps_by_name(before).items() if is_before(as_time(plan, step.start), now)}
    ahead = {entry.job for entry in before.plan.frozen} - begun - plan.confirmed.keys()
    count = max((position + 1 for position, name in enumerate(plan.sequence) if name in ahead), default=0)
    if not count:
        return after
    if moved := sorted(Changes(before, after).moved_jobs & ahead):
        notes.append(f"Frozen work that can't keep its times: {listed(moved)}.")
    return evaluate(after.line.with_times_fixed(plan, count))
