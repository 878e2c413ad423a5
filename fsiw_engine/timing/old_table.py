"""The result of timing any kind of line. The chart, the figures, the reports and the exports read only this."""

from __future__ import annotations

from abc import ABC, abstractmethod
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.model.amounts import plain
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.work import family_of
from fsiw_engine.timing.hours import Hours
from fsiw_engine.timing.scale import Scale
from fsiw_engine.timing.timetable import NOBODY, Flags, Rank, Stoppage


class OldBrokenLimit(NamedTuple):
    """From `start` to `end`, a job waits past its longest wait before `station`, or has no place in its buffer."""

    kind: Literal["longest wait", "buffer"]
    job: int
    station: int
    start: int
    end: int


class OldTable(ABC):
    """Every step's times, in ticks. Two-dimensional arrays are [job, station].

    A job is a row of `plan.jobs`, a station a place in `plan.machines`, and a machine a place in `plan.resources`.
    `scale` makes moments of ticks. The ticks may leave out time in which the whole plant is closed, so the difference
    of two is no length to show: take lengths from the arrays, or measure them with `plant` or `hours`.
    """

    plan: Plan
    scale: Scale
    order: Ints  # [position]: job
    now: int  # 0 without one
    plant: Hours  # plant time: when any machine's calendar or overtime is open
    hours: tuple[Hours, ...]  # [machine]: its open time, without maintenance and downtimes
    by_makespan: bool = False

    machine: Ints  # NOBODY where the job skips the station
    duration: Ints  # 0 where the job skips the station
    start: Ints  # of a skipped step: when the job passes or bypasses the station
    end: Ints
    leave: Ints  # later than `end` only while the next buffer is full
    changeover: Ints  # in the machine's open time, which ends as the step starts
    cause: Ints  # a Cause
    state: Ints  # a State
    moved: Flags  # frozen work that could not keep its time
    wait_before: Ints  # plant time since the job's step before, without its least wait
    idle_before: Ints  # the machine's open time since the end of its step before, without the changeover
    slowdown: Ints  # its duration less the shortest that a machine of the station could have given it

    entry: Ints  # [job]: when it enters the line
    waiting: Ints  # [job]
    release: Ints  # [job]; 0 without one
    due: Ints  # [job], or NEVER

    ready: Ints  # [machine]: its idle time counts from here
    last_end: Ints  # [machine]: and until here, when its station has done
    idle: Ints  # [machine]: front and core idle time

    broken: tuple[OldBrokenLimit, ...] = ()

    @abstractmethod
    def stoppages(self, machine: int) -> list[Stoppage]:
        """The machine's maintenance and downtimes, by their starts."""

    @abstractmethod
    def clock_hours(self, machine: int | None = None) -> Hours:
        """A machine's `hours`, or the plant's, in the microseconds of `scale.elapsed`. They reach past the finish."""

    @property
    def rank(self) -> Rank:
        return Rank(Decimal(0), self.weighted_lateness if self.plan.due_dates_first else Decimal(0), self.cost)

    @cached_property
    def position(self) -> Ints:
        """[job]: its place in the sequence."""
        return np.argsort(self.order).astype(np.int64)

    @cached_property
    def visits(self) -> Flags:
        """The real steps."""
        return self.duration > 0

    @cached_property
    def previous_station(self) -> Ints:
        """The job's last real step before this station, or NOBODY."""
        reached = np.maximum.accumulate(np.where(self.visits, np.arange(self.visits.shape[1]), NOBODY), axis=1)
        return np.hstack([np.full_like(reached[:, :1], NOBODY), reached[:, :-1]])

    @cached_property
    def next_station(self) -> Ints:
        """The job's first real step after this station, or NOBODY."""
        stations = self.visits.shape[1]
        ahead = np.minimum.accumulate(np.where(self.visits, np.arange(stations), stations)[:, ::-1], axis=1)[:, ::-1]
        following = np.hstack([ahead[:, 1:], np.full_like(ahead[:, :1], stations)])
        return np.where(following == stations, NOBODY, following)

    @cached_property
    def first_station(self) -> Ints:
        """[job]: its first real step, or 0 if it has none."""
        return np.asarray(self.visits.argmax(axis=1))

    @cached_property
    def last_station(self) -> Ints:
        """[job]: its last real step, where it is finished; or 0 if it has none."""
        return np.asarray((self.visits * np.arange(self.visits.shape[1])).argmax(axis=1))

    @cached_property
    def arrival(self) -> Ints:
        """When the job ended its previous real step, or entered the line."""
        ends = np.take_along_axis(self.end, self.previous_station, axis=1)
        return np.where(self.previous_station == NOBODY, self.entry[:, None], ends)

    @cached_property
    def waits_from(self) -> Ints:
        """`arrival`, plus the least wait after the step before."""
        least = [round(station.min_wait * self.scale.per_unit) for station in self.plan.machines]
        return np.asarray(self.arrival + np.array([*least, 0])[self.previous_station]) if any(least) else self.arrival

    def queue(self, machine: int) -> Ints:
        """The jobs that the machine works on, in their order."""
        k = self.plan.resources[machine].station
        jobs = self.order[self.machine[self.order, k] == machine]
        return np.asarray(jobs[np.argsort(self.start[jobs, k], kind="stable")])

    @cached_property
    def ahead(self) -> Ints:
        """The job that the machine worked on before this one, or NOBODY."""
        ahead = np.full_like(self.start, NOBODY)
        for i, machine in enumerate(self.plan.resources):
            jobs = self.queue(i)
            ahead[jobs[1:], machine.station] = jobs[:-1]
        return ahead

    @cached_property
    def machine_free(self) -> Ints:
        """When the machine ended its previous real step, or became ready. It may have been blocked since."""
        ends, ready = np.take_along_axis(self.end, self.ahead, axis=0), self.ready[self.machine]
        return np.where(self.ahead == NOBODY, ready, np.maximum(ends, ready))

    @cached_property
    def changeover_start(self) -> Ints:
        """`start` where there is no changeover."""
        begins = self.start.copy()
        for i, machine in enumerate(self.plan.resources if self.changeover.any() else ()):
            k, hours = machine.station, self.hours[i]
            jobs = np.flatnonzero((self.machine[:, k] == i) & (self.changeover[:, k] > 0))
            begins[jobs, k] = hours.reached(hours.worked(self.start[jobs, k]) - self.changeover[jobs, k])
        return begins

    def families(self, job: int, station: int) -> tuple[str, str]:
        """What the machine is set up for before this step, and for it."""
        plan, column = self.plan, self.plan.machines[station].changeover_by
        earlier, before = int(self.ahead[job, station]), ""
        while earlier != NOBODY and not before:
            before, earlier = family_of(plan, plan.jobs[earlier], column), int(self.ahead[earlier, station])
        return before or plan.resources[self.machine[job, station]].set_up_for, family_of(plan, plan.jobs[job], column)

    @cached_property
    def finish(self) -> Ints:
        """[job]: the end of its last real step."""
        return self.end[np.arange(len(self.end)), self.last_station]

    @cached_property
    def makespan(self) -> int:
        """The tick at which all is done."""
        return int(self.end.max(initial=0))

    @cached_property
    def lateness(self) -> Ints:
        """[job]: plant time from its due date to its finish."""
        late = (self.due != NEVER) & (self.finish > self.due)
        return np.where(late, self.plant.worked(self.finish) - self.plant.worked(np.where(late, self.due, 0)), 0)

    @cached_property
    def lacks_times(self) -> NDArray[np.bool_]:
        """[job]: it has no step, as when its item has no routing, and is not late even so. It is not on time either."""
        return np.asarray(~self.visits.any(axis=1) & (self.lateness == 0))

    @cached_property
    def weighted_lateness(self) -> Decimal:
        jobs, late = self.plan.jobs, np.flatnonzero(self.lateness).tolist()
        return self._in_units(sum((jobs[job].priority * int(self.lateness[job]) for job in late), Decimal()))

    @cached_property
    def front_idle(self) -> Ints:
        """[machine]: idle time before its first real step."""
        front, first = self.idle.copy(), self.visits & (self.ahead == NOBODY)
        front[self.machine[first]] = self.idle_before[first]
        return front

    @cached_property
    def back_idle(self) -> Ints:
        """[machine]: from `last_end` to the end of the plan. Shown, never counted."""
        spans = zip(self.hours, self.last_end.tolist(), strict=True)
        return np.array(
            [max(int(hours.worked(self.makespan) - hours.worked(end)), 0) for hours, end in spans], np.int64
        )

    def by_machine(self, values: Ints) -> Ints:
        """[machine]: the sum of [job, station] values over its steps."""
        if len(self.plan.resources) == len(self.plan.machines):
            return np.asarray(values.sum(axis=0, where=self.visits))
        sums = np.zeros(len(self.plan.resources), np.int64)
        np.add.at(sums, self.machine[self.visits], values[self.visits])
        return sums

    @cached_property
    def cost(self) -> Decimal:
        return self._in_units(self.cost_in_ticks)

    @cached_property
    def cost_in_ticks(self) -> Decimal:
        plan = self.plan
        return self.priced([machine.idle_cost for machine in plan.resources], plan.waiting_cost, plan.changeover_cost)

    def priced(self, machines: list[Decimal], waiting: Decimal, changeover: Decimal) -> Decimal:
        """The one definition of the cost, at these prices for a tick. Kernels repeat it for speed."""
        changeovers = self.by_machine(self.changeover)
        lost = (self.idle + changeovers + self.by_machine(self.slowdown)).tolist()
        return (
            sum((price * time for price, time in zip(machines, lost, strict=True)), Decimal())
            + waiting * int(self.waiting.sum())
            + changeover * int(changeovers.sum())
        )

    def _in_units(self, weighted_ticks: Decimal) -> Decimal:
        return plain(weighted_ticks / self.scale.per_unit)
