"""How the time for a step list is spent: on the due dates while any is missed, and then on the cost."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from operator import methodcaller
from typing import NamedTuple

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.shop import Shop
from fsiw_engine.methods.search.general.cooling import Cooling
from fsiw_engine.methods.search.general.incumbent import QueueSearch
from fsiw_engine.methods.search.general.listed.graph_walker import GraphWalker, is_bare
from fsiw_engine.methods.search.general.listed.list_walker import ListWalker
from fsiw_engine.methods.search.general.listed.listing import Listing
from fsiw_engine.methods.search.general.listed.sweep_walker import SweepWalker, can_be_swept
from fsiw_engine.methods.search.general.population import Population


@dataclass(frozen=True)
class ListParameters:
    """Shares are of the time that is left in the cycle."""

    by_graph: Cooling = Cooling(cost=(25, 6), lateness=(1, 1))
    choice_cools: float = 0.5  # by this power of the machines that a step can choose from
    sweeping: Cooling = Cooling(cost=(1, 1), lateness=(0.03, 0.003))
    for_dates: Cooling = Cooling(cost=(100, 10), lateness=(1.6, 0.2))
    for_cost: Cooling = Cooling(cost=(1.1, 0.3), lateness=(0.1, 0.004), late_heat=8, load=2)
    for_makespan: Cooling = Cooling(cost=(8, 1), lateness=(0.1, 0.004))
    still_late: Cooling = Cooling(cost=(1, 0.17), lateness=(0.01, 0.002))
    sweep_share: float = 0.5
    dates_share: float = 0.9
    race_share: float = 0.08
    seconds_per_squared_step: float = 1.5e-6  # of one cycle for the dates
    many_steps: int = 1000  # more are swept first, and then annealed so much colder that the sweeps' gain is kept
    size_cools: float = 1.5  # by this power of their number


PARAMETERS = ListParameters()


class _Found(NamedTuple):
    lateness: int
    decision: Ints


class ListSearch:
    """`shop` is packed."""

    def __init__(self, search: QueueSearch, shop: Shop) -> None:
        self._search, self._shop, self.listing = search, shop, Listing(shop)
        self._dates_first: bool | None = None

    def anneal(self, timed: Shop, until: float) -> None:
        """One cycle, from the queues of a shop that has been timed."""
        own, shop, decision = PARAMETERS, self.listing.list, self.listing.decision(timed)
        if is_bare(shop):
            colder = (len(shop.able) / len(shop.order)) ** -own.choice_cools
            self._graphs.begin(methodcaller("take", decision))
            self._graphs.anneal(replace(own.by_graph, cost=_times(own.by_graph.cost, colder)), until)
            return
        if self._dates_first is None:
            self._dates_first, decision = self._race(decision, until)
        cooling = own.for_makespan if shop.by_makespan else own.for_cost
        if self._dates_first:
            lateness, decision = self._meet_dates(decision, self._after(own.dates_share, until))
            cooling = own.still_late if lateness else cooling
        _annealed(self._costs, decision, cooling, until)

    def _race(self, decision: Ints, until: float) -> tuple[bool, Ints]:
        """Whether a short walk leaves less lateness if it ignores the cost, and the better decision.

        Down a line, or where dates can nearly be met, the cost leads to tight plans. Else it is in the way.
        """
        own = PARAMETERS
        if self._shop.in_line or not self.listing.list.jobs["priority"].any():
            return False, decision
        both = _annealed(self._costs, decision, own.for_cost, self._after(own.race_share, until), while_late=True)
        if not both.lateness:
            return False, both.decision
        dates = self._meet_dates(decision, self._after(own.race_share, until))
        return (True, dates.decision) if dates.lateness < both.lateness else (False, both.decision)

    def _meet_dates(self, decision: Ints, until: float) -> _Found:
        """Which jobs are given up is settled while it is hot, so it heats the best again and again."""
        own, shop, search = PARAMETERS, self.listing.list, self._search
        colder = min(own.many_steps / len(shop.order), 1) ** own.size_cools
        if colder < 1 and can_be_swept(shop):
            end = self._after(own.sweep_share, until)
            decision = _annealed(self._sweeps, decision, own.sweeping, end, while_late=True).decision
        cooling = replace(own.for_dates, lateness=_times(own.for_dates.lateness, colder))
        cycles = max(int((until - search.now) / (own.seconds_per_squared_step * (len(shop.order) + 100) ** 2)), 1)
        for left in range(cycles, 0, -1):
            found = _annealed(self._dates, decision, cooling, self._after(1 / left, until), while_late=True)
            decision = found.decision
            if search.finished or not found.lateness:
                break
        return found

    def _after(self, share: float, until: float) -> float:
        return self._search.now + share * (until - self._search.now)

    @cached_property
    def _graphs(self) -> Population[GraphWalker]:
        return Population(self._search, self._shop, partial(GraphWalker, self.listing))

    @cached_property
    def _sweeps(self) -> Population[ListWalker]:
        return Population(self._search, self._shop, partial(SweepWalker, self.listing, self.listing.list))

    @cached_property
    def _dates(self) -> Population[ListWalker]:
        """Waits are left out: holding takes another pass, and changes no job's end."""
        shop = self.listing.list._replace(holds=False, wait_cost=0)
        return Population(self._search, self._shop, partial(ListWalker, self.listing, shop))

    @cached_property
    def _costs(self) -> Population[ListWalker]:
        return Population(self._search, self._shop, partial(ListWalker, self.listing, self.listing.list))


def _annealed(
    population: Population[ListWalker], decision: Ints, cooling: Cooling, until: float, *, while_late: bool = False
) -> _Found:
    population.begin(methodcaller("take", decision))
    population.anneal(cooling, until, while_late=while_late)
    return _Found(population.leader.best_score.lateness, population.leader.best_decision)


def _times(temperatures: tuple[float, float], factor: float) -> tuple[float, float]:
    return temperatures[0] * factor, temperatures[1] * factor
