"""The plan's own data as tables that `read` takes back unchanged, and the empty template for them."""

import os
from dataclasses import replace

from fsiw_engine.files.exports.table import ExportTable, extra_columns, field_columns
from fsiw_engine.files.exports.writing import OnProgress, format_of, unwatched, write_tables
from fsiw_engine.files.reading.words.headings import extra_heading, machine_heading
from fsiw_engine.model.plan import Plan

JOBS_SHEET = "Jobs"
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
HELP = ExportTable("Help", ["Column", "What goes into it"], _HELP, len(_HELP))


def export_jobs(
    plan: Plan, path: str | os.PathLike[str], *, decimal_comma: bool | None = None, progress: OnProgress = unwatched
) -> None:
    """Write the table of jobs as .csv or .xlsx, in a form that `read` takes back unchanged."""
    write_tables(job_sheets(plan), plan, path, decimal_comma=decimal_comma, progress=progress)


def export_template(line: Plan, path: str | os.PathLike[str]) -> None:
    """Write an empty jobs table for the machines of `line`, with a sheet that says how to fill it in."""
    format_of(path, (".xlsx",))
    empty = Plan((), line.machines, unit=line.unit or "minutes")
    write_tables([replace(jobs(empty, every_field=True), form=True), HELP], empty, path)


def job_sheets(plan: Plan) -> list[ExportTable]:
    """The sheets that hold the plan's data. A CSV file takes only the first."""
    return [jobs(plan)]


def jobs(plan: Plan, *, every_field: bool = False) -> ExportTable:
    """The input data. Its headings leave the reader nothing to guess."""
    fields, extras = field_columns(plan, every_field), extra_columns(plan)
    times = [machine_heading(machine, plan.unit) for machine in plan.machines]
    others = [extra_heading(name, (str(cell(job) or "") for job in plan.jobs)) for name, cell in extras]
    rows = (
        [job.name, *(cell(job) for _, cell in fields), *job.times, *(cell(job) for _, cell in extras)]
        for job in plan.jobs
    )
    headings = ["Job", *(name for name, _ in fields), *times, *others]
    return ExportTable(JOBS_SHEET, headings, rows, len(plan.jobs), frozen_columns=1)
