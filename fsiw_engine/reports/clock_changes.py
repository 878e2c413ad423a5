"""The nights on which this PC's clocks change while the line works. Plans keep to the wall clock and ignore them."""

import time
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np

from fsiw_engine.model.calendar import MICROSECOND
from fsiw_engine.model.wording import say_count, say_day, say_duration
from fsiw_engine.timing.schedule import Schedule

_EPOCH = datetime(1970, 1, 1)
_WEEK = 7 * 86_400  # no two changes lie closer together


def clock_change_note(schedule: Schedule) -> str:
    """Names the first change of the clocks that falls into work or into a least wait; empty if none does."""
    now, finish = schedule.scale.moment(schedule.timetable.now), schedule.finish
    if not (isinstance(now, datetime) and isinstance(finish, datetime)):
        return ""
    met = [(at, jump) for at, jump in _changes_between(now, finish) if _works(schedule, *sorted([at, at + jump]))]
    if not met:
        return ""
    at, jump = met[0]
    way, effect = ("forward", "less") if jump > timedelta() else ("back", "more")
    size = say_duration(Decimal(abs(jump).seconds), "seconds")
    others = f" The plan works through {say_count(len(met) - 1, 'more such night')}." if len(met) > 1 else ""
    return (
        f"The clocks go {way} on {say_day(at)} {at.year} at {at:%H:%M}, while the line works. The plan keeps to the "
        f"wall clock, so that night really has {size} {effect} than it counts.{others}"
    )


def _utc_offset(timestamp: int) -> int:
    return time.localtime(timestamp).tm_gmtoff


def _changes_between(first: datetime, last: datetime) -> Iterator[tuple[datetime, timedelta]]:
    """What the clock shows as each is made, and by how much it jumps."""
    since, until = (int((moment - _EPOCH).total_seconds()) for moment in (first, last))
    for week in range(since - _WEEK, until + _WEEK, _WEEK):
        with suppress(OSError, OverflowError):  # Windows knows no local time before 1970 or after 3000
            before, after = _utc_offset(week), _utc_offset(week + _WEEK)
            if before != after:
                at = week + bisect_left(range(week, week + _WEEK), True, key=lambda at: _utc_offset(at) == after)
                yield _EPOCH + timedelta(seconds=at + before), timedelta(seconds=after - before)


def _works(schedule: Schedule, since: datetime, until: datetime) -> bool:
    plan, table, elapsed = schedule.plan, schedule.timetable, schedule.scale.elapsed
    assert plan.calendar
    first, last = ((moment - plan.calendar.start) // MICROSECOND for moment in (since, until))
    first = max(first, int(elapsed(table.now)))
    resting = (elapsed(table.arrival, end=True) < last) & (elapsed(table.waits_from, end=True) > first)
    if first >= last or (resting & table.visits & (table.waits_from > table.arrival)).any():
        return first < last
    busy = table.visits & (elapsed(table.changeover_start) < last) & (elapsed(table.end, end=True) > first)
    return any(
        plan.machines[plan.resources[machine].station].at_closing == "run-on"
        or len(table.clock_hours(machine).between(first, last).opens)
        for machine in np.unique(table.machine[busy]).tolist()
    )
