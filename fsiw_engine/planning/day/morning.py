"""Start of day: what happened, the new orders, and a plan in which nothing unfinished lies in the past."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.model.amounts import Number
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan, Queue
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.step_states import Stage
from fsiw_engine.model.values import SECONDS_IN, Moment, checked_moment
from fsiw_engine.model.wording import say_count, say_day, say_moment
from fsiw_engine.model.work import family_of
from fsiw_engine.planning.day.archiving import started_afresh, with_machine_states
from fsiw_engine.planning.day.bookkeeper import Bookkeeper
from fsiw_engine.planning.day.comparing import Changes, steps_by_name
from fsiw_engine.planning.day.confirming import at_now, confirmed
from fsiw_engine.planning.day.happened import as_planned, planned_in
from fsiw_engine.planning.day.orders import OrdersUpdater
from fsiw_engine.planning.day.publishing import published_schedule
from fsiw_engine.planning.day.times import Time, as_time, is_before, no_sooner_than, now_of, queued_last
from fsiw_engine.planning.edits import running
from fsiw_engine.planning.edits.orders import OrderUpdate, listed
from fsiw_engine.planning.edits.table import told_apart, with_jobs
from fsiw_engine.planning.questions import Asking, Question
from fsiw_engine.timing.schedule import Schedule, evaluate

REMAKE_OF = "Remake of"  # the column that names the order whose missing pieces a remake makes good
_FAR_AHEAD = timedelta(weeks=4)  # a slip in the month or the year is further
_MANY_PLANS = 20  # without a calendar: so many times as long as all work was to take


@dataclass(frozen=True)
class DayStart:
    """What `start_day` gives.

    Attributes:
        schedule: What is left to do, from now on and in the order that it had. New orders come last.
        finished: The orders that went to the history.
        missing: For each order that has lost pieces since the last start of day, how many: scrapped, or not made by
            a step that was said to be finished.
        orders: What the export added, changed and removed, if there was one.
        notes: What the planner should know.
        questions: Those that came up and were answered.
    """

    schedule: Schedule
    finished: tuple[str, ...]
    missing: Mapping[str, Decimal]
    orders: OrderUpdate | None
    notes: tuple[str, ...]
    questions: tuple[Question, ...] = ()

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
    answers: Mapping[str, str] | None = None,
) -> DayStart:
    """Bring a plan up to date. Raises OpenQuestions where only the planner can say what is meant.

    Args:
        plan: As it was last planned.
        now: Nothing that is unfinished is planned before it.
        progress: Bookings; those that the plan has already change nothing. None: all went as planned.
        orders: Today's export. New orders are added and changed ones changed.
        remake: Add an order for the pieces that are newly missing.
        remove_missing: Remove the orders that the export lacks.
        answers: By a question's key or its kind, one of its choices.
    """
    before, asking = evaluate(plan), Asking(answers)
    moment = _believed(before, time_of_now(plan, now), asking)
    reports = as_planned(before, moment) if progress is None else progress
    keeper, update = Bookkeeper(_unfrozen(before, moment), planned_in(before), asking), None
    waiting = keeper.book(reports, orders.job_names if orders else ())
    known = keeper.plan
    if orders is not None:
        keeper.archive()
        update = OrdersUpdater(keeper.plan, orders, asking, plan.job_index).update(remove_missing=remove_missing)
        keeper.go_on_with(update.plan)
        keeper.book(waiting)
    keeper.archive()
    asking.settle()
    rest, notes = keeper.plan, [*(update.notes if update else ()), *keeper.notes()]
    finished = tuple(name for name in keeper.finished if name not in rest.job_index)
    rest = _in_their_old_places(plan, _with_remakes(rest, keeper.losses) if remake else rest)
    rest = _with_changeovers_begun(before, known, rest)
    if isinstance(now, date):  # a script that counts from the start must be able to go on counting
        rest = started_afresh(rest)
    rest = queued_last(
        rest, [name for name in rest.sequence if name not in plan.job_index and name not in rest.confirmed]
    )
    missing = {name: pieces for name, (_, pieces) in keeper.losses.items()}
    return DayStart(_settled(before, rest, notes), finished, missing, update, tuple(notes), asking.asked)


def move_now(schedule: Schedule, now: Moment, *, booked: bool = False) -> Schedule:
    """Within a day, as for a breakdown: until `now` all went as planned, and the next start of day may correct that.

    A plan without bookings only freezes what has entered the line, unless its steps are to be `booked`.
    """
    plan = schedule.plan
    if not (plan.progress or booked):
        return evaluate(running.set_now(schedule, now))
    moment = time_of_now(plan, now)
    known = confirmed(_unfrozen(schedule, moment), as_planned(schedule, moment), planned_in(schedule), Asking())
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
        return start_day(schedule.plan, now, answers={"now": "yes"}).schedule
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


def _believed(schedule: Schedule, now: Time, asking: Asking) -> Time:
    """`now`, once the planner has said that it is no slip; or the time that they did mean."""
    plan, last = schedule.plan, now_of(schedule.plan)
    likely: Time
    if isinstance(now, datetime) and isinstance(last, datetime):
        if now - last < _FAR_AHEAD:
            return now
        text = f"“Now” is {say_day(now)} {now.year}, {say_count((now - last).days, 'day')} after the plan's last update"
        soon = [datetime.combine(last + timedelta(days), now.time()) for days in range(1, _FAR_AHEAD.days)]
        likely = next((at for at in soon if at.day == now.day), soon[0])
    else:
        assert isinstance(now, Decimal) and isinstance(last, Decimal)
        is_soon = plan.unit and (now - last) * SECONDS_IN[plan.unit] < _FAR_AHEAD.total_seconds()
        if is_soon or not plan.jobs or now <= _MANY_PLANS * max(schedule.makespan, last):
            return now
        text, likely = f"“Now” is {say_moment(now, plan)}, long after all work was to end", max(schedule.makespan, last)
    choice = asking.choose(
        "now", "", f"{text}. Is that right?", {"yes": "Yes", "no": f"No, it is {say_moment(likely, plan)}"}
    )
    asking.settle()
    return now if choice == "yes" else likely


def _unfrozen(before: Schedule, now: Time) -> Plan:
    """Also without the holds that are over."""
    plan = at_now(replace(before.line.lifting(()), frozen=(), kept=()), now)
    over = {
        job.name
        for job in plan.jobs
        if job.held_until is not None and plan.instant(job.held_until) <= plan.instant(now)
    }
    return (
        with_jobs(plan, (replace(job, held_until=None) if job.name in over else job for job in plan.jobs))
        if over
        else plan
    )


def _with_remakes(plan: Plan, losses: Mapping[str, tuple[Job, Decimal]]) -> Plan:
    taken = {*plan.job_names, *(name for day in plan.history if losses for name in day.jobs)}
    remakes = []
    for (job, pieces), new in zip(
        losses.values(), told_apart((f"{name} remake" for name in losses), taken), strict=True
    ):
        extra = tuple((dict(job.extra) | {REMAKE_OF: job.name}).items())
        remakes.append(replace(job, name=new, quantity=pieces, release=None, extra=extra, unlisted=True))
    return with_jobs(plan, [*plan.jobs, *remakes]) if remakes else plan


def _in_their_old_places(old: Plan, plan: Plan) -> Plan:
    """An order that went to the history and came back in one morning has not left the sequence."""
    places = {name: place for place, name in enumerate(old.sequence)}
    known = [name for name in plan.sequence if name in places]
    held = {job.name for job in plan.jobs if job.held_until is not None}
    movable = iter(sorted((name for name in known if name not in held), key=places.__getitem__))
    sequence = tuple(next(movable) if name in places and name not in held else name for name in plan.sequence)
    return plan if sequence == plan.sequence else replace(plan, sequence=sequence)


def _with_changeovers_begun(before: Schedule, known: Plan, plan: Plan) -> Plan:
    """A machine that has kept to the plan is taken to have begun the changeover for its next step on time."""
    old, table, scale, now = before.plan, before.timetable, before.scale, now_of(plan)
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
        ahead_ran = ahead < 0 or k <= known.done_through(old.job_names[ahead])
        if name in plan.job_index and is_free and ahead_ran:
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

    def progress_of(name: str) -> tuple[int, int | Decimal]:
        states = plan.confirmed.get(name, {})
        k = min((k for k, state in states.items() if state.stage == Stage.PAUSED), default=max(states, default=-1))
        if k < 0 or not states[k].bookings or plan.jobs[plan.job_index[name]].held_until is not None:
            return 1, 0
        return -k, plan.instant(states[k].latest.start)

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
    begun = {job for (job, _), step in steps_by_name(before).items() if is_before(as_time(plan, step.start), now)}
    ahead = {entry.job for entry in before.plan.frozen} - begun - plan.confirmed.keys()
    count = max((position + 1 for position, name in enumerate(plan.sequence) if name in ahead), default=0)
    if not count:
        return after
    if moved := sorted(Changes(before, after).moved_jobs & ahead):
        notes.append(f"Frozen work that can't keep its times: {listed(moved)}.")
    return evaluate(after.line.with_times_fixed(plan, count))
