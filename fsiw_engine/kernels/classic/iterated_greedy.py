"""Iterated greedy for the makespan (Ruiz and Stützle, 2007), with Taillard's acceleration and a job in each lane.

Each lane times the sequence without its own job from both ends, and so prices that job in every slot. The line may
block, or have changeovers if every job has a family on every machine. It has no release dates.
"""

from typing import Any, NamedTuple

import numpy as np

from fsiw_engine.jit.internals import typeof, types
from fsiw_engine.jit.lanes import at, choose, is_raised, lane_count, lane_numbers, load, put, slide, splat, store
from fsiw_engine.jit.registry import INT, VECTOR, inlined, inner, kernel
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.classic.chance import below, uniform
from fsiw_engine.kernels.classic.line import FlowLine
from fsiw_engine.kernels.lane_arrays import LaneArray, LaneType, aligned_zeros, in_whole_vectors


class GreedyLine(NamedTuple):
    """Job n stands before the first job and behind the last."""

    rows: LaneArray  # [job, machine]: the times
    columns: LaneArray  # [machine, job]: the same
    kind: Ints  # [job]: jobs of a kind have the same changeovers
    into: LaneArray  # [from kind, machine, job]; empty without changeovers
    out_of: LaneArray  # [to kind, machine, job]
    ready: Ints
    blocking: bool
    never: int  # above every makespan

    @classmethod
    def of(cls, line: FlowLine, dtype: LaneType) -> "GreedyLine":
        families, kind = np.unique(line.family, axis=0, return_inverse=True)
        machine, count = np.arange(line.machines)[:, None], len(families) * line.has_changeovers
        before = np.vstack([families, line.set_up_for])[: count + line.has_changeovers, :, None]
        after = np.vstack([families, 0 * line.set_up_for])[: count + line.has_changeovers, :, None]
        into, out_of = line.setup[machine, before, line.family.T], line.setup[machine, line.family.T, after]
        columns, into, out_of = (in_whole_vectors(table, dtype) for table in (line.times.T, into, out_of))
        kinds, never = np.append(kind, count).astype(np.int64), int(np.iinfo(dtype).max)
        return cls(line.times.astype(dtype), columns, kinds, into, out_of, line.ready, line.blocking, never)


class Chain(NamedTuple):
    """One thread's sequence, and its room to work."""

    order: Ints
    best: Ints
    values: Ints  # the makespans of those two
    random: Ints
    tails: LaneArray  # [position, machine, lane]: from the start of that step to the end of all
    heads: LaneArray  # [machine, lane]
    found: LaneArray  # [0 the least makespan, 1 its slot; lane]

    @classmethod
    def at(cls, line: GreedyLine, order: Ints, makespan: int, random: Ints) -> "Chain":
        (n, m), dtype = line.rows.shape, line.rows.dtype.type
        lanes = 64 // line.rows.itemsize
        tables = (aligned_zeros((*shape, lanes), dtype) for shape in ((n + 1, m), (m,), (2,)))
        return cls(order.copy(), order.copy(), np.array([makespan, makespan], np.int64), random, *tables)


@inlined
def _job_at(order: Ints, size: int, position: int, n: int) -> int:
    return int(at(order, position)) if 0 <= position < size else n


@inlined
def _changeover(line: GreedyLine, k: int, before: int, job: int) -> Any:
    m, pitch = line.columns.shape
    return splat(line.rows, at(line.into, (at(line.kind, before) * m + k) * pitch + job))


@inlined
def _fill_tails(line: GreedyLine, tails: LaneArray, order: Ints, size: int, jobs: Any) -> None:
    (n, m), lanes = line.rows.shape, lane_count(tails)
    for k in range(m):
        store(tails, (size * m + k) * lanes, splat(tails, 0))
    for h in range(size - 1, -1, -1):
        job, here, behind = at(order, h), h * m * lanes, (h + 1) * m * lanes
        own, following, beyond = jobs == job, _job_at(order, size, h + 1, n), _job_at(order, size, h + 2, n)
        tail = load(tails, behind + (m - 1) * lanes) if line.blocking else splat(tails, 0)
        for k in range(m - 1, -1, -1):
            without = load(tails, behind + k * lanes)
            if line.blocking:
                tail = max(tail + at(line.rows, job * m + k), load(tails, behind + max(k - 1, 0) * lanes) & -int(k > 0))
            elif len(line.into):
                setup = choose(
                    jobs == following, _changeover(line, k, job, beyond), _changeover(line, k, job, following)
                )
                tail = max(tail, without + setup) + at(line.rows, job * m + k)
            else:
                tail = max(tail, without) + at(line.rows, job * m + k)
            store(tails, here + k * lanes, choose(own, without, tail))


@inlined
def _makespans_in_slot(line: GreedyLine, chain: Chain, slot: int, before: int, after: int, first: int) -> Any:
    (m, pitch), lanes = line.columns.shape, lane_count(chain.heads)
    into, out_of = at(line.kind, before) * m * pitch + first, at(line.kind, after) * m * pitch + first
    time = span = tail = splat(chain.heads, 0)
    for k in range(m):
        free, duration = load(chain.heads, k * lanes), load(line.columns, k * pitch + first)
        if line.blocking:
            time = max(time, free)
            span, time = max(span, time + tail), time + duration
            tail = load(chain.tails, (slot * m + k) * lanes)
            continue
        tail = load(chain.tails, (slot * m + k) * lanes)
        if len(line.into):
            free += load(line.into, into + k * pitch)
            tail += load(line.out_of, out_of + k * pitch)
        time = max(time, free) + duration
        span = max(span, time + tail)
    return max(span, time + tail)


@inlined
def _advance_heads(line: GreedyLine, heads: LaneArray, earlier: int, before: int, job: int, jobs: Any) -> None:
    m, lanes, own, time = len(line.ready), lane_count(heads), jobs == job, splat(heads, 0)
    was = time
    for k in range(m):
        free = load(heads, k * lanes)
        if line.blocking:
            time = max(time, free)
            store(heads, max(k - 1, 0) * lanes, choose(own, was, time))
            time, was = time + at(line.rows, job * m + k), free
            continue
        was = free
        if len(line.into):
            free += choose(jobs == before, _changeover(line, k, earlier, job), _changeover(line, k, before, job))
        time = max(time, free) + at(line.rows, job * m + k)
        store(heads, k * lanes, choose(own, was, time))
    store(heads, (m - 1) * lanes, choose(own, was, time))


@inner
def best_slots(line: GreedyLine, chain: Chain, order: Ints, size: int, first: int, latest: bool) -> None:
    """For the jobs from `first` on, the best other slot among the first `size` positions, into `chain.found`.

    Slots count with the job still in its place, if it has one. Of equal slots, the `latest` wins or the earliest.
    """
    heads, (n, m) = chain.heads, line.rows.shape
    lanes, jobs = lane_count(heads), lane_numbers(heads) + first
    _fill_tails(line, chain.tails, order, size, jobs)
    for k in range(m):
        store(heads, k * lanes, splat(heads, at(line.ready, k)))
    least, slots, earlier, before = splat(heads, line.never), splat(heads, 0), n, n
    for slot in range(size + 1):
        after = _job_at(order, size, slot, n)
        span = _makespans_in_slot(line, chain, slot, before, after, first)
        span = choose(min(jobs == before, jobs == after), splat(heads, line.never), span)
        slots, least = choose(span - int(latest) < least, splat(heads, slot), slots), min(span, least)
        if slot < size:
            _advance_heads(line, heads, earlier, before, after, jobs)
        earlier, before = before, after
    store(chain.found, 0, least)
    store(chain.found, lanes, slots)


@inlined
def _insert(order: Ints, size: int, slot: int, job: int) -> None:
    slide(order, slot + 1, slot, size - slot)
    put(order, slot, job)


@inner
def _descend(line: GreedyLine, chain: Chain, order: Ints, makespan: int, stop: Ints) -> int:
    """Move single jobs while that shortens the makespan, and return it."""
    n, lanes = len(order), lane_count(chain.heads)
    groups = (n - 1) // lanes + 1
    group, failures = below(chain.random, groups), 0
    while failures < groups and not is_raised(stop):
        group, failures, chosen = (group + 1) % groups, failures + 1, -1
        best_slots(line, chain, order, n, group * lanes, below(chain.random, 2) > 0)
        for lane in range(min(lanes, n - group * lanes)):
            if at(chain.found, lane) < makespan:
                chosen, makespan = lane, at(chain.found, lane)
        if chosen >= 0:
            job, slot, position, failures = group * lanes + chosen, at(chain.found, lanes + chosen), 0, 0
            while at(order, position) != job:
                position += 1
            slide(order, position, position + 1, n - 1 - position)
            _insert(order, n - 1, slot - (slot > position), job)
    return makespan


def _signature(dtype: LaneType) -> tuple[Any, ...]:
    line, order = GreedyLine.of(FlowLine.bare(np.ones((1, 1), np.int64)), dtype), np.zeros(1, np.int64)
    return typeof(line), typeof(Chain.at(line, order, 0, order)), INT, INT, types.float64, VECTOR


@kernel(_signature(np.int16), _signature(np.int32))
def iterate_greedy(line: GreedyLine, chain: Chain, rounds: int, most: int, temperature: float, stop: Ints) -> None:
    """In each round take out up to `most` jobs, put each back where it is best, descend, and accept as in annealing."""
    n, lanes, random = len(chain.order), lane_count(chain.heads), chain.random
    trial, removed = np.empty(n, np.int64), np.empty(n, np.int64)
    for _ in range(rounds):
        for h in range(n):
            put(trial, h, at(chain.order, h))
        count, together = min(n - 1, 2 + below(random, most - 1)), below(random, 2)
        position, makespan = below(random, n - count + 1), NEVER
        for i in range(count):
            position = position if together else below(random, n - i)
            _insert(removed, i, below(random, i + 1), at(trial, position))
            slide(trial, position, position + 1, n - i - 1 - position)
        for i in range(count):
            if is_raised(stop):
                return
            job, lane = at(removed, i), at(removed, i) % lanes
            best_slots(line, chain, trial, n - count + i, job - lane, below(random, 2) > 0)
            _insert(trial, n - count + i, at(chain.found, lanes + lane), job)
            makespan = at(chain.found, lane)
        changed = False
        for h in range(n):
            changed |= at(trial, h) != at(chain.order, h)
        if changed:
            makespan = _descend(line, chain, trial, makespan, stop)
        if makespan <= chain.values[0] - temperature * np.log(uniform(random)):
            is_best = makespan < chain.values[1]
            chain.values[0], chain.values[1] = makespan, min(makespan, chain.values[1])
            for h in range(n):
                put(chain.order, h, at(trial, h))
                put(chain.best, h, at(trial if is_best else chain.best, h))
