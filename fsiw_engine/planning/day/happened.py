"""What happened until now: as it was planned, but for what is reported."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from datetime import datetime
from decimal import Decimal

from fsiw_engine.model.amounts import TIME_DECIMALS
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.step_states import Stage, machine_named
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.planning.day.comparing import steps_by_name
from fsiw_engine.planning.day.confirming import Planned, StepName, at_now, checked, confirmed
from fsiw_engine.planning.day.publishing import published_schedule
from fsiw_engine.planning.day.times import Time, as_time, is_before, now_of
from fsiw_engine.planning.questions import Asking
from fsiw_engine.timing.hours import ALWAYS, Hours
from fsiw_engine.timing.schedule import Schedule, Step

_ASSUMED = Confirmation("", "", Decimal(0), assumed=True)


def due_steps(schedule: Schedule, now: Time) -> list[Step]:
    """The steps that had not ended and were to start before `now`, the earliest first."""
    return sorted((step for step in steps_by_name(schedule).values() if is_before(step.start, now)), key=_start)


def planned_in(schedule: Schedule) -> Planned:
    """For `confirmed`: what the published plan and this schedule say of a step."""
    published = published_schedule(schedule.plan)
    held = steps_by_name(published) if published else {}
    return lambda name: (held.get((*name, 0)), steps_by_name(schedule).get((*name, 0)))


def as_planned(
    schedule: Schedule, now: Time, corrections: Iterable[Confirmation] = (), not_started: Collection[StepName] = ()
) -> list[Confirmation]:
    """The corrections, and an assumed booking for each other step that was due before `now`.

    A step that a correction held up, in its order or on its machine, is taken to have followed as soon as it could.
    """
    plan, clock, found = schedule.plan, _MachineClock(schedule), list[Confirmation]()
    told = [checked(plan, booking, now) for booking in corrections]
    known = confirmed(at_now(plan, now), told, planned_in(schedule), Asking()) if told else plan
    yesterday = plan.instant(now_of(plan))
    today = [own for own in told if not own.void and (own.end is None or yesterday < plan.instant(own.end))]
    told_steps = {(own.job, own.station) for own in today}
    on_machine: dict[str, Time | None] = {}  # when it is free; None while it is taken
    of_job: dict[str, Time | None] = {}
    for step in due_steps(schedule, now):
        name, state = (step.job, step.station), known.state_of(_ASSUMED.stamped(job=step.job, station=step.station))
        done: Confirmation | None = None
        if state and (name in told_steps or state.stage == Stage.FINISHED):
            done = state.latest if state.bookings else None
            ended = None if state.clocked_on else as_time(plan, done.until) if done else step.start
            of_job[step.job] = ended if state.stage == Stage.FINISHED and state.passed else None
        else:
            frees = [step.start, on_machine.get(step.machine, step.start), of_job.get(step.job, step.start)]
            if name in not_started:
                pass
            elif state and state.stage == Stage.RUNNING:
                done = _assumed(step, as_time(plan, state.latest.start), step.end, now)
                found += [done] if done.end is not None else []
            elif None not in frees and is_before(start := max(time for time in frees if time is not None), now):
                start, end = clock.shifted(step, start)
                done = _assumed(step, start, end, now) if is_before(start, now) else None
                found += [done] if done else []
            of_job[step.job] = ended = None if done is None or done.end is None else as_time(plan, done.end)
        if done:
            on_machine[machine_named(done) or step.machine] = ended
    return [*told, *(_before_what_followed(plan, step, today) if today else step for step in found)]


def _start(step: Step) -> Time:
    return step.start


def _assumed(step: Step, start: Time, end: Time, now: Time) -> Confirmation:
    is_over = not is_before(now, end)
    return _ASSUMED.stamped(
        job=step.job,
        station=step.station,
        machine=step.machine,
        start=start,
        end=end if is_over else None,
        final=is_over or None,
    )


def _before_what_followed(plan: Plan, step: Confirmation, told: Iterable[Confirmation]) -> Confirmation:
    """An assumed step has ended by the time that a reported one takes its order or its machine."""
    start, end = as_time(plan, step.start), None if step.end is None else as_time(plan, step.end)
    for other in told:
        begins = as_time(plan, other.start)
        later_step = other.job == step.job and plan.station_index[other.station] > plan.station_index[step.station]
        next_on_machine = other.machine == step.machine and is_before(start, begins)
        if (later_step or next_on_machine) and (end is None or is_before(begins, end)):
            start, end = min(start, begins), begins
    return step if (start, end) == (step.start, step.end) else step.stamped(start=start, end=end, final=True)


class _MachineClock:
    """Counts each machine's working time between any two times, also off the schedule's ticks."""

    def __init__(self, schedule: Schedule) -> None:
        self._plan, self._table = schedule.plan, schedule.old_table
        self._per_unit = SECONDS_IN[schedule.plan.unit or "seconds"] * 10**6

    def shifted(self, step: Step, soonest: Time) -> tuple[Time, Time]:
        """The step's start and end, if it begins no sooner than that."""
        if soonest == step.start:
            return step.start, step.end
        hours = self._hours(step.machine)
        began, was, until = hours.worked([self._elapsed(time) for time in (soonest, step.start, step.end)])
        return self._time(int(hours.reached(began))), self._time(int(hours.reached(began + until - was, end=True)))

    def _hours(self, machine: str) -> Hours:
        index = self._plan.resource_index[machine]
        runs_on = self._plan.machines[self._plan.resources[index].station].at_closing == "run-on"
        return ALWAYS if runs_on else self._table.clock_hours(index)

    def _elapsed(self, time: Time) -> int:
        if isinstance(time, datetime):
            assert self._plan.calendar is not None
            return self._plan.calendar.since_start(time)
        return int(time * self._per_unit)

    def _time(self, elapsed: int) -> Time:
        if self._plan.calendar:
            return self._plan.calendar.after_start(elapsed)
        return round(Decimal(elapsed) / self._per_unit, TIME_DECIMALS)
