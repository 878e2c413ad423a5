"""A plan as the planner typed it: exact decimals and clock dates. Immutable, and checked when it is made."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from decimal import Decimal
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, Literal, get_args

from fsiw_engine.errors import InputError, LimitError
from fsiw_engine.model.amounts import MOST_CALENDARS, MOST_CREWS, MOST_ITEMS, MOST_RESOURCES, Number, amount, check_size
from fsiw_engine.model.assemblies import from_the_top, parts_by_assembly
from fsiw_engine.model.calendar import Calendar, WorkingHours
from fsiw_engine.model.calm import Calm
from fsiw_engine.model.crews import Crew, Need
from fsiw_engine.model.decision import Entry, Queue
from fsiw_engine.model.history import HistoryDay
from fsiw_engine.model.items import Item, RoutingStep
from fsiw_engine.model.jobs import Job, RouteStep
from fsiw_engine.model.made import came_partly_made, made_ahead
from fsiw_engine.model.paper import Paper
from fsiw_engine.model.progress import Confirmation, by_job
from fsiw_engine.model.rates import Rates
from fsiw_engine.model.readings import Reading
from fsiw_engine.model.roles import CalendarName, Duration, JobName, MachineName
from fsiw_engine.model.routes import StepName, StepRows, Visit, places_by_station, route_of, step_rows
from fsiw_engine.model.stations import Machine, Resource, resources_of
from fsiw_engine.model.step_states import Stage, StepState, machine_named, step_states
from fsiw_engine.model.values import (
    SECONDS_IN,
    ByName,
    Moment,
    Unit,
    check_names,
    check_texts,
    checked_cost,
    checked_moment,
    optional,
    set_fields,
)

Timing = Literal["held", "asap"]
LOOKS = ("colours", "palette", "paper")  # the fields of a plan that bear on no time and no figure


@dataclass(frozen=True)
class Scenario:
    """A named copy of a plan, with its data."""

    name: str
    plan: Plan


@dataclass(frozen=True)
class PublishedStep:
    """A step as the operators hold it. Without `leave`, the job frees the machine as the step ends."""

    job: str
    station: str
    machine: str
    start: Decimal | datetime
    end: Decimal | datetime
    duration: Decimal
    changeover: Decimal = optional(Decimal(0))
    leave: Decimal | datetime | None = None
    visit: int = optional(0)


@dataclass(frozen=True)
class Published:
    """The plan that the operators hold. No edit reaches into it.

    Args:
        revision: Counts from 1.
        time: When it was published.
        plan: A copy of the plan as it was then.
        previous: That of the revision before, which tells what is new in this one.
        steps, previous_steps: The times of the two, which no later timing can alter.
    """

    revision: int
    time: datetime
    plan: Plan
    previous: Plan | None = None
    steps: tuple[PublishedStep, ...] = ()
    previous_steps: tuple[PublishedStep, ...] = ()

    def __post_init__(self) -> None:
        for plan, steps in ((self.plan, self.steps), (self.previous or self.plan, self.previous_steps)):
            for station, machine in {(step.station, step.machine) for step in steps}:
                if machine not in plan.resource_index or station not in plan.station_index:
                    raise InputError(f"A published step is on a machine “{machine}” at “{station}” that is not there.")


@dataclass(frozen=True)
class Plan:
    """Jobs, line and sequence. Names identify jobs and machines; make changed copies with `dataclasses.replace`.

    The arguments are the keys of the plan file, which docs/plan-file.md describes one by one.
    """

    jobs: tuple[Job, ...]
    machines: tuple[Machine, ...]
    sequence: tuple[JobName, ...] = ()  # left empty, it is the order as entered
    name: str = ""
    timing: Timing = "held"
    unit: Unit | None = None  # None: bare numbers, as in the benchmarks
    calendar: Calendar | None = None
    waiting_cost: Decimal = Decimal(1)
    changeover_cost: Decimal = Decimal(0)  # on top of the machine's idle cost
    due_dates_first: bool = True
    margin: Duration = Decimal(0)  # holding keeps this much working time before each due date
    keep_finish: bool | None = None  # never finish later than asap would; None: only with a calendar
    pins: frozenset[JobName] = frozenset()  # these jobs keep their positions
    frozen: tuple[Entry, ...] = ()  # the first jobs of the sequence, which keep their order and times
    kept: tuple[Entry, ...] = ()  # the jobs after those, whose times stand until the plan next changes
    now: Moment | None = None
    scenarios: tuple[Scenario, ...] = ()
    baseline: str = ""  # the scenario that figures are compared with; none: the order as entered
    notes: tuple[str, ...] = field(default=(), compare=False)  # what the reader assumed
    overtaking: bool = optional(False)  # each machine has its own order, and jobs bypass what they skip
    calendars: Mapping[CalendarName, WorkingHours] = optional(ByName())  # for machines with their own hours
    queues: tuple[Queue, ...] = optional(())  # what they leave out, or name in vain, a fixed rule decides
    machine_pins: frozenset[tuple[JobName, MachineName]] = optional(frozenset())  # the step stays there
    items: tuple[Item, ...] = optional(())
    progress: tuple[Confirmation, ...] = optional(())  # the log of bookings, for the orders that are not finished
    spread: Decimal | None = optional(None)  # how far real times may be off, as a share
    colours: Mapping[str, str] = optional(ByName())  # "#rrggbb" for a family, where the planner has chosen
    published: Published | None = optional(None)
    firm_hours: Decimal = optional(Decimal(0))  # of plant time from now, in which a re-plan moves nothing
    history: tuple[HistoryDay, ...] = optional(())
    calm: Calm | None = field(default=None, compare=False, repr=False)  # set only while a calm re-plan searches
    rates: Rates | None = optional(None)  # with them, costs are shown as money
    reading: Reading | None = optional(None)  # what its exports mean
    crews: tuple[Crew, ...] = ()
    palette: Mapping[str, str] = optional(ByName())  # the families' usual colours, which stay from day to day
    paper: Paper = optional(Paper())  # what the operators get printed

    def __post_init__(self) -> None:
        lists = ("jobs", "machines", "frozen", "kept", "scenarios", "queues", "items", "progress", "history", "crews")
        set_fields(self, **{name: tuple(getattr(self, name)) for name in lists})
        if any(not job.times for job in self.jobs):
            blank = (None,) * len(self.machines)
            set_fields(self, jobs=tuple(job if job.times else replace(job, times=blank) for job in self.jobs))
        set_fields(
            self,
            sequence=tuple(self.sequence) or self.job_names,
            pins=frozenset(self.pins),
            notes=tuple(self.notes),
            waiting_cost=checked_cost(self.waiting_cost, "The waiting cost"),
            changeover_cost=checked_cost(self.changeover_cost, "The changeover cost"),
            margin=amount(self.margin, "The safety margin"),
            now=checked_moment(self.now, "The time “now”"),
            calendars=ByName(
                (name, WorkingHours(c.shifts, c.breaks, c.holidays)) for name, c in self.calendars.items()
            ),
            machine_pins=frozenset((job, machine) for job, machine in self.machine_pins),
            spread=None if self.spread is None else amount(self.spread, "The spread", most=1),
            colours=ByName(self.colours),
            palette=ByName(self.palette),
            firm_hours=amount(self.firm_hours, "The firm period"),
        )
        self._check_table()
        self._check_line()
        self._check_crews()
        self._check_items()
        self._check_parts()
        self._check_progress()
        self._check_settings()
        self._check_sequence()

    @classmethod
    def from_times(cls, times: Iterable[Iterable[Number | None]], name: str = "") -> Plan:
        """A bare plan from one row of times per job. Jobs are called 1, 2, … and machines M1, M2, …"""
        jobs = tuple(Job(str(number), tuple(row)) for number, row in enumerate(times, 1))  # type: ignore[arg-type]
        return cls(jobs, tuple(Machine(f"M{k + 1}") for k in range(len(jobs[0].times) if jobs else 0)), name=name)

    @cached_property
    def job_names(self) -> tuple[str, ...]:
        return tuple(job.name for job in self.jobs)

    @cached_property
    def machine_names(self) -> tuple[str, ...]:
        return tuple(machine.name for machine in self.machines)

    @cached_property
    def job_index(self) -> dict[str, int]:
        """Each job's row in `jobs`, by name."""
        return {name: row for row, name in enumerate(self.job_names)}

    @cached_property
    def station_index(self) -> dict[str, int]:
        """Each station's place in `machines`, by name."""
        return {name: k for k, name in enumerate(self.machine_names)}

    @cached_property
    def per_piece_stations(self) -> tuple[int, ...]:
        return tuple(k for k, station in enumerate(self.machines) if station.per_piece)

    @cached_property
    def resources(self) -> tuple[Resource, ...]:
        """Every real machine, station by station."""
        return tuple(machine for k, station in enumerate(self.machines) for machine in resources_of(station, k))

    @cached_property
    def resource_index(self) -> dict[str, int]:
        """Each machine's place in `resources`, by name."""
        return {machine.name: i for i, machine in enumerate(self.resources)}

    @cached_property
    def resources_at(self) -> tuple[range, ...]:
        """For each station, the places of its machines in `resources`."""
        edges = accumulate((len(station.parallel) or 1 for station in self.machines), initial=0)
        return tuple(range(*pair) for pair in pairwise(edges))

    @cached_property
    def item_named(self) -> dict[str, Item]:
        return {item.name: item for item in self.items}

    @cached_property
    def steps(self) -> StepRows:
        """A row for each step of each job."""
        return step_rows(self.jobs, self._routes, self.machines)

    def route_of(self, job: Job) -> tuple[Visit, ...]:
        """The steps of any job on this line, in their order."""
        row = self.job_index.get(job.name)
        if row in self._routes and self.jobs[row] is job:
            return self._routes[row]
        return route_of(job, self.item_named.get(job.item), self.station_index)

    def visit_in(self, row: int) -> Visit:
        """The step in a row of `steps`."""
        job = int(self.steps.job[row])
        return self.route_of(self.jobs[job])[row - int(self.steps.first[job])]

    @cached_property
    def _routes(self) -> dict[int, tuple[Visit, ...]]:
        routed = ((row, job) for row, job in enumerate(self.jobs) if job.route or job.item)
        return {row: route_of(job, self.item_named.get(job.item), self.station_index) for row, job in routed}

    @cached_property
    def has_passes(self) -> bool:
        """Whether a job that skips a station may have to queue there all the same."""
        return not self.overtaking and any(len(machines) == 1 for machines in self.resources_at)

    @cached_property
    def has_limits(self) -> bool:
        """Whether there is any buffer, tank or longest wait."""
        return any(at.buffer is not None or at.tank for at in self.machines) or bool((self.steps.max_wait >= 0).any())

    @cached_property
    def has_ties(self) -> bool:
        """Whether any step needs a crew or parts, passes lots on, or is outside, in a tank or in a load."""
        steps, has_stations = self.steps, any(at.outside or at.tank or at.works_in_loads for at in self.machines)
        return bool(has_stations or steps.needs or steps.parts or steps.transfer)

    @cached_property
    def crew_index(self) -> dict[str, int]:
        """Each crew's place in `crews`, by name."""
        return {crew.name: number for number, crew in enumerate(self.crews)}

    @cached_property
    def parts(self) -> dict[str, tuple[str, ...]]:
        """For each job that waits for others, their names."""
        return parts_by_assembly(self.jobs)

    @cached_property
    def assemblies(self) -> dict[str, tuple[str, ...]]:
        """For each job that is a part, the names of those that it goes into."""
        found: dict[str, tuple[str, ...]] = {}
        for name, parts in self.parts.items():
            found |= {part: (*found.get(part, ()), name) for part in parts}
        return found

    @cached_property
    def from_the_top(self) -> tuple[str, ...]:
        """The jobs that are or have parts, each before all its parts."""
        return from_the_top(self.parts, self.job_index)

    @cached_property
    def confirmed(self) -> dict[str, dict[int, StepState]]:
        """For each started job, what the bookings say of its steps: by place in its route, up to the last one."""
        logs = by_job(self.progress)
        found = {name: self.states_by(self.jobs[self.job_index[name]], log) for name, log in logs.items()}
        return {name: states for name, states in found.items() if states}

    def booked_steps(self) -> Iterator[tuple[int, StepState]]:
        """All of `confirmed`, each state with its row in `steps`."""
        for name, states in self.confirmed.items():
            yield from enumerate(states.values(), int(self.steps.first[self.job_index[name]]))

    def states_by(self, job: Job, bookings: Iterable[Confirmation]) -> dict[int, StepState]:
        """What these bookings say of a job. Those for a step that it does not have say nothing."""
        log = self.by_place(job, (booking for booking in bookings if not booking.void))
        ahead = made_ahead(job, self.route_of(job), self.machines) if came_partly_made(job) else None
        return step_states(job.quantity, log, self.instant, ahead, self.transfers_of(job.name))

    def transfers_of(self, job: str) -> set[int]:
        """The places in its route of the steps that pass their pieces on in lots."""
        if not self.steps.transfer or job not in self.job_index:
            return set()
        rows = range(*self.steps.first[self.job_index[job] :][:2])
        return {place for place, row in enumerate(rows) if row in self.steps.transfer}

    def by_place(self, job: Job, bookings: Iterable[Confirmation]) -> dict[int, list[Confirmation]]:
        """A job's bookings by the places of their steps. Those without a step are below 0, by their stations."""
        route, log = self.route_of(job), dict[int, list[Confirmation]]()
        places = places_by_station(route)
        for booking in bookings:
            station = self.station_index[booking.station]
            place = booking.place_among(places.get(station, ()), route)
            log.setdefault(-1 - station if place is None else place, []).append(booking)
        return log

    def place_of(self, booking: Confirmation) -> int | None:
        """Of its step in its job's route; None if that has no such step."""
        (place,) = self.by_place(self.jobs[self.job_index[booking.job]], [booking])
        return None if place < 0 else place

    def step_of(self, booking: Confirmation) -> StepName:
        place, route = self.place_of(booking), self.route_of(self.jobs[self.job_index[booking.job]])
        return booking.job, booking.station, booking.visit if place is None else route[place].visit

    def state_of(self, step: StepName) -> StepState | None:
        job, station, visit = step
        places = places_by_station(self.route_of(self.jobs[self.job_index[job]])).get(self.station_index[station], ())
        return self.confirmed.get(job, {}).get(places[visit]) if visit < len(places) else None

    def done_through(self, job: str) -> int:
        """The place in its route of the job's last step that is finished or running; -1 if it has none."""
        states = self.confirmed.get(job, {})
        return max((place for place, state in states.items() if state.stage != Stage.PAUSED), default=-1)

    def done_at(self, job: str) -> set[int]:
        """The stations at which the job has a step that is finished or running."""
        done = self.done_through(job) + 1
        return {step.station for step in self.route_of(self.jobs[self.job_index[job]])[:done]} if done else set()

    def visits(self, job: Job, station: int) -> int:
        """How many steps the job has there."""
        return sum(step.station == station for step in self.route_of(job))

    def machine_of(self, booking: Confirmation) -> int:
        """Its machine's place in `resources`."""
        name = machine_named(booking)
        return self.resource_index[name] if name else self.resources_at[self.station_index[booking.station]].start

    def instant(self, moment: Moment) -> int | Decimal:
        """A number by which the plan's moments are in their true order, whichever form they have."""
        if not isinstance(moment, date):
            if self.calendar is None:
                return moment
            return int(self.calendar.elapsed(round(moment * SECONDS_IN[self.unit or "seconds"] * 10**6)))
        if self.calendar is None:
            raise InputError("A confirmation has a clock time, but the plan has no calendar. Give the plan a start.")
        return self.calendar.since_start(moment if isinstance(moment, datetime) else datetime.combine(moment, time()))

    def calendar_of(self, machine: Resource) -> Calendar | None:
        """The machine's regular hours, without its overtime and maintenance."""
        return self.calendar_named(machine.calendar)

    def calendar_named(self, name: str) -> Calendar | None:
        """One of `calendars`, or without a name the plan's own."""
        if self.calendar and name:
            return self.calendars[name].starting(self.calendar.start, self.calendar.zone)
        return self.calendar

    @property
    def finishes_earliest(self) -> bool:
        """Whether the costs are those that ask for the least makespan: only the last station's idle time counts."""
        earlier = self.resources[: self.resources_at[-1].start]
        return not (self.waiting_cost or self.changeover_cost or any(machine.idle_cost for machine in earlier))

    def afresh(self, **changes: Any) -> Plan:
        """This plan with any changes, and without kept times: the jobs that are not frozen are timed afresh."""
        plan = replace(self, **changes, kept=()) if changes or self.kept else self
        if not changes.keys() & {"jobs", "machines", "items"}:
            vars(plan)["steps"] = self.steps  # thousands of sequences are tried on the same steps
        return plan

    def edited(self, **changes: Any) -> Plan:
        """`replace` for fields that bear on the times. Kept times stand until the plan changes, and no longer."""
        changed = self.afresh(**changes)
        return self if all(getattr(changed, name) == getattr(self, name) for name in changes) else changed

    def with_sequence(self, sequence: Iterable[str]) -> Plan:
        """This plan in another order, queued and timed afresh behind its frozen jobs."""
        names = tuple(sequence)
        if self.jobs and not names:
            raise InputError("The sequence is empty.")
        frozen = {entry.job for entry in self.frozen}
        queues = tuple(queue.only(frozen) for queue in self.queues) if frozen else ()
        return self.afresh(sequence=names, queues=queues)

    def with_timing(self, timing: Timing | None) -> Plan:
        """This plan under another timing; None keeps its own."""
        return self if timing in (None, self.timing) else self.edited(timing=timing)

    def _check_table(self) -> None:
        if not self.machines:
            raise InputError("A plan needs at least one machine.")
        check_size(len(self.jobs), len(self.machines))
        check_names(self.job_names, "job")
        check_names(self.machine_names, "machine")
        for job in self.jobs:
            if len(job.times) != len(self.machines):
                raise InputError(f"Job “{job.name}” has {len(job.times)} times for {len(self.machines)} machines.")

    def _check_line(self) -> None:
        for count, limit, what in (
            (len(self.resources), MOST_RESOURCES, "machines at all stations together"),
            (len(self.calendars), MOST_CALENDARS, "calendars"),
            (len(self.items), MOST_ITEMS, "items"),
            (len(self.crews), MOST_CREWS, "crews"),
        ):
            if count > limit:
                raise LimitError(f"There are {count:,} {what}; the limit is {limit:,}.")
        check_names([machine.name for machine in self.resources], "machine")
        colours = (*self.colours, *self.colours.values(), *self.palette, *self.palette.values())
        check_texts("The names of the calendars, and the colours,", *self.calendars, *colours)
        check_names(list(self.calendars), "calendar")
        if self.calendars and not self.calendar:
            raise InputError(f"The calendar “{min(self.calendars)}” needs the plan to have a start.")
        for machine in self.resources:
            if machine.calendar and machine.calendar not in self.calendars:
                raise InputError(
                    f"Machine “{machine.name}” has a calendar “{machine.calendar}” that is not in the plan."
                )
        for job in self.jobs:
            for name in job.on:
                if name not in self.resource_index:
                    raise InputError(f"Job “{job.name}” has a time on a machine “{name}” that is not there.")
        check_names([queue.station for queue in self.queues], "queue")

    def _check_crews(self) -> None:
        check_names([crew.name for crew in self.crews], "crew")
        for crew in self.crews:
            for name in (shift.calendar for shift in crew.shifts if shift.calendar):
                if name not in self.calendars:
                    raise InputError(f"Crew “{crew.name}” has a calendar “{name}” that is not in the plan.")
        for station in self.machines:
            self._check_needs(station.needs, f"Station “{station.name}”")
            if station.departures and not self.calendar:
                raise InputError(f"The departures for “{station.name}” need the plan to have a start.")
            if (station.outside or station.works_in_loads) and not self.overtaking:
                kind = "is outside" if station.outside else "works in loads"
                raise InputError(f"“{station.name}” {kind}, so jobs pass each other there. That needs overtaking.")

    def _check_needs(self, needs: Iterable[Need], who: str) -> None:
        for need in needs:
            if need.crew not in self.crew_index:
                raise InputError(f"{who} needs a crew “{need.crew}” that is not in the plan.")

    def _check_parts(self) -> None:
        if self.from_the_top and not self.overtaking:
            raise InputError(f"Job “{next(iter(self.parts))}” waits for other orders. That needs overtaking.")

    def _check_items(self) -> None:
        check_names([item.name for item in self.items], "item")
        for item in self.items:
            self._check_steps(item.routing, f"Item “{item.name}”")
        for job in self.jobs:
            if job.item and job.item not in self.item_named:
                raise InputError(f"Job “{job.name}” is for an item “{job.item}” that is not there.")
            self._check_steps(job.route, f"Job “{job.name}”")
            for step in job.route:
                for name in step.on:
                    self._check_machine_of(step.station, name, f"Job “{job.name}”")
        if not self.overtaking:
            unlike: dict[object, Job] = {}  # every edit comes here, and most orders of an item have the same steps
            for job in self.jobs:
                if job.route or job.item:
                    unlike.setdefault(job.name if job.route else (job.item, job.times, job.quantity == 0), job)
            for job in unlike.values():
                self._check_in_line(job)

    def _check_in_line(self, job: Job) -> None:
        for step, following in pairwise(route_of(job, self.item_named.get(job.item), self.station_index)):
            if following.station <= step.station:
                here, there = self.machine_names[step.station], self.machine_names[following.station]
                raise InputError(
                    f"Job “{job.name}” goes from “{here}” to “{there}”, which is not down the line. "
                    "Such a route needs overtaking."
                )

    def _check_steps(self, steps: Sequence[RouteStep | RoutingStep], who: str) -> None:
        for step in steps:
            if step.station not in self.station_index:
                raise InputError(f"{who} has a step at a station “{step.station}” that is not there.")
            self._check_needs(step.needs or (), who)
            for name in step.machines:
                self._check_machine_of(step.station, name, who)
        if any(step.number is not None for step in steps):
            numbers = Counter(place if step.number is None else step.number for place, step in enumerate(steps, 1))
            if len(numbers) < len(steps):
                raise InputError(f"{who} has more than one step {numbers.most_common(1)[0][0]}.")

    def _check_progress(self) -> None:
        for step in self.progress:
            if step.job not in self.job_index:
                raise InputError(f"There is a confirmation for a job “{step.job}” that is not there.")
            if step.station not in self.station_index:
                raise InputError(f"Job “{step.job}” is confirmed at a station “{step.station}” that is not there.")
            for machine in (step.machine, step.planned_machine):
                if machine:
                    self._check_machine_of(step.station, machine, f"The confirmation of job “{step.job}”")

    def _check_machine_of(self, station: str, machine: str, who: str) -> None:
        if self.resource_index.get(machine, -1) not in self.resources_at[self.station_index[station]]:
            raise InputError(f"{who} names a machine “{machine}” that station “{station}” does not have.")

    def _check_settings(self) -> None:
        check_texts("The plan's name", self.name)
        if self.timing not in get_args(Timing):
            raise InputError(f"The timing must be held or asap, not “{self.timing}”.")
        if self.unit is not None and self.unit not in SECONDS_IN:
            raise InputError(f"The time unit must be seconds, minutes or hours, not “{self.unit}”.")
        if self.calendar and not self.unit:
            raise InputError("A calendar needs a time unit: seconds, minutes or hours.")
        if not any(machine.idle_cost for machine in self.resources):
            raise InputError("At least one machine needs an idle cost: without any, all sequences cost the same.")
        names = [scenario.name for scenario in self.scenarios]
        check_names(names, "scenario")
        if self.baseline and self.baseline not in names:
            raise InputError(f"The baseline “{self.baseline}” is not one of the scenarios.")

    def _check_sequence(self) -> None:
        known, listed = self.job_index.keys(), set(self.sequence)
        if unknown := (listed | self.pins) - known:
            check_texts("The names in the sequence and the pins", *unknown)
            raise InputError(f"There is no job called “{min(unknown)}”.")
        if len(listed) < len(self.sequence):
            raise InputError(f"Job “{Counter(self.sequence).most_common(1)[0][0]}” is in the sequence more than once.")
        if missing := [name for name in known if name not in listed]:
            more = f" and {len(missing) - 1} more" if len(missing) > 1 else ""
            raise InputError(f"The sequence lacks job “{missing[0]}”{more}.")
        for position, entry in enumerate(self.frozen + self.kept):
            if self.sequence[position : position + 1] != (entry.job,):
                raise InputError(f"Job “{entry.job}” is frozen, so it must stay at position {position + 1}.")
            if unknown := {*(name for name, _ in entry.holds), *(at.station for at in entry.stints)}.difference(
                self.station_index
            ):
                raise InputError(f"Frozen job “{entry.job}” refers to a machine “{min(unknown)}” that is not there.")
