"""The beam search from both ends for the plain makespan (Libralesso, Focke, Secardin and Jost, 2022).

A node has jobs at the front and at the back. It grows at the end where fewer children can still beat the best known
makespan. Early on, nodes are scored by the machines' shares of idle time, and later by their lower bound.
"""

from typing import Any

import numpy as np

from fsiw_engine.jit.fractions import WHOLE, fraction
from fsiw_engine.jit.internals import typeof, types
from fsiw_engine.jit.lanes import as_bits, at, is_raised, load, lowest_bit, put, splat, store
from fsiw_engine.jit.registry import INT, VECTOR, inlined, kernel
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.classic.frontier import LANES, Frontier, child_key, close_level, parent_and_job, thinned
from fsiw_engine.kernels.lane_arrays import LaneArray

STOPPED, NOTHING_BETTER, NONE_EXISTS = -1, -2, -3
FRONT, BACK = 0, 1
# The rows of a node, each by machine: how long either end takes, the work at either end, and the work left.
_SPAN, _WORK, _LEFT, _ROWS = 0, 2, 4, 5
_SCORE_STEPS = 1 << 22  # in a score as large as the makespan


@inlined
def _bounds(times: LaneArray, nodes: LaneArray, node: int, end: int, first: int) -> Any:
    """For a vector of jobs added at one end, the least makespan that any machine allows."""
    m, pitch = times.shape
    time = bound = splat(times, 0)
    for step in range(m):
        k = m - 1 - step if end else step
        time = max(time, at(nodes, node + (_SPAN + end) * m + k))
        bound = max(bound, time + (at(nodes, node + _LEFT * m + k) + at(nodes, node + (_SPAN + 1 - end) * m + k)))
        time += load(times, k * pitch + first)
    return bound


@inlined
def _busy_shares(times: LaneArray, nodes: LaneArray, node: int, end: int, first: int) -> Any:
    """For the same jobs, the sum over the machines of the share of that end in which they work."""
    m, pitch = times.shape
    time = busy = splat(times, 0)
    for step in range(m):
        k = m - 1 - step if end else step
        duration = load(times, k * pitch + first)
        time = max(time, at(nodes, node + (_SPAN + end) * m + k)) + duration
        busy += fraction(duration + at(nodes, node + (_WORK + end) * m + k), max(time, 1))
    return busy


@inlined
def _add_job(times: LaneArray, nodes: LaneArray, parent: int, child: int, end: int, job: int) -> None:
    (m, pitch), time = times.shape, 0
    for cell in range(0, _ROWS * m, LANES):
        store(nodes, child + cell, load(nodes, parent + cell))
    for step in range(m):
        k = m - 1 - step if end else step
        duration = at(times, k * pitch + job)
        time = max(time, at(nodes, parent + (_SPAN + end) * m + k)) + duration
        put(nodes, child + (_SPAN + end) * m + k, time)
        put(nodes, child + (_WORK + end) * m + k, at(nodes, parent + (_WORK + end) * m + k) + duration)
        put(nodes, child + _LEFT * m + k, at(nodes, parent + _LEFT * m + k) - duration)


def bytes_per_node(jobs: int, machines: int) -> int:
    """Beside those of the frontier."""
    return 8 * (_ROWS * machines + LANES) + jobs


@kernel((types.int32[:, ::1], VECTOR, typeof(Frontier.of(1, 1)), INT, types.float64, VECTOR, VECTOR))
def two_ended_beam(
    times: LaneArray, ready: Ints, frontier: Frontier, upper: int, idle_weight: float, order: Ints, stop: Ints
) -> int:
    """Look for a makespan below `upper`, and return it with its sequence in `order`. `times` is [machine, job].

    Else STOPPED, NOTHING_BETTER, or NONE_EXISTS if the beam was wide enough to hold every node.
    """
    n, m, width, words = len(order), len(ready), frontier.width, frontier.unplaced.shape[2]
    size = (_ROWS * m // LANES + 1) * LANES
    nodes, ends = np.zeros(2 * width * size, np.int32), np.empty((n, width), np.int8)
    bounds, alive = np.empty((2, words * LANES), np.int32), np.empty((2, words), np.int64)
    busy, is_complete, count = np.empty(LANES, np.int32), True, 1
    for k in range(m):
        nodes[_SPAN * m + k] = ready[k]
        for job in range(n):
            nodes[_LEFT * m + k] += times[k, job]
    for level in range(n):
        parents, children, placed = (level & 1) * width, (~level & 1) * width, (level + 1) / n
        parent_count, count, bar = count, 0, NEVER
        for parent in range(parent_count):
            if is_raised(stop):
                return STOPPED
            node, fewer, higher = (parents + parent) * size, 0, 0  # by how much the back has fewer and higher bounds
            for end in range(2):
                for word in range(words):
                    bits = at(frontier.unplaced, (parents + parent) * words + word)
                    if bits:
                        bound = _bounds(times, nodes, node, end, word * LANES)
                        store(bounds, (end * words + word) * LANES, bound)
                        bits &= as_bits(bound < upper)
                    put(alive, end * words + word, bits)
                    while bits:
                        fewer += 1 - 2 * end
                        higher += (2 * end - 1) * at(bounds, (end * words + word) * LANES + lowest_bit(bits))
                        bits &= bits - 1
            end = level if level < 2 else int(fewer > 0 if fewer else higher > 0)
            ends[level, parent], idle = end, 2.0 * m
            for k in range(m):
                idle -= at(nodes, node + (_WORK + 1 - end) * m + k) / max(at(nodes, node + (1 - end) * m + k), 1)
            for word in range(words):
                bits = at(alive, end * words + word)
                if bits:
                    store(busy, 0, _busy_shares(times, nodes, node, end, word * LANES))
                while bits:
                    lane = lowest_bit(bits)
                    job, bits = word * LANES + lane, bits & (bits - 1)
                    factor = placed + (1 - placed) * idle_weight * (idle - at(busy, lane) * (1 / WHOLE))
                    score = at(bounds, end * words * LANES + job) * factor * (_SCORE_STEPS / upper)
                    key = child_key(frontier, score, parent, job)
                    put(frontier.keys, count, key)
                    count += key < bar
            count, bar = thinned(frontier, count, bar)
        is_complete &= bar == NEVER and count <= width
        count = close_level(frontier, level, count, False)
        if not count:
            return NONE_EXISTS if is_complete else NOTHING_BETTER
        for child in range(count):
            parent, job = parent_and_job(frontier, frontier.keys[child])
            _add_job(times, nodes, (parents + parent) * size, (children + child) * size, ends[level, parent], job)
    node = 0
    for other in range(count):
        node = other if frontier.keys[other] < frontier.keys[node] else node
    makespan, leaf = 0, ((n & 1) * width + node) * size
    for k in range(m):
        makespan = max(makespan, at(nodes, leaf + FRONT * m + k) + at(nodes, leaf + BACK * m + k))
    path, fronts = np.empty(2 * n, np.int64), 0  # grows outwards from its middle
    for level in range(n - 1, -1, -1):
        node, job = parent_and_job(frontier, frontier.trail[level, node])
        fronts += ends[level, node] == FRONT
        path[n - fronts if ends[level, node] == FRONT else 2 * n - 1 - level - fronts] = job
    for h in range(n):
        order[h] = path[n - fronts + h]
    return makespan
