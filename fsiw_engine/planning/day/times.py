"""Times on the clock, and plans that keep the times of an earlier schedule."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from itertools import compress
from operator import le

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import NEVER
from fsiw_engine.model.decision import Entry, Queue
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Moment
from fsiw_engine.timing.crew_work import stints_to_keep
from fsiw_engine.timing.scale import exact_scale
from fsiw_engine.timing.schedule import Schedule, evaluate

Time = Decimal | datetime  # a clock time where the plan has a calendar, and else a number


def as_time(plan: Plan, moment: Moment, what: str = "The time", *, end: bool = False) -> Time:
    """Any moment in the form that the plan's schedule uses. With `end`, a bare date is the end of that day."""
    if plan.calendar and isinstance(moment, datetime):
        return moment
    if plan.calendar and isinstance(moment, date):
        return datetime.combine(date.fromordinal(min(moment.toordinal() + end, date.max.toordinal())), time())
    scale = exact_scale(plan)
    return scale.moment(scale.ticks(moment, what), end=end)


def is_before(first: Time, second: Time) -> bool:
    """For two times of one plan, which are of one kind."""
    return bool(first < second)  # type: ignore[operator]


def now_of(plan: Plan) -> Time:
    """Without a "now", the plan's very start: a machine may open before the plan's own calendar does."""
    if plan.now is None:
        return plan.calendar.start if plan.calendar else Decimal(0)
    return as_time(plan, plan.now)


def entries_of(schedule: Schedule) -> dict[str, Entry]:
    """For each job, the starts of its steps that are still to come."""
    plan, table, moments = schedule.plan, schedule.timetable, schedule.scale.moments
    steps = np.flatnonzero(table.planned)
    holds: list[list[tuple[str, Moment]]] = [[] for _ in plan.jobs]
    for step, moment in zip(steps.tolist(), moments(table.start[steps]), strict=True):
        holds[table.job[step]].append((plan.machine_names[table.station[step]], moment))
    entering = zip(plan.job_names, moments(table.entry), holds, strict=True)
    return {
        name: Entry(name, moment, tuple(own), stints_to_keep(table, job))
        for job, (name, moment, own) in enumerate(entering)
    }


def no_sooner_than(
    schedule: Schedule,
    plan: Plan,
    sooner: Schedule | None = None,
    *,
    rest: Schedule | None = None,
    anew: Collection[str] = (),
) -> Schedule:
    """`plan` timed so that each step starts when it does in `schedule`, or as soon after that as it can.

    Nothing starts before the plan's "now". Jobs that the schedule lacks or that are timed `anew` have their times from
    `rest`, or else start as soon as they can. The times stand until the plan next changes. A job that enters no later
    in `sooner` has its times from there.
    """
    known, now = entries_of(rest) if rest else {}, now_of(plan)
    known |= {name: own for name, own in entries_of(schedule).items() if name not in anew}

    def from_now(moment: Moment) -> Time:
        return max(as_time(plan, moment), now)

    for name, other in entries_of(sooner).items() if sooner else ():
        if name in known and not is_before(as_time(plan, known[name].time), as_time(plan, other.time)):
            known[name] = other

    def entry(name: str) -> Entry:
        old = known.get(name) or Entry(name, now)
        return Entry(
            name,
            from_now(old.time),
            tuple((station, from_now(at)) for station, at in old.holds if station in plan.station_index),
            tuple(stint for stint in old.stints if stint.station in plan.station_index),
        )

    kept = tuple(map(entry, plan.sequence[len(plan.frozen) :]))
    held = evaluate(replace(plan, kept=kept))
    if any(own.stints for own in kept) and held.timetable.rank > schedule.timetable.rank:
        # A step that is pushed may find its crew promised to all that come later, and hold up its machine for days.
        in_turn = evaluate(replace(plan, kept=tuple(replace(own, stints=()) for own in kept)))
        held = min(held, in_turn, key=lambda found: found.timetable.rank)
    return evaluate(held.line.with_times_fixed(plan.afresh(), len(plan.frozen)))


def calmly_moved(before: Schedule, plan: Plan, jobs: Collection[str]) -> Plan:
    """`plan`, in which these jobs or some of their steps have been moved by hand.

    Once it is published, the other jobs keep their times if that ranks no worse. Held just in time, they can make room
    only by ending later; so else only those do that enter before the move has any effect, unless that adds lateness.
    """
    if plan is before.plan or not plan.published:
        return plan
    afresh, old = evaluate(plan), before.timetable
    if (calm := no_sooner_than(before, plan, rest=afresh, anew=jobs)).timetable.rank <= afresh.timetable.rank:
        return calm.plan
    new, is_moved = afresh.timetable, np.isin(old.job, [plan.job_index[name] for name in jobs]) & old.planned
    starts = [own.scale.microseconds(own.start[is_moved]).min(initial=NEVER) for own in (old, new)]
    now, entries = old.scale.microseconds(np.array([old.now]))[0], old.scale.microseconds(old.entry)
    for since in (min(starts), (now + min(starts)) // 2):
        anew = {*jobs, *compress(plan.job_names, entries >= since)}
        calm = no_sooner_than(before, plan, rest=afresh, anew=anew)
        if all(map(le, calm.timetable.rank[:2], new.rank[:2])):
            return calm.plan
    return plan


def with_dates_kept(before: Schedule, plan: Plan) -> Plan:
    """An edit of the data. It keeps the times of `before` where, timed afresh, it would be later than that.

    Only crews can cause this: a step that comes a minute sooner may take the people from one that has a lorry to catch.
    """
    old = before.plan
    if not (plan.crews and plan.queues and old.queues) or plan.kept or not _is_same_decision(old, plan):
        return plan
    with suppress(InputError):  # whoever times the plan says why that fails
        if (afresh := evaluate(plan).timetable.rank[:2]) > before.timetable.rank[:2]:
            kept = no_sooner_than(before, plan)
            return kept.plan if kept.timetable.rank[:2] < afresh else plan
    return plan


def _is_same_decision(old: Plan, plan: Plan) -> bool:
    """For the jobs that both have, and on the same clock."""
    both = old.job_index.keys() & plan.job_index.keys()

    def decision(own: Plan) -> tuple[object, ...]:
        queues = [replace(queue.only(both), turns=()) for queue in own.queues]  # each timing numbers the turns anew
        clock = own.timing, own.now, own.unit, own.calendar is None
        return [name for name in own.sequence if name in both], queues, clock

    return decision(old) == decision(plan)


def queued_last(plan: Plan, jobs: Iterable[str]) -> Plan:
    """With these jobs at the end of every queue, where they hold nobody up, on machines that the rule chooses.

    What they go into comes behind them.
    """
    chosen = dict.fromkeys(jobs)
    if not (chosen and plan.overtaking):
        return plan
    for name in reversed(plan.from_the_top):
        if not chosen.keys().isdisjoint(plan.parts.get(name, ())):
            chosen.pop(name, None)
            chosen[name] = None
    last = tuple(chosen)
    others, stored = plan.job_index.keys() - last, {queue.station: queue for queue in plan.queues}
    stations = {name: [step.station for step in plan.route_of(plan.jobs[plan.job_index[name]])] for name in last}

    def longer(k: int, station: str) -> Queue:
        queue = stored.get(station, Queue(station, ())).only(others)
        added = tuple(name for name in last for at in stations[name] if at == k)
        return queue.followed_by(added)

    return replace(plan, queues=tuple(longer(k, station) for k, station in enumerate(plan.machine_names)))
