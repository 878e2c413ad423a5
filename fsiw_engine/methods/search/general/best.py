"""`best` on any line."""

from contextlib import closing
from math import inf

from fsiw_engine.kernels.general.shop import Queues, Shop
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.methods.search.classic.parallel import anneal_from_both_ends, has_equal_machines
from fsiw_engine.methods.search.classic.shops import search_as_classic
from fsiw_engine.methods.search.general.incumbent import QueueSearch
from fsiw_engine.methods.search.general.packing import is_plain
from fsiw_engine.methods.search.general.strategy import refine_queues, search_queues

_OPEN_ENDED_SECONDS = 60.0  # for the classic searches, in a run without a limit
_PARALLEL_SHARE = 0.6


def best(shop: Shop, start: Queues, run: Run, least_cost: int = 0) -> Outcome:
    """Search the machines and the queues, until the time is over or `least_cost` is reached with no job late.

    The result never ranks worse than `start`, which is complete.
    """
    with closing(QueueSearch(shop, start, run, (0, 0, least_cost))) as search:
        until = _OPEN_ENDED_SECONDS if search.limit == inf else search.limit
        proven = search_as_classic(search, until, search.consider)
        if is_classic_parallel(shop):
            anneal_from_both_ends(search, search.now + _PARALLEL_SHARE * (until - search.now), search.consider)
            refine_queues(search)
        elif not proven:
            search_queues(search)
        return Outcome(search.best.order, proven=proven or search.is_perfect, queues=search.best)


def is_classic_parallel(shop: Shop) -> bool:
    """Whether all that counts is the makespan on stations of equal machines, with free queues between them."""
    has_delays = shop.has_limits or shop.setup.any() or shop.steps["rest"].any() or shop.machines["resumes"].any()
    is_bare = is_plain(shop) and not has_delays
    has_choice = len(shop.machines) > len(shop.stations) and len(shop.jobs) > 1
    return shop.by_makespan and shop.overtaking and is_bare and has_choice and has_equal_machines(shop)
