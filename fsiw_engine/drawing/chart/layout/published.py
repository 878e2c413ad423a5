"""What differs from the published plan, as places on the chart."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from fsiw_engine.drawing.chart.layout.axis import TimeAxis
from fsiw_engine.drawing.chart.layout.spans import Spans
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.planning.day.comparing import Changes, StepChange
from fsiw_engine.timing.timetable import NOBODY


@dataclass(frozen=True)
class PublishedPlaces:
    """The `changes` since publishing, on the axis of the plan as it is now."""

    changes: Changes
    axis: TimeAxis

    @cached_property
    def of_step(self) -> dict[tuple[int, int], StepChange]:
        """Those that are new or moved, by job and station."""
        plan = self.axis.table.plan
        return {
            (plan.job_index[change.job], plan.station_index[change.after.station]): change
            for change in self.changes.steps
            if change.after
        }

    @cached_property
    def new(self) -> tuple[Ints, Ints]:
        """The jobs and stations of the steps that were not published."""
        return self._steps("new")

    @cached_property
    def moved(self) -> tuple[Ints, Ints]:
        """And of those that have another machine or other times."""
        return self._steps("moved")

    @cached_property
    def former(self) -> Spans:
        """Where the steps that have moved or gone were, on the machines that are still there. NOBODY's have gone."""
        plan = self.axis.table.plan
        steps = {id(change): job * len(plan.machines) + k for (job, k), change in self.of_step.items()}
        found = [
            (
                plan.resource_index[step.machine],
                steps.get(id(change), NOBODY),
                *map(self.axis.elapsed_at, (step.start, step.end)),
            )
            for change in self.changes.steps
            if (step := change.before)
            and step.machine in plan.resource_index
            and isinstance(step.start, datetime) == (plan.calendar is not None)
        ]
        rows, numbers, start, end = np.array(found, np.int64).reshape(-1, 4).T
        return Spans(rows, self.axis.clock_place(start), self.axis.clock_place(end), numbers)

    def _steps(self, kind: str) -> tuple[Ints, Ints]:
        steps = [step for step, change in self.of_step.items() if change.kind == kind]
        jobs, stations = np.array(steps, np.int64).reshape(-1, 2).T
        return jobs, stations
