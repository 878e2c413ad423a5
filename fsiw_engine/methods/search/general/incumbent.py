"""The best queues so far, by the rank that the planner will see."""

import numpy as np

from fsiw_engine.kernels.arrays import FREE, NEVER
from fsiw_engine.kernels.general.shop import FROZEN, Queues, Shop
from fsiw_engine.kernels.general.timing import time_queues
from fsiw_engine.methods.run import Run
from fsiw_engine.methods.search.context import Rank, Ranked, SearchContext
from fsiw_engine.timing.general.queues import room_for_steps


class QueueSearch(SearchContext[Shop, Queues]):
    """A search on any line. It is over once it has reached `bound`, a rank that no queues can beat.

    `steps` hold the times of the queues that were ranked last, and `slots` are the positions in the order that are
    neither frozen nor pinned.
    """

    def __init__(self, shop: Shop, start: Queues, run: Run, bound: Rank = (0, 0, 0)) -> None:
        self.steps, self.bound = room_for_steps(shop), bound
        self.slots = np.flatnonzero((shop.pinned == FREE) & (shop.firmness[start.order] != FROZEN))
        began = run.elapsed
        super().__init__(shop, run, Ranked(time_queues(shop, start, self.steps, True), start))
        if not self.repeatable:
            self.limit -= min(run.elapsed - began, self.limit / 2)  # for ranking the last queues

    @property
    def is_perfect(self) -> bool:
        return self.rank <= self.bound

    def consider(self, queues: Queues) -> Rank:
        """Rank complete queues, and keep them if they are the best, with their order as the jobs really enter."""
        shop, steps = self.problem, self.steps
        rank = time_queues(shop, queues, steps, True)
        if rank < self.rank and shop.overtaking:
            entries = np.full(len(queues.order), NEVER, np.int64)
            np.minimum.at(entries, steps["job"], steps["start"])
            order, jobs = queues.order.copy(), queues.order[self.slots]
            order[self.slots] = jobs[np.argsort(entries[jobs], kind="stable")]
            queues = queues._replace(order=order)
            if rank[0]:  # the order decides which limits are given up
                rank = time_queues(shop, queues, steps, True)
        self.offer(Ranked(rank, queues))
        return rank
