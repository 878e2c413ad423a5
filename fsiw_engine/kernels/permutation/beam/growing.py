"""Beam search: grow many prefixes one job at a time, and keep those of least value.

Under held timing a prefix's value is its own cost less the prices of its jobs. Under asap timing it is the sum of
the estimates, which weigh early idle time more because every later job waits for it.
"""

import numpy as np

from fsiw_engine.jit.lanes import at, is_raised, lane_count, lowest_bit, put
from fsiw_engine.jit.registry import VECTOR, inner, kernel
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.beam.children import shortlist
from fsiw_engine.kernels.permutation.beam.space import (
    BEAM_TYPES,
    COLUMN_BITS,
    COLUMN_MASK,
    COST,
    FAR,
    FIELDS,
    JOB_SET,
    LAST_JOB,
    NODE_MASK,
    ORIGIN,
    VALUE,
    VALUE_SHIFT,
    Beam,
)
from fsiw_engine.kernels.permutation.heads import Heads, append_job, weighted_sum
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.signatures import INSTANCE
from fsiw_engine.kernels.selection import select_smallest

_SCRAMBLE = 0x2545F4914F6CDD1D


@inner
def _merge_twins(beam: Beam, half: int, count: int) -> int:
    """Of the children with the same jobs and the same last two, keep the best."""
    children, seen, fields, kept = beam.children, beam.seen, beam.fields, 0
    for i in range(count):
        child = at(children, i)
        parent = at(beam.slots, half * beam.slots.shape[1] + (child >> COLUMN_BITS & NODE_MASK)) * FIELDS
        job = at(beam.jobs, child & COLUMN_MASK)
        last_two = at(fields, parent + LAST_JOB) << COLUMN_BITS | job
        key = at(fields, parent + JOB_SET) + at(beam.salt, job) + last_two * _SCRAMBLE
        cell = 2 * (key >> 24 & len(seen) - 1)
        twin = at(seen, cell + 1)
        if at(seen, cell) == key and twin < kept:
            put(children, twin, min(at(children, twin), child))
        else:
            put(seen, cell, key)
            put(seen, cell + 1, kept)
            put(children, kept, child)
            kept += 1
    return kept


@inner
def _expand(instance: Instance, heads: Heads, beam: Beam, half: int, count: int, least: int) -> int:
    """Make a node of each child, and list it in `children` by value and slot. Returns the least value."""
    children, fields, (slots, size), best = beam.children, beam.fields, beam.tables.shape, 1 << 62
    for i in range(count):
        child, slot = at(children, i), (1 - half) * (slots // 2) + i
        parent = at(beam.slots, half * beam.slots.shape[1] + (child >> COLUMN_BITS & NODE_MASK))
        job = at(beam.jobs, child & COLUMN_MASK)
        cost = at(fields, parent * FIELDS + COST) - at(beam.price, job)
        cost += append_job(instance, heads, beam.tables, beam.families, parent, slot, job)
        value = least + (child >> VALUE_SHIFT)
        if heads.shift:
            value = cost + weighted_sum(heads.closing, beam.tables, slot * size)
        put(fields, slot * FIELDS + COST, cost)
        put(fields, slot * FIELDS + VALUE, value)
        put(fields, slot * FIELDS + JOB_SET, at(fields, parent * FIELDS + JOB_SET) + at(beam.salt, job))
        put(fields, slot * FIELDS + LAST_JOB, job)
        put(fields, slot * FIELDS + ORIGIN, child & (1 << VALUE_SHIFT) - 1)
        put(children, i, (max(min(value - least, FAR), -FAR) << VALUE_SHIFT) + slot)
        best = min(best, value)
    return best


@inner
def _advance(beam: Beam, level: int, nodes: int) -> None:
    """Let the first children be the next level's nodes."""
    (_, width, words), counters, word_bits = beam.used.shape, beam.placed.shape[2], 2 * lane_count(beam.times)
    for node in range(nodes):
        slot = at(beam.children, node) & (1 << VALUE_SHIFT) - 1
        origin = at(beam.fields, slot * FIELDS + ORIGIN)
        parent, column = origin >> COLUMN_BITS, origin & COLUMN_MASK
        new, old, job = (1 - level % 2) * width + node, level % 2 * width + parent, at(beam.jobs, column)
        put(beam.slots, new, slot)
        put(beam.history, level * width + node, parent << COLUMN_BITS | job)
        spent = column < beam.free_columns
        for i in range(counters):
            put(beam.placed, new * counters + i, at(beam.placed, old * counters + i))
        counter = at(beam.counter, job)
        if spent and counter >= 0:
            placed = at(beam.placed, old * counters + counter) + 1
            put(beam.placed, new * counters + counter, placed)
            spent = placed == at(beam.copies, counter)
        for word in range(words):
            bit = (spent and word == column // word_bits) << column % word_bits
            put(beam.used, new * words + word, at(beam.used, old * words + word) | bit)


@inner
def _used_by_all(beam: Beam, half: int, nodes: int, word: int) -> int:
    common = -1
    for node in range(nodes):
        common &= beam.used[half, node, word]
        if not common:
            break
    return common


@inner
def _retire(beam: Beam, half: int, nodes: int, alive: int) -> int:
    """Put the last columns in the place of those that every node has used. Returns how many are left."""
    used, word_bits = beam.used, 2 * lane_count(beam.times)
    for word in range((alive - 1) // word_bits, -1, -1):
        common = _used_by_all(beam, half, nodes, word)
        while common:
            alive -= 1
            bit, last_word, last_bit = lowest_bit(common), alive // word_bits, alive % word_bits
            for node in range(nodes):
                moved = used[half, node, last_word] >> last_bit & 1
                used[half, node, word] = used[half, node, word] & ~(1 << bit) | moved << bit
                used[half, node, last_word] &= ~(1 << last_bit)
            column = word * word_bits + bit
            beam.jobs[column], beam.base[column] = beam.jobs[alive], beam.base[alive]
            for table in (beam.times, beam.setups):
                for row in range(len(table)):
                    table[row, column] = table[row, alive]
            common = _used_by_all(beam, half, nodes, word)
    return alive


@kernel(*((INSTANCE, heads, beam, VECTOR, VECTOR) for heads, beam in BEAM_TYPES))
def run_beam(instance: Instance, heads: Heads, beam: Beam, order: Ints, stop: Ints) -> bool:
    """Keep the start of `order` and choose the rest. False, with `order` as it was, if `stop` was raised."""
    levels, width, size = len(beam.pinned), beam.slots.shape[1], beam.tables.shape[1]
    kept = len(order) - levels
    for h in range(kept):
        append_job(instance, heads, beam.tables, beam.families, h % 2, 1 - h % 2, order[h])
    beam.slots[0, 0], beam.fields[kept % 2, LAST_JOB] = kept % 2, len(order)
    nodes, alive, least, expected = 1, beam.free_columns, 0, FAR
    for level in range(levels):
        if is_raised(stop):
            return False
        count, limit = shortlist(instance, heads, beam, level, nodes, alive, least, expected)
        if count < len(beam.tables) // 2 and expected < FAR:
            count, limit = shortlist(instance, heads, beam, level, nodes, alive, least, FAR)
        count = _merge_twins(beam, level % 2, count)
        best = _expand(instance, heads, beam, level % 2, count, least)
        nodes = min(count, width)
        select_smallest(beam.children, count, nodes)
        select_smallest(beam.children, nodes, nodes // 4)  # good nodes first, so that the limit tightens early
        _advance(beam, level, nodes)
        alive = _retire(beam, 1 - level % 2, nodes, alive)
        expected = min(limit + max(limit + least - best, 0) // 2, FAR) if nodes > 8 else FAR
        beam.rise[level], least = best - least, best
    node, least = 0, 1 << 62
    for i in range(nodes):
        slot = beam.slots[levels % 2, i]
        cost = beam.fields[slot, COST] + weighted_sum(heads.closing, beam.tables, slot * size)
        if cost < least:
            node, least = i, cost
    for level in range(levels - 1, -1, -1):
        step = at(beam.history, level * width + node)
        order[kept + level], node = step & COLUMN_MASK, step >> COLUMN_BITS
    return True


@kernel(*((INSTANCE, heads, VECTOR, VECTOR) for heads, _ in BEAM_TYPES))
def added_costs(instance: Instance, heads: Heads, order: Ints, added: Ints) -> None:
    """For each position: what the sequence up to it costs more than the one before."""
    m, size = len(instance.ready), len(heads.empty)
    tables, families = np.empty((2, size), heads.empty.dtype), np.empty((2, m), np.int64)
    for cell in range(2 * size):
        put(tables, cell, at(heads.empty, cell % size))
    for k in range(m):
        families[0, k] = instance.set_up_for[k]
    for h in range(len(order)):
        added[h] = -weighted_sum(heads.closing, tables, h % 2 * size)
        added[h] += append_job(instance, heads, tables, families, h % 2, 1 - h % 2, order[h])
        added[h] += weighted_sum(heads.closing, tables, (1 - h % 2) * size)
