"""What each column is for. Only a column that nothing speaks against becomes a machine."""

from collections.abc import Mapping, Sequence
from datetime import date

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.dates import fold, parse_week
from fsiw_engine.files.reading.cells.grid import Doubt, HeadedTable, Kind, listed, text_of
from fsiw_engine.files.reading.cells.numbers import UNIT_WORDS, quoted
from fsiw_engine.files.reading.layout.header import counts_up
from fsiw_engine.files.reading.layout.other_rows import adds_up
from fsiw_engine.files.reading.meaning.column import SAMPLE, ColumnProfile, having, profiles
from fsiw_engine.files.reading.meaning.date_cells import names_weeks
from fsiw_engine.files.reading.meaning.fields import are_priorities
from fsiw_engine.files.reading.meaning.long_form import find_names, holds_codes, settle_long_form
from fsiw_engine.files.reading.meaning.work import find_rates, find_standard_values, settle_steps
from fsiw_engine.files.reading.options import RUN_ROLES, SINGLE_ROLES, WAIT_ROLES, Role, TableUse
from fsiw_engine.files.reading.words import headings, routing_words, vocabulary
from fsiw_engine.files.reading.words.routing_headings import standard_value

_JOB_FIELDS: tuple[Role, ...] = ("family", "quantity", "release", "due", "note")
_ITEM_FIELDS: tuple[Role, ...] = ("family",)
_UNIT_NOUNS = vocabulary.ROLE_WORDS["unit"] | {"un", "vge", "me"}


def assign_roles(
    table: HeadedTable,
    given: Mapping[int, Role],
    notes: list[str],
    use: TableUse | None = None,
    *,
    per_piece: bool = False,
) -> list[Role]:
    """The role of each column.

    Args:
        given: The roles that the planner, or the join with another table, gives to some columns.
        use: What the table is for, where it is joined to another. None for one that has both jobs and times.
        per_piece: The planner says that all times are for one piece.
    """
    columns = profiles(table, given)
    of_items = use in ("routings", "items") and not having(columns, "job")
    _find_marked(columns)
    for role in _ITEM_FIELDS if of_items else _JOB_FIELDS:
        _find_field(columns, role)
    if not of_items:
        _find_due_by_its_dates(columns, notes)
        _find_priority(columns)
        find_names(columns, notes, sure_only=use is not None)
    multiplied = use == "routings" or bool(having(columns, "quantity"))
    if use in (None, "routings"):
        _find_work(columns, notes, of_items=of_items, multiplied=multiplied)
    if use == "orders":
        _find_quantity_by_its_numbers(columns, notes)
        for column in [c for c in having(columns, None, "extra") if c.routing_role == "batch" and not c.given][:1]:
            column.role = "batch" if column.numeric else "extra"
    elif use is None and having(columns, "machine") and having(columns, "setup", "rate", "base", "batch"):
        for column in [c for c in having(columns, "extra") if c.routing_role == "item" and not c.given][:1]:
            column.role = "item"
    for column in having(columns, None):
        column.role = "extra"
    _note_extras(table, columns, notes)
    _note_doubts(columns, notes)
    for column in having(columns, "time"):
        if per_piece or (column.heading.per_piece and not column.given):
            column.role = "per-piece"
    _note_piece_hints(columns, notes)
    return [column.role or "extra" for column in columns]


def check_roles(table: HeadedTable, roles: Sequence[Role], *, timed: bool = True) -> None:
    """Refuse roles that make no table; if it is `timed`, also those that give no times."""
    for role in SINGLE_ROLES:
        if len(twice := [table.label(k) for k, other in enumerate(roles) if other == role]) > 1:
            raise InputError(f"Only one column can have the role “{role}”, but {listed(twice)} do.")
    times = sum(role in RUN_ROLES for role in roles)
    if timed and not times:
        raise InputError(
            "No column holds processing times. There should be one column of numbers for each machine, "
            "or a second table or file with the routings of the orders' items."
        )
    if "machine" in roles and (times != 1 or roles.count("setup") > 1 or {"job", "item"}.isdisjoint(roles)):
        raise InputError("A table with a column of machine names needs a column of jobs and just one column of times.")


def given_roles(table: HeadedTable, columns: Mapping[str, Role]) -> dict[int, Role]:
    """The planner's roles by the columns' places. `columns` has them by heading, or by number from 1."""
    if not columns:
        return {}
    index_of = {str(k + 1): k for k in range(len(table.headings))}
    for spelling in (lambda text: headings.understand(text).name.casefold(), str.casefold, str):
        index_of |= {spelling(heading): k for k, heading in reversed(list(enumerate(table.headings))) if heading}
    index_of |= {f"#{k + 1}": k for k in range(len(table.headings))}
    given = {}
    for name, role in columns.items():
        index = index_of.get(name, index_of.get(name.strip().casefold()))
        if index is None:
            known = listed(filter(None, table.headings), 30) or f"1 to {len(table.headings)}"
            raise InputError(f"There is no column {quoted(name)}. The columns are {known}.")
        given[index] = role
    return given


def _find_marked(columns: Sequence[ColumnProfile]) -> None:
    """The columns that an export has marked, and those that give each row's unit."""
    for column in having(columns, None):
        role = column.heading.role
        if column.heading.exported or role in ("extra", "on-machine"):
            column.role = role
        elif role in ("unit", "quantity") or not _UNIT_NOUNS.isdisjoint(headings.words_of(column.text)):
            words = {fold(text_of(cell)).rstrip(".") for cell in column.sample}
            column.role = "unit" if words and words <= UNIT_WORDS.keys() - {"m"} | {"day", "days"} else None


def _find_field(columns: Sequence[ColumnProfile], role: Role) -> None:
    def plainly_named(column: ColumnProfile) -> bool:
        return headings.key(column.text).startswith(role)

    def claim(column: ColumnProfile) -> tuple[bool, ...]:
        words = headings.words_of(column.text)
        return routing_words.OTHER_QUANTITIES.isdisjoint(words), column.routing_role != "batch", plainly_named(column)

    named = [c for c in having(columns, None) if c.heading.role == role and c.routing_role != "base"]
    for column in sorted(named, key=claim, reverse=True):
        # “Available: yes” is no date, but a column that is called Due has to hold dates.
        unfit = role not in ("family", "note") and 0 < column.words == len(column.sample) and not plainly_named(column)
        column.role = "extra" if unfit or having(columns, role) else role


def _find_due_by_its_dates(columns: Sequence[ColumnProfile], notes: list[str]) -> None:
    """“Ship” or “Need” above numbers may be anything, but above dates it is a promise."""
    dated = [column for column in having(columns, None) if 0 < column.kinds[Kind.DATE] == len(column.sample)]
    hinted = [column for column in dated if headings.hints_at_due(column.text)] or [
        column
        for column in having(columns, None)
        if (names_weeks(column.text) or headings.hints_at_due(column.text))
        and column.sample
        and all(parse_week(text_of(cell), date.today()) for cell in column.sample)
    ]
    if len(hinted) == 1 and not having(columns, "due") and not any(column.heading.exported for column in columns):
        hinted[0].role = "due"
        notes.append(f"{quoted(hinted[0].text)} was read as the due date.")


def _find_quantity_by_its_numbers(columns: Sequence[ColumnProfile], notes: list[str]) -> None:
    named = [c for c in having(columns, None) if c.wholes and headings.key(c.text) in vocabulary.ALSO_QUANTITIES]
    if named and not having(columns, "quantity"):
        named[0].role = "quantity"
        notes.append(Doubt(f"{quoted(named[0].text)} was read as the number of pieces."))


def _find_priority(columns: Sequence[ColumnProfile]) -> None:
    named = [column for column in having(columns, None) if column.routing_role == "priority"]
    for column in named[:1] if not having(columns, "priority") else ():
        column.role = "priority" if are_priorities(column.sample) else "extra"


def _find_work(columns: Sequence[ColumnProfile], notes: list[str], *, of_items: bool, multiplied: bool) -> None:
    _find_pairs(columns, notes)
    if long := any(column.heading.role == "machine" for column in columns):
        find_standard_values(columns, notes)
    for column in having(columns, None):
        if long and column.routing_role in WAIT_ROLES:
            column.role = "extra"
        if of_items and column.heading.role == "quantity" and not column.routing_role:
            column.routing_role = "base"  # the quantity of a bill of materials
        is_field = column.routing_role in ("base", "batch", "after", "fixed") and not column.heading.unit
        if is_field or column.routing_role == "setup" or (of_items and column.heading.role in _JOB_FIELDS):
            column.role = "extra"
    _find_times(columns)
    if multiplied:
        find_rates(columns)
    settle_long_form(columns, notes)
    _find_overall_times(columns)
    settle_steps(columns, notes, of_items=of_items, multiplied=multiplied)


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
    # Where some columns say that they are times, the other numbers are not.
    timed = [c for c in free if (c.says_time or c.heading.unit) and not headings.is_other_time(c.heading.name)]
    declared = not exported and sum(column.heading.role != "time" for column in timed) > 1
    has_start = any(headings.key(column.text) == "start" for column in free)
    headed = any(column.text for column in columns[1:])
    for column in free:
        name, role = column.heading.name, column.heading.role
        other = headings.is_other_time(name) if column.heading.unit else headings.is_other(name)
        other = other or (
            bool(timed) and headings.key(column.text) in vocabulary.DIMENSIONS and not column.heading.unit
        )
        if role in ("job", "unit") or other or (has_start and headings.key(name) == "finish"):
            column.role = "extra"
        elif role in ("machine", "step"):
            continue
        elif column.named_as_machine or (column.named_as_station and not exported and _may_be_times(column)):
            column.role = "time"
        elif column.numeric and (
            column.named_as_station or column.says_time or not (patterned or declared or (headed and not column.text))
        ):
            column.role = "extra" if holds_codes(column, free) else "time"
    times = [column.index for column in having(columns, "time")] or [0]
    for column in having(columns, None):  # in doubt, a column between two machines is one too
        between = times[0] < column.index < times[-1] and not declared
        column.role = "time" if between and _may_be_times(column) else "extra"
    if len(machines := having(columns, "time")) > 2 and _is_row_total(machines[-1], machines[:-1]):
        machines[-1].role = "extra"


def _find_overall_times(columns: Sequence[ColumnProfile]) -> None:
    """Beside a column for each station, “Cycle time” or “Duration” is about the whole job."""
    machines = having(columns, "time")
    overall = [c for c in machines if c.heading.role == "time" and len(c.heading.name) > 2 and not c.heading.exported]
    if len(overall) == 1 and len(machines) > 2 and not overall[0].given:
        overall[0].role = "extra"


def _note_extras(table: HeadedTable, columns: Sequence[ColumnProfile], notes: list[str]) -> None:
    kept = [c for c in having(columns, "extra") if not c.given and c.heading.role != "extra"]
    numbers = [c for c in kept if c.numeric and c.has_work and c.routing_role != "item" and not c.heading.role]
    numbers += [column for column in kept if column.numeric and column.heading.role == "time"]
    if numbers:
        named = listed((table.label(column.index) for column in numbers), 12)
        notes.append(Doubt(f"These numbers count as no work, and were not read as machines: {named}."))
    if texts := [table.label(column.index) for column in kept if column not in numbers]:
        notes.append(f"Kept as text, and not read as machines: {listed(texts, 12)}.")


def _note_piece_hints(columns: Sequence[ColumnProfile], notes: list[str]) -> None:
    per_order = [column for column in having(columns, "time") if not column.given and not column.heading.exported]
    per_order = [] if having(columns, "setup") else [column for column in per_order if not column.heading.per_order]
    hinted = [c.text for c in per_order if not vocabulary.PIECE_HINTS.isdisjoint(headings.words_of(c.text))]
    if hinted and having(columns, "quantity"):
        notes.append(Doubt(f"Read as times for the whole order, though they may be per piece: {listed(hinted)}."))


def _note_doubts(columns: Sequence[ColumnProfile], notes: list[str]) -> None:
    machines = [column for column in having(columns, "time") if not column.given and not column.heading.exported]
    unknown = [column.text for column in machines if column.text and not column.named_as_station]
    unknown = [text for text in unknown if not headings.mentions_time(text) and standard_value(text) is None]
    if strangers := headings.outside_any_series(unknown):
        also = "Also read" if len(strangers) < len(machines) else "Read"
        notes.append(Doubt(f"{also} as a machine's times: {listed(strangers, 12)}."))
    numbered = [headings.words_of(column.text)[-1] for column in machines if headings.is_numbered_machine(column.text)]
    numbers = [int(word) for word in numbered if word.isdecimal()]
    if numbers != sorted(numbers):
        notes.append("The machines follow each other in the order of the table, not in that of their numbers.")
    names = [headings.key(column.text) for column in machines]
    if headings.key(columns[0].text) in vocabulary.PIVOT_CORNERS and len(names) > 1 and names == sorted(names):
        notes.append("A pivot table sorts its columns by name. Check that the machines are in the order of the line.")
    for column in having(columns, "release", "due"):
        if not column.given and column.numeric and headings.key(column.text) in vocabulary.ALSO_STATIONS:
            notes.append(Doubt(f"{quoted(column.text)} was read as the {column.role} date, not as a machine's times."))


def _may_be_times(column: ColumnProfile) -> bool:
    """Rather refuse a few cells than lose a machine."""
    return bool(column.kinds[Kind.NUMBER]) or (len(column.sample) < 3 and not column.kinds[Kind.DATE])


def _is_row_total(last: ColumnProfile, others: Sequence[ColumnProfile]) -> bool:
    if last.given or last.heading.exported or headings.is_numbered_machine(last.text) or headings.is_station(last.text):
        return False
    return len(last.cells) > (2 if last.text else 4) and adds_up(last.cells[:SAMPLE], [other.cells for other in others])
