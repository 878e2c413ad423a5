"""Queues from the order alone, and changes to that order."""

from typing import Any

import numpy as np

from fsiw_engine.jit.lanes import at, put
from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.search.clock import below, nearby, reached, worked
from fsiw_engine.kernels.general.search.layout import FAR, PackedShop, Records
from fsiw_engine.kernels.general.search.links import clear_machines
from fsiw_engine.kernels.general.search.moves import LONGEST_BLOCK, SWAP

_POSITION_BITS = 24  # a job's arrival and its position are sorted as one number
_POSITIONS = (1 << _POSITION_BITS) - 1
_WORK_OF_A_STEP = 4
_UNFIT = 1 << 62


@inlined
def _reverse(order: Records, slots: Records, first: int, last: int) -> None:
    while first < last:
        order[slots[first]], order[slots[last]] = order[slots[last]], order[slots[first]]
        first, last = first + 1, last - 1


@inner
def reorder(order: Records, slots: Records, source: int, target: int, size: int) -> None:
    """Move `size` jobs past the one at `target`, or swap the two. Both count in `slots`."""
    if size == SWAP:
        order[slots[source]], order[slots[target]] = order[slots[target]], order[slots[source]]
        return
    first, middle, stop = (source, source + size, target + 1) if target > source else (target, source, source + size)
    for low, high in ((first, middle), (middle, stop), (first, stop)):
        _reverse(order, slots, low, high - 1)


@inlined
def draw_reordering(shop: PackedShop) -> None:
    """Note a random change to the order in the walk. There are two slots or more."""
    walk, count = shop.walk[0], len(shop.slots)
    source = target = below(walk, count)
    while target == source:
        target = nearby(walk, source, source * 0, count, 12 if below(walk, 4) else FAR)
    kind = below(walk, 20)
    size = SWAP if kind < 7 else 1 if kind < 15 else 2 + below(walk, 4 if kind < 19 else LONGEST_BLOCK)
    walk.source, walk.target, walk.size = source, target, min(size, (target if target > source else count) - source)


@inlined
def undo_reordering(shop: PackedShop) -> None:
    walk = shop.walk[0]
    source, target, size = walk.source, walk.target, walk.size
    if size != SWAP:
        source, target = (target - size + 1, source) if target > source else (target, source + size - 1)
    reorder(shop.order, shop.slots, source, target, size)


@inlined
def _soonest_machine(shop: PackedShop, step: Any, station: Any, arrival: int) -> int:
    """The machine that ends the step soonest and spends least time on it. Of equals, the one that idles least."""
    least, chosen = _UNFIT, station.first_machine + 0
    for number in range(station.first_machine, station.last_machine + 1):
        machine, duration = shop.machines[np.uint32(number)], shop.time[step.job, np.uint32(number)]
        changeover = shop.setup[step.station, machine.family, step.family] if step.family else 0
        work = max(machine.free + changeover, worked(shop, machine.calendar, arrival)) + duration
        score = (reached(shop, machine.calendar, work) + changeover + duration) * FAR - machine.free
        score += (duration == 0) * _UNFIT
        chosen += (score < least) * (number - chosen)  # no branch, which could not be predicted
        least = min(least, score)
    return int(chosen)


@inlined
def _sort(keys: Records, count: int) -> None:
    """By insertion, since jobs come to a station nearly as they came to the one before."""
    for place in range(1, count):
        key, to = at(keys, place), place
        while to and at(keys, to - 1) > key:
            put(keys, to, at(keys, to - 1))
            to -= 1
        put(keys, to, key)


@inner
def dispatch(shop: PackedShop) -> int:
    """Queue the jobs behind the frozen ones: as they come where they may overtake freely, and else in their order.

    Returns the last end, were there no limits. The steps are not linked.
    """
    arrivals, count, finish = shop.path, len(shop.order), 0
    clear_machines(shop)
    shop.walk[0].work += _WORK_OF_A_STEP * len(shop.queue)
    for position in range(count):
        arrivals[position] = position
    for k in range(len(shop.stations)):
        station = shop.stations[k]
        for place in range(station.first, station.open):
            step, end = shop.steps[shop.queue[place]], shop.facts[shop.queue[place]].end + 0
            machine = shop.machines[step.machine]
            machine.free = max(machine.free, worked(shop, machine.calendar, end))
            machine.family = step.family or machine.family
        if k and shop.overtaking and not shop.has_limits:
            _sort(arrivals, count)
        place, entry = station.open + 0, 0
        for turn in range(count):
            position, arrival = at(arrivals, turn) & _POSITIONS, at(arrivals, turn) >> _POSITION_BITS
            v = shop.step_of[shop.order[np.uint32(position)], np.uint32(k)]
            step = shop.steps[v]
            if shop.facts[v].movable:
                arrival = max(arrival, shop.kept[v].bound)
                if station.last_machine > station.first_machine:
                    step.machine = _soonest_machine(shop, step, station, arrival)
                machine, duration = shop.machines[step.machine], shop.time[step.job, step.machine]
                free = machine.free + 0
                if step.family:
                    free, machine.family = free + shop.setup[k, machine.family, step.family], step.family
                machine.free = free = max(free, worked(shop, machine.calendar, arrival)) + duration
                end = max(reached(shop, machine.calendar, free), arrival)
                put(shop.queue, place, v)
                place, entry, arrival, finish = place + 1, end - duration, end + step.rest, max(finish, end)
            elif v:
                arrival = shop.facts[v].end + step.rest
            elif not k:  # it comes to its first station when the job before it has entered
                arrival = entry
            put(arrivals, turn, arrival << _POSITION_BITS | position)
    return finish
