"""What a chart shows: one schedule, arranged in rows and coloured."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Literal

import numpy as np

from fsiw_engine.drawing.chart.layout.axis import Floats, TimeAxis
from fsiw_engine.drawing.chart.layout.colouring import ColourBy, Colouring, colouring, usual_colouring
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.drawing.chart.layout.in_hand import Stretches, changeover_stretches, crew_pauses
from fsiw_engine.drawing.chart.layout.machine_time import CrewRow, MachineTime, PublishedPlaces
from fsiw_engine.drawing.chart.layout.sharing import heads_of, lanes_of
from fsiw_engine.drawing.chart.layout.spans import Mask, Spans
from fsiw_engine.drawing.palette import printable
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.day.comparing import changes
from fsiw_engine.reports.figures import machine_loads
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import NOBODY, State, Timetable

Topic = Literal["losses", "progress", "changes"]  # idle time and waits; what is done; what differs from the published
_ROOM_AFTER = 0.012  # of the plan's length
_DEEPEST_ROW = 3  # in rows of full height; more lanes than that are thinner


@dataclass(frozen=True, eq=False)
class Chart:
    """A row for each machine of `plan.resources`. Steps, jobs and positions are numbered as in the `Timetable`.

    Args:
        schedule, axis, colour_by: What is shown, and how.
        by_job: A row for each position instead.
        coloured_like: A plan that this one is compared with, whose jobs and families keep their colours.
        folded_stations: The names of those whose machines share the height of one row.
        hidden_stations: The names of those whose rows have no height.
        topics: What is marked besides the work.
        shown_crews: The names of those that get a row.
    """

    schedule: Schedule
    axis: TimeAxis
    by_job: bool = False
    colour_by: ColourBy = ColourBy("job")  # noqa: RUF009 (it is immutable)
    coloured_like: Plan | None = None
    folded_stations: frozenset[str] = frozenset()
    hidden_stations: frozenset[str] = frozenset()
    topics: frozenset[Topic] = frozenset({"losses", "progress"})
    shown_crews: frozenset[str] = frozenset()

    @classmethod
    def of(
        cls, schedule: Schedule, *, folded: bool = True, by_job: bool = False, colour_by: ColourBy | None = None
    ) -> Chart:
        """`folded` leaves out the time in which the whole plant is closed."""
        axis = TimeAxis(schedule.timetable, folded or not schedule.plan.calendar)
        return cls(schedule, axis, by_job, colour_by or usual_colouring(schedule.plan))

    @property
    def table(self) -> Timetable:
        return self.schedule.timetable

    @property
    def plan(self) -> Plan:
        return self.schedule.plan

    @property
    def is_grouped(self) -> bool:
        """Whether its rows stand under the names of their stations."""
        return not self.by_job and len(self.plan.resources) > len(self.plan.machines)

    @property
    def marks_losses(self) -> bool:
        """A chart by job is there to show the waits."""
        return self.by_job or "losses" in self.topics

    @property
    def marks_progress(self) -> bool:
        return self.has_progress and "progress" in self.topics

    @cached_property
    def row_names(self) -> tuple[str, ...]:
        return self.schedule.sequence if self.by_job else tuple(machine.name for machine in self.plan.resources)

    @cached_property
    def bar_names(self) -> tuple[str, ...]:
        """What is written on bars, by `name_of_bars`."""
        names = tuple(machine.name for machine in self.plan.resources) if self.by_job else self.plan.job_names
        return names if "".join(names).isprintable() else tuple(map(printable, names))

    def name_of_bars(self, steps: Ints) -> Ints:
        return (self.table.machine if self.by_job else self.table.job)[steps]

    @cached_property
    def depths(self) -> Floats:
        """As for `Frame`."""
        heights = np.ones(len(self.row_names))
        if self.by_job:
            return np.append(0, heights.cumsum())
        if self.lanes is not None:
            heights[self.rows] = np.minimum(np.rint(1 / np.diff(self.lanes)[:, 0]), _DEEPEST_ROW)
        depths = [0.0]
        for name, own in zip(self.plan.machine_names, self.plan.resources_at, strict=True):
            if name in self.hidden_stations:
                depths += depths[-1:] * len(own)
            elif name in self.folded_stations:
                depths += np.linspace(depths[-1], depths[-1] + 1, len(own) + 1)[1:].tolist()
            else:
                depths += (depths[-1] + heights[own.start : own.stop].cumsum()).tolist()
        return np.array(depths)

    @cached_property
    def heads(self) -> Ints:
        """[step]: the one that stands for its bar."""
        return heads_of(self.table) if self.plan.has_ties and not self.by_job else np.arange(len(self.table.row))

    @cached_property
    def shared_bars(self) -> dict[int, list[int]]:
        """By their heads, the steps of the bars that have several."""
        found: dict[int, list[int]] = {}
        for step in np.flatnonzero(self.heads != np.arange(len(self.heads))).tolist():
            found.setdefault(head := int(self.heads[step]), [head]).append(step)
        return found

    def steps_in_bar(self, step: int) -> list[int]:
        return self.shared_bars.get(int(self.heads[step]), [step])

    @cached_property
    def lanes(self) -> Floats | None:
        """As for `Spans`. Steps overlap at a subcontractor, and in the row of a job that goes on in lots."""
        table = self.table
        if not self.plan.has_ties:
            return None
        may_overlap = np.isin(table.job, table.job[table.ties.fed]) if self.by_job else table.is_outside
        steps = np.unique(self.heads[may_overlap])
        return lanes_of(table, self.rows, steps)[self.heads] if len(steps) else None

    @cached_property
    def crews(self) -> list[int]:
        """Those that have a row, by their places in `plan.crews`."""
        timed = self.plan.crews[: len(self.table.ties.staffing)]
        return [number for number, crew in enumerate(timed) if crew.name in self.shown_crews]

    @cached_property
    def crew_rows(self) -> list[CrewRow]:
        return [CrewRow.of(self.axis, crew) for crew in self.crews]

    @cached_property
    def station_of_row(self) -> Ints:
        """[machine]"""
        return np.array([machine.station for machine in self.plan.resources], np.int64)

    @cached_property
    def rows(self) -> Ints:
        """[step]: where it is drawn."""
        return self.table.position[self.table.job] if self.by_job else self.table.machine

    @cached_property
    def left(self) -> Floats:
        """[step]: the place at which it starts."""
        return self.axis.place(self.table.start)

    @cached_property
    def right(self) -> Floats:
        """[step]: and at which it ends."""
        return self.axis.place(self.table.end, end=True)

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The places between which everything happens, with a little room after."""
        table = self.table
        begin = min(table.ready.min(), table.entry.min(initial=table.now), table.now)
        first, last = float(self.axis.place(begin)), self.axis.finish
        return first, first + max(last - first, 1 / self.axis.ticks_per_second) * (1 + _ROOM_AFTER)

    @cached_property
    def bars_across(self) -> int:
        """About how many bars fit side by side into the plan's length."""
        return int(np.bincount(self.table.station).max(initial=len(self.plan.jobs))) + len(self.plan.machines)

    @cached_property
    def work(self) -> Spans:
        """Each bar once."""
        steps = self._row_by_row
        if self.shared_bars:
            steps = steps[self.heads[steps] == steps]
        return Spans(self.rows[steps], self.left[steps], self.right[steps], self.table.job[steps], steps, self.lanes)

    @cached_property
    def changeovers(self) -> Spans:
        table = self.table
        if self.plan.steps.needs and not self.by_job:
            return self._placed(changeover_stretches(table))
        return self._spans(table.changeover_start, table.start, not self.by_job)

    @cached_property
    def crew_pauses(self) -> Spans:
        """Where a step stands still for want of people."""
        pauses = crew_pauses(self.table)
        has_the_bar = self.heads[pauses.steps] == pauses.steps
        return self._placed(Stretches._make(column[has_the_bar] for column in pauses), self.lanes)

    @cached_property
    def empty_shares(self) -> Spans:
        """At the end of each load, as much of its length as the machine is not filled for."""
        table = self.table
        in_loads = [machine.capacity is not None and not self.by_job for machine in self.plan.resources]
        if not (any(in_loads) and self.marks_losses):
            return Spans.by_row([])
        filled = np.bincount(table.lead, table.share * table.duration / table.length.clip(1), len(table.row))
        is_open = np.array(in_loads)[table.machine] & (table.state != State.FINISHED)
        steps = np.flatnonzero(is_open & (filled > 0) & ~np.isclose(filled, 1) & (filled < 1))
        left = self.left[steps] + (self.right[steps] - self.left[steps]) * filled[steps]
        return Spans(self.rows[steps], left, self.right[steps], table.job[steps], steps)

    @cached_property
    def part_waits(self) -> Spans:
        """Until the first step that needs the part. Each is in that step's row, or by job in the part's own."""
        table = self.table
        by_start = np.argsort(table.start[table.ties.uses], kind="stable")
        parts, first = np.unique(table.ties.parts[by_start], return_index=True)
        uses = table.ties.uses[by_start][first]
        waits = table.part_waiting[table.job[parts]] > 0 if len(parts) else np.zeros(0, np.bool_)
        parts, uses = parts[waits], uses[waits]
        rows = self.rows[parts if self.by_job else uses]
        return Spans(rows, self.axis.place(table.rested[parts]), self.left[uses], table.job[parts], parts)

    @cached_property
    def waits(self) -> Spans:
        """Before each step. NOBODY's is that of a job that is done, and still queues to pass a station."""
        table = self.table
        waits = self._spans(table.waits_from, table.start, table.planned)
        if (table.exit == table.finish).all():
            return waits
        jobs, machines, until = table.passes.job, self._passed_machines, table.passes.time
        since = np.maximum(table.finish[jobs], np.where(np.diff(jobs, prepend=NOBODY) == 0, np.roll(until, 1), 0))
        rows = table.position[jobs] if self.by_job else machines
        passing = rows, self.axis.place(since), self.axis.place(until, end=True), jobs, np.full_like(jobs, NOBODY)
        columns = zip((waits.rows, waits.left, waits.right, waits.jobs, waits.steps), passing, strict=True)
        return Spans(*(np.append(own, more[since < until]) for own, more in columns))

    @cached_property
    def bar_of_step(self) -> Ints:
        """[step]: its span of `work`. They count on along each row, and NOBODY's is 0."""
        places = np.zeros(len(self.heads) + 1, np.int64)
        places[self.work.steps] = np.arange(len(self.work))
        places[:-1] = places[self.heads]
        return places

    @cached_property
    def least_waits(self) -> Spans:
        """Cooling or curing. It belongs to the step that has to wait for it."""
        return self._spans(self.table.arrival, np.minimum(self.table.waits_from, self.table.start))

    @cached_property
    def blocking(self) -> Spans:
        """A job that is done stays on its machine, because the next buffer is full or until its tank is empty."""
        return self._spans(self.table.end, self.table.leave, not self.by_job)

    @cached_property
    def pauses(self) -> Spans:
        """By job: where a step stands still because its machine does, while others work."""
        if not self.by_job:
            return Spans.by_row([])
        table, found = self.table, []
        for machine, hours in enumerate(table.hours):
            if hours is not table.plant and not self.machine_time.runs_on[machine]:
                steps, closed = table.queue(machine), table.plant.between(*self.axis.tick_limits).without(hours)
                for step in steps[table.state[steps] != State.FINISHED].tolist():
                    found += [(step, *span) for span in closed.between(table.start[step], table.end[step]).spans()]
        return self._placed(Stretches._make(np.array(found, np.int64).reshape(-1, 3).T), self.lanes)

    @cached_property
    def broken(self) -> Spans:
        """The timetable's broken limits."""
        steps, start, end = np.array([limit[1:] for limit in self.table.broken], np.int64).reshape(-1, 3).T
        left, right = self.axis.place(start), self.axis.place(end, end=True)
        return Spans(self.rows[steps], left, right, self.table.job[steps], steps)

    @cached_property
    def machine_time(self) -> MachineTime:
        return MachineTime(self.axis)

    @cached_property
    def published(self) -> PublishedPlaces | None:
        """None unless changes are to be marked, and there are some."""
        found = changes(self.schedule) if "changes" in self.topics else None
        return PublishedPlaces(found, self.axis) if found else None

    @cached_property
    def has_progress(self) -> bool:
        return bool(self.plan.progress)

    @cached_property
    def pinned_steps(self) -> Ints:
        """Those that are pinned to the machines that they are on."""
        plan, table = self.plan, self.table
        pins = [
            (plan.job_index.get(job), plan.resource_index.get(machine)) for job, machine in sorted(plan.machine_pins)
        ]
        steps = [step for job, i in pins if job is not None for step in table.steps_of(job) if table.machine[step] == i]
        return np.array(steps, np.int64)

    @cached_property
    def diagonal(self) -> tuple[Floats, Floats]:
        """By position: the places by which it and all before it have entered the line, and have left it."""
        table = self.table
        enter, leave = self.axis.place(table.entry[table.order]), self.axis.place(table.exit[table.order], end=True)
        return np.maximum.accumulate(enter), np.maximum.accumulate(np.maximum(enter, leave))

    @cached_property
    def loads(self) -> list[float]:
        return machine_loads(self.schedule)

    @cached_property
    def colouring(self) -> Colouring:
        return colouring(self.table, self.colour_by, self.coloured_like)

    @cached_property
    def colour_of_bars(self) -> Ints:
        """For each span of `work`: which of the `colouring`'s, or the one past them if its steps have several.

        A load is late if any of its jobs is.
        """
        named, of_step = self.colouring
        colours = of_step[self.work.steps]
        for head, steps in self.shared_bars.items():
            own = set(of_step[steps].tolist())
            is_mixed = len(own) > 1 and self.colour_by.kind != "lateness"
            colours[self.bar_of_step[head]] = len(named) if is_mixed else max(own)
        return colours

    def kin(self, lit: Ints) -> Ints:
        """The jobs at these positions, their orders' other lots, their parts at all levels, and all they go into."""
        plan, jobs = self.plan, self.table.order[lit]
        orders = {plan.jobs[job].lot_of for job in jobs.tolist()} - {""}
        if not (orders or (len(jobs) and plan.parts)):
            return np.asarray(jobs)
        own = {
            *(plan.job_names[job] for job in jobs.tolist()),
            *(job.name for job in plan.jobs if job.lot_of in orders),
        }
        found = set(own)
        for links in (plan.parts, plan.assemblies):
            level = own
            while level := {other for name in level for other in links.get(name, ())}:
                found |= level
        return np.array(sorted(plan.job_index[name] for name in found), np.int64)

    def positions(self, jobs: Collection[str]) -> Ints:
        """Where the jobs of these names stand, in rising order."""
        index = self.plan.job_index
        return np.sort(self.table.position[[index[name] for name in jobs if name in index]])

    def boxes(self, frame: Frame, steps: Ints) -> Floats:
        """The bars of these steps, as far as they are in view. NOBODY has none."""
        steps = steps[steps != NOBODY]
        rows, left, right = self.rows[steps], self.left[steps], self.right[steps]
        seen = frame.shows[rows] & (right >= frame.first) & (left <= frame.last)
        lanes = None if self.lanes is None else self.lanes[steps[seen]]
        return frame.boxes(rows[seen], left[seen], right[seen], lanes=lanes) if seen.any() else np.empty((0, 4))

    def behind(self, count: int) -> Floats:
        """[machine]: the place at which it has done with the first `count` jobs of the sequence, or first has one."""
        table, passes, places = self.table, self.table.passes, self._first_at_stations[self.station_of_row]
        steps, passed = table.position[table.job] < count, table.position[passes.job] < count
        np.maximum.at(places, table.machine[steps], self.right[steps])
        np.maximum.at(places, self._passed_machines[passed], self.axis.place(passes.time[passed], end=True))
        return places

    @cached_property
    def _first_at_stations(self) -> Floats:
        table, first = self.table, np.full(len(self.plan.machines), np.inf)
        np.minimum.at(first, table.station, self.left)
        np.minimum.at(first, table.passes.station, self.axis.place(table.passes.time))
        return np.where(np.isinf(first), self.extent[0], first)

    @cached_property
    def _passed_machines(self) -> Ints:
        return self.station_of_row.searchsorted(self.table.passes.station)

    @cached_property
    def _row_by_row(self) -> Ints:
        """All steps, in the order of time as far as the sequence tells it; then `Spans` has nothing to sort."""
        steps = self.table.in_sequence
        if self.by_job:
            return steps
        machines = self.table.machine[steps].astype(np.min_scalar_type(len(self.row_names)))  # short numbers sort fast
        return steps[np.argsort(machines, kind="stable")]

    def _spans(self, start: Ints, end: Ints, chosen: Mask | bool = True) -> Spans:
        steps = self._row_by_row[(chosen & (start < end))[self._row_by_row]]
        return self._placed(Stretches(steps, start[steps], end[steps]))

    def _placed(self, stretches: Stretches, lanes: Floats | None = None) -> Spans:
        steps, left, right = stretches.steps, self.axis.place(stretches.start), self.axis.place(stretches.end, end=True)
        return Spans(self.rows[steps], left, np.maximum(left, right), self.table.job[steps], steps, lanes)


def steps_of(table: Timetable, jobs: Iterable[int]) -> Ints:
    """Job by job, and each job's along its route."""
    return np.fromiter(chain.from_iterable(map(table.steps_of, jobs)), np.int64)
