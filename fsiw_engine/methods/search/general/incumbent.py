"""The best queues so far, by the rank that the planner will see."""

import numpy as np

from fsiw_engine.kernels.arrays import NEVER
from fsiw_engine.kernels.general.shop import NONE, Queues, Shop
from fsiw_engine.methods.run import Run
from fsiw_engine.methods.search.context import Rank, Ranked, SearchContext
from fsiw_engine.timing.general.layout import own_copy
from fsiw_engine.timing.general.queues import present_queues, settle


class QueueSearch(SearchContext[Shop, Queues]):
    """A search on any line. It is over once it has reached `bound`, a rank that no queues can beat.

    `timed` has the queues that were ranked last, and `slots` are the positions in the order that are neither frozen
    nor pinned.
    """

    def __init__(self, shop: Shop, start: Queues, run: Run, bound: Rank = (0, 0, 0)) -> None:
        self.timed, self.bound = own_copy(shop), bound
        self.slots = np.flatnonzero(shop.jobs["pin"][start.order] == NONE)
        began = run.elapsed
        super().__init__(shop, run, Ranked(settle(self.timed, start), start))
        if not self.repeatable:
            self.limit -= min(run.elapsed - began, self.limit / 2)  # for ranking the last queues

    @property
    def is_perfect(self) -> bool:
        return self.rank <= self.bound

    def consider(self, queues: Queues) -> Rank:
        """Complete and rank queues, and keep them if they are the best, with their order as the jobs really enter."""
        shop = self.timed
        rank, queues = settle(shop, queues), present_queues(shop)
        if rank < self.rank and shop.overtaking:
            entries = np.where(shop.jobs["first"], shop.held["start"][shop.jobs["first"]], NEVER)
            jobs = queues.order[self.slots]
            queues.order[self.slots] = jobs[np.argsort(entries[jobs], kind="stable")]
            if rank[0]:  # the order decides which limits are given up
                rank = settle(shop, queues)
        self.offer(Ranked(rank, queues))
        return rank
