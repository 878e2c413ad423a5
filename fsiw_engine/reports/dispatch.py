"""What operators are handed: a list for each machine and shift or day, and the list of jobs to release.

Lists leave out finished steps, and work that ended before the plan's "now".
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import chain
from typing import Literal

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.work import pieces_to_make
from fsiw_engine.reports.shifts import DatedShift, Roster, rosters_of, shifts_of, working_days
from fsiw_engine.timing.hours import ALWAYS
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import NOBODY, Flags, State, Timetable

RELEASE_LIST = "Release list"

Cut = Literal["shift", "day", "plan"]  # what one list of a machine covers


@dataclass(frozen=True, eq=False)
class DispatchList:
    """Steps in the order in which they are done. Their times are in the schedule's timetable."""

    schedule: Schedule
    title: str
    steps: Ints  # [line]
    machine: int = NOBODY  # the release list has none: its lines are the first steps of jobs
    shift: DatedShift | None = None
    roster: Roster | None = None  # in whose staffed time the lines are compared with the shift
    overhangs: Flags | None = None  # [2, line]: whether it began before the shift, and whether it ends after it

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, lines: slice | Ints | Flags) -> DispatchList:
        overhangs = None if self.overhangs is None else self.overhangs[:, lines]
        return replace(self, steps=self.steps[lines], overhangs=overhangs)

    @property
    def jobs(self) -> Ints:
        return self.schedule.timetable.job[self.steps]

    @property
    def releases(self) -> bool:
        return self.machine == NOBODY

    @property
    def running(self) -> Flags:
        """[line]: whether the step has started by now."""
        table, at = self.schedule.timetable, self.steps
        return np.asarray((table.state[at] == State.RUNNING) | (table.start[at] < table.now))

    @property
    def next_machines(self) -> Ints:
        """[line]: the machine of the job's next step, or NOBODY."""
        table = self.schedule.timetable
        onward = table.after[self.steps]
        return np.where(onward == NOBODY, NOBODY, table.machine[onward])

    def pieces(self) -> list[Decimal | None]:
        """[line]: the job's quantity, less what its earlier steps have lost and what this one has made."""
        plan = self.schedule.plan
        return [pieces_to_make(plan, row) for row in self.schedule.timetable.row[self.steps].tolist()]

    def by_shift(self, shifts: Sequence[DatedShift]) -> Iterator[DispatchList]:
        """The part of this list in each shift where it has work. Work that spans shifts is in all of them."""
        assert self.roster
        began, ended = self._span()
        opens, closes = self.roster.worked(shifts).T
        firsts = np.searchsorted(np.maximum.accumulate(ended), opens, side="right")  # running steps may overlap
        lasts = np.searchsorted(began, closes, side="left")
        for index in np.flatnonzero(firsts < lasts).tolist():
            own = np.arange(firsts[index], lasts[index])
            own = own[ended[own] > opens[index]]
            overhangs = np.array([began[own] < opens[index], ended[own] > closes[index]])
            yield replace(self, steps=self.steps[own], shift=shifts[index], overhangs=overhangs)

    def _span(self) -> tuple[Ints, Ints]:
        """Each line's work with its changeover, in microseconds of staffed time. A release takes an instant."""
        table, at = self.schedule.timetable, self.steps
        worked, elapsed = (self.roster.staffed if self.roster else ALWAYS).worked, table.scale.elapsed
        if self.releases:
            began = worked(elapsed(table.start[at]))
            return began, began + 1
        began, ended = worked(elapsed(table.changeover_start[at])), worked(elapsed(table.end[at], end=True))
        return began, np.maximum(ended, np.maximum(began, worked(elapsed(table.now))) + 1)


def machine_list(schedule: Schedule, machine: int) -> DispatchList:
    """All that one machine of `plan.resources` has still to do."""
    table = schedule.timetable
    steps = table.queue(machine)
    to_do = (table.state[steps] != State.FINISHED) & (table.end[steps] > table.now)
    return DispatchList(schedule, schedule.plan.resources[machine].name, steps[to_do], machine)


def release_list(schedule: Schedule) -> DispatchList:
    """Which job starts when, and at which machine; the earliest first. A job with a confirmation has been released."""
    table = schedule.timetable
    started = table.by_job(~table.planned) > 0
    listed = (table.first_step != NOBODY) & (table.finish > table.now) & ~started
    steps = table.first_step[table.order[listed[table.order]]]
    return DispatchList(schedule, RELEASE_LIST, steps[np.argsort(table.start[steps], kind="stable")])


def dispatch_lists(
    schedule: Schedule,
    *,
    releases: bool = True,
    machines: Sequence[int] | None = None,
    per: Cut = "shift",
    day: date | None = None,
) -> Iterator[DispatchList]:
    """The release list, then each machine's lists. No list is empty.

    Args:
        schedule: The timed plan.
        releases: Whether the release list is wanted.
        machines: Places in `plan.resources`; by default all.
        per: A machine has a list for each of its own shifts, for each day, or one for the whole plan.
        day: Only the shifts that begin on this day, and the releases in them.
    """
    rosters = rosters_of(schedule)
    if releases and rosters and day:
        on_the_clock = replace(release_list(schedule), roster=rosters[0]._replace(staffed=ALWAYS))
        yield from on_the_clock.by_shift(_cut(shifts_of(schedule), "day", day))
    elif releases:
        yield from filter(None, [release_list(schedule)])
    for machine in range(len(schedule.plan.resources)) if machines is None else machines:
        whole = machine_list(schedule, machine)
        if rosters and (day or per != "plan"):
            yield from replace(whole, roster=rosters[machine]).by_shift(_cut(rosters[machine].shifts, per, day))
        elif whole:
            yield whole


def own_headings(plan: Plan) -> list[str]:
    """The headings of the planner's own columns, in the jobs and in the items that they order."""
    items = (plan.item_named[name] for name in dict.fromkeys(job.item for job in plan.jobs) if name)
    extras = chain((job.extra for job in plan.jobs), (item.extra for item in items))
    return list(dict.fromkeys(heading for extra in extras for heading, _ in extra))


def shows_step_numbers(plan: Plan) -> bool:
    """Whether the plan has routes or step numbers. Otherwise the station says which step is meant."""
    numbered = any(step.number is not None for item in plan.items for step in item.routing)
    return numbered or any(job.route for job in plan.jobs) or not plan.steps.are_in_line


def own_families(table: Timetable) -> dict[int, str]:
    """By step, the families that stand in place of their jobs'."""
    plan = table.plan
    found: dict[int, str] = {}
    for row, job in enumerate(plan.jobs):
        if any(step.family for step in job.route or (plan.item_named[job.item].routing if job.item else ())):
            sources = {step: plan.visit_in(table.row[step]).source for step in table.steps_of(row)}
            found |= {step: source.family for step, source in sources.items() if source and source.family}
    return found


def _cut(shifts: list[DatedShift], per: Cut, day: date | None) -> list[DatedShift]:
    chosen = [shift for shift in shifts if day in (None, shift.start.date())]
    return chosen if per == "shift" else working_days(chosen)
