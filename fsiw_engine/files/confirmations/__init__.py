"""A file of confirmations, as one booking for each row. `proposal` guesses a `Layout`; the rest only follows it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from fsiw_engine.errors import InputError
from fsiw_engine.files.confirmations.bookings import bookings_of
from fsiw_engine.files.confirmations.layout import ProgressRole
from fsiw_engine.files.confirmations.proposal import headed_table, propose
from fsiw_engine.files.confirmations.rows import read_rows
from fsiw_engine.files.reading import ReadOptions, Source, open_source
from fsiw_engine.files.reading.cells.grid import CellGrid, HeadedTable
from fsiw_engine.files.reading.sources.source import Part
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation

__all__ = ["ProgressReading", "ProgressRole", "examine_progress", "progress_in", "read_progress"]


@dataclass
class ProgressReading:
    """How far a file was understood, for a preview. It has either confirmations or a problem."""

    table: HeadedTable | None = None
    roles: tuple[ProgressRole, ...] = ()
    confirmations: list[Confirmation] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problem: InputError | None = None
    export: str = ""  # the kind of export that it was recognised as


def read_progress(path: str | os.PathLike[str], plan: Plan) -> list[Confirmation]:
    """The bookings in a CSV or XLSX file, one for each row, for `start_day`.

    Args:
        path: It has the columns Order, Station, Start and End, or an ERP's own. docs/confirmations.md has them all.
        plan: Gives the names of the stations and machines, the time zone, and the unit of bare numbers.
    """
    return progress_in(Path(path), plan).confirmations


def progress_in(path: Path, plan: Plan, options: ReadOptions | None = None) -> ProgressReading:
    """`read_progress` with the notes on what was assumed."""
    reading = examine_progress(open_source(path), plan, options)
    if reading.problem:
        raise InputError(f"{path.name}: {reading.problem}")
    return reading


def examine_progress(
    source: Source, plan: Plan, options: ReadOptions | None = None, roles: Mapping[int, ProgressRole] | None = None
) -> ProgressReading:
    """Read without raising. `roles` corrects what some columns were taken for."""
    reading, part, options = ProgressReading(), Part(source.name), options or ReadOptions()
    try:
        grid = source.load(replace(options, header=False), part)
        reading.notes += part.notes
        if not isinstance(grid, CellGrid) or not grid.rows:
            raise InputError("The file has no table of confirmations.")
        table = reading.table = headed_table(grid)
        layout = propose(table, plan).corrected(roles or {}).corrected(_ignored(table, options))
        reading.roles, reading.export = layout.roles, layout.export.name
        rows = read_rows(table, layout, plan, options, reading.notes)
        reading.confirmations = bookings_of(rows, table, layout, plan)
    except InputError as error:
        reading.problem = error
    return reading


def _ignored(table: HeadedTable, options: ReadOptions) -> dict[int, ProgressRole]:
    """The columns that the options set to ignore, by heading or by number."""
    ignored = {name for name, role in options.columns.items() if role == "ignore"}
    return {k: "ignore" for k, heading in enumerate(table.headings) if {heading, str(k + 1)} & ignored}
