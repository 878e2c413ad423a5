"""Crews, loads, least waits and subcontractors, for both passes.

A crew is the times at which its people are free, and a step takes those who come free last before it, which leaves
the others to steps that start sooner. The backward pass uses the same functions with time reversed.
"""

from typing import Any

from fsiw_engine.jit.lanes import as_bits, choose, in_lane
from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.search.chance import FAR
from fsiw_engine.kernels.general.shop import CHANGING, SETTING_UP, wide
from fsiw_engine.kernels.steplist.hours import Times, reached_in, resumed_in, worked_in
from fsiw_engine.kernels.steplist.records import RESTS, StepList
from fsiw_engine.kernels.steplist.rows import fill_row, row, set_lanes


@inlined
def free_all_people(shop: StepList, time: int) -> None:
    for need in shop.needs:
        for person in range(need.first, need.stop):
            fill_row(shop.people, person, time)
        fill_row(shop.people, need.stop, FAR)


@inlined
def lanes_in_need(need: Any, step: Any, changeover: Times, lanes: int) -> int:
    if need.during == CHANGING or (need.during == SETTING_UP and not step.setup):
        lanes &= ~as_bits(changeover == 0)
    return lanes


@inlined
def needed_for(need: Any, step: Any, length: Times) -> Times:
    """How much of the step's own time the need covers."""
    return min(length, 0 if need.during == CHANGING else step.setup if need.during == SETTING_UP else FAR)


@inlined
def people_are_free(shop: StepList, need: Any) -> Times:
    return row(shop.people, need.first + max(need.count, 1) - 1)


@inlined
def take_people(shop: StepList, need: Any, since: Times, until: Times, lanes: int) -> None:
    for person in range(need.first, need.stop):
        own, following = row(shop.people, person), row(shop.people, min(person + need.count, need.stop))
        set_lanes(shop.people, person, lanes, choose(following <= since, own, max(own, min(until, following))))


@inner
def after_rest(shop: StepList, v: int, end: Times, lanes: int) -> Times:
    """When the job is ready for its next step."""
    step = shop.steps[v]
    if step.rest:
        end = worked_in(shop, shop.plant, reached_in(shop, shop.plant, end, lanes) + step.rest, lanes)
    return end - step.overlap


@inner
def before_rest(shop: StepList, v: int, start: Times, lanes: int) -> Times:
    """The inverse of `after_rest`."""
    step = shop.steps[v]
    if step.rest:
        start = worked_in(shop, shop.plant, resumed_in(shop, shop.plant, start, lanes) - step.rest, lanes)
    return start + step.overlap


@inner
def end_outside(shop: StepList, number: int, arrival: Times, duration: int, lanes: int) -> Times:
    machine, time = shop.machines[number], reached_in(shop, shop.plant, arrival, lanes)
    for calendar in (machine.departures, machine.deliveries):
        time = resumed_in(shop, calendar, worked_in(shop, calendar, time, lanes), lanes)
    time = reached_in(shop, machine.hours, worked_in(shop, machine.hours, time, lanes) + duration, lanes)
    return worked_in(shop, shop.plant, time, lanes)


@inner
def start_outside(shop: StepList, number: int, end: Times, duration: int, lanes: int) -> Times:
    """The inverse of `end_outside`."""
    machine, time = shop.machines[number], resumed_in(shop, shop.plant, end, lanes)
    time = resumed_in(shop, machine.hours, worked_in(shop, machine.hours, time, lanes) - duration, lanes)
    for calendar in (machine.deliveries, machine.departures):
        time = reached_in(shop, calendar, worked_in(shop, calendar, time + 1, lanes), lanes) - 1
    return worked_in(shop, shop.plant, time, lanes)


@inlined
def _join(shop: StepList, e: int, shares: int) -> Any:
    entry, machine = shop.entries[e], shop.machines[shop.entries[e].machine]
    entry.opened, entry.mate, machine.last = entry.lanes & ~shares, machine.last, e
    return entry


@inlined
def delay_mates(shop: StepList, e: int, shares: int, start: Times, end: Times, old_end: Times, records: bool) -> None:
    """In the lanes in which an entry `shares` a load, those before it take its times. None may have gone on by then."""
    entry, job = _join(shop, e, shares), shop.entries[e].job
    while shares:
        entry = shop.entries[entry.mate]
        lanes, ready, was_ready = shares & entry.lanes, end, old_end
        if lanes and entry.rules & RESTS:
            ready = after_rest(shop, wide(entry.step), end, lanes)
            was_ready = after_rest(shop, wide(entry.step), old_end, lanes)
        shop.walk[0].impossible |= lanes & ~(as_bits(row(shop.ready, entry.job) == was_ready) * (entry.job != job))
        set_lanes(shop.ready, entry.job, lanes, ready)
        if records and lanes & 1:
            entry.start, entry.end = in_lane(start, 0), in_lane(end, 0)
        shares &= ~entry.opened


@inlined
def advance_mates(shop: StepList, e: int, shares: int, start: Times, records: bool) -> None:
    """Likewise, those behind it take its late start."""
    entry = _join(shop, e, shares)
    while shares:
        entry = shop.entries[entry.mate]
        set_lanes(shop.late, entry.job, shares & entry.lanes, start)
        if records and shares & entry.lanes & 1:
            entry.late_start = in_lane(start, 0)
        shares &= ~entry.opened
