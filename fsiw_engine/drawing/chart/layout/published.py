"""What differs from the published plan, as places on the chart."""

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
