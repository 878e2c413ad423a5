"""The shifts that each machine really works, on their dates and with its overtime, and the days that are printed."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.calendar import DAY, Calendar
from fsiw_engine.model.language import present_language, tr, translatable
from fsiw_engine.model.wording import say_clock, say_day
from fsiw_engine.timing.hours import Hours
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import State

OVERTIME = translatable("Overtime")
_PRESET_SHIFTS = (
    translatable("Early"),
    translatable("Late"),
    translatable("Night"),
    translatable("Day"),
    translatable("All day"),
)
_PAST_THE_FINISH = 21 * DAY


class DatedShift(NamedTuple):
    """A shift on one day, a stretch of overtime, or all of them that begin on one day."""

    name: str
    start: datetime
    end: datetime

    @property
    def hours(self) -> str:
        until = say_clock(self.end).replace("00:00", "24:00")
        if self.end - self.start > timedelta(days=1):
            until = f"{present_language().weekday(self.end)} {say_clock(self.end)}"
        return f"{say_clock(self.start)}–{until}"

    @property
    def when(self) -> str:
        return f"{say_day(self.start)}, {self.hours}"


def say_shift_name(name: str) -> str:
    """Of a shift, or of a day's shifts. Those that FSIW has named are translated; the planner's stay."""
    return ", ".join(map(_say_one_shift, name.split(", ")))


def _say_one_shift(name: str) -> str:
    if numbered := re.fullmatch(r"Shift (\d+)", name):
        return tr("Shift {number}", number=numbered[1])
    return tr(name) if name in (OVERTIME, *_PRESET_SHIFTS) else name


class Roster(NamedTuple):
    """When one machine is staffed, from now to the end of the plan."""

    calendar: Calendar
    staffed: Hours  # in microseconds since the plan's start
    shifts: list[DatedShift]

    def worked(self, shifts: Iterable[DatedShift]) -> Ints:
        """[shift, 2]: the staffed time from the plan's start until each opens and closes."""
        edges = [[self.calendar.since_start(edge) for edge in (shift.start, shift.end)] for shift in shifts]
        return self.staffed.worked(edges).reshape(-1, 2)


def rosters_of(schedule: Schedule) -> list[Roster]:
    """For each machine; none without a calendar. Machines with the same hours share one."""
    plan, known = schedule.plan, {}
    for machine in plan.resources:
        if (calendar := plan.calendar_of(machine)) and (hours := (machine.calendar, machine.overtime)) not in known:
            ticks = [[schedule.scale.ticks(at) for at in (span.start, span.end)] for span in machine.overtime]
            overtime = schedule.scale.elapsed(ticks).reshape(-1, 2)
            known[hours] = _roster(schedule, calendar, Hours.of(overtime[:, 0], overtime[:, 1]))
    return [known[machine.calendar, machine.overtime] for machine in plan.resources] if known else []


def shifts_of(schedule: Schedule) -> list[DatedShift]:
    """The shifts of all machines from now to the end of the plan; none without a calendar."""
    distinct = {id(roster): roster for roster in rosters_of(schedule)}.values()
    return sorted({shift for roster in distinct for shift in roster.shifts}, key=by_time)


def working_days(shifts: Iterable[DatedShift]) -> list[DatedShift]:
    """The shifts that begin on each day as one, so that a night shift stays whole."""
    days = (list(own) for _, own in groupby(shifts, lambda shift: shift.start.date()))
    return [
        DatedShift(", ".join(dict.fromkeys(shift.name for shift in own)), own[0].start, max(shift.end for shift in own))
        for own in days
    ]


def horizon_of(schedule: Schedule, days: int | None) -> datetime | None:
    """When the first working day begins that is beyond so many from now; None if the plan ends before that.

    Working days are those of the plan's own hours, so an oven's weekend goes with Friday. Those before the first work
    don't count, nor does one that is more than half over at the plan's “now”.
    """
    plan, table = schedule.plan, schedule.timetable
    ahead = (table.state != State.FINISHED) & (table.end > table.now)
    if days is None or plan.calendar is None or not ahead.any():
        return None
    now, since = schedule.scale.moments(np.maximum([table.now, table.changeover_start[ahead].min()], table.now))
    assert isinstance(now, datetime) and isinstance(since, datetime)
    rosters = zip(plan.resources, rosters_of(schedule), strict=True)
    shifts = next((roster.shifts for machine, roster in rosters if not machine.calendar), None) or shifts_of(schedule)
    regular = working_days(shift for shift in shifts if shift.name != OVERTIME)
    counted = [day for day in regular if day.end > since and now <= _middle_of(day, plan.calendar)]
    return counted[days].start if days < len(counted) else None


def _middle_of(day: DatedShift, calendar: Calendar) -> datetime:
    """With those of its shifts that are over, which a roster lacks."""
    starts = (datetime.combine(day.start, at.start) for at in calendar.shifts if day.start.weekday() in at.days)
    start = min([day.start, *starts])
    return start + (day.end - start) / 2


def _roster(schedule: Schedule, calendar: Calendar, overtime: Hours) -> Roster:
    table = schedule.timetable
    now, finish = int(table.scale.elapsed(table.now)), int(table.scale.elapsed(table.makespan, end=True))
    regular = Hours.of(*calendar.open_periods(-DAY, max(now, finish) + _PAST_THE_FINISH))
    staffed = Hours.union([regular, overtime])
    since, until = staffed.worked([now, finish]).tolist()
    if table.makespan <= table.now or not len(staffed.opens):
        return Roster(calendar, staffed, [])
    until = max(until, since + 1)  # an oven may run on and end before anybody comes
    first, last = (calendar.after_start(int(at)).date() for at in (now, staffed.reached(until, end=True)))
    dated = [
        DatedShift(
            shift.name,
            datetime.combine(day, shift.start),
            datetime.combine(day + timedelta(days=shift.end <= shift.start), shift.end),
        )
        for day in (first + timedelta(days=count) for count in range(-1, (last - first).days + 1))
        for shift in calendar.shifts
        if day.weekday() in shift.days and day not in calendar.holidays
    ]
    edges = np.array([[calendar.since_start(edge) for edge in shift[1:]] for shift in dated]).reshape(-1, 2)
    extra = overtime.without(Hours.of(edges[:, 0], edges[:, 1]))
    dated += [
        DatedShift(OVERTIME, calendar.after_start(opens), calendar.after_start(closes))
        for opens, closes in zip(extra.opens.tolist(), extra.closes.tolist(), strict=True)
    ]
    roster = Roster(calendar, staffed, sorted(dated, key=by_time))
    opens, closes = roster.worked(roster.shifts).T
    ahead = (np.maximum(opens, since) < np.minimum(closes, until)).tolist()
    return roster._replace(shifts=[shift for shift, stays in zip(roster.shifts, ahead, strict=True) if stays])


def by_time(shift: DatedShift) -> tuple[datetime, datetime, str]:
    return shift.start, shift.end, shift.name
