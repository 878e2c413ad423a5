"""The paper's line as a OldTable. Its ticks are working time, so they leave closed time out."""

from functools import cached_property

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.calendar import DAY
from fsiw_engine.model.plan import Plan
from fsiw_engine.timing.hours import ALWAYS, Hours
from fsiw_engine.timing.old_table import OldTable
from fsiw_engine.timing.permutation.position_times import PositionTimes
from fsiw_engine.timing.timetable import NOBODY, Cause, Flags, Stoppage

_PAST_THE_FINISH = 21 * DAY


class PermutationTimetable(OldTable):
    """Puts the times by position into the order of the jobs, each array when it is first asked for."""

    def __init__(self, plan: Plan, times: PositionTimes) -> None:
        self._times = times
        source, instance = times.source, times.source.instance
        self.plan, self.scale, self.order, self.now, self.plant = plan, source.scale, source.order, source.now, ALWAYS
        self.duration, self.release, self.due, self.ready = (
            instance.times,
            instance.release,
            instance.due,
            instance.ready,
        )
        self.start, self.end = times.start[self.position], times.end[self.position]
        self.changeover, self.leave, self.entry = times.changeover[self.position], self.end, self.start[:, 0]
        self.slowdown = self.state = np.zeros(self.start.shape, np.int64)
        self.last_end = times.end[-1] if len(times.end) else self.ready

    def stoppages(self, machine: int) -> list[Stoppage]:
        return [Stoppage("downtime", start, end) for k, start, end in self._times.source.down.tolist() if k == machine]

    def clock_hours(self, machine: int | None = None) -> Hours:
        calendar, hours = self.scale.calendar, ALWAYS
        if calendar:
            hours = Hours.of(*calendar.open_periods(-DAY, int(self.scale.elapsed(self.makespan)) + _PAST_THE_FINISH))
        if machine is None:
            return hours
        down = self._down(machine)
        return hours.without(Hours.of(self.scale.elapsed(down.opens), self.scale.elapsed(down.closes, end=True)))

    @cached_property
    def hours(self) -> tuple[Hours, ...]:  # type: ignore[override]
        broken_down = {k for k, _, _ in self._times.source.down.tolist()}
        return tuple(self._down(k).inverted() if k in broken_down else ALWAYS for k in range(len(self.ready)))

    @cached_property
    def machine(self) -> Ints:  # type: ignore[override]
        return np.where(self.visits, np.arange(len(self.ready)), NOBODY)

    @cached_property
    def moved(self) -> Flags:  # type: ignore[override]
        return self._times.moved[self.position]

    @cached_property
    def wait_before(self) -> Ints:  # type: ignore[override]
        return np.where(self.visits, self.start - self.arrival, 0)

    @cached_property
    def idle_before(self) -> Ints:  # type: ignore[override]
        return np.where(self.visits, self._open_time(self.machine_free, self.start - self.changeover), 0)

    @cached_property
    def changeover_start(self) -> Ints:
        return self.start - self.changeover

    @cached_property
    def waiting(self) -> Ints:  # type: ignore[override]
        """A job is on this line from the first station to the last, even if it skips them."""
        return np.asarray(self.end[:, -1] - self.entry - self.duration.sum(axis=1))

    @cached_property
    def idle(self) -> Ints:  # type: ignore[override]
        return np.asarray(self._open_time(self.ready, self.last_end) - (self.duration + self.changeover).sum(axis=0))

    @cached_property
    def back_idle(self) -> Ints:
        return np.maximum(self.makespan - self.last_end, 0)

    @cached_property
    def cause(self) -> Ints:  # type: ignore[override]
        """The term of the timing's recurrence that gave each start."""
        times, source = self._times, self._times.source
        start, begin, real = times.start, times.start - times.changeover, self.visits[self.order]
        positions = np.arange(len(start))[:, None]
        behind, fixed = (positions > 0) & (begin == np.roll(times.end, 1, axis=0)), positions < len(source.earliest)
        resumed = np.zeros(start.shape, np.bool_)
        for k, _, end in source.down.tolist():
            resumed[:, k] |= begin[:, k] == end
        terms = {
            Cause.ARRIVAL: (start == np.roll(times.end, 1, axis=1)) & (np.arange(len(self.ready)) > 0),
            Cause.MACHINE: behind & np.roll(real, 1, axis=0),
            Cause.EARLIER_WORK: begin == self.ready,
            Cause.PASSING: behind,
            Cause.RELEASE: start == self.release[self.order, None],
            Cause.DOWNTIME: resumed,
            Cause.FIXED: fixed,
            Cause.NOW: begin == self.now,
        }
        return np.select(list(terms.values()), list(terms), Cause.HELD).astype(np.int64)[self.position]

    def _down(self, machine: int) -> Hours:
        spans = self.stoppages(machine)
        return Hours.of([span.start for span in spans], [span.end for span in spans])

    def _open_time(self, since: Ints, until: Ints) -> Ints:
        """For arrays whose last axis is the machine."""
        length = until - since
        for k, hours in enumerate(self.hours):
            if hours is not ALWAYS:
                length[..., k] = hours.worked(until[..., k]) - hours.worked(since[..., k])
        return length
