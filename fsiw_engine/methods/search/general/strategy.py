"""How the time of a search is spent."""

from dataclasses import dataclass

import numpy as np

from fsiw_engine.kernels.general.search.layout import FAR, PackedShop
from fsiw_engine.kernels.general.shop import FROZEN
from fsiw_engine.kernels.general.timing import time_queues
from fsiw_engine.methods.search.general.cooling import Cooling
from fsiw_engine.methods.search.general.descent import descend
from fsiw_engine.methods.search.general.incumbent import QueueSearch
from fsiw_engine.methods.search.general.packing import packed
from fsiw_engine.methods.search.general.population import Population
from fsiw_engine.methods.search.general.starts import promising_orders
from fsiw_engine.methods.search.general.walker import Arrangement, Walker
from fsiw_engine.timing.general.queues import completed, lifted_out


@dataclass(frozen=True)
class StrategyParameters:
    """A cycle anneals the entry order under the dispatching rule, and then the queues themselves."""

    by_order: Cooling = Cooling(cost=(1.2, 0.15), lateness=(0.8, 0.01))
    by_queues: Cooling = Cooling(cost=(1.6, 0.17), lateness=(0.1, 0.004), late_heat=10, load=1.5)
    refining: Cooling = Cooling(cost=(1.0, 0.1), lateness=(0.3, 0.004))
    order_share: float = 0.08  # of a cycle
    seconds_per_squared_step: float = 1e-4  # a longer cycle than this gains less than another one
    shortest_cycle: float = 0.04  # seconds
    longest_refining: float = 10.0
    shifts_tried_in_full: int = 40  # how much later a longest wait may be kept, where the usual few tries fail


PARAMETERS = StrategyParameters()


def search_queues(search: QueueSearch) -> None:
    """Improve `search.best` until the search is finished."""
    shop = search.problem
    open_steps = (shop.shortest > 0) & (shop.given_station[:, None] < np.arange(len(shop.passes)))
    if search.finished or not open_steps[shop.firmness != FROZEN].any():
        return
    if search.rank[0]:
        lifted = np.flatnonzero(shop.firmness != FROZEN)
        search.consider(completed(shop, lifted_out(shop, search.best, lifted), search.steps))
    compact = _timed(search)
    if compact is None:
        descend(search)
        return
    population = Population(search, compact)
    start = population.walkers[0].present
    longest = max(PARAMETERS.seconds_per_squared_step * len(compact.queue) ** 2, PARAMETERS.shortest_cycle)
    while not search.finished:
        left = search.limit - search.now
        seconds = left / max(round(left / longest), 1) if left < np.inf else longest
        until = search.now + seconds
        population.begin(start)
        if len(compact.slots) > 1:
            population.begin(_best_order(population, start), by_order=True)
            population.anneal(PARAMETERS.by_order, search.now + PARAMETERS.order_share * seconds, by_order=True)
            population.begin(population.leader.best)
        population.anneal(PARAMETERS.by_queues, until)
        search.work([], max(until - search.now, 0))


def refine_queues(search: QueueSearch) -> None:
    """Improve `search.best`, which is good already, without leaving its outline."""
    compact = None if search.finished else _timed(search)
    if compact is None:
        return
    population = Population(search, compact)
    while not search.finished:
        until = min(search.limit, search.now + PARAMETERS.longest_refining)
        population.begin(population.leader.as_arrangement(search.best))
        population.anneal(PARAMETERS.refining, until)
        search.work([], max(until - search.now, 0))


def _timed(search: QueueSearch) -> PackedShop | None:
    """The incumbent in the search's own timing; None if that can't time it."""
    shop = packed(search.problem, search.best)
    if search.rank[0]:  # the waits that can't be kept now only count as broken
        time_queues(search.problem, search.best, search.steps, False)
        shop.facts["longest"][1:][search.steps["waits_freely"] > 0] = FAR
    for tries in (shop.tries, PARAMETERS.shifts_tried_in_full):
        walker = Walker(shop._replace(tries=tries), 0)
        walker.take(walker.present)
        if walker.is_timed:
            walker.shop.jobs["may_stray"] = walker.shop.jobs["strays"]
            walker.forget_best()
            return walker.shop
    return None


def _best_order(population: Population, start: Arrangement) -> Arrangement:
    walker, tried = population.walkers[0], []
    slots = walker.shop.slots
    for jobs in promising_orders(population.search.problem, start.order[slots].astype(np.int64)):
        order = start.order.copy()
        order[slots] = jobs
        tried.append((walker.take(start._replace(order=order), by_order=True), order))
    return start._replace(order=min(tried, key=lambda pair: pair[0])[1])
