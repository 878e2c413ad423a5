"""What a chart shows: one schedule, arranged in rows and coloured."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fsiw_engine.drawing.chart.layout.axis import Floats, TimeAxis
from fsiw_engine.drawing.chart.layout.colouring import ColourBy, Colouring, colouring, usual_colouring
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.drawing.chart.layout.machine_time import MachineTime
from fsiw_engine.drawing.chart.layout.published import PublishedPlaces
from fsiw_engine.drawing.chart.layout.spans import Mask, Spans
from fsiw_engine.drawing.palette import printable
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.day.comparing import changes
from fsiw_engine.reports.figures import machine_loads
from fsiw_engine.timing.old_table import OldTable
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import State

_ROOM_AFTER = 0.012  # of the plan's length


@dataclass(frozen=True, eq=False)
class Chart:
    """A row for each machine of `plan.resources`. Jobs are rows of `plan.jobs`, and positions places in the sequence.

    Args:
        schedule, axis, colour_by: What is shown, and how.
        by_job: A row for each position instead.
        coloured_like: A plan that this one is compared with, whose jobs and families keep their colours.
        folded_stations: The names of those whose machines share the height of one row.
        with_changes: Mark what differs from the published plan.
    """

    schedule: Schedule
    axis: TimeAxis
    by_job: bool = False
    colour_by: ColourBy = ColourBy("job")  # noqa: RUF009 (it is immutable)
    coloured_like: Plan | None = None
    folded_stations: frozenset[str] = frozenset()
    with_changes: bool = False

    @classmethod
    def of(
        cls, schedule: Schedule, *, folded: bool = True, by_job: bool = False, colour_by: ColourBy | None = None
    ) -> Chart:
        """`folded` leaves out the time in which the whole plant is closed."""
        axis = TimeAxis(schedule.old_table, folded or not schedule.plan.calendar)
        return cls(schedule, axis, by_job, colour_by or usual_colouring(schedule.plan))

    @property
    def table(self) -> OldTable:
        return self.schedule.old_table

    @property
    def plan(self) -> Plan:
        return self.schedule.plan

    @property
    def is_grouped(self) -> bool:
        """Whether its rows stand under the names of their stations."""
        return not self.by_job and len(self.plan.resources) > len(self.plan.machines)

    @cached_property
    def row_names(self) -> tuple[str, ...]:
        return self.schedule.sequence if self.by_job else tuple(machine.name for machine in self.plan.resources)

    @cached_property
    def bar_names(self) -> tuple[str, ...]:
        """What is written on bars, by `name_of_bars`."""
        names = tuple(machine.name for machine in self.plan.resources) if self.by_job else self.plan.job_names
        return names if "".join(names).isprintable() else tuple(map(printable, names))

    def name_of_bars(self, steps: Ints) -> Ints:
        return self.table.machine.take(steps) if self.by_job else steps // len(self.plan.machines)

    @cached_property
    def depths(self) -> Floats:
        """As for `Frame`."""
        if not (self.is_grouped and self.folded_stations):
            return np.arange(len(self.row_names) + 1.0)
        depths = [0.0]
        for name, own in zip(self.plan.machine_names, self.plan.resources_at, strict=True):
            height = 1 if name in self.folded_stations else len(own)
            depths += np.linspace(depths[-1], depths[-1] + height, len(own) + 1)[1:].tolist()
        return np.array(depths)

    @cached_property
    def station_of_row(self) -> Ints:
        """[machine]"""
        return np.array([machine.station for machine in self.plan.resources], np.int64)

    @cached_property
    def rows(self) -> Ints:
        """[job, station]: where the step is drawn. One that is skipped counts to the station's first machine."""
        if self.by_job:
            return np.broadcast_to(self.table.position[:, None], self.table.start.shape)
        return np.asarray(np.maximum(self.table.machine, [own.start for own in self.plan.resources_at]))

    @cached_property
    def left(self) -> Floats:
        """[job, station]: the place at which the step starts."""
        return self.axis.place(self.table.start)

    @cached_property
    def right(self) -> Floats:
        """[job, station]: and at which it ends."""
        return self.axis.place(self.table.end, end=True)

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The places between which everything happens, with a little room after."""
        table = self.table
        begin = min(table.ready.min(), table.entry.min(initial=table.now), table.now)
        first, last = float(self.axis.place(begin)), self.axis.finish
        return first, first + max(last - first, 1 / self.axis.ticks_per_second) * (1 + _ROOM_AFTER)

    @cached_property
    def work(self) -> Spans:
        steps = self._steps(self.table.visits)
        return Spans(self.rows.ravel()[steps], self.left.take(steps), self.right.take(steps), steps)

    @cached_property
    def changeovers(self) -> Spans:
        table = self.table
        return self._spans(table.changeover_start, table.start, (table.changeover > 0) & (not self.by_job))

    @cached_property
    def waits(self) -> Spans:
        """Before each step, and where a job that is done still queues to pass the stations that it skips."""
        table, since = self.table, self.table.waits_from
        passing = np.arange(since.shape[1]) > table.last_station[:, None]
        if passing.any():
            since = np.where(passing, np.roll(table.end, 1, axis=1), since)
        return self._spans(since, table.start, table.visits & (table.state == State.PLANNED) | passing)

    @cached_property
    def place_in_queue(self) -> Ints:
        """[job, station]: counts on from one step of a machine to its next."""
        places = np.zeros(self.table.start.shape, np.int64)
        places.put(self.work.steps, np.arange(len(self.work)))
        return places

    @cached_property
    def least_waits(self) -> Spans:
        """Cooling or curing. It belongs to the step that has to wait for it."""
        return self._spans(self.table.arrival, np.minimum(self.table.waits_from, self.table.start), self.table.visits)

    @cached_property
    def blocking(self) -> Spans:
        """A job that is done stays on its machine, because the next buffer is full."""
        return self._spans(self.table.end, self.table.leave, self.table.visits & (not self.by_job))

    @cached_property
    def pauses(self) -> Spans:
        """By job: where a step stands still because its machine does, while others work."""
        table, found = self.table, []
        for machine, hours in enumerate(table.hours if self.by_job else ()):
            if hours is not table.plant and not self.machine_time.runs_on[machine]:
                jobs, station = table.queue(machine), self.station_of_row[machine]
                closed = table.plant.between(*self.axis.tick_limits).without(hours)
                for job in jobs[table.state[jobs, station] != State.FINISHED].tolist():
                    if len((own := closed.between(table.start[job, station], table.end[job, station])).opens):
                        places = self.axis.place(own.opens), self.axis.place(own.closes, end=True)
                        found.append((int(table.position[job]), *places))
        return Spans.by_row(found)

    @cached_property
    def broken(self) -> Spans:
        """The timetable's broken limits."""
        jobs, stations, start, end = np.array([limit[1:] for limit in self.table.broken], np.int64).reshape(-1, 4).T
        left, right = self.axis.place(start), self.axis.place(end, end=True)
        return Spans(self.rows[jobs, stations], left, right, jobs * len(self.plan.machines) + stations)

    @cached_property
    def machine_time(self) -> MachineTime:
        return MachineTime(self.axis)

    @cached_property
    def published(self) -> PublishedPlaces | None:
        """None unless changes are to be marked, and there are some."""
        found = changes(self.schedule) if self.with_changes else None
        return PublishedPlaces(found, self.axis) if found else None

    @cached_property
    def has_progress(self) -> bool:
        return bool(self.plan.progress)

    @cached_property
    def pinned_steps(self) -> tuple[Ints, Ints]:
        """The jobs and stations of the steps that are pinned to the machines that they are on."""
        plan, steps = self.plan, []
        for name, machine in sorted(plan.machine_pins):
            job, i = plan.job_index.get(name), plan.resource_index.get(machine)
            if job is not None and i is not None and self.table.machine[job, plan.resources[i].station] == i:
                steps.append((job, plan.resources[i].station))
        jobs, stations = np.array(steps, np.int64).reshape(-1, 2).T
        return jobs, stations

    @cached_property
    def turns(self) -> Floats:
        """By position: the places at which the job's steps start and end, by turns."""
        turns = np.stack([self.left, self.right], axis=-1)[self.table.order]
        return np.maximum.accumulate(turns.reshape(len(turns), -1), axis=1)

    @cached_property
    def loads(self) -> list[float]:
        return machine_loads(self.schedule)

    @cached_property
    def colouring(self) -> Colouring:
        return colouring(self.table, self.colour_by, self.coloured_like)

    def positions(self, jobs: Collection[str]) -> Ints:
        """Where the jobs of these names stand, in rising order."""
        index = self.plan.job_index
        return np.sort(self.table.position[[index[name] for name in jobs if name in index]])

    def step(self, number: int | np.integer) -> tuple[int, int]:
        """The job and the station of one of a `Spans`' steps."""
        return divmod(int(number), len(self.plan.machines))

    def boxes(self, frame: Frame, jobs: Ints, stations: Ints) -> Floats:
        """The bars of these steps, as far as they are in view."""
        rows, left, right = self.rows[jobs, stations], self.left[jobs, stations], self.right[jobs, stations]
        seen = (rows >= frame.rows.start) & (rows < frame.rows.stop) & (right >= frame.first) & (left <= frame.last)
        return frame.boxes(rows[seen], left[seen], right[seen]) if seen.any() else np.empty((0, 4))

    def behind(self, count: int) -> Floats:
        """[machine]: the place at which it has done with the first `count` jobs of the sequence."""
        jobs = self.table.order[: max(count, 1)]
        if not count:
            return np.asarray(self.left.min(axis=0)[self.station_of_row])
        places = np.full(len(self.station_of_row), -np.inf)
        passed = self.table.visits[jobs] | np.array([len(own) == 1 for own in self.plan.resources_at])
        np.maximum.at(places, self.rows[jobs][passed], self.right[jobs][passed])
        return np.where(np.isinf(places), self.behind(0), places)

    def _steps(self, chosen: Mask) -> Ints:
        """In the order of the chart's rows, as far as the sequence tells it; then `Spans` has nothing to sort."""
        order, stations = self.table.order, chosen.shape[1]
        if self.by_job:
            positions, at = np.nonzero(chosen[order])
        else:
            at, positions = np.nonzero(chosen[order].T)
        return np.asarray(order[positions] * stations + at)

    def _spans(self, start: Ints, end: Ints, chosen: Mask) -> Spans:
        steps = self._steps(chosen & (start < end))
        left, right = self.axis.place(start.take(steps)), self.axis.place(end.take(steps), end=True)
        return Spans(self.rows.ravel()[steps], left, np.maximum(left, right), steps)
