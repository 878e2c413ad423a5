"""`timing.time_sequence` for a vector of sequences at once, one in each lane. A test holds the two equal.

The tables stay from one call to the next, so sequences that differ little from the last ones cost little.
"""

from typing import Any, NamedTuple

import numpy as np

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import BYTES, as_bits, at, choose, lane_count, load, put, splat, store, widest
from fsiw_engine.jit.registry import MATRIX, inlined, inner, kernel
from fsiw_engine.kernels.arrays import FREE, NEVER, Ints
from fsiw_engine.kernels.lane_arrays import LaneArray, LaneType, aligned_zeros
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.signatures import INSTANCE

_MOST_VECTORS = 1_500_000  # in all tables together: about 100 MB


class Batch(NamedTuple):
    """The last axis of every table is the lane."""

    jobs: Ints  # [position]
    changed: Ints  # [position], without lanes: whether it differs from the last call
    levels: Ints  # at which the gaps between entries are needed; none without holding
    far: int  # stands for NEVER
    times: LaneArray  # [position, machine]
    setup: LaneArray  # [position, machine]
    gaps: LaneArray  # [level, position]
    release: LaneArray  # [position], as are the next four
    due: LaneArray
    finish: LaneArray
    entry: LaneArray
    limit: LaneArray  # the least entry that a later release asks for, and then the latest that the caps allow
    longer: LaneArray  # [machine], as are the next two
    shorter: LaneArray
    free: LaneArray

    @classmethod
    def of(cls, instance: Instance) -> "Batch | None":
        """None if the tables would be too large."""
        (n, m), levels = instance.times.shape, _levels(instance)
        if n * (2 * m + len(levels)) > _MOST_VECTORS:
            return None
        dates = np.concatenate([instance.ready, instance.release, instance.due[instance.due != NEVER]])
        work = sum((instance.times + instance.setup.max(axis=1).T[instance.family]).sum(axis=1).tolist())
        is_narrow = work + int(np.abs(dates).max()) + instance.margin < 1 << 29
        return cls.empty(n, m, levels, np.int32 if is_narrow else np.int64)

    @classmethod
    def empty(cls, n: int, m: int, levels: Ints, dtype: LaneType) -> "Batch":
        lanes = BYTES // np.dtype(dtype).itemsize
        shapes = [(n, m), (n, m), (len(levels), n), *[(n,)] * 5, *[(m,)] * 3]
        tables = (aligned_zeros((*shape, lanes), dtype) for shape in shapes)
        far = 1 << 30 if dtype is np.int32 else 2 * NEVER
        return cls(np.full((n, lanes), FREE, np.int64), np.zeros(n, np.int64), levels, far, *tables)


def _levels(instance: Instance) -> Ints:
    """With releases, each level at which a gap can change, and the one after it."""
    top, wait = int(instance.idle_cost.sum()), instance.wait_cost
    if not (instance.held and wait):
        return np.zeros(0, np.int64)
    if not (instance.release > 0).any():
        return np.array([top], np.int64)
    sinks = np.append(0, np.cumsum(instance.idle_cost[::-1]))
    changes = np.add.outer(np.arange(min(instance.jobs, top // wait) + 1) * wait, sinks)
    return np.unique(np.minimum([changes, changes + 1], top)).astype(np.int64)


@inner
def _lay_out(instance: Instance, orders: Ints, first: int, batch: Batch) -> None:
    (n, m), lanes, families = instance.times.shape, lane_count(batch.times), instance.setup.shape[1]
    for h in range(n):
        batch.changed[h] = 0
    for lane in range(lanes):
        row = min(first + lane, len(orders) - 1) * n
        low, high = n, -1
        for h in range(n):
            job, cell = at(orders, row + h), h * lanes + lane
            if job != at(batch.jobs, cell):
                low, high, batch.changed[h] = min(low, h), h, 1
                put(batch.jobs, cell, job)
                put(batch.release, cell, at(instance.release, job))
                put(batch.due, cell, batch.far if at(instance.due, job) == NEVER else at(instance.due, job))
                for k in range(m):
                    put(batch.times, (h * m + k) * lanes + lane, at(instance.times, job * m + k))
        for k in range(m if families > 1 and high >= 0 else 0):
            state, h = 0, low
            while h and not state:
                h -= 1
                state = _family_at(instance, at(orders, row + h), k)
            state = state or at(instance.set_up_for, k)
            for h in range(low, n):
                family, cell = _family_at(instance, at(orders, row + h), k), (h * m + k) * lanes + lane
                setup = at(instance.setup, (k * families + state) * families + family)
                if setup != at(batch.setup, cell):
                    batch.changed[h] = 1
                    put(batch.setup, cell, setup)
                state = family or state
                if family and h > high:
                    break


@inlined
def _family_at(instance: Instance, job: int, k: int) -> int:
    return int(at(instance.family, job)) if at(instance.times, job * len(instance.ready) + k) else 0


@inlined
def _setup(instance: Instance, batch: Batch, cell: int) -> Any:
    return load(batch.setup, cell) if instance.setup.shape[1] > 1 else splat(batch.setup, 0)


@inner
def _run(instance: Instance, batch: Batch, ranks: Ints) -> None:
    """Run from the entries. Leaves the finishes, the machines' last ends, and lateness and cost in `ranks`."""
    (n, m), lanes, free = instance.times.shape, lane_count(batch.times), batch.free
    lateness = cost = widest(splat(free, 0))
    for k in range(m):
        store(free, k * lanes, splat(free, instance.ready[k]))
    for h in range(n):
        time = max(load(batch.entry, h * lanes), load(batch.release, h * lanes))
        entered = finish = max(time, load(free, 0) + _setup(instance, batch, h * m * lanes))
        changeovers = splat(free, 0)
        for k in range(m):
            setup, duration = _setup(instance, batch, (h * m + k) * lanes), load(batch.times, (h * m + k) * lanes)
            time, changeovers = max(time, load(free, k * lanes) + setup) + duration, changeovers + setup
            finish = choose(duration == 0, finish, time)
            store(free, k * lanes, time)
        store(batch.finish, h * lanes, finish)
        lateness += widest(max(finish - load(batch.due, h * lanes), 0))
        cost += widest(time - entered) * instance.wait_cost + widest(changeovers) * instance.changeover_cost
    for k in range(m):
        cost += widest(load(free, k * lanes) - instance.ready[k]) * instance.idle_cost[k]
    store(ranks, 0, lateness)
    store(ranks, lanes, cost)


@inner
def _find_gaps(instance: Instance, batch: Batch, h: int) -> None:
    """Position h's entry less the one before, at every level."""
    (n, m), lanes, longer, shorter = instance.times.shape, lane_count(batch.times), batch.longer, batch.shorter
    before = behind = alone = splat(longer, 0)
    for k in range(m):
        cell = (h * m + k) * lanes
        before = before + load(batch.times, cell - m * lanes) if h else splat(longer, instance.ready[k])
        behind = max(behind, before + _setup(instance, batch, cell)) + load(batch.times, cell)
        alone += load(batch.times, cell)
        store(longer, k * lanes, behind)
        store(shorter, k * lanes, alone)
    reached = h
    for index in range(len(batch.levels)):
        beyond, sink = batch.levels[index] - (n - h) * instance.wait_cost, m - 1
        last = h + batch.levels[index] // instance.wait_cost if beyond < 0 else n - 1
        while beyond >= instance.idle_cost[sink]:
            beyond -= instance.idle_cost[sink]
            sink -= 1
        while reached < last and as_bits(behind - alone == load(longer, 0) - load(shorter, 0)) + 1 < 1 << lanes:
            reached, behind, alone = reached + 1, splat(longer, 0), splat(longer, 0)
            for k in range(m):
                cell = (reached * m + k) * lanes
                setup, duration = _setup(instance, batch, cell), load(batch.times, cell)
                behind = max(behind, load(longer, k * lanes) + setup) + duration
                alone = max(alone, load(shorter, k * lanes) + setup) + duration
                store(longer, k * lanes, behind)
                store(shorter, k * lanes, alone)
        store(batch.gaps, (index * n + h) * lanes, load(longer, sink * lanes) - load(shorter, sink * lanes))


@inner
def _cheapest_entries(instance: Instance, batch: Batch) -> None:
    n, lanes, entry = len(batch.changed), lane_count(batch.times), batch.entry
    reach, next_change = batch.levels[-1] // instance.wait_cost, NEVER
    for h in range(n - 1, -1, -1):
        next_change = h if batch.changed[h] else next_change
        if next_change <= h + reach or batch.changed[max(h - 1, 0)]:
            _find_gaps(instance, batch, h)
    fixed = splat(entry, 0)
    for index in range(len(batch.levels)):
        need = time = splat(entry, 0)
        for h in range(n - 1, -1, -1):
            need = max(need, load(batch.release, h * lanes))
            store(batch.limit, h * lanes, need)
            need = need - load(batch.gaps, ((index - 1) * n + h) * lanes) if index else splat(entry, 0)
        for h in range(n):
            is_open = fixed <= h
            time = max(time + load(batch.gaps, (index * n + h) * lanes), load(batch.limit, h * lanes))
            time = choose(is_open, time, load(entry, h * lanes))
            fixed = choose(is_open & (time == load(batch.release, h * lanes)), splat(entry, h + 1), fixed)
            store(entry, h * lanes, time)


@inner
def _cap_entries(instance: Instance, batch: Batch) -> None:
    (n, m), lanes, free = instance.times.shape, lane_count(batch.times), batch.free
    last_end = load(free, (m - 1) * lanes) if instance.keep_finish else splat(free, batch.far)
    for k in range(m):
        store(free, k * lanes, last_end)
    for h in range(n - 1, -1, -1):
        time, cap = (
            splat(free, batch.far),
            max(load(batch.due, h * lanes) - instance.margin, load(batch.finish, h * lanes)),
        )
        for k in range(m - 1, -1, -1):
            duration = load(batch.times, (h * m + k) * lanes)
            time = min(choose(duration < int(k > 0), time, min(time, cap)), load(free, k * lanes)) - duration
            store(free, k * lanes, time - _setup(instance, batch, (h * m + k) * lanes))
        store(batch.limit, h * lanes, time)
    pulled = splat(free, 0)
    for h in range(n):
        wanted = load(batch.entry, h * lanes)
        time = min(max(wanted - pulled, load(batch.release, h * lanes)), load(batch.limit, h * lanes))
        pulled = wanted - time
        store(batch.entry, h * lanes, time)


@kernel(
    *((INSTANCE, MATRIX, typeof(Batch.empty(1, 1, np.zeros(1, np.int64), t)), MATRIX) for t in (np.int32, np.int64))
)
def rank_orders(instance: Instance, orders: Ints, batch: Batch, ranks: Ints) -> None:
    """Fill a row of `ranks` for each of `orders` [sequence, position] with its lateness and its cost.

    The cost still holds the price of the work itself, which is the same for all.
    """
    lanes = lane_count(batch.times)
    found = np.empty(2 * lanes, np.int64)
    for first in range(0, len(orders), lanes):
        _lay_out(instance, orders, first, batch)
        for h in range(len(batch.changed)):
            store(batch.entry, h * lanes, splat(batch.entry, 0))
        _run(instance, batch, found)
        if len(batch.levels):
            _cheapest_entries(instance, batch)
            _cap_entries(instance, batch)
            _run(instance, batch, found)
        for lane in range(min(lanes, len(orders) - first)):
            ranks[first + lane, 0], ranks[first + lane, 1] = found[lane] * instance.due_first, found[lanes + lane]
