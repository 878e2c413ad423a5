"""The fixed rule that puts into the queues whatever they leave out."""

import numpy as np

from fsiw_engine.jit.registry import inlined, part
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.hours import end_after, soonest_span
from fsiw_engine.kernels.general.shop import NONE, OPEN, Queues, Shop
from fsiw_engine.kernels.general.sorting import sort_by

# Where a job joins a queue: when it arrives; at its place in the sequence; or behind all that the jobs before it in
# the sequence are tangled up with, where it can't lock the line.
FIRST_COME, IN_SEQUENCE, IN_THE_CLEAR = 0, 1, 2


@inlined
def _queues_at(shop: Shop, job: int, k: int) -> bool:
    return bool(shop.shortest[job, k] or (shop.passes[k] and k > shop.given_station[job]))


@part
def _clear_places(shop: Shop, some: Queues, places: Ints) -> None:
    """For each station, a place in its queue such that no job is before it at one station and behind it at another."""
    jobs, stations = some.machine.shape
    queued, early = np.zeros(jobs, np.bool_), np.zeros(jobs, np.bool_)
    for k in range(stations):
        for place in range(some.length[k]):
            queued[some.jobs[k, place]] = True
    seen = False
    for position in range(jobs - 1, -1, -1):
        job = some.order[position]
        seen |= not queued[job]
        early[job] = seen or shop.firmness[job] != OPEN or shop.given_station[job] != NONE
    growing = True
    while growing:
        growing = False
        for k in range(stations):
            end = some.length[k]
            while end > places[k] and not early[some.jobs[k, end - 1]]:
                end -= 1
            for place in range(places[k], end):
                early[some.jobs[k, place]] = growing = True
            places[k] = end


@inlined
def _soonest_machine(
    shop: Shop, job: int, k: int, wanted: int, time: int, free: Ints, state: Ints
) -> tuple[int, int, int]:
    """The machine that ends the step soonest, and its start and end there. Of equals, the one that idles least."""
    chosen, first, soonest = NONE, 0, NEVER
    for machine in range(shop.first_machine[k], shop.first_machine[k + 1]):
        if shop.time[job, machine] and wanted in (NONE, machine):
            since = max(free[machine], shop.resumes[machine]) if shop.firmness[job] == OPEN else free[machine]
            changeover = shop.setup[k, state[machine], shop.family[job, k]]
            if changeover:
                since = end_after(shop.calendars, shop.calendar[machine], since, changeover)
            start, end = soonest_span(shop, machine, max(time, since), shop.time[job, machine])
            if end < soonest or (end == soonest and free[machine] > free[chosen]):
                chosen, first, soonest = machine, start, end
    return chosen, first, soonest


@part
def fill_queues(shop: Shop, some: Queues, rule: int, whole: Queues) -> None:
    """Write into `whole` the queues of `some` with every step that they lack. Those that they have keep their order."""
    jobs, stations = some.machine.shape
    arrival, entered = np.zeros(jobs, np.int64), np.zeros(jobs, np.int64)
    position, named_at = np.empty(jobs, np.int64), np.zeros(jobs, np.int64)
    joining, place_of, spare = np.empty(jobs, np.int64), np.empty(jobs, np.int64), np.empty(jobs, np.int64)
    free, state, clear = shop.ready.copy(), shop.set_up_for.copy(), np.zeros(stations, np.int64)
    if rule == IN_THE_CLEAR:
        _clear_places(shop, some, clear)
    for at in range(jobs):
        whole.order[at], position[some.order[at]] = some.order[at], at
    for k in range(stations):
        for place in range(some.length[k]):
            named_at[some.jobs[k, place]] = k + 1
        count = named = entry = 0
        for job in some.order:
            whole.machine[job, k] = NONE
            if entered[job]:
                entry = max(entry, entered[job] - 1)
            else:  # it comes to its first station when the jobs before it in the sequence have entered
                arrival[job] = max(entry, shop.release[job])
                entry = arrival[job] if k == 0 and shop.shortest[job, 0] else entry
            if named_at[job] == k + 1:
                named += 1
            elif _queues_at(shop, job, k):
                joining[count], place_of[job] = job, clear[k] if rule == IN_THE_CLEAR else named
                count += 1
        if rule == FIRST_COME:
            sort_by(arrival, joining, count, spare)
        whole.length[k] = count + some.length[k]
        place = joined = 0
        for to in range(whole.length[k]):
            joins = place == some.length[k]
            if not joins and joined < count:
                job, other = joining[joined], some.jobs[k, place]
                if rule == FIRST_COME:
                    joins = (arrival[job], position[job]) < (arrival[other], position[other])
                else:
                    joins = place >= place_of[job]
                joins &= shop.given_station[other] != k
            job = whole.jobs[k, to] = joining[joined] if joins else some.jobs[k, place]
            joined, place = joined + joins, place + (not joins)
            time = max(arrival[job] if entered[job] else shop.release[job], shop.earliest[job, k])
            if not shop.shortest[job, k]:
                machine = shop.first_machine[k]
                free[machine] = arrival[job] = max(free[machine], time)
                continue
            if shop.given_station[job] == k:
                machine, start, end = some.machine[job, k], shop.given_start[job], shop.given_end[job]
            else:
                machine, start, end = _soonest_machine(shop, job, k, some.machine[job, k], time, free, state)
                state[machine] = shop.family[job, k] or state[machine]
            whole.machine[job, k], free[machine], arrival[job] = (
                machine,
                max(free[machine], end),
                end + shop.min_wait[k],
            )
            entered[job] = entered[job] or max(start, 0) + 1
