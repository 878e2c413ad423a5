"""Lateness and asap cost of a block in each slot, with changeovers and dates: one whole sequence to a lane."""

from typing import Any

import numpy as np

from fsiw_engine.jit.lanes import at, choose, lane_count, lane_numbers, load, put, splat, store, widest
from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.lane_arrays import LaneArray, LaneType
from fsiw_engine.kernels.permutation.insertion.partial_sequence import FLOW, LATENESS, MARGIN, TIMED, PartialSequence
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.timing import last_step


def for_lanes(instance: Instance) -> tuple[Instance, LaneType]:
    """The instance without the due dates that no asap schedule can miss, and the lanes that its times then fit."""
    horizon = instance.horizon
    fits = horizon - min(0, int(instance.due.min())) < 1 << 30
    reachable = instance._replace(due=np.where(instance.due < horizon, instance.due, NEVER))
    return reachable, np.int32 if fits else np.int64


@inner
def _run_without_block(instance: Instance, sequence: PartialSequence, until: int) -> None:
    times, ends, before, row, (m, pitch) = (
        sequence.times,
        sequence.ends,
        sequence.before,
        sequence.row,
        sequence.times.shape,
    )
    if not sequence.size[TIMED]:
        for k in range(m):
            ends[k, MARGIN] = instance.ready[k]
    for k in range(m):
        row[k] = ends[k, MARGIN + sequence.size[TIMED]]
    for h in range(sequence.size[TIMED], until):
        job = sequence.order[h]
        time = instance.release[job]
        for k in range(m):
            cell = k * pitch + MARGIN + h
            time = max(time, at(row, k) + at(sequence.setup, cell)) + at(times, cell)
            put(row, k, time)
            put(ends, cell + 1, time)
        before[FLOW, h + 1] = before[FLOW, h] + time - row[0]
        before[LATENESS, h + 1] = before[LATENESS, h] + max(0, row[last_step(instance.times, job)] - instance.due[job])
    sequence.size[TIMED] = max(sequence.size[TIMED], until)


@inlined
def _lateness(instance: Instance, state: LaneArray, job: int) -> Any:
    if instance.due[job] == NEVER:
        return splat(state, 0)
    return max(load(state, last_step(instance.times, job) * lane_count(state)) - instance.due[job], 0)


@inner
def dated_slot_costs(
    instance: Instance, sequence: PartialSequence, block: Ints, low: int, high: int, until: int, late_behind: int
) -> None:
    """Fill `sequence.cost` and `sequence.lateness` for the slots from `low` to `high`. Changeovers must be laid.

    Only the jobs before position `until` are run. Of the others, `late_behind` are taken to be late by any delay.
    """
    _run_without_block(instance, sequence, high)
    times, state, (m, pitch), lanes = sequence.times, sequence.state, sequence.times.shape, lane_count(sequence.state)
    for first in range(low, high + 1, lanes):
        slots, column = lane_numbers(state) + first, MARGIN + first
        flow = late = changeovers = widest(splat(state, 0))
        for k in range(m):
            cell = k * pitch + column
            store(state, k * lanes, load(sequence.ends, cell))
            changeovers += widest(load(sequence.entering, cell) + load(sequence.change, cell))
        for i in range(len(block)):
            job = block[i]
            time = splat(state, instance.release[job])
            for k in range(m):
                own = sequence.block_setup[i, k]
                setup = load(sequence.entering, k * pitch + column) if own < 0 else splat(state, own)
                time = max(time, load(state, k * lanes) + setup) + instance.times[job, k]
                store(state, k * lanes, time)
            flow += widest(time - load(state, 0))
            late += widest(_lateness(instance, state, job))
        settled = first + lanes - 1  # behind this position all lanes take the same jobs with the same changeovers
        for k in range(m):
            settled = max(settled, at(sequence.changed_at, k * pitch + MARGIN + min(first + lanes - 1, high)))
        for h in range(first, until):
            job, behind = sequence.order[h], slots <= h
            time = splat(state, instance.release[job])
            for k in range(m):
                cell, was = k * pitch + column, load(state, k * lanes)
                free = was + at(sequence.setup, cell - first + h)
                if h <= settled:
                    free += load(sequence.change, cell) & (load(sequence.changed_at, cell) == h)
                time = max(time, free) + at(times, cell - first + h)
                store(state, k * lanes, choose(behind, time, was) if h <= settled else time)
            flow += widest((time - load(state, 0)) & behind)
            late += widest(_lateness(instance, state, job) & behind)
        cost = flow * instance.wait_cost + changeovers * instance.changeover_cost
        for k in range(m):
            cost += widest(load(state, k * lanes)) * instance.idle_cost[k]
        store(sequence.cost, first, cost)
        store(sequence.lateness, first, late + widest(load(state, (m - 1) * lanes)) * late_behind)
    for slot in range(low, high + 1):
        sequence.cost[slot] += instance.wait_cost * sequence.before[FLOW, slot]
        sequence.lateness[slot] = sequence.lateness[slot] + sequence.before[LATENESS, slot] if instance.due_first else 0
