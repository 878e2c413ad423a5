"""Calendar arithmetic by direct look-up, and random numbers."""

from typing import Any

import numpy as np

from fsiw_engine.jit.lanes import at
from fsiw_engine.jit.registry import inlined
from fsiw_engine.kernels.general.search.layout import ALWAYS_OPEN, PackedShop

_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)  # Knuth's, for MMIX
_BITS = 31
_UNUSED_BITS = np.uint64(64 - _BITS)


@inlined
def period_number(shop: PackedShop, calendar: int, time: int) -> int:
    """The period that holds `time`, or else the next one."""
    width = shop.period_at.shape[1]
    period: int = at(shop.period_at, calendar * width + min(time >> shop.shift, width - 1))
    while shop.periods[np.uint64(period)].closes <= time:
        period += 1
    return period


@inlined
def period_at(shop: PackedShop, calendar: int, time: int) -> Any:
    return shop.periods[np.uint64(period_number(shop, calendar, time))]


@inlined
def worked(shop: PackedShop, calendar: int, time: int) -> int:
    """The open time before `time`, which is not negative."""
    if calendar == ALWAYS_OPEN:
        return time + 0
    period = period_at(shop, calendar, time + 0)
    return int(period.before + max(time - period.opens, 0))


@inlined
def reached(shop: PackedShop, calendar: int, work: int) -> int:
    """The first moment by which so much open time has passed."""
    if calendar == ALWAYS_OPEN:
        return work
    width = shop.period_by.shape[1]
    number = at(shop.period_by, calendar * width + min(max(work, 0) >> shop.shift, width - 1))
    while shop.periods[np.uint64(number)].until < work:
        number += 1
    period = shop.periods[np.uint64(number)]
    return int(period.opens + work - period.before)


@inlined
def resumed(shop: PackedShop, calendar: int, work: int) -> int:
    """The open moment before which so much open time has passed."""
    return reached(shop, calendar, work + 1) - 1


@inlined
def below(walk: Any, count: int) -> int:
    """A random number from 0 to `count` - 1."""
    state = np.uint64(walk.random) * _MULTIPLIER + _INCREMENT
    walk.random = state
    return int((np.int64(state >> _UNUSED_BITS) * count) >> _BITS)


@inlined
def nearby(walk: Any, place: int, first: int, stop: int, reach: int) -> int:
    """A place within `reach`, the nearer the likelier. Past either end, any place."""
    distance = 1 + below(walk, 1 + below(walk, reach))
    other = place + distance * (2 * below(walk, 2) - 1)
    return other if first <= other < stop else first + below(walk, stop - first)
