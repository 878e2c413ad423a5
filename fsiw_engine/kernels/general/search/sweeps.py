"""The shortest path through a pass: a station of ordinary steps, one machine after the other.

A machine's times only rise, so its calendar needs no look-up, and the step ahead stays in a register.
"""

from typing import Any

import numpy as np

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.search.clock import period_number
from fsiw_engine.kernels.general.search.layout import FAR, PackedShop, Records
from fsiw_engine.kernels.general.search.links import ahead_on

_NEXT = np.uint64(1)


@inner
def _forward(steps: Records, times: Records, periods: Records, v: int, number: Any) -> None:
    free, period = times[steps[v].ahead].worked + 0, periods[number]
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
    free, period = FAR, periods[number]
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
def sweep_forward(shop: PackedShop, times: Records, k: int) -> None:
    """Start the station's steps as soon as they can, from its `redo` on."""
    station = shop.stations[k]
    for number in range(station.first_machine, station.last_machine + 1 if station.redo < station.stop else 0):
        machine, ahead = shop.machines[number], ahead_on(shop, station, number + 0, station.redo + 0, k * 0)
        period = np.uint64(period_number(shop, machine.calendar, max(times[ahead].end - 1, 0)))
        _forward(shop.steps, times, shop.periods, shop.steps[ahead].behind if ahead else machine.first, period)


@inlined
def sweep_backward(shop: PackedShop, k: int) -> None:
    """Start the station's steps as late as they can."""
    station = shop.stations[k]
    for number in range(station.first_machine, station.last_machine + 1):
        machine = shop.machines[number]
        step = shop.steps[machine.last]
        if step.special:  # none, or a given one
            continue
        end = min(shop.late[step.after].start - step.rest, shop.late[machine.last].bound, station.end)
        period = np.uint64(period_number(shop, machine.calendar, end))
        _backward(shop.steps, shop.late, shop.periods, machine.last, period, station.end + 0)
