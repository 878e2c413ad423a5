"""What each column is for. Only a column that nothing speaks against becomes a machine."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import islice, pairwise
from statistics import median

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading import headings
from fsiw_engine.files.reading.cells import UNIT_WORDS, quoted
from fsiw_engine.files.reading.header import counts_up
from fsiw_engine.files.reading.layout import adds_up
from fsiw_engine.files.reading.options import TIME_ROLES, ReadOptions, Role
from fsiw_engine.files.reading.table import Kind, Row, Table, kind, listed, text_of, whole

_SAMPLE = 500
_FIELDS: tuple[Role, ...] = ("job", "family", "quantity", "release", "due", "note", "machine", "step", "unit")


class _Column:
    def __init__(self, index: int, text: str, cells: Row, given: Role | None) -> None:
        self.index, self.text, self.cells = index, text, cells
        self.heading = headings.understand(text)
        self.role, self.given = given, given is not None
        self.sample = list(islice((cell for cell in cells if kind(cell) is not Kind.BLANK), _SAMPLE))
        self.kinds = Counter(map(kind, self.sample))

    @property
    def numeric(self) -> bool:
        return 2 * self.kinds[Kind.NUMBER] >= len(self.sample) > 0

    @property
    def named_as_machine(self) -> bool:
        heading = self.heading
        measured = heading.unit or heading.per_piece or heading.colon
        return bool(measured or heading.role == "time" or headings.is_numbered_machine(self.text))

    @property
    def named_as_station(self) -> bool:
        return self.named_as_machine or headings.is_station(self.text)

    @cached_property
    def distinct(self) -> int:
        return len(set(self.cells) - {""})

    @cached_property
    def wholes(self) -> list[int]:
        """Empty unless all are whole numbers."""
        numbers = [number for cell in self.sample if (number := whole(cell)) is not None]
        return numbers if len(numbers) == len(self.sample) else []

    @property
    def repeats(self) -> bool:
        return 0 < self.distinct <= 0.75 * len(self.cells)


def assign_roles(table: Table, options: ReadOptions, notes: list[str]) -> list[Role]:
    given = given_roles(table, options)
    columns = [_Column(k, table.headings[k], cells, given.get(k)) for k, cells in enumerate(table.columns)]
    _fields_by_heading(columns)
    _find_names(columns, notes)
    _find_times(columns, table.has_header)
    _settle_long_form(columns, notes)
    if kept := [
        table.label(c.index) for c in columns if c.role == "extra" and not c.given and c.heading.role != "extra"
    ]:
        notes.append(f"Kept with the jobs, but not read as machines: {listed(kept, 12)}.")
    roles = [column.role or "extra" for column in columns]
    for index, column in enumerate(columns):
        if roles[index] == "time" and not column.given and (options.per_piece or column.heading.per_piece):
            roles[index] = "per-piece"
    return roles


def given_roles(table: Table, options: ReadOptions) -> dict[int, Role]:
    if not options.columns:
        return {}
    index_of = {str(k + 1): k for k in range(len(table.headings))}
    for spelling in (lambda text: headings.understand(text).name.casefold(), str.casefold, str):
        index_of |= {spelling(heading): k for k, heading in reversed(list(enumerate(table.headings))) if heading}
    index_of |= {f"#{k + 1}": k for k in range(len(table.headings))}
    given = {}
    for name, role in options.columns.items():
        index = index_of.get(name, index_of.get(name.strip().casefold()))
        if index is None:
            known = listed(filter(None, table.headings), 30) or f"1 to {len(table.headings)}"
            raise InputError(f"There is no column {quoted(name)}. The columns are {known}.")
        given[index] = role
    return given


def check_roles(table: Table, roles: Sequence[Role]) -> None:
    for role in _FIELDS:
        if len(twice := [table.label(k) for k, other in enumerate(roles) if other == role]) > 1:
            raise InputError(f"Only one column can have the role “{role}”, but {listed(twice)} do.")
    times = sum(role in TIME_ROLES for role in roles)
    if not times:
        raise InputError("No column holds processing times. There should be one column of numbers for each machine.")
    if "machine" in roles and (times > 1 or "job" not in roles):
        raise InputError("A table with a column of machine names needs a column of jobs and just one column of times.")


def _with(columns: Sequence[_Column], role: Role | None) -> list[_Column]:
    return [column for column in columns if column.role == role]


def _fields_by_heading(columns: Sequence[_Column]) -> None:
    for column in _with(columns, None):
        role = column.heading.role
        if column.heading.exported or role == "extra":
            column.role = role
        elif role == "unit" or (role == "quantity" and column.sample and not column.kinds[Kind.NUMBER]):
            is_unit = column.sample and all(text_of(cell).lower().rstrip(".") in UNIT_WORDS for cell in column.sample)
            if is_unit or role == "unit":
                column.role = "unit" if is_unit and not _with(columns, "unit") else "extra"
    for role in ("family", "quantity", "release", "due", "note"):
        named = [column for column in _with(columns, None) if column.heading.role == role]
        # “Available: yes” is no date, but a column that is plainly called Due has to hold dates.
        named.sort(key=lambda column: not headings.key(column.text).startswith(role))
        for column in named:
            wordy = column.sample and not any(re.search(r"\d", text_of(cell)) for cell in column.sample)
            doubtful = wordy and role not in ("family", "note") and not headings.key(column.text).startswith(role)
            column.role = "extra" if doubtful or _with(columns, role) else role


def _find_names(columns: Sequence[_Column], notes: list[str]) -> None:
    free = [column for column in _with(columns, None) if column.sample]
    if _with(columns, "job") or not free:
        return
    named = [column for column in free if column.heading.role == "job"]
    named = named or [
        column for column in free if headings.is_naming(column.text) or headings.names_both_axes(column.text)
    ]
    if named:
        long = any(column.heading.role in ("machine", "step") for column in free) and len(free) > len(named) + 1
        max(named, key=lambda c: (long and c.repeats, c.distinct, not counts_up(c.cells))).role = "job"
        return
    free = [column for column in free if column.heading.role is None and not column.named_as_machine]
    first = free[0] if free and free[0].index == 0 and len(columns) > 1 else None
    if first and first.numeric and not first.named_as_station and _holds_job_numbers(first, columns):
        first.role = "job"
        if first.text or not columns[1].text:
            notes.append("The first column was taken for the jobs' numbers, not for a machine's times.")
    elif worded := [c for c in free if 2 * c.kinds[Kind.TEXT] > len(c.sample) or (c is first and not c.numeric)]:
        if worded[0].index == 0 or worded[0].distinct == len(worded[0].cells):
            worded[0].role = "job"


def _holds_job_numbers(first: _Column, columns: Sequence[_Column]) -> bool:
    numbers, others = first.wholes, columns[1:]
    if others[0].text and not first.text:
        return True
    if not numbers or len(first.text) == len(others[0].text) == 1:  # machines A, B, C
        return False
    if any(column.heading.role == "machine" for column in others) or _is_bare_long_table(columns):
        return True
    if len(set(numbers)) < len(numbers):
        return False
    rising = all(a < b for a, b in pairwise(numbers))
    return (
        (len(numbers) > 2 and counts_up(first.sample))
        or (len(numbers) > 4 and sorted(numbers) == list(range(1, len(numbers) + 1)))
        or (rising and len(numbers) > (2 if min(numbers) > 99 and numbers[-1] - numbers[0] < 2 * len(numbers) else 7))
        or (bool(first.text) and all(c.named_as_machine or c.role for c in others) and len(others) > 1)
        or _holds_codes(first, others)
    )


def _holds_codes(column: _Column, others: Sequence[_Column]) -> bool:
    """Order or drawing numbers: with leading zeros, or of one length and far above the times."""
    numbers = column.wholes
    lengths = {len(text_of(cell)) for cell in column.sample}
    if not numbers or len(lengths) > 1 or min(lengths) < 3:
        return False
    if any(text_of(cell).startswith("00") for cell in column.sample):
        return not all(text_of(cell).startswith("0") for other in others[:3] for cell in other.sample[:1])
    sizes = [len(re.split(r"\D", text_of(cell))[0]) for other in others[:20] for cell in other.sample[:20]]
    sizes = [size for size in sizes if size]
    return min(lengths) > 3 and bool(sizes) and min(lengths) >= median(sizes) + 2


def _find_times(columns: Sequence[_Column], has_header: bool) -> None:
    free = _with(columns, None)
    measured = [column for column in columns if column.heading.unit or column.heading.exported]
    exported = any(column.heading.exported for column in columns)
    doubtful = []
    for column in free:
        name = column.heading.name
        if column.heading.role in ("machine", "step", "job") or (column.text and headings.is_other(name)):
            column.role = "extra"
        elif column.named_as_machine and not (
            column.kinds[Kind.DATE] and not column.kinds[Kind.NUMBER] and column.heading.role
        ):
            column.role = "time"
        elif column.named_as_station and (
            column.numeric or not column.sample or (len(column.sample) < 3 and not column.kinds[Kind.DATE])
        ):
            column.role = "extra" if exported and not column.numeric else "time"
        elif not column.numeric or (has_header and not column.text) or (len(measured) > 1 and not exported):
            doubtful.append(column)
        else:
            column.role = "extra" if _holds_codes(column, [other for other in free if other is not column]) else "time"
    times = [column.index for column in _with(columns, "time")] or [0]
    for column in doubtful:
        inside = times[0] < column.index < times[-1]
        only_words = len(column.sample) > 1 and not column.kinds[Kind.NUMBER]
        unheaded = not any(other.text for other in columns[1:])
        column.role = "time" if (inside and not only_words) or (unheaded and column.numeric) else "extra"
    _drop_row_sums(_with(columns, "time"))


def _drop_row_sums(times: Sequence[_Column]) -> None:
    if len(times) > 2 and len(times[0].cells) > 2:
        last = times[-1]
        plain = not last.given and not last.heading.exported and not headings.is_numbered_machine(last.text)
        if plain and not headings.is_station(last.text) and (last.text or len(last.cells) > 4):
            if adds_up(last.cells[:_SAMPLE], [column.cells for column in times[:-1]]):
                last.role = "extra"


def _settle_long_form(columns: Sequence[_Column], notes: list[str]) -> None:
    """One row per operation: a job, a machine and a time."""
    free = [column for column in columns if not column.given and column.sample and column.role in ("extra", "time")]
    jobs = _with(columns, "job")
    if any(column.heading.exported for column in columns):
        return
    machine = next(iter(_with(columns, "machine")), None) or _machine_names(columns, free, jobs, notes)
    if machine is None:
        return
    machine.role = "machine"
    for column in free:
        if column.heading.role == "step" and column is not machine and column.wholes and not _with(columns, "step"):
            column.role = "step"
    times = [column for column in columns if column.role in TIME_ROLES]
    times.sort(key=lambda c: (not c.given, c.heading.role != "time", not c.named_as_machine, -c.index))
    for column in times[1:]:
        column.role = column.role if column.given else "extra"


def _machine_names(
    columns: Sequence[_Column], free: Sequence[_Column], jobs: Sequence[_Column], notes: list[str]
) -> _Column | None:
    times = [column for column in columns if column.role in TIME_ROLES]
    if not jobs or not times:
        return None
    several_rows = jobs[0].distinct < len(jobs[0].cells)
    says_time = any(column.heading.role == "time" for column in times)
    named = [column for column in free if column.heading.role in ("machine", "step")]
    named.sort(key=lambda column: (column.heading.role != "machine", column.numeric))
    if named and (says_time or len(times) == 1 or jobs[0].repeats):
        if several_rows or (named[0].heading.role == "machine" and len(times) == 1):
            return named[0]
    if _is_bare_long_table(columns):
        guess = columns[1]
    elif len(times) == 1 and jobs[0].repeats:
        worded = [c for c in free if c.repeats and not c.numeric and _pairs_differ(jobs[0], c)]
        if not worded:
            return None
        guess = worded[0]
    else:
        return None
    if guess.given:
        return None
    notes.append(f"Each row was taken for one operation, with the machine in column {guess.index + 1}.")
    return guess


def _is_bare_long_table(columns: Sequence[_Column]) -> bool:
    """Job, machine, time, without a header that says so."""
    if len(columns) != 3 or any(column.named_as_machine for column in columns[:2]):
        return False
    jobs, machines, _ = columns
    if not (jobs.repeats and machines.repeats and _pairs_differ(jobs, machines)):
        return False
    numbered = not machines.numeric or counts_up([str(number) for number in sorted(set(machines.wholes))])
    return numbered and len(jobs.cells) >= 0.6 * jobs.distinct * machines.distinct


def _pairs_differ(jobs: _Column, machines: _Column) -> bool:
    return len(set(zip(jobs.cells, machines.cells, strict=True))) == len(jobs.cells)
