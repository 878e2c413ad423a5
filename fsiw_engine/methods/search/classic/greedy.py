"""Iterated greedy for the makespan, one chain for each worker."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fsiw_engine.kernels.classic.chance import seeded
from fsiw_engine.kernels.classic.iterated_greedy import Chain, GreedyLine, iterate_greedy
from fsiw_engine.methods.search.classic.incumbent import Incumbent


@dataclass(frozen=True)
class GreedyParameters:
    most_removed: int = 8  # jobs in one round
    hot: float = 0.15  # the first temperature, in mean steps with their changeovers
    cold: float = 0.03  # the last one


PARAMETERS = GreedyParameters()


def run_iterated_greedy(incumbent: Incumbent, until: float, parameters: GreedyParameters = PARAMETERS) -> None:
    """Cool once from the incumbent."""
    context, line = incumbent.context, incumbent.line
    (n, m), tables = line.times.shape, GreedyLine.of(line, line.lane_type)
    chains = [
        Chain.at(tables, incumbent.order, incumbent.value, seeded(random))
        for random in context.random.spawn(context.workers_for(64 * n * m))
    ]
    step = float(line.times.mean() + line.setup.mean())
    groups = n * tables.rows.itemsize / 64 + 0.5
    round_seconds = 4e-9 * n * (m + 3) * (1 + line.has_changeovers) * (parameters.most_removed / 2 + 1 + 2 * groups)

    def iterate(chain: Chain, rounds: int, done: float) -> None:
        temperature = step * parameters.hot * (parameters.cold / parameters.hot) ** done
        iterate_greedy(tables, chain, rounds, parameters.most_removed, temperature, context.stop)

    for _ in incumbent.rounds(until, round_seconds, [partial(iterate, chain) for chain in chains]):
        incumbent.offer(chains[np.argmin([chain.values[1] for chain in chains])].best)
