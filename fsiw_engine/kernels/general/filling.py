"""The fixed rule that puts into the queues whatever a decision leaves out."""

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.hours import worked
from fsiw_engine.kernels.general.shop import (
    FIRST_COME,
    FROZEN,
    IN_SEQUENCE,
    IN_THE_CLEAR,
    NONE,
    OPEN,
    STARTED,
    Shop,
    wide,
)
from fsiw_engine.kernels.general.starts import soonest_span


@inner
def sort_by(keys: Ints, items: Ints, count: int, spare: Ints) -> None:
    """A stable merge sort of the first `count` items, by `keys[item]`. numba's own takes seconds to compile."""
    width = 1
    while width < count:
        for low in range(0, count - width, 2 * width):
            middle, high = low + width, min(low + 2 * width, count)
            if keys[items[middle - 1]] <= keys[items[middle]]:
                continue
            left, right = low, middle
            for to in range(low, high):
                if right == high or (left < middle and keys[items[left]] <= keys[items[right]]):
                    spare[to], left = items[left], left + 1
                else:
                    spare[to], right = items[right], right + 1
            for at in range(low, high):
                items[at] = spare[at]
        width *= 2


@inlined
def _soonest_machine(shop: Shop, v: int, arrival: int) -> tuple[int, int, int]:
    """The machine that ends the step soonest, and its start and end there. Of equals, the one that idles least.

    In a search, the time that a machine spends on it counts as well: that leaves more for the other steps.
    """
    step, facts, station = shop.steps[v], shop.facts[v], shop.stations[shop.steps[v].station]
    first, last = wide(station.first_machine), wide(station.last_machine)
    if facts.wanted != NONE:
        first = last = wide(facts.wanted)
    least, chosen = (2 * shop.never, 0), (first, 0, 0)
    for number in range(first, last + 1):
        machine, duration = shop.machines[number], wide(shop.time[step.modes + number])
        if duration:
            changeover = wide(shop.setup[step.station, machine.family, step.family]) if step.family else 0
            free = max(machine.free_worked, machine.resumes_worked if facts.firmness == OPEN else 0)
            start, end = soonest_span(shop, machine, free + changeover, arrival, duration)
            score = (end if shop.lets_off else end + changeover + duration, -wide(machine.free))
            if score < least:
                least, chosen = score, (number, start, end)
    return chosen


@inlined
def _queue_up(shop: Shop, v: int) -> None:
    """Make the step the next in its station's queue, and time it as if there were no limits."""
    step, facts = shop.steps[v], shop.facts[v]
    job, station = shop.jobs[step.job], shop.stations[step.station]
    arrival = max(wide(job.arrival) if job.entered else 0, facts.earliest)
    if facts.firmness == STARTED:
        number, start, end = wide(facts.wanted), wide(facts.start), wide(facts.end)
    elif facts.shortest:
        number, start, end = _soonest_machine(shop, v, arrival)
    else:
        number = wide(station.first_machine)
        start = end = max(shop.machines[number].free, arrival)
    machine = shop.machines[number]
    machine.free, machine.family = max(machine.free, end), step.family or machine.family
    machine.free_worked = worked(shop, machine.calendar, wide(machine.free))
    job.arrival, job.next = end + step.rest, facts.onward
    if facts.shortest and not job.entered:
        job.entered = start + 1
    shop.queue[station.filled], step.machine, step.place = v, number, station.filled
    station.filled += 1


@inner
def _clear_places(shop: Shop, places: Ints, early: Ints) -> None:
    """For each station, a place in `decided` such that no job is before it at one station and behind it at another."""
    seen = False
    for position in range(len(shop.order) - 1, -1, -1):
        v = shop.jobs[shop.order[position]].first
        facts = shop.facts[v]
        while v and shop.facts[v].decided == NONE:
            v = shop.facts[v].onward
        seen |= not v
        early[shop.order[position]] = seen or facts.firmness != OPEN
    for k in range(len(shop.stations)):
        places[k] = shop.stations[k].first_decided
    growing = True
    while growing:
        growing = False
        for k in range(len(shop.stations)):
            end = wide(shop.stations[k].stop_decided)
            while end > places[k] and not early[shop.steps[shop.decided[end - 1]].job]:
                end -= 1
            for place in range(places[k], end):
                early[shop.steps[shop.decided[place]].job] = growing = True
            places[k] = end


@inlined
def _joins_before(shop: Shop, rule: int, v: int, decided: int, place: int) -> bool:
    """In a search, the decided steps are the frozen ones, and go first."""
    if shop.facts[decided].firmness == STARTED or not shop.lets_off:
        return False
    if rule != FIRST_COME:
        return bool(place <= shop.facts[decided].decided)
    job, other = shop.jobs[shop.steps[v].job], shop.jobs[shop.steps[decided].job]
    return bool((job.arrival, job.position) < (other.arrival, other.position))


@inner
def _fill_line(shop: Shop, rule: int) -> None:
    """Station by station."""
    joining, keys, spare, clear = shop.scratch[0], shop.scratch[1], shop.scratch[2], shop.scratch[3]
    if rule == IN_THE_CLEAR:
        _clear_places(shop, clear, spare)
    for k in range(len(shop.stations)):
        station = shop.stations[k]
        count, entry, place = 0, 0, wide(station.first_decided)
        for number in shop.order:
            job, v = shop.jobs[number], shop.step_of[number, k]
            if job.entered:
                entry = max(entry, job.entered - 1)
            else:  # it comes to its first station when the jobs before it in the sequence have entered
                job.arrival = max(entry, job.release)
                if k == 0 and shop.facts[v].shortest:
                    entry = wide(job.arrival)
            if shop.facts[v].decided != NONE:
                place += 1
            elif v:
                joining[count], count = v, count + 1
                keys[v] = job.arrival if rule == FIRST_COME else place if rule == IN_SEQUENCE else clear[k]
        if rule == FIRST_COME:
            sort_by(keys, joining, count, spare)
        joined = 0
        for _ in range(station.stop - station.first):
            v = wide(shop.decided[station.cursor]) if station.cursor < station.stop_decided else 0
            if joined < count and (not v or _joins_before(shop, rule, joining[joined], v, keys[joining[joined]])):
                v, joined = joining[joined], joined + 1
            else:
                station.cursor += 1
            _queue_up(shop, v)


@inlined
def _next_decided(shop: Shop, k: int) -> int:
    """The first of the station's decided steps that is not yet in its queue."""
    station = shop.stations[k]
    while station.cursor < station.stop_decided and shop.steps[shop.decided[station.cursor]].place != NONE:
        station.cursor += 1
    return wide(shop.decided[station.cursor]) if station.cursor < station.stop_decided else 0


@inlined
def _turn_comes(shop: Shop, v: int, rule: int, to_beat: int) -> int:
    """When a step whose job has come to it could be taken up; any later time if that is after `to_beat`."""
    step, facts = shop.steps[v], shop.facts[v]
    if facts.firmness == STARTED:
        return -1
    if rule != FIRST_COME:
        return wide(rule == IN_THE_CLEAR and facts.decided == NONE)
    time, station = max(wide(shop.jobs[step.job].arrival), facts.earliest), shop.stations[step.station]
    if facts.decided == NONE and not facts.via and shop.scratch[1, step.job] != NONE:
        entered = shop.jobs[shop.scratch[1, step.job]].entered  # it enters at its place in the sequence
        time = max(time, entered - 1) if entered else shop.never
    if time > to_beat:
        return time
    free = shop.never
    for number in range(station.first_machine, station.last_machine + 1):
        if shop.time[step.modes + number] and (facts.wanted == NONE or facts.wanted == number):
            free = min(free, max(shop.machines[number].free, shop.machines[number].resumes))
    time, following = max(time, free), shop.facts[_next_decided(shop, wide(step.station))]
    is_in_the_way = facts.decided == NONE and following.firmness == FROZEN and time + facts.shortest > following.latest
    return shop.never if is_in_the_way else time


@inlined
def _steps_to_overtake(shop: Shop, v: int, most: int) -> int:
    """The decided steps that are still before it, on its machine or in its buffer. Counting stops past `most`."""
    step, facts, count = shop.steps[v], shop.facts[v], 0
    station = shop.stations[step.station]
    for place in range(station.cursor, facts.decided):
        other = shop.decided[place]
        shares_a_buffer = station.buffer > 0 and step.before > 0 and shop.steps[other].before > 0
        count += shop.steps[other].place == NONE and (shares_a_buffer or shop.facts[other].wanted == facts.wanted)
        if count > most:
            break
    return count


@inner
def _fill_routes(shop: Shop, rule: int) -> None:
    """Step by step: a machine that comes free takes the waiting job that is first in the sequence.

    Where the decided queues contradict the routes, the step that overtakes fewest others goes out of turn.
    """
    loose, count = shop.scratch[0], 0  # the jobs that have a step which is not decided
    leaders, leader = shop.scratch[1], wide(NONE)  # for each, the last job before it whose entry is decided
    for number in shop.order:
        v = shop.jobs[number].first
        if shop.facts[v].decided != NONE:
            leader = wide(number)
        while v and shop.facts[v].decided != NONE:
            v = shop.facts[v].onward
        if v:
            loose[count], leaders[number], count = number, leader, count + 1
    for v in range(1, len(shop.steps)):
        shop.steps[v].place = NONE
    for _ in range(len(shop.queue)):
        least, chosen = (shop.never + 1, 0), 0
        for at in range(count + len(shop.stations)):
            v = wide(shop.jobs[loose[at]].next) if at < count else _next_decided(shop, at - count)
            job = shop.jobs[shop.steps[v].job]
            if v and v == job.next and (at >= count or shop.facts[v].decided == NONE):
                turn = (_turn_comes(shop, v, rule, least[0]), wide(job.position))
                if turn < least:
                    least, chosen = turn, v
        if not chosen:
            for job in shop.jobs:
                turn = (_steps_to_overtake(shop, wide(job.next), least[0]), wide(job.position))
                if job.next and turn < least:
                    least, chosen = turn, wide(job.next)
        _queue_up(shop, chosen)


@inner
def fill_queues(shop: Shop, rule: int) -> int:
    """Write `shop.queue` and each step's machine. The decided steps keep their order, as far as routes allow.

    Returns the last end, were there no limits. The steps are not linked.
    """
    for machine in shop.machines:
        machine.family, machine.free, machine.free_worked = machine.set_up_for, machine.ready, machine.ready_worked
    for station in shop.stations:
        station.cursor, station.filled = station.first_decided, station.first
    for position in range(len(shop.order)):
        job = shop.jobs[shop.order[position]]
        job.position, job.next, job.arrival, job.entered = position, job.first, 0, 0
    if shop.in_line:
        _fill_line(shop, rule)
    else:
        _fill_routes(shop, rule)
    finish = 0
    for job in shop.jobs:
        finish = max(finish, job.arrival)
    return finish
