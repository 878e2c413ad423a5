"""What happened until now: as it was planned, but for what is reported."""

from collections.abc import Collection, Iterable
from datetime import datetime
from decimal import Decimal

from fsiw_engine.model.amounts import TIME_DECIMALS
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.routes import StepName
from fsiw_engine.model.step_states import Stage, machine_named
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.planning.day.comparing import steps_by_name
from fsiw_engine.planning.day.confirming import Planned, at_now, checked, confirmed
from fsiw_engine.planning.day.publishing import published_schedule
from fsiw_engine.planning.day.times import Time, as_time, is_before, now_of
from fsiw_engine.planning.day.visits import for_step, on_their_steps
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
    return lambda name: (held.get(name), steps_by_name(schedule).get(name))


def as_planned(
    schedule: Schedule, now: Time, corrections: Iterable[Confirmation] = (), not_started: Collection[StepName] = ()
) -> list[Confirmation]:
    """The corrections, and an assumed booking for each other step that was due before `now`.

    A step that a correction held up, in its order or on its machine, is taken to have followed as soon as it could.
    """
    plan, clock, found = schedule.plan, _MachineClock(schedule), list[Confirmation]()
    told = on_their_steps(plan, [checked(plan, booking, now) for booking in corrections], Asking())
    known = confirmed(at_now(plan, now), told, planned_in(schedule), Asking()) if told else plan
    yesterday = plan.instant(now_of(plan))
    today = [own for own in told if not own.void and (own.end is None or yesterday < plan.instant(own.end))]
    told_steps = set(map(plan.step_of, today))
    on_machine: dict[str, Time | None] = {}  # when it is free; None while it is taken
    of_job: dict[str, Time | None] = {}
    for step in due_steps(schedule, now):
        state = known.state_of(step.name) if step.job in known.confirmed else None
        done: Confirmation | None = None
        if state and (step.name in told_steps or state.stage == Stage.FINISHED):
            done = state.latest if state.bookings else None
            ended = None if state.clocked_on else as_time(plan, done.until) if done else step.start
            of_job[step.job] = ended if state.stage == Stage.FINISHED and state.passed else None
        else:
            frees = [step.start, on_machine.get(step.machine, step.start), of_job.get(step.job, step.start)]
            if step.name in not_started:
                pass
            elif state and state.stage == Stage.RUNNING:
                done = _assumed(plan, step, as_time(plan, state.latest.start), step.end, now)
                found += [done] if done.end is not None else []
            elif None not in frees and is_before(start := max(time for time in frees if time is not None), now):
                start, end = clock.shifted(step, start)
                done = _assumed(plan, step, start, end, now) if is_before(start, now) else None
                found += [done] if done else []
            of_job[step.job] = ended = None if done is None or done.end is None else as_time(plan, done.end)
        if done:
            on_machine[machine_named(done) or step.machine] = ended
    return [*told, *(_before_what_followed(plan, step, today) if today else step for step in found)]


def _start(step: Step) -> Time:
    return step.start


def _assumed(plan: Plan, step: Step, start: Time, end: Time, now: Time) -> Confirmation:
    is_over = not is_before(now, end)
    booking = _ASSUMED.stamped(
        job=step.job,
        station=step.station,
        machine=step.machine,
        start=start,
        end=end if is_over else None,
        final=is_over or None,
        visit=step.visit,
    )
    job = plan.jobs[plan.job_index[step.job]]
    return for_step(booking, plan.route_of(job), plan.place_of(booking) or 0) if job.route or job.item else booking


def _before_what_followed(plan: Plan, step: Confirmation, told: Iterable[Confirmation]) -> Confirmation:
    """An assumed step has ended by the time that a reported one takes its order or its machine."""
    start, end = as_time(plan, step.start), None if step.end is None else as_time(plan, step.end)
    for other in told:
        begins = as_time(plan, other.start)
        later_step = other.job == step.job and (plan.place_of(other) or 0) > (plan.place_of(step) or 0)
        next_on_machine = other.machine == step.machine and is_before(start, begins)
        if (later_step or next_on_machine) and (end is None or is_before(begins, end)):
            start, end = min(start, begins), begins
    return step if (start, end) == (step.start, step.end) else step.stamped(start=start, end=end, final=True)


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
