"""Why a job waits, a machine stands idle or an order is late, in the planner's words."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.calendar import deadline
from fsiw_engine.model.wording import say_count, say_duration, say_moment
from fsiw_engine.reports.delays import Delays, delays_of
from fsiw_engine.timing.hours import ALWAYS, Hours
from fsiw_engine.timing.old_table import OldBrokenLimit
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import NOBODY, Cause

Ticks = int | np.integer

# A wait with one of these causes is explained by saying what the machine had to do meanwhile.
_SAID_BY_THE_MACHINES_WORK = (Cause.MACHINE, Cause.PASSING, Cause.EARLIER_WORK, Cause.DOWNTIME, Cause.FIXED, Cause.NOW)


class Explainer:
    """Puts one schedule into words. Jobs, stations and machines are numbered as in its `Timetable`."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self._plan, self._table = schedule, schedule.plan, schedule.old_table
        self._queues: dict[int, tuple[Ints, Ints, Ints]] = {}  # each machine's jobs, their starts and their ends

    def job(self, job: int) -> str:
        return self._plan.job_names[job]

    def station(self, station: int) -> str:
        return self._plan.machine_names[station]

    def machine(self, machine: int) -> str:
        return self._plan.resources[machine].name

    def machine_at(self, job: int, station: int) -> str:
        """The machine that the step runs on, or that the job passes."""
        return self.machine(self._machine(job, station))

    def length(self, ticks: Ticks) -> str:
        return say_duration(self.schedule.scale.units(ticks), self._plan.unit)

    def moment(self, ticks: Ticks, *, end: bool = False) -> str:
        return say_moment(self.schedule.scale.moment(ticks, end=end), self._plan)

    def span(self, start: Ticks, end: Ticks, hours: Hours | None = None) -> str:
        """From when to when, and how long: in the open time of `hours`, or else in ticks."""
        since, until = (hours or ALWAYS).worked([int(start), int(end)]).tolist()
        return f"{self.moment(start)} to {self.moment(end, end=True)} ({self.length(until - since)})"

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

    def families(self, job: int, station: int) -> str:
        """From what to what the machine changes over for this step."""
        return "from {} to {}".format(*self._table.families(job, station))

    def cause_of_wait(self, job: int, station: int) -> str:
        """What keeps the job from this step after its step before, also at the stations that it passes on the way."""
        table = self._table
        on_the_way = range(int(table.previous_station[job, station]) + 1, station) if table.visits[job, station] else ()
        held_at = [k for k in (*on_the_way, station) if table.cause[job, k] != Cause.ARRIVAL and k]
        return " ".join(dict.fromkeys(self.cause_in_queue(job, k) for k in held_at or [station]))

    def cause_in_queue(self, job: int, station: int) -> str:
        """What keeps the job from starting at one station once it has got there."""
        table = self._table
        since = max(table.end[job, station - 1] if station else table.entry[job], table.waits_from[job, station])
        return " ".join(self._in_the_way(job, station, since)) or self._fixed(job)

    def _in_the_way(self, job: int, station: int, since: Ticks) -> list[str]:
        """All that the machine had to do from `since` on, and the timing's cause where that does not say it."""
        table, name = self._table, self.machine_at(job, station)
        machine, cause = self._machine(job, station), table.cause[job, station]
        if cause == Cause.CONFIRMED or (cause == Cause.LEAST_WAIT and since >= table.waits_from[job, station]):
            return [self._sentence(job, station)]
        said = []
        if table.ready[machine] > max(since, table.now if self._plan.progress else since):
            said.append(f"{name} is busy with earlier work until {self.moment(table.ready[machine], end=True)}.")
        if len(ahead := self._ahead(job, station, since)):
            more = f", the last of {say_count(len(ahead), 'job')} ahead of it" if len(ahead) > 1 else ""
            until = self.moment(table.end[ahead[-1], station], end=True)
            said.append(f"{name} is busy until {until} with {self.job(ahead[-1])}{more}.")
        said += self._stoppages(machine, since, table.start[job, station])
        if cause == Cause.CLOSED:  # it says more than the changeover
            said.append(self._sentence(job, station))
        if table.changeover[job, station]:
            said.append(f"{name} has to change over {self.families(job, station)}.")
        if cause == Cause.ARRIVAL or (said and cause in _SAID_BY_THE_MACHINES_WORK):
            return said
        return list(dict.fromkeys([*said, self._sentence(job, station)]))

    def cause_of_idle(self, job: int, station: int) -> str:
        """Why the machine has nothing to do before this step, and before its changeover if there is one."""
        table, held_at = self._table, station
        while held_at and table.cause[job, held_at] == Cause.ARRIVAL:  # back through the stations that it skips
            held_at -= 1
            if table.visits[job, held_at]:
                return self._still_elsewhere(job, held_at)
            if queueing := self._queues_to_pass(job, held_at):
                return queueing
        cause = table.cause[job, held_at]
        if cause in (Cause.CLOSED, Cause.NO_ROOM):
            return " ".join([*self._comes_too_late(job, station), self._sentence(job, held_at)])
        if cause == Cause.PASSING:
            return self._behind_a_passing_job(job, station, held_at)
        return self._sentence(job, held_at)

    def cause_of_blocking(self, job: int, station: int) -> str:
        """Why the job stays on its machine after this step has ended."""
        onward = self._plan.machines[self._table.next_station[job, station]]
        room = f"the buffer in front of {onward.name} is full" if onward.buffer else f"{onward.name} has no buffer"
        until = self.moment(self._table.leave[job, station], end=True)
        return f"{self.job(job)} stays on {self.machine_at(job, station)} until {until}, because {room}."

    def least_wait(self, job: int, station: int) -> str:
        """That the job has to cool or cure after this step."""
        rest = say_duration(self._plan.machines[station].min_wait, self._plan.unit)
        return f"{self.job(job)} has to wait at least {rest} after {self.station(station)}."

    def broken_limit(self, limit: OldBrokenLimit) -> str:
        """Which limit is broken, where, and by how much."""
        job, at, station = self.job(limit.job), (limit.job, limit.station), self._plan.machines[limit.station]
        if limit.kind == "buffer":
            places = say_count(station.buffer or 0, "place")
            return f"{job} has no room in front of {station.name}, which has {places}, from {self.span(*limit[3:])}."
        before = self._plan.machines[self._table.previous_station[at]]
        waits, allowed = self.length(limit.end - self._table.arrival[at]), before.max_wait or Decimal(0)
        return (
            f"{job} waits {waits} between {before.name} and {station.name}, until {self.moment(limit.end)}; "
            f"the longest wait is {say_duration(allowed, self._plan.unit)}."
        )

    def broken_limits(self) -> list[str]:
        """A sentence for each, the earliest first."""
        return [self.broken_limit(limit) for limit in sorted(self._table.broken, key=lambda limit: limit.start)]

    def hold_up(self, job: int) -> str:
        """What holds a late order up: where it loses the most time, and why. Empty if it is on time."""
        table, soonest = self._table, max(int(self._table.release[job]), self._table.now)
        if not table.lateness[job]:
            return ""
        if table.due[job] <= soonest:
            released = table.release[job] > table.now
            why = "released only" if self._plan.jobs[job].held_until is None else "on hold until"
            return f"It is {why} {self.moment(soonest)}." if released else "Its due date has already passed."
        station, since, longest, total = (int(values[job]) for values in self._delays)
        if not total:
            return "Its own steps take longer than the time that is left."
        on_the_way = range(station, table.previous_station[job, station], -1)
        reason = next((said[0] for k in on_the_way if (said := self._in_the_way(job, k, since))), "")
        even_so = "It would be late even without waiting." if total < table.lateness[job] else ""
        return " ".join(filter(None, [f"Waits {self.length(longest)} for {self.station(station)}.", reason, even_so]))

    @cached_property
    def _delays(self) -> Delays:
        return delays_of(self._table)

    def _sentence(self, job: int, station: int) -> str:
        """The cause that the timing found for the step's start."""
        table, name, machine = self._table, self.job(job), self._machine(job, station)
        start, begin = table.start[job, station], table.changeover_start[job, station]
        match Cause(table.cause[job, station]):
            case Cause.LEAST_WAIT:
                return self.least_wait(job, table.previous_station[job, station])
            case Cause.BLOCKED if len(ahead := self._ahead(job, station)):
                return self.cause_of_blocking(ahead[-1], station)
            case Cause.PASSING:
                passing = self.job(self._passing_ahead(job, station))
                return f"It can't turn to {name} before {passing}, which skips it, has passed."
            case Cause.DOWNTIME if down := self._stoppages(machine, begin - 1, begin):
                return " ".join(down)
            case Cause.DOWNTIME:
                return self._stoppages(machine, 0, start, "downtime")[-1]
            case Cause.CLOSED:
                closed = f"{self.machine(machine)} is closed until {self.moment(start)}."
                return " ".join(self._stoppages(machine, start - 1, start)) or closed
            case Cause.NO_ROOM:
                return self._no_room(job, station)
            case Cause.RELEASE:
                return self._not_released(job)
            case Cause.HELD:
                return self._held_back(job)
            case Cause.LONGEST_WAIT:
                allowed = say_duration(self._plan.machines[station].max_wait or Decimal(0), self._plan.unit)
                onward = self.station(table.next_station[job, station])
                return f"{name} starts no sooner, or it would wait more than {allowed} for {onward}."
            case Cause.BUFFER:
                return f"{name} comes into the buffer in front of {self.station(station)} only when a place is free."
            case Cause.CONFIRMED:
                return f"{name} really started on {self.machine(machine)} at {self.moment(start)}."
        return self._fixed(job)

    def _still_elsewhere(self, job: int, station: int) -> str:
        until = self.moment(self._table.end[job, station], end=True)
        return f"Its next job, {self.job(job)}, is on {self.machine_at(job, station)} until {until}."

    def _queues_to_pass(self, job: int, station: int) -> str:
        """What keeps the job from passing a station that it skips, if anything there does."""
        table, next_job = self._table, f"Its next job, {self.job(job)},"
        if self._plan.overtaking or len(self._plan.resources_at[station]) > 1:
            return ""
        ahead, passes = self._ahead(job, station), table.start[job, station]
        if len(ahead) and table.end[ahead[-1], station] == passes:
            return f"{next_job} skips {self.station(station)} but stays behind {self.job(ahead[-1])} there."
        if table.ready[self._machine(job, station)] == passes:
            return f"{next_job} can't pass {self.station(station)}, which is busy with earlier work."
        return ""

    def _not_released(self, job: int) -> str:
        state = "not released" if self._plan.jobs[job].held_until is None else "on hold"
        return f"Its next job, {self.job(job)}, is {state} until {self.moment(self._table.release[job])}."

    def _comes_too_late(self, job: int, station: int) -> list[str]:
        """Why the job was not there while the machine was open and free."""
        table, before = self._table, self._table.previous_station[job, station]
        free = table.machine_free[job, station]
        if before == NOBODY:
            return [self._not_released(job)] if table.release[job] > free else []
        said = [self._still_elsewhere(job, before)] if table.arrival[job, station] > free else []
        rests = table.waits_from[job, station] > max(table.arrival[job, station], free)
        return [*said, self.least_wait(job, before)] if rests else said

    def _behind_a_passing_job(self, job: int, station: int, held_at: int) -> str:
        """Where a release date or a breakdown holds both jobs alike, that says more."""
        table = self._table
        begin = table.changeover_start[job, station]
        if held_at == 0 and table.release[job] == table.start[job, station]:
            return self._not_released(job)
        if held_at == 0 and (down := self._stoppages(self._machine(job, 0), begin - 1, begin, "downtime")):
            return " ".join(down)
        return self._sentence(job, station if table.cause[job, station] == Cause.PASSING else held_at)

    def _no_room(self, job: int, station: int) -> str:
        table, machine = self._table, self._machine(job, station)
        since, start = max(table.waits_from[job, station], table.machine_free[job, station]), table.start[job, station]
        kinds = [stop.kind for stop in table.stoppages(machine) if since < stop.end and stop.start < start]
        obstacle = f"the {kinds[-1]} of {self.machine(machine)}" if kinds else f"{self.machine(machine)} closes"
        length = self.length(table.duration[job, station])
        return f"{self.job(job)} can't pause, and its {length} don't fit in before {obstacle}."

    def _held_for(self, job: int) -> int:
        """The first station that the job reaches just as its machine comes free, or NOBODY."""
        table = self._table
        for k in np.flatnonzero(table.visits[job]).tolist():
            ahead, hours = table.ahead[job, k], table.hours[table.machine[job, k]]
            free = max(table.machine_free[job, k], 0 if ahead == NOBODY else table.leave[ahead, k])
            if hours.worked(free) == hours.worked(table.changeover_start[job, k]):
                return int(k)
        return NOBODY

    def _held_back(self, job: int) -> str:
        name, station = self.job(job), self._held_for(job)
        if station == NOBODY:
            return f"{name} is held back, so that it and the jobs behind it wait less further down the line."
        ahead = self._ahead(job, station)
        machine, work = self.machine_at(job, station), self.job(ahead[-1]) if len(ahead) else "earlier work"
        return f"{name} is held back, or it would only wait for {machine}, which is busy with {work}."

    def _fixed(self, job: int) -> str:
        plan, position = self._plan, self._table.position[job]
        if position < len(plan.frozen) + len(plan.kept):
            state = "is frozen and keeps" if position < len(plan.frozen) else "keeps"
            return f"{self.job(job)} {state} its planned times."
        return f"Nothing more is planned before now, {self.moment(self._table.now)}."

    def _stoppages(self, machine: int, since: Ticks, until: Ticks, kind: str = "") -> list[str]:
        states = {"downtime": "down", "maintenance": "closed for maintenance"}
        return [
            f"{self.machine(machine)} is {states[stop.kind]} until {self.moment(stop.end, end=True)}."
            for stop in self._table.stoppages(machine)
            if stop.end > since and stop.start < until and kind in ("", stop.kind)
        ]

    def _machine(self, job: int, station: int) -> int:
        machine = int(self._table.machine[job, station])
        return self._plan.resources_at[station].start if machine == NOBODY else machine

    def _ahead(self, job: int, station: int, since: Ticks | None = None) -> Ints:
        """The jobs that the machine works on, from `since` if given, before this one starts there or passes."""
        table, machine = self._table, self._machine(job, station)
        if machine not in self._queues:
            jobs = table.queue(machine)
            self._queues[machine] = jobs, table.start[jobs, station], np.maximum.accumulate(table.end[jobs, station])
        jobs, starts, ends = self._queues[machine]
        first = 0 if since is None else ends.searchsorted(since, side="right")
        return jobs[first : starts.searchsorted(table.start[job, station])]

    def _passing_ahead(self, job: int, station: int) -> int:
        """Only a line without overtaking has such a job, and there it is the one before in the sequence."""
        return int(self._table.order[self._table.position[job] - 1])
