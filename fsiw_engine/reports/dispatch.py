"""What operators are handed: a list for each machine and shift, and the list of jobs to release.

Lists leave out skipped steps and work that ended before the plan's "now".
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.calendar import MICROSECOND
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.wording import say_day
from fsiw_engine.timing.schedule import Schedule

RELEASE_LIST = "Release list"


class DatedShift(NamedTuple):
    """A shift on one day. `opens` and `closes` are microseconds of working time."""

    name: str
    start: datetime
    end: datetime
    opens: int
    closes: int

    @property
    def when(self) -> str:
        return f"{say_day(self.start)}, {self.start:%H:%M}–{self.end:%H:%M}".replace("–00:00", "–24:00")


class Step(NamedTuple):
    """One line of a list: a job on a machine."""

    position: int  # from 1
    job: Job
    machine: str
    next_machine: str  # empty after the job's last step
    changeover: Decimal
    changeover_start: Decimal | datetime
    start: Decimal | datetime
    end: Decimal | datetime
    duration: Decimal
    finish: Decimal | datetime  # of the whole job
    late: bool
    continued: bool  # it, or its changeover, began in an earlier shift
    continues: bool  # it ends in a later shift


@dataclass(frozen=True, eq=False)
class DispatchList:
    """Its steps are worked out only when asked for, so that a large plan can be paged through at once."""

    schedule: Schedule
    title: str
    positions: Ints
    machines: Ints  # [line]
    shift: DatedShift | None = None
    releases: bool = False  # its lines are the first steps of jobs, on whichever machine

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, lines: slice | Ints) -> DispatchList:
        return replace(self, positions=self.positions[lines], machines=self.machines[lines])

    def steps(self) -> list[Step]:
        plan, grid, scale = self.schedule.plan, self.schedule.grid, self.schedule.scale
        at = (self.positions, self.machines)
        began, ended = self._span()
        opens, closes = (self.shift.opens, self.shift.closes) if self.shift else (0, np.inf)
        later = (grid.duration[self.positions] > 0) & (np.arange(len(plan.machines)) > self.machines[:, None])
        columns = (
            (self.positions + 1).tolist(),
            [plan.jobs[row] for row in grid.source.order[self.positions].tolist()],
            [plan.machine_names[k] for k in self.machines.tolist()],
            [plan.machine_names[k] if k else "" for k in later.argmax(axis=1).tolist()],
            map(scale.units, grid.changeover[at]),
            scale.moments(grid.start[at] - grid.changeover[at]),
            scale.moments(grid.start[at]),
            scale.moments(grid.end[at], end=True),
            map(scale.units, grid.duration[at]),
            scale.moments(grid.finish[self.positions], end=True),
            (grid.lateness[self.positions] > 0).tolist(),
            (began < opens).tolist(),
            (ended > closes).tolist(),
        )
        return [Step(*row) for row in zip(*columns, strict=True)]

    def by_shift(self, shifts: Sequence[DatedShift]) -> Iterator[DispatchList]:
        """The part of this list in each shift where it has work. Work that spans shifts is in all of them."""
        began, ended = self._span()
        firsts = np.searchsorted(ended, [shift.opens for shift in shifts], side="right")
        lasts = np.searchsorted(began, [shift.closes for shift in shifts], side="left")
        for index in np.flatnonzero(firsts < lasts).tolist():
            yield replace(self[firsts[index] : lasts[index]], shift=shifts[index])

    def _span(self) -> tuple[Ints, Ints]:
        """Each line's work with its changeover, in microseconds of working time. A release takes an instant."""
        grid, worked = self.schedule.grid, self.schedule.scale.microseconds
        at = (self.positions, self.machines)
        if self.releases:
            return worked(grid.start[at]), worked(grid.start[at]) + 1
        return worked(grid.start[at] - grid.changeover[at]), worked(grid.end[at])


def machine_list(schedule: Schedule, machine: int) -> DispatchList:
    grid = schedule.grid
    positions = np.flatnonzero((grid.duration[:, machine] > 0) & (grid.end[:, machine] > grid.source.now))
    return DispatchList(schedule, schedule.plan.machine_names[machine], positions, np.full_like(positions, machine))


def release_list(schedule: Schedule) -> DispatchList:
    """Which job starts when, and at which machine; the earliest first."""
    grid = schedule.grid
    real = grid.duration > 0
    positions = np.flatnonzero(real.any(axis=1) & (grid.finish > grid.source.now))
    machines = real[positions].argmax(axis=1)
    releases = DispatchList(schedule, RELEASE_LIST, positions, machines, releases=True)
    return releases[np.argsort(grid.start[positions, machines], kind="stable")]


def shifts_of(schedule: Schedule) -> list[DatedShift]:
    """The shifts from now to the end of the plan; none without a calendar."""
    calendar, scale = schedule.plan.calendar, schedule.scale
    now, end = scale.microseconds([schedule.grid.source.now, schedule.grid.makespan]).tolist()
    if calendar is None or end <= now:
        return []
    first, last = calendar.clock(now).date(), calendar.clock(end, end=True).date()
    days = (first + timedelta(days=count) for count in range(-1, (last - first).days + 1))
    dated = sorted(
        (
            datetime.combine(day, shift.start),
            datetime.combine(day + timedelta(days=shift.end <= shift.start), shift.end),
            shift.name,
        )
        for day in days
        for shift in calendar.shifts
        if day.weekday() in shift.days and day not in calendar.holidays
    )
    worked = calendar.worked_by([[(edge - calendar.start) // MICROSECOND for edge in shift[:2]] for shift in dated])
    return [
        DatedShift(name, start, stop, opens, closes)
        for (start, stop, name), (opens, closes) in zip(dated, worked.tolist(), strict=True)
        if max(opens, now) < min(closes, end)
    ]


def dispatch_lists(
    schedule: Schedule, *, releases: bool = True, machines: Sequence[int] | None = None, shift: DatedShift | None = None
) -> Iterator[DispatchList]:
    """The release list, then each machine's lists shift by shift; or only some of these. No list is empty."""
    shifts = [shift] if shift else shifts_of(schedule)
    if releases:
        whole = release_list(schedule)
        yield from whole.by_shift(shifts) if shift else filter(None, [whole])
    for machine in range(len(schedule.plan.machines)) if machines is None else machines:
        whole = machine_list(schedule, machine)
        yield from whole.by_shift(shifts) if shifts else filter(None, [whole])
