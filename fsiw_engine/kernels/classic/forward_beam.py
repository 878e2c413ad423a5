"""A beam search that appends one job at a time, for lines on which a prefix says much about the whole.

A prefix is scored by its lateness, plus a price on the time that it has used, plus a price for each job still to come.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import at, is_raised, load, lowest_bit, put, splat, store
from fsiw_engine.jit.registry import VECTOR, inlined, kernel
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.classic.frontier import LANES, Frontier, child_key, close_level, parent_and_job, thinned
from fsiw_engine.kernels.classic.line import FLOW_LINE, FlowLine, pass_job
from fsiw_engine.kernels.lane_arrays import LaneArray, in_whole_vectors

WEIGHT_SUM = 512  # no level's machine weights add up to more
LONGEST_HORIZON = (1 << 31) // WEIGHT_SUM


class JobColumns(NamedTuple):
    """A line's jobs side by side, in 32-bit lanes."""

    times: LaneArray  # [machine, job]
    release: LaneArray  # [job]
    into: LaneArray  # [machine, from family, job]: the changeover

    @classmethod
    def of(cls, line: FlowLine) -> "JobColumns":
        into = np.stack([setup[:, family] for setup, family in zip(line.setup, line.family.T, strict=True)])
        return cls(*(in_whole_vectors(table, np.int32) for table in (line.times.T, line.release, into)))


class Prices(NamedTuple):
    """By level, which is the position being filled."""

    machine_weights: Ints  # [level, machine]: the time used is the weighted sum of when the machines are free
    time: NDArray[np.float64]  # [level]: of one unit of that sum
    jobs: NDArray[np.float32]  # [level, job]: what a job will cost if it is not yet placed after that level


_LINE = FlowLine.bare(np.ones((1, 1), np.int64))
_PRICES = typeof(Prices(_LINE.times, np.zeros(1), np.zeros((1, 1), np.float32)))


@inlined
def _try_jobs(
    line: FlowLine, columns: JobColumns, free: LaneArray, set_up_for: LaneArray, weights: Ints, first: int, out: Ints
) -> None:
    """For a vector of jobs behind one prefix: the time used in the first half of `out`, their ends in the second."""
    (m, families, pitch), time, used = columns.into.shape, load(columns.release, first), splat(free, 0)
    for k in range(m):
        start = splat(free, at(free, k))
        if families > 1:
            start += load(columns.into, (k * families + at(set_up_for, k)) * pitch + first)
        start = max(time, start)
        time = start + load(columns.times, k * pitch + first)
        used += (start if line.blocking else time) * (at(weights, k - line.blocking) if k >= line.blocking else 0)
    store(out, 0, used + time * (at(weights, m - 1) * line.blocking))
    store(out, LANES, time)


@kernel((FLOW_LINE, typeof(JobColumns.of(_LINE)), _PRICES, typeof(Frontier.of(1, 1)), VECTOR, VECTOR))
def forward_beam(
    line: FlowLine, columns: JobColumns, prices: Prices, frontier: Frontier, order: Ints, stop: Ints
) -> bool:
    """Write the best sequence of the last level into `order`. False if stopped."""
    (n, m), width, words = line.times.shape, frontier.width, frontier.unplaced.shape[2]
    free, set_up_for = np.empty((2 * width, m), np.int32), np.empty((2 * width, m), np.int32)
    late, out = np.zeros(2 * width, np.int64), np.empty(2 * LANES, np.int64)
    row, families = np.empty(m, np.int64), np.empty(m, np.int64)
    for k in range(m):
        free[0, k], set_up_for[0, k] = line.ready[k], line.set_up_for[k]
    nodes = 1
    for level in range(n):
        parents, children = (level & 1) * width, (~level & 1) * width
        weights, rate, to_come = prices.machine_weights[level], prices.time[level], prices.jobs[level]
        count, bar, origin = 0, NEVER, 0.0
        for node in range(nodes):
            if is_raised(stop):
                return False
            score, here = float(late[parents + node]), parents + node
            for word in range(words):
                bits = at(frontier.unplaced, here * words + word)
                while bits:
                    score += to_come[np.uint64(word * LANES + lowest_bit(bits))]
                    bits &= bits - 1
            if not node:  # keys have room only for the differences between scores
                origin = score + rate * WEIGHT_SUM * free[here, m // 2]
            own_free, own_families = free[here], set_up_for[here]
            for word in range(words):
                bits = at(frontier.unplaced, here * words + word)
                if bits:
                    _try_jobs(line, columns, own_free, own_families, weights, word * LANES, out)
                while bits:
                    lane = lowest_bit(bits)
                    job, bits = word * LANES + lane, bits & (bits - 1)
                    own = at(line.weight, job) * max(at(out, LANES + lane) - at(line.due, job), 0)
                    total = score - origin + own + rate * at(out, lane) - to_come[np.uint64(job)]
                    key = child_key(frontier, total, node, job)
                    put(frontier.keys, count, key)
                    count += key < bar
            count, bar = thinned(frontier, count, bar)
        nodes = close_level(frontier, level, count, level < n - 1)
        for node in range(nodes):
            parent, job = parent_and_job(frontier, frontier.keys[node])
            for k in range(m):
                put(row, k, at(free, (parents + parent) * m + k))
                put(families, k, at(set_up_for, (parents + parent) * m + k))
            late[children + node] = late[parents + parent] + pass_job(line, job, row, families)
            for k in range(m):
                put(free, (children + node) * m + k, at(row, k))
                put(set_up_for, (children + node) * m + k, at(families, k))
    last, node, least = (n & 1) * width, 0, NEVER
    for other in range(nodes):
        value = free[last + other, m - 1] if line.by_makespan else late[last + other]
        if value < least:
            node, least = other, value
    for level in range(n - 1, -1, -1):
        node, order[level] = parent_and_job(frontier, frontier.trail[level, node])
    return True
