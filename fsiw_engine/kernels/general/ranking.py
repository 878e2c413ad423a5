"""The rank of timed steps. `Timetable` has the same figures by machine and job, and a test holds the two equal."""

from typing import Any

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.crews import stints_of
from fsiw_engine.kernels.general.hours import worked
from fsiw_engine.kernels.general.shop import FROZEN, NONE, STARTED, Records, Shop, wide
from fsiw_engine.kernels.general.starts import length_of, room_is_made, waits_for_machine


@inlined
def last_end(shop: Shop, times: Records, station: Any) -> int:
    end = 0
    for place in range(station.first, station.stop if station.outside else station.first):
        end = max(end, times[shop.queue[place]].end)
    for number in range(station.first_machine, station.last_machine + 1):
        end = max(end, times[shop.machines[number].last].end)
    return end


@inlined
def makespan_of(shop: Shop, times: Records) -> int:
    """On the clock."""
    end = 0
    for k in range(len(shop.stations)):
        end = max(end, last_end(shop, times, shop.stations[k]))
    return end


@inlined
def lateness_of(shop: Shop, times: Records) -> int:
    lateness = 0
    for number in range(len(shop.jobs)):
        job = shop.jobs[number]
        if job.priority and job.ends:
            lateness += job.priority * max(worked(shop, shop.plant, wide(times[job.ends].end)) - job.due, 0)
    return lateness


@inlined
def _taken_over(shop: Shop, times: Records, part: int) -> int:
    """When the first step that needs it starts."""
    time = shop.never
    for at in range(shop.ties[part].first_use, shop.ties[part].stop_use):
        time = min(time, wide(times[shop.arcs[at]].start))
    return time


@inner
def flow_cost(shop: Shop, times: Records) -> int:
    """The cost, were all steps ordinary ones: all the time of jobs and machines, less the work in `walk.charge`."""
    flow, cost = 0, int(shop.walk[0].charge)
    for number in range(len(shop.jobs)):
        job = shop.jobs[number]
        entry = wide(times[job.first].start) if job.first else 0
        leaves = _taken_over(shop, times, wide(job.last)) if job.is_part else wide(times[job.last].end)
        flow += worked(shop, shop.plant, leaves) - worked(shop, shop.plant, entry)
    for k in range(len(shop.stations)):
        station = shop.stations[k]
        end = last_end(shop, times, station)
        for number in range(station.first_machine, station.last_machine + 1):
            machine = shop.machines[number]
            cost += machine.idle_cost * max(worked(shop, machine.calendar, end) - machine.ready_worked, 0)
    return cost + shop.wait_cost * flow


@inlined
def _move_costs(shop: Shop, times: Records) -> int:
    cost = 0
    for number in range(len(shop.jobs)):
        v = shop.jobs[number].first
        while v:
            facts = shop.facts[v]
            machine = shop.steps[v].machine
            is_elsewhere = NONE != facts.usual_machine != machine and not shop.machines[machine].is_new
            if is_elsewhere or not facts.usual_from <= times[v].start <= facts.usual_until:
                cost += shop.jobs[number].move_cost
                break
            v = facts.onward
    return cost


@inlined
def _useful(shop: Shop, times: Records, layer: int, v: int, number: int) -> tuple[int, int]:
    """The step's stints by their numbers, and then its least wait; past those, `never`."""
    first, stop = stints_of(shop, v, layer, wide(1))
    if first + number >= stop:
        end = wide(times[v].end)
        return (end, end + shop.steps[v].rest) if first + number == stop else (shop.never, shop.never)
    if shop.facts[v].firmness == STARTED:  # none of its time counts as waiting
        return wide(times[v].end if number else times[v].start), wide(times[v].end)
    return wide(shop.stints[first + number].since), wide(shop.stints[first + number].until)


@inner
def _overlap(shop: Shop, times: Records, layer: int, first: int) -> int:
    """The plant time that is counted more than once in the work of the steps that pass lots on from this one."""
    time, overlap = wide(times[first].start), 0
    while time < shop.never:
        v, at_work, change = first, 0, shop.never
        while v:
            number = since = 0
            while since <= time:
                since, until = _useful(shop, times, layer, v, number)
                at_work += since <= time < until
                if until > time:
                    change = min(change, since if since > time else until)
                number += 1
            v = wide(shop.steps[v].after) if shop.ties[v].lot else 0
        if at_work > 1:
            overlap += (at_work - 1) * (worked(shop, shop.plant, change) - worked(shop, shop.plant, time))
        time = change
    return overlap


@inlined
def _share(time: int, size: int, capacity: int) -> int:
    return int(time * (size / capacity) + 0.5)


@inner
def broken_and_cost(shop: Shop, times: Records, layer: int) -> tuple[int, int]:
    """By how many ticks limits are broken, and the cost with that of any moves."""
    broken = cost = 0
    for v in shop.unusual:
        step, facts, start, end = shop.steps[v], shop.facts[v], wide(times[v].start), wide(times[v].end)
        machine = shop.machines[step.machine]
        broken += max(times[step.after].start - end - facts.limit, 0)
        if facts.no_room_from:
            broken += max(room_is_made(shop, times, v, facts.no_room_from) - end, 0)
        if facts.firmness == FROZEN and step.duration:
            broken += max(start - facts.latest, 0)
        if step.rest:
            cost -= shop.wait_cost * (worked(shop, shop.plant, end + step.rest) - worked(shop, shop.plant, end))
        busy, slowdown, spent = wide(step.duration), step.duration - facts.shortest, length_of(shop, v)
        if facts.firmness == STARTED or machine.unbroken or not waits_for_machine(shop, v):
            until = end if facts.firmness == STARTED else start + busy
            busy = max(
                worked(shop, step.calendar, until) - max(worked(shop, step.calendar, start), machine.ready_worked), 0
            )
            spent = worked(shop, shop.plant, end) - worked(shop, shop.plant, start)
        if machine.capacity:
            size = shop.ties[v].size
            busy, slowdown = _share(busy, size, machine.capacity), _share(slowdown, size, machine.capacity)
        if shop.has_ties and shop.ties[v].lot and not shop.ties[v].fed:
            spent -= _overlap(shop, times, layer, wide(v))
        cost += machine.idle_cost * (facts.shortest + slowdown - busy) - shop.wait_cost * (spent - step.duration)
    cost = worked(shop, shop.plant, makespan_of(shop, times)) if shop.by_makespan else cost + flow_cost(shop, times)
    return broken, cost + (_move_costs(shop, times) if shop.has_move_costs else 0)
