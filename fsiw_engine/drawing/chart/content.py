"""What a chart shows: one schedule, arranged in rows and coloured."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import cycle
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from fsiw_engine.drawing.chart.axis import Floats, Frame, TimeAxis
from fsiw_engine.drawing.palette import job_colour
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.model.plan import Plan
from fsiw_engine.reports.figures import machine_loads
from fsiw_engine.timing.permutation.grid import Grid
from fsiw_engine.timing.schedule import Schedule

ColourBy = Literal["job", "family", "lateness"]
Mask = NDArray[np.bool_]
_JOB_COLOURS = (0, 2, 3, 6, 7, 4, 8, 1, 5)  # the theme's, with those that come near the amber of idle time last
_NEUTRAL = QColor("#c9ced6")
_BY_LATENESS = (("No due date", _NEUTRAL), ("On time", QColor("#a5d3f0")), ("Late", QColor("#f0805a")))


class Spans:
    """Stretches of ticks by [row, item]. Along a row neither their starts nor their ends ever fall."""

    def __init__(self, start: Ints, end: Ints) -> None:
        self.start, self.end = np.ascontiguousarray(start), np.ascontiguousarray(end)
        self.real = self.start < self.end

    def in_view(self, frame: Frame) -> Mask:
        """By [row, item], for the rows of the frame."""
        rows, (first, last) = slice(frame.rows.start, frame.rows.stop), frame.tick_range
        return self.real[rows] & (self.end[rows] > first) & (self.start[rows] < last)

    def visible(self, frame: Frame) -> tuple[Ints, Ints]:
        """The row and the item of each span in view."""
        rows, items = np.nonzero(self.in_view(frame))
        return rows + frame.rows.start, items

    def coverage(self, rows: Ints, edges: Floats) -> Floats:
        """By [row, stretch between two edges]: the share of it that spans cover."""
        turns, covered = self._covered_so_far
        by_edge = np.array([np.interp(edges, turns[row], covered[row]) for row in rows.tolist()])
        return np.asarray(np.diff(by_edge) / np.maximum(np.diff(edges), 1e-9))

    def next_to_end(self, rows: Ints, ticks: Ints) -> Ints:
        """By [row, tick]: the first item that has not ended by then, or else the last."""
        return np.array([self.end[row, :-1].searchsorted(ticks, "right") for row in rows.tolist()])

    @cached_property
    def _covered_so_far(self) -> tuple[Floats, Floats]:
        """Along each row, the ticks at which cover begins and ends, and how much has been covered by each."""
        turns = np.maximum.accumulate(np.stack([self.start, self.end], axis=-1).reshape(len(self.start), -1), axis=1)
        gained = np.diff(turns, prepend=0)
        gained[:, ::2] = 0
        return turns.astype(np.float64), gained.cumsum(axis=1, dtype=np.float64)


@dataclass(frozen=True, eq=False)
class Chart:
    """With a row for each machine the items along it are positions; `by_job` swaps the two."""

    schedule: Schedule
    axis: TimeAxis
    by_job: bool = False
    colour_by: ColourBy = "job"
    coloured_like: Plan | None = None  # one that it is compared with, whose jobs and families keep their colours

    @classmethod
    def of(
        cls, schedule: Schedule, *, folded: bool = True, by_job: bool = False, colour_by: ColourBy | None = None
    ) -> Chart:
        """Unless told otherwise it colours by family where jobs have one, which shows why there are changeovers."""
        colour_by = colour_by or ("family" if any(job.family for job in schedule.plan.jobs) else "job")
        return cls(schedule, TimeAxis(schedule.scale, schedule.grid.makespan, folded), by_job, colour_by)

    @property
    def grid(self) -> Grid:
        return self.schedule.grid

    @property
    def row_names(self) -> tuple[str, ...]:
        return self.schedule.sequence if self.by_job else self.schedule.plan.machine_names

    @property
    def item_names(self) -> tuple[str, ...]:
        return self.schedule.plan.machine_names if self.by_job else self.schedule.sequence

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The places between which everything happens, with a little room after."""
        begin = min(self.grid.source.instance.ready.min(), self.grid.start[0, 0], self.grid.source.now)
        first, last = float(self.axis.place(begin)), float(self.axis.place(self.grid.makespan, end=True))
        length = max(last - first, 1 / self.axis.ticks_per_second)
        return first, first + length * 1.012

    @cached_property
    def work(self) -> Spans:
        return self._spans(self.grid.start, self.grid.end)

    @cached_property
    def changeovers(self) -> Spans:
        return self._spans(self.grid.start - self.grid.changeover, self.grid.start)

    @cached_property
    def waits(self) -> Spans:
        """From a job's arrival at a machine to its start there, also where it only queues to pass."""
        return self._spans(np.hstack([self.grid.start[:, :1], self.grid.end[:, :-1]]), self.grid.start)

    @cached_property
    def loads(self) -> list[float]:
        return machine_loads(self.schedule)

    @cached_property
    def first_steps(self) -> Ints:
        """[position]: the first machine that works on the job."""
        return np.asarray((self.grid.duration > 0).argmax(axis=1))

    @cached_property
    def last_steps(self) -> Ints:
        """[position]: the last machine that works on the job."""
        return np.asarray(self.grid.duration.shape[1] - 1 - (self.grid.duration[:, ::-1] > 0).argmax(axis=1))

    @cached_property
    def first_work(self) -> Ints:
        """[machine]: where its front idle time ends."""
        real, machines = self.grid.duration > 0, np.arange(self.grid.duration.shape[1])
        first = real.argmax(axis=0)
        begin = self.grid.start[first, machines] - self.grid.changeover[first, machines]
        return np.where(real[first, machines], begin, self.grid.last_end)

    @cached_property
    def colouring(self) -> tuple[list[tuple[str, QColor]], Ints]:
        """The colours, named if they mean something, and which of them each position has."""
        plan, order = self.schedule.plan, self.grid.source.order
        if self.colour_by == "lateness":
            dated = self.grid.source.instance.due[order] != NEVER
            return list(_BY_LATENESS), dated.astype(np.int64) + (self.grid.lateness > 0)
        first = self.coloured_like or plan
        palette = [job_colour(index) for index in _JOB_COLOURS]
        if self.colour_by == "family":
            # By name, so that they keep their colours when the first jobs are finished and leave the plan.
            families = list(dict.fromkeys(["", *_families(first), *_families(plan)]))
            number = {family: index for index, family in enumerate(families)}
            named = list(zip(families[1:], cycle(palette)))
            return [("No family", _NEUTRAL), *named], np.array([number[job.family] for job in plan.jobs])[order]
        rows = np.array([first.job_index.get(name, row) for row, name in enumerate(plan.job_names)])
        return [("", colour) for colour in palette], rows[order] % len(palette)

    def positions(self, jobs: tuple[str, ...] | frozenset[str]) -> Ints:
        """Where these jobs stand, in rising order."""
        index = self.schedule.plan.job_index
        return np.flatnonzero(np.isin(self.grid.source.order, [index[name] for name in jobs if name in index]))

    def _spans(self, start: Ints, end: Ints) -> Spans:
        return Spans(start, end) if self.by_job else Spans(start.T, end.T)


def _families(plan: Plan) -> list[str]:
    return sorted({job.family for job in plan.jobs})
