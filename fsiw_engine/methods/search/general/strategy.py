"""How the time of a search is spent."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fsiw_engine.kernels.general.shop import FROZEN, Queues, Shop
from fsiw_engine.methods.search.general.cooling import Cooling
from fsiw_engine.methods.search.general.incumbent import QueueSearch
from fsiw_engine.methods.search.general.listed.listing import can_be_listed
from fsiw_engine.methods.search.general.listed.strategy import ListSearch
from fsiw_engine.methods.search.general.packing import packed
from fsiw_engine.methods.search.general.population import Population
from fsiw_engine.methods.search.general.starts import promising_orders
from fsiw_engine.methods.search.general.walker import Walker
from fsiw_engine.timing.general.queues import lifted_out, settle


@dataclass(frozen=True)
class StrategyParameters:
    """A cycle anneals the entry order under the dispatching rule, and then the queues themselves."""

    by_order: Cooling = Cooling(cost=(1.2, 0.15), lateness=(0.8, 0.01))
    by_queues: Cooling = Cooling(cost=(1.6, 0.17), lateness=(0.1, 0.004), late_heat=10, load=1.5)
    refining: Cooling = Cooling(cost=(1.0, 0.1), lateness=(0.3, 0.004))
    rough_share: float = 0.6  # of the rest, for a step list that is not exact
    starts_share: float = 0.2  # of a cycle at most
    order_share: float = 0.08
    listed_order_share: float = 0.005  # a step list soon finds the outline itself
    tied_order_share: float = 0.3  # with ties, a move of one step takes nearly as long to time as a new order
    seconds_per_squared_step: float = 1e-4  # a longer cycle than this gains less than another one
    shortest_cycle: float = 0.04  # seconds
    longest_refining: float = 10.0
    seconds_per_step_in_full: float = 3e-6  # nominal, for a trial on the full timing


PARAMETERS = StrategyParameters()


def search_queues(search: QueueSearch) -> None:
    """Improve `search.best` until the search is finished."""
    shop = search.problem
    if search.finished or not shop.facts["shortest"][shop.facts["firmness"] < FROZEN].any():
        return
    if search.rank[0]:
        search.consider(lifted_out(shop, search.best, np.flatnonzero(shop.jobs["frozen"] == 0)))
    compact = _timed(search)
    if compact is None:
        _descend(search)
        return
    population = Population(search, compact, partial(Walker, compact))
    start = population.walkers[0].present
    longest = max(PARAMETERS.seconds_per_squared_step * len(compact.queue) ** 2, PARAMETERS.shortest_cycle)
    lists = ListSearch(search, compact) if _suits_a_list(compact) else None
    order_share = PARAMETERS.tied_order_share if shop.has_ties else PARAMETERS.order_share
    order_share = PARAMETERS.listed_order_share if lists else order_share
    while not search.finished:
        left = search.limit - search.now
        seconds = left / max(round(left / longest), 1) if left < np.inf else longest
        until = search.now + seconds
        population.begin(partial(Walker.take, queues=start))
        if len(compact.slots) > 1:
            ordered = _best_order(population, start, search.now + PARAMETERS.starts_share * seconds)
            population.begin(partial(Walker.take, queues=ordered, by_order=True))
            population.anneal(PARAMETERS.by_order, search.now + order_share * seconds)
            population.begin(partial(Walker.take, queues=population.leader.best))
        if lists is None:
            population.anneal(PARAMETERS.by_queues, until)
        elif lists.listing.is_exact:
            lists.anneal(population.leader.shop, until)
        else:
            lists.anneal(population.leader.shop, search.now + PARAMETERS.rough_share * (until - search.now))
            population.begin(partial(Walker.take, queues=search.best))
            population.anneal(PARAMETERS.refining, until)
        search.work([], max(until - search.now, 0))


def refine_queues(search: QueueSearch) -> None:
    """Improve `search.best`, which is good already, without leaving its outline."""
    compact = None if search.finished else _timed(search)
    if compact is None:
        return
    population = Population(search, compact, partial(Walker, compact))
    while not search.finished:
        until = min(search.limit, search.now + PARAMETERS.longest_refining)
        population.begin(partial(Walker.take, queues=search.best))
        population.anneal(PARAMETERS.refining, until)
        search.work([], max(until - search.now, 0))


def _suits_a_list(shop: Shop) -> bool:
    """Down a line the full timing spares most steps, which outweighs the lanes once those must look calendars up."""
    has_own_hours = (shop.machines["calendar"] != shop.plant).any()
    return can_be_listed(shop) and not (shop.in_line and has_own_hours and not shop.has_ties)


def _timed(search: QueueSearch) -> Shop | None:
    """The incumbent in the search's own timing; None if that can't time it."""
    settle(search.timed, search.best)
    shop = packed(search.timed)
    for tries in (shop.tries, search.problem.tries):
        walker = Walker(shop._replace(tries=tries), 0)
        walker.take(search.best)
        if walker.is_timed:
            walker.shop.jobs["may_stray"] = walker.shop.jobs["strays"]
            walker.forget_best()
            return walker.shop
    return None


def _descend(search: QueueSearch) -> None:
    """For the rare plan whose frozen work locks the line: move one job at a time in the order, on the full timing."""
    shop, slots = search.problem, search.slots
    while len(slots) and not search.finished:
        source, target = search.random.integers(len(slots), size=2)
        order, jobs = search.best.order.copy(), search.best.order[slots]
        order[slots] = np.insert(np.delete(jobs, source), target, jobs[source])
        lifted = jobs if search.random.integers(2) else jobs[source : source + 1]
        search.consider(lifted_out(shop, search.best, lifted)._replace(order=order))
        search.work([], PARAMETERS.seconds_per_step_in_full * (len(shop.queue) + 100))


def _best_order(population: Population[Walker], start: Queues, until: float) -> Queues:
    walker, tried = population.walkers[0], []
    slots = walker.shop.slots
    for jobs in promising_orders(population.search.problem, start.order[slots]):
        order = start.order.copy()
        order[slots] = jobs
        tried.append((walker.take(start._replace(order=order), by_order=True), order))
        if population.search.finished or population.search.now > until:  # with thousands of routes, each takes long
            break
    return start._replace(order=min(tried, key=lambda pair: pair[0])[1])
