"""Draws a move. Each function drafts copies and returns the move's misfit, or NO_MOVE."""

from enum import IntEnum

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.search.chance import FAR, below
from fsiw_engine.kernels.general.shop import wide
from fsiw_engine.kernels.steplist.drafting import (
    NO_MOVE,
    add_copy,
    any_machine,
    arrival_of,
    can_copy,
    drafted,
    first_place,
    fit,
    fit_or_join,
    is_step,
    load_ranks,
    misfit_onward,
    neighbours,
    place_behind,
    put_between,
    refit,
    slot_at,
    time_on,
)
from fsiw_engine.kernels.steplist.listing import rank_at
from fsiw_engine.kernels.steplist.records import IS_LOADED, IS_OUTSIDE, StepList


class Move(IntEnum):
    """The kinds of change to the list. Each may begin at any step, or be aimed at a critical one."""

    SHIFT_STEP = 0  # along its machine's queue
    OTHER_MACHINE = 1
    SWAP_STEPS = 2  # two of one station
    SWAP_PARTS = 3  # two jobs, for a part of their routes
    SWAP_NEAR = 4  # two jobs, for all their steps
    SWAP_FAR = 5
    REFIT_REST = 6  # a job goes where it fits best, from one step on
    REFIT_JOB = 7  # the same, from a new entry
    SWAP_RUNS = 8  # two machines exchange a stretch of their queues
    SHIFT_JOB = 9  # in time, on its own machines and with its parts
    PUSH = 10  # a step in time, and as much of its job as is in the way
    SHIFT_RUN = 11  # a load, or neighbours on a machine


KINDS = len(Move)
_STEP_REACH, _JOB_REACH = 4, 8  # in ranks
_LONGEST_RUN = 8
_RANKS_PER_STEP = 12  # a job that goes so far is taken to misfit by a mean step


@inlined
def _distance(shop: StepList, reach: int) -> int:
    """From 1 to `reach` either way, the nearer the likelier."""
    walk = shop.walk[0]
    return (1 + below(walk, 1 + below(walk, reach))) * (2 * below(walk, 2) - 1)


@inlined
def _nearby(shop: StepList, v: int, number: int, reach: int) -> int:
    """Another step on a machine, within `reach` of this one's time; or none."""
    machine, distance = shop.machines[number], _distance(shop, reach)
    if reach == FAR:
        rank = machine.first + 1 + below(shop.walk[0], machine.stop - machine.first - 1)
    elif number == shop.entries[v].machine:
        rank = shop.steps[v].rank + distance
    else:
        rank = slot_at(shop, number, wide(shop.entries[v].start)) + distance - (distance > 0)
    return wide(shop.queues[rank]) if machine.first < rank < machine.stop and shop.queues[rank] != v else 0


@inner
def _put_at(shop: StepList, v: int, number: int, place: int, end: int, mate: int) -> bool:
    """The steps of its job that would be on the wrong side of the place come along."""
    u = v
    while place_behind(shop, wide(shop.steps[u].before)) > place:
        u = wide(shop.steps[u].before)
    while u == v or (is_step(shop, u) and (not shop.steps[v].copy or shop.entries[u].place < place)):
        entry = shop.entries[u]
        if not can_copy(shop, u):
            return False
        if u == v:
            add_copy(shop, v, number, place, end, mate)
        else:
            add_copy(shop, u, wide(entry.machine), place, wide(entry.end), wide(0))
        u = wide(shop.steps[u].after)
    return True


@inlined
def _place_between(shop: StepList, v: int, ahead: int, behind: int, mate: int) -> int:
    """The nearest to its own."""
    low, high = shop.entries[ahead].place + 1, wide(shop.entries[behind].place)
    if mate:
        return int(low if mate == ahead else high)
    return int(min(max(shop.entries[v].place, low), high))


@inlined
def _run_on(shop: StepList, number: int, ahead: int, free: int, first: int, stop: int) -> tuple[int, int]:
    """The steps of these ranks follow another. Their last end, and their greatest misfit."""
    misfit = 0
    for rank in range(first, stop):
        w = wide(shop.queues[rank])
        if shop.entries[w].load != shop.entries[ahead].load:
            free, _ = fit(shop, w, number, ahead, free, arrival_of(shop, w), len(shop.order) + 1)
        ahead, misfit = w, max(misfit, misfit_onward(shop, w, free))
    return free, misfit


@inner
def _shift_step(shop: StepList, v: int, cutoff: int) -> int:
    entry, rank, walk = shop.entries[v], wide(shop.steps[v].rank), shop.walk[0]
    number = wide(entry.machine)
    if len(shop.needs) and below(walk, 2):  # another turn for its people
        place = min(max(entry.place + _distance(shop, 2 * len(shop.machines)), first_place(shop, v)), len(shop.order))
        return 0 if _put_at(shop, v, number, place, wide(entry.end), v) else NO_MOVE
    w = _nearby(shop, v, number, _STEP_REACH if below(walk, 2) else _STEP_REACH**2)
    if not w:
        return NO_MOVE
    first, stop = load_ranks(shop, w)
    is_later = shop.steps[w].rank > rank
    ahead, behind = neighbours(shop, v, stop if is_later else first)
    if entry.rules & IS_LOADED:
        end, misfit, mate = fit_or_join(shop, v, number, ahead, arrival_of(shop, v), behind)
    elif is_later:
        before = wide(shop.queues[rank - 1])
        free, passed = _run_on(shop, number, before, wide(shop.entries[before].end), rank + 1, stop)
        (end, misfit), mate = fit(shop, v, number, ahead, free, arrival_of(shop, v), behind), 0
        misfit = max(misfit, passed)
    else:
        end, mate = fit(shop, v, number, ahead, wide(shop.entries[ahead].end), arrival_of(shop, v), behind)[0], 0
        free, misfit = _run_on(shop, number, v, end, first, rank)
        misfit = max(misfit, free - shop.entries[shop.queues[rank + 1]].late_start)
    misfit = max(misfit, misfit_onward(shop, v, end))
    if misfit > cutoff or not _put_at(shop, v, number, _place_between(shop, v, ahead, behind, mate), end, mate):
        return NO_MOVE
    return misfit


@inner
def _to_other_machine(shop: StepList, v: int, cutoff: int) -> int:
    number, arrival, walk = any_machine(shop, v), arrival_of(shop, v), shop.walk[0]
    if number == shop.entries[v].machine:
        return NO_MOVE
    time = arrival + below(walk, max(shop.entries[v].late_start - arrival, 0) + 1)
    slot = slot_at(shop, number, time) + (below(walk, 4) - 1) // 2
    machine = shop.machines[number]
    ahead, behind = neighbours(shop, v, min(max(slot, machine.first + 1), wide(machine.stop)))
    end, misfit, mate = fit_or_join(shop, v, number, ahead, arrival, behind)
    misfit = max(misfit, misfit_onward(shop, v, end))
    if misfit > cutoff or not _put_at(shop, v, number, _place_between(shop, v, ahead, behind, mate), end, mate):
        return NO_MOVE
    return misfit


@inlined
def _take_slot(shop: StepList, v: int, w: int, ahead: int, free: int, behind: int) -> tuple[int, int]:
    """A step goes where another is, and into its load if it may. Returns its end and misfit."""
    entry, arrival = shop.entries[w], arrival_of(shop, v)
    number, mate = wide(entry.machine), 0
    if entry.load == shop.entries[ahead].load or entry.load == shop.entries[behind].load:
        end, misfit = max(wide(entry.end), arrival + time_on(shop, v, number)), max(arrival - entry.late_start, 0)
        misfit, mate = misfit + FAR * (shop.steps[v].kind != shop.steps[w].kind), w
    else:
        end, misfit = fit(shop, v, number, ahead, free, arrival, behind)
    add_copy(shop, v, number, max(wide(entry.place), first_place(shop, v)), end, wide(0))
    if mate:
        drafted(shop, v).load = entry.load
    return end, misfit


@inner
def _swap_steps(shop: StepList, v: int, w: int) -> int:
    if shop.entries[v].place > shop.entries[w].place:
        v, w = w, v
    rank, other = shop.steps[v].rank, shop.steps[w].rank
    ahead, touch = wide(shop.queues[rank - 1]), other == rank + 1 and shop.entries[v].load != shop.entries[w].load
    behind = len(shop.order) + 1 if touch else wide(shop.queues[rank + 1])
    end, misfit = _take_slot(shop, w, v, ahead, wide(shop.entries[ahead].end), behind)
    ahead = wide(shop.queues[other - 1])
    free = end if touch else wide(shop.entries[ahead].end)
    if touch and shop.entries[ahead].rules & IS_LOADED:
        return FAR
    return misfit + _take_slot(shop, v, w, ahead, free, wide(shop.queues[other + 1]))[1]


@inlined
def _can_swap(shop: StepList, v: int, w: int) -> bool:
    one, other = shop.entries[v], shop.entries[w]
    return bool(time_on(shop, v, other.machine) and time_on(shop, w, one.machine) and not one.rules & IS_OUTSIDE)


@inner
def _finish_route(shop: StepList, v: int) -> int:
    """The misfit of a job's last copy. Those of its next steps that now come too soon in the list are fitted anew."""
    misfit, following = 0, wide(shop.steps[v].after)
    while is_step(shop, following) and shop.entries[following].place < drafted(shop, v).place:
        if not can_copy(shop, following):
            return FAR
        misfit += refit(shop, following, arrival_of(shop, following))[1]
        v, following = following, wide(shop.steps[following].after)
    return misfit + misfit_onward(shop, v, wide(drafted(shop, v).end))


@inlined
def _stretch(shop: StepList, v: int, back: bool, onward: int) -> tuple[int, int]:
    """Its first step and the one after its last: from `v`, or `back` from the job's first, until so many after `v`."""
    job = shop.jobs[shop.entries[v].job]
    return wide(job.first) if back else v, min(v + onward, wide(job.last)) + 1


@inner
def _swap_jobs(shop: StepList, one: int, other: int, back: bool, onward: int, cutoff: int) -> int:
    """For a part of their routes, the jobs of two steps take each other's slots, or else fit in nearby."""
    (v, stop_v), (w, stop_w) = _stretch(shop, one, back, onward), _stretch(shop, other, back, onward)
    misfit, shift = 0, shop.entries[other].start - shop.entries[one].start
    while v < stop_v or w < stop_w:
        at_v = wide(shop.steps[v].station) if v < stop_v else FAR
        at_w = wide(shop.steps[w].station) if w < stop_w else FAR
        if (at_v <= at_w and not can_copy(shop, v)) or (at_w <= at_v and not can_copy(shop, w)):
            return NO_MOVE
        if at_v == at_w and _can_swap(shop, v, w):
            misfit += _swap_steps(shop, v, w)
        elif not (back or onward):
            return NO_MOVE
        else:
            for u, is_due, way in ((v, at_v <= at_w, 1), (w, at_w <= at_v, -1)):
                if is_due:
                    entry = 0 if shop.steps[u].before else shop.entries[u].start + way * shift
                    misfit += refit(shop, u, max(arrival_of(shop, u), entry))[1]
        v, w = v + (at_v <= at_w), w + (at_w <= at_v)
        if misfit > cutoff:
            return NO_MOVE
    return misfit + _finish_route(shop, stop_v - 1) + _finish_route(shop, stop_w - 1)


@inner
def _refit_job(shop: StepList, first: int, stop: int, entry: int, cutoff: int) -> int:
    misfit = 0
    for v in range(first, stop):
        if misfit > cutoff or not can_copy(shop, v):
            return NO_MOVE
        misfit += refit(shop, v, max(arrival_of(shop, v), entry))[1]
    return misfit + _finish_route(shop, stop - 1)


@inner
def _swap_runs(shop: StepList, v: int, cutoff: int) -> int:
    walk, one, other = shop.walk[0], wide(shop.entries[v].machine), any_machine(shop, v)
    if one == other or shop.machines[one].rules & IS_LOADED or shop.machines[other].rules & IS_LOADED:
        return NO_MOVE
    rank = min(shop.steps[v].rank + 1 + below(walk, _LONGEST_RUN if below(walk, 4) else FAR), shop.machines[one].stop)
    since, until = wide(shop.entries[v].place), shop.entries[shop.queues[rank]].place
    here, there = wide(shop.steps[v].rank), rank_at(shop, other, since)
    ahead, across, misfit = wide(shop.queues[here - 1]), wide(shop.queues[there - 1]), 0
    free, free_across = wide(shop.entries[ahead].end), wide(shop.entries[across].end)
    while True:
        if shop.entries[shop.queues[there]].place < shop.entries[shop.queues[here]].place:
            one, other, here, there = other, one, there, here
            ahead, across, free, free_across = across, ahead, free_across, free
        w = wide(shop.queues[here])
        if shop.entries[w].place >= until:
            break
        here, arrival = here + 1, arrival_of(shop, w)
        if time_on(shop, w, other) and can_copy(shop, w):
            end = free_across = fit(shop, w, other, across, free_across, arrival, len(shop.order) + 1)[0]
            across = w
            add_copy(shop, w, other, wide(shop.entries[w].place), end, wide(0))
        else:
            end = free = fit(shop, w, one, ahead, free, arrival, len(shop.order) + 1)[0]
            ahead = w
        misfit += misfit_onward(shop, w, end)
        if misfit > cutoff:
            return NO_MOVE
    misfit += max(free - shop.entries[shop.queues[here]].late_start, 0)
    return misfit + max(free_across - shop.entries[shop.queues[there]].late_start, 0)


@inner
def _put_in_time(shop: StepList, v: int, start: int) -> None:
    """On its own machine, whatever is in the way."""
    entry = shop.entries[v]
    number = wide(entry.machine)
    ahead, behind = neighbours(shop, v, slot_at(shop, number, start))
    mate = fit_or_join(shop, v, number, ahead, start, behind)[2] if entry.rules & IS_LOADED else 0
    put_between(shop, v, number, ahead, behind, start + entry.end - entry.start, mate)


@inner
def _shift_job(shop: StepList, number: int, shift: int) -> bool:
    job = shop.jobs[number]
    for v in range(wide(job.first), job.last + 1):
        if not can_copy(shop, v):
            return False
        _put_in_time(shop, v, shop.entries[v].start + shift)
    return True


@inner
def _shift_order(shop: StepList, v: int, shift: int) -> bool:
    """With the parts of its job."""
    job = shop.jobs[shop.entries[v].job]
    for part in shop.arcs[shop.steps[job.first].first_part : shop.steps[job.last].stop_part]:
        if not (shop.steps[part].copy or _shift_job(shop, wide(shop.entries[part].job), shift)):
            return False
    return _shift_job(shop, wide(shop.entries[v].job), shift)


@inner
def _push(shop: StepList, v: int, start: int) -> bool:
    """Gaps between the job's steps take up what they can."""
    first = v
    while start < shop.entries[shop.steps[first].before].end:
        first = wide(shop.steps[first].before)
        if not first:
            return False
        start -= shop.entries[first].end - shop.entries[first].start
    for u in range(first, shop.jobs[shop.entries[v].job].last + 1):
        entry = shop.entries[u]
        if u > v and start <= entry.start and entry.place >= drafted(shop, u - 1).place:
            break
        if not can_copy(shop, u):
            return False
        _put_in_time(shop, u, start)
        start += entry.end - entry.start
    return True


@inner
def _shift_run(shop: StepList, v: int, cutoff: int) -> int:
    walk, entry = shop.walk[0], shop.entries[v]
    first, stop = load_ranks(shop, v)
    if stop == first + 1 and entry.family:
        while shop.entries[shop.queues[first - 1]].family == entry.family and below(walk, _LONGEST_RUN):
            first -= 1
        while shop.entries[shop.queues[stop]].family == entry.family and below(walk, _LONGEST_RUN):
            stop += 1
    if stop == first + 1:
        stop = min(stop + 1 + below(walk, 2), wide(shop.machines[entry.machine].stop))
    number = any_machine(shop, v) if below(walk, 2) else wide(entry.machine)
    w = _nearby(shop, v, number, _JOB_REACH)
    if not w or first <= shop.steps[w].rank < stop:
        return NO_MOVE
    slot = load_ranks(shop, w)[int(shop.entries[w].place > entry.place)]
    ahead, behind, misfit = wide(shop.queues[slot - 1]), wide(shop.queues[slot]), 0
    place = _place_between(shop, v, ahead, behind, wide(0))
    free = wide(shop.entries[ahead].end)
    if number == entry.machine and slot >= stop:
        free = max(free - shop.entries[shop.queues[stop - 1]].end + shop.entries[shop.queues[first]].start, 0)
    for rank in range(first, stop):
        u = wide(shop.queues[rank])
        if not (time_on(shop, u, number) and can_copy(shop, u)):
            return NO_MOVE
        mate = ahead * (shop.entries[u].load == shop.entries[ahead].load)
        if not mate:
            free = fit(shop, u, number, ahead, free, arrival_of(shop, u), behind)[0]
        ahead, misfit = u, max(misfit, misfit_onward(shop, u, free))
        if misfit > cutoff or not _put_at(shop, u, number, place, free, mate):
            return NO_MOVE
    return misfit if number == entry.machine else max(misfit, free - shop.entries[behind].late_start)


@inner
def draw_move(shop: StepList, kind: int, cutoff: int) -> int:
    """Kinds from KINDS on are aimed. Gives up once the misfit is past `cutoff`."""
    walk = shop.walk[0]
    v = 1 + below(walk, len(shop.order))
    if kind >= KINDS and walk.critical:
        v = wide(shop.critical[below(walk, walk.critical)])
    kind, entry = kind % KINDS, shop.entries[v]
    job = shop.jobs[entry.job]
    if shop.steps[v].is_frozen or entry.rules & IS_OUTSIDE:
        return NO_MOVE
    if kind == Move.SHIFT_STEP.value:
        return _shift_step(shop, v, cutoff)
    if kind == Move.OTHER_MACHINE.value:
        return _to_other_machine(shop, v, cutoff)
    if kind == Move.SWAP_RUNS.value:
        return _swap_runs(shop, v, cutoff)
    if kind == Move.SHIFT_RUN.value:
        return _shift_run(shop, v, cutoff)
    if kind == Move.REFIT_REST.value:
        first, stop = _stretch(shop, v, False, FAR if below(walk, 2) else below(walk, 3))
        return _refit_job(shop, first, stop, wide(0 if shop.steps[v].before or not shop.holds else entry.start), cutoff)
    reach = _STEP_REACH if kind <= Move.SWAP_PARTS.value else _JOB_REACH
    if kind == Move.SWAP_FAR.value or (kind > Move.SWAP_FAR.value and not below(walk, 4)):
        reach = FAR
    if kind == Move.REFIT_JOB.value:
        v = wide(job.first)
    w = _nearby(shop, v, wide(entry.machine) if kind > Move.REFIT_JOB.value else any_machine(shop, v), reach)
    if kind == Move.SWAP_FAR.value:
        v, w = wide(job.first), wide(shop.alike[entry.job, below(walk, 1 + below(walk, shop.alike.shape[1]))])
    if not w or shop.entries[w].job == entry.job:
        return NO_MOVE
    if kind <= Move.SWAP_FAR.value:
        back, onward = kind >= Move.SWAP_NEAR.value, FAR if kind >= Move.SWAP_NEAR.value else 0
        if kind == Move.SWAP_PARTS.value:  # all up to here, all from here, or the next few
            side = below(walk, 3)
            back, onward = side == 0, (0, FAR, 1 + below(walk, 2))[side]
        return _swap_jobs(shop, v, w, back, onward, cutoff)
    if kind == Move.REFIT_JOB.value:
        return _refit_job(shop, v, job.last + 1, wide(shop.entries[w].start), cutoff)
    distance = shop.steps[w].rank - shop.steps[v].rank
    misfit, start = abs(distance) * shop.mean_step // _RANKS_PER_STEP, shop.entries[w].start + (distance > 0)
    if misfit > cutoff:
        return NO_MOVE
    is_done = _push(shop, v, start) if kind == Move.PUSH.value else _shift_order(shop, v, start - entry.start)
    return misfit if is_done else NO_MOVE
