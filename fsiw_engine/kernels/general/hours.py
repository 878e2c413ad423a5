"""Calendar arithmetic, and where one step can lie on one machine."""

from fsiw_engine.jit.registry import inlined
from fsiw_engine.kernels.general.shop import NONE, Calendars, Shop


@inlined
def period_at(hours: Calendars, calendar: int, time: int) -> int:
    """The period that holds `time`, or else the next one."""
    period: int = hours.nearby[calendar, min(max(time, 0) >> hours.shift, hours.nearby.shape[1] - 1)]
    while hours.closes[period] <= time:
        period += 1
    return period


@inlined
def worked(hours: Calendars, calendar: int, time: int) -> int:
    """The open time before `time`."""
    period = period_at(hours, calendar, time)
    return int(hours.before[period] + max(time - hours.opens[period], 0))


@inlined
def end_after(hours: Calendars, calendar: int, time: int, work: int) -> int:
    """The first moment by which so much open time has passed since `time`."""
    period = period_at(hours, calendar, time)
    end: int = max(time, hours.opens[period]) + work
    while end > hours.closes[period]:
        end += hours.opens[period + 1] - hours.closes[period]
        period += 1
    return end


@inlined
def start_before(hours: Calendars, calendar: int, time: int, work: int) -> int:
    """The last open moment from which no more than `work` of open time passes until `time`, but at least that."""
    period = period_at(hours, calendar, time)
    start: int = max(time, hours.opens[period]) - work
    while start < hours.opens[period] and period > hours.first[calendar]:
        start -= hours.opens[period] - hours.closes[period - 1]
        period -= 1
    return start


@inlined
def soonest_span(shop: Shop, machine: int, time: int, duration: int) -> tuple[int, int]:
    """The start and end of a step that starts no sooner than `time`."""
    hours, calendar, unbroken = shop.calendars, shop.calendar[machine], shop.unbroken_in[machine]
    while True:
        start = max(time, hours.opens[period_at(hours, calendar, time)])
        if unbroken == NONE:
            return start, end_after(hours, calendar, start, duration)
        time = hours.closes[period_at(hours, unbroken, start)]
        if start + duration <= time:
            return start, start + duration


@inlined
def latest_span(shop: Shop, machine: int, last_start: int, last_end: int, duration: int) -> tuple[int, int]:
    """The latest start and end of a step within both bounds. The caller knows that there is one."""
    hours, calendar, unbroken = shop.calendars, shop.calendar[machine], shop.unbroken_in[machine]
    if unbroken == NONE:
        start = start_before(hours, calendar, last_end, duration)
        if last_start < start:
            start = start_before(hours, calendar, last_start + 1, 1)
        return start, end_after(hours, calendar, start, duration)
    time = min(last_start, last_end - duration)
    while True:
        start = start_before(hours, calendar, time + 1, 1)
        time = hours.closes[period_at(hours, unbroken, start)] - duration
        if start <= time or start < 0:
            return start, start + duration


@inlined
def start_to_end_from(shop: Shop, machine: int, end: int, duration: int) -> int:
    """No step that starts sooner than this lasts until `end`."""
    if shop.unbroken_in[machine] != NONE:
        return end - duration
    return start_before(shop.calendars, shop.calendar[machine], end - 1, duration - 1)
