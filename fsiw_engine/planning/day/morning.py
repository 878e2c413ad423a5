"""Start of day: what happened, the new orders, and a plan in which nothing unfinished lies in the past.

What is left is timed so that no more moves than has to.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.amounts import Number
from fsiw_engine.model.decision import Queue
from fsiw_engine.model.families import with_palette_of
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.readings import Reading
from fsiw_engine.model.step_states import Stage
from fsiw_engine.model.values import SECONDS_IN, Moment, checked_moment
from fsiw_engine.model.wording import say_count, say_day, say_moment
from fsiw_engine.planning.day.archiving import started_afresh
from fsiw_engine.planning.day.bookkeeper import Bookkeeper
from fsiw_engine.planning.day.changeovers import with_changeovers_begun
from fsiw_engine.planning.day.comparing import Changes, steps_by_name
from fsiw_engine.planning.day.confirming import at_now, confirmed
from fsiw_engine.planning.day.happened import as_planned, planned_in
from fsiw_engine.planning.day.made_before import with_made_dated
from fsiw_engine.planning.day.orders import OrdersUpdater
from fsiw_engine.planning.day.pauses import with_pauses
from fsiw_engine.planning.day.publishing import published_schedule
from fsiw_engine.planning.day.remakes import parts_to_remake, with_remakes
from fsiw_engine.planning.day.times import Time, as_time, is_before, no_sooner_than, now_of, queued_last
from fsiw_engine.planning.edits import running
from fsiw_engine.planning.edits.orders import OrderUpdate, listed
from fsiw_engine.planning.edits.table import with_jobs
from fsiw_engine.planning.questions import Asking, Question
from fsiw_engine.timing.schedule import Schedule, evaluate
from fsiw_engine.timing.timetable import NOBODY, Timetable

_FAR_AHEAD = timedelta(weeks=4)  # a slip in the month or the year is further
_A_WEEK = timedelta(weeks=1)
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
    reading: Reading | None = None,
) -> DayStart:
    """Bring a plan up to date. Raises OpenQuestions where only the planner can say what is meant.

    Args:
        plan: As it was last planned.
        now: Nothing that is unfinished is planned before it.
        progress: Bookings; those that the plan has already change nothing. None: all went as planned.
        orders: Today's export. New orders are added and changed ones changed.
        remake: Add an order for the pieces that are newly missing. Without it, those of a part are asked about.
        remove_missing: Remove the orders that the export lacks.
        answers: By a question's key or its kind, one of its choices.
        reading: That of the file of confirmations, for the plan to remember.
    """
    decided = plan.reading.answers if plan.reading else {}
    skipped = {key: choice for key, choice in decided.items() if key.startswith("unknown:")}
    before, asking = evaluate(plan), Asking({**skipped, **(answers or {})})
    told = None if progress is None else list(progress)
    is_assumed = told is None or any(report.assumed for report in told)
    moment = _believed(before, time_of_now(plan, now), asking, is_assumed=is_assumed)
    reports = as_planned(before, moment) if told is None else told
    keeper, update = Bookkeeper(_unfrozen(before, moment), planned_in(before), asking), None
    waiting = keeper.book(reports, orders.job_names if orders else ())
    keeper.drop_what_is_not_reported(reports)
    keeper.plan = with_pauses(before, keeper.plan)
    known = keeper.plan
    if orders is not None:
        keeper.archive()
        update = OrdersUpdater(keeper.plan, orders, asking, known.job_index).update(remove_missing=remove_missing)
        keeper.go_on_with(update.plan)
        keeper.book(waiting)
    keeper.archive()
    to_remake = keeper.losses if remake else parts_to_remake(known, keeper.plan, keeper.losses, asking)
    asking.settle()
    rest, notes = keeper.plan, [*(update.notes if update else ()), *keeper.notes()]
    finished = tuple(name for name in keeper.finished if name not in rest.job_index)
    rest = _in_their_old_places(plan, with_remakes(known, rest, to_remake))
    rest = with_palette_of(plan, _remembering(with_changeovers_begun(before, known, rest), reading, asking))
    if isinstance(now, date):  # a script that counts from the start must be able to go on counting
        rest = started_afresh(rest)
    rest = queued_last(
        rest, [name for name in rest.sequence if name not in plan.job_index and name not in rest.confirmed]
    )
    missing = {name: pieces for name, (_, pieces) in keeper.losses.items()}
    return DayStart(settled(before, rest, notes), finished, missing, update, tuple(notes), asking.asked)


def _remembering(plan: Plan, reading: Reading | None, asking: Asking) -> Plan:
    """It comes after the export, whose reading has yesterday's of the confirmations in it."""
    skipped = {f"unknown:{name}": choice for name, choice in asking.for_each.get("unknown", {}).items()}
    if reading is None and not skipped:
        return plan
    newer = (reading or Reading()).merged(Reading((), skipped))
    return replace(plan, reading=(plan.reading or Reading()).merged(newer))


def move_now(schedule: Schedule, now: Moment, *, booked: bool = False) -> Schedule:
    """Within a day, as for a breakdown: until `now` all went as planned, and the next start of day may correct that.

    A plan without bookings only freezes what has entered the line, unless its steps are to be `booked`.
    """
    plan = schedule.plan
    if not (plan.progress or booked):
        return evaluate(running.set_now(schedule, now))
    moment = time_of_now(plan, now)
    known = confirmed(_unfrozen(schedule, moment), as_planned(schedule, moment), planned_in(schedule), Asking())
    known = with_pauses(schedule, known)
    return settled(schedule, with_changeovers_begun(schedule, known, known), [])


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
    if (plan.progress or plan.history) and plan.instant(time) < plan.instant(now_of(plan)):
        last = now_of(plan)
        at = f"{say_day(last)} {last:%Y %H:%M}" if isinstance(last, datetime) else say_moment(last, plan)
        raise InputError(
            f"The plan is already at {at}, and can't go back to {say_moment(time, plan)}. "
            "If that was a slip, undo it or open one of its earlier versions."
        )
    running.check_now(plan, time)
    return time


def _believed(schedule: Schedule, now: Time, asking: Asking, *, is_assumed: bool) -> Time:
    """`now`, once the planner has said that it is no slip; or the time that they did mean."""
    plan, last = schedule.plan, now_of(schedule.plan)
    likely: Time
    if isinstance(now, datetime) and isinstance(last, datetime):
        empties_the_plan = is_assumed and now - last > _A_WEEK and plan.instant(now) > plan.instant(schedule.finish)
        if now - last < _FAR_AHEAD and not empties_the_plan:
            return now
        text = f"“Now” is {say_day(now)} {now.year}, {say_count((now - last).days, 'day')} after the plan's last update"
        soon = [datetime.combine(last + timedelta(days), now.time()) for days in range(1, _FAR_AHEAD.days)]
        likely = next((at for at in soon if at.day == now.day and at != now), soon[0])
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
    plan = at_now(with_made_dated(before.line.lifting(()).afresh(frozen=()), now_of(before.plan)), now)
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


def _in_their_old_places(old: Plan, plan: Plan) -> Plan:
    """An order that went to the history and came back in one morning has not left the sequence."""
    places = {name: place for place, name in enumerate(old.sequence)}
    known = [name for name in plan.sequence if name in places]
    held = {job.name for job in plan.jobs if job.held_until is not None}
    movable = iter(sorted((name for name in known if name not in held), key=places.__getitem__))
    sequence = tuple(next(movable) if name in places and name not in held else name for name in plan.sequence)
    return plan if sequence == plan.sequence else replace(plan, sequence=sequence)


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
        return queue.at(sorted(range(len(keys)), key=keys.__getitem__))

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
