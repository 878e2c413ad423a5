"""The makespan of stations with equal machines that serve jobs as they come, for a vector of entry orders at once.

A job and its arrival are one number: the time in the high bits and the job in the low ones. Each station keeps the
jobs on its machines sorted. The next job takes the machine of the first of them, so jobs leave in the order in which
the next station serves them, and nothing else needs sorting.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.jit.internals import typeof, types
from fsiw_engine.jit.lanes import BYTES, at, gather, is_raised, load, put, splat, store
from fsiw_engine.jit.registry import INT, VECTOR, inlined, inner, kernel
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.classic.chance import below
from fsiw_engine.kernels.lane_arrays import LaneArray, aligned_zeros

LANES = BYTES // 4
_ROOM = 1 << 31
_NEAR = 8  # places


class ParallelLine(NamedTuple):
    steps: LaneArray  # [station, job]: its time × `scale` + the job
    machines: Ints  # [station]: how many it has, and no more than there are jobs
    scale: int  # a power of two above every job's number

    @classmethod
    def of(cls, times: Ints, machines: Ints) -> ParallelLine:
        """`times` [job, station] are above 0. They are rounded up to a coarser tick if they would not fit 32 bits."""
        jobs = len(times)
        scale, machines = 1 << jobs.bit_length(), np.minimum(machines, jobs)
        times = times // np.gcd.reduce(times, axis=None)
        while (times.sum(axis=0, dtype=np.float64) / machines + times.max(axis=0)).sum() + 1 >= _ROOM // scale:
            times = (times + 1) // 2
        return cls(np.ascontiguousarray(times.T * scale + np.arange(jobs), np.int32), machines, scale)


class EntryWalk(NamedTuple):
    """One worker's chain of entry orders."""

    order: Ints
    best: Ints
    scores: NDArray[np.float64]  # of `order` and of `best`: the makespan, and a fraction for the other machines' ends
    entries: LaneArray  # [position, lane]: the orders on trial
    queue: LaneArray  # [place, lane]
    busy: LaneArray  # [machine, lane]
    random: Ints

    @classmethod
    def at(cls, line: ParallelLine, order: Ints, random: Ints) -> EntryWalk:
        entries, queue, busy = (aligned_zeros((len(order), LANES), np.int32) for _ in range(3))
        return cls(order.copy(), order.copy(), np.full(2, float(NEVER)), entries, queue, busy, random)


@inner
def _serve(line: ParallelLine, k: int, arrivals: LaneArray, leaving: LaneArray, busy: LaneArray) -> None:
    """One station. `leaving` may be `arrivals`."""
    jobs, machines, job_bits = len(arrivals), line.machines[k], line.scale - 1
    for machine in range(machines):
        store(busy, machine * LANES, splat(busy, 0))
    for place in range(jobs):
        arrival, first = load(arrivals, place * LANES), load(busy, 0)
        end = (max(arrival, first) & -line.scale) + gather(line.steps, k * jobs, arrival & job_bits)
        for machine in range(1, machines):
            other = load(busy, machine * LANES)
            store(busy, (machine - 1) * LANES, min(end, other))
            end = max(end, other)
        store(busy, (machines - 1) * LANES, end)
        if place >= machines:
            store(leaving, (place - machines) * LANES, first)
    for machine in range(machines):
        store(leaving, (jobs - machines + machine) * LANES, load(busy, machine * LANES))


@inlined
def _draw_move(walk: EntryWalk, lane: int) -> None:
    """Swap two jobs of a lane's order, or move one. They are near each other, or anywhere."""
    jobs, order, random = len(walk.order), walk.order, walk.random
    source, kind = below(random, jobs), below(random, 16)
    if kind & 8:  # the first and the last jobs fill and empty the line
        source = below(random, min(2 * _NEAR, jobs))
        source += (kind >> 2 & 1) * (jobs - 1 - 2 * source)
    low, high = (max(source - _NEAR, 0), min(source + _NEAR, jobs - 1)) if kind & 2 else (0, jobs - 1)
    target = low + below(random, high - low)
    target += target >= source
    if kind & 1:
        put(walk.entries, source * LANES + lane, at(order, target))
    else:
        way = 1 if target > source else -1
        for position in range(source, target, way):
            put(walk.entries, position * LANES + lane, at(order, position + way))
    put(walk.entries, target * LANES + lane, at(order, source))


@inlined
def _score(line: ParallelLine, walk: EntryWalk, lane: int, evenness: float) -> tuple[int, float]:
    """The makespan, and what leads the walk: in part the mean end of the last machines, which is less flat."""
    machines, ends, last = line.machines[-1], 0, 0
    for machine in range(machines):
        last = at(walk.busy, machine * LANES + lane) & -line.scale
        ends += last
    return last, (last + evenness * (ends / machines - last)) / line.scale


_LINE = ParallelLine.of(np.ones((1, 1), np.int64), np.ones(1, np.int64))
_WALK = EntryWalk.at(_LINE, np.zeros(1, np.int64), np.ones(1, np.int64))


@kernel((typeof(_LINE), typeof(_WALK), types.float64[::1], types.float64, INT, VECTOR))
def anneal_entries(
    line: ParallelLine, walk: EntryWalk, noise: NDArray[np.float64], evenness: float, rounds: int, stop: Ints
) -> None:
    """In each round, go to the best of a vector of moves, or stay, each judged with a draw of `noise`.

    With Gumbel noise that is annealing by heat bath. There are two jobs or more.
    """
    for _ in range(rounds):
        if is_raised(stop):
            return
        for position in range(len(walk.order)):
            store(walk.entries, position * LANES, splat(walk.entries, walk.order[position]))
        for lane in range(LANES):
            _draw_move(walk, lane)
        for k in range(len(line.machines)):
            _serve(line, k, walk.queue if k else walk.entries, walk.queue, walk.busy)
        draw = below(walk.random, len(noise) - LANES)
        chosen, least = -1, walk.scores[0] - noise[draw + LANES]
        for lane in range(LANES):
            last, score = _score(line, walk, lane, evenness)
            if score - noise[draw + lane] < least:
                chosen, least, walk.scores[0] = lane, score - noise[draw + lane], score
            makespan = last / line.scale + 0.999 * score * line.scale / last
            if makespan < walk.scores[1]:
                walk.scores[1] = makespan
                for position in range(len(walk.order)):
                    walk.best[position] = at(walk.entries, position * LANES + lane)
        for position in range(len(walk.order) if chosen >= 0 else 0):
            walk.order[position] = at(walk.entries, position * LANES + chosen)
