"""`evaluate`: the one place where a sequence becomes times and figures."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fsiw_engine.grid import Grid, lay_out
from fsiw_engine.instance import Ints
from fsiw_engine.plan import Plan, Timing
from fsiw_engine.ticks import Scale, in_ticks


class Operation(NamedTuple):
    """One job on one machine. `position` counts from 1; times are working time in the plan's unit."""

    position: int
    job: str
    machine: str
    start: Decimal
    end: Decimal
    duration: Decimal
    wait_before: Decimal
    idle_before: Decimal
    changeover: Decimal


@dataclass(frozen=True, eq=False)
class Schedule:
    """A plan with all its times. Figures are exact working time in the plan's unit."""

    plan: Plan = field(repr=False)
    grid: Grid = field(repr=False)  # the same in integer arrays, for the program's own use

    @property
    def scale(self) -> Scale:
        return self.grid.source.scale

    @property
    def sequence(self) -> tuple[str, ...]:
        return self.plan.sequence

    @property
    def cost(self) -> Decimal:
        return self.grid.source.cost(self.grid.cost)

    @property
    def idle(self) -> Decimal:
        """Front and core idle time of all machines, without changeovers."""
        return self.scale.units(self.grid.idle.sum())

    @property
    def waiting(self) -> Decimal:
        return self.scale.units(self.grid.waiting.sum())

    @property
    def changeovers(self) -> Decimal:
        return self.scale.units(self.grid.changeover.sum())

    @property
    def makespan(self) -> Decimal:
        return self.scale.units(self.grid.makespan)

    @property
    def lateness(self) -> Decimal:
        return self.scale.units(self.grid.lateness.sum())

    @property
    def late_jobs(self) -> tuple[str, ...]:
        return tuple(self.sequence[position] for position in np.flatnonzero(self.grid.lateness))

    @property
    def starts(self) -> tuple[Decimal, ...]:
        """When each position enters the line."""
        return self._in_units(self.grid.start[:, 0])

    @property
    def job_waiting(self) -> tuple[Decimal, ...]:
        """For each position."""
        return self._in_units(self.grid.waiting)

    @property
    def front_idle(self) -> tuple[Decimal, ...]:
        """For each machine, before its first job."""
        return self._in_units(self.grid.front_idle)

    @property
    def core_idle(self) -> tuple[Decimal, ...]:
        """For each machine, between its jobs."""
        return self._in_units(self.grid.idle - self.grid.front_idle)

    @property
    def back_idle(self) -> tuple[Decimal, ...]:
        """For each machine, after its last job. It is not part of the cost."""
        return self._in_units(self.grid.back_idle)

    def operations(self) -> Iterator[Operation]:
        """Every step that is not skipped, by position and then by machine."""
        grid = self.grid
        columns = (grid.start, grid.end, grid.duration, grid.wait_before, grid.idle_before, grid.changeover)
        for position, job in enumerate(self.sequence):
            steps = np.flatnonzero(grid.duration[position])
            times = zip(*(self._in_units(column[position, steps]) for column in columns), strict=True)
            for k, row in zip(steps.tolist(), times, strict=True):
                yield Operation(position + 1, job, self.plan.machine_names[k], *row)

    def clock(self, time: Decimal, *, end: bool = False) -> Decimal | datetime:
        """A working time on the calendar, if there is one. At a pause, an `end` lies before it and a start after."""
        return self.scale.moment(self.scale.ticks(time), end=end)

    def _in_units(self, ticks: Ints) -> tuple[Decimal, ...]:
        return tuple(map(self.scale.units, ticks.tolist()))


def evaluate(plan: Plan, sequence: Iterable[str] | None = None, *, timing: Timing | None = None) -> Schedule:
    """Time the plan's own sequence, or another one of job names, under its own timing or another."""
    plan = (plan if sequence is None else plan.with_sequence(sequence)).with_timing(timing)
    schedule = Schedule(plan, lay_out(in_ticks(plan)))
    schedule.scale.moment(schedule.grid.makespan)  # refuses a plan that runs off the calendar
    return schedule
