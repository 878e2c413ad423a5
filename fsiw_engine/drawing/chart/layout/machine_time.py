"""What the rows show besides jobs: idle and closed time, stoppages, overtime, crews, and the published plan."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fsiw_engine.drawing.chart.layout.axis import Floats, TimeAxis
from fsiw_engine.drawing.chart.layout.spans import Mask, Spans
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.planning.day.comparing import Changes, StepChange
from fsiw_engine.timing.crew_work import people_at_work
from fsiw_engine.timing.hours import Hours
from fsiw_engine.timing.timetable import NOBODY


@dataclass(frozen=True)
class MachineTime:
    """For the machines of the timetable that `axis` places."""

    axis: TimeAxis

    @cached_property
    def phases(self) -> Floats:
        """[5, machine]: the places between which it is still busy, idle before its first job, in use, and free."""
        table = self.axis.table
        first_work = table.last_end.copy()
        np.minimum.at(first_work, table.machine, table.changeover_start)
        ready = table.ready
        busy = np.where(
            [machine.busy_until is not None for machine in table.plan.resources], ready.clip(max=table.now), ready
        )
        ticks = [busy, ready, np.maximum(first_work, ready), table.last_end, np.full_like(ready, table.makespan)]
        is_outside = [table.plan.machines[machine.station].outside for machine in table.plan.resources]
        return self.axis.place(np.where(is_outside, ready, ticks))  # a subcontractor is never idle

    @cached_property
    def closed(self) -> Spans:
        """Outside a machine's own shifts, while others work."""
        table, (first, last) = self.axis.table, self.axis.tick_limits
        plant, known = table.plant.between(first, last), {table.plant: (np.empty(0), np.empty(0))}
        for hours, *stopped in zip(table.hours, table.maintenance, table.down, strict=True):
            if hours not in known:  # machines with the same times share them
                known[hours] = self._places(plant.without(Hours.union([hours.between(first, last), *stopped])))
        return Spans.by_row((row, *known[hours]) for row, hours in enumerate(table.hours))

    @cached_property
    def maintenance(self) -> Spans:
        return self._stopped(self.axis.table.maintenance)

    @cached_property
    def down(self) -> Spans:
        return self._stopped(self.axis.table.down)

    @cached_property
    def overtime(self) -> Spans:
        ticks = self.axis.scale.ticks
        return Spans.by_row(
            (row, *self._places(Hours.of([ticks(at.start) for at in own], [ticks(at.end) for at in own])))
            for row, machine in enumerate(self.axis.table.plan.resources)
            if (own := machine.overtime)
        )

    @cached_property
    def runs_on(self) -> Mask:
        """[machine]: its work goes on while it is closed."""
        plan = self.axis.table.plan
        return np.array([plan.machines[machine.station].at_closing == "run-on" for machine in plan.resources])

    def _stopped(self, by_machine: tuple[Hours, ...]) -> Spans:
        return Spans.by_row((row, *self._places(hours)) for row, hours in enumerate(by_machine) if len(hours.opens))

    def _places(self, hours: Hours) -> tuple[Floats, Floats]:
        return self.axis.place(hours.opens), self.axis.place(hours.closes, end=True)


class CrewRow(NamedTuple):
    """From each of the places `edges` to the next, in parts of a `PERSON`."""

    edges: Floats
    size: Ints
    at_work: Ints

    @classmethod
    def of(cls, axis: TimeAxis, crew: int) -> "CrewRow":
        """From now until the finish."""
        table = axis.table
        size, at_work = table.ties.staffing[crew], people_at_work(table, crew)
        times = np.concatenate([size.times, at_work.times, [table.makespan]])
        times = np.unique(times.clip(min(table.now, table.makespan), table.makespan))
        return cls(axis.place(times), size.at(times[:-1]), at_work.at(times[:-1]))


@dataclass(frozen=True)
class PublishedPlaces:
    """The `changes` since publishing, on the axis of the plan as it is now."""

    changes: Changes
    axis: TimeAxis

    @cached_property
    def of_step(self) -> dict[int, StepChange]:
        """Those that are new or moved."""
        table, plan = self.axis.table, self.axis.table.plan
        return {
            table.step_at(plan.job_index[step.job], plan.station_index[step.station], step.visit): change
            for change in self.changes.steps
            if (step := change.after)
        }

    @cached_property
    def new(self) -> Ints:
        """The steps that were not published."""
        return self._steps("new")

    @cached_property
    def moved(self) -> Ints:
        """And those that have another machine or other times."""
        return self._steps("moved")

    @cached_property
    def former(self) -> Spans:
        """Where the steps that have moved or gone were, on the machines that are still there."""
        plan = self.axis.table.plan
        found = [
            (
                plan.resource_index[step.machine],
                plan.job_index[step.job] if change.after else NOBODY,
                *map(self.axis.elapsed_at, (step.start, step.end)),
            )
            for change in self.changes.steps
            if (step := change.before)
            and step.machine in plan.resource_index
            and isinstance(step.start, datetime) == (plan.calendar is not None)
        ]
        rows, jobs, start, end = np.array(found, np.int64).reshape(-1, 4).T
        return Spans(rows, self.axis.clock_place(start), self.axis.clock_place(end), jobs, np.full_like(jobs, NOBODY))

    def _steps(self, kind: str) -> Ints:
        return np.array([step for step, change in self.of_step.items() if change.kind == kind], np.int64)
