"""The value of a whole vector of neighbouring sequences at once, one in each lane.

Slot s lies before position s of the sequence without the moved block. All lanes start from the machines' state before
the first position that differs, and a vector is given up as soon as all its lanes are too late.
"""

from typing import Any, NamedTuple

import numpy as np

from fsiw_engine.jit.lanes import BYTES, as_bits, at, choose, lane_count, lane_numbers, load, put, splat, store, widen
from fsiw_engine.jit.registry import inlined, inner, pasted
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.classic.line import FlowLine, pass_job
from fsiw_engine.kernels.lane_arrays import LaneArray, LaneType, aligned_zeros


class Neighbours(NamedTuple):
    """A sequence, what is known of its beginning, and room to time its neighbours."""

    order: Ints
    known: Ints  # [0]: up to this position the next three are up to date
    free_before: Ints  # [position, machine]
    set_up_before: Ints  # [position, machine]
    late_before: Ints  # [position]
    values: Ints  # [lane]: the result
    lanes_free: LaneArray  # [machine, lane]
    entering: LaneArray  # [machine, lane]: the block's first changeover on the machine
    sums: Ints  # [lane]
    free: Ints  # [machine]
    set_up_for: Ints  # [machine]: by the jobs outside the block,
    set_up_at: Ints  # [machine]: the last of which has this position
    block_family: Ints  # [machine]: the block's first family there, and later its last

    @classmethod
    def of(cls, line: FlowLine, order: Ints, dtype: LaneType) -> "Neighbours":
        (n, m), lanes = line.times.shape, BYTES // np.dtype(dtype).itemsize
        free_before, set_up_before = np.zeros((2, n + 1, m), np.int64)
        free_before[0], set_up_before[0] = line.ready, line.set_up_for
        values, sums = aligned_zeros((2, lanes), np.int64)
        lanes_free, entering = aligned_zeros((2, m, lanes), dtype)
        known, late_before = aligned_zeros((1,), np.int64), np.zeros(n + 1, np.int64)
        rows = aligned_zeros((4, m), np.int64)
        return cls(
            order.copy(), known, free_before, set_up_before, late_before, values, lanes_free, entering, sums, *rows
        )


@inner
def _start_at(line: FlowLine, room: Neighbours, position: int) -> int:
    """Put the machines as they are before a position. Returns the lateness until there."""
    m, since = len(room.free), min(room.known[0], position)
    for k in range(m):
        put(room.free, k, at(room.free_before, since * m + k))
        put(room.set_up_for, k, at(room.set_up_before, since * m + k))
    for h in range(since + 1, position + 1):
        late = pass_job(line, at(room.order, h - 1), room.free, room.set_up_for)
        put(room.late_before, h, at(room.late_before, h - 1) + late)
        for k in range(m):
            put(room.free_before, h * m + k, at(room.free, k))
            put(room.set_up_before, h * m + k, at(room.set_up_for, k))
    room.known[0] = max(room.known[0], position)
    return int(at(room.late_before, position))


@inlined
def _lateness(line: FlowLine, free: LaneArray, job: int) -> Any:
    late = widen(max(load(free, at(line.last_step, job) * lane_count(free)) - at(line.due, job), 0))
    return late if at(line.weight, job) == 1 else late * at(line.weight, job)


@inlined
def _step(line: FlowLine, free: LaneArray, k: int, start: Any, duration: Any, moving: Any) -> Any:
    """Occupy machine k from `start` in the `moving` lanes, and return the end."""
    lanes, end = lane_count(free), start + duration
    store(free, k * lanes, choose(moving, end, load(free, k * lanes)))
    if line.blocking and k:
        store(free, (k - 1) * lanes, choose(moving, start, load(free, (k - 1) * lanes)))
    return end


@inlined
def _pass_in_all_lanes(line: FlowLine, free: LaneArray, job: int) -> None:
    """The common case, without changeovers."""
    m, time = len(line.ready), splat(free, at(line.release, job))
    for k in range(m):
        start = max(time, load(free, k * lane_count(free)))
        time = _step(line, free, k, start, at(line.times, job * m + k), splat(free, -1))


@inlined
def _pass_behind_block(line: FlowLine, room: Neighbours, job: int, position: int, slots: Any, last_slot: int) -> None:
    """Run a job in the lanes whose block lies before it. A skip can put its changeover far behind the block."""
    m, families, free = len(line.ready), line.setup.shape[1], room.lanes_free
    time, moving = splat(free, at(line.release, job)), slots <= position
    for k in range(m):
        start, family = load(free, k * lane_count(free)), at(line.family, job * m + k)
        if family:
            setup = splat(free, at(line.setup, (k * families + at(room.set_up_for, k)) * families + family))
            if at(room.set_up_at, k) < last_slot and at(room.block_family, k):
                after_block = at(line.setup, (k * families + at(room.block_family, k)) * families + family)
                setup = choose(slots <= at(room.set_up_at, k), setup, splat(free, after_block))
            start += setup
            put(room.set_up_for, k, family)
            put(room.set_up_at, k, position)
        time = _step(line, free, k, max(time, start), at(line.times, job * m + k), moving)


@inlined
def _pass_block(line: FlowLine, room: Neighbours, position: int, count: int) -> Any:
    m, families, free = len(line.ready), line.setup.shape[1], room.lanes_free
    late = widen(splat(free, 0))
    for k in range(m):
        put(room.block_family, k, 0)
    for h in range(position, position + count):
        job = at(room.order, h)
        time = splat(free, at(line.release, job))
        for k in range(m):
            start, family = load(free, k * lane_count(free)), at(line.family, job * m + k)
            if family:
                before = at(room.block_family, k)
                if before:
                    start += at(line.setup, (k * families + before) * families + family)
                else:
                    start += load(room.entering, k * lane_count(free))
                put(room.block_family, k, family)
            time = _step(line, free, k, max(time, start), at(line.times, job * m + k), splat(free, -1))
        late += _lateness(line, free, job)
    return late


@inlined
def _open_slots(line: FlowLine, room: Neighbours, position: int, count: int, first: int, last: int) -> None:
    """Give each lane the machines as they are at its slot, and the lateness until there."""
    m, families, lanes = len(line.ready), line.setup.shape[1], lane_count(room.lanes_free)
    late = _start_at(line, room, min(position, first))
    for k in range(m if families > 1 else 0):
        family = 0
        for h in range(position, position + count):
            family = family or at(line.family, at(room.order, h) * m + k)
        put(room.block_family, k, family)
    for slot in range(min(position, first), last + 1):
        if slot >= first:
            put(room.values, slot - first, late)
            for k in range(m):
                put(room.lanes_free, k * lanes + slot - first, at(room.free, k))
            for k in range(m if families > 1 else 0):
                row = (k * families + at(room.set_up_for, k)) * families
                put(room.entering, k * lanes + slot - first, at(line.setup, row + at(room.block_family, k)))
                if slot == first:
                    put(room.set_up_at, k, at(room.set_up_for, k))  # kept here until the lanes start
        if slot < last:
            late += pass_job(line, at(room.order, slot + count * (slot >= position)), room.free, room.set_up_for)
    for k in range(m):
        put(room.set_up_for, k, at(room.set_up_at, k))
        put(room.set_up_at, k, -1)


@inlined
def _close(line: FlowLine, room: Neighbours, late: Any, used: int) -> None:
    last_machine = load(room.lanes_free, (len(line.ready) - 1) * lane_count(room.lanes_free))
    store(room.sums, 0, widen(last_machine) if line.by_makespan else late)
    for lane in range(used):
        put(room.values, lane, at(room.values, lane) + at(room.sums, lane))


@inlined
def _are_too_late(late: Any, allowed: int, used: int) -> bool:
    return allowed < 1 << 31 and not as_bits(late <= allowed) & ((1 << used) - 1)


@pasted
def insertion_values(line: FlowLine, room: Neighbours, position: int, count: int, first: int, cutoff: int) -> int:
    """Move `count` jobs from `position` to the slots from `first` on.

    Returns how many lanes of `room.values` are filled, which is 0 if all would be above `cutoff`.
    """
    free, others = room.lanes_free, len(room.order) - count
    used = min(lane_count(free), others + 1 - first)
    slots, last = lane_numbers(free) + first, first + used - 1
    _open_slots(line, room, position, count, first, last)
    late, allowed = _pass_block(line, room, position, count), min(cutoff, NEVER) - at(room.values, 0)
    for h in range(first, others):
        job = at(room.order, h + count * (h >= position))
        if h < last or line.setup.shape[1] > 1:
            _pass_behind_block(line, room, job, h, slots, last)
            late += _lateness(line, free, job) & widen(slots <= h)
        else:
            _pass_in_all_lanes(line, free, job)
            late += _lateness(line, free, job)
        if not h & 3 and _are_too_late(late, allowed, used):
            return 0
    _close(line, room, late, used)
    return int(used)


@pasted
def swap_values(line: FlowLine, room: Neighbours, position: int, first: int, cutoff: int) -> int:
    """As `insertion_values`, for swapping a job with the later ones from `first` on. Only without changeovers."""
    free, (n, m), own = room.lanes_free, line.times.shape, at(room.order, position)
    lanes, before = lane_count(free), _start_at(line, room, position)
    used, partners, late = min(lanes, n - first), lane_numbers(free) + first, widen(splat(free, 0))
    for lane in range(used):
        for k in range(m):
            put(room.free, k, at(room.free_before, position * m + k))
        put(room.values, lane, before + pass_job(line, at(room.order, first + lane), room.free, room.set_up_for))
        for k in range(m):
            put(free, k * lanes + lane, at(room.free, k))
    for h in range(position + 1, n):
        job = at(room.order, h)
        if first <= h < first + used:
            swapped = partners == h
            time = choose(swapped, splat(free, at(line.release, own)), splat(free, at(line.release, job)))
            for k in range(m):
                mine, other = splat(free, at(line.times, own * m + k)), splat(free, at(line.times, job * m + k))
                start = max(time, load(free, k * lanes))
                time = _step(line, free, k, start, choose(swapped, mine, other), splat(free, -1))
            late += choose(swapped, _lateness(line, free, own), _lateness(line, free, job))
        else:
            _pass_in_all_lanes(line, free, job)
            late += _lateness(line, free, job)
        if not h & 3 and _are_too_late(late, cutoff - before, used):
            return 0
    _close(line, room, late, used)
    return int(used)
