"""Schedules and job tables as files. The extension chooses the format, and every file is written atomically."""

import os
from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from fsiw_engine.errors import InputError
from fsiw_engine.files.atomic import atomic_write
from fsiw_engine.files.exports import tables
from fsiw_engine.files.exports.csv_file import write_csv
from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.model.plan import Plan
from fsiw_engine.timing.schedule import Schedule

SCHEDULE_FORMATS = (".csv", ".xlsx", ".pdf", ".fsiw")

OnProgress = Callable[[float], None]


def _unwatched(share: float) -> None:
    pass


def export(
    schedule: Schedule,
    path: str | os.PathLike[str],
    *,
    decimal_comma: bool | None = None,
    progress: OnProgress = _unwatched,
) -> None:
    """Write the operations (.csv), a workbook (.xlsx), the lists and the chart (.pdf), or the plan (.fsiw).

    A CSV has `;` and `,` with `decimal_comma`, `,` and `.` without, and by default what the system uses.
    `progress` hears the share done; an exception that it raises abandons the export.
    """
    kind = format_of(path, SCHEDULE_FORMATS)
    if kind == ".fsiw":
        save_plan(schedule.plan, path)
        return
    with atomic_write(path) as file:
        if kind == ".csv":
            write_csv(tables.operations(schedule), file, decimal_comma, progress)
        elif kind == ".xlsx":
            _write_workbook(tables.workbook(schedule), schedule.plan, file, progress)
        else:
            pdf_writer()(schedule, file, progress)


def export_jobs(
    plan: Plan, path: str | os.PathLike[str], *, decimal_comma: bool | None = None, progress: OnProgress = _unwatched
) -> None:
    """Write the table of jobs as .csv or .xlsx, in a form that `read` takes back unchanged."""
    kind = format_of(path, (".csv", ".xlsx"))
    with atomic_write(path) as file:
        if kind == ".csv":
            write_csv(tables.jobs(plan), file, decimal_comma, progress)
        else:
            _write_workbook([tables.jobs(plan)], plan, file, progress)


def export_template(line: Plan, path: str | os.PathLike[str]) -> None:
    """Write an empty jobs table for the machines of `line`, with a sheet that says how to fill it in."""
    format_of(path, (".xlsx",))
    empty = Plan((), line.machines, unit=line.unit or "minutes")
    with atomic_write(path) as file:
        _write_workbook([replace(tables.jobs(empty, every_field=True), form=True), tables.HELP], empty, file)


def format_of(path: str | os.PathLike[str], formats: Collection[str]) -> str:
    kind = Path(path).suffix.lower()
    if kind not in formats:
        raise InputError(f"“{os.fspath(path)}” can't be written: its name must end in {' or '.join(formats)}.")
    return kind


def pdf_writer() -> Callable[[Schedule, BinaryIO, OnProgress], None]:
    """Qt draws the pages. This is the engine's only way to it, and only a PDF takes it."""
    try:
        from fsiw_engine.drawing.pages import write_pdf
    except ImportError as error:
        raise InputError(f"A PDF needs Qt, which could not be loaded: {error}") from None
    return write_pdf


def _write_workbook(sheets: list[tables.Table], plan: Plan, file: BinaryIO, progress: OnProgress = _unwatched) -> None:
    from fsiw_engine.files.exports.workbook import write_workbook  # openpyxl is slow to load

    write_workbook(sheets, plan, file, progress)
