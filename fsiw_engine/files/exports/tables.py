"""What goes into a CSV file or a sheet, before any format is chosen."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from fsiw_engine.files.reading.words.headings import extra_heading, machine_heading
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import UNIT_SYMBOLS, say_moment
from fsiw_engine.planning.edits.table import extra_headings
from fsiw_engine.reports.dispatch import DispatchList, Step, machine_list, release_list
from fsiw_engine.reports.figures import Figure, figures, figures_that_matter
from fsiw_engine.timing.schedule import Schedule

JOBS_SHEET = "Jobs"
_FIELDS = ("Family", "Quantity", "Release", "Due", "Note")


class Duration(NamedTuple):
    """Working time in the plan's unit, which a workbook shows in hours and minutes."""

    units: Decimal


Value = str | int | Decimal | Duration | date | datetime | None
Column = tuple[str, Callable[[Any], Value]]  # a heading, and how to get the cell from a job or a step


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Iterable[Sequence[Value]]
    length: int
    fixed_title: bool = True  # else it is a machine's name, which gives way to the other sheets' titles
    form: bool = False  # to be filled in by hand
    frozen_columns: int = 0  # a table with these is a list: it gets filters, and its headings on every page


def operations(schedule: Schedule) -> Table:
    """One row per operation, each with its job's own columns."""
    plan, grid, scale = schedule.plan, schedule.grid, schedule.scale
    details = _field_columns(plan) + _extra_columns(plan)
    unit = f" ({UNIT_SYMBOLS[plan.unit]})" if plan.unit else ""
    clock = "" if plan.calendar else unit
    spans = {"Duration": grid.duration, "Wait before": grid.wait_before, "Idle before": grid.idle_before}
    if grid.source.instance.has_changeovers:
        spans["Changeover"] = grid.changeover

    def rows() -> Iterator[Sequence[Value]]:
        for position, row in enumerate(grid.source.order.tolist()):
            job, steps = plan.jobs[row], np.flatnonzero(grid.duration[position])
            about = [cell(job) for _, cell in details]
            for cells in zip(
                [plan.machine_names[k] for k in steps],
                map(_to_the_second, scale.moments(grid.start[position, steps])),
                map(_to_the_second, scale.moments(grid.end[position, steps], end=True)),
                *(map(scale.units, span[position, steps]) for span in spans.values()),
                strict=True,
            ):
                yield [position + 1, job.name, *cells, *about]

    headings = ["Position", "Job", "Machine", f"Start{clock}", f"End{clock}", *(name + unit for name in spans)]
    return Table("Operations", headings + [name for name, _ in details], rows(), int(np.count_nonzero(grid.duration)))


def jobs(plan: Plan, *, every_field: bool = False) -> Table:
    """The input data. Its headings leave the reader nothing to guess."""
    fields, extras = _field_columns(plan, every_field), _extra_columns(plan)
    times = [machine_heading(machine, plan.unit) for machine in plan.machines]
    others = [extra_heading(name, (str(cell(job) or "") for job in plan.jobs)) for name, cell in extras]
    rows = (
        [job.name, *(cell(job) for _, cell in fields), *job.times, *(cell(job) for _, cell in extras)]
        for job in plan.jobs
    )
    headings = ["Job", *(name for name, _ in fields), *times, *others]
    return Table(JOBS_SHEET, headings, rows, len(plan.jobs), frozen_columns=1)


def workbook(schedule: Schedule) -> list[Table]:
    details = [column for column in _field_columns(schedule.plan) if column[0] != "Release"]  # Start says more
    details += _extra_columns(schedule.plan)
    lists = [release_list(schedule), *(machine_list(schedule, k) for k in range(len(schedule.plan.machines)))]
    return [_summary(schedule), *(_dispatch(each, details) for each in lists), jobs(schedule.plan)]


def _summary(schedule: Schedule) -> Table:
    plan, grid, units = schedule.plan, schedule.grid, schedule.scale.units
    shown = figures(schedule)
    facts: dict[str, Value] = {
        "Release": "Just in time" if plan.timing == "held" else "As soon as possible",
        "Start": plan.calendar.start if plan.calendar else None,
        "Jobs": len(plan.jobs),
        **{shown[key].label: _figure(shown[key]) for key in figures_that_matter(plan)},
        "Exported": datetime.now().replace(second=0, microsecond=0),
        "Lists begin": f"now, {say_moment(plan.now, plan)}" if plan.now else None,
    }
    loads = (grid.duration.sum(axis=0), grid.changeover.sum(axis=0), grid.idle, grid.back_idle)
    machines: list[Sequence[Value]] = [
        [name, int(np.count_nonzero(grid.duration[:, k])), *(Duration(units(load[k])) for load in loads)]
        for k, name in enumerate(plan.machine_names)
    ]
    rows: list[Sequence[Value]] = [
        *((name, value) for name, value in facts.items() if value is not None),
        (),
        ("Machine", "Jobs", "Working", "Changeovers", "Idle", "Free at the end"),
        *machines,
    ]
    return Table("Summary", ["Plan", plan.name], rows, len(rows))


def _figure(figure: Figure) -> Value:
    return figure.value if figure.key in ("cost", "late") else _moment(figure.clock or figure.value)


def _dispatch(work: DispatchList, details: list[Column]) -> Table:
    instance = work.schedule.grid.source.instance
    columns: dict[str, Callable[[Step], Value]] = {
        "Position": lambda step: step.position,
        "Job": lambda step: step.job.name,
    }
    if work.releases:
        columns["Start"] = lambda step: _moment(step.start)
        columns["At machine"] = lambda step: step.machine
        columns["Finish"] = lambda step: _moment(step.finish)
        if instance.has_due_dates:
            columns["Late"] = lambda step: "late" if step.late else None
    else:
        if instance.has_changeovers:
            columns["Changeover"] = lambda step: Duration(step.changeover) if step.changeover else None
        columns["Start"] = lambda step: _moment(step.start)
        columns["End"] = lambda step: _moment(step.end)
        columns["Duration"] = lambda step: Duration(step.duration)
        columns["Then to"] = lambda step: step.next_machine

    def rows() -> Iterator[Sequence[Value]]:
        for step in work.steps():
            yield [*(cell(step) for cell in columns.values()), *(cell(step.job) for _, cell in details)]

    headings = [*columns, *(name for name, _ in details)]
    return Table(work.title, headings, rows(), len(work), fixed_title=work.releases, frozen_columns=2)


def _field_columns(plan: Plan, every_field: bool = False) -> list[Column]:
    columns = [(name, attrgetter(name.lower())) for name in _FIELDS]
    return [
        (name, cell) for name, cell in columns if every_field or any(cell(job) not in (None, "") for job in plan.jobs)
    ]


def _extra_columns(plan: Plan) -> list[Column]:
    def cell(heading: str) -> Callable[[Job], Value]:
        return lambda job: dict(job.extra).get(heading)

    return [(heading, cell(heading)) for heading in extra_headings(plan)]


def _to_the_second(moment: Decimal | datetime) -> Decimal | datetime:
    return moment.replace(microsecond=0) if isinstance(moment, datetime) else moment


def _moment(moment: Decimal | datetime) -> Value:
    return _to_the_second(moment) if isinstance(moment, datetime) else Duration(moment)


_HELP = (
    ("Job", "The order's number or name. One row for each order."),
    ("Family", "Optional. A machine is changed over between jobs of different families."),
    ("Quantity", "Optional. It multiplies only the times of machines that are marked per piece."),
    ("Release", "Optional. The job can't start before this date, or date and time."),
    ("Due", "Optional. A date without a time means the end of that day."),
    ("Note", "Optional. It is printed on the dispatch lists."),
    ("Machines", "One column for each, in the order of the line. Leave a cell empty if the job skips the machine."),
    ("Units", "End a machine's heading with (min per order) or (min per piece); s or h may stand for min."),
    ("Your own", "Other columns, such as Customer, are kept and reach every export."),
)
HELP = Table("Help", ["Column", "What goes into it"], _HELP, len(_HELP))
