"""Schedules and job tables as files. The extension chooses the format, and every file is written atomically."""

import os
from collections.abc import Callable
from typing import BinaryIO

from fsiw_engine.errors import InputError
from fsiw_engine.files.atomic import atomic_write
from fsiw_engine.files.exports import tables
from fsiw_engine.files.exports.jobs import export_jobs, export_template
from fsiw_engine.files.exports.writing import OnProgress, format_of, unwatched, write_tables
from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.timing.schedule import Schedule

__all__ = ["SCHEDULE_FORMATS", "OnProgress", "export", "export_jobs", "export_template", "format_of", "pdf_writer"]

SCHEDULE_FORMATS = (".csv", ".xlsx", ".pdf", ".fsiw")


def export(
    schedule: Schedule,
    path: str | os.PathLike[str],
    *,
    decimal_comma: bool | None = None,
    progress: OnProgress = unwatched,
) -> None:
    """Write the operations (.csv), a workbook (.xlsx), the lists and the chart (.pdf), or the plan (.fsiw).

    A CSV has `;` and `,` with `decimal_comma`, `,` and `.` without, and by default what the system uses.
    `progress` hears the share done; an exception that it raises abandons the export.
    """
    kind = format_of(path, SCHEDULE_FORMATS)
    if kind == ".fsiw":
        save_plan(schedule.plan, path)
    elif kind == ".pdf":
        with atomic_write(path) as file:
            pdf_writer()(schedule, file, progress)
    else:
        sheets = [tables.operations(schedule)] if kind == ".csv" else tables.workbook(schedule)
        write_tables(sheets, schedule.plan, path, decimal_comma=decimal_comma, progress=progress)


def pdf_writer() -> Callable[[Schedule, BinaryIO, OnProgress], None]:
    """Qt draws the pages. This is the engine's only way to it, and only a PDF takes it."""
    try:
        from fsiw_engine.drawing.pages import write_pdf
    except ImportError as error:
        raise InputError(f"A PDF needs Qt, which could not be loaded: {error}") from None
    return write_pdf
