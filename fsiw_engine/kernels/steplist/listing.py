"""Puts the copies among the steps, and makes the first lane's list the present one."""

from fsiw_engine.jit.lanes import slide
from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.shop import wide
from fsiw_engine.kernels.steplist.records import ALL_LANES, TAKES_PARTS, StepList


@inlined
def first_copy(shop: StepList) -> int:
    return len(shop.order) + 2


@inner
def list_entries(shop: StepList) -> None:
    """A copy goes before the step that has its place. It and its original share the lanes between them."""
    walk, counts, listed = shop.walk[0], shop.counts, 0
    for e in range(first_copy(shop), walk.entries):
        entry = shop.entries[e]
        counts[entry.place] += entry.lanes != 0
        shop.entries[entry.step].lanes &= ~entry.lanes
    for place in range(len(shop.order)):
        count, counts[place] = counts[place], listed
        shop.listing[listed + count] = shop.order[place]
        listed += count + 1
    walk.listed, counts[len(shop.order)] = listed + counts[len(shop.order)], listed
    for e in range(first_copy(shop), walk.entries):
        entry = shop.entries[e]
        if entry.lanes:
            shop.listing[counts[entry.place]] = e
            counts[entry.place] += 1
    for place in range(len(counts)):
        counts[place] = 0


@inlined
def restore_lanes(shop: StepList) -> None:
    for e in range(first_copy(shop), shop.walk[0].entries):
        shop.entries[shop.entries[e].step].lanes = ALL_LANES


@inlined
def rank_at(shop: StepList, number: int, place: int) -> int:
    """That of the machine's first step at this place or behind it."""
    machine = shop.machines[number]
    low, size = wide(machine.first), wide(machine.stop - machine.first)
    while size > 1:
        half = size >> 1
        low, size = low + half * (shop.entries[shop.queues[low + half]].place < place), size - half
    return low + 1


@inlined
def _renumber(shop: StepList, first: int, stop: int) -> None:
    for rank in range(first, stop):
        shop.steps[shop.queues[rank]].rank = rank


@inlined
def _leave_queue(shop: StepList, v: int) -> None:
    machine, rank = shop.machines[shop.entries[v].machine], wide(shop.steps[v].rank)
    slide(shop.queues, rank, rank + 1, machine.stop - rank)
    machine.stop -= 1
    _renumber(shop, rank, wide(machine.stop))


@inlined
def join_queue(shop: StepList, v: int) -> None:
    entry = shop.entries[v]
    machine, rank = shop.machines[entry.machine], rank_at(shop, wide(entry.machine), wide(entry.place))
    machine.stop += 1
    slide(shop.queues, rank + 1, rank, machine.stop - rank)
    shop.queues[rank] = v
    _renumber(shop, rank, wide(machine.stop))


@inner
def take_copies(shop: StepList) -> None:
    """The listing has been timed, and its times recorded."""
    walk, place = shop.walk[0], 0
    for e in shop.listing[: walk.listed]:
        entry = shop.entries[e]
        shop.listing[place], entry.place = entry.step, place
        place += entry.lanes & 1
    for place in range(len(shop.order)):
        shop.order[place] = shop.listing[place]
    for e in range(first_copy(shop), walk.entries):
        v = wide(shop.entries[e].step)
        if shop.entries[e].lanes & 1:
            _leave_queue(shop, v)
            shop.entries[v] = shop.entries[e]
    for e in range(first_copy(shop), walk.entries):
        if shop.entries[e].lanes & 1:
            join_queue(shop, wide(shop.entries[e].step))


@inner
def sort_by_start(shop: StepList) -> None:
    """Roughly, and with each step still behind all that it waits for. So a place in the list stands for a time."""
    count, counts, soonest, latest = len(shop.order), shop.counts, wide(shop.entries[shop.order[0]].start), 0
    for machine in shop.machines:
        latest = max(latest, wide(shop.entries[shop.queues[machine.stop - 1]].start))
    scale = (count << 32) // (max(latest - soonest, 0) + 1)
    for v in shop.order:
        step = shop.steps[v]
        key = min((max(shop.entries[v].start - soonest, 0) * scale) >> 32, count - 1)
        key = max(key, shop.steps[step.before].key, shop.steps[shop.queues[step.rank - 1]].key)
        if step.rules & TAKES_PARTS:
            for part in shop.arcs[step.first_part : step.stop_part]:
                key = max(key, shop.steps[part].key)
        step.key = key
        counts[key] += 1
    place = 0
    for key in range(count):
        counts[key], place = place, place + counts[key]
    for v in shop.order:
        key = shop.steps[v].key
        shop.listing[counts[key]], shop.entries[v].place = v, counts[key]
        counts[key] += 1
    for place in range(count):
        shop.order[place], counts[place] = shop.listing[place], 0


@inlined
def find_critical(shop: StepList) -> None:
    count = 0
    for v in range(1, len(shop.order) + 1):
        shop.critical[count] = v
        count += shop.entries[v].late_start <= shop.entries[v].start
    shop.walk[0].critical = count
