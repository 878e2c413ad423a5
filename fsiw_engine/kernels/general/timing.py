"""From queues to the time of every step. docs/methods.md explains it."""

from typing import Any

import numpy as np

from fsiw_engine.jit.registry import INT, inlined, kernel
from fsiw_engine.kernels.causes import Cause
from fsiw_engine.kernels.general.linking import Steps, link_steps, order_steps, reset_floor
from fsiw_engine.kernels.general.look_ahead import put_off_ends
from fsiw_engine.kernels.general.passes import run_backward, run_forward
from fsiw_engine.kernels.general.ranking import rank_steps
from fsiw_engine.kernels.general.shop import NONE, PLANT, Queues, Shop
from fsiw_engine.kernels.general.signatures import FLAG, QUEUES, SHOP, STEPS

# Under several calendars, looking ahead is a guess. On larger plans than this it is not worth its time.
_MOST_STEPS_GUESSED = 600


@inlined
def _hold(step: Any, entry: int) -> None:
    if step.duration and step.before == NONE and entry > step.floor:
        step.floor, step.floor_cause = entry, Cause.HELD.value


@kernel((SHOP, INT))
def looks_ahead(shop: Shop, count: int) -> bool:
    """Whether a thorough timing of so many steps can differ from a quick one."""
    several = False
    for calendar in shop.calendar:
        several |= calendar != shop.calendar[0]
    closes = shop.calendars.first[PLANT + 1] > 1
    return bool(shop.held and shop.wait_cost > 0 and not (several and closes and count > _MOST_STEPS_GUESSED))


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
    for v in range(count):
        reset_floor(shop, steps[v])
    run_forward(shop, steps, turns, count)
    rank = rank_steps(shop, steps, count)
    if not (shop.held and shop.wait_cost):
        return rank
    exits, station_ends = np.zeros(len(last), np.int64), np.zeros(len(queues.length), np.int64)
    for v in range(count):
        step = steps[v]
        if step.duration:
            exits[step.job], station_ends[step.station] = step.end, max(station_ends[step.station], step.end)
    best, entries = rank, np.zeros(count, np.int64)
    for attempt in range(2):
        if not run_backward(shop, steps, turns, count, exits, station_ends):
            break
        for v in range(count):
            steps[v].saved_in = NONE
            if steps[v].late_start > steps[v].start:
                _hold(steps[v], steps[v].late_start)
        run_forward(shop, steps, turns, count)
        rank = rank_steps(shop, steps, count)
        if rank <= best:
            best = rank
            for v in range(count):
                entries[v] = steps[v].floor if steps[v].floor_cause == Cause.HELD.value else 0
        if attempt or not (
            thorough and looks_ahead(shop, count) and put_off_ends(shop, steps, count, exits, station_ends)
        ):
            break
    if rank == best:
        return rank
    for v in range(count):  # a run-on step or a second calendar can make holding dearer
        reset_floor(shop, steps[v])
        _hold(steps[v], entries[v])
    run_forward(shop, steps, turns, count)
    return rank_steps(shop, steps, count)
