"""The names, times and lengths of one schedule, as its explanations say them."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

import numpy as np

from fsiw_engine.model.calendar import deadline
from fsiw_engine.model.language import present_language, tr, tr_plural
from fsiw_engine.model.wording import say_count, say_duration, say_moment
from fsiw_engine.timing.hours import ALWAYS, Hours
from fsiw_engine.timing.schedule import Schedule

Ticks = int | np.integer


def say_some(names: Iterable[str], most: int = 3) -> str:
    """Such as "A, B and C", or "A, B, C and 4 more"."""
    distinct = list(dict.fromkeys(names))
    if len(distinct) > most:
        distinct[most:] = [tr_plural("{count} more", "{count} more", len(distinct) - most)]
    return present_language().listing(distinct)


def say_from_to(start: str, end: str) -> str:
    return tr("{start} to {end}", start=start, end=end)


class Phrases:
    """Jobs, steps, stations and machines are numbered as in the schedule's `Timetable`."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self._plan, self._table = schedule, schedule.plan, schedule.timetable

    def job(self, job: int) -> str:
        return self._plan.job_names[job]

    def station(self, station: int) -> str:
        return self._plan.machine_names[station]

    def machine(self, machine: int) -> str:
        return self._plan.resources[machine].name

    def job_of(self, step: int) -> str:
        return self.job(self._table.job[step])

    def station_of(self, step: int) -> str:
        return self.station(self._table.station[step])

    def machine_at(self, step: int) -> str:
        return self.machine(self._table.machine[step])

    def length(self, ticks: Ticks) -> str:
        return say_duration(self.schedule.scale.units(ticks), self._plan.unit)

    def moment(self, ticks: Ticks, *, end: bool = False) -> str:
        return say_moment(self.schedule.scale.moment(ticks, end=end), self._plan)

    def span(self, start: Ticks, end: Ticks, hours: Hours | None = None) -> str:
        """From when to when, and how long: in the open time of `hours`, or else in ticks."""
        since, until = (hours or ALWAYS).worked([int(start), int(end)]).tolist()
        return f"{say_from_to(self.moment(start), self.moment(end, end=True))} ({self.length(until - since)})"

    def lateness(self, job: int) -> str:
        """On the clock where there is one, since the customer waits through nights and weekends too."""
        if not self._table.lateness[job]:
            return "on time"
        due, finish = self._plan.jobs[job].due, self.schedule.scale.moment(self._table.finish[job], end=True)
        if not (self._plan.calendar and isinstance(due, date) and isinstance(finish, datetime)):
            return f"{self.length(self._table.lateness[job])} late"
        late = self._plan.calendar.between(deadline(due), finish)
        days = [say_count(late.days, "day")] if late.days else []
        rest = [say_duration(Decimal(late.seconds), "seconds")] if late.seconds or not days else []
        return " ".join([*days, *rest, "late"])

    def families(self, step: int) -> str:
        """From what to what the machine changes over for this step."""
        return "from {} to {}".format(*self._table.families(step))
