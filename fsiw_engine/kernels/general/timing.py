"""From queues to the time of every step. docs/methods.md explains it."""

import numpy as np

from fsiw_engine.jit.registry import kernel, part
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.causes import Cause
from fsiw_engine.kernels.general.linking import Steps, link_steps, order_steps, reset_floor
from fsiw_engine.kernels.general.passes import run_backward, run_forward
from fsiw_engine.kernels.general.ranking import rank_steps
from fsiw_engine.kernels.general.shop import NONE, Queues, Shop
from fsiw_engine.kernels.general.signatures import FLAG, QUEUES, SHOP, STEPS


@part
def _soonest(shop: Shop, steps: Steps, turns: Ints, count: int) -> tuple[int, int, int]:
    for v in range(count):
        reset_floor(shop, steps[v])
    run_forward(shop, steps, turns, count)
    return rank_steps(shop, steps, count)


@kernel((SHOP, QUEUES, STEPS, FLAG))
def time_queues(shop: Shop, queues: Queues, steps: Steps, thorough: bool) -> tuple[int, int, int]:
    """Time complete queues into the first `queues.length.sum()` of `steps`. Returns the rank.

    Holding pushes each job's entry as late as the exits and the stations' last ends allow. If `thorough`, those may
    give way too where that pays, which takes longer and never ranks worse.
    """
    last = np.empty(len(queues.order), np.int64)
    count = link_steps(shop, queues, steps, last)
    turns = np.arange(count)
    if shop.has_limits:
        order_steps(queues, steps, count, last, turns)
    rank = _soonest(shop, steps, turns, count)
    if not (shop.held and shop.wait_cost):
        return rank
    exits, station_ends = np.zeros(len(last), np.int64), np.zeros(len(queues.length), np.int64)
    for v in range(count):
        step = steps[v]
        if step.duration:
            exits[step.job], station_ends[step.station] = step.end, max(station_ends[step.station], step.end)
    if not run_backward(shop, steps, turns, count, exits, station_ends):
        return rank
    for v in range(count):
        step = steps[v]
        step.saved_in = NONE
        if step.duration and step.before == NONE and step.late_start > step.start:
            step.floor, step.floor_cause = step.late_start, Cause.HELD.value
    run_forward(shop, steps, turns, count)
    held = rank_steps(shop, steps, count)
    return held if held <= rank else _soonest(shop, steps, turns, count)
