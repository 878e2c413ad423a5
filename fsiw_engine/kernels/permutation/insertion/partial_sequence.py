"""A sequence laid out for the insertion kernels, which give each slot a lane.

Slot s lies before position s. The jobs to be inserted are a `block` that stays together.
"""

from typing import NamedTuple

import numpy as np

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import BYTES, at, put, slide
from fsiw_engine.jit.registry import inner
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.lane_arrays import LaneArray, LaneType, aligned_zeros
from fsiw_engine.kernels.permutation.instance import Instance

MARGIN = 64  # columns before position 0 and after the last, so that whole vectors can be read
LENGTH, TIMED = 0, 1  # in `size`: the number of jobs, and for how many of them `ends` and `before` are up to date
FLOW, LATENESS = 0, 1  # the rows of `before`
SPREAD = LATENESS  # without dates that row holds the widest spread of `ends` instead


def padded(columns: int) -> int:
    """An odd number of vectors, so that the rows of a table don't all fall into one cache set."""
    return ((columns + 2 * MARGIN) // 32 + 1 | 1) * 32


class PartialSequence(NamedTuple):
    """Tables are [machine, MARGIN + position or slot]."""

    order: Ints  # only the first `size[LENGTH]` count
    size: Ints  # [LENGTH or TIMED]
    times: LaneArray  # zero past the last job
    ends: LaneArray  # when each machine is free before the slot
    setup: LaneArray  # the changeover before each position
    entering: LaneArray  # the block's first changeover on the machine, in this slot
    change: LaneArray  # what the block adds to the machine's next changeover after the slot,
    changed_at: LaneArray  # and the position that this comes before
    block_setup: Ints  # [job of the block, machine]: the block's own changeovers; -1 for its first on the machine
    before: Ints  # [FLOW, LATENESS or SPREAD; slot]: of the jobs before the slot
    state: LaneArray  # [machine, lane]: scratch
    tile: LaneArray  # [machine, three vectors]: scratch
    row: Ints  # [machine]: scratch
    cost: Ints  # [slot]: the result, up to a constant
    lateness: Ints  # [slot]

    @classmethod
    def empty(cls, instance: Instance, dtype: LaneType) -> "PartialSequence":
        n, m = instance.times.shape
        pitch, lanes = padded(n), BYTES // np.dtype(dtype).itemsize
        times, ends, setup, entering, change, changed_at = aligned_zeros((6, m, pitch), dtype)
        return cls(
            np.zeros(n, np.int64),
            np.zeros(2, np.int64),
            times,
            ends,
            setup,
            entering,
            change,
            changed_at,
            np.zeros((n, m), np.int64),
            np.zeros((2, pitch), np.int64),
            aligned_zeros((m, lanes), dtype),
            aligned_zeros((m, 3 * lanes), dtype),
            np.zeros(m, np.int64),
            np.zeros(pitch, np.int64),
            np.zeros(pitch, np.int64),
        )


SEQUENCE_16, SEQUENCE_32, SEQUENCE_64 = (
    typeof(PartialSequence.empty(Instance.bare([[1]]), dtype)) for dtype in (np.int16, np.int32, np.int64)
)


@inner
def drop(instance: Instance, sequence: PartialSequence, block: Ints, slot: int) -> None:
    """Insert the block."""
    size, count, (m, pitch) = sequence.size[LENGTH], len(block), sequence.times.shape
    slide(sequence.order, slot + count, slot, size - slot)
    for k in range(m):
        first = k * pitch + MARGIN + slot
        slide(sequence.times, first + count, first, size - slot)
        for i in range(count):
            put(sequence.times, first + i, at(instance.times, at(block, i) * m + k))
    for i in range(count):
        sequence.order[slot + i] = block[i]
    sequence.size[LENGTH], sequence.size[TIMED] = size + count, min(sequence.size[TIMED], slot)


@inner
def lift(sequence: PartialSequence, position: int, block: Ints) -> None:
    """Take out as many jobs as `block` has room for."""
    size, count, (m, pitch) = sequence.size[LENGTH] - len(block), len(block), sequence.times.shape
    for i in range(count):
        block[i] = sequence.order[position + i]
    slide(sequence.order, position, position + count, size - position)
    for k in range(m):
        first = k * pitch + MARGIN
        slide(sequence.times, first + position, first + position + count, size - position)
        for i in range(count):
            put(sequence.times, first + size + i, 0)
    sequence.size[LENGTH], sequence.size[TIMED] = size, min(sequence.size[TIMED], position)


@inner
def lay_changeovers(instance: Instance, sequence: PartialSequence, block: Ints, low: int, high: int) -> None:
    """Fill the changeover tables from slot `low` to `high`. Skips can put a changeover far from the job it follows."""
    size, (m, pitch), families = sequence.size[LENGTH], sequence.times.shape, instance.setup.shape[1]
    for k in range(m):
        first = last = 0
        for i in range(len(block)):
            family = instance.family[block[i]] if instance.times[block[i], k] else 0
            sequence.block_setup[i, k] = -1 if family and not first else instance.setup[k, last, family]
            first, last = first or family, family or last
        state, column, matrix = 0, k * pitch + MARGIN, k * families * families
        h = since = low
        while h and not state:
            h -= 1
            state = at(instance.family, at(sequence.order, h)) if at(sequence.times, column + h) else 0
        state = state or instance.set_up_for[k]
        for h in range(low, size + 1):
            family = at(instance.family, at(sequence.order, h)) if at(sequence.times, column + h) else 0
            setup = at(instance.setup, matrix + state * families + family)
            put(sequence.setup, column + h, setup)
            put(sequence.entering, column + h, at(instance.setup, matrix + state * families + first))
            if family or h == size:
                change = at(instance.setup, matrix + last * families + family) - setup if last else 0
                while since <= h:
                    put(sequence.change, column + since, change)
                    put(sequence.changed_at, column + since, h)
                    since += 1
                state = family
                if h >= high:
                    break
