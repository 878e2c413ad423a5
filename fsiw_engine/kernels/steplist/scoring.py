"""The rank of the listing in each lane."""

from typing import cast

import numpy as np

from fsiw_engine.jit.lanes import as_bits, blend, in_lane, splat
from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.search.chance import FAR
from fsiw_engine.kernels.general.shop import Records
from fsiw_engine.kernels.steplist.hours import Times, reached_in, worked_in
from fsiw_engine.kernels.steplist.passes import run_backward, run_forward
from fsiw_engine.kernels.steplist.records import (
    ALL_LANES,
    BROKEN,
    CHANGING_LOAD,
    COST,
    LANES,
    LATENESS,
    SUMS,
    StepList,
)
from fsiw_engine.kernels.steplist.rows import add_to, fill_row, row, set_row

NO, YES = cast("list[bool]", [np.False_, np.True_])  # numba would compile a pass anew for each literal
_SUMS = len(SUMS)
_BROKEN_WEIGHT = 1e4  # in temperatures for each mean step


@inlined
def _last_end(shop: StepList, k: int, ends: Records) -> Times:
    """Of a station, from the open time of its machines at their `ends`."""
    station = shop.stations[k]
    end = splat(shop.time, station.ends)
    for number in range(station.first_machine, station.stop_machine):
        machine, own = shop.machines[number], row(ends, number)
        own = blend(~as_bits(own <= machine.ready), reached_in(shop, machine.calendar, own, ALL_LANES), end * 0)
        end = max(end, own)
    return end


@inlined
def _add_idle(shop: StepList, ends: Records) -> None:
    for k in range(len(shop.stations)):
        end = _last_end(shop, k, ends)
        for machine in shop.machines[shop.stations[k].first_machine : shop.stations[k].stop_machine]:
            add_to(shop, COST, worked_in(shop, machine.calendar, end, ALL_LANES), machine.idle_cost)


@inlined
def _add_waits(shop: StepList) -> None:
    for number in range(len(shop.jobs) if shop.wait_cost else 0):
        flow = row(shop.ready, number)
        if not shop.jobs[number].has_entered:
            flow -= row(shop.late, number)
        add_to(shop, COST, flow, shop.wait_cost)


@inlined
def _bound_ends(shop: StepList, makespan: Times) -> None:
    """Where jobs are held, each is to leave as soon as it can. Else it need only be no later than counts."""
    for number in range(len(shop.jobs)):
        job, end = shop.jobs[number], row(shop.ready, number)
        if shop.holds:
            bound = max(end, job.held_until if job.is_part else 0)
        else:
            bound = max(end, min(makespan, job.due if job.priority else FAR))
        job.bound = in_lane(bound, 0)
        set_row(shop.late, number, bound)
        if job.is_part:
            fill_row(shop.ready, number, FAR)


@inner
def score(shop: StepList, records: bool) -> None:
    """Fill the `sums`. If it `records`, the entries take the first lane's times."""
    for which in range(_SUMS):
        for lane in range(LANES):
            shop.sums[which, lane] = 0
    shop.walk[0].impossible = 0
    run_forward(shop, NO, records and not shop.holds)
    makespan = splat(shop.time, 0)
    add_to(shop, BROKEN, blend(shop.walk[0].impossible, splat(shop.time, FAR), makespan), 1)
    for number in range(len(shop.jobs)):
        job, end = shop.jobs[number], row(shop.ready, number)
        makespan = max(makespan, end)
        if job.priority:
            add_to(shop, LATENESS, max(end - (job.due + job.rest), 0), job.priority)
    if shop.by_makespan:
        for k in range(len(shop.stations)):
            makespan = max(makespan, _last_end(shop, k, shop.free))
        add_to(shop, COST, makespan, 1)
    elif not shop.holds:
        _add_idle(shop, shop.free)
        _add_waits(shop)
    if shop.holds or records:
        _bound_ends(shop, makespan)
        run_backward(shop, records)
    if shop.holds:
        _add_idle(shop, shop.family)
        _add_waits(shop)
        if records or shop.has_move_costs:
            run_forward(shop, YES, records)
    for job in shop.jobs[: len(shop.jobs) * shop.has_move_costs]:
        add_to(shop, COST, blend(job.moved, splat(shop.time, 1), splat(shop.time, 0)), job.move_cost)


@inlined
def energy_of(shop: StepList, lane: int) -> float:
    """What annealing lowers, but for the `charge` and the `load` of moves."""
    walk, sums = shop.walk[0], shop.sums
    broken = sums[BROKEN, lane] * _BROKEN_WEIGHT * walk.temperature / shop.mean_step
    load = walk.load_weight * sums[CHANGING_LOAD, lane]
    return float(sums[COST, lane] + walk.lateness_weight * sums[LATENESS, lane] + broken + load)
