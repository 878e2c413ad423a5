"""What a block costs in each slot under asap timing, on a line without changeovers or dates.

Machine 0 then never stands idle, so each lane counts its times from there, and 16 bits often suffice. Four jobs
pass through the machines together, which keeps the ends in registers and hides the latency of max-then-add.
"""

from typing import Any

import numpy as np

from fsiw_engine.jit.lanes import at, lane_count, lane_numbers, load, put, splat, store, widen, widest
from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.lane_arrays import LaneArray, LaneType
from fsiw_engine.kernels.permutation.insertion.partial_sequence import (
    FLOW,
    LENGTH,
    MARGIN,
    SPREAD,
    TIMED,
    PartialSequence,
)
from fsiw_engine.kernels.permutation.instance import Instance


def flow_room(instance: Instance, dtype: LaneType, block: int = 1) -> int:
    """The longest flow time that lanes of this type can take: a block delays it, and four jobs pass at once."""
    longest = block * int(instance.times.sum(axis=1).max()) + 4 * int(instance.times[:, 0].max())
    return int(np.iinfo(dtype).max) - longest


@inner
def _update_ends(instance: Instance, sequence: PartialSequence) -> None:
    times, ends, before, row = sequence.times, sequence.ends, sequence.before, sequence.row
    size, fresh, (m, pitch) = sequence.size[LENGTH], sequence.size[TIMED], times.shape
    if not fresh:
        before[SPREAD, 0] = 0
        for k in range(m):
            free = max(0, instance.ready[k] - instance.ready[0])
            ends[k, MARGIN], before[SPREAD, 0] = free, max(before[SPREAD, 0], free)
    for k in range(m):
        row[k] = ends[k, MARGIN + fresh]
    for h in range(fresh, size):
        first, time, cell = at(times, MARGIN + h), 0, MARGIN + h
        for k in range(1, m):
            cell += pitch
            time = max(time, at(row, k) - first) + at(times, cell)
            put(row, k, time)
            put(ends, cell + 1, time)
        before[FLOW, h + 1], before[SPREAD, h + 1] = before[FLOW, h] + time, max(before[SPREAD, h], time)
    sequence.size[TIMED] = size


@inlined
def _operand(table: LaneArray, cell: int, own: bool) -> Any:
    return load(table, cell) if own else splat(table, at(table, cell))


@inlined
def _push_four(state: LaneArray, table: LaneArray, cell: int, own: bool) -> Any:
    """Returns the sum of their flow times. With `own`, each lane has its own jobs, one further than the last lane."""
    lanes, pitch = lane_count(state), table.shape[1]
    a = a0 = _operand(table, cell, own)
    b = b0 = a + _operand(table, cell + 1, own)
    c = c0 = b + _operand(table, cell + 2, own)
    d = d0 = c + _operand(table, cell + 3, own)
    for k in range(1, len(state)):
        cell += pitch
        a = max(a, load(state, k * lanes)) + _operand(table, cell, own)
        b = max(b, a) + _operand(table, cell + 1, own)
        c = max(c, b) + _operand(table, cell + 2, own)
        d = max(d, c) + _operand(table, cell + 3, own)
        store(state, k * lanes, d - d0)
    return widen(a - a0) + widen(b - b0) + widen(c - c0) + widen(d - d0)


@inner
def asap_slot_costs(instance: Instance, sequence: PartialSequence, block: Ints, low: int, high: int, room: int) -> bool:
    """Fill `sequence.cost` for the slots from `low` to `high`. False if a job's flow time is more than `room`."""
    _update_ends(instance, sequence)
    times, state, tile = sequence.times, sequence.state, sequence.tile
    size, (m, pitch), lanes = sequence.size[LENGTH], times.shape, lane_count(state)
    if sequence.before[SPREAD, size] > room:
        return False
    zero, last = splat(state, 0), (m - 1) * lanes
    for first in range(low, high + 1, lanes):
        for k in range(m):
            store(state, k * lanes, load(sequence.ends, k * pitch + MARGIN + first))
            store(tile, 3 * k * lanes, load(times, k * pitch + MARGIN + first))
        flow = widen(zero)
        for i in range(len(block)):
            time, job = zero, block[i] * m
            for k in range(1, m):
                time = max(time, load(state, k * lanes) - at(instance.times, job)) + at(instance.times, job + k)
                store(state, k * lanes, time)
            flow += widen(time)
        # First every lane catches up with the last; empty jobs pad the way, and their flow times are taken back.
        count = min(lanes, size - first)
        for step in range(0, count, 4):
            flow += _push_four(state, tile, step, True)
        flow -= widen(load(state, last)) * widen(lane_numbers(state) + -count % 4)
        for h in range(first + count, size, 4):
            flow += _push_four(state, times, MARGIN + h, False)
        flow -= widen(load(state, last)) * ((first + count - size) % 4)
        cost = widest(flow) * instance.wait_cost
        for k in range(1, m):
            cost += widest(load(state, k * lanes)) * at(instance.idle_cost, k)
        store(sequence.cost, first, cost)
    for slot in range(low, high + 1):
        put(sequence.cost, slot, at(sequence.cost, slot) + instance.wait_cost * at(sequence.before, slot))
    return True
