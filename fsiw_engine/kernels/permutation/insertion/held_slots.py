"""What a block costs in each slot under held timing, without dates.

A window through the block is a head (when each machine ends the d jobs before the slot), the block, and a tail (the
longest path from each machine through the t jobs after it). Heads and tails of all slots grow by one job at a time,
with a slot in each lane.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import accumulate, at, lane_count, load, put, splat, store
from fsiw_engine.jit.registry import inlined, inner, pasted
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.lane_arrays import LaneArray, LaneType, aligned_zeros
from fsiw_engine.kernels.permutation.cost_terms import sinks_of, sliding_terms
from fsiw_engine.kernels.permutation.insertion.partial_sequence import LENGTH, MARGIN, PartialSequence, padded
from fsiw_engine.kernels.permutation.instance import Instance

_ORIGIN = 31  # the head tables' column for the leftmost slot; the next one is aligned


class HeldTables(NamedTuple):
    lengths: Ints  # of the one or two kinds of sliding window
    masses: Ints
    sinks: Ints  # [kind, overshoot]
    heads: LaneArray  # [2, machine, slot], used in turn
    tails: LaneArray  # [t, machine, slot], aligned on the right
    gained: NDArray[np.int32]  # [slot]: the windows that hold the block
    windows: Ints  # the windows without it, by their last position
    nowhere: int  # so far below zero that no path from it counts

    @classmethod
    def empty(cls, instance: Instance, dtype: LaneType, slots: int) -> "HeldTables":
        """For up to `slots` neighbouring slots at once."""
        terms, m = sliding_terms(instance), instance.machines
        longest = terms[-1].jobs
        pitch = padded(min(slots + 2 * longest, instance.jobs))
        sinks = np.zeros((len(terms), longest), np.int64)
        for row, term in zip(sinks, terms, strict=True):
            row[: term.jobs] = sinks_of(instance, term)[0]
        return cls(
            np.array([term.jobs for term in terms], np.int64),
            np.array([term.mass for term in terms], np.int64),
            sinks,
            aligned_zeros((2, m, pitch), dtype),
            aligned_zeros((longest, m, pitch), dtype),
            np.zeros(pitch, np.int32),
            np.zeros(pitch + longest, np.int64),
            -int(np.iinfo(dtype).max),
        )


TABLES_16, TABLES_32 = (typeof(HeldTables.empty(Instance.bare([[1]]), dtype, 1)) for dtype in (np.int16, np.int32))


def is_exact(instance: Instance) -> bool:
    """Whether the costs from here are the true ones, and not just a guide."""
    near = not instance.has_changeovers or bool(instance.times.all() and instance.family.all())
    undated = not (instance.has_releases or instance.has_due_dates or instance.keep_finish)
    return near and undated and all(sinks_of(instance, term)[1] for term in sliding_terms(instance))


@inlined
def _grow_tails(sequence: PartialSequence, tables: HeldTables, kind: int, low: int, right: int, setups: bool) -> None:
    tails, times, lanes = tables.tails, sequence.times, lane_count(sequence.times)
    _, m, pitch = tails.shape
    edge = pitch - MARGIN
    for t in range(1, tables.lengths[kind]):
        sink = tables.sinks[kind, t]
        for k in range(m):
            put(tails, (t * m + k) * pitch + edge, 0 if k <= sink else tables.nowhere)
        for back in range(lanes, right - low + lanes, lanes):
            path = splat(times, tables.nowhere)
            cell, source = (t * m + m - 1) * pitch + edge - back, (m - 1) * times.shape[1] + MARGIN + right - back
            for _ in range(m):
                following = load(tails, cell - m * pitch + 1)
                if setups and t > 1:
                    following += load(sequence.setup, source + 1)
                path = max(path, following) + load(times, source)
                store(tails, cell, path)
                cell, source = cell - pitch, source - times.shape[1]


@inlined
def _grow_heads(
    instance: Instance, sequence: PartialSequence, heads: LaneArray, d: int, left: int, right: int, setups: bool
) -> None:
    times, (_, m, pitch) = sequence.times, heads.shape
    new, old = d % 2 * m * pitch + _ORIGIN, (d - 1) % 2 * m * pitch + _ORIGIN
    for k in range(m if d < 3 else 0):
        put(heads, new + k * pitch, at(instance.ready, k))
    for column in range(0, right - left, lane_count(times)):
        end, cell, source = splat(times, 0), column, MARGIN + left + column
        for _ in range(m):
            if d > 1:
                free = load(heads, old + cell)
                end = max(end, free + load(sequence.setup, source) if setups else free)
            end += load(times, source)
            store(heads, new + cell + 1, end)
            cell, source = cell + pitch, source + times.shape[1]


@inlined
def _through_block(
    instance: Instance,
    sequence: PartialSequence,
    tables: HeldTables,
    block: Ints,
    jobs: tuple[int, int],
    cells: tuple[int, int, int],
    setups: bool,
) -> Any:
    """One window for each lane: from a head, through some jobs of the block, into a tail. Either may be absent (-1)."""
    state, (head, column, tail), (_, m, pitch) = sequence.state, cells, tables.tails.shape
    lanes, wide = lane_count(state), sequence.times.shape[1]
    end = longest = splat(state, 0)
    for i in range(jobs[0], jobs[1]):
        end, job = splat(state, 0), at(block, i) * m
        first, joins = i == jobs[0], i == jobs[1] - 1 and tail >= 0
        for k in range(m):
            if head >= 0 or not first:
                free = load(tables.heads, head + k * pitch) if first else load(state, k * lanes)
                if setups:
                    own = at(sequence.block_setup, i * m + k)
                    free += load(sequence.entering, k * wide + column) if own < 0 else splat(state, own)
                end = max(end, free)
            end += at(instance.times, job + k)
            if joins:
                rest = load(tables.tails, tail + k * pitch)
                if setups:
                    rest += max(load(sequence.setup, k * wide + column) + load(sequence.change, k * wide + column), 0)
                longest = max(longest, end + rest)
            else:
                store(state, k * lanes, end)
    return longest if tail >= 0 else end


@inner
def _add_windows(
    instance: Instance, sequence: PartialSequence, tables: HeldTables, block: Ints, kind: int, low: int, high: int
) -> None:
    setups = instance.setup.shape[1] > 1
    length, count, lanes = tables.lengths[kind], len(block), lane_count(sequence.times)
    left, right = max(0, low - length), min(sequence.size[LENGTH], high + length)
    (_, m, pitch), heads, gained, windows = tables.tails.shape, tables.heads, tables.gained, tables.windows
    for column in range(high - low + 1):
        put(gained, column, 0)
    _grow_tails(sequence, tables, kind, low, right, setups)
    for d in range(1 - min(count, length - 1), length):  # d jobs before the block, or -d of the block left out
        if d > 0:
            _grow_heads(instance, sequence, heads, d, left, right, setups)
            closing = (d % 2 * m + tables.sinks[kind, length - d]) * pitch + _ORIGIN + right - left
            put(windows, right - left + length - d - 1, at(heads, closing))
        first = 0 if d > 0 else count - 1 + d
        last = min(count, first + length - max(d, 0))
        t = length - max(d, 0) - (last - first)
        for slot in range(low, high + 1, lanes):
            head = d % 2 * m * pitch + _ORIGIN + slot - left if d > 0 else -1
            tail = (t * m + 1) * pitch - MARGIN - right + slot if t else -1
            value = _through_block(
                instance, sequence, tables, block, (first, last), (head, MARGIN + slot, tail), setups
            )
            accumulate(gained, slot - low, value)
    _grow_heads(instance, sequence, heads, length, left, right, setups)
    for h in range(right - left):
        put(windows, h, at(heads, (length % 2 * m + m - 1) * pitch + _ORIGIN + h + 1))
    lost, mass = 0, tables.masses[kind]  # the windows that span the slot
    for h in range(low - left, low - left + length - 1):
        lost += at(windows, h)
    for slot in range(low, high + 1):
        put(sequence.cost, slot, (at(sequence.cost, slot) if kind else 0) + mass * (at(gained, slot - low) - lost))
        lost += at(windows, slot - left + length - 1) - at(windows, slot - left)


@pasted
def held_slot_costs(
    instance: Instance, sequence: PartialSequence, tables: HeldTables, block: Ints, low: int, high: int
) -> None:
    """Fill `sequence.cost` for the slots from `low` to `high`. Changeovers must be laid."""
    for kind in range(len(tables.lengths)):
        _add_windows(instance, sequence, tables, block, kind, low, high)
    for k in range(len(instance.ready) if instance.changeover_cost else 0):
        for slot in range(low, high + 1):
            added = sequence.entering[k, MARGIN + slot] + sequence.change[k, MARGIN + slot]
            sequence.cost[slot] += instance.changeover_cost * added
