"""The least makespan on stations of equal machines: annealing of the entry order, from either end of the line."""

from collections.abc import Callable
from functools import partial
from heapq import heapreplace

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.classic.chance import seeded
from fsiw_engine.kernels.classic.parallel import EntryWalk, ParallelLine, anneal_entries
from fsiw_engine.kernels.general.shop import Queues, Shop
from fsiw_engine.methods.search.context import SearchContext, paced_rounds

_NOISE = 8192  # draws
_SECONDS_PER_STEP = 1.5e-8  # nominal, for a whole vector of orders
_SECONDS_BETWEEN_REPORTS = 0.1  # and as much again for each 5,000 steps

_HOT = 0.05  # the first temperature, in mean steps
_COLD = 0.006
_EVENNESS = 0.6  # how far the walk follows the mean end of the last machines, and not the last end


def has_equal_machines(shop: Shop) -> bool:
    """Whether every job visits every station, and takes the same time on each of its machines."""
    shortest = np.repeat(shop.facts["shortest"][shop.step_of], _machines(shop), axis=1)
    return bool(shop.step_of.all() and np.array_equal(shop.time[:-1], shortest.ravel()))


def _machines(shop: Shop) -> Ints:
    return np.asarray(np.diff(shop.stations["last_machine"], prepend=-1), np.int64)


def anneal_from_both_ends(
    context: SearchContext[Shop, Queues], until: float, report: Callable[[Queues], object]
) -> None:
    """One walk for each worker. Every second one runs the line backwards, which can reach other schedules."""
    times, machines = context.problem.facts["shortest"][context.problem.step_of], _machines(context.problem)
    ways = [1 - 2 * (worker % 2) for worker in range(max(context.workers, 2))]
    lines = {way: ParallelLine.of(times[:, ::way], machines[::way]) for way in (1, -1)}
    walks = [EntryWalk.at(lines[way], context.best.order[::way], seeded(context.random)) for way in ways]
    noise = context.random.gumbel(size=_NOISE) * float((lines[1].steps // lines[1].scale).mean())

    def walk(line: ParallelLine, own: EntryWalk, rounds: int, done: float) -> None:
        temperature = _HOT * (_COLD / _HOT) ** done
        anneal_entries(line, own, temperature * noise, _EVENNESS, rounds, context.stop)

    def report_best() -> None:
        way, own = min(zip(ways, walks, strict=True), key=lambda pair: float(pair[1].scores[1]))
        report(served(context.problem, own.best, way))

    tasks, next_report = [partial(walk, lines[way], own) for way, own in zip(ways, walks, strict=True)], context.now
    for _ in paced_rounds(context, until, _SECONDS_PER_STEP * (times.size + 40), tasks):
        if context.now >= next_report:
            report_best()
            next_report = context.now + _SECONDS_BETWEEN_REPORTS * (1 + times.size / 5000)
    report_best()


def served(shop: Shop, order: Ints, way: int) -> Queues:
    """First come, first served, from the first station if `way` is 1, and with time reversed from the last if -1."""
    machines, queues = np.zeros(len(shop.steps), np.int64), []
    jobs, ends = order.tolist(), [0] * len(order)
    for k in range(len(shop.stations))[::way]:
        station, steps = shop.stations[k], shop.step_of[jobs, k].tolist()
        free = [(0, machine) for machine in range(station["first_machine"], station["last_machine"] + 1)]
        for job, v, time in zip(jobs, steps, shop.facts["shortest"][steps].tolist(), strict=True):
            since, machine = free[0]
            ends[job], machines[v] = max(ends[job], since) + time, machine
            heapreplace(free, (ends[job], machine))
        leaving = sorted(range(len(jobs)), key=ends.__getitem__)
        queues.append(shop.step_of[jobs if way > 0 else leaving[::-1], k])
        jobs = leaving
    steps = np.concatenate(queues[::way]).astype(np.int64)
    return Queues(shop.steps["job"][steps[: len(order)]].astype(np.int64), steps, machines)
