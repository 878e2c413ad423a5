"""A line as the classic kernels see it, and how one job passes it."""

from __future__ import annotations

from math import gcd
from typing import NamedTuple

import numpy as np

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import at, put
from fsiw_engine.jit.registry import MATRIX, VECTOR, inlined, kernel
from fsiw_engine.kernels.arrays import Ints

_ROOM_16 = (1 << 15) - 64  # with a vector's lane numbers to spare


class FlowLine(NamedTuple):
    """One machine to a station, one order on all, and every step as early as it can be. Arrays are C-contiguous int64.

    A sequence's value is its makespan or its weighted lateness.
    """

    times: Ints  # [job, machine]; 0 is a skipped step, which keeps its place in the queue
    family: Ints  # [job, machine]; 0 needs no changeover and leaves the machine as it was
    setup: Ints  # [machine, from family, to family]
    set_up_for: Ints  # [machine]
    ready: Ints  # [machine]
    release: Ints  # [job]
    due: Ints  # [job]
    weight: Ints  # [job]: of its lateness; 0 without a due date
    last_step: Ints  # [job]: the machine on which it is finished
    blocking: bool  # a job holds its machine until it starts on the next. Such a line has no skipped steps
    by_makespan: bool  # then no job has a weight

    @classmethod
    def bare(cls, times: Ints) -> FlowLine:
        """The makespan of jobs with these `times`, and nothing else."""
        n, m = times.shape
        set_up_for, ready = np.zeros((2, m), np.int64)
        release, due, weight = np.zeros((3, n), np.int64)
        last_step = np.where(times > 0, np.arange(m), 0).max(axis=1).astype(np.int64)
        family, setup = np.zeros((n, m), np.int64), np.zeros((m, 1, 1), np.int64)
        return cls(times, family, setup, set_up_for, ready, release, due, weight, last_step, False, True)

    @property
    def jobs(self) -> int:
        return len(self.times)

    @property
    def machines(self) -> int:
        return len(self.ready)

    @property
    def has_changeovers(self) -> bool:
        return len(self.setup[0]) > 1

    @property
    def horizon(self) -> int:
        """No step ends later in any sequence: a critical path has fewer steps than jobs and machines together."""
        longest_steps = np.sort(self.times, axis=None)[-(self.jobs + self.machines) :]
        changeovers = self.setup.max(axis=1)[np.arange(self.machines), self.family].max(axis=1)
        return int(max(self.ready.max(), self.release.max())) + sum(longest_steps.tolist()) + sum(changeovers.tolist())

    @property
    def lane_type(self) -> type[np.int16] | type[np.int32]:
        """The narrowest lanes for a line that `fitted` has made fit 32 bits."""
        horizon = self.horizon
        return (
            np.int16 if max(horizon, self.jobs) < _ROOM_16 and horizon * int(self.weight.sum()) < 1 << 31 else np.int32
        )

    @property
    def soonest_finish(self) -> Ints:
        """[job]: when it ends as the first job, without changeovers. No sequence finishes it sooner."""
        time = finish = self.release
        for k in range(self.machines):
            time = np.maximum(time, self.ready[k]) + self.times[:, k]
            finish = np.where(self.last_step == k, time, finish)
        return finish

    def fitted(self, room: int) -> FlowLine:
        """The line from time 0 in the coarsest exact tick, or in a coarser one if its horizon would pass `room`.

        No job is due before it can be finished. That takes the same amount off every sequence's lateness.
        """
        zero = int(self.ready[0])
        line = self._replace(ready=np.maximum(self.ready - zero, 0), release=np.maximum(self.release - zero, 0))
        horizon = line.horizon
        weight = np.where(self.due - zero < horizon, self.weight, 0)
        due = np.where(weight > 0, np.maximum(self.due - zero, line.soonest_finish), 0)
        amounts = (line.times, line.setup, line.ready, line.release, due)
        tick = gcd(*(int(np.gcd.reduce(values, axis=None)) for values in amounts)) or 1
        tick *= horizon // tick // (room - 2 * self.jobs - self.machines - 1) + 1
        times, setup, ready, release = (-(-values // tick) for values in amounts[:-1])  # up, so that on time is on time
        return line._replace(times=times, setup=setup, ready=ready, release=release, due=due // tick, weight=weight)


FLOW_LINE = typeof(FlowLine.bare(np.ones((1, 1), np.int64)))


@inlined
def pass_job(line: FlowLine, job: int, free: Ints, set_up_for: Ints) -> int:
    """Run a job behind machines that are `free` then and `set_up_for` that, and update both. Returns its lateness."""
    m, families = len(line.ready), line.setup.shape[1]
    time = at(line.release, job)
    for k in range(m):
        start = at(free, k)
        if families > 1:
            family, before = at(line.family, job * m + k), at(set_up_for, k)
            start += at(line.setup, (k * families + before) * families + family)
            put(set_up_for, k, family or before)
        start = max(time, start)
        time = start + at(line.times, job * m + k)
        put(free, k, time)
        if line.blocking and k:
            put(free, k - 1, start)
    return int(at(line.weight, job) * max(at(free, at(line.last_step, job)) - at(line.due, job), 0))


@kernel((FLOW_LINE, VECTOR, MATRIX))
def run_sequence(line: FlowLine, order: Ints, fronts: Ints) -> int:
    """Fill `fronts` [position, machine] with when each machine is free again, and return the sequence's value."""
    free, set_up_for, lateness = line.ready.copy(), line.set_up_for.copy(), 0
    for h in range(len(order)):
        lateness += pass_job(line, order[h], free, set_up_for)
        for k in range(len(free)):
            fronts[h, k] = free[k]
    return int(free[-1]) if line.by_makespan else lateness
