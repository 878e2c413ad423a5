"""The two passes along the list: as soon as possible, and as late as possible."""

from typing import Any

from fsiw_engine.jit.lanes import as_bits, blend, choose, gather, in_lane, load, permute, splat
from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.search.chance import FAR
from fsiw_engine.kernels.general.shop import CHANGING, wide
from fsiw_engine.kernels.steplist.hours import Times, reached_in, resumed_in, worked_in
from fsiw_engine.kernels.steplist.records import (
    BROKEN,
    CHANGES,
    CHANGING_LOAD,
    CLOSES,
    COST,
    ENTERS,
    IS_BOUNDED,
    IS_LOADED,
    IS_OUTSIDE,
    LOAD_LENGTH,
    LOAD_NUMBER,
    LOAD_ROOM,
    LOAD_ROWS,
    LOAD_START,
    RESTS,
    StepList,
)
from fsiw_engine.kernels.steplist.rows import add_to, fill_row, row, set_lanes, set_row
from fsiw_engine.kernels.steplist.ties import (
    advance_mates,
    after_rest,
    before_rest,
    delay_mates,
    end_outside,
    free_all_people,
    lanes_in_need,
    needed_for,
    people_are_free,
    start_outside,
    take_people,
)

_LOAD_ROWS = len(LOAD_ROWS)


@inlined
def _change_over(shop: StepList, entry: Any) -> Times:
    before = row(shop.family, entry.machine)
    set_row(shop.family, entry.machine, blend(entry.lanes * (entry.family > 0), splat(shop.time, entry.family), before))
    if shop.few_families:
        return permute(load(shop.setups, wide(entry.setups)), before)
    return gather(shop.setups, wide(entry.setups), before)


@inlined
def _start_tied(
    shop: StepList, e: int, arrival: Times, changeover: Times, held: bool, records: bool
) -> tuple[Times, Times, Times]:
    """The start, the end and the changeover of an entry that needs any rule."""
    entry = shop.entries[e]
    step, machine, lanes, rules = shop.steps[entry.step], shop.machines[entry.machine], wide(entry.lanes), entry.rules
    for at in range(step.first_part, step.stop_part):
        arrival = max(arrival, row(shop.ready, shop.entries[shop.arcs[at]].job))
    free, length, calendar = row(shop.free, entry.machine), splat(shop.time, entry.duration), machine.calendar
    if step.is_frozen:
        free = choose(free <= machine.ready, splat(shop.time, machine.ready_for_frozen), free)
    start = max(arrival, machine.ready_for_frozen if step.is_frozen else machine.ready)
    if rules & IS_OUTSIDE:
        end = end_outside(shop, wide(entry.machine), start, wide(entry.duration), lanes)
        set_lanes(shop.free, entry.machine, lanes, max(max(free, end), machine.ready))
    else:
        shares, first, was_free = 0, _LOAD_ROWS * entry.machine, free
        if rules & IS_LOADED:
            room = row(shop.loading, first + LOAD_ROOM) - step.size
            shares = lanes & as_bits(row(shop.loading, first + LOAD_NUMBER) == entry.load) & ~as_bits(room < 0)
            free = blend(shares, row(shop.loading, first + LOAD_START), free)
            length = blend(shares, max(row(shop.loading, first + LOAD_LENGTH), length), length)
            changeover = blend(shares, splat(shop.time, 0), changeover)
            room = blend(shares, room, splat(shop.time, machine.capacity - step.size))
            set_lanes(shop.loading, first + LOAD_ROOM, lanes, room)
        for need in shop.needs[step.first_need : step.stop_need]:
            own = lanes_in_need(need, step, changeover, lanes & ~shares)
            if own:
                there = worked_in(shop, calendar, people_are_free(shop, need), own)
                free = blend(own, max(free, there), free)
        work = max(free + changeover, worked_in(shop, calendar, arrival, lanes))
        start, end = resumed_in(shop, calendar, work, lanes), reached_in(shop, calendar, work + length, lanes)
        set_lanes(shop.free, entry.machine, lanes, max(work + length, machine.ready))
        for need in shop.needs[step.first_need : step.stop_need]:
            own = lanes_in_need(need, step, changeover, lanes & ~shares)
            if own:
                begins = free + changeover if need.during == CHANGING else work
                until = reached_in(shop, calendar, begins + needed_for(need, step, length), own)
                take_people(shop, need, resumed_in(shop, calendar, begins - changeover, own), until, own)
        if rules & IS_LOADED:
            set_lanes(shop.loading, first + LOAD_NUMBER, lanes, splat(shop.time, entry.load))
            set_lanes(shop.loading, first + LOAD_START, lanes, work)
            set_lanes(shop.loading, first + LOAD_LENGTH, lanes, length)
            set_row(shop.length, e, length)
            delay_mates(shop, e, shares, start, end, reached_in(shop, calendar, was_free, lanes), records)
    if shop.wait_cost and not (shop.holds or shop.by_makespan):
        _add_waits_of_parts(shop, e, start)
    if rules & ENTERS:
        set_lanes(shop.late, entry.job, lanes, start)
    if rules & IS_BOUNDED:
        _watch_bounds(shop, e, start, held)
    set_lanes(shop.ready, entry.job, lanes, after_rest(shop, wide(entry.step), end, lanes) if rules & RESTS else end)
    return start, end, changeover


@inlined
def _add_waits_of_parts(shop: StepList, e: int, start: Times) -> None:
    """A part that has several uses is taken to wait for the first that it lists."""
    entry = shop.entries[e]
    for at in range(shop.steps[entry.step].first_part, shop.steps[entry.step].stop_part):
        part = shop.arcs[at]
        if shop.arcs[shop.steps[part].first_use] == entry.step:
            wait = start - row(shop.ready, shop.entries[part].job)
            add_to(shop, COST, blend(entry.lanes, wait, splat(shop.time, 0)), shop.wait_cost)


@inlined
def _watch_bounds(shop: StepList, e: int, start: Times, held: bool) -> None:
    entry = shop.entries[e]
    step = shop.steps[entry.step]
    if not held:
        set_row(shop.soonest, e, start)
        if step.is_frozen:
            add_to(shop, BROKEN, blend(entry.lanes, max(start - step.latest, 0), splat(shop.time, 0)), 1)
    if held == shop.holds:
        stays = as_bits(start <= step.usual_until) & ~as_bits(start < step.usual_from)
        is_elsewhere = 0 <= step.usual_machine != entry.machine and not shop.machines[entry.machine].is_new
        shop.jobs[entry.job].moved |= entry.lanes & ~(0 if is_elsewhere else stays)


@inner
def run_forward(shop: StepList, held: bool, records: bool) -> None:
    """Time the listing into `ready` and `free`. If `held`, jobs enter at their `late` times.

    If it `records`, the entries take the first lane's times.
    """
    for number in range(len(shop.jobs)):
        job = shop.jobs[number]
        job.moved = 0
        if held and not job.has_entered:
            set_row(shop.ready, number, max(row(shop.late, number), job.ready))
        else:
            fill_row(shop.ready, number, job.ready)
    for number in range(len(shop.machines)):
        fill_row(shop.free, number, shop.machines[number].ready)
        fill_row(shop.family, number, shop.machines[number].set_up_for)
        fill_row(shop.loading, _LOAD_ROWS * number + LOAD_NUMBER, -1)
    free_all_people(shop, 0)
    none = changeovers = priced = splat(shop.time, 0)
    for e in shop.listing[: shop.walk[0].listed]:
        entry = shop.entries[e]
        lanes, rules, changeover = wide(entry.lanes), entry.rules, none
        ready, free = row(shop.ready, entry.job), row(shop.free, entry.machine)
        arrival = max(ready, entry.earliest)
        if rules & CHANGES:
            changeover = _change_over(shop, entry)
        if rules > CHANGES | CLOSES:
            start, end, changeover = _start_tied(shop, wide(e), arrival, changeover, held, records)
        else:
            calendar = shop.machines[entry.machine].calendar if rules & CLOSES else 0
            start = max(free + changeover, worked_in(shop, calendar, arrival, lanes))
            end = start + entry.duration
            set_row(shop.free, entry.machine, blend(lanes, end, free))
            end = reached_in(shop, calendar, end, lanes)
            set_row(shop.ready, entry.job, blend(lanes, end, ready))
            if records:
                start = resumed_in(shop, calendar, start, lanes)
        if rules & CHANGES:
            set_row(shop.changeover, e, changeover)
            changeover = blend(lanes, changeover, none)
            changeovers, priced = changeovers + changeover, priced + changeover * shop.machines[entry.machine].price
        if records:
            entry.start, entry.end = in_lane(start, 0), in_lane(end, 0)
    if not held:
        add_to(shop, COST, changeovers, 0 if shop.by_makespan else shop.changeover_cost)
        add_to(shop, CHANGING_LOAD, priced - in_lane(priced, 0), 1)  # it may overflow, but the differences don't
    shop.walk[0].work += shop.walk[0].listed


@inlined
def _end_tied(shop: StepList, e: int, changeover: Times, records: bool) -> tuple[Times, Times]:
    """The late start of an entry that needs any rule, and its machine's open time at the end."""
    entry = shop.entries[e]
    step, machine, lanes, rules = shop.steps[entry.step], shop.machines[entry.machine], wide(entry.lanes), entry.rules
    end, length, calendar = row(shop.late, entry.job), splat(shop.time, entry.duration), machine.calendar
    if rules & RESTS:
        end = before_rest(shop, wide(entry.step), end, lanes)
    latest = max(row(shop.soonest, e), step.latest) if rules & IS_BOUNDED else splat(shop.time, FAR)
    if rules & IS_OUTSIDE:
        start, work = min(start_outside(shop, wide(entry.machine), end, wide(entry.duration), lanes), latest), end
    else:
        shares, first, free = 0, _LOAD_ROWS * entry.machine, row(shop.free, entry.machine)
        if rules & IS_LOADED:
            shares = lanes & machine.joining
            machine.joining = machine.joining & ~lanes | lanes & ~entry.opened
            length = blend(shares, row(shop.loading, first + LOAD_LENGTH), row(shop.length, e))
            set_lanes(shop.loading, first + LOAD_LENGTH, lanes, length)
            free += blend(shares, length, splat(shop.time, 0))
        work = min(worked_in(shop, calendar, end, lanes), free) - length
        if rules & IS_BOUNDED:
            work = min(work, worked_in(shop, calendar, latest + 1, lanes) - 1)
        for need in shop.needs[step.first_need : step.stop_need]:
            own = lanes_in_need(need, step, changeover, lanes & ~shares)
            if own:
                until = worked_in(shop, calendar, people_are_free(shop, need) * -1, own)
                work = blend(own, min(work, until - needed_for(need, step, length)), work)
        for need in shop.needs[step.first_need : step.stop_need]:
            own = lanes_in_need(need, step, changeover, lanes & ~shares)
            if own:
                until = reached_in(shop, calendar, work + needed_for(need, step, length), own)
                take_people(shop, need, until * -1, resumed_in(shop, calendar, work - changeover, own) * -1, own)
        set_lanes(shop.free, entry.machine, lanes, work - changeover)
        start, work = resumed_in(shop, calendar, work, lanes), work + length
        if rules & IS_LOADED:
            advance_mates(shop, e, shares, start, records)
    for at in range(step.first_part, step.stop_part):
        part = shop.entries[shop.arcs[at]].job
        set_lanes(shop.late, part, lanes, min(row(shop.late, part), start))
        set_lanes(shop.ready, part, lanes, min(row(shop.ready, part), start))
    return start, work


@inner
def run_backward(shop: StepList, records: bool) -> None:
    """From each job's `late` end to its late entry. A part's `ready` falls to when it is first used."""
    for number in range(len(shop.machines)):
        fill_row(shop.free, number, FAR)
        fill_row(shop.family, number, 0)
        shop.machines[number].joining = 0
    free_all_people(shop, -FAR)
    none = splat(shop.time, 0)
    for place in range(shop.walk[0].listed - 1, -1, -1):
        e = shop.listing[place]
        entry = shop.entries[e]
        lanes, rules = wide(entry.lanes), entry.rules
        changeover = row(shop.changeover, e) if rules & CHANGES else none
        if rules > CHANGES | CLOSES:
            start, end = _end_tied(shop, wide(e), changeover, records)
        else:
            calendar, free = (
                shop.machines[entry.machine].calendar if rules & CLOSES else 0,
                row(shop.free, entry.machine),
            )
            end = min(worked_in(shop, calendar, row(shop.late, entry.job), lanes), free)
            set_row(shop.free, entry.machine, blend(lanes, end - entry.duration - changeover, free))
            start = resumed_in(shop, calendar, end - entry.duration, lanes)
        set_lanes(shop.late, entry.job, lanes, start)
        set_lanes(shop.family, entry.machine, lanes, max(row(shop.family, entry.machine), end))
        if records:
            entry.late_start = in_lane(start, 0)
    shop.walk[0].work += shop.walk[0].listed
