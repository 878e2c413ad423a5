"""When can we deliver? A date for a new order, and what it would take to meet the date that the customer wants."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice
from threading import Event

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.model.crews import Need
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Moment
from fsiw_engine.model.work import step_times
from fsiw_engine.planning.day.comparing import finishes, time_between
from fsiw_engine.planning.day.firm import FirmWork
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
        schedule: With the order entered. It is promised for the wanted date if it meets that, and else for its finish.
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

    @property
    def due(self) -> Moment:
        """The date that is entered."""
        due = self.plan.jobs[-1].due
        assert due is not None
        return due


def promise(
    plan: Plan, order: Job, wanted: Moment | None = None, *, parts: Sequence[Job] = (), cancel: Event | None = None
) -> Promise:
    """Find a date for a new order. The others keep their order, and frozen, pinned and firm work stays ahead.

    Args:
        plan: As it stands.
        order: An item and a quantity, or times. Its `release` is the material's date; its due date is not used.
        wanted: Without it, the earliest date that makes no other order later than it is due, or than it already is.
            With it, the order meets that date if it can at all, with the least harm to the others and none to
            those that are promised.
        parts: New orders that it waits for, each before those that it goes into. They are entered with it, and
            wait for its material unless they have a `release` of their own.
        cancel: Set it to end early.
    """
    return Enquiry(evaluate(plan), order, cancel, parts).answer(wanted)


class Enquiry:
    """One order, with any new parts, to be fitted into one schedule."""

    def __init__(self, schedule: Schedule, order: Job, cancel: Event | None = None, parts: Sequence[Job] = ()) -> None:
        if order.item and not order.quantity:
            raise InputError(f"Order “{order.name}” needs a quantity: how many of “{order.item}”?")
        plan = self._plan = schedule.plan
        self._schedule, self._order, self._cancel = schedule, replace(order, due=None), cancel or Event()
        self._firm = FirmWork(schedule)
        self._parts = tuple(
            replace(
                part,
                release=order.release if part.release is None else part.release,
                due=None,
                promised=True,
                unlisted=True,
            )
            for part in parts
        )
        self._frozen = self._firm.frozen((*self._parts, self._order))
        if not any(step_times(self._frozen, self._frozen.jobs[-1])):
            raise InputError(f"Order “{order.name}” has no work: give it an item with a routing, or times.")
        ends = finishes(schedule)
        self._limits = {
            job.name: max(as_time(plan, job.due, end=True), ends[job.name]) for job in plan.jobs if job.due is not None
        }
        self._late = {name: ends[name] for name in schedule.late_jobs}
        self._promised = {job.name for job in plan.jobs if job.promised}

    def answer(self, wanted: Moment | None) -> Promise:
        if wanted is None:
            return self.earliest()
        if found := self.harmless(wanted):
            return found
        soonest = self.earliest()
        material = self._order.release
        is_hopeless = material is not None and not self._meets(as_time(self._plan, material), wanted)
        if is_hopeless or self._meets(soonest.finish, wanted):
            return self._promise(soonest.schedule, wanted)
        forced = self._forced(wanted)
        if forced and is_before(forced.finish, soonest.finish):
            return forced
        return self._promise(soonest.schedule, wanted)

    def earliest(self) -> Promise:
        probe = self._probe(self._order)
        in_gaps = self._entered(probe.in_the_gaps(), None) if self._plan.overtaking else None
        whole = self._in_a_slot(probe)
        return in_gaps if in_gaps and is_before(in_gaps.finish, whole.finish) else whole

    def _in_a_slot(self, probe: _Probe) -> Promise:
        slots = probe.harmless_slots()
        while some := [probe.timed(slot) for slot in islice(slots, _SLOTS_COMPARED)]:
            for probed in sorted(some, key=self._finish):
                if found := self._entered(probed, None):
                    return found
        plan, new = self._schedule.line.lifting(()), (*self._parts, self._order)
        for job in new:
            plan = with_job_at(plan, job, len(plan.jobs))
        last = queued_last(plan, [job.name for job in new])
        return self._promise(no_sooner_than(self._schedule, last, rest=probe.queued_last), None)

    def harmless(self, wanted: Moment, line: Plan | None = None) -> Promise | None:
        """The order by that date at nobody's expense, if it can be. `line` is the plan with overtime."""
        probe = self._probe(replace(self._order, due=wanted), line)
        for slot, rank in probe.ranked_slots()[:_SLOTS_COMPARED]:
            found = self._entered(probe.timed(slot), wanted) if probe.is_harmless(rank) else None
            if found and found.met:
                return found
        return None

    def needs_at(self, station: int) -> list[Need]:
        """Of all steps there, with the new ones."""
        steps = self._frozen.steps
        return [*{need for row, needs in steps.needs.items() if steps.station[row] == station for need in needs}]

    def _forced(self, wanted: Moment) -> Promise | None:
        """The order by that date, or as near to it as it can be, whichever order without a promise suffers."""
        order = replace(self._order, due=wanted, priority=Decimal(_OVERRIDING))
        probe = self._probe(order)
        for slot, _ in probe.ranked_slots():
            if self._cancel.is_set():
                break
            if found := self._entered(probe.timed(slot), wanted, may_harm=True):
                return found
        return None

    def _probe(self, order: Job, line: Plan | None = None) -> _Probe:
        """All as soon as possible, with due dates that turn any harm to the others into lateness."""

        def probed(job: Job) -> Job:
            if job.name not in self._late and job.priority == 1:
                return job
            return replace(job, due=self._late.get(job.name, job.due), priority=Decimal(1))

        plan = self._frozen
        jobs = (*map(probed, plan.jobs[:-1]), order)
        plan = replace(plan, machines=(line or plan).machines, crews=(line or plan).crews)
        return _Probe(replace(plan, jobs=jobs, timing="asap", due_dates_first=True), 1 + len(self._parts), self._cancel)

    def _meets(self, finish: Time, wanted: Moment) -> bool:
        return not is_before(as_time(self._plan, wanted, end=True), finish)

    def _finish(self, schedule: Schedule) -> Time:
        return schedule.scale.moment(schedule.timetable.finish[schedule.plan.job_index[self._order.name]], end=True)

    def _suffering(self, schedule: Schedule) -> dict[str, Decimal]:
        ends = finishes(schedule)
        delays = {name: time_between(limit, ends[name], self._plan) for name, limit in self._limits.items()}
        return {name: delay for name, delay in delays.items() if delay and delay > 0}

    def _entered(self, probed: Schedule, wanted: Moment | None, *, may_harm: bool = False) -> Promise | None:
        """The real plan with the probe's decision, timed as calmly as the date and the other orders allow.

        None if no timing keeps firm work, the limits and the other orders' dates.
        """
        plan, decided, date = self._plan, probed.line.lifting(()), self._finish(probed)
        harm = self._suffering(probed) if may_harm else {}
        if harm.keys() & self._promised:
            return None
        due = wanted if wanted is not None and self._meets(date, wanted) else date
        entered = plan.edited(
            jobs=(*plan.jobs, *self._parts, replace(self._order, due=due)),
            crews=decided.crews,
            machines=decided.machines,
            sequence=decided.sequence,
            queues=decided.queues,
        )
        broken = max(probed.timetable.rank.broken, self._schedule.timetable.rank.broken)
        for schedule in self._timings(entered, probed):
            if (
                self._meets(self._finish(schedule), due)
                and schedule.timetable.rank.broken <= broken
                and all(delay <= harm.get(name, 0) for name, delay in self._suffering(schedule).items())
                and self._firm.is_kept_in(schedule)
            ):
                return self._promise(schedule, wanted)
        return None

    def _timings(self, entered: Plan, probed: Schedule) -> Iterator[Schedule]:
        if entered.published:
            yield no_sooner_than(self._schedule, entered, rest=probed)
        yield evaluate(entered)
        yield no_sooner_than(probed, entered)

    def _promise(self, schedule: Schedule, wanted: Moment | None) -> Promise:
        """The same times, with the date that they give entered as a promise."""
        plan, finish = schedule.plan, self._finish(schedule)
        met = wanted is None or self._meets(finish, wanted)
        order = replace(self._order, due=wanted if wanted is not None and met else finish, promised=True, unlisted=True)
        promised = replace(plan, jobs=(*plan.jobs[:-1], order))
        if order.due != plan.jobs[-1].due:  # holding goes by the due date
            promised = schedule.line.with_times_fixed(promised, len(plan.frozen))
        schedule = evaluate(promised)
        return Promise(schedule, self._finish(schedule), met, self._suffering(schedule))


class _Probe:
    """Ranks the slots for the last `count` jobs of a plan, which stay together."""

    def __init__(self, plan: Plan, count: int, cancel: Event) -> None:
        self._plan, self._count, self._cancel = plan, count, cancel
        last = self.queued_last = evaluate(queued_last(plan, plan.sequence[-count:]))
        self._line, self._order, self._broken = last.line, last.timetable.order, last.timetable.rank.broken
        self._first, self._last = min(first_open_slot(plan), len(plan.jobs) - count), len(plan.jobs) - count
        tried = max(_MOST_STEPS_TIMED // len(last.timetable.row), _FEWEST_SLOTS)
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

    def ranked_slots(self) -> list[tuple[int, Rank]]:
        """The best first. None breaks a limit further than the last does."""
        ranks = {slot: self._rank(slot) for slot in self._some_slots()}
        near = min(ranks, key=ranks.__getitem__)
        for slot in range(max(near - self._stride + 1, self._first), min(near + self._stride, self._last + 1)):
            ranks[slot] = ranks.get(slot) or self._rank(slot)
        allowed = [(slot, rank) for slot, rank in ranks.items() if rank.broken <= self._broken]
        return sorted(allowed, key=lambda pair: pair[1])

    def timed(self, slot: int) -> Schedule:
        old, new = self._plan.sequence[: -self._count], self._plan.sequence[-self._count :]
        return evaluate(replace(self._plan, sequence=(*old[:slot], *new, *old[slot:])))

    def in_the_gaps(self) -> Schedule:
        """Each of their steps on its own, wherever it harms nobody."""
        return evaluate(self._line.tucking_in(self._order[-self._count :], self._cancel))

    def _some_slots(self) -> Iterator[int]:
        for slot in range(self._first, self._last, self._stride):
            if not self._cancel.is_set():
                yield slot
        yield self._last

    def _rank(self, slot: int) -> Rank:
        old, new = np.split(self._order, [-self._count])
        return self._line.rank(np.insert(old, slot, new), new)
