"""Searches for the makespan alone: iterated greedy, and beams from both ends."""

from functools import partial

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.classic.chance import seeded
from fsiw_engine.kernels.classic.frontier import Frontier, widest_frontier
from fsiw_engine.kernels.classic.iterated_greedy import Chain, GreedyLine, iterate_greedy
from fsiw_engine.kernels.classic.two_ended_beam import NONE_EXISTS, bytes_per_node, two_ended_beam
from fsiw_engine.kernels.lane_arrays import in_whole_vectors
from fsiw_engine.methods.search.classic.incumbent import Incumbent
from fsiw_engine.methods.search.context import MEMORY

# The beams. A stride is how far the boldest target lies below the incumbent, as a share of it.
_GROWTH = 1.5  # of the width, from round to round
_FIRST_STRIDE = 0.01
_LEAST_STRIDE = 0.001
_IDLE_WEIGHTS = (0.1, 3.0)  # the range of the weight of the idle shares in a node's score

# Iterated greedy.
_MOST_REMOVED = 8  # jobs in one round
_HOT = 0.15  # the first temperature, in mean steps with their changeovers
_COLD = 0.03  # the last one


def run_iterated_greedy(incumbent: Incumbent, until: float) -> None:
    """Cool once from the incumbent, with one chain for each worker."""
    context, line = incumbent.context, incumbent.line
    (n, m), tables = line.times.shape, GreedyLine.of(line, line.lane_type)
    chains = [
        Chain.at(tables, incumbent.order, incumbent.value, seeded(random))
        for random in context.random.spawn(context.workers_for(64 * n * m))
    ]
    step = float(line.times.mean() + line.setup.mean())
    groups = n * tables.rows.itemsize / 64 + 0.5
    round_seconds = 4e-9 * n * (m + 3) * (1 + line.has_changeovers) * (_MOST_REMOVED / 2 + 1 + 2 * groups)

    def iterate(chain: Chain, rounds: int, done: float) -> None:
        temperature = step * _HOT * (_COLD / _HOT) ** done
        iterate_greedy(tables, chain, rounds, _MOST_REMOVED, temperature, context.stop)

    for _ in incumbent.rounds(until, round_seconds, [partial(iterate, chain) for chain in chains]):
        incumbent.offer(chains[np.argmin([chain.values[1] for chain in chains])].best)


def widen_two_ended_beams(incumbent: Incumbent, until: float) -> None:
    """Each round is wider than the one before, and the last takes all the time that is left.

    A beam's makespan tends to lie just below the one that it has to beat, so each gets a target well below the
    incumbent. A beam that never overflows proves that nothing is better.
    """
    context, line = incumbent.context, incumbent.line
    (n, m), times = line.times.shape, in_whole_vectors(line.times.T, np.int32)
    widest = widest_frontier(n, bytes_per_node(n, m), MEMORY // context.workers)
    node_seconds, pace = 1e-9 * n * (100 + 10 * m + n * (5 + m / 2)), 1.0
    width, stride, lower_bound = 2.0, _FIRST_STRIDE, 0

    def grow(width: int, target: int, idle_weight: float) -> tuple[int, Ints]:
        order, frontier = np.empty(n, np.int64), Frontier.of(n, width)
        return two_ended_beam(times, line.ready, frontier, target, idle_weight, order, context.stop), order

    while incumbent.goes_on(until) and widest:
        affordable = (until - context.now) / (pace * node_seconds)
        if affordable < max(1, width / _GROWTH / 2):
            return
        nodes = int(min(widest, affordable if affordable < (1 + _GROWTH / 2) * width else width))
        strides = np.linspace(stride, 0, context.workers) if context.workers > 1 else context.random.random(1) * stride
        targets = [max(incumbent.value - int(share * incumbent.value), lower_bound + 1) for share in strides]
        least, most = _IDLE_WEIGHTS
        weights = (least * (most / least) ** context.random.random(context.workers)).tolist()
        tasks = [partial(grow, nodes, *aim) for aim in zip(targets, weights, strict=True)]
        results, taken = context.work(tasks, nodes * node_seconds + 3e-4)
        pace = max(taken / (nodes * node_seconds + 3e-4), 0.8 * pace)  # a beam that dies early says little
        for target, (makespan, order) in zip(targets, results, strict=True):
            if makespan >= 0:
                incumbent.offer(order)
            elif makespan == NONE_EXISTS:
                lower_bound = max(lower_bound, target)
        incumbent.is_optimal |= lower_bound >= incumbent.value
        stride = stride * 1.3 if results[0][0] >= 0 else max(stride / 2, _LEAST_STRIDE)
        width = min(width * _GROWTH, widest)
