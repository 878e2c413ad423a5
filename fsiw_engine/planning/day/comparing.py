"""How the work that is still to start differs between two schedules."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np

from fsiw_engine.model.calendar import Calendar, ShiftOnDay, shift_at
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.routes import StepName
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.planning.day.publishing import published_schedule, revision_schedule
from fsiw_engine.planning.day.times import Time
from fsiw_engine.planning.edits.past_orders import finished_orders
from fsiw_engine.timing.schedule import Schedule, Step


class StepChange(NamedTuple):
    """One step as it was and as it is. A new one has no `before`, and one that is gone no `after`."""

    before: Step | None
    after: Step | None

    @property
    def kind(self) -> Literal["new", "moved", "gone"]:
        return "new" if self.before is None else "gone" if self.after is None else "moved"

    @property
    def job(self) -> str:
        return next(step.job for step in self if step)


class OrderChange(NamedTuple):
    """An order's finish as it was and as it is, and how much later that is on the clock, in the plan's unit."""

    job: str
    before: Time | None
    after: Time | None
    later_by: Decimal | None


class ListChange(NamedTuple):
    """What differs on one machine in one shift; `shift` is None without a calendar.

    A step that came from another list is new here, and one that went to another is gone.
    """

    machine: str
    shift: ShiftOnDay | None
    new: tuple[StepChange, ...]
    moved: tuple[StepChange, ...]
    gone: tuple[StepChange, ...]


@dataclass(frozen=True, eq=False)
class Changes:
    """What differs between two schedules. Steps that have started since are no change.

    Attributes:
        steps: Each step that is new, gone, or has another machine or other times.
        orders: Each order that is new, gone, or finishes at another time.
        lists: The same steps by machine and shift.
        until: Only what was or is to start before this counts.
    """

    before: Schedule
    after: Schedule
    until: datetime | None = None

    def __bool__(self) -> bool:
        return bool(self.steps)

    @cached_property
    def steps(self) -> tuple[StepChange, ...]:
        old, new, table = steps_by_name(self.before), steps_by_name(self.after), self.after.timetable
        started = {table.name_of(step) for step in np.flatnonzero(~table.planned).tolist()}
        return tuple(
            change
            for name in {**new, **old}
            if name[0] not in self._finished and name not in started
            if self._differs(change := StepChange(old.get(name), new.get(name)))
            if self.until is None or any(step and self._is_near(step.start) for step in change)
        )

    @cached_property
    def orders(self) -> tuple[OrderChange, ...]:
        old, new = finishes(self.before), finishes(self.after)
        pairs = ((job, old.get(job), new.get(job)) for job in {**new, **old} if job not in self._finished)
        near = {change.job for change in self.steps} if self.until else None
        return tuple(
            OrderChange(job, was, now, time_between(was, now, self.after.plan))
            for job, was, now in pairs
            if self._apart(was, now) and (near is None or job in near)
        )

    @cached_property
    def lists(self) -> tuple[ListChange, ...]:
        plan = self.after.plan
        found: dict[tuple[str, ShiftOnDay | None], tuple[list[StepChange], list[StepChange], list[StepChange]]] = {}
        for change in self.steps:
            old, new = self._lists_of(change)
            if new:
                found.setdefault(new, ([], [], []))[old == new].append(change)
            if old and old != new and not self._is_over(old[1]):
                found.setdefault(old, ([], [], []))[2].append(change)
        near = [(machine, shift) for machine, shift in found if shift is None or self._is_near(shift.start)]
        order = sorted(near, key=lambda key: (plan.resource_index.get(key[0], len(plan.resources)), key[1] or ()))
        return tuple(ListChange(*key, *(_by_start(changes) for changes in found[key])) for key in order)

    @cached_property
    def moved_jobs(self) -> frozenset[str]:
        """The orders of both schedules with a step on another machine or at another time."""
        return frozenset(change.job for change in self.steps if change.kind == "moved")

    @cached_property
    def jobs_in_other_shifts(self) -> frozenset[str]:
        """The orders with a step that starts in another shift than it did."""
        lists = ((change.job, self._lists_of(change)) for change in self.steps)
        return frozenset(job for job, (old, new) in lists if old and new and old[1] != new[1])

    @cached_property
    def jobs_in_other_lists(self) -> frozenset[str]:
        """Those, and the orders with a step on another machine."""
        pairs = ((change.job, change.before, change.after) for change in self.steps)
        return self.jobs_in_other_shifts | {
            job for job, old, new in pairs if old and new and old.machine != new.machine
        }

    @cached_property
    def _finished(self) -> set[str]:
        return finished_orders(self.after.plan, self.before.plan.job_names)

    def _lists_of(self, change: StepChange) -> list[tuple[str, ShiftOnDay | None] | None]:
        plans = self.before.plan, self.after.plan
        return [step and (step.machine, shift_of(step, plan)) for step, plan in zip(change, plans, strict=True)]

    def _is_near(self, start: Time) -> bool:
        return self.until is None or not isinstance(start, datetime) or start < self.until

    def _is_over(self, shift: ShiftOnDay | None) -> bool:
        now = self.after.scale.moment(self.after.timetable.now)
        return shift is not None and isinstance(now, datetime) and shift.end <= now

    def _differs(self, change: StepChange) -> bool:
        old, new = change
        if old is None or new is None:
            return True
        return old.machine != new.machine or self._apart(old.start, new.start) or self._apart(old.end, new.end)

    def _apart(self, first: Time | None, second: Time | None) -> bool:
        """A change of the time unit may round a time by a fraction of a second."""
        if isinstance(first, datetime) and isinstance(second, datetime):
            return abs(first - second) >= timedelta(seconds=1)
        return first != second


@lru_cache(maxsize=2)
def changes(schedule: Schedule) -> Changes | None:
    """What differs from the published plan; None if none was published, and false if nothing differs.

    Args:
        schedule: The plan as it is now.
    """
    published = published_schedule(schedule.plan)
    return None if published is None else Changes(published, schedule)


@lru_cache(maxsize=2)
def latest_changes(schedule: Schedule) -> Changes | None:
    """For the operators: `changes` or, just after publishing, what differs from the revision before."""
    found, published = changes(schedule), schedule.plan.published
    if found or published is None or published.previous is None:
        return found
    return Changes(revision_schedule(published.previous, published.previous_steps), schedule)


@lru_cache(maxsize=4)
def steps_by_name(schedule: Schedule) -> dict[StepName, Step]:
    """The steps that have not ended."""
    return {step.name: step for step in schedule.steps()}


def finishes(schedule: Schedule) -> dict[str, Time]:
    """When each job ends, in the order of the sequence."""
    table = schedule.timetable
    return dict(zip(schedule.sequence, schedule.scale.moments(table.finish[table.order], end=True), strict=True))


def shift_of(step: Step, plan: Plan) -> ShiftOnDay | None:
    """The shift of its machine in which the step starts."""
    calendar = plan.calendar_of(plan.resources[plan.resource_index[step.machine]])
    return shift_at(calendar, step.start) if calendar and isinstance(step.start, datetime) else None


def time_between(first: Time | None, second: Time | None, plan: Plan) -> Decimal | None:
    """On the clock, in the plan's unit; None unless both are clock times or both are numbers."""
    if isinstance(first, datetime) and isinstance(second, datetime):
        calendar = plan.calendar or Calendar(first)
        return (
            Decimal(calendar.since_start(second) - calendar.since_start(first)).scaleb(-6)
            / SECONDS_IN[plan.unit or "seconds"]
        )
    return second - first if isinstance(first, Decimal) and isinstance(second, Decimal) else None


def _by_start(changes: list[StepChange]) -> tuple[StepChange, ...]:
    def start(change: StepChange) -> tuple[bool, Time]:
        time = next(step.start for step in reversed(change) if step)
        return isinstance(time, datetime), time

    return tuple(sorted(changes, key=start))
