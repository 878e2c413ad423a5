"""Simulated annealing that weighs a vector of insertions or swaps at once, and draws one or none (a heat bath)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import at, is_raised, lane_count, put, slide
from fsiw_engine.jit.registry import INT, VECTOR, inlined, kernel
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.classic.chance import below, uniform
from fsiw_engine.kernels.classic.line import FLOW_LINE, FlowLine
from fsiw_engine.kernels.classic.neighbours import Neighbours, insertion_values, swap_values

_HOPELESS = 8  # temperatures uphill


class Heat(NamedTuple):
    """Which moves are tried, and how readily they are taken. Shares are of all moves."""

    temperatures: NDArray[np.float64]  # [position]
    noise: NDArray[np.float64]  # Gumbel draws: the least value less noise is a draw with Boltzmann's weights
    swaps: float  # must be 0 with changeovers
    blocks: float  # share of the insertions that move several jobs
    batches: float  # share of the insertions that are stretched, at each end, over the jobs of the same family
    far: float  # share that looks at slots anywhere, and not around the job
    longest_block: int


class OrderWalk(NamedTuple):
    """One chain of the annealing."""

    room: Neighbours
    best: Ints  # the best sequence that it has met
    values: Ints  # of its present and its best sequence
    random: Ints

    @classmethod
    def at(cls, room: Neighbours, value: int, random: Ints) -> "OrderWalk":
        return cls(room, room.order.copy(), np.array([value, value], np.int64), random)


_ONE = np.zeros(1, np.int64)
_HEAT = typeof(Heat(np.zeros(1), np.zeros(1), 0.0, 0.0, 0.0, 0.0, 0))
_WALKERS = [
    typeof(OrderWalk.at(Neighbours.of(FlowLine.bare(_ONE[:, None]), _ONE, dtype), 0, _ONE))
    for dtype in (np.int16, np.int32)
]


@inlined
def _same_family(line: FlowLine, job: int, other: int) -> bool:
    m, same = len(line.ready), True
    for k in range(m):
        one, two = at(line.family, job * m + k), at(line.family, other * m + k)
        same &= one == two or not one or not two
    return same


@inlined
def _block_at(line: FlowLine, order: Ints, position: int, heat: Heat, random: Ints) -> tuple[int, int]:
    """The first position and the length of a random block."""
    n, end = len(order), position + 1
    if uniform(random) < heat.blocks:
        end = min(n, end + 1 + below(random, 1 + below(random, heat.longest_block)))
    if uniform(random) < heat.batches:
        sides = 1 + below(random, 3)
        while sides & 1 and position and _same_family(line, at(order, position - 1), at(order, position)):
            position -= 1
        while sides & 2 and end < n and _same_family(line, at(order, end - 1), at(order, end)):
            end += 1
    return position, end - position


@inlined
def _move_block(order: Ints, position: int, count: int, slot: int, spare: Ints) -> None:
    for i in range(count):
        put(spare, i, at(order, position + i))
    if slot < position:
        slide(order, slot + count, slot, position - slot)
    else:
        slide(order, position, position + count, slot - position)
    for i in range(count):
        put(order, slot + i, at(spare, i))


@kernel(*((FLOW_LINE, walker, _HEAT, INT, VECTOR) for walker in _WALKERS))
def anneal(line: FlowLine, walker: OrderWalk, heat: Heat, moves: int, stop: Ints) -> int:
    """Try so many vectors of moves, and return how many of those taken went uphill."""
    room, random, order = walker.room, walker.random, walker.room.order
    n, lanes, spare = len(order), lane_count(room.lanes_free), np.empty(len(order), np.int64)
    value, sweep, uphill = walker.values[0], below(random, n), 0
    for _ in range(moves):
        if is_raised(stop) or not walker.values[1]:
            break
        sweep = sweep + 1 if sweep + 1 < n else 0  # in order, so that the times before a move are still known
        position, count, temperature = sweep, 0, heat.temperatures[sweep]
        cutoff, is_far = value + int(_HOPELESS * temperature), uniform(random) < heat.far
        if position + 1 < n and uniform(random) < heat.swaps:
            first = position + 1 + (below(random, max(1, n - position - lanes)) if is_far else 0)
            used = swap_values(line, room, position, first, cutoff)
        else:
            position, count = _block_at(line, order, position, heat, random)
            first = position - lanes // 4 - below(random, lanes // 2)
            if is_far:
                first = below(random, n + lanes) - lanes
            first = max(0, min(first, n - count + 1 - lanes))
            used = insertion_values(line, room, position, count, first, cutoff)
        noise = below(random, len(heat.noise) - lanes)
        chosen, least = position, value - temperature * heat.noise[noise + lanes]
        for lane in range(used):
            energy = at(room.values, lane) - temperature * heat.noise[np.uint64(noise + lane)]
            if energy < least and first + lane != position:
                chosen, least = first + lane, energy
        if chosen == position:
            continue
        if count:
            _move_block(order, position, count, chosen, spare)
        else:
            order[position], order[chosen] = order[chosen], order[position]
        room.known[0] = min(room.known[0], position, chosen)
        uphill += room.values[chosen - first] > value
        value = room.values[chosen - first]
        if value < walker.values[1]:
            walker.values[1] = value
            for h in range(n):
                put(walker.best, h, at(order, h))
    walker.values[0] = value
    return uphill
