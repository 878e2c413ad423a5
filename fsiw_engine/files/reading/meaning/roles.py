"""What each column is for. Only a column that nothing speaks against becomes a machine."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import HeadedTable, Kind, listed, text_of
from fsiw_engine.files.reading.cells.numbers import UNIT_WORDS, quoted
from fsiw_engine.files.reading.layout.header import counts_up
from fsiw_engine.files.reading.layout.other_rows import adds_up
from fsiw_engine.files.reading.meaning.column import SAMPLE, ColumnProfile, having
from fsiw_engine.files.reading.meaning.long_form import is_bare_long_table, settle_long_form
from fsiw_engine.files.reading.options import SINGLE_ROLES, TIME_ROLES, ReadOptions, Role
from fsiw_engine.files.reading.words import headings, vocabulary

_JOB_FIELDS: tuple[Role, ...] = ("family", "quantity", "release", "due", "note")


def assign_roles(table: HeadedTable, options: ReadOptions, notes: list[str]) -> list[Role]:
    given = _given_roles(table, options)
    columns = [ColumnProfile(k, table.headings[k], cells, given.get(k)) for k, cells in enumerate(table.columns)]
    _find_marked(columns)
    for role in _JOB_FIELDS:
        _find_field(columns, role)
    _find_due_by_its_dates(columns, notes)
    _find_names(columns, notes)
    _find_pairs(columns, notes)
    _find_times(columns)
    settle_long_form(columns, notes)
    _find_overall_times(columns)
    if kept := [table.label(c.index) for c in having(columns, "extra") if not c.given and c.heading.role != "extra"]:
        notes.append(f"Kept with the jobs, but not read as machines: {listed(kept, 12)}.")
    _note_doubts(columns, notes)
    for column in having(columns, "time"):
        if options.per_piece or (column.heading.per_piece and not column.given):
            column.role = "per-piece"
    _note_piece_hints(columns, notes)
    return [column.role or "extra" for column in columns]


def check_roles(table: HeadedTable, roles: Sequence[Role]) -> None:
    for role in SINGLE_ROLES:
        if len(twice := [table.label(k) for k, other in enumerate(roles) if other == role]) > 1:
            raise InputError(f"Only one column can have the role “{role}”, but {listed(twice)} do.")
    times = sum(role in TIME_ROLES for role in roles)
    if not times:
        raise InputError("No column holds processing times. There should be one column of numbers for each machine.")
    if "machine" in roles and (times > 1 or "job" not in roles):
        raise InputError("A table with a column of machine names needs a column of jobs and just one column of times.")


def _given_roles(table: HeadedTable, options: ReadOptions) -> dict[int, Role]:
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


def _find_marked(columns: Sequence[ColumnProfile]) -> None:
    """The columns that an export has marked, and one that gives each row's unit."""
    for column in having(columns, None):
        role = column.heading.role
        if column.heading.exported or role == "extra":
            column.role = role
        elif role in ("unit", "quantity") and column.sample and not having(columns, "unit"):
            are_units = all(text_of(cell).lower().rstrip(".") in UNIT_WORDS.keys() - {"m"} for cell in column.sample)
            column.role = "unit" if are_units else None


def _find_field(columns: Sequence[ColumnProfile], role: Role) -> None:
    def plainly_named(column: ColumnProfile) -> bool:
        return headings.key(column.text).startswith(role)

    named = [column for column in having(columns, None) if column.heading.role == role]
    for column in sorted(named, key=plainly_named, reverse=True):
        # “Available: yes” is no date, but a column that is called Due has to hold dates.
        unfit = role not in ("family", "note") and 0 < column.words == len(column.sample) and not plainly_named(column)
        column.role = "extra" if unfit or having(columns, role) else role


def _find_due_by_its_dates(columns: Sequence[ColumnProfile], notes: list[str]) -> None:
    """“Ship” or “Need” above numbers may be anything, but above dates it is a promise."""
    dated = [column for column in having(columns, None) if 0 < column.kinds[Kind.DATE] == len(column.sample)]
    hinted = [column for column in dated if headings.hints_at_due(column.text)]
    if len(hinted) == 1 and not having(columns, "due") and not any(column.heading.exported for column in columns):
        hinted[0].role = "due"
        notes.append(f"{quoted(hinted[0].text)} was read as the due date.")


def _find_names(columns: Sequence[ColumnProfile], notes: list[str]) -> None:
    free = [column for column in having(columns, None) if not column.named_as_machine and column.sample]
    if having(columns, "job") or not free:
        return
    named = [column for column in free if column.heading.role == "job"]
    if not named and columns[0] in free and headings.is_also_order(columns[0].text) and not counts_up(columns[0].cells):
        named = [columns[0]]
    if named := named or [c for c in free if headings.is_naming(c.text)]:
        long = any(column.heading.role in ("machine", "step") for column in free) and any(c.repeats for c in named)
        long = long and sum(column.numeric and column.heading.role is None for column in columns) < 2
        max(named, key=lambda c: (c.repeats, -c.index) if long else (c.distinct, not counts_up(c.cells))).role = "job"
        return
    first = columns[0]
    if first in free and first.heading.role is None and len(columns) > 1:
        if not first.numeric or 2 * first.kinds[Kind.TEXT] >= len(first.sample):
            first.role = "job"
            return
        if not first.named_as_station and _holds_job_numbers(columns):
            first.role = "job"
            if first.text or not columns[1].text:
                notes.append("The first column was taken for the jobs' numbers, not for a machine's times.")
            return
    for column in free:
        if column.heading.role is None and column.kinds[Kind.TEXT] and column.distinct == len(column.cells) > 1:
            column.role = None if column.numeric or column.named_as_station else "job"
            return


def _holds_job_numbers(columns: Sequence[ColumnProfile]) -> bool:
    first, *others = columns
    numbers = first.wholes
    if others[0].text and not first.text:
        return True
    if not numbers or len(first.text) == len(others[0].text) == 1:  # machines A, B, C
        return False
    if any(column.heading.role == "machine" for column in others) or is_bare_long_table(columns):
        return True
    if len(set(numbers)) < len(numbers):
        return False
    close_together = min(numbers) > 99 and max(numbers) - min(numbers) < 2 * len(numbers)
    return (
        (len(numbers) > 2 and counts_up(first.sample))
        or (len(numbers) > 4 and sorted(numbers) == list(range(1, len(numbers) + 1)))
        or (len(numbers) > (2 if close_together else 7) and all(a < b for a, b in pairwise(numbers)))
        or (len(others) > 1 and all(column.named_as_machine or column.role for column in others))
        or _holds_codes(first, others)
    )


def _holds_codes(column: ColumnProfile, others: Sequence[ColumnProfile]) -> bool:
    """Order or drawing numbers, and dates as numbers: with leading zeros, or of one length and far above the times."""
    lengths = {len(text_of(cell)) for cell in column.sample[:50]}
    if len(lengths) != 1 or min(lengths) < 3 or not column.wholes:
        return False
    beside = [text_of(cell) for other in others[:20] if other is not column for cell in other.sample[:20]]
    if any(text_of(cell).startswith("00") for cell in column.sample):
        return not any(text.startswith("0") and text.isdecimal() and len(text) > 1 for text in beside)
    digits = [len(match[0]) for text in beside if (match := re.match(r"\d+", text))]
    irregular = column.distinct == len(column.cells) or any(number % 10 for number in column.wholes)
    stands_out = irregular and len(column.cells) > 2 and any(other.named_as_station for other in others)
    return bool(digits) and min(lengths) >= max(median(digits) + 2, 4 if stands_out or not column.index else 5)


def _find_pairs(columns: Sequence[ColumnProfile], notes: list[str]) -> None:
    """Machine-time pairs, without the line that gives the size."""
    free = having(columns, None)
    numbers = free[::2]
    paired = len(free) >= 4 and len(free) % 2 == 0 and len(free[0].cells) > 1
    if paired and counts_up([c.cells[0] for c in numbers]) and all(column.distinct == 1 for column in numbers):
        notes.append("Every other column holds the same machine number for all jobs, and was left out.")
        for column in numbers:
            column.role = "ignore"


def _find_times(columns: Sequence[ColumnProfile]) -> None:
    free = having(columns, None)
    exported = any(column.heading.exported for column in columns)
    # Beside “M1, M2” or “Saw (min), Drill (min)”, a heading of another pattern is something else.
    patterned = not exported and sum(column.named_as_machine for column in free) > 1
    has_start = any(headings.key(column.text) == "start" for column in free)
    headed = any(column.text for column in columns[1:])
    for column in free:
        name, role = column.heading.name, column.heading.role
        other = headings.is_other_time(name) if column.heading.unit else headings.is_other(name)
        if role in ("job", "unit") or other or (has_start and headings.key(name) == "finish"):
            column.role = "extra"
        elif role in ("machine", "step"):
            continue
        elif column.named_as_machine or (column.named_as_station and not exported and _may_be_times(column)):
            column.role = "time"
        elif column.numeric and (column.named_as_station or not (patterned or (headed and not column.text))):
            column.role = "extra" if _holds_codes(column, free) else "time"
    times = [column.index for column in having(columns, "time")] or [0]
    for column in having(columns, None):  # in doubt, a column between two machines is one too
        column.role = "time" if times[0] < column.index < times[-1] and _may_be_times(column) else "extra"
    if len(machines := having(columns, "time")) > 2 and _is_row_total(machines[-1], machines[:-1]):
        machines[-1].role = "extra"


def _find_overall_times(columns: Sequence[ColumnProfile]) -> None:
    """Beside a column for each station, “Cycle time” or “Duration” is about the whole job."""
    machines = having(columns, "time")
    overall = [c for c in machines if c.heading.role == "time" and len(c.heading.name) > 2 and not c.heading.exported]
    if len(overall) == 1 and len(machines) > 2 and not overall[0].given:
        overall[0].role = "extra"


def _note_piece_hints(columns: Sequence[ColumnProfile], notes: list[str]) -> None:
    per_order = [column for column in having(columns, "time") if not column.given and not column.heading.exported]
    hinted = [c.text for c in per_order if not vocabulary.PIECE_HINTS.isdisjoint(headings.words_of(c.text))]
    if hinted and having(columns, "quantity"):
        notes.append(f"Read as times for the whole order, though they may be per piece: {listed(hinted)}.")


def _note_doubts(columns: Sequence[ColumnProfile], notes: list[str]) -> None:
    machines = [column for column in having(columns, "time") if not column.given and not column.heading.exported]
    unknown = [column.text for column in machines if column.text and not column.named_as_station]
    if having(columns, "machine"):
        unknown = [text for text in unknown if not headings.mentions_time(text)]
    if strangers := headings.outside_any_series(unknown):
        also = "Also read" if len(strangers) < len(machines) else "Read"
        notes.append(f"{also} as a machine's times: {listed(strangers, 12)}.")
    numbered = [headings.words_of(column.text)[-1] for column in machines if headings.is_numbered_machine(column.text)]
    numbers = [int(word) for word in numbered if word.isdecimal()]
    if numbers != sorted(numbers):
        notes.append("The machines follow each other in the order of the table, not in that of their numbers.")
    names = [headings.key(column.text) for column in machines]
    if headings.key(columns[0].text) in vocabulary.PIVOT_CORNERS and len(names) > 1 and names == sorted(names):
        notes.append("A pivot table sorts its columns by name. Check that the machines are in the order of the line.")
    for column in having(columns, "release", "due"):
        if not column.given and column.numeric and headings.key(column.text) in vocabulary.ALSO_STATIONS:
            notes.append(f"{quoted(column.text)} was read as the {column.role} date, not as a machine's times.")


def _may_be_times(column: ColumnProfile) -> bool:
    """Rather refuse a few cells than lose a machine."""
    return bool(column.kinds[Kind.NUMBER]) or (len(column.sample) < 3 and not column.kinds[Kind.DATE])


def _is_row_total(last: ColumnProfile, others: Sequence[ColumnProfile]) -> bool:
    if last.given or last.heading.exported or headings.is_numbered_machine(last.text) or headings.is_station(last.text):
        return False
    return len(last.cells) > (2 if last.text else 4) and adds_up(last.cells[:SAMPLE], [other.cells for other in others])
