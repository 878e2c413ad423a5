"""`best` on any line."""

from contextlib import closing
from math import inf

from fsiw_engine.kernels.general.shop import Queues, Shop
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.methods.search.classic.shops import search_as_classic
from fsiw_engine.methods.search.general.incumbent import QueueSearch
from fsiw_engine.methods.search.general.strategy import search_queues

_OPEN_ENDED_SECONDS = 60.0  # for the classic searches, in a run without a limit


def best(shop: Shop, start: Queues, run: Run) -> Outcome:
    """Search the machines and the queues. The result never ranks worse than `start`, which is complete."""
    with closing(QueueSearch(shop, start, run)) as search:
        until = _OPEN_ENDED_SECONDS if search.limit == inf else search.limit
        proven = search_as_classic(search, until)
        if not proven:
            search_queues(search)
        return Outcome(search.best.order, proven=proven or search.is_perfect, queues=search.best)
