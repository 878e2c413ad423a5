"""The rank of timed steps. `Timetable` has the same figures by machine and job, and a test holds the two equal."""

from typing import Any

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.hours import worked
from fsiw_engine.kernels.general.shop import FROZEN, NONE, STARTED, Records, Shop, wide


@inlined
def last_end(shop: Shop, times: Records, station: Any) -> int:
    end = 0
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


@inner
def flow_cost(shop: Shop, times: Records) -> int:
    """The cost, were all steps ordinary ones: all the time of jobs and machines, less the work in `walk.charge`."""
    flow, cost = 0, int(shop.walk[0].charge)
    for number in range(len(shop.jobs)):
        job = shop.jobs[number]
        entry = wide(times[job.first].start) if job.first else 0
        flow += worked(shop, shop.plant, wide(times[job.last].end)) - worked(shop, shop.plant, entry)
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
            is_elsewhere = facts.usual_machine != NONE and facts.usual_machine != shop.steps[v].machine
            if is_elsewhere or not facts.usual_from <= times[v].start <= facts.usual_until:
                cost += shop.jobs[number].move_cost
                break
            v = facts.onward
    return cost


@inner
def broken_and_cost(shop: Shop, times: Records) -> tuple[int, int]:
    """By how many ticks limits are broken, and the cost with that of any moves."""
    broken = cost = 0
    for v in shop.unusual:
        step, facts, start, end = shop.steps[v], shop.facts[v], wide(times[v].start), wide(times[v].end)
        machine = shop.machines[step.machine]
        broken += max(times[step.after].start - end - facts.limit, 0) + max(times[facts.no_room_from].start - end, 0)
        if facts.firmness == FROZEN and step.duration:
            broken += max(start - facts.latest, 0)
        if step.rest:
            cost -= shop.wait_cost * (worked(shop, shop.plant, end + step.rest) - worked(shop, shop.plant, end))
        if facts.firmness == STARTED or machine.unbroken:
            busy = worked(shop, step.calendar, end) - max(worked(shop, step.calendar, start), machine.ready_worked)
            spent = worked(shop, shop.plant, end) - worked(shop, shop.plant, start)
            cost -= machine.idle_cost * (max(busy, 0) - step.duration) + shop.wait_cost * (spent - step.duration)
    cost = worked(shop, shop.plant, makespan_of(shop, times)) if shop.by_makespan else cost + flow_cost(shop, times)
    return broken, cost + (_move_costs(shop, times) if shop.has_move_costs else 0)
