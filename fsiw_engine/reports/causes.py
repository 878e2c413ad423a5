"""Why a job waits, a machine stands idle or an order is late, in the planner's words."""

from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.amounts import TIME_DECIMALS
from fsiw_engine.model.language import tr, tr_plural, translatable
from fsiw_engine.model.wording import say_duration
from fsiw_engine.reports.delays import Delays, delays_of, without_holding
from fsiw_engine.reports.phrases import Phrases, Ticks, say_some
from fsiw_engine.reports.step_ties import StepTies
from fsiw_engine.reports.tied_causes import TiedCauses
from fsiw_engine.timing.crew_work import awaited_crew
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import NOBODY, BrokenLimit, Cause, Timetable

# A wait with one of these causes is explained by saying what the machine had to do meanwhile.
_SAID_BY_THE_MACHINES_WORK = (Cause.MACHINE, Cause.PASSING, Cause.EARLIER_WORK, Cause.DOWNTIME, Cause.FIXED, Cause.NOW)
_STOPPAGES = {
    "downtime": translatable("{machine} is down until {time}."),
    "maintenance": translatable("{machine} is closed for maintenance until {time}."),
}
_NO_ROOM = {
    "downtime": translatable("{job} can't pause, and its {length} don't fit in before the downtime of {machine}."),
    "maintenance": translatable(
        "{job} can't pause, and its {length} don't fit in before the maintenance of {machine}."
    ),
    "closing": translatable("{job} can't pause, and its {length} don't fit in before {machine} closes."),
}
# What holds an order up, said of the order itself and of one of its parts.
_KEPT_BACK = {
    "release": (translatable("It is released only {time}."), translatable("{job} is released only {time}.")),
    "hold": (translatable("It is on hold until {time}."), translatable("{job} is on hold until {time}.")),
}
_WAITS = {
    "lorry": (
        translatable("Waits {length} for the lorry to {station}, which leaves {time}."),
        translatable("{job} waits {length} for the lorry to {station}, which leaves {time}."),
    ),
    "load": (
        translatable("Waits {length} for the rest of its load at {station}."),
        translatable("{job} waits {length} for the rest of its load at {station}."),
    ),
    "crew": (
        translatable("Waits {length} for {crew} at {station}."),
        translatable("{job} waits {length} for {crew} at {station}."),
    ),
    "station": (translatable("Waits {length} for {station}."), translatable("{job} waits {length} for {station}.")),
}


class _Stop(NamedTuple):
    """A job at a machine: for one of its steps, or only to pass it."""

    job: int
    machine: int
    step: int  # NOBODY for a pass
    before: int  # the job's last step before it, or NOBODY
    begin: int  # of the changeover, or else `start`
    start: int
    cause: int


class Explainer(Phrases):
    """Puts one schedule into words."""

    def __init__(self, schedule: Schedule) -> None:
        super().__init__(schedule)
        self._ties = TiedCauses(schedule)
        self.step_ties = StepTies(schedule)
        self._queues: dict[int, tuple[Ints, Ints, Ints]] = {}  # each machine's steps, their starts and their ends

    def cause_of_wait(self, step: int) -> str:
        """What keeps the job from this step after its step before, also at the stations that it passes on the way."""
        way = self._way_to(step)
        held_at = [stop for stop in way if stop.cause != Cause.ARRIVAL and stop.machine]  # at the first, it enters
        return " ".join(dict.fromkeys(map(self._in_queue, held_at or way[-1:])))

    def cause_in_queue(self, step: int) -> str:
        """What keeps the step from starting once its job has got to the station."""
        return self._in_queue(self._stop(step))

    def cause_of_passing(self, index: int) -> str:
        """What keeps a job from passing a station that it skips. `index` is a row of `Timetable.passes`."""
        return self._in_queue(self._pass(index))

    def cause_of_idle(self, step: int) -> str:
        """Why the machine has nothing to do before this step, and before its changeover if there is one."""
        way = self._way_to(step)
        own = held_at = way.pop()
        while held_at.cause == Cause.ARRIVAL and way:
            held_at = way.pop()
            if queueing := self._queues_to_pass(held_at):
                return queueing
        if held_at.cause == Cause.ARRIVAL and own.before != NOBODY:
            return self._still_elsewhere(own.before)
        if held_at.cause in (Cause.CLOSED, Cause.NO_ROOM):
            return " ".join([*self._comes_too_late(step), self._sentence(held_at)])
        if held_at.cause == Cause.PASSING:
            return self._behind_a_passing_job(own, held_at)
        return self._sentence(held_at)

    def cause_of_pause(self, step: int, since: Ticks, until: Ticks) -> str:
        """Why nothing is done between two of the step's `spans`, or between its changeover and its start."""
        table, machine = self._table, int(self._table.machine[step])
        said = self._stoppages(machine, since, until)
        opens, closes = table.hours[machine].worked([int(since), int(until)])
        if opens == closes:
            return " ".join(said) or self._closed(machine, until)
        if until == table.start[step] and table.changeover[table.lead[step]]:
            return f"{self._ties.early_changeover(step)} {self.cause_of_idle(step)}"
        return " ".join([*said, self._ties.pause(step, int(until))])

    def cause_of_part_waiting(self, job: int) -> str:
        """Why a finished part is not taken at once. Empty for an order that no step waits for."""
        table = self._table
        uses = table.ties.uses[table.job[table.ties.parts] == job]
        if not len(uses):
            return ""
        use = int(uses[table.start[uses].argmin()])
        goes = f"{self.job(job)} goes into {self.job_of(use)} on {self.machine_at(use)}"
        stop, said = self._stop(use), ""
        if stop.cause == Cause.ARRIVAL and stop.before != NOBODY:
            until = self.moment(table.end[stop.before], end=True)
            said = f"{self.job_of(use)} is on {self.machine_at(stop.before)} until {until}."
        elif stop.cause != Cause.ARRIVAL:  # the part has waited for longer than its assembly, which may not have at all
            said = " ".join(self._in_the_way(stop, min(int(table.rested[table.last_step[job]]), stop.begin - 1)))
        return f"{goes} at {self.moment(table.start[use])}. {said}".rstrip()

    def cause_of_blocking(self, step: int) -> str:
        """Why the job stays on its machine after this step has ended."""
        if self._plan.machines[self._table.station[step]].tank:
            return self._ties.full_tank(step)
        onward = self._plan.machines[self._table.station[self._table.after[step]]]
        message = translatable("{job} stays on {machine} until {time}, because {station} has no buffer.")
        if onward.buffer:
            message = translatable(
                "{job} stays on {machine} until {time}, because the buffer in front of {station} is full."
            )
        until = self.moment(self._table.leave[step], end=True)
        return tr(message, job=self.job_of(step), machine=self.machine_at(step), time=until, station=onward.name)

    def least_wait(self, step: int) -> str:
        """That the job has to cool or cure after this step."""
        rest = self._limit(self._plan.steps.min_wait, step)
        job, station = self.job_of(step), self.station_of(step)
        return tr("{job} has to wait at least {length} after {station}.", job=job, length=rest, station=station)

    def broken_limit(self, limit: BrokenLimit) -> str:
        """Which limit is broken, where, and by how much."""
        table, step = self._table, limit.step
        job, station, before = self.job_of(step), self._plan.machines[table.station[step]], table.before[step]
        if limit.kind == "tank":
            return tr(
                "{tank} is given to another job while {job} is in it, which {station} empties only {time}.",
                tank=self.machine_at(before),
                job=job,
                station=station.name,
                time=self.moment(limit.end, end=True),
            )
        if limit.kind == "buffer":
            return tr_plural(
                "{job} has no room in front of {station}, which has {count} place, from {times}.",
                "{job} has no room in front of {station}, which has {count} places, from {times}.",
                station.buffer or 0,
                job=job,
                station=station.name,
                times=self.span(limit.start, limit.end),
            )
        return tr(
            "{job} waits {length} between {before} and {station}, until {time}; the longest wait is {limit}.",
            job=job,
            length=self.length(limit.end - table.arrival[step]),
            before=self.station_of(before),
            station=station.name,
            time=self.moment(limit.end),
            limit=self._limit(self._plan.steps.max_wait, before),
        )

    def broken_limits(self) -> list[str]:
        """A sentence for each, the earliest first."""
        return [self.broken_limit(limit) for limit in sorted(self._table.broken, key=lambda limit: limit.start)]

    def hold_up(self, job: int) -> str:
        """What holds a late order up: a part, or where it loses the most time, and why. Empty if it is on time."""
        table = self._table
        if not table.lateness[job]:
            return ""
        if table.due[job] <= max(int(table.release[job]), table.now):
            return self._kept_back(job, is_a_part=False) or tr("Its due date has already passed.")
        chain = [job]
        while (part := int(self._delays.part[chain[-1]])) != NOBODY:
            chain.append(part)
        if len(chain) > 1:
            return self._held_up_by_parts(chain[1:])
        if release := self._late_release(job):
            return release
        if not (total := self._delays.total[job]):
            return tr("Its own steps take longer than the time that is left.")
        said = self._longest_wait(job, is_a_part=False)
        if total < table.lateness[job]:
            said.append(tr("It would be late even without waiting."))
        return " ".join(said)

    def _held_up_by_parts(self, parts: list[int]) -> str:
        """Each of `parts` holds up the one before it."""
        table, last = self._table, parts[-1]
        ready = self.moment(table.rested[table.last_step[parts[0]]], end=True)
        said = [tr("Waits for its part {part} until {time}.", part=self.job(parts[0]), time=ready)]
        for whole, part in pairwise(parts):
            said.append(tr("{job} waits for its part {part}.", job=self.job(whole), part=self.job(part)))
        kept_back = table.plant.worked(table.release[last]) - table.plant.worked(table.now)
        if kept_back > self._delays.longest[last]:
            said.append(self._kept_back(last, is_a_part=True))
        elif release := self._late_release(last):
            said.append(release)
        elif self._delays.total[last]:
            said += self._longest_wait(last, is_a_part=True)
        else:
            said.append(tr("The steps of {job} take that long.", job=self.job(last)))
        return " ".join(said)

    def _kept_back(self, job: int, *, is_a_part: bool) -> str:
        if (release := self._table.release[job]) <= self._table.now:
            return ""
        why = "release" if self._plan.jobs[job].held_until is None else "hold"
        return tr(_KEPT_BACK[why][is_a_part], job=self.job(job), time=self.moment(release))

    def _late_release(self, job: int) -> str:
        """Of the last step that starts as soon as it is released."""
        table, soonest = self._table, max(int(self._table.release[job]), self._table.now)
        for step in reversed(table.steps_of(job)):
            release, hours = self._release(job, step), table.hours[table.machine[step]]
            if release > soonest and hours.worked(release) == hours.worked(table.start[step]):
                return self._not_released(job, step)
        return ""

    def _longest_wait(self, job: int, *, is_a_part: bool) -> list[str]:
        """How long, for what, and why."""
        table, delays = self._unheld, self._delays
        step, since, longest = int(delays.step[job]), int(delays.since[job]), int(delays.longest[job])
        values = {"job": self.job(job), "length": self.length(longest), "station": self.station_of(step)}

        def waits_for(what: str, **more: str) -> str:
            return tr(_WAITS[what][is_a_part], **values, **more)

        if table.cause[step] == Cause.DEPARTURE:
            return [waits_for("lorry", time=self.moment(self._table.start[step]))]
        if table.cause[step] == Cause.LOAD:
            return [waits_for("load")]
        ahead = table.ahead[step]
        free = max(since, table.machine_free[step], 0 if ahead == NOBODY else table.leave[ahead])
        with_a_free_machine = table.plant.worked(table.start[step]) - table.plant.worked(free)
        crew = awaited_crew(table, step).crew if table.cause[step] == Cause.CREW else NOBODY
        if crew != NOBODY and 2 * with_a_free_machine >= longest:
            return [waits_for("crew", crew=self._plan.crews[crew].name)]
        if table.cause[step] == Cause.BLOCKED and self._plan.machines[table.station[step]].tank:
            return [waits_for("station"), self._sentence(self._stop(step)._replace(cause=Cause.BLOCKED))]
        reason = next((said[:1] for stop in self._way_to(step)[::-1] if (said := self._in_the_way(stop, since))), [])
        return [waits_for("station"), *reason]

    @cached_property
    def _unheld(self) -> Timetable:
        """A part that is made just in time always seems to be what its assembly has waited for."""
        return without_holding(self.schedule) if self._plan.has_ties else self._table

    @cached_property
    def _delays(self) -> Delays:
        return delays_of(self._unheld)

    def _stop(self, step: int) -> _Stop:
        table = self._table
        begin = table.changeover_start[table.lead[step]]
        times = map(int, (table.before[step], begin, table.start[step], table.cause[step]))
        return _Stop(int(table.job[step]), int(table.machine[step]), step, *times)

    def _pass(self, index: int) -> _Stop:
        table = self._table
        job, station, time, cause = (int(column[index]) for column in table.passes)
        before = max((step for step in table.steps_of(job) if table.station[step] < station), default=NOBODY)
        return _Stop(job, self._plan.resources_at[station].start, NOBODY, before, time, time, cause)

    def _passes_before(self, stop: _Stop) -> list[_Stop]:
        """The job's passes since its step before. Only on a line without overtaking are there any."""
        own = map(self._pass, range(*self._table.passes.job.searchsorted([stop.job, stop.job + 1])))
        return [at for at in own if at.before == stop.before and at.machine < stop.machine]

    def _way_to(self, step: int) -> list[_Stop]:
        stop = self._stop(step)
        return [*self._passes_before(stop), stop]

    def _waits_from(self, stop: _Stop) -> int:
        table = self._table
        return int(table.entry[stop.job] if stop.before == NOBODY else table.rested[stop.before])

    def _in_queue(self, stop: _Stop) -> str:
        since = max([self._waits_from(stop), *(at.start for at in self._passes_before(stop))])
        return " ".join(self._in_the_way(stop, since)) or self._fixed(stop.job)

    def _in_the_way(self, stop: _Stop, since: int) -> list[str]:
        """All that the machine had to do from `since` on, and the timing's cause where that does not say it."""
        table, machine, name, cause = self._table, stop.machine, self.machine(stop.machine), stop.cause
        if cause == Cause.CONFIRMED or (cause == Cause.LEAST_WAIT and since >= self._waits_from(stop)):
            return [self._sentence(stop)]
        said = []
        if stop.step != NOBODY and cause != Cause.PARTS and self._ties.parts_are_there(stop.step) > since:
            said.append(self._ties.parts(stop.step))
        if table.ready[machine] > max(since, table.now if self._plan.progress else since):
            until = self.moment(table.ready[machine], end=True)
            said.append(tr("{machine} is busy with earlier work until {time}.", machine=name, time=until))
        if len(ahead := self._ahead(stop, since)):
            jobs, until = len(np.unique(table.job[ahead])), self.moment(table.end[ahead[-1]], end=True)
            values = {"machine": name, "time": until, "job": self.job_of(ahead[-1])}
            if jobs == 1:
                said.append(tr("{machine} is busy until {time} with {job}.", **values))
            else:
                several = translatable(
                    "{machine} is busy until {time} with {job}, the last of {number} jobs ahead of it."
                )
                said.append(tr(several, number=jobs, **values))
        said += self._stoppages(machine, since, stop.start)
        if cause == Cause.CLOSED:  # it says more than the changeover
            said.append(self._sentence(stop))
        if stop.begin < stop.start:
            old, new = table.families(stop.step)
            said.append(tr("{machine} has to change over from {old} to {new}.", machine=name, old=old, new=new))
        if cause == Cause.ARRIVAL or (said and cause in _SAID_BY_THE_MACHINES_WORK):
            return said
        return list(dict.fromkeys([*said, self._sentence(stop)]))

    def _sentence(self, stop: _Stop) -> str:
        """The cause that the timing found for the start."""
        table, name = self._table, self.job(stop.job)
        job, machine, step, before, begin, start, cause = stop
        match Cause(cause):
            case Cause.LEAST_WAIT:
                return self.least_wait(before)
            case Cause.BLOCKED if len(ahead := self._ahead(stop)):
                last = table.load_of(ahead[-1])
                return self.cause_of_blocking(last[table.leave[last].argmax()])
            case Cause.PASSING:  # only without overtaking, and so it is the job before in the sequence
                passing = self.job(table.order[table.position[job] - 1])
                return tr("It can't turn to {job} before {other}, which skips it, has passed.", job=name, other=passing)
            case Cause.DOWNTIME if down := self._stoppages(machine, begin - 1, begin):
                return " ".join(down)
            case Cause.DOWNTIME:
                return self._stoppages(machine, 0, start, "downtime")[-1]
            case Cause.CLOSED:
                return " ".join(self._stoppages(machine, start - 1, start)) or self._closed(machine, start)
            case Cause.NO_ROOM:
                return self._no_room(step)
            case Cause.RELEASE:
                return self._not_released(job, step)
            case Cause.HELD:
                return self._held_back(job)
            case Cause.LONGEST_WAIT:
                allowed, onward = self._limit(self._plan.steps.max_wait, step), self.station_of(table.after[step])
                return tr(
                    "{job} starts no sooner, or it would wait more than {length} for {station}.",
                    job=name,
                    length=allowed,
                    station=onward,
                )
            case Cause.BUFFER:
                return tr(
                    "{job} comes into the buffer in front of {station} only when a place is free.",
                    job=name,
                    station=self.station_of(step),
                )
            case Cause.CONFIRMED:
                return tr(
                    "{job} really started on {machine} at {time}.",
                    job=name,
                    machine=self.machine(machine),
                    time=self.moment(start),
                )
            case Cause.CREW:
                return self._ties.crew(step)
            case Cause.PARTS:
                return self._ties.parts(step)
            case Cause.LOTS:
                return self._ties.lots(step)
            case Cause.LOAD:
                return self._ties.load(step)
            case Cause.DEPARTURE:
                return tr(
                    "{job} waits for the lorry to {station}, which leaves {time}.",
                    job=name,
                    station=self.station_of(step),
                    time=self.moment(start),
                )
        return self._fixed(job)

    def _closed(self, machine: int, until: Ticks) -> str:
        return tr("{machine} is closed until {time}.", machine=self.machine(machine), time=self.moment(until))

    def _limit(self, waits: Ints, step: int) -> str:
        """`waits` is a column of `plan.steps`."""
        return say_duration(Decimal(int(waits[self._table.row[step]])).scaleb(-TIME_DECIMALS), self._plan.unit)

    def _still_elsewhere(self, step: int) -> str:
        until = self.moment(self._table.end[step], end=True)
        return f"Its next job, {self.job_of(step)}, is on {self.machine_at(step)} until {until}."

    def _queues_to_pass(self, stop: _Stop) -> str:
        """What keeps the job from passing a station that it skips, if anything there does."""
        next_job, station = f"Its next job, {self.job(stop.job)},", self._plan.resources[stop.machine].station
        if len(ahead := self._ahead(stop)) and self._table.end[ahead[-1]] == stop.start:
            return f"{next_job} skips {self.station(station)} but stays behind {self.job_of(ahead[-1])} there."
        if self._table.ready[stop.machine] == stop.start:
            return f"{next_job} can't pass {self.station(station)}, which is busy with earlier work."
        return ""

    def _release(self, job: int, step: int) -> int:
        """The job's, or the step's own if that is later. A pass has none."""
        own = None if step == NOBODY else self._plan.steps.release.get(int(self._table.row[step]))
        return max(int(self._table.release[job]), 0 if own is None else self.schedule.scale.ticks(own))

    def _not_released(self, job: int, step: int) -> str:
        if (release := self._release(job, step)) > max(self._table.release[job], 0):
            key = self._plan.visit_in(int(self._table.row[step])).key
            return tr(
                "Step {step} of {job} is not released until {time}.",
                step=key,
                job=self.job(job),
                time=self.moment(release),
            )
        name, until = self.job(job), self.moment(self._table.release[job])
        if self._plan.jobs[job].held_until is None:
            return tr("Its next job, {job}, is not released until {time}.", job=name, time=until)
        return tr("Its next job, {job}, is on hold until {time}.", job=name, time=until)

    def _comes_too_late(self, step: int) -> list[str]:
        """Why the job was not there while the machine was open and free."""
        table = self._table
        job, before, free = table.job[step], table.before[step], table.machine_free[step]
        if self._release(job, step) > (free if before == NOBODY else max(free, table.waits_from[step])):
            return [self._not_released(job, step)]
        if self._ties.parts_are_there(step) > (free if before == NOBODY else max(free, table.waits_from[step])):
            return [self._ties.parts(step)]
        if before == NOBODY:
            return []
        said = [self._still_elsewhere(before)] if table.arrival[step] > free else []
        rests = table.waits_from[step] > max(table.arrival[step], free)
        return [*said, self.least_wait(before)] if rests else said

    def _behind_a_passing_job(self, own: _Stop, held_at: _Stop) -> str:
        """Where a release date or a breakdown holds both jobs alike as they enter, that says more."""
        if held_at.machine == 0 and self._table.release[own.job] == own.start:
            return self._not_released(own.job, own.step)
        if held_at.machine == 0 and (down := self._stoppages(0, own.begin - 1, own.begin, "downtime")):
            return " ".join(down)
        return self._sentence(held_at)

    def _no_room(self, step: int) -> str:
        table, name = self._table, self.machine_at(step)
        since, start = max(table.waits_from[step], table.machine_free[step]), table.start[step]
        kinds = [stop.kind for stop in table.stoppages(table.machine[step]) if since < stop.end and stop.start < start]
        message = _NO_ROOM[kinds[-1] if kinds else "closing"]
        return tr(message, job=self.job_of(step), length=self.length(table.length[step]), machine=name)

    def _held_back(self, job: int) -> str:
        """For the first machine that the job reaches just as it comes free."""
        table, name = self._table, self.job(job)
        for step in table.steps_of(job):
            ahead, hours = table.ahead[step], table.hours[table.machine[step]]
            free = max(table.machine_free[step], 0 if ahead == NOBODY else table.leave[ahead])
            if hours.worked(free) == hours.worked(table.changeover_start[step]) and not table.is_outside[step]:
                return self._held_for(name, self.machine_at(step), ahead)
        if assemblies := self._plan.assemblies.get(name):
            return tr("{job} is held back, to be just in time for {orders}.", job=name, orders=say_some(assemblies))
        return tr("{job} is held back, so that it and the jobs behind it wait less further down the line.", job=name)

    def _held_for(self, job: str, machine: str, ahead: int) -> str:
        if ahead == NOBODY:
            return tr(
                "{job} is held back, or it would only wait for {machine}, which is busy with earlier work.",
                job=job,
                machine=machine,
            )
        return tr(
            "{job} is held back, or it would only wait for {machine}, which is busy with {other}.",
            job=job,
            machine=machine,
            other=self.job_of(ahead),
        )

    def _fixed(self, job: int) -> str:
        plan, position = self._plan, self._table.position[job]
        if position < len(plan.frozen):
            return tr("{job} is frozen and keeps its planned times.", job=self.job(job))
        if position < len(plan.frozen) + len(plan.kept):
            return tr("{job} keeps its planned times.", job=self.job(job))
        return tr("Nothing more is planned before now, {time}.", time=self.moment(self._table.now))

    def _stoppages(self, machine: int, since: Ticks, until: Ticks, kind: str = "") -> list[str]:
        return [
            tr(_STOPPAGES[stop.kind], machine=self.machine(machine), time=self.moment(stop.end, end=True))
            for stop in self._table.stoppages(machine)
            if stop.end > since and stop.start < until and kind in ("", stop.kind)
        ]

    def _ahead(self, stop: _Stop, since: int | None = None) -> Ints:
        """The steps that the machine works on, from `since` if given, before the job starts there or passes."""
        table, machine = self._table, stop.machine
        if machine not in self._queues:
            steps = table.queue(machine)
            steps = steps[~table.is_outside[steps]]
            self._queues[machine] = steps, table.start[steps], np.maximum.accumulate(table.end[steps])
        steps, starts, ends = self._queues[machine]
        first = 0 if since is None else ends.searchsorted(since, side="right")
        return steps[first : starts.searchsorted(stop.start)]
