"""Files as people save them, in stages: sources → cells → layout → proposal → interpreter.

`sources` turns bytes into the `cells` of each table, and `layout` finds the table among them. With the help of `words`,
`proposal` says what the tables and columns mean, as a `Reading`. The `interpreter` makes a Plan by that alone.
"""

import os
from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Unpack

from fsiw_engine.errors import InputError
from fsiw_engine.files.plan_file import SUFFIX, load_plan, plan_from_bytes
from fsiw_engine.files.reading.cells.grid import MOST_BYTES
from fsiw_engine.files.reading.examining import Examination, examine
from fsiw_engine.files.reading.options import ReadKeywords, ReadOptions
from fsiw_engine.files.reading.sources.source import Part, Source, check_bytes
from fsiw_engine.model.calendar import Calendar
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.edits.clock import converted_to, with_calendar, with_unit
from fsiw_engine.planning.edits.known_line import new_plan_on, usual_start
from fsiw_engine.planning.edits.line import with_overtaking
from fsiw_engine.planning.questions import OpenQuestions

__all__ = [
    "MOST_BYTES",
    "Examination",
    "ReadOptions",
    "Source",
    "examine",
    "instance_names",
    "open_source",
    "read",
    "read_bytes",
]

FilePath = str | os.PathLike[str]
_ONLY_FOR_TABLES = "Of the options for reading, a plan file takes only a unit, a start, a time zone and overtaking."


def read(
    path: FilePath,
    *,
    routings: FilePath | Sequence[FilePath] | None = None,
    line: Plan | None = None,
    **options: Unpack[ReadKeywords],
) -> Plan:
    """A plan from a plan file, CSV, text, a workbook or a zip of those.

    Raises `OpenQuestions` where the files leave open what changes the work, the dates or the order of urgency. Give
    its `answers` as an option. `plan.reading` has what was decided, and `plan.notes` what was left out.

    Args:
        path: The file with the orders.
        routings: One or more files with the routings, items, work centres or changeovers. If one is a plan file,
            the result is a new plan on its line and with its items.
        line: A plan whose items the orders may name, in place of having times or routings, and whose `reading`
            says what the files mean.
        options: As docs/importing.md describes them, such as `unit="minutes"` or `overtaking=True`.
    """
    path, chosen = Path(path), ReadOptions(**options)
    others = [Path(other) for other in ([routings] if isinstance(routings, str | os.PathLike) else routings or ())]
    if _is_plan_file(path.name):
        if others:
            raise InputError(_ONLY_FOR_TABLES)
        return _adjusted(load_plan(path), chosen)
    earlier = [load_plan(other) for other in others if _is_plan_file(other.name)]
    more = [open_source(other) for other in others if not _is_plan_file(other.name)]
    if not earlier:
        return _plan_of(open_source(path), chosen, more, line)
    usual = replace(
        chosen, unit=None if earlier[0].unit else chosen.unit, start=chosen.start or usual_start(earlier[0])
    )
    plan = new_plan_on(earlier[0], _plan_of(open_source(path), usual, more, earlier[0], booked=()))
    return _adjusted(plan, ReadOptions(unit=chosen.unit, time_zone=chosen.time_zone, overtaking=chosen.overtaking))


def read_bytes(data: bytes, name: str, options: ReadOptions | None = None) -> Plan:
    """As `read`, for a file that is in memory. Its `name` tells a plan file from a table."""
    if _is_plan_file(name):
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
    """The file's bytes, for `examine`."""
    try:
        check_bytes(path.stat().st_size, f"{path.name}: the file has")
        with path.open("rb") as file:
            return Source(file.read(MOST_BYTES + 1), path.name)
    except FileNotFoundError:
        raise InputError(f"There is no file “{path}”.") from None
    except OSError as error:
        cause = "it is a folder." if path.is_dir() else f"{error.strerror}. Is it open in another program?"
        raise InputError(f"“{path}” can't be read: {cause}") from None


def _is_plan_file(name: str) -> bool:
    return name.lower().endswith(SUFFIX)


def _adjusted(plan: Plan, options: ReadOptions) -> Plan:
    """A saved plan in another unit, from another start, in another zone, or with or without overtaking."""
    unit, start, overtaking = options.unit, options.start, options.overtaking
    if replace(options, joins=(), answers={}) != ReadOptions(
        unit=unit, start=start, time_zone=options.time_zone, overtaking=overtaking
    ):
        raise InputError(_ONLY_FOR_TABLES)
    if unit:
        plan = converted_to(plan, unit) if plan.unit else with_unit(plan, unit)
    if start or options.time_zone is not None:
        plan = _with_start_and_zone(plan, options.settled(plan.calendar))
    return plan if overtaking in (None, plan.overtaking) else with_overtaking(plan, bool(overtaking))


def _with_start_and_zone(plan: Plan, options: ReadOptions) -> Plan:
    if plan.calendar:
        start = options.start or plan.calendar.start
        return with_calendar(plan, replace(plan.calendar, start=start, zone=options.zone))
    return with_calendar(plan, Calendar(options.start, zone=options.zone)) if options.start else plan


def _plan_of(
    source: Source,
    options: ReadOptions,
    more: Sequence[Source] = (),
    line: Plan | None = None,
    booked: Container[str] | None = None,
) -> Plan:
    found = examine(source, options, more, line, booked)
    if found.is_open:
        raise OpenQuestions(found.questions)
    if found.plan is None:
        raise InputError(f"{found.place}: {found.problem}")
    return found.plan


def _first_number(data: bytes) -> int:
    return int(b"".join(data[:20].split()[:1]) or 0)
