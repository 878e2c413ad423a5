"""Times a trial only as far as it takes to reject it. `ranking.rank_steps` defines the rank."""

from typing import Any

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.search.clock import worked
from fsiw_engine.kernels.general.search.layout import FAR, PRESENT, TRIAL, PackedShop, Records
from fsiw_engine.kernels.general.search.links import order_turns
from fsiw_engine.kernels.general.search.passes import run_backward, run_forward


@inlined
def _last_end(shop: PackedShop, times: Records, station: Any) -> int:
    end = 0
    for number in range(station.first_machine, station.last_machine + 1):
        v = shop.machines[number].last
        while v and not shop.steps[v].duration and not shop.facts[v].given:
            v = shop.steps[v].ahead
        end = max(end, times[v].end)
    return end


@inner
def _flow_cost(shop: PackedShop, times: Records) -> int:
    """The cost, were all steps ordinary ones."""
    flow, cost = 0, int(shop.walk[0].charge)
    for number in range(len(shop.jobs)):
        job = shop.jobs[number]
        entry = times[job.first].start if job.first else 0
        flow += worked(shop, shop.plant, times[job.last].end + 0) - worked(shop, shop.plant, entry + 0)
    for k in range(len(shop.stations)):
        station = shop.stations[k]
        end = _last_end(shop, times, station)
        for number in range(station.first_machine, station.last_machine + 1):
            machine = shop.machines[number]
            cost += machine.idle_cost * max(worked(shop, machine.calendar, end) - machine.ready, 0)
    return cost + shop.wait_cost * flow


@inlined
def _corrections(shop: PackedShop) -> tuple[int, int]:
    """The broken limits, and what `_flow_cost` lacks."""
    broken = cost = 0
    for v in shop.unusual:
        step, facts, start, end = shop.steps[v], shop.facts[v], shop.held[v].start + 0, shop.held[v].end + 0
        machine = shop.machines[step.machine]
        if step.after:
            broken += max(shop.held[step.after].start - end - facts.limit, 0)
            if step.rest:
                cost -= shop.wait_cost * (worked(shop, shop.plant, end + step.rest) - worked(shop, shop.plant, end))
        if facts.frozen and step.duration:
            broken += max(start - facts.latest, 0)
        if facts.given or machine.unbroken:
            busy = worked(shop, step.calendar, end) - max(worked(shop, step.calendar, start), machine.ready)
            spent = worked(shop, shop.plant, end) - worked(shop, shop.plant, start)
            cost -= machine.idle_cost * (max(busy, 0) - step.duration) + shop.wait_cost * (spent - step.duration)
    return broken, cost


@inlined
def _move_costs(shop: PackedShop) -> int:
    cost = 0
    for number in range(len(shop.jobs) if shop.has_move_costs else 0):
        v = shop.jobs[number].first
        while v:
            step, facts = shop.steps[v], shop.facts[v]
            strays = facts.usual_machine >= 0 and facts.usual_machine != step.machine
            if strays or not facts.usual_from <= shop.held[v].start <= facts.usual_until:
                cost += shop.jobs[number].move_cost
                break
            v = step.after
    return cost


@inlined
def _strain(shop: PackedShop) -> int:
    """By how many places pinned jobs enter further from their positions than they may."""
    strain = 0
    for number in shop.pinned:
        job, sooner, no_later = shop.jobs[number], 0, -1
        entry = shop.held[job.first].start
        for index in range(len(shop.jobs)):
            other = shop.jobs[index]
            sooner += other.frozen or shop.held[other.first].start < entry
            no_later += other.frozen or shop.held[other.first].start <= entry
        job.strays = max(sooner - job.pin, job.pin - no_later, 0)
        strain += max(job.strays - job.may_stray, 0)
    shop.walk[0].work += len(shop.pinned) * len(shop.jobs) // 2
    return strain


@inlined
def _hold(shop: PackedShop, settled: bool) -> bool:
    """Time the steps again, from the latest entries."""
    for v in shop.unusual:
        shop.held[v].bound = shop.soonest[v].bound
    for number in range(len(shop.jobs)):
        v = shop.jobs[number].first
        shop.held[v].bound = shop.late[v].start if settled else shop.soonest[v].bound
    for k in range(len(shop.stations)):
        shop.stations[k].redo = shop.stations[k].planned
    return run_forward(shop, shop.held)


@inlined
def is_acceptable(shop: PackedShop, threshold: float) -> bool:
    """Whether the queues score at most `threshold` above the present ones. If so, the trial's score is complete."""
    walk, present, trial = shop.walk[0], shop.scores[PRESENT], shop.scores[TRIAL]
    if shop.has_limits:
        walk.work += 3 * len(shop.turns)
        if not order_turns(shop):
            return False
        for v in shop.unusual:
            shop.soonest[v].bound = shop.kept[v].bound
    if not run_forward(shop, shop.soonest):
        return False
    lateness = makespan = 0
    for number in range(len(shop.jobs)):
        job = shop.jobs[number]
        if not (job.priority or shop.by_makespan):
            continue
        finish = worked(shop, shop.plant, shop.soonest[job.last].end + 0)
        lateness, makespan = lateness + job.priority * max(finish - job.due, 0), max(makespan, finish)
    trial.lateness, trial.load = lateness, walk.load
    threshold -= walk.lateness_weight * (lateness - present.lateness) + walk.load_weight * (walk.load - present.load)
    may_give_up = not (present.strain or present.broken)
    if may_give_up and threshold < -walk.patience:
        return False
    if shop.holds:
        for k in range(len(shop.stations)):
            station = shop.stations[k]
            station.end = FAR if shop.ends_give_way else _last_end(shop, shop.soonest, station)
        settled = run_backward(shop, lateness * 0)
        trial.estimate = _flow_cost(shop, shop.late) if settled else present.estimate
        if may_give_up and trial.estimate - present.estimate > threshold + walk.doubt:
            return False
        if not _hold(shop, settled):
            return False
    trial.broken, cost = _corrections(shop)
    trial.cost = _move_costs(shop) + (makespan if shop.by_makespan else cost + _flow_cost(shop, shop.held))
    trial.strain = _strain(shop)
    if trial.strain != present.strain or trial.broken != present.broken:
        return bool((trial.strain, trial.broken) < (present.strain, present.broken))
    return bool(trial.cost - present.cost <= threshold)
