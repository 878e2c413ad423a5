"""A schedule as the tables of a CSV file or a workbook."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal

import numpy as np

from fsiw_engine.files.exports.jobs import job_sheets
from fsiw_engine.files.exports.table import Duration, ExportTable, JobColumn, Value, extra_columns, field_columns
from fsiw_engine.model.wording import UNIT_SYMBOLS, say_moment
from fsiw_engine.reports.dispatch import DispatchLine, DispatchList, machine_list, release_list
from fsiw_engine.reports.figures import Figure, figures, figures_that_matter
from fsiw_engine.timing.schedule import Schedule


def operations(schedule: Schedule) -> ExportTable:
    """One row per operation, each with its job's own columns."""
    plan, grid, scale = schedule.plan, schedule.grid, schedule.scale
    details = field_columns(plan) + extra_columns(plan)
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
    return ExportTable(
        "Operations", headings + [name for name, _ in details], rows(), int(np.count_nonzero(grid.duration))
    )


def workbook(schedule: Schedule) -> list[ExportTable]:
    details = [column for column in field_columns(schedule.plan) if column[0] != "Release"]  # Start says more
    details += extra_columns(schedule.plan)
    lists = [release_list(schedule), *(machine_list(schedule, k) for k in range(len(schedule.plan.machines)))]
    return [_summary(schedule), *(_dispatch(each, details) for each in lists), *job_sheets(schedule.plan)]


def _summary(schedule: Schedule) -> ExportTable:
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
    return ExportTable("Summary", ["Plan", plan.name], rows, len(rows))


def _figure(figure: Figure) -> Value:
    return figure.value if figure.key in ("cost", "late") else _moment(figure.clock or figure.value)


def _dispatch(work: DispatchList, details: list[JobColumn]) -> ExportTable:
    instance = work.schedule.grid.source.instance
    columns: dict[str, Callable[[DispatchLine], Value]] = {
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
        for step in work.lines():
            yield [*(cell(step) for cell in columns.values()), *(cell(step.job) for _, cell in details)]

    headings = [*columns, *(name for name, _ in details)]
    return ExportTable(work.title, headings, rows(), len(work), fixed_title=work.releases, frozen_columns=2)


def _to_the_second(moment: Decimal | datetime) -> Decimal | datetime:
    return moment.replace(microsecond=0) if isinstance(moment, datetime) else moment


def _moment(moment: Decimal | datetime) -> Value:
    return _to_the_second(moment) if isinstance(moment, datetime) else Duration(moment)
