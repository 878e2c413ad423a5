"""From tables to a file. Its extension chooses the format, and it is written whole or not at all."""

import os
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from fsiw_engine.errors import InputError
from fsiw_engine.files.atomic import atomic_write
from fsiw_engine.files.exports.csv_file import write_csv
from fsiw_engine.files.exports.table import ExportTable
from fsiw_engine.model.plan import Plan
from fsiw_engine.reports.printouts import Stamp

OnProgress = Callable[[float], None]


def unwatched(share: float) -> None:
    """The progress of an export that nobody follows."""


def format_of(path: str | os.PathLike[str], formats: Collection[str]) -> str:
    """The extension of `path`, which must be one of `formats`."""
    kind = Path(path).suffix.lower()
    if kind not in formats:
        raise InputError(f"“{os.fspath(path)}” can't be written: its name must end in {' or '.join(formats)}.")
    return kind


def write_tables(
    tables: Sequence[ExportTable],
    plan: Plan,
    path: str | os.PathLike[str],
    *,
    decimal_comma: bool | None = None,
    progress: OnProgress = unwatched,
    stamp: Stamp | None = None,
) -> None:
    """Write the tables as the sheets of an .xlsx file, or the first of them as a .csv file."""
    kind = format_of(path, (".csv", ".xlsx"))
    with atomic_write(path) as file:
        if kind == ".csv":
            write_csv(tables[0], file, decimal_comma, progress)
        else:
            from fsiw_engine.files.exports.workbook import write_workbook  # XlsxWriter is slow to load

            write_workbook(tables, plan.unit, stamp or Stamp(plan.name), file, progress)
