"""Annealing: lift a block of jobs, price the slots near it, and draw one with weight exp(-energy / temperature).

The prices come from `surrogate`, the instance scaled to narrow lanes. Where they are not the true costs, a full
evaluation has the last word (the Metropolis-Hastings rule).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import at, is_raised
from fsiw_engine.jit.registry import VECTOR, inlined, inner, kernel, pasted
from fsiw_engine.kernels.arrays import FREE, Ints
from fsiw_engine.kernels.permutation.insertion.asap_slots import asap_slot_costs
from fsiw_engine.kernels.permutation.insertion.dated_slots import dated_slot_costs
from fsiw_engine.kernels.permutation.insertion.held_slots import TABLES_16, TABLES_32, HeldTables, held_slot_costs
from fsiw_engine.kernels.permutation.insertion.partial_sequence import (
    LENGTH,
    SEQUENCE_16,
    SEQUENCE_32,
    TIMED,
    PartialSequence,
    drop,
    lay_changeovers,
    lift,
)
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.signatures import INSTANCE
from fsiw_engine.kernels.permutation.timing import last_step, time_sequence

BACK, ON = 1, 2  # the sides on which a block is stretched
LONGEST_BATCH = 32
# The columns of a move: the block's first position, its jobs (0 for a swap), the lowest and the highest slot to try,
# where its draws begin in `noise`, and the sides on which to stretch it.
POSITION, JOBS, LOWEST, HIGHEST, NOISE, SIDES = range(6)
_DOUBT = 4  # one move in so many is drawn so many times hotter, in case the surrogate is wrong


class Walk(NamedTuple):
    """One stretch of a random walk. Energies are in the surrogate's units."""

    moves: Ints  # [move, column]
    noise: NDArray[np.float64]  # Gumbel draws: the least energy plus noise is a draw with the wanted weights
    temperature: float
    lateness_weight: float
    cost_scale: float  # from the instance's costs to the surrogate's
    time_scale: float
    dated: bool  # whether the dated kernel is needed
    horizon: int  # how many jobs behind the slots are looked at
    late_behind: Ints  # [position]: how many jobs from there on are late
    room: int  # for the flow times of the undated asap kernel


_WALK = typeof(Walk(np.zeros((1, 6), np.int64), np.zeros(1), 0.0, 0.0, 0.0, 0.0, False, 0, np.zeros(1, np.int64), 0))


@inlined
def _energy(cost: Ints, lateness: Ints, lateness_weight: float, slot: int) -> float:
    return float(at(cost, slot) + lateness_weight * at(lateness, slot))


@inner
def _fit_to_batches(family: Ints, order: Ints, move: Ints) -> None:
    """Stretch the block over its neighbours of the same family, so that it parts from them cheaply."""
    n, first, end, sides = len(order), move[POSITION], move[POSITION] + move[JOBS], move[SIDES]
    while sides & BACK and first and end - first < LONGEST_BATCH and family[order[first - 1]] == family[order[first]]:
        first -= 1
    while sides & ON and end < n and end - first < LONGEST_BATCH and family[order[end]] == family[order[end - 1]]:
        end += 1
    last_slot, span = n - (end - first), move[HIGHEST] - move[LOWEST]
    low = max(0, min(move[LOWEST] + first - move[POSITION], last_slot - span))
    move[POSITION], move[JOBS], move[LOWEST], move[HIGHEST] = first, end - first, low, min(low + span, last_slot)


@pasted
def _draw(
    surrogate: Instance, sequence: PartialSequence, tables: HeldTables, walk: Walk, move: int, block: Ints, heat: float
) -> int:
    """Lift the move's block, and choose its slot."""
    position, low, high, noise = (
        walk.moves[move, POSITION],
        walk.moves[move, LOWEST],
        walk.moves[move, HIGHEST],
        walk.moves[move, NOISE],
    )
    lift(sequence, position, block)
    until = min(sequence.size[LENGTH], high + walk.horizon)
    if surrogate.setup.shape[1] > 1:
        first = min(low, sequence.size[TIMED]) if walk.dated else low
        lay_changeovers(surrogate, sequence, block, max(0, first - tables.lengths[-1]), until)
    if walk.dated:
        dated_slot_costs(surrogate, sequence, block, low, high, until, walk.late_behind[until + len(block)])
    if surrogate.held:
        held_slot_costs(surrogate, sequence, tables, block, low, high)
    elif not walk.dated and not asap_slot_costs(surrogate, sequence, block, low, high, walk.room):
        high = -1
    chosen, least = position, np.inf
    for slot in range(low, high + 1):
        energy = _energy(sequence.cost, sequence.lateness, walk.lateness_weight, slot)
        energy -= heat * walk.noise[np.uint64(noise + slot)]
        if energy < least:
            chosen, least = slot, energy
    return int(chosen)


@inner
def _copy(source: Ints, target: Ints) -> None:
    for h in range(len(target)):
        target[h] = source[h]


@kernel(
    (INSTANCE, SEQUENCE_16, TABLES_16, _WALK, VECTOR, VECTOR), (INSTANCE, SEQUENCE_32, TABLES_32, _WALK, VECTOR, VECTOR)
)
def walk_priced(
    surrogate: Instance, sequence: PartialSequence, tables: HeldTables, walk: Walk, best: Ints, stop: Ints
) -> int:
    """Where the prices are the true costs. Leaves the best sequence met in `best`, and counts the uphill moves."""
    jobs, change, least, uphill = np.empty(len(best), np.int64), 0, 0, 0
    for move in range(len(walk.moves)):
        if is_raised(stop):
            break
        if walk.moves[move, SIDES]:
            _fit_to_batches(surrogate.family, sequence.order, walk.moves[move])
        position, block = walk.moves[move, POSITION], jobs[: walk.moves[move, JOBS]]
        slot = _draw(surrogate, sequence, tables, walk, move, block, walk.temperature)
        drop(surrogate, sequence, block, slot)
        change += sequence.cost[slot] - sequence.cost[position]
        uphill += sequence.cost[slot] > sequence.cost[position]
        if change < least:
            least = change
            _copy(sequence.order, best)
    return uphill


@inner
def _keep_pins(pinned: Ints, is_pinned: NDArray[np.bool_], order: Ints, result: Ints) -> None:
    following = 0
    for h in range(len(result)):
        result[h] = pinned[h]
        while result[h] == FREE:
            result[h] = FREE if is_pinned[order[following]] else order[following]
            following += 1


@inner
def _follow(surrogate: Instance, sequence: PartialSequence, order: Ints, scratch: Ints) -> None:
    """Lay the sequence out anew where it differs from `order`."""
    first, last = 0, len(order)
    while first < last and sequence.order[first] == order[first]:
        first += 1
    while first < last and sequence.order[last - 1] == order[last - 1]:
        last -= 1
    if first < last:
        lift(sequence, first, scratch[first:last])
        drop(surrogate, sequence, order[first:last], first)


@kernel((INSTANCE, INSTANCE, SEQUENCE_32, TABLES_32, _WALK, VECTOR, VECTOR))
def walk_checked(
    instance: Instance,
    surrogate: Instance,
    sequence: PartialSequence,
    tables: HeldTables,
    walk: Walk,
    best: Ints,
    stop: Ints,
) -> int:
    """As `walk_priced`, for any instance."""
    n, m = instance.times.shape
    jobs, order, trial = np.empty(n, np.int64), sequence.order.copy(), np.empty(n, np.int64)
    end, setup, is_pinned = np.empty((n, m), np.int64), np.empty((n, m), np.int64), np.zeros(n, np.bool_)
    least = current = time_sequence(instance, order, end, setup)
    uphill = 0
    for h in range(n - 1, -1, -1):
        job = order[h]
        is_pinned[job] = instance.pinned[h] != FREE
        walk.late_behind[h] = walk.late_behind[h + 1] + (end[h, last_step(instance.times, job)] > instance.due[job])
    for move in range(len(walk.moves)):
        if is_raised(stop):
            break
        if walk.moves[move, SIDES]:
            _fit_to_batches(surrogate.family, sequence.order, walk.moves[move])
        position, block, noise = walk.moves[move, POSITION], jobs[: walk.moves[move, JOBS]], walk.moves[move, NOISE]
        foreseen, slot = (
            0.0,
            walk.moves[move, LOWEST] + noise % (walk.moves[move, HIGHEST] + 1 - walk.moves[move, LOWEST]),
        )
        if len(block):
            heat = walk.temperature * (1 if noise % _DOUBT else _DOUBT)
            slot = _draw(surrogate, sequence, tables, walk, move, block, heat)
            drop(surrogate, sequence, block, slot)
            foreseen = _energy(sequence.cost, sequence.lateness, walk.lateness_weight, slot) / heat
            foreseen -= _energy(sequence.cost, sequence.lateness, walk.lateness_weight, position) / heat
        if slot == position:
            continue
        _copy(sequence.order, jobs)
        if not walk.moves[move, JOBS]:
            jobs[position], jobs[slot] = order[slot], order[position]
        _keep_pins(instance.pinned, is_pinned, jobs, trial)
        rank = time_sequence(instance, trial, end, setup)
        if rank < least:
            least = rank
            _copy(trial, best)
        (lateness, cost), (present_lateness, present_cost) = rank, current
        change = (cost - present_cost) * walk.cost_scale
        change += (lateness - present_lateness) * walk.time_scale * walk.lateness_weight
        if change <= 0 or change / walk.temperature - foreseen < np.exp(-walk.noise[noise + n]):
            order, trial, current, uphill = trial, order, rank, uphill + (change > 0)
        _follow(surrogate, sequence, order, jobs)
    return uphill
