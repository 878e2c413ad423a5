"""Calendar arithmetic in lanes. Their times lie close together, so it visits the few periods that they are in."""

from typing import Any

import numpy as np

from fsiw_engine.jit.lanes import as_bits, blend, choose, in_lane, lowest_bit, splat
from fsiw_engine.jit.registry import inlined
from fsiw_engine.kernels.general.hours import period_number, period_number_by
from fsiw_engine.kernels.general.shop import ALWAYS_OPEN
from fsiw_engine.kernels.steplist.records import ALL_LANES, StepList

Times = Any  # one in each lane
_NEXT = np.uint64(1)


@inlined
def _gathered(shop: StepList, times: Times, lanes: int) -> tuple[Times, int]:
    """With one of these lanes' times in all the others, and that time."""
    times = max(times, 0)
    time = in_lane(times, lowest_bit(lanes))
    return blend(lanes, times, splat(shop.time, time)), time


@inlined
def worked_in(shop: StepList, calendar: int, times: Times, lanes: int) -> Times:
    """The open time before each time."""
    if calendar == ALWAYS_OPEN:
        return times
    times, time = _gathered(shop, times, lanes)
    number = np.uint64(period_number(shop, calendar, time))
    while as_bits(times < shop.periods[number].opens) and shop.periods[number].before:
        number -= _NEXT
    period = shop.periods[number]
    work = max(min(times, period.closes) - period.opens, 0) + period.before
    while as_bits(times <= period.closes) != ALL_LANES:
        number += _NEXT
        period = shop.periods[number]
        work = choose(times < period.opens, work, min(times, period.closes) - period.opens + period.before)
    return work


@inlined
def reached_in(shop: StepList, calendar: int, works: Times, lanes: int) -> Times:
    """The first moment by which so much open time has passed."""
    if calendar == ALWAYS_OPEN:
        return works
    works, work = _gathered(shop, works, lanes)
    number = np.uint64(period_number_by(shop, calendar, work))
    while as_bits(works <= shop.periods[number].before) and shop.periods[number].before:
        number -= _NEXT
    period = shop.periods[number]
    times = works + (period.opens - period.before)
    while as_bits(works <= period.until) != ALL_LANES:
        number += _NEXT
        period = shop.periods[number]
        times = choose(works <= period.before, times, works + (period.opens - period.before))
    return times


@inlined
def resumed_in(shop: StepList, calendar: int, works: Times, lanes: int) -> Times:
    """The open moment before which so much open time has passed."""
    return reached_in(shop, calendar, works + 1, lanes) - 1
