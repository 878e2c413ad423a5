"""Drafts a move as copies of steps, and judges how badly they fit into the present times.

A misfit is the time by which a step would run into the late start of one that follows it. A slot is the rank of the
step before which another goes on a machine.
"""

from typing import Any

from fsiw_engine.jit.lanes import at
from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.hours import reached, worked
from fsiw_engine.kernels.general.search.chance import FAR, below
from fsiw_engine.kernels.general.shop import wide
from fsiw_engine.kernels.steplist.records import CHANGES, IS_LOADED, IS_OUTSIDE, MOST_COPIES, RESTS, StepList

NO_MOVE = 1 << 60
_WORK_OF_A_FIT = 12  # in entries timed
_SLOTS_TRIED = 2  # on each machine, when a step is fitted anew
_JOINS = 7  # a step that could join a load does so in so many cases, to one in which it does not


@inlined
def time_on(shop: StepList, v: int, number: int) -> int:
    return wide(at(shop.time, shop.steps[v].modes + wide(number)))


@inlined
def any_machine(shop: StepList, v: int) -> int:
    step = shop.steps[v]
    return wide(shop.able[step.first_able + below(shop.walk[0], step.stop_able - step.first_able)])


@inlined
def is_step(shop: StepList, v: int) -> bool:
    return 0 < v <= len(shop.order)


@inlined
def can_copy(shop: StepList, v: int) -> bool:
    walk, step = shop.walk[0], shop.steps[v]
    return bool(not (step.copy or step.is_frozen) and walk.entries < walk.drafted + MOST_COPIES)


@inlined
def drafted(shop: StepList, v: int) -> Any:
    """The step's entry in the move so far."""
    return shop.entries[wide(shop.steps[v].copy) or wide(v)]


@inlined
def slot_at(shop: StepList, number: int, time: int) -> int:
    """Before the machine's first step that starts then or later."""
    machine = shop.machines[number]
    low, size = wide(machine.first), wide(machine.stop - machine.first)
    while size > 1:
        half = size >> 1
        low, size = low + half * (shop.entries[shop.queues[low + half]].start < time), size - half
    return low + 1


@inlined
def neighbours(shop: StepList, v: int, slot: int) -> tuple[int, int]:
    """The steps between which it would go."""
    ahead, behind = slot - 1, slot
    while shop.queues[ahead] == v or shop.steps[shop.queues[ahead]].copy:
        ahead -= 1
    while shop.queues[behind] == v or shop.steps[shop.queues[behind]].copy:
        behind += 1
    return wide(shop.queues[ahead]), wide(shop.queues[behind])


@inlined
def load_ranks(shop: StepList, v: int) -> tuple[int, int]:
    """The first rank of its load, and the one after its last."""
    first, load = wide(shop.steps[v].rank), shop.entries[v].load
    stop = first + 1
    if shop.entries[v].rules & IS_LOADED:
        while shop.entries[shop.queues[first - 1]].load == load:
            first -= 1
        while shop.entries[shop.queues[stop]].load == load:
            stop += 1
    return first, stop


@inlined
def place_behind(shop: StepList, v: int) -> int:
    """The first place for a copy that waits for this step."""
    if shop.steps[v].copy:
        return wide(drafted(shop, v).place)
    if shop.entries[v].rules & IS_LOADED:
        v = wide(shop.queues[load_ranks(shop, v)[1] - 1])
    return wide(shop.entries[v].place + 1)


@inlined
def first_place(shop: StepList, v: int) -> int:
    """The first at which its job has come to it."""
    step = shop.steps[v]
    place = place_behind(shop, wide(step.before))
    for part in shop.arcs[step.first_part : step.stop_part]:
        place = max(place, place_behind(shop, wide(part)))
    return place


@inlined
def ready_after(shop: StepList, v: int, end: int) -> int:
    step = shop.steps[v]
    return int(end + step.rest - step.overlap) if step.rules & RESTS else end


@inlined
def arrival_of(shop: StepList, v: int) -> int:
    step = shop.steps[v]
    time = max(ready_after(shop, wide(step.before), wide(drafted(shop, step.before).end)), shop.entries[v].earliest)
    for part in shop.arcs[step.first_part : step.stop_part]:
        time = max(time, wide(drafted(shop, part).end))
    return time


@inlined
def has_room(shop: StepList, v: int, other: int) -> bool:
    """Whether the step may join the other's load."""
    if not is_step(shop, other) or shop.steps[v].kind != shop.steps[other].kind:
        return False
    first, stop = load_ranks(shop, other)
    size = wide(shop.steps[v].size)
    for mate in shop.queues[first:stop]:
        size += shop.steps[mate].size * (mate != v and not shop.steps[mate].copy)
    return bool(size <= shop.machines[shop.entries[other].machine].capacity)


@inlined
def fit(shop: StepList, v: int, number: int, ahead: int, free: int, arrival: int, behind: int) -> tuple[int, int]:
    """The step's end and misfit on a machine that is `free` after one step and must go on with another."""
    entry, machine, following = shop.entries[v], shop.machines[number], shop.entries[behind]
    shop.walk[0].work += _WORK_OF_A_FIT
    if machine.rules & IS_OUTSIDE:
        return arrival + entry.end - entry.start, 0
    work, change_back = max(worked(shop, machine.calendar, free), machine.ready), 0
    if entry.rules & CHANGES:
        work += at(shop.setups, entry.setups + wide(shop.entries[ahead].family if ahead else machine.set_up_for))
        change_back = at(shop.setups, following.setups + wide(entry.family)) if following.family else 0
    work = max(work, worked(shop, machine.calendar, arrival)) + time_on(shop, v, number)
    misfit = work + change_back - worked(shop, machine.calendar, max(following.late_start, 0))
    return reached(shop, machine.calendar, work), max(misfit, 0)


@inlined
def fit_or_join(shop: StepList, v: int, number: int, ahead: int, arrival: int, behind: int) -> tuple[int, int, int]:
    """As `fit`, and the step whose load it joins, or none."""
    if shop.machines[number].rules & IS_LOADED and below(shop.walk[0], _JOINS + 1):
        for mate in (ahead, behind):
            if has_room(shop, v, mate):
                entry = shop.entries[mate]
                end = max(wide(entry.end), arrival + time_on(shop, v, number))
                return end, max(arrival - entry.late_start, 0), mate
    end, misfit = fit(shop, v, number, ahead, wide(shop.entries[ahead].end), arrival, behind)
    splits_a_load = shop.entries[ahead].load == shop.entries[behind].load
    return end, misfit + FAR * splits_a_load, 0


@inlined
def misfit_onward(shop: StepList, v: int, end: int) -> int:
    """The misfit with the job's next step, or else with the time by which the job is to end."""
    step, job = shop.steps[v], shop.jobs[shop.entries[v].job]
    if is_step(shop, wide(step.after)):
        return int(max(ready_after(shop, v, end) - shop.entries[step.after].late_start, 0))
    if not shop.holds or job.is_part:
        bound = wide(job.bound)
        for use in shop.arcs[step.first_use : step.stop_use]:
            bound = min(bound, wide(shop.entries[use].late_start))
        return max(end - bound, 0)
    later = max(end - max(job.due, job.bound), 0)
    return int(min(later * job.priority * shop.walk[0].misfit_per_lateness, FAR))


@inner
def add_copy(shop: StepList, v: int, number: int, place: int, end: int, mate: int) -> None:
    """The step goes to a machine and a place, where it should `end`, and into the load of a `mate` or its own."""
    walk, step = shop.walk[0], shop.steps[v]
    shop.entries[walk.entries] = shop.entries[v]
    copy, step.copy = shop.entries[walk.entries], walk.entries
    copy.machine, copy.place, copy.end, copy.duration = number, place, end, time_on(shop, v, number)
    copy.rules, copy.lanes = step.rules | shop.machines[number].rules, 0
    walk.entries, walk.loads = walk.entries + 1, walk.loads + 1
    copy.load = drafted(shop, mate).load if mate and mate != v else shop.entries[v].load if mate else walk.loads


@inner
def put_between(shop: StepList, v: int, number: int, ahead: int, behind: int, end: int, mate: int) -> None:
    """At the first place that its job allows. Where people are shared, at one that suits its time."""
    place = shop.entries[behind].place if mate == behind else shop.entries[ahead].place + 1
    if len(shop.needs) and not mate:
        start, stop = end - time_on(shop, v, number), wide(shop.entries[behind].place)
        while place < stop:
            middle = (place + stop) >> 1
            is_sooner = shop.entries[shop.order[middle]].start < start
            place, stop = (middle + 1, stop) if is_sooner else (place, middle)
    add_copy(shop, v, number, max(place, first_place(shop, v)), end, mate)


@inner
def refit(shop: StepList, v: int, arrival: int) -> tuple[int, int]:
    """Put the step where it fits best from its `arrival` on, with some noise. Returns its end and misfit."""
    step, walk, least, chosen = shop.steps[v], shop.walk[0], NO_MOVE, (0, 0, 0, 0, 0, 0)
    for option in range(step.first_able, step.stop_able):
        number = wide(shop.able[option])
        slot = slot_at(shop, number, arrival)
        for _ in range(_SLOTS_TRIED):
            ahead, behind = neighbours(shop, v, slot)
            end, misfit, mate = fit_or_join(shop, v, number, ahead, arrival, behind)
            score = end + 2 * misfit + below(walk, 1 + shop.mean_step // 3) - shop.mean_step * (mate > 0)
            score -= shop.mean_step * (number == step.usual_machine)
            if score < least:
                least, chosen = score, (number, ahead, behind, end, misfit, mate)
            if not (misfit and is_step(shop, behind)):
                break
            slot = load_ranks(shop, behind)[1]
    number, ahead, behind, end, misfit, mate = chosen
    put_between(shop, v, number, ahead, behind, end, mate)
    return end, misfit


@inner
def is_in_order(shop: StepList) -> bool:
    """Whether the draft leaves each step behind all that it waits for."""
    walk = shop.walk[0]
    for e in range(walk.drafted, walk.entries):
        v = wide(shop.entries[e].step)
        step = shop.steps[v]
        if not (_comes_before(shop, wide(step.before), v) and _comes_before(shop, v, wide(step.after))):
            return False
        for part in shop.arcs[step.first_part : step.stop_part]:
            if not _comes_before(shop, wide(part), v):
                return False
        for use in shop.arcs[step.first_use : step.stop_use]:
            if not _comes_before(shop, v, wide(use)):
                return False
    return True


@inlined
def _comes_before(shop: StepList, v: int, w: int) -> bool:
    one, other = shop.steps[v].copy, shop.steps[w].copy
    if one and other:
        return bool((shop.entries[one].place, one) < (shop.entries[other].place, other))
    return bool(place_behind(shop, v) <= drafted(shop, w).place)


@inner
def changes_anything(shop: StepList) -> bool:
    """Where no people are shared, a step that keeps its neighbours on its machine keeps its times."""
    walk = shop.walk[0]
    for e in range(walk.drafted, walk.entries):
        copy = shop.entries[e]
        entry, rank = shop.entries[copy.step], shop.steps[copy.step].rank
        ahead, behind = shop.entries[shop.queues[rank - 1]], shop.entries[shop.queues[rank + 1]]
        if copy.machine != entry.machine or not ahead.place < copy.place <= behind.place:
            return True
        if (len(shop.needs) and not 0 <= copy.place - entry.place <= 1) or (
            entry.rules & IS_LOADED and copy.load != entry.load
        ):
            return True
    return False


@inlined
def close_draft(shop: StepList, keep: bool) -> None:
    walk = shop.walk[0]
    for e in range(walk.drafted, walk.entries):
        shop.steps[shop.entries[e].step].copy = 0
    walk.entries = walk.drafted = walk.entries if keep else walk.drafted
