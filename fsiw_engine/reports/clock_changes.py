"""For a plan without a time zone, which ignores them: the nights on which this PC's clocks change while it works."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import numpy as np

from fsiw_engine.model.calendar import DAY, MICROSECOND
from fsiw_engine.model.wording import say_count, say_day, say_duration
from fsiw_engine.model.zones import SECOND, pc_zone
from fsiw_engine.timing.schedule import Schedule


def clock_change_note(schedule: Schedule) -> str:
    """Names the first change of the clocks that falls into work or into a least wait; empty if none does."""
    calendar, table = schedule.plan.calendar, schedule.timetable
    if calendar is None or calendar.zone:
        return ""
    here = replace(calendar, zone=pc_zone())
    now, finish = schedule.scale.elapsed([table.now, table.makespan]).tolist()
    met = []
    for at, jump in here.changes_between(now - DAY, finish + DAY):
        after = here.after_start(at)
        before = after - jump * MICROSECOND
        if _works(schedule, *sorted([before, after])):
            met.append((before, jump))
    if not met:
        return ""
    night, jump = met[0]
    way, effect = ("forward", "less") if jump > 0 else ("back", "more")
    size = say_duration(Decimal(abs(jump) // SECOND), "seconds")
    others = f" The plan works through {say_count(len(met) - 1, 'more such night')}." if len(met) > 1 else ""
    return (
        f"The clocks go {way} on {say_day(night)} {night.year} at {night:%H:%M}, while the line works. The plan has no "
        f"time zone, so that night really has {size} {effect} than it counts.{others} Give it one in the Line tab, or "
        f"with --time-zone {here.zone}."
    )


def _works(schedule: Schedule, since: datetime, until: datetime) -> bool:
    plan, table, elapsed = schedule.plan, schedule.timetable, schedule.scale.elapsed
    assert plan.calendar
    first, last = map(plan.calendar.since_start, (since, until))
    first = max(first, int(elapsed(table.now)))
    resting = (elapsed(table.arrival, end=True) < last) & (elapsed(table.waits_from, end=True) > first)
    if first >= last or (resting & (table.waits_from > table.arrival)).any():
        return first < last
    busy = (elapsed(table.changeover_start) < last) & (elapsed(table.end, end=True) > first)
    return any(
        plan.machines[plan.resources[machine].station].at_closing == "run-on"
        or len(table.clock_hours(machine).between(first, last).opens)
        for machine in np.unique(table.machine[busy]).tolist()
    )
