"""Every operation's time in ticks, by position and machine, and what follows from them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.timing.permutation.ticks import TickPlan


@dataclass(frozen=True, eq=False)
class PositionTimes:
    """Two-dimensional arrays are [position, machine]. A skipped step has times too: it keeps its place."""

    source: TickPlan
    start: Ints
    end: Ints  # start plus duration, and any breakdown in between
    changeover: Ints  # ends as its operation starts
    moved: NDArray[np.bool_]  # frozen work that could not keep its time

    @cached_property
    def duration(self) -> Ints:
        return self.source.instance.times[self.source.order]

    @cached_property
    def last_end(self) -> Ints:
        """[machine]: when the last job has passed it."""
        return self.end[-1] if len(self.end) else self.source.instance.ready

    @cached_property
    def makespan(self) -> int:
        return int(self.end[-1, -1]) if len(self.end) else 0

    @cached_property
    def machine_free(self) -> Ints:
        """When the machine ended its previous real operation, or became ready."""
        ready = self.source.instance.ready
        return np.maximum.accumulate(np.vstack([ready, np.where(self.duration > 0, self.end, 0)]))[:-1]

    @cached_property
    def job_free(self) -> Ints:
        """When the job ended its previous real operation, or entered the line."""
        ends = np.hstack([self.start[:, :1], np.where(self.duration > 0, self.end, 0)])
        return np.maximum.accumulate(ends, axis=1)[:, :-1]

    @cached_property
    def idle_before(self) -> Ints:
        """True idle time before each real operation: no changeover, no downtime."""
        until = self.start - self.changeover
        return np.where(self.duration > 0, until - self.machine_free - self._down(self.machine_free, until), 0)

    @cached_property
    def wait_before(self) -> Ints:
        return np.where(self.duration > 0, self.start - self.job_free, 0)

    @cached_property
    def idle(self) -> Ints:
        """[machine]: front and core idle time."""
        ready = self.source.instance.ready
        used = self.duration.sum(axis=0) + self.changeover.sum(axis=0) + self._down(ready, self.last_end)
        return np.asarray(self.last_end - ready - used)

    @cached_property
    def front_idle(self) -> Ints:
        """[machine]: idle time before its first real operation."""
        real = self.duration > 0
        first = real & (np.cumsum(real, axis=0) == 1)
        return np.where(real.any(axis=0), (self.idle_before * first).sum(axis=0), self.idle)

    @cached_property
    def back_idle(self) -> Ints:
        """[machine]: from its last job to the end of the plan. Shown, never counted."""
        return np.maximum(self.makespan - self.last_end, 0)

    @cached_property
    def waiting(self) -> Ints:
        """[position]"""
        return np.asarray(self.end[:, -1] - self.start[:, 0] - self.duration.sum(axis=1))

    @cached_property
    def finish(self) -> Ints:
        """[position]: the end of the job's last real step."""
        return np.asarray(np.maximum(np.where(self.duration > 0, self.end, 0).max(axis=1), self.end[:, 0]))

    @cached_property
    def lateness(self) -> Ints:
        """[position]"""
        due = self.source.instance.due[self.source.order]
        return np.where(due == NEVER, 0, np.maximum(self.finish - due, 0))

    @cached_property
    def cost(self) -> int:
        instance, changeovers = self.source.instance, self.changeover.sum(axis=0)
        return (
            int(instance.idle_cost @ (self.idle + changeovers))
            + instance.wait_cost * int(self.waiting.sum())
            + instance.changeover_cost * int(changeovers.sum())
        )

    def _down(self, since: Ints, until: Ints) -> Ints:
        overlap = np.zeros_like(since)
        for k, start, end in self.source.down:
            overlap[..., k] += np.maximum(np.minimum(until[..., k], end) - np.maximum(since[..., k], start), 0)
        return overlap


def lay_out(source: TickPlan) -> PositionTimes:
    """Time the fixed jobs as stored, and the rest as a line of its own behind them."""
    from fsiw_engine.kernels.permutation.timing import time_sequence

    instance, order, fixed = source.instance, source.order, len(source.earliest)
    start, end, changeover = np.zeros((3, *instance.times.shape), np.int64)
    moved = np.zeros(start.shape, np.bool_)
    if fixed:
        start[:fixed], end[:fixed], changeover[:fixed] = _time_fixed(source, fixed, source.down)
        undisturbed = _time_fixed(source, fixed, source.down[:0])[1] if len(source.down) else end[:fixed]
        moved[:fixed] = (end[:fixed] != undisturbed) | (start[:fixed, :1] != source.earliest[:, :1])
        moved[:fixed] |= (source.earliest > 0) & (start[:fixed] > source.earliest)  # pushed by an edit
        moved[:fixed] &= (end[:fixed] > source.now) & (instance.times[order[:fixed]] > 0)
    time_sequence(line_behind(source, fixed), order[fixed:], end[fixed:], changeover[fixed:])
    start[fixed:] = end[fixed:] - instance.times[order[fixed:]]
    return PositionTimes(source, start, end, changeover, moved)


def line_behind(source: TickPlan, fixed: int) -> Instance:
    """The plan's instance as the line stands once its first `fixed` jobs have passed, and not before now."""
    instance = source.instance
    ready, set_up_for = instance.ready, instance.set_up_for.copy()
    if fixed:
        ready = _time_fixed(source, fixed, source.down)[1][-1]
        for job in source.order[:fixed] if instance.has_changeovers else ():
            if instance.family[job]:
                set_up_for[instance.times[job] > 0] = instance.family[job]
    ready = np.maximum(ready, source.now)
    np.maximum.at(ready, source.down[:, 0], source.down[:, 2])
    return instance._replace(ready=ready, set_up_for=set_up_for)


def rank(instance: Instance, order: Ints) -> tuple[int, int]:
    """What methods minimise: total lateness if due dates come first (else 0), then cost."""
    from fsiw_engine.kernels.permutation.timing import time_sequence

    end, changeover = np.empty((2, len(order), instance.machines), np.int64)
    return time_sequence(instance, order, end, changeover)


def _time_fixed(source: TickPlan, count: int, down: Ints) -> tuple[Ints, Ints, Ints]:
    from fsiw_engine.kernels.permutation.timing import time_fixed

    start, end, changeover = np.zeros((3, count, source.instance.machines), np.int64)
    time_fixed(source.instance, source.order[:count], source.earliest, down, start, end, changeover)
    return start, end, changeover
