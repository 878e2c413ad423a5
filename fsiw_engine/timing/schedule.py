"""`evaluate`: the one place where a decision becomes times and figures."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Plan, Timing
from fsiw_engine.model.routes import StepName
from fsiw_engine.timing.general.line import GeneralLine
from fsiw_engine.timing.line import Line
from fsiw_engine.timing.permutation.line import PermutationLine, is_permutation_line
from fsiw_engine.timing.scale import Scale
from fsiw_engine.timing.timetable import Timetable


class Operation(NamedTuple):
    """One job on one machine. `position` counts from 1; times are plant time in the plan's unit."""

    position: int
    job: str
    machine: str
    start: Decimal
    end: Decimal
    duration: Decimal
    wait_before: Decimal
    idle_before: Decimal
    changeover: Decimal


class Step(NamedTuple):
    """One job at one station. Its times are clock times where the plan has a calendar, and else numbers."""

    job: str
    station: str
    machine: str
    start: Decimal | datetime
    end: Decimal | datetime
    leave: Decimal | datetime  # when the job frees the machine
    step: int = 1  # its number
    visit: int = 0  # how often the job has been to the station before

    @property
    def name(self) -> StepName:
        return self.job, self.station, self.visit


@dataclass(frozen=True, eq=False)
class Schedule:
    """A plan with all its times. Figures are exact plant time in the plan's unit."""

    plan: Plan = field(repr=False)
    line: Line = field(repr=False)  # for the program's own use, as is `timetable`
    timetable: Timetable = field(repr=False)  # the line's, unless it is one that was published

    @property
    def scale(self) -> Scale:
        return self.timetable.scale

    @property
    def sequence(self) -> tuple[str, ...]:
        return self.plan.sequence

    @property
    def cost(self) -> Decimal:
        return self.timetable.cost

    @property
    def idle(self) -> Decimal:
        """Front and core idle time of all machines, without changeovers."""
        return self.scale.units(self.timetable.idle.sum())

    @property
    def waiting(self) -> Decimal:
        return self.scale.units(self.timetable.waiting.sum())

    @property
    def changeovers(self) -> Decimal:
        return self.scale.units(self.timetable.changeover.sum())

    @property
    def slowdown(self) -> Decimal:
        """The time lost by running steps on slower machines than they could have."""
        return self.scale.units(self.timetable.slowdown.sum())

    @property
    def makespan(self) -> Decimal:
        return self.scale.units(int(self.timetable.plant.worked(self.timetable.makespan)))

    @property
    def finish(self) -> Decimal | datetime:
        """When the last step ends: the clock time where there is a calendar, else the makespan."""
        return self.scale.moment(self.timetable.makespan, end=True)

    @property
    def lateness(self) -> Decimal:
        return self.scale.units(self.timetable.lateness.sum())

    @property
    def weighted_lateness(self) -> Decimal:
        """Each job's lateness times its priority."""
        return self.timetable.weighted_lateness

    @property
    def late_jobs(self) -> tuple[str, ...]:
        table = self.timetable
        return tuple(self.sequence[position] for position in np.flatnonzero(table.lateness[table.order]))

    @property
    def starts(self) -> tuple[Decimal, ...]:
        """When each position enters the line."""
        table = self.timetable
        return self._in_units(table.plant.worked(table.entry[table.order]))

    @property
    def job_waiting(self) -> tuple[Decimal, ...]:
        """For each position."""
        return self._in_units(self.timetable.waiting[self.timetable.order])

    @property
    def front_idle(self) -> tuple[Decimal, ...]:
        """For each machine, before its first job."""
        return self._in_units(self.timetable.front_idle)

    @property
    def core_idle(self) -> tuple[Decimal, ...]:
        """For each machine, from its first job until its station has done."""
        return self._in_units(self.timetable.idle - self.timetable.front_idle)

    @property
    def back_idle(self) -> tuple[Decimal, ...]:
        """For each machine, after that. It is not part of the cost."""
        return self._in_units(self.timetable.back_idle)

    def operations(self) -> Iterator[Operation]:
        """Every step that is not finished, by position and then along its route."""
        table, steps = self.timetable, self.timetable.to_do
        start, end = table.plant.worked(table.start), table.plant.worked(table.end)
        columns = (start, end, table.duration, table.wait_before, table.idle_before, table.changeover)
        return map(
            Operation,
            (table.position[table.job[steps]] + 1).tolist(),
            _named(self.plan.job_names, table.job[steps]),
            _named(list(self.plan.resource_index), table.machine[steps]),
            *(self._in_units(column[steps]) for column in columns),
        )

    def steps(self) -> Iterator[Step]:
        """The same steps as `operations`, with their stations and their times on the clock."""
        table, plan, moments, steps = self.timetable, self.plan, self.scale.moments, self.timetable.to_do
        ends = moments(table.end[steps], end=True)
        return map(
            Step,
            _named(plan.job_names, table.job[steps]),
            _named(plan.machine_names, table.station[steps]),
            _named(list(plan.resource_index), table.machine[steps]),
            moments(table.start[steps]),
            ends,
            moments(table.leave[steps], end=True) if (table.leave != table.end).any() else ends,
            table.number[steps].tolist(),
            table.visit[steps].tolist(),
        )

    def clock(self, time: Decimal, *, end: bool = False) -> Decimal | datetime:
        """A plant time on the calendar, if there is one. At a pause, an `end` lies before it and a start after."""
        tick = self.timetable.plant.reached(round(time * self.scale.per_unit), end=end)
        return self.scale.moment(int(tick), end=end)

    def _in_units(self, ticks: Ints) -> tuple[Decimal, ...]:
        return tuple(map(self.scale.units, ticks.tolist()))


def _named(names: Sequence[str], places: Ints) -> Iterator[str]:
    return map(names.__getitem__, places.tolist())


def line_of(plan: Plan) -> Line:
    """The plan, timed on the fast kernels of the paper's line if it needs no more, and else on the general ones."""
    return PermutationLine(plan) if is_permutation_line(plan) else GeneralLine(plan)


def lifting(plan: Plan, jobs: Collection[str]) -> Plan:
    """`Line.lifting`, which on the paper's line needs no timing."""
    return plan if is_permutation_line(plan) else GeneralLine(plan).lifting(jobs)


def moving(plan: Plan, sequence: tuple[str, ...], jobs: Collection[str]) -> Plan:
    """`Line.moving` by names, which on the paper's line needs no timing."""
    if is_permutation_line(plan):
        return plan.afresh(sequence=sequence)
    order, lifted = (np.array([plan.job_index[name] for name in names], np.int64) for names in (sequence, jobs))
    return GeneralLine(plan).moving(order, lifted)


def evaluate(plan: Plan, sequence: Iterable[str] | None = None, *, timing: Timing | None = None) -> Schedule:
    """Time a plan.

    Args:
        plan: Its own sequence and queues are timed, unless there is a `sequence`.
        sequence: All job names, in the order in which they enter. A fixed rule then fills the machines' queues.
        timing: "held" or "asap"; by default the plan's.
    """
    plan = (plan if sequence is None else plan.with_sequence(sequence)).with_timing(timing)
    line = line_of(plan)
    schedule = Schedule(plan, line, line.timetable)
    schedule.scale.moment(schedule.timetable.makespan)  # refuses a plan that runs off the calendar
    return schedule
