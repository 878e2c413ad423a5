"""`best` on any line."""

from itertools import count

import numpy as np

from fsiw_engine.kernels.arrays import FREE
from fsiw_engine.kernels.general.shop import FROZEN, Queues, Shop
from fsiw_engine.kernels.general.timing import time_queues
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.timing.general.queues import completed, lifted_out, room_for_steps


def best(shop: Shop, start: Queues, run: Run) -> Outcome:
    """Move one job at a time, and keep each move that ranks no worse."""
    steps, random = room_for_steps(shop), np.random.default_rng(run.seed)
    free = np.flatnonzero((shop.pinned == FREE) & (shop.firmness[start.order] != FROZEN))
    queues, rank = start, time_queues(shop, start, steps, False)
    for trial in count() if len(free) else ():
        if run.stopped or (run.iterations is not None and trial >= run.iterations):
            break
        source, target = random.integers(len(free), size=2)
        order, jobs = queues.order.copy(), queues.order[free]
        order[free] = np.insert(np.delete(jobs, source), target, jobs[source])
        lifted = jobs if trial % 2 else jobs[source : source + 1]
        other = completed(shop, lifted_out(shop, queues, lifted)._replace(order=order), steps)
        other_rank = time_queues(shop, other, steps, False)
        run.report(run.elapsed / (run.time_limit or np.inf), other if other_rank < rank else None)
        if other_rank <= rank:
            queues, rank = other, other_rank
    if time_queues(shop, start, steps, True) <= time_queues(shop, queues, steps, True):
        queues = start
    return Outcome(queues.order, queues=queues)
