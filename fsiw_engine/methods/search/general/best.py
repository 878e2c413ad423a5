"""`best` on any line."""

from contextlib import closing

from fsiw_engine.kernels.general.shop import Queues, Shop
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.methods.search.general.incumbent import QueueSearch
from fsiw_engine.methods.search.general.strategy import search_queues


def best(shop: Shop, start: Queues, run: Run) -> Outcome:
    """Search the machines and the queues. The result never ranks worse than `start`, which is complete."""
    with closing(QueueSearch(shop, start, run)) as search:
        search_queues(search)
        return Outcome(search.best.order, proven=search.is_perfect, queues=search.best)
