"""When can we deliver? A date for a new order, and what it would take to meet the date that the customer wants."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice
from threading import Event

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Moment
from fsiw_engine.model.work import step_times
from fsiw_engine.planning.day.comparing import finishes, time_between
from fsiw_engine.planning.day.firm import with_firm_work_frozen
from fsiw_engine.planning.day.times import Time, as_time, is_before, no_sooner_than, queued_last
from fsiw_engine.planning.edits.rush import first_open_slot, with_job_at
from fsiw_engine.timing.schedule import Schedule, evaluate
from fsiw_engine.timing.timetable import Rank

_MOST_STEPS_TIMED = 400_000  # in one pass over the slots; beyond it, some are passed over
_FEWEST_SLOTS = 12
_SLOTS_COMPARED = 3  # a later slot may end sooner, if it saves a changeover
_OVERRIDING = 1000  # the priority that puts the new order's date before all others


@dataclass(frozen=True)
class Promise:
    """What `promise` gives.

    Attributes:
        schedule: With the order entered. It is due on the wanted date, or else at its finish.
        finish: When the order ends in that schedule.
        met: Whether that is by the wanted date, if there was one.
        suffering: The orders that it makes late or later, each with by how much on the clock.
    """

    schedule: Schedule
    finish: Time
    met: bool
    suffering: Mapping[str, Decimal]

    @property
    def plan(self) -> Plan:
        return self.schedule.plan


def promise(plan: Plan, order: Job, wanted: Moment | None = None, *, cancel: Event | None = None) -> Promise:
    """Find a date for a new order. The others keep their order, and frozen, pinned and firm work stays ahead.

    Args:
        plan: As it stands.
        order: An item and a quantity, or times. Its own due date is not used.
        wanted: Without it, the earliest date that makes no other order later than it is due, or than it already is.
            With it, the order meets that date if it can at all, with the least harm to the others.
        cancel: Set it to end early.
    """
    return Enquiry(evaluate(plan), order, cancel).answer(wanted)


class Enquiry:
    """One order to be fitted into one schedule."""

    def __init__(self, schedule: Schedule, order: Job, cancel: Event | None = None) -> None:
        plan = self._plan = schedule.plan
        self._schedule, self._order, self._cancel = schedule, replace(order, due=None), cancel or Event()
        self._firm = with_firm_work_frozen(schedule)
        if not any(step_times(with_job_at(self._firm, order, len(plan.jobs)), order)):
            raise InputError(f"Order “{order.name}” has no work: give it an item with a routing, or times.")
        ends = finishes(schedule)
        self._limits = {
            job.name: max(as_time(plan, job.due, end=True), ends[job.name]) for job in plan.jobs if job.due is not None
        }
        self._late = {name: ends[name] for name in schedule.late_jobs}

    def answer(self, wanted: Moment | None) -> Promise:
        if wanted is None:
            return self.earliest()
        if found := self.harmless(wanted):
            return found
        soonest = self.earliest()
        if not is_before(as_time(self._plan, wanted, end=True), soonest.finish):
            return self._entered(soonest.schedule, wanted)
        return self.forced(wanted)

    def earliest(self) -> Promise:
        probe = _Probe(self._probe_plan(self._order), self._cancel)
        timed = [probe.timed(slot) for slot in islice(probe.harmless_slots(), _SLOTS_COMPARED)]
        if timed:
            return self._entered(min(timed, key=self._finish), None)
        last = queued_last(
            with_job_at(self._schedule.line.lifting(()), self._order, len(self._plan.jobs)), [self._order.name]
        )
        return self._entered(no_sooner_than(self._schedule, last), None)

    def harmless(self, wanted: Moment, line: Plan | None = None) -> Promise | None:
        """The order by that date at nobody's expense, if it can be. `line` is the plan with other opening times."""
        probe = _Probe(self._probe_plan(replace(self._order, due=wanted), line), self._cancel)
        slot, rank = probe.best_slot()
        return self._entered(probe.timed(slot), wanted) if probe.is_harmless(rank) else None

    def forced(self, wanted: Moment) -> Promise:
        """The order by that date, or as near to it as it can be, whoever suffers."""
        probe = _Probe(self._probe_plan(replace(self._order, due=wanted, priority=Decimal(_OVERRIDING))), self._cancel)
        return self._entered(probe.timed(probe.best_slot()[0]), wanted)

    def _probe_plan(self, order: Job, line: Plan | None = None) -> Plan:
        """All as soon as possible, with due dates that turn any harm to the others into lateness."""
        plan, one = self._firm, Decimal(1)
        jobs = tuple(
            job
            if job.name not in self._late and job.priority == 1
            else replace(job, due=self._late.get(job.name, job.due), priority=one)
            for job in plan.jobs
        )
        plan = replace(plan, jobs=jobs, machines=(line or plan).machines, timing="asap", due_dates_first=True)
        return with_job_at(plan, order, len(jobs))

    def _finish(self, schedule: Schedule) -> Time:
        return schedule.scale.moment(schedule.timetable.finish[schedule.plan.job_index[self._order.name]], end=True)

    def _suffering(self, schedule: Schedule) -> dict[str, Decimal]:
        ends = finishes(schedule)
        delays = {name: time_between(limit, ends[name], self._plan) for name, limit in self._limits.items()}
        return {name: delay for name, delay in delays.items() if delay and delay > 0}

    def _entered(self, probed: Schedule, wanted: Moment | None) -> Promise:
        """The real plan with the probe's decision, timed as calmly as the date and the other orders allow."""
        plan, decided, date = self._plan, probed.line.lifting(()), self._finish(probed)
        by = date if wanted is None else max(date, as_time(plan, wanted, end=True))
        entered = replace(
            plan,
            jobs=(*plan.jobs, replace(self._order, due=date if wanted is None else wanted)),
            machines=decided.machines,
            sequence=decided.sequence,
            queues=decided.queues,
            kept=(),
        )
        harm = self._suffering(probed)
        for schedule in self._timings(entered, probed):
            finish, suffering = self._finish(schedule), self._suffering(schedule)
            if not is_before(by, finish) and all(delay <= harm.get(name, 0) for name, delay in suffering.items()):
                break
        return Promise(
            schedule, finish, wanted is None or not is_before(as_time(plan, wanted, end=True), finish), suffering
        )

    def _timings(self, entered: Plan, probed: Schedule) -> Iterator[Schedule]:
        if entered.published:
            yield no_sooner_than(self._schedule, entered)
        if len(self._firm.frozen) == len(entered.frozen):
            yield evaluate(entered)
        yield no_sooner_than(probed, entered)


class _Probe:
    """Ranks the slots for the last job of a plan."""

    def __init__(self, plan: Plan, cancel: Event) -> None:
        self._plan, self._cancel = plan, cancel
        last = evaluate(queued_last(plan, plan.sequence[-1:]))
        self._line, self._order, self._broken = last.line, last.timetable.order, last.timetable.rank.broken
        self._first, self._last = min(first_open_slot(plan), len(plan.jobs) - 1), len(plan.jobs) - 1
        tried = max(_MOST_STEPS_TIMED // last.timetable.start.size, _FEWEST_SLOTS)
        self._stride = -(-(self._last - self._first + 1) // tried)

    def is_harmless(self, rank: Rank) -> bool:
        return rank.broken <= self._broken and not rank.lateness

    def harmless_slots(self) -> Iterator[int]:
        """From the front. Before the first that it finds, it looks at those that it has passed over."""
        passed = self._first
        for slot in self._some_slots():
            if self.is_harmless(self._rank(slot)):
                yield from (before for before in range(passed, slot) if self.is_harmless(self._rank(before)))
                yield slot
            passed = slot + 1

    def best_slot(self) -> tuple[int, Rank]:
        ranks = {slot: self._rank(slot) for slot in self._some_slots()}
        near = min(ranks, key=ranks.__getitem__)
        for slot in range(max(near - self._stride + 1, self._first), min(near + self._stride, self._last + 1)):
            ranks[slot] = ranks.get(slot) or self._rank(slot)
        return min(ranks.items(), key=lambda pair: pair[1])

    def timed(self, slot: int) -> Schedule:
        names = self._plan.sequence
        return evaluate(replace(self._plan, sequence=(*names[:slot], names[-1], *names[slot:-1])))

    def _some_slots(self) -> Iterator[int]:
        for slot in range(self._first, self._last, self._stride):
            if not self._cancel.is_set():
                yield slot
        yield self._last

    def _rank(self, slot: int) -> Rank:
        return self._line.rank(np.insert(self._order[:-1], slot, self._order[-1]), self._order[-1:])
