"""Short cuts through `starts` for ordinary steps, which wait only for their job and their machine.

A test holds them equal to the rules. A station of such steps is swept one machine after the other: a machine's times
only rise, so its calendar needs no look-up, and the step ahead stays in a register. The late end of an ordinary step is
the time by which it must have ended.
"""

from typing import Any

import numpy as np

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.hours import period_number, resumed, span, worked
from fsiw_engine.kernels.general.links import ahead_on
from fsiw_engine.kernels.general.shop import Records, Shop, wide

_NEXT = np.uint64(1)


@inlined
def start_ordinary(shop: Shop, times: Records, v: int) -> None:
    step, own = shop.steps[v], times[v]
    arrival = worked(shop, step.calendar, max(times[step.before].end + step.lag, own.bound))
    work = max(max(times[step.ahead].worked, step.since) + step.changeover, arrival)
    own.start, own.end = span(shop, step.calendar, work, wide(step.duration))
    own.worked = work + step.duration


@inlined
def end_ordinary(shop: Shop, v: int) -> None:
    step, own = shop.steps[v], shop.late[v]
    end = min(shop.late[step.after].start - step.rest, own.bound, shop.stations[step.station].end)
    work = min(worked(shop, step.calendar, end), shop.late[step.behind].worked) - step.duration
    own.start, own.end, own.worked = resumed(shop, step.calendar, work), end, work - step.changeover


@inner
def _forward(steps: Records, times: Records, periods: Records, v: int, number: Any) -> None:
    free, period = wide(times[steps[v].ahead].worked), periods[number]
    while v:
        step, own = steps[v], times[v]
        arrival = max(times[step.before].end + step.lag, own.bound)
        while period.closes <= arrival:
            number += _NEXT
            period = periods[number]
        work = max(max(free, step.since) + step.changeover, period.before + max(arrival - period.opens, 0))
        while period.until <= work:
            number += _NEXT
            period = periods[number]
        own.start, free = period.opens - period.before + work, work + step.duration
        while period.until < free:
            number += _NEXT
            period = periods[number]
        own.end, own.worked, v = period.opens - period.before + free, free, step.behind


@inner
def _backward(steps: Records, late: Records, periods: Records, v: int, number: Any, last_end: int) -> None:
    free, period = last_end, periods[number]
    while not steps[v].special:
        step, own = steps[v], late[v]
        end = min(late[step.after].start - step.rest, own.bound, last_end)
        while period.opens > end:
            number -= _NEXT
            period = periods[number]
        work = min(free, period.before + min(end, period.closes) - period.opens) - step.duration
        while period.before > work:
            number -= _NEXT
            period = periods[number]
        free = work - step.changeover
        own.start, own.end, own.worked, v = period.opens - period.before + work, end, free, step.ahead


@inlined
def sweep_forward(shop: Shop, times: Records, k: int) -> None:
    """Start the station's steps as soon as they can, from its `redo` on."""
    station = shop.stations[k]
    for number in range(station.first_machine, station.last_machine + 1 if station.redo < station.stop else 0):
        machine, ahead = shop.machines[number], ahead_on(shop, station, wide(number), wide(station.redo), wide(0))
        period = np.uint64(period_number(shop, machine.calendar, max(times[ahead].end - 1, 0)))
        _forward(shop.steps, times, shop.periods, shop.steps[ahead].behind if ahead else machine.first, period)


@inlined
def sweep_backward(shop: Shop, k: int) -> None:
    """Start the station's steps as late as they can."""
    station = shop.stations[k]
    for number in range(station.first_machine, station.last_machine + 1):
        machine = shop.machines[number]
        step = shop.steps[machine.last]
        if step.special:  # none, or a given one
            continue
        end = min(shop.late[step.after].start - step.rest, shop.late[machine.last].bound, station.end)
        period = np.uint64(period_number(shop, machine.calendar, end))
        _backward(shop.steps, shop.late, shop.periods, machine.last, period, wide(station.end))
