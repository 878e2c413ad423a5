"""Files as people save them, in stages: bytes, cells, a table, the roles of its columns, a Plan.

source (with encoding, delimited, program_text, workbook) → research or layout (with header, other_rows, adjoining,
orientation) → roles → assemble (with values, conventions, routes).
"""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePath
from typing import Unpack

from fsiw_engine.errors import InputError
from fsiw_engine.files.plan_file import SUFFIX, load_plan, plan_from_bytes
from fsiw_engine.files.reading.cells.grid import MOST_BYTES, HeadedTable
from fsiw_engine.files.reading.layout.table import find_table
from fsiw_engine.files.reading.meaning.assemble import assemble
from fsiw_engine.files.reading.meaning.roles import assign_roles, check_roles
from fsiw_engine.files.reading.options import ReadKeywords, ReadOptions, Role
from fsiw_engine.files.reading.sources.research import Block, block_table
from fsiw_engine.files.reading.sources.source import Part, Source, check_bytes
from fsiw_engine.model.calendar import Calendar
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.edits.clock import converted_to, with_calendar, with_unit

__all__ = [
    "MOST_BYTES",
    "ReadOptions",
    "Reading",
    "Source",
    "examine",
    "instance_names",
    "open_source",
    "read",
    "read_bytes",
]


@dataclass
class Reading:
    """How far the reader got. It has either a plan or a problem."""

    part: Part
    table: HeadedTable | None = None
    roles: tuple[Role, ...] = ()
    plan: Plan | None = None
    problem: InputError | None = None

    @property
    def is_benchmark(self) -> bool:
        return isinstance(self.part.cells, Block)


def read(path: str | os.PathLike[str], **options: Unpack[ReadKeywords]) -> Plan:
    """A plan from a plan file, CSV, text, XLSX or a zip of those. `plan.notes` says what had to be assumed."""
    path = Path(path)
    if path.suffix.lower() == SUFFIX:
        return _adjusted(load_plan(path), ReadOptions(**options))
    return _plan_of(open_source(path), ReadOptions(**options))


def read_bytes(data: bytes, name: str, options: ReadOptions | None = None) -> Plan:
    if name.lower().endswith(SUFFIX):
        return _adjusted(plan_from_bytes(data, name), options or ReadOptions())
    return _plan_of(Source(data, name), options or ReadOptions())


def instance_names(data: bytes, name: str) -> tuple[str, ...]:
    """Empty unless the file holds several instances."""
    if not data.translate(None, b"0123456789 \t\r\n") and data.strip().count(b"\n") <= _first_number(data):
        return ()  # nothing but numbers, and no more rows than one instance has
    part = Part(PurePath(name).stem)
    with suppress(InputError):
        Source(data, name).load(ReadOptions(), part)
    return tuple(part.instances)


def open_source(path: Path) -> Source:
    try:
        check_bytes(path.stat().st_size, f"{path.name}: the file has")
        with path.open("rb") as file:
            return Source(file.read(MOST_BYTES + 1), path.name)
    except FileNotFoundError:
        raise InputError(f"There is no file “{path}”.") from None
    except OSError as error:
        cause = "it is a folder." if path.is_dir() else f"{error.strerror}. Is it open in another program?"
        raise InputError(f"“{path}” can't be read: {cause}") from None


def examine(source: Source, options: ReadOptions) -> Reading:
    """Read without raising, for a preview that shows what was understood also when something is wrong."""
    reading = Reading(part := Part(PurePath(source.name).stem))
    try:
        cells = source.load(options, part)
        if isinstance(cells, Block):
            reading.table = block_table(cells, options.jobs_in, part.notes)
        else:
            reading.table = find_table(cells, options, part.notes)
        reading.roles = tuple(assign_roles(reading.table, options, part.notes))
        check_roles(reading.table, reading.roles)
        reading.plan = assemble(reading.table, reading.roles, part.name, options, part.notes)
    except InputError as error:
        reading.problem = error
    return reading


def _adjusted(plan: Plan, options: ReadOptions) -> Plan:
    """A saved plan in another unit, or from another start."""
    unit, start = options.unit, options.start
    if options != ReadOptions(unit=unit, start=start):
        raise InputError("Of the options for reading, only --unit and --start apply to a plan file.")
    if unit:
        plan = converted_to(plan, unit) if plan.unit else with_unit(plan, unit)
    if start:
        plan = with_calendar(plan, replace(plan.calendar, start=start) if plan.calendar else Calendar(start))
    return plan


def _plan_of(source: Source, options: ReadOptions) -> Plan:
    reading = examine(source, options)
    if reading.plan is None:
        part = reading.part
        within = f", sheet “{part.sheet}”" if len(part.sheets) > 1 and part.sheet else ""
        within += f", instance “{part.instance}”" if part.instance else ""
        raise InputError(f"{source.name}{within}: {reading.problem}")
    return reading.plan


def _first_number(data: bytes) -> int:
    return int(b"".join(data[:20].split()[:1]) or 0)
