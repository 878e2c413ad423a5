"""Calendar arithmetic, by direct look-up."""

from typing import Any, Protocol

import numpy as np

from fsiw_engine.jit.lanes import at
from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.shop import ALWAYS_OPEN, Records, wide


class Calendars(Protocol):
    """The tables of a `Shop`, which a `StepList` has too."""

    @property
    def periods(self) -> Records: ...
    @property
    def period_at(self) -> Records: ...
    @property
    def period_by(self) -> Records: ...
    @property
    def shift(self) -> int: ...


@inlined
def period_number(shop: Calendars, calendar: int, time: int) -> int:
    """The period that holds `time`, which is not negative, or else the next one."""
    width = shop.period_at.shape[1]
    period: int = at(shop.period_at, calendar * width + min(time >> shop.shift, width - 1))
    while shop.periods[np.uint64(period)].closes <= time:
        period += 1
    return period


@inlined
def period_at(shop: Calendars, calendar: int, time: int) -> Any:
    return shop.periods[np.uint64(period_number(shop, calendar, time))]


@inlined
def worked(shop: Calendars, calendar: int, time: int) -> int:
    """The open time before `time`, which is not negative."""
    if calendar == ALWAYS_OPEN:
        return wide(time)
    period = period_at(shop, calendar, wide(time))
    return int(period.before + max(time - period.opens, 0))


@inlined
def period_number_by(shop: Calendars, calendar: int, work: int) -> int:
    """The first period by whose end so much open time has passed."""
    width = shop.period_by.shape[1]
    number: int = at(shop.period_by, calendar * width + min(max(work, 0) >> shop.shift, width - 1))
    while shop.periods[np.uint64(number)].until < work:
        number += 1
    return number


@inlined
def _period_by(shop: Calendars, calendar: int, work: int) -> Any:
    return shop.periods[np.uint64(period_number_by(shop, calendar, work))]


@inlined
def reached(shop: Calendars, calendar: int, work: int) -> int:
    """The first moment by which so much open time has passed."""
    if calendar == ALWAYS_OPEN:
        return work
    period = _period_by(shop, calendar, work)
    return int(period.opens + work - period.before)


@inlined
def resumed(shop: Calendars, calendar: int, work: int) -> int:
    """The open moment before which so much open time has passed."""
    return reached(shop, calendar, work + 1) - 1


@inlined
def span(shop: Calendars, calendar: int, work: int, duration: int) -> tuple[int, int]:
    """The start and end of a step that may pause, and begins once so much open time has passed."""
    if calendar == ALWAYS_OPEN:
        return work, work + duration
    period = _period_by(shop, calendar, work + duration)
    start = period.opens + work - period.before
    return start if work >= period.before else resumed(shop, calendar, work), start + duration


@inlined
def soonest_span(shop: Calendars, machine: Any, set_up: int, arrival: int, duration: int) -> tuple[int, int]:
    """The start and end of work that is there at `arrival`, on a machine that is `set_up` after so much open time."""
    calendar = machine.calendar
    work = max(set_up, worked(shop, calendar, arrival))
    if not machine.unbroken:
        return span(shop, calendar, work, duration)
    start = resumed(shop, calendar, work)
    while True:
        closes = wide(period_at(shop, machine.unbroken_in, start).closes)
        if start + duration <= closes:
            return start, start + duration
        start = resumed(shop, calendar, worked(shop, calendar, closes))


@inner
def latest_span(shop: Calendars, machine: Any, start: int, end: int, duration: int) -> tuple[int, int]:
    """The latest start and end of work that is to start and to end by these times."""
    calendar = machine.calendar
    if not machine.unbroken:
        work = min(worked(shop, calendar, end) - duration, worked(shop, calendar, start + 1) - 1)
        return span(shop, calendar, work, duration)
    time = min(start, end - duration)
    while True:
        work = worked(shop, calendar, max(time, 0) + 1)
        start = max(reached(shop, calendar, work) - 1, 0)
        time = period_at(shop, machine.unbroken_in, start).closes - duration
        if start <= time or work <= 1:
            return start, start + duration
