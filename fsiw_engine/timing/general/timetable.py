"""Any line as a OldTable."""

from functools import cached_property
from heapq import heappop, heappush

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.shop import FROZEN, NONE
from fsiw_engine.model.plan import Plan
from fsiw_engine.timing.general.ticks import ShopTicks
from fsiw_engine.timing.hours import Hours
from fsiw_engine.timing.old_table import OldBrokenLimit, OldTable
from fsiw_engine.timing.timetable import NOBODY, Cause, Flags, Rank, State, Stoppage


class GeneralTimetable(OldTable):
    """`steps` are those that the kernel has timed, and `rank` is what it made of them."""

    def __init__(self, plan: Plan, ticks: ShopTicks, order: Ints, steps: NDArray[np.void], rank: Rank) -> None:
        self._ticks, self._rank, shop = ticks, rank, ticks.shop
        self.plan, self.scale, self.order, self.now, self.plant = plan, ticks.scale, order, ticks.now, ticks.plant
        self.hours, self.by_makespan = tuple(opening.open for opening in ticks.openings), shop.by_makespan
        self.release, self.due, self.ready = shop.release, ticks.due, shop.ready
        columns = np.zeros((8, *shop.shortest.shape), np.int64)
        self.machine, self.duration, self.start, self.end, self.leave, self.changeover, self.cause, self.state = columns
        at = steps["job"], steps["station"]
        for name in ("machine", "duration", "start", "end", "changeover", "cause"):
            getattr(self, name)[at] = steps[name]
        self.leave[at] = np.maximum(steps["end"], np.where(steps["gate"] == NONE, 0, steps["start"][steps["gate"]]))
        timed = np.zeros(self.start.shape, np.bool_)
        timed[at] = True
        self._confirm(timed)
        self.machine[~self.visits] = NOBODY
        self.entry = self.start[np.arange(len(order)), self.first_station]
        self.entry = np.where(self.visits.any(axis=1), self.entry, np.maximum(self.release, self.now))
        for times in (self.start, self.end, self.leave):
            np.copyto(times, self.arrival, where=~timed)
        self.cause[(self.cause == Cause.DOWNTIME) & (shop.resumes[self.machine] == self.now)] = Cause.NOW
        if plan.progress:
            self.cause[(self.cause == Cause.EARLIER_WORK) & (self.ready[self.machine] == self.now)] = Cause.NOW
        self.broken = (*self._waits_too_long(), *self._overflows()) if shop.has_limits else ()

    @property
    def rank(self) -> Rank:
        return self._rank

    def stoppages(self, machine: int) -> list[Stoppage]:
        opening = self._ticks.openings[machine]
        found = [Stoppage("maintenance", *span) for span in _spans(opening.maintenance)]
        found += [Stoppage("downtime", *span) for span in _spans(opening.down)]
        return sorted(found, key=lambda stoppage: stoppage.start)

    def clock_hours(self, machine: int | None = None) -> Hours:
        hours = self.plant if machine is None else self.hours[machine]
        return Hours.of(self.scale.microseconds(hours.opens), self.scale.microseconds(hours.closes))

    @cached_property
    def finish(self) -> Ints:
        return np.where(self.visits.any(axis=1), super().finish, self.entry)

    @cached_property
    def lateness(self) -> Ints:
        return np.asarray(super().lateness * self.visits.any(axis=1))

    @cached_property
    def makespan(self) -> int:
        return int(self.end.max(initial=0, where=self.visits))

    @cached_property
    def moved(self) -> Flags:  # type: ignore[override]
        shop = self._ticks.shop
        frozen = self._planned & (shop.firmness == FROZEN)[:, None] & (self.end > self.now)
        interrupted = np.zeros_like(frozen)
        for i, opening in enumerate(self._ticks.openings):
            if len(opening.down.opens):
                interrupted |= (self.machine == i) & (opening.down.worked(self.end) > opening.down.worked(self.start))
        return np.asarray(frozen & (interrupted | (self.start > shop.latest)))

    @cached_property
    def slowdown(self) -> Ints:  # type: ignore[override]
        return np.where(self._planned, self.duration - self._ticks.shop.shortest, 0)

    @cached_property
    def wait_before(self) -> Ints:  # type: ignore[override]
        since = np.maximum(self.waits_from, 0)
        return np.where(self._on_the_line, self.plant.worked(self.start) - self.plant.worked(since), 0)

    @cached_property
    def waiting(self) -> Ints:  # type: ignore[override]
        """A step that pauses while others work is waiting too."""
        pauses = self._planned & (self._ticks.shop.unbroken_in[self.machine] == NONE)
        paused = self.plant.worked(self.end) - self.plant.worked(self.start) - self.duration
        return np.asarray((self.wait_before + paused * pauses).sum(axis=1))

    @cached_property
    def idle_before(self) -> Ints:  # type: ignore[override]
        return np.where(self._planned, self._open_time(self.machine_free, self.start) - self.changeover, 0)

    @cached_property
    def last_end(self) -> Ints:  # type: ignore[override]
        station_ends = self.end.max(axis=0, initial=0, where=self.visits)
        return np.asarray(np.maximum(np.repeat(station_ends, np.diff(self._ticks.shop.first_machine)), self.ready))

    @cached_property
    def idle(self) -> Ints:  # type: ignore[override]
        busy = np.maximum(self._open_time(np.maximum(self.start, self.ready[self.machine]), self.end), 0)
        spans = [np.diff(hours.worked([self.ready[i], self.last_end[i]]))[0] for i, hours in enumerate(self.hours)]
        return np.asarray(np.array(spans, np.int64) - self.by_machine(busy + self.changeover))

    @cached_property
    def _planned(self) -> Flags:
        return np.asarray(self.visits & (self.state == State.PLANNED))

    @cached_property
    def _on_the_line(self) -> Flags:
        """The planned steps, but for the one with which an order comes back from a hold."""
        if not self._ticks.started:
            return self._planned
        follows_the_past = np.take_along_axis(self.state, self.previous_station, axis=1) == State.FINISHED
        return np.asarray(self._planned & ~(follows_the_past & (self._ticks.shop.given_station == NONE)[:, None]))

    def _open_time(self, since: Ints, until: Ints) -> Ints:
        """[job, station]: the open time of the step's machine between the two."""
        length = np.zeros_like(since)
        for hours in set(self.hours):
            steps = np.array([*(own is hours for own in self.hours), False])[self.machine]
            length[steps] = hours.worked(until[steps]) - hours.worked(since[steps])
        return length

    def _confirm(self, timed: Flags) -> None:
        for step in self._ticks.started:
            at = step.job, step.station
            self.machine[at], self.duration[at], self.start[at] = step.machine, step.duration, step.start
            self.end[at], self.cause[at], timed[at] = step.end, Cause.CONFIRMED, True
            self.state[at] = State.RUNNING if step.running else State.FINISHED
        for step in self._ticks.started:
            at, jobs = (step.job, step.station), self.machine[:, step.station] == step.machine
            followed = (self.state[jobs, step.station] > 0) & (self.start[jobs, step.station] > step.start)
            if followed.any() or self.leave[at] <= max(step.end, 0):
                self.leave[at] = step.end

    def _waits_too_long(self) -> list[OldBrokenLimit]:
        limit = self.arrival + np.append(self._ticks.shop.max_wait, NEVER)[self.previous_station]
        late = np.argwhere(self._on_the_line & (self.start > limit)).tolist()
        return [OldBrokenLimit("longest wait", job, k, int(limit[job, k]), int(self.start[job, k])) for job, k in late]

    def _overflows(self) -> list[OldBrokenLimit]:
        """The jobs that come into a buffer that is already full."""
        broken = []
        for k, places in enumerate(self._ticks.shop.buffer.tolist()):
            jobs = np.flatnonzero(self._on_the_line[:, k] & (self.previous_station[:, k] != NOBODY) & (places != NONE))
            comes = self.leave[jobs, self.previous_station[jobs, k]]
            comes = np.maximum(comes, self.now) if self.plan.progress else comes
            inside: list[int] = []
            for since, until, job in sorted(
                zip(comes.tolist(), self.start[jobs, k].tolist(), jobs.tolist(), strict=True)
            ):
                while inside and inside[0] <= since:
                    heappop(inside)
                if since < until:
                    heappush(inside, until)
                    if len(inside) > places:
                        broken.append(OldBrokenLimit("buffer", job, k, since, inside[0]))
        return broken


def _spans(hours: Hours) -> list[tuple[int, int]]:
    return list(zip(hours.opens.tolist(), hours.closes.tolist(), strict=True))
