"""What happened until now: as it was planned, but for what is reported."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from fsiw_engine.errors import InputError
from fsiw_engine.model.amounts import TIME_DECIMALS
from fsiw_engine.model.calendar import MICROSECOND
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.model.wording import say_moment, say_number
from fsiw_engine.planning.day.comparing import steps_by_name
from fsiw_engine.planning.day.times import Time, as_time, is_before, now_of
from fsiw_engine.timing.hours import ALWAYS, Hours
from fsiw_engine.timing.schedule import Schedule, Step

StepName = tuple[str, str]  # job and station


def due_steps(schedule: Schedule, now: Time) -> list[Step]:
    """The steps that had not ended and were to start before `now`, the earliest first."""
    return sorted((step for step in steps_by_name(schedule).values() if is_before(step.start, now)), key=_start)


def checked(plan: Plan, step: Confirmation, now: Time) -> Confirmation:
    """A confirmation with its times on the plan's clock. Refuses one that can't be true."""
    what = f"The confirmation of order “{step.job}” at “{step.station}”"
    if step.job not in plan.job_index:
        raise InputError(f"There is a confirmation for an order “{step.job}” that is not in the plan.")
    if step.station not in plan.station_index:
        raise InputError(f"Order “{step.job}” is confirmed at a station “{step.station}” that the line does not have.")
    start = as_time(plan, step.start, what)
    end = None if step.end is None else as_time(plan, step.end, what, end=isinstance(step.end, Decimal))
    if end is not None and is_before(end, start):
        raise InputError(f"{what} ends ({say_moment(end, plan)}) before it starts ({say_moment(start, plan)}).")
    for verb, time in (("starts", start), ("ends", end)):
        if time is not None and is_before(now, time):
            raise InputError(f"{what} {verb} ({say_moment(time, plan)}) after now ({say_moment(now, plan)}).")
    quantity = plan.jobs[plan.job_index[step.job]].quantity
    if quantity is not None and step.scrap and step.scrap > quantity and step.good is None:
        raise InputError(f"{what} has {say_number(step.scrap)} scrapped, of an order of {say_number(quantity)}.")
    return replace(step, start=start, end=end)


def as_planned(
    schedule: Schedule, now: Time, corrections: Iterable[Confirmation] = (), not_started: Collection[StepName] = ()
) -> list[Confirmation]:
    """The corrections, and a confirmation for each other step that was due before `now`.

    A step that a correction held up, in its order or on its machine, is taken to have followed as soon as it could.
    """
    plan, clock = schedule.plan, _MachineClock(schedule)
    told = {(step.job, step.station): checked(plan, step, now) for step in corrections}
    found = dict(told)
    on_machine: dict[str, Time | None] = {}  # when it is free; None while it is taken
    of_job: dict[str, Time | None] = {}
    for step in due_steps(schedule, now):
        name, k = (step.job, step.station), plan.station_index[step.station]
        done = told.get(name)
        if done is None and name not in not_started:
            frees = [step.start, on_machine.get(step.machine, step.start), of_job.get(step.job, step.start)]
            if k in plan.confirmed.get(step.job, ()):
                done = _ended_by(plan.confirmed[step.job][k], step.end, now)
            elif None not in frees and is_before(start := max(time for time in frees if time is not None), now):
                start, end = clock.shifted(step, start)
                started = Confirmation(step.job, step.station, start, machine=step.machine, assumed=True)
                done = _ended_by(started, end, now) if is_before(start, now) else None
        ended = None if done is None or done.end is None else as_time(plan, done.end)
        of_job[step.job] = None if done and done.good == 0 else ended
        if done:
            found[name], on_machine[done.machine or step.machine] = done, ended
    return [_before_what_followed(plan, step, told.values()) if step.assumed else step for step in found.values()]


def still_running(schedule: Schedule, step: Confirmation, now: Time) -> Confirmation:
    """A running step of which nothing new is known: the time that it had left has been worked on since."""
    planned = steps_by_name(schedule).get((step.job, step.station))
    if planned is None or now == now_of(schedule.plan) or (step.left is None and step.good is None):
        return step
    return replace(step, left=_MachineClock(schedule).worked(planned.machine, now, planned.end))


def _start(step: Step) -> Time:
    return step.start


def _ended_by(running: Confirmation, end: Time, now: Time) -> Confirmation:
    if is_before(now, end):
        return running
    return replace(running, end=end, good=None, left=None, assumed=True)


def _before_what_followed(plan: Plan, step: Confirmation, told: Iterable[Confirmation]) -> Confirmation:
    """An assumed step has ended by the time that a reported one takes its order or its machine."""
    start, end = as_time(plan, step.start), None if step.end is None else as_time(plan, step.end)
    for other in told:
        begins = as_time(plan, other.start)
        later_step = other.job == step.job and plan.station_index[other.station] > plan.station_index[step.station]
        next_on_machine = other.machine == step.machine and is_before(start, begins)
        if (later_step or next_on_machine) and (end is None or is_before(begins, end)):
            start, end = min(start, begins), begins
    return step if (start, end) == (step.start, step.end) else replace(step, start=start, end=end, left=None)


class _MachineClock:
    """Counts each machine's working time between any two times, also off the schedule's ticks."""

    def __init__(self, schedule: Schedule) -> None:
        self._plan, self._table = schedule.plan, schedule.timetable
        self._per_unit = SECONDS_IN[schedule.plan.unit or "seconds"] * 10**6

    def shifted(self, step: Step, soonest: Time) -> tuple[Time, Time]:
        """The step's start and end, if it begins no sooner than that."""
        if soonest == step.start:
            return step.start, step.end
        hours = self._hours(step.machine)
        began, was, until = hours.worked([self._elapsed(time) for time in (soonest, step.start, step.end)])
        return self._time(int(hours.reached(began))), self._time(int(hours.reached(began + until - was, end=True)))

    def worked(self, machine: str, since: Time, until: Time) -> Decimal:
        first, last = self._hours(machine).worked([self._elapsed(since), self._elapsed(until)]).tolist()
        return round(Decimal(max(last - first, 0)) / self._per_unit, TIME_DECIMALS)

    def _hours(self, machine: str) -> Hours:
        index = self._plan.resource_index[machine]
        runs_on = self._plan.machines[self._plan.resources[index].station].at_closing == "run-on"
        return ALWAYS if runs_on else self._table.clock_hours(index)

    def _elapsed(self, time: Time) -> int:
        if isinstance(time, datetime):
            assert self._plan.calendar is not None
            return (time - self._plan.calendar.start) // MICROSECOND
        return int(time * self._per_unit)

    def _time(self, elapsed: int) -> Time:
        if self._plan.calendar:
            return self._plan.calendar.start + elapsed * MICROSECOND
        return round(Decimal(elapsed) / self._per_unit, TIME_DECIMALS)
