"""A line on which no job waits between machines.

There a job's start only depends on the job before it, so the shortest sequence is a travelling salesman's tour.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.classic.chance import seeded
from fsiw_engine.kernels.classic.line import FlowLine
from fsiw_engine.kernels.classic.tours import Tour, iterate_tour, reduce_costs
from fsiw_engine.methods.search.context import SearchContext, paced_rounds

FEWEST_JOBS, MOST_JOBS = 4, 1500  # of a tour; the table of arcs grows with the square

_NEAREST = 10  # successors of a job that moves may give it
_HOT = 0.5  # the first temperature, in mean reduced costs of those arcs
_COLD = 0.05  # the last one


def start_delays(line: FlowLine) -> Ints:
    """[job, next job]: the least time between their starts. Job n is the line as it stands at time 0."""
    ends = np.vstack([np.cumsum(line.times, axis=1), line.ready])
    starts, delays = ends[:-1] - line.times, np.zeros((line.jobs + 1, line.jobs), np.int64)
    for k in range(line.machines):
        np.maximum(delays, ends[:, k, None] + _changeovers(line, k) - starts[:, k], out=delays)
    return delays


def tour_arcs(line: FlowLine, idle_cost: Ints, changeover_cost: int) -> Ints:
    """The arcs of a tour whose length is the cost, up to a constant. Job n is both the start and the end."""
    arcs = np.zeros((line.jobs + 1, line.jobs + 1), np.int64)
    arcs[:, :-1] = int(idle_cost.sum()) * start_delays(line)
    if changeover_cost:
        for k in range(line.machines):
            arcs[:, :-1] += changeover_cost * _changeovers(line, k)
    arcs[:-1, -1] = np.cumsum(line.times, axis=1) @ idle_cost
    return arcs


def as_one_machine(line: FlowLine) -> FlowLine:
    """The first machine alone, with the delays as its changeovers. Every sequence keeps its lateness."""
    n, first = line.jobs, line.times[:, :1].copy()
    setup = np.zeros((1, n + 2, n + 2), np.int64)
    setup[0, 1:, 1:-1] = start_delays(line) - np.append(first, line.ready[0])[:, None]
    return FlowLine.bare(first)._replace(
        family=np.arange(1, n + 1, dtype=np.int64)[:, None],
        setup=setup,
        set_up_for=np.array([n + 1], np.int64),
        ready=line.ready[:1],
        release=line.release,
        due=line.due - line.times[:, 1:].sum(axis=1),
        weight=line.weight,
        by_makespan=line.by_makespan,
    )


def _changeovers(line: FlowLine, k: int) -> Ints | int:
    if not line.has_changeovers:
        return 0
    family = line.family[:, k]
    return np.asarray(line.setup[k][np.append(family, line.set_up_for[k])[:, None], family])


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
    nearest = np.argsort(costs, axis=1, kind="stable")[:, : min(_NEAREST, n)].astype(np.int64)
    scale = max(float(np.take_along_axis(costs, nearest, axis=1).mean()), 1.0)
    cities = np.append(start, n)
    shortest = int(costs[cities, np.roll(cities, -1)].sum())  # above the assignment bound
    tours = [Tour.at(cities, shortest, seeded(random)) for random in context.random.spawn(context.workers)]

    def iterate(tour: Tour, kicks: int, done: float) -> None:
        temperature = scale * _HOT * (_COLD / _HOT) ** done
        iterate_tour(costs, nearest, tour, kicks, temperature, context.stop)

    for _ in paced_rounds(context, until, 2e-6 + 1e-8 * n, [partial(iterate, tour) for tour in tours]):
        leader = min(tours, key=lambda tour: int(tour.values[1]))
        if leader.values[1] < shortest:
            shortest = int(leader.values[1])
            report(np.roll(leader.best, -int(leader.best.argmax()))[1:].copy())
        if not shortest:
            return True
    return False
