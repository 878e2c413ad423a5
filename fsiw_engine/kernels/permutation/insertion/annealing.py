"""Annealing: lift a block of jobs, price the slots near it, and draw one with weight exp(-energy / temperature).

The prices come from `guide`, the instance in lanes' terms. Where they are not the true costs, a full evaluation has
the last word (the Metropolis-Hastings rule).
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
from fsiw_engine.kernels.permutation.insertion.lineup import LINEUP_16, LINEUP_32, Lineup, drop, lay_changeovers, lift
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.signatures import INSTANCE
from fsiw_engine.kernels.permutation.timing import last_step, time_sequence

BACK, ON = 1, 2  # the sides on which a block is stretched
LONGEST_BATCH = 32


class Walk(NamedTuple):
    """One stretch of a random walk. Energies are in the guide's units."""

    # Rows of (position, jobs in the block or 0 for a swap, lowest slot, highest slot, place in `noise`, sides).
    moves: Ints
    noise: NDArray[np.float64]  # Gumbel draws: the least energy plus noise is a draw with the wanted weights
    temperature: float
    lateness_weight: float
    cost_scale: float  # from the instance's costs to the guide's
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
    n, first, end, sides = len(order), move[0], move[0] + move[1], move[5]
    while sides & BACK and first and end - first < LONGEST_BATCH and family[order[first - 1]] == family[order[first]]:
        first -= 1
    while sides & ON and end < n and end - first < LONGEST_BATCH and family[order[end]] == family[order[end - 1]]:
        end += 1
    last_slot, span = n - (end - first), move[3] - move[2]
    low = max(0, min(move[2] + first - move[0], last_slot - span))
    move[0], move[1], move[2], move[3] = first, end - first, low, min(low + span, last_slot)


@pasted
def _draw(guide: Instance, lineup: Lineup, tables: HeldTables, walk: Walk, move: int, block: Ints, heat: float) -> int:
    """Lift the move's block, and choose its slot."""
    position, low, high, noise = walk.moves[move, 0], walk.moves[move, 2], walk.moves[move, 3], walk.moves[move, 4]
    lift(lineup, position, block)
    until = min(lineup.size[0], high + walk.horizon)
    if guide.setup.shape[1] > 1:
        first = min(low, lineup.size[1]) if walk.dated else low
        lay_changeovers(guide, lineup, block, max(0, first - tables.lengths[-1]), until)
    if walk.dated:
        dated_slot_costs(guide, lineup, block, low, high, until, walk.late_behind[until + len(block)])
    if guide.held:
        held_slot_costs(guide, lineup, tables, block, low, high)
    elif not walk.dated and not asap_slot_costs(guide, lineup, block, low, high, walk.room):
        high = -1
    chosen, least = position, np.inf
    for slot in range(low, high + 1):
        energy = _energy(lineup.cost, lineup.lateness, walk.lateness_weight, slot)
        energy -= heat * walk.noise[np.uint64(noise + slot)]
        if energy < least:
            chosen, least = slot, energy
    return int(chosen)


@inner
def _copy(source: Ints, target: Ints) -> None:
    for h in range(len(target)):
        target[h] = source[h]


@kernel(
    (INSTANCE, LINEUP_16, TABLES_16, _WALK, VECTOR, VECTOR), (INSTANCE, LINEUP_32, TABLES_32, _WALK, VECTOR, VECTOR)
)
def walk_priced(guide: Instance, lineup: Lineup, tables: HeldTables, walk: Walk, best: Ints, stop: Ints) -> int:
    """Where the prices are the true costs. Leaves the best sequence met in `best`, and counts the uphill moves."""
    jobs, change, least, uphill = np.empty(len(best), np.int64), 0, 0, 0
    for move in range(len(walk.moves)):
        if is_raised(stop):
            break
        if walk.moves[move, 5]:
            _fit_to_batches(guide.family, lineup.order, walk.moves[move])
        position, block = walk.moves[move, 0], jobs[: walk.moves[move, 1]]
        slot = _draw(guide, lineup, tables, walk, move, block, walk.temperature)
        drop(guide, lineup, block, slot)
        change += lineup.cost[slot] - lineup.cost[position]
        uphill += lineup.cost[slot] > lineup.cost[position]
        if change < least:
            least = change
            _copy(lineup.order, best)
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
def _follow(guide: Instance, lineup: Lineup, order: Ints, scratch: Ints) -> None:
    """Lay the lineup out anew where it differs from `order`."""
    first, last = 0, len(order)
    while first < last and lineup.order[first] == order[first]:
        first += 1
    while first < last and lineup.order[last - 1] == order[last - 1]:
        last -= 1
    if first < last:
        lift(lineup, first, scratch[first:last])
        drop(guide, lineup, order[first:last], first)


@kernel((INSTANCE, INSTANCE, LINEUP_32, TABLES_32, _WALK, VECTOR, VECTOR))
def walk_checked(
    instance: Instance, guide: Instance, lineup: Lineup, tables: HeldTables, walk: Walk, best: Ints, stop: Ints
) -> int:
    """As `walk_priced`, for any instance."""
    n, m = instance.times.shape
    jobs, order, trial = np.empty(n, np.int64), lineup.order.copy(), np.empty(n, np.int64)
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
        if walk.moves[move, 5]:
            _fit_to_batches(guide.family, lineup.order, walk.moves[move])
        position, block, noise = walk.moves[move, 0], jobs[: walk.moves[move, 1]], walk.moves[move, 4]
        foreseen, slot = 0.0, walk.moves[move, 2] + noise % (walk.moves[move, 3] + 1 - walk.moves[move, 2])
        if len(block):
            heat = walk.temperature * (1 if noise % 4 else 4)  # now and then, doubt the guide
            slot = _draw(guide, lineup, tables, walk, move, block, heat)
            drop(guide, lineup, block, slot)
            foreseen = _energy(lineup.cost, lineup.lateness, walk.lateness_weight, slot) / heat
            foreseen -= _energy(lineup.cost, lineup.lateness, walk.lateness_weight, position) / heat
        if slot == position:
            continue
        _copy(lineup.order, jobs)
        if not walk.moves[move, 1]:
            jobs[position], jobs[slot] = order[slot], order[position]
        _keep_pins(instance.pinned, is_pinned, jobs, trial)
        rank = time_sequence(instance, trial, end, setup)
        if rank < least:
            least = rank
            _copy(trial, best)
        change = (rank[1] - current[1]) * walk.cost_scale
        change += (rank[0] - current[0]) * walk.time_scale * walk.lateness_weight
        if change <= 0 or change / walk.temperature - foreseen < np.exp(-walk.noise[noise + n]):
            order, trial, current, uphill = trial, order, rank, uphill + (change > 0)
        _follow(guide, lineup, order, jobs)
    return uphill
