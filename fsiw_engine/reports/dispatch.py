"""What operators are handed: a list for each machine or crew and shift or day, and the list of jobs to release.

Lists leave out finished steps, work that ended before the plan's "now", and what lies beyond the days that
`plan.paper` asks for.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Literal, Self

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.items import RoutingStep
from fsiw_engine.model.jobs import RouteStep, StepLabel
from fsiw_engine.model.language import translatable
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Names
from fsiw_engine.model.work import pieces_to_make
from fsiw_engine.reports.duties import Duties, duties_of, machines_served
from fsiw_engine.reports.orders import order_of
from fsiw_engine.reports.rosters import (
    DatedShift,
    Roster,
    by_time,
    horizon_of,
    rosters_of,
    shifts_of,
    working_days,
)
from fsiw_engine.timing.hours import ALWAYS, Hours
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import NOBODY, Flags, State

_UNTIL_THE_NEXT_LISTS = timedelta(hours=3)  # a shift begins before the planner has mended the plan
RELEASE_LIST = translatable("Release list")

Cut = Literal["shift", "day", "plan"]  # what one list of a machine covers


@dataclass(frozen=True, eq=False)
class DispatchList:
    """Steps in the order in which they are done. Their times are in the schedule's timetable."""

    schedule: Schedule
    title: str
    steps: Ints  # [line]
    machine: int = NOBODY  # a crew's list has none, nor has the release list, whose lines are the first steps of jobs
    shift: DatedShift | None = None
    roster: Roster | None = None  # in whose staffed time the lines are compared with the shift
    overhangs: Flags | None = None  # [2, line]: whether it began before the shift, and whether it ends after it
    duties: Duties | None = None  # only on a crew's list, where a step may have several lines

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, lines: slice | Ints | Flags) -> Self:
        overhangs = None if self.overhangs is None else self.overhangs[:, lines]
        duties = None if self.duties is None else Duties._make(column[lines] for column in self.duties)
        return replace(self, steps=self.steps[lines], overhangs=overhangs, duties=duties)

    @property
    def jobs(self) -> Ints:
        return self.schedule.timetable.job[self.steps]

    @property
    def releases(self) -> bool:
        return self.kind == "release"

    @property
    def kind(self) -> Literal["release", "machine", "subcontractor", "crew"]:
        if self.machine == NOBODY:
            return "release" if self.duties is None else "crew"
        plan = self.schedule.plan
        return "subcontractor" if plan.machines[plan.resources[self.machine].station].outside else "machine"

    @property
    def running(self) -> Flags:
        """[line]: whether the step has started by now."""
        table, at = self.schedule.timetable, self.steps
        running = (table.state[at] == State.RUNNING) | (table.start[at] < table.now)
        return np.asarray(running if self.duties is None else running & (self.duties.start <= table.now))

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

    def begins_before(self, moment: datetime | None) -> Flags:
        """[line]: whether its work or its changeover does. None lies after everything."""
        table, at = self.schedule.timetable, self.steps
        if moment is None or self.schedule.plan.calendar is None:
            return np.ones(len(at), np.bool_)
        begins = table.changeover_start[table.lead[at]] if self.duties is None else self.duties.start
        return np.asarray(table.scale.elapsed(begins) < self.schedule.plan.calendar.since_start(moment))

    def by_shift(self, shifts: Sequence[DatedShift], reach: datetime | None = None) -> Iterator[Self]:
        """The part of this list in each shift where it has work. Work that spans shifts is in all of them.

        The last also has what begins after it, before `reach`.
        """
        assert self.roster
        began, ended = self._span()
        opens, closes = self.roster.worked(shifts).T
        firsts = np.searchsorted(np.maximum.accumulate(ended), opens, side="right")  # running steps may overlap
        lasts = np.searchsorted(began, closes, side="left")
        if reach and len(shifts):
            lasts[-1] = max(lasts[-1], np.count_nonzero(self.begins_before(reach)))
        for index in np.flatnonzero(firsts < lasts).tolist():
            own = np.arange(firsts[index], lasts[index])
            own = own[ended[own] > opens[index]]
            overhangs = np.array([began[own] < opens[index], ended[own] > closes[index]])
            yield replace(self[own], shift=shifts[index], overhangs=overhangs)

    def _span(self) -> tuple[Ints, Ints]:
        """Each line's work with its changeover, in microseconds of staffed time. A release takes an instant."""
        table, at = self.schedule.timetable, self.steps
        worked, elapsed = (self.roster.staffed if self.roster else ALWAYS).worked, table.scale.elapsed
        if self.releases:
            began = worked(elapsed(table.start[at]))
            return began, began + 1
        since, until = table.changeover_start[table.lead[at]], table.end[at]
        if self.duties is not None:
            since, until = self.duties.start, self.duties.end
        began, ended = worked(elapsed(since)), worked(elapsed(until, end=True))
        return began, np.maximum(ended, np.maximum(began, worked(elapsed(table.now))) + 1)


def machine_list(schedule: Schedule, machine: int) -> DispatchList:
    """All that one machine of `plan.resources` has still to do."""
    table = schedule.timetable
    steps = table.queue(machine)
    to_do = (table.state[steps] != State.FINISHED) & (table.end[steps] > table.now)
    return DispatchList(schedule, schedule.plan.resources[machine].name, steps[to_do], machine)


def crew_list(schedule: Schedule, crew: int) -> DispatchList:
    """Where one of `plan.crews` has still to go, and when."""
    duties = duties_of(schedule.timetable, crew)
    whole = DispatchList(schedule, schedule.plan.crews[crew].name, duties.step, duties=duties)
    return whole[duties.end > schedule.timetable.now]


def release_list(schedule: Schedule) -> DispatchList:
    """Which job starts when, and at which machine; the earliest first. A job with a confirmation has been released."""
    table = schedule.timetable
    started = np.array([name in schedule.plan.confirmed for name in schedule.plan.job_names], np.bool_)
    listed = (table.first_step != NOBODY) & (table.finish > table.now) & ~started
    steps = table.first_step[table.order[listed[table.order]]]
    return DispatchList(schedule, RELEASE_LIST, steps[np.argsort(table.start[steps], kind="stable")])


def route_cards(schedule: Schedule, orders: Iterable[str] | None = None) -> list[DispatchList]:
    """All steps of each job of these orders or lots; by default of the jobs on the printed release list."""
    plan, table = schedule.plan, schedule.timetable
    if orders is None:
        starting = release_list(schedule)
        jobs = starting.jobs[starting.begins_before(_reach(horizon_of(schedule, plan.paper.days)))].tolist()
    else:
        jobs = jobs_of_orders(plan, orders)
    if stepless := [job for job in jobs if not table.steps_of(job)]:
        raise InputError(f"Order “{plan.job_names[stepless[0]]}” has no steps to put on a route card.")
    return [DispatchList(schedule, plan.job_names[job], np.array(table.steps_of(job))) for job in jobs]


def jobs_of_orders(plan: Plan, orders: Iterable[str]) -> list[int]:
    """The rows of these jobs, and of all lots of these orders."""
    rows: dict[str, list[int]] = {}
    for row, job in enumerate(plan.jobs):
        for name in {job.name, order_of(job)}:
            rows.setdefault(name, []).append(row)
    known, jobs = Names(rows), []
    for name in [orders] if isinstance(orders, str) else orders:
        if (found := known.find(str(name))) is None:
            raise InputError(f"There is no order called “{name}” to print a route card for.")
        jobs += rows[found]
    return list(dict.fromkeys(jobs))


def dispatch_lists(
    schedule: Schedule,
    *,
    releases: bool = True,
    machines: Sequence[int] | None = None,
    crews: Sequence[int] | None = None,
    per: Cut = "shift",
    day: date | None = None,
) -> Iterator[DispatchList]:
    """The release list, then each machine's lists, then each crew's. No list is empty.

    Args:
        schedule: The timed plan.
        releases: Whether the release list is wanted.
        machines: Places in `plan.resources`; by default all.
        crews: Places in `plan.crews`; by default all, unless machines are chosen.
        per: A machine has a list for each of its own shifts, for each day, or one for the whole plan. A crew has
            the shifts of its machines. A subcontractor always has one list, since its steps last for days.
        day: Only the shifts that begin on this day, and the releases in them. By default the days of `plan.paper`.
    """
    rosters, until = rosters_of(schedule), None if day else horizon_of(schedule, schedule.plan.paper.days)
    if releases and rosters and day:
        on_the_clock = replace(release_list(schedule), roster=rosters[0]._replace(staffed=ALWAYS))
        yield from on_the_clock.by_shift(_cut(shifts_of(schedule), "day", day))
    elif releases:
        yield from _in_parts(release_list(schedule), [], "plan", None, until)
    for machine in range(len(schedule.plan.resources)) if machines is None else machines:
        whole = machine_list(schedule, machine)
        yield from _in_parts(
            whole, rosters[machine : machine + 1], "plan" if whole.kind == "subcontractor" else per, day, until
        )
    if crews is None:
        crews = range(len(schedule.plan.crews)) if machines is None else ()
    for crew in crews:
        served = machines_served(schedule.plan, schedule.plan.crews[crew].name) if rosters else []
        yield from _in_parts(crew_list(schedule, crew), [rosters[machine] for machine in served], per, day, until)


def _reach(horizon: datetime | None) -> datetime | None:
    return horizon and horizon + _UNTIL_THE_NEXT_LISTS


def _in_parts(
    whole: DispatchList, rosters: list[Roster], per: Cut, day: date | None, until: datetime | None
) -> Iterator[DispatchList]:
    """`rosters` are those of the machines that the list is about."""
    if rosters and (day or per != "plan"):
        shifts = sorted({shift for roster in rosters for shift in roster.shifts}, key=by_time)
        roster = Roster(rosters[0].calendar, Hours.union(roster.staffed for roster in rosters), shifts)
        near = [shift for shift in _cut(shifts, per, day) if until is None or shift.start < until]
        yield from replace(whole, roster=roster).by_shift(near, _reach(until))
    elif lines := whole[whole.begins_before(_reach(until))]:
        yield lines


def shows_step_numbers(plan: Plan) -> bool:
    """Whether the plan has routes or step numbers. Otherwise the station says which step is meant."""
    return any(job.route for job in plan.jobs) or has_step_keys(plan) or not plan.steps.are_in_line


def has_step_keys(plan: Plan, *, numbers: bool = True) -> bool:
    """Whether an ERP knows any step: by a key or, if `numbers` count, by a plain number of its own."""
    return any(step.key or (numbers and step.number is not None) for step in _described_steps(plan))


def has_step_texts(plan: Plan) -> bool:
    """Whether any step has a description."""
    return any(step.text for step in _described_steps(plan))


def _described_steps(plan: Plan) -> Iterator[RoutingStep | RouteStep | StepLabel]:
    for item in plan.items:
        yield from item.routing
    for job in plan.jobs:
        yield from job.route or job.labels


def _cut(shifts: list[DatedShift], per: Cut, day: date | None) -> list[DatedShift]:
    chosen = [shift for shift in shifts if day in (None, shift.start.date())]
    return chosen if per == "shift" else working_days(chosen)
