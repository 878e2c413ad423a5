"""Schedules and job tables as files. The extension chooses the format, and every file is written atomically."""

import os
from collections.abc import Callable, Iterable
from typing import BinaryIO

from fsiw_engine.errors import InputError
from fsiw_engine.files.atomic import atomic_write
from fsiw_engine.files.exports.jobs import job_sheets
from fsiw_engine.files.exports.schedule_tables import dispatch_sheets, meeting_sheets, operations
from fsiw_engine.files.exports.writing import OnProgress, format_of, unwatched, write_tables
from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.model.plan import Plan
from fsiw_engine.reports.printouts import USUAL_PRINTOUTS, Printout, Stamp, printouts_named, stamp_of
from fsiw_engine.timing.schedule import Schedule

SCHEDULE_FORMATS = (".csv", ".xlsx", ".pdf", ".fsiw")
MODEL_FORMATS = (".lp", ".mps")


def export(
    schedule: Schedule,
    path: str | os.PathLike[str],
    *,
    decimal_comma: bool | None = None,
    progress: OnProgress = unwatched,
    name: str | None = None,
    pages: Iterable[str] = USUAL_PRINTOUTS,
    orders: Iterable[str] | None = None,
) -> None:
    """Write a schedule to a file, whole or not at all.

    Args:
        schedule: From `evaluate` or `solve`.
        path: Ends in .csv for the operations, .xlsx for a workbook, .pdf for pages, or .fsiw for the plan.
        decimal_comma: A CSV has `;` and `,` with it, `,` and `.` without, and by default what this PC uses.
        progress: Hears the share done. An exception that it raises abandons the export.
        name: What the sheets and pages call the plan; by default its own name.
        pages: What a PDF holds, out of meeting, chart, large-chart, lists, shift-lists, machine-lists, changes,
            changed-lists and route-cards. `plan.paper` has their language, days and columns.
        orders: Those that get route cards; by default all that start in the days that are printed.
    """
    kind = format_of(path, SCHEDULE_FORMATS)
    if kind == ".fsiw":
        save_plan(schedule.plan, path)
    elif kind == ".csv":
        write_tables([operations(schedule)], schedule.plan, path, decimal_comma=decimal_comma, progress=progress)
    elif kind == ".xlsx":
        stamp = stamp_of(schedule, name)
        sheets = [*meeting_sheets(schedule, stamp), *dispatch_sheets(schedule), *job_sheets(schedule.plan)]
        write_tables(sheets, schedule.plan, path, progress=progress, stamp=stamp)
    else:
        with atomic_write(path) as file:
            pdf_writer()(schedule, printouts_named(pages), orders, stamp_of(schedule, name), file, progress)


def export_model(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write the integer programme of the method `milp` as .lp or .mps, for another solver."""
    from fsiw_engine.methods.milp import model_text  # loads HiGHS

    kind = format_of(path, MODEL_FORMATS)
    with atomic_write(path) as file:
        file.write(model_text(plan, kind))


def pdf_writer() -> Callable[[Schedule, Iterable[Printout], Iterable[str] | None, Stamp, BinaryIO, OnProgress], None]:
    """Loads Qt, which draws the pages."""
    try:
        from fsiw_engine.drawing.pages import write_pdf
    except ImportError as error:
        raise InputError(f"A PDF needs Qt, which could not be loaded: {error}") from None
    return write_pdf
