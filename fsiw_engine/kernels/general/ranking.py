"""The rank of timed steps. `Timetable` owns these definitions, and a test holds the two equal."""

import numpy as np

from fsiw_engine.jit.registry import part
from fsiw_engine.kernels.general.hours import worked
from fsiw_engine.kernels.general.linking import Steps
from fsiw_engine.kernels.general.shop import FROZEN, NONE, PLANT, Shop


@part
def rank_steps(shop: Shop, steps: Steps, count: int) -> tuple[int, int, int]:
    """By how many ticks limits are broken, the weighted lateness, and the cost with that of any moves."""
    hours = shop.calendars
    broken = lateness = cost = makespan = 0
    station_ends, moved = np.zeros(len(shop.min_wait), np.int64), np.zeros(len(shop.due), np.int64)
    for v in range(count):
        step = steps[v]
        if not step.duration:
            continue
        job, k, machine = step.job, step.station, step.machine
        station_ends[k] = max(station_ends[k], step.end)
        if step.after == NONE:
            finish = worked(hours, PLANT, step.end)
            lateness += shop.priority[job] * max(finish - shop.due[job], 0)
            makespan = max(makespan, finish)
        else:
            broken += max(steps[step.after].start - step.end - shop.max_wait[k], 0)
            cost -= shop.wait_cost * worked(hours, PLANT, step.end + shop.min_wait[k])
        if step.given_up_gate != NONE:
            broken += max(steps[step.given_up_gate].start - step.end, 0)
        busy = step.duration
        if step.given or shop.unbroken_in[machine] != NONE:
            since = max(step.start, shop.ready[machine])
            busy = max(
                worked(hours, shop.calendar[machine], step.end) - worked(hours, shop.calendar[machine], since), 0
            )
        cost -= shop.idle_cost[machine] * busy
        if step.given:
            continue
        cost += (
            shop.idle_cost[machine] * (step.duration - shop.shortest[job, k]) + shop.changeover_cost * step.changeover
        )
        began = worked(hours, PLANT, step.start)
        if step.before != NONE:
            cost += shop.wait_cost * began
        if shop.unbroken_in[machine] == NONE and step.end - step.start > step.duration:
            cost += shop.wait_cost * (worked(hours, PLANT, step.end) - began - step.duration)
        if shop.firmness[job] == FROZEN:
            broken += max(step.start - shop.latest[job, k], 0)
        if shop.move_cost[job] and not (
            shop.usual_machine[job, k] in (NONE, machine)
            and shop.usual_from[job, k] <= step.start <= shop.usual_until[job, k]
        ):
            moved[job] = shop.move_cost[job]
    for k in range(len(station_ends)):
        for machine in range(shop.first_machine[k], shop.first_machine[k + 1]):
            calendar, ready = shop.calendar[machine], shop.ready[machine]
            span = worked(hours, calendar, max(station_ends[k], ready)) - worked(hours, calendar, ready)
            cost += shop.idle_cost[machine] * span
    if shop.by_makespan:
        cost = makespan
    for job in range(len(moved)):
        cost += moved[job]
    return broken, lateness, cost
