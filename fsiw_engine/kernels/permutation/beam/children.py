"""A quick estimate of every child of a beam's nodes, to shortlist those that deserve an exact value."""

from typing import Any

from fsiw_engine.jit.lanes import BYTES, add_capped, as_bits, at, lane_count, load, lowest_bit, put, splat, store
from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.arrays import FREE
from fsiw_engine.kernels.permutation.beam.space import (
    COLUMN_BITS,
    COST,
    FAR,
    FIELDS,
    LAST_JOB,
    VALUE,
    VALUE_SHIFT,
    Beam,
)
from fsiw_engine.kernels.permutation.heads import Heads, weighted_sum
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.selection import select_smallest


@inlined
def _changeovers(instance: Instance, beam: Beam, slot: int, k: int, column: int, setups: bool) -> tuple[Any, Any]:
    if not setups:
        return splat(beam.times, 0), splat(beam.times, 0)
    m, pitch = beam.times.shape
    cell = (k * instance.setup.shape[1] + at(beam.families, slot * m + k)) * pitch + column
    return load(beam.setups, cell), load(beam.setups, cell + lane_count(beam.times))


@inlined
def _estimate(
    instance: Instance, heads: Heads, beam: Beam, level: int, slot: int, column: int, weighted: bool, setups: bool
) -> tuple[Any, Any]:
    """What the jobs of two vectors of columns would add to a node. Two, to hide the latency of max-then-add."""
    times, tables, lanes, (m, pitch) = beam.times, beam.tables, lane_count(beam.times), beam.times.shape
    total_a, total_b = load(beam.base, column), load(beam.base, column + lanes)
    a = b = splat(times, 0)
    cell = source = 0
    for group in range(len(beam.groups)):
        cell, source = slot * tables.shape[1] + at(beam.groups, 3 * group), column
        a = b = splat(times, 0)
        for k in range(at(beam.groups, 3 * group + 1)):
            free = splat(tables, at(tables, cell))
            setup_a, setup_b = _changeovers(instance, beam, slot, k, column, setups)
            a, b = max(a, free + setup_a) + load(times, source), max(b, free + setup_b) + load(times, source + lanes)
            cell, source = cell + heads.stride, source + pitch
        for k in range(at(beam.groups, 3 * group + 1), at(beam.groups, 3 * group + 2)):
            free, weight = splat(tables, at(tables, cell)), at(beam.weights, level * m + k) if weighted else 1
            setup_a, setup_b = _changeovers(instance, beam, slot, k, column, setups)
            a, b = max(a, free + setup_a), max(b, free + setup_b)
            total_a = add_capped(total_a, (a - free) * weight + setup_a * instance.changeover_cost)
            total_b = add_capped(total_b, (b - free) * weight + setup_b * instance.changeover_cost)
            a, b = a + load(times, source), b + load(times, source + lanes)
            cell, source = cell + heads.stride, source + pitch
    free = splat(tables, at(tables, cell - heads.stride))
    return add_capped(total_a, (a - free) * instance.wait_cost), add_capped(total_b, (b - free) * instance.wait_cost)


@inlined
def _offset(heads: Heads, beam: Beam, slot: int) -> int:
    """What a node's estimates are relative to: its value after a job that takes no time."""
    table = slot * beam.tables.shape[1] - heads.shift
    value = at(beam.fields, slot * FIELDS + VALUE)
    if heads.shift:
        value = at(beam.fields, slot * FIELDS + COST) + weighted_sum(heads.closing, beam.tables, table)
    return int(value + weighted_sum(heads.sliding, beam.tables, table))


@inner
def shortlist(
    instance: Instance, heads: Heads, beam: Beam, level: int, nodes: int, alive: int, least: int, limit: int
) -> tuple[int, int]:
    """Put the best children with a value up to `least + limit` in `beam.children`. Returns their count and limit."""
    children, wanted, lanes = beam.children, len(beam.tables) // 2, lane_count(beam.times)
    count, (_, width, words), top = 0, beam.used.shape, (1 << 8 * BYTES // lanes - 1) - 1
    for node in range(nodes):
        slot = at(beam.slots, level % 2 * width + node)
        forced = max(at(beam.pinned, level), at(beam.follower, at(beam.fields, slot * FIELDS + LAST_JOB)))
        start, stop = (0, alive) if forced == FREE else (forced, forced + 1)
        first = start & -2 * lanes
        offset, word = _offset(heads, beam, slot) - least, (level % 2 * width + node) * words + first // (2 * lanes)
        for column in range(first, stop, 2 * lanes):
            if beam.weights.shape[1]:
                a, b = _estimate(instance, heads, beam, level, slot, column, True, len(beam.setups) > 0)
            else:
                a, b = _estimate(instance, heads, beam, level, slot, column, False, False)
            below = max(min(limit - offset, top), -top) if limit < FAR else top
            bits = (as_bits(a <= below) | as_bits(b <= below) << lanes) & ~at(beam.used, word)
            if stop - column < 2 * lanes:
                bits &= (1 << stop - column) - 1
            if column < start:
                bits &= -1 << start - column
            store(beam.estimates, 0, a)
            store(beam.estimates, lanes, b)
            while bits:
                lane, bits = lowest_bit(bits), bits & bits - 1
                value = max(min(offset + at(beam.estimates, lane), FAR), -FAR)
                put(children, count, (value << VALUE_SHIFT) + (node << COLUMN_BITS) + column + lane)
                count += 1
            word += 1
        if count > 2 * wanted or (node == nodes - 1 and count > wanted):
            select_smallest(children, count, wanted)
            count, limit = wanted, children[wanted] >> VALUE_SHIFT
    return count, limit
