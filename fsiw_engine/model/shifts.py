"""The shift in which a moment lies."""

from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from fsiw_engine.model.calendar import Calendar

_DAY = timedelta(days=1)


class ShiftOnDay(NamedTuple):
    """One shift on one day. The time between two shifts, in which only overtime is worked, counts as one."""

    start: datetime
    end: datetime
    name: str


def shift_at(calendar: Calendar, moment: datetime) -> ShiftOnDay:
    """Of shifts that overlap, the one that began last."""
    midnight = datetime.combine(moment.date(), time())
    near = _shifts_on(calendar, moment.date() - _DAY) + _shifts_on(calendar, moment.date())
    if current := [shift for shift in near if shift.start <= moment < shift.end]:
        return max(current)
    since = max([midnight, *(shift.end for shift in near if shift.end <= moment)])
    return ShiftOnDay(since, min([midnight + _DAY, *(s.start for s in near if s.start > moment)]), "Overtime")


@lru_cache(maxsize=4096)
def _shifts_on(calendar: Calendar, day: date) -> tuple[ShiftOnDay, ...]:
    return tuple(
        ShiftOnDay(
            datetime.combine(day, shift.start),
            datetime.combine(day + _DAY * (shift.end <= shift.start), shift.end),
            shift.name,
        )
        for shift in calendar.shifts
        if day.weekday() in shift.days and day not in calendar.holidays
    )
