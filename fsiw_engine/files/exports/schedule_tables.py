"""A schedule's steps as tables: all of them for a CSV file, and each machine's for a workbook."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from functools import partial

import numpy as np

from fsiw_engine.files.exports.table import Duration, ExportTable, JobColumn, Value, field_columns
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import UNIT_SYMBOLS
from fsiw_engine.model.work import family_of
from fsiw_engine.reports.dispatch import DispatchList, machine_list, own_headings, release_list
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import State

Cells = dict[str, Iterable[Value]]  # each column under its heading


def operations(schedule: Schedule) -> ExportTable:
    """One row for each step that has not finished, with its job's own columns."""
    plan, table = schedule.plan, schedule.old_table
    positions, stations = np.nonzero((table.visits & (table.state != State.FINISHED))[table.order])
    jobs, unit = table.order[positions], f" ({UNIT_SYMBOLS[plan.unit]})" if plan.unit else ""
    at, clock, moments = (jobs, stations), "" if plan.calendar else unit, partial(_moments, schedule)
    cells: Cells = {"Position": (positions + 1).tolist(), "Job": _named(plan.job_names, jobs)}
    if any(station.parallel for station in plan.machines):
        cells["Station"] = _named(plan.machine_names, stations)
    cells["Machine"] = _machines(plan, table.machine[at])
    cells |= {f"Start{clock}": moments(table.start[at]), f"End{clock}": moments(table.end[at], end=True)}
    if _has_buffers(plan):
        cells[f"Leave{clock}"] = moments(table.leave[at], end=True)
    spans = {"Duration": table.duration, "Wait before": table.wait_before, "Idle before": table.idle_before}
    if _has_changeovers(plan):
        spans["Changeover"] = table.changeover
    cells |= {name + unit: _lengths(schedule, span[at]) for name, span in spans.items()}
    if plan.progress:
        cells["State"] = _named(("planned", "running"), table.state[at])
    return _table("Operations", cells, jobs, _JobDetails(plan, order_columns(plan)))


def dispatch_sheets(schedule: Schedule) -> Iterator[ExportTable]:
    """The release list, and all the work of each machine."""
    plan = schedule.plan
    details = _JobDetails(plan, [column for column in order_columns(plan) if column[0] != "Release"])  # Start says more
    for work in (release_list(schedule), *(machine_list(schedule, i) for i in range(len(plan.resources)))):
        cells: Cells = {
            "Position": (schedule.old_table.position[work.jobs] + 1).tolist(),
            "Job": _named(plan.job_names, work.jobs),
            **(_release_cells(work) if work.releases else _machine_cells(work)),
        }
        yield _table(work.title, cells, work.jobs, details, fixed_title=work.releases, frozen_columns=2)


def order_columns(plan: Plan) -> list[JobColumn]:
    """What the plan knows of its jobs, also through their items. Columns that no job uses are left out."""
    fields = dict(field_columns(plan, every_field=True))
    columns: list[JobColumn] = [
        ("Item", lambda job: job.item),
        ("Family", partial(family_of, plan)),
        *((name, fields[name]) for name in ("Quantity", "Release", "Due")),
        ("Priority", lambda job: job.priority),
        ("Note", lambda job: job.note),
    ]
    unused = {"Priority": (1,)}
    used = [(n, cell) for n, cell in columns if any(cell(job) not in unused.get(n, (None, "")) for job in plan.jobs)]
    return used + [(heading, partial(family_of, plan, column=heading)) for heading in own_headings(plan)]


def as_cell(moment: Decimal | datetime) -> Value:
    """A clock time to the second, or else the time since the plan's start."""
    return moment.replace(microsecond=0) if isinstance(moment, datetime) else Duration(moment)


class _JobDetails:
    """Each job's cells, made once for all of its steps."""

    def __init__(self, plan: Plan, columns: list[JobColumn]) -> None:
        self.headings = [heading for heading, _ in columns]
        self.of_job = [tuple(cell(job) for _, cell in columns) for job in plan.jobs]


def _table(
    title: str, cells: Cells, jobs: Ints, details: _JobDetails, *, fixed_title: bool = True, frozen_columns: int = 0
) -> ExportTable:
    own = zip(*cells.values(), strict=True)
    rows = (row + details.of_job[job] for row, job in zip(own, jobs.tolist(), strict=True))
    return ExportTable(title, [*cells, *details.headings], rows, len(jobs), fixed_title, frozen_columns=frozen_columns)


def _release_cells(work: DispatchList) -> Cells:
    schedule, at = work.schedule, (work.jobs, work.stations)
    plan, table = schedule.plan, schedule.old_table
    cells: Cells = {
        "Start": _times(schedule, table.start[at]),
        "At machine": _machines(plan, table.machine[at]),
        "Finish": _times(schedule, table.finish[work.jobs], end=True),
    }
    if any(job.due is not None for job in plan.jobs):
        cells["Late"] = _named(("", "late"), np.sign(table.lateness[work.jobs]))
    return cells


def _machine_cells(work: DispatchList) -> Cells:
    schedule, at = work.schedule, (work.jobs, work.stations)
    plan, table = schedule.plan, schedule.old_table
    cells: Cells = {}
    if _has_changeovers(plan):
        cells["Changeover"] = (Duration(time) if time else None for time in _lengths(schedule, table.changeover[at]))
    cells |= {"Start": _times(schedule, table.start[at]), "End": _times(schedule, table.end[at], end=True)}
    if _has_buffers(plan):
        cells["Leave"] = _times(schedule, table.leave[at], end=True)
    cells["Duration"] = map(Duration, _lengths(schedule, table.duration[at]))
    cells["Then to"] = _machines(plan, work.next_machines)
    if plan.progress:
        cells["State"] = _named(("", "running"), work.running.astype(np.int64))
        if any(job.quantity is not None for job in plan.jobs):
            cells["Pieces"] = work.pieces()
    return cells


def _named(names: Sequence[str], places: Ints) -> Iterator[str]:
    return map(names.__getitem__, places.tolist())


def _machines(plan: Plan, machines: Ints) -> Iterator[str]:
    return _named([*(machine.name for machine in plan.resources), ""], machines)  # NOBODY is the last


def _lengths(schedule: Schedule, ticks: Ints) -> list[Decimal]:
    distinct, places = np.unique(ticks, return_inverse=True)
    lengths = list(map(schedule.scale.units, distinct.tolist()))
    return [lengths[place] for place in places.tolist()]


def _moments(schedule: Schedule, ticks: Ints, *, end: bool = False) -> Iterator[Decimal | datetime]:
    for moment in schedule.scale.moments(ticks, end=end):
        yield moment.replace(microsecond=0) if isinstance(moment, datetime) else moment


def _times(schedule: Schedule, ticks: Ints, *, end: bool = False) -> Iterator[Value]:
    yield from map(as_cell, schedule.scale.moments(ticks, end=end))


def _has_buffers(plan: Plan) -> bool:
    return any(station.buffer is not None for station in plan.machines)


def _has_changeovers(plan: Plan) -> bool:
    return any(station.changeover for station in plan.machines)
