"""A slow search on the full timing, for the rare plan whose frozen work locks the line."""

import numpy as np

from fsiw_engine.methods.search.general.incumbent import QueueSearch
from fsiw_engine.timing.general.queues import completed, lifted_out

_WORK_PER_STEP = 3e-6  # nominal seconds, for one trial


def descend(search: QueueSearch) -> None:
    """Move one job at a time in the order, and keep each move that ranks better."""
    shop, slots = search.problem, search.slots
    while len(slots) and not search.finished:
        source, target = search.random.integers(len(slots), size=2)
        order, jobs = search.best.order.copy(), search.best.order[slots]
        order[slots] = np.insert(np.delete(jobs, source), target, jobs[source])
        lifted = jobs if search.random.integers(2) else jobs[source : source + 1]
        search.consider(completed(shop, lifted_out(shop, search.best, lifted)._replace(order=order), search.steps))
        search.work([], _WORK_PER_STEP * (len(search.steps) + 100))
