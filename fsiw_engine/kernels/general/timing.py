"""From queues to the time of every step. docs/methods.md explains it."""

import numpy as np

from fsiw_engine.jit.registry import inner, kernel, part
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.causes import Cause
from fsiw_engine.kernels.general.linking import Steps, link_steps, order_steps, reset_floor
from fsiw_engine.kernels.general.look_ahead import put_off_ends
from fsiw_engine.kernels.general.passes import run_backward, run_forward
from fsiw_engine.kernels.general.ranking import rank_steps
from fsiw_engine.kernels.general.shop import NONE, PLANT, Queues, Shop
from fsiw_engine.kernels.general.signatures import FLAG, QUEUES, SHOP, STEPS

# Under several calendars, looking ahead is a guess. On larger plans than this it is not worth its time.
_MOST_STEPS_GUESSED = 600
_MOST_GUESSES = 4  # each from the times that the one before it gave
_SOONEST = np.dtype([(name, np.int64) for name in ("start", "end", "floor", "floor_cause")])


@inner
def _soonest_ends(steps: Steps, soonest: Steps, exits: Ints, station_ends: Ints, all_end_last: bool) -> None:
    makespan = 0
    for k in range(len(station_ends)):
        station_ends[k] = 0
    for v in range(len(soonest)):
        step, end = steps[v], soonest[v].end
        if step.duration:
            exits[step.job], station_ends[step.station] = end, max(station_ends[step.station], end)
            makespan = max(makespan, end)
    for k in range(len(station_ends) if all_end_last else 0):
        station_ends[k] = makespan


@part
def _enter_at(shop: Shop, steps: Steps, turns: Ints, soonest: Steps, starts: Ints) -> tuple[int, int, int]:
    """Hold each job's first step until its time in `starts`, and run as soon as possible from there."""
    for v in range(len(soonest)):
        step, own = steps[v], soonest[v]
        step.floor, step.floor_cause, step.saved_in = own.floor, own.floor_cause, NONE
        if step.duration and step.before == NONE and starts[v] > own.start:
            step.floor, step.floor_cause = starts[v], Cause.HELD.value
    run_forward(shop, steps, turns, len(soonest))
    return rank_steps(shop, steps, len(soonest))


@inner
def _has_one_calendar(shop: Shop) -> bool:
    several = False
    for calendar in shop.calendar:
        several |= calendar != shop.calendar[0]
    return not (several and shop.calendars.first[PLANT + 1] > 1)


@inner
def looks_ahead(shop: Shop, count: int) -> bool:
    """Whether a thorough timing of so many steps solves the linear programme, which takes most of its time."""
    return bool(shop.held and shop.wait_cost > 0 and (_has_one_calendar(shop) or count <= _MOST_STEPS_GUESSED))


@part
def time_steps(shop: Shop, queues: Queues, steps: Steps, thorough: bool) -> tuple[int, int, int]:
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
    soonest = np.empty(count, _SOONEST)
    for v in range(count):
        own, step = soonest[v], steps[v]
        own.start, own.end, own.floor, own.floor_cause = step.start, step.end, step.floor, step.floor_cause
    exits, station_ends = np.zeros(len(last), np.int64), np.zeros(len(queues.length), np.int64)
    best, entries, tried = rank, np.zeros(count, np.int64), np.empty(count, np.int64)
    settled = is_timed = True
    looks = (1 if _has_one_calendar(shop) else _MOST_GUESSES) if looks_ahead(shop, count) else 0
    for attempt in range(looks + 2 if thorough else 1):  # with every end as it is; looking ahead; all ending last
        if not 0 < attempt <= looks:
            _soonest_ends(steps, soonest, exits, station_ends, attempt > 0)
        elif not (settled and put_off_ends(shop, steps, count, exits, station_ends)):
            settled = False
            continue
        settled = run_backward(shop, steps, turns, count, exits, station_ends)
        if settled:
            for v in range(count):
                tried[v] = steps[v].late_start
            rank = _enter_at(shop, steps, turns, soonest, tried)
            is_timed = rank <= best  # a run-on step or a second calendar can make holding dearer
            if is_timed:
                best, entries, tried = rank, tried, entries
    return best if is_timed else _enter_at(shop, steps, turns, soonest, entries)


@kernel((SHOP, QUEUES, STEPS, FLAG))
def time_queues(shop: Shop, queues: Queues, steps: Steps, thorough: bool) -> tuple[int, int, int]:
    """`time_steps`, for Python."""
    return time_steps(shop, queues, steps, thorough)
