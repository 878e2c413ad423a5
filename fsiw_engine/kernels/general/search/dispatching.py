"""Queues from the order alone, and changes to that order."""

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.search.clock import below, nearby, reached, worked
from fsiw_engine.kernels.general.search.layout import FAR, PackedShop, Records
from fsiw_engine.kernels.general.search.links import append, clear_machines
from fsiw_engine.kernels.general.search.moves import LONGEST_BLOCK, SWAP

_POSITION_BITS = 24  # a job's arrival and its position are sorted as one number
_POSITIONS = (1 << _POSITION_BITS) - 1
_WORK_OF_A_STEP = 5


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
def _soonest_machine(shop: PackedShop, v: int, arrival: int) -> tuple[int, int, int]:
    """The machine that ends the step soonest and spends least time on it, with its open time and the clock by then."""
    step = shop.steps[v]
    station, least, chosen = shop.stations[step.station], 1 << 62, (0, 0, 0)
    for number in range(station.first_machine, station.last_machine + 1):
        machine, duration = shop.machines[number], shop.time[step.job, number]
        if duration or station.first_machine == station.last_machine:
            changeover = shop.setup[step.station, machine.family, step.family] if step.family else 0
            work = max(machine.free + changeover, worked(shop, machine.calendar, arrival)) + duration
            end = reached(shop, machine.calendar, work)
            score = (end + changeover + duration) * FAR - machine.free  # of equals, the one that idles least
            if score < least:
                least, chosen = score, (number + 0, work, end)
    return chosen


@inner
def dispatch(shop: PackedShop) -> None:
    """Queue the jobs behind the frozen ones: as they come where they may overtake freely, and else in their order."""
    arrivals, count = shop.path, len(shop.order)
    clear_machines(shop)
    shop.walk[0].work += _WORK_OF_A_STEP * len(shop.queue)
    for position in range(count):
        arrivals[position] = position
    for k in range(len(shop.stations)):
        station = shop.stations[k]
        for place in range(station.first, station.open):
            v = shop.queue[place]
            machine = shop.machines[shop.steps[v].machine]
            append(shop, v, shop.steps[v].machine + 0)
            machine.free = max(machine.free, worked(shop, machine.calendar, shop.facts[v].end + 0))
        for at in range(1, count if k and shop.overtaking and not shop.has_limits else 0):
            key, to = arrivals[at], at
            while to and arrivals[to - 1] > key:
                arrivals[to], to = arrivals[to - 1], to - 1
            arrivals[to] = key
        place, entry = station.open + 0, 0
        for at in range(count):
            position, arrival = arrivals[at] & _POSITIONS, arrivals[at] >> _POSITION_BITS
            v = shop.step_of[shop.order[position], k]
            step = shop.steps[v]
            if shop.facts[v].movable:
                number, work, end = _soonest_machine(shop, v, max(arrival, shop.kept[v].bound))
                append(shop, v, number)
                shop.queue[place], step.place, shop.machines[number].free = v, place, work
                place, entry, arrival = place + 1, end - step.duration, end + step.rest
            elif v:
                arrival = shop.facts[v].end + step.rest
            elif not k:  # it comes to its first station when the job before it has entered
                arrival = entry
            arrivals[at] = arrival << _POSITION_BITS | position
