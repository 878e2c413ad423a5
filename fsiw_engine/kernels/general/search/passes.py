"""The two passes of `kernels.general.passes`, tuned for the search. A test holds them equal.

Most steps take a short path. Where a longest wait can't be kept, a pass gives up rather than let it off.
"""

from typing import Any

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.search.clock import period_at, reached, resumed, worked
from fsiw_engine.kernels.general.search.layout import ALWAYS_OPEN, FAR, PackedShop, Records
from fsiw_engine.kernels.general.search.sweeps import sweep_backward, sweep_forward

_MOST_REPAIRS_PER_STATION = 30  # for each try at one longest wait


@inlined
def _start_special(shop: PackedShop, times: Records, v: int, arrival: int) -> None:
    step, facts, own = shop.steps[v], shop.facts[v], times[v]
    machine, calendar = shop.machines[step.machine], step.calendar
    free = max(times[step.ahead].end, times[shop.facts[step.ahead].gate].start) + 0
    arrival = max(arrival, times[facts.via].end, times[facts.sharer].start)
    if not step.duration:
        start = end = max(free, arrival)
    else:
        work = max(max(worked(shop, calendar, free), step.since) + step.changeover, worked(shop, calendar, arrival))
        start = resumed(shop, calendar, work)
        while machine.unbroken:
            closes = period_at(shop, machine.unbroken_in, start).closes + 0
            if start + step.duration <= closes:
                break
            start = resumed(shop, calendar, worked(shop, calendar, closes))
        end = start + step.duration if machine.unbroken else reached(shop, calendar, work + step.duration)
    own.start, own.end, own.worked = start, end, worked(shop, calendar, end)


@inlined
def _start_to_end_from(shop: PackedShop, step: Any, end: int) -> int:
    if shop.machines[step.machine].unbroken:
        return int(end - step.duration)
    return resumed(shop, step.calendar, worked(shop, step.calendar, end - 1) - step.duration + 1)


@inner
def run_forward(shop: PackedShop, times: Records) -> bool:
    """Start steps as soon as they can, from each station's `redo` on. False if a longest wait can't be kept."""
    steps, front, tries, repairs = shop.steps, -1, 0, 0
    for k in range(1 if shop.has_limits else len(shop.stations)):
        turn, stop = shop.stations[k].redo + 0, shop.stations[k].stop + 0
        if shop.has_limits:
            turn, stop = 0, len(shop.turns)
        shop.walk[0].work += stop - turn
        if not shop.stations[k].special:
            sweep_forward(shop, times, k)
            continue
        while turn < stop:
            v = shop.turns[turn]
            step, own = steps[v], times[v]
            turn += 1
            arrival = max(times[step.before].end + step.lag, own.bound)
            if not step.special:
                work = max(times[step.ahead].worked, step.since) + step.changeover
                if step.calendar == ALWAYS_OPEN:
                    work = max(work, arrival)
                    own.start, own.end, own.worked = work, work + step.duration, work + step.duration
                    continue
                work = max(work, worked(shop, step.calendar, arrival))
                own.end, own.worked = reached(shop, step.calendar, work + step.duration), work + step.duration
                own.start = resumed(shop, step.calendar, work)
                continue
            if shop.facts[v].given:
                continue
            _start_special(shop, times, v, arrival)
            end = own.start - shop.facts[step.before].longest
            if end > times[step.before].end:
                if turn > front:
                    front, tries, repairs = turn, 0, 0
                tries, repairs = tries + (turn == front), repairs + 1
                if tries > shop.tries or repairs > _MOST_REPAIRS_PER_STATION * len(shop.stations) or end > FAR // 2:
                    return False
                times[step.before].bound = _start_to_end_from(shop, steps[step.before], end)
                shop.walk[0].work += turn - shop.facts[step.before].turn
                turn = shop.facts[step.before].turn + 0
    return True


@inlined
def _free_by(shop: PackedShop, v: int) -> int:
    """When the machine must be free for the step's late start."""
    step, late = shop.steps[v], shop.late[v]
    return resumed(shop, step.calendar, late.worked + 0) if step.changeover else int(late.start + 0)


@inlined
def _end_special(shop: PackedShop, v: int, last_end: int) -> None:
    step, facts, own = shop.steps[v], shop.facts[v], shop.late[v]
    machine, calendar = shop.machines[step.machine], step.calendar
    end = min(last_end if step.duration else FAR, shop.late[facts.onward].start, _free_by(shop, step.behind))
    start = min(own.bound, shop.late[facts.heir].start, _free_by(shop, shop.steps[facts.gated].behind))
    if not step.duration:
        start = end = min(start, end)
    elif machine.unbroken:
        time = min(start, end - step.duration)
        while True:
            work = worked(shop, calendar, max(time, 0) + 1)
            start = max(reached(shop, calendar, work) - 1, 0)
            time = period_at(shop, machine.unbroken_in, start).closes - step.duration
            if start <= time or work <= 1:
                break
        end = start + step.duration
    else:
        work = min(worked(shop, calendar, end) - step.duration, worked(shop, calendar, start + 1) - 1)
        start, end = resumed(shop, calendar, work), reached(shop, calendar, work + step.duration)
    own.start, own.end, own.worked = start, end, worked(shop, calendar, start) - step.changeover


@inner
def run_backward(shop: PackedShop, least_exit: int) -> bool:
    """Start steps as late as each job's soonest exit, or else `least_exit`, and each station's `end` allow.

    A step that can pause gets as its end the time by which it must have ended. False if the waits did not settle.
    """
    steps, late = shop.steps, shop.late
    for number in range(len(shop.jobs)):
        v = shop.jobs[number].last
        late[v].bound = max(shop.soonest[v].end, least_exit)
    for v in shop.unusual:
        if steps[v].special:
            late[v].bound = max(shop.facts[v].latest, shop.soonest[v].start)
    turn, repairs = len(shop.turns) - 1, _MOST_REPAIRS_PER_STATION * len(shop.turns)
    shop.walk[0].work += turn
    while turn >= 0:
        v = shop.turns[turn]
        step, own = steps[v], late[v]
        station = shop.stations[step.station]
        if not station.special:
            sweep_backward(shop, step.station + 0)
            turn = station.first - 1
            continue
        turn -= 1
        leaves, goes_on = max(shop.soonest[v].end, least_exit), late[step.after].start - step.rest
        end = min(goes_on if step.after else leaves, station.end)
        if not step.special:
            work = min(worked(shop, step.calendar, end), late[step.behind].worked) - step.duration
            own.start, own.worked = resumed(shop, step.calendar, work), work - step.changeover
            own.end = end
        elif not shop.facts[v].given:
            _end_special(shop, v, end)
            if step.after and late[step.after].start - own.end > shop.facts[v].longest:
                late[step.after].bound = own.end + shop.facts[v].longest
                shop.walk[0].work += shop.facts[step.after].turn - turn
                turn, repairs = shop.facts[step.after].turn + 0, repairs - 1
                if not repairs:
                    return False
    return True
