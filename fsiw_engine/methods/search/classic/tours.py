"""The shortest sequence where each job only depends on the one before it: a travelling salesman's tour."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.classic.chance import seeded
from fsiw_engine.kernels.classic.tours import Tour, iterate_tour, reduce_costs
from fsiw_engine.methods.search.classic.rounds import paced_rounds
from fsiw_engine.methods.search.context import SearchContext

FEWEST_JOBS, MOST_JOBS = 4, 1500  # of a tour; the table of arcs grows with the square


@dataclass(frozen=True)
class TourParameters:
    nearest: int = 10  # successors of a job that moves may give it
    hot: float = 0.5  # the first temperature, in mean reduced costs of those arcs
    cold: float = 0.05  # the last one


PARAMETERS = TourParameters()


def shorten_tour(
    context: SearchContext[Any, Any], arcs: Ints, start: Ints, report: Callable[[Ints], None], until: float
) -> bool:
    """Search from the sequence `start` until then, and `report` each better one. True if the last is proven optimal.

    `arcs` is [job, next job], where job n stands for both the start and the end.
    """
    n, costs = len(start), arcs.copy()
    context.work([partial(reduce_costs, costs, context.stop)], 2e-4 + 5e-8 * n**2.3)
    if context.stop[0]:
        return False
    np.fill_diagonal(costs, NEVER)
    nearest = np.argsort(costs, axis=1, kind="stable")[:, : min(PARAMETERS.nearest, n)].astype(np.int64)
    scale = max(float(np.take_along_axis(costs, nearest, axis=1).mean()), 1.0)
    cities = np.append(start, n)
    shortest = int(costs[cities, np.roll(cities, -1)].sum())  # above the assignment bound
    tours = [Tour.at(cities, shortest, seeded(random)) for random in context.random.spawn(context.workers)]

    def iterate(tour: Tour, kicks: int, done: float) -> None:
        temperature = scale * PARAMETERS.hot * (PARAMETERS.cold / PARAMETERS.hot) ** done
        iterate_tour(costs, nearest, tour, kicks, temperature, context.stop)

    for _ in paced_rounds(context, until, 2e-6 + 1e-8 * n, [partial(iterate, tour) for tour in tours]):
        leader = min(tours, key=lambda tour: int(tour.values[1]))
        if leader.values[1] < shortest:
            shortest = int(leader.values[1])
            report(np.roll(leader.best, -int(leader.best.argmax()))[1:].copy())
        if not shortest:
            return True
    return False
