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
from fsiw_engine.reports.dispatch import (
    DispatchList,
    machine_list,
    own_families,
    own_headings,
    release_list,
    shows_step_numbers,
)
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import Timetable

Cells = dict[str, Iterable[Value]]  # each column under its heading


def operations(schedule: Schedule) -> ExportTable:
    """One row for each step that has not finished, with its job's own columns."""
    plan, table = schedule.plan, schedule.timetable
    at, unit = table.to_do, f" ({UNIT_SYMBOLS[plan.unit]})" if plan.unit else ""
    clock, moments = "" if plan.calendar else unit, partial(_moments, schedule)
    cells = _names(table, at)
    if any(station.parallel for station in plan.machines):
        cells["Station"] = _named(plan.machine_names, table.station[at])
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
    return _table("Operations", cells, at, _Details(table))


def dispatch_sheets(schedule: Schedule) -> Iterator[ExportTable]:
    """The release list, and all the work of each machine."""
    details = _Details(schedule.timetable, without="Release")  # Start says more
    for work in (release_list(schedule), *(machine_list(schedule, i) for i in range(len(schedule.plan.resources)))):
        cells = _names(schedule.timetable, work.steps) | (
            _release_cells(work) if work.releases else _machine_cells(work)
        )
        yield _table(work.title, cells, work.steps, details, fixed_title=work.releases, frozen_columns=2)


def as_cell(moment: Decimal | datetime) -> Value:
    """A clock time to the second, or else the time since the plan's start."""
    return moment.replace(microsecond=0) if isinstance(moment, datetime) else Duration(moment)


class _Details:
    """What the plan knows of each step's job, also through its item. Columns that nothing uses are left out."""

    def __init__(self, table: Timetable, without: str = "") -> None:
        plan, families = table.plan, own_families(table)
        fields = dict(field_columns(plan, every_field=True))
        columns: list[JobColumn] = [
            ("Item", lambda job: job.item),
            ("Family", partial(family_of, plan)),
            *((name, fields[name]) for name in ("Quantity", "Release", "Due") if name != without),
            ("Priority", lambda job: job.priority),
            ("Note", lambda job: job.note),
        ]
        unused = {"Priority": (1,), "Family": () if families else ("",)}
        columns = [
            (n, cell) for n, cell in columns if any(cell(job) not in unused.get(n, (None, "")) for job in plan.jobs)
        ]
        columns += [(heading, partial(family_of, plan, column=heading)) for heading in own_headings(plan)]
        self.headings = [heading for heading, _ in columns]
        of_job = [tuple(cell(job) for _, cell in columns) for job in plan.jobs]
        self.of_step = [of_job[job] for job in table.job.tolist()]
        for step, family in families.items():
            row, place = self.of_step[step], self.headings.index("Family")
            self.of_step[step] = (*row[:place], family, *row[place + 1 :])


def _table(
    title: str, cells: Cells, steps: Ints, details: _Details, *, fixed_title: bool = True, frozen_columns: int = 0
) -> ExportTable:
    own = zip(*cells.values(), strict=True)
    rows = (row + details.of_step[step] for row, step in zip(own, steps.tolist(), strict=True))
    return ExportTable(title, [*cells, *details.headings], rows, len(steps), fixed_title, frozen_columns=frozen_columns)


def _names(table: Timetable, steps: Ints) -> Cells:
    jobs = table.job[steps]
    cells: Cells = {"Position": (table.position[jobs] + 1).tolist(), "Job": _named(table.plan.job_names, jobs)}
    if shows_step_numbers(table.plan):
        cells["Step"] = table.number[steps].tolist()
    return cells


def _release_cells(work: DispatchList) -> Cells:
    schedule, at = work.schedule, work.steps
    plan, table = schedule.plan, schedule.timetable
    cells: Cells = {
        "Start": _times(schedule, table.start[at]),
        "At machine": _machines(plan, table.machine[at]),
        "Finish": _times(schedule, table.finish[work.jobs], end=True),
    }
    if any(job.due is not None for job in plan.jobs):
        cells["Late"] = _named(("", "late"), np.sign(table.lateness[work.jobs]))
    return cells


def _machine_cells(work: DispatchList) -> Cells:
    schedule, at = work.schedule, work.steps
    plan, table = schedule.plan, schedule.timetable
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
