"""Tables of changeovers: matrices from family to family, or lists with a row for each pair."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import permutations

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.dates import fold
from fsiw_engine.files.reading.cells.grid import (
    CellGrid,
    Doubt,
    HeadedTable,
    Kind,
    Row,
    filled,
    has_number,
    kind,
    listed,
    text_of,
)
from fsiw_engine.files.reading.cells.numbers import quoted
from fsiw_engine.files.reading.joining.tables import FileTable, Lookup
from fsiw_engine.files.reading.layout.table import verbatim_table
from fsiw_engine.files.reading.meaning.conventions import unit_in_title
from fsiw_engine.files.reading.meaning.values import Values
from fsiw_engine.files.reading.options import ReadOptions, Role
from fsiw_engine.files.reading.words import headings, routing_words
from fsiw_engine.files.reading.words.routing_headings import is_setup
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.stations import ChangeoverMatrix
from fsiw_engine.model.work import family_of
from fsiw_engine.planning.edits.line import add_missing_families, missing_families

_MOST_FAMILIES = 1000
_LONGEST_CORNER = 3  # columns before a matrix's first time


@dataclass
class _Matrix:
    """`station` is empty where the table names none in a column; then it may be in the `title`."""

    station: str
    title: str
    times: dict[tuple[str, str], Decimal] = field(default_factory=dict)


def holds_changeovers(table: FileTable) -> bool:
    """It has columns From and To, or the same names along its top and down its side."""
    rows = table.head.rows
    for top, first in _matrix_headers(rows):
        diagonal = [text_of(row[first + k]) for k, row in enumerate(rows[top + 1 : top + 3]) if first + k < len(row)]
        said = is_setup(table.name) or any(is_setup(text_of(cell)) for row in rows[: top + 1] for cell in row[:first])
        return said or kind(rows[top][first]) is Kind.TEXT or not "".join(diagonal).strip("0.,:-")
    about_jobs = table.has("job", "due", "step", "quantity") and not is_setup(table.name)
    return not about_jobs and any(_list_columns(row) for row in rows[:3] if not has_number(row))


def with_changeovers(plan: Plan, source: FileTable, options: ReadOptions) -> Plan:
    """`plan` with the matrices of `source` at the stations that it names, or else at all."""
    grid, notes = source.load(source.notes), source.notes
    whole = verbatim_table(grid)
    source.table = whole
    matrices = list(_matrices(grid, source, replace(options, unit=plan.unit)))
    if not matrices and not source.verbatim:
        raise InputError("This is no table of changeovers. It needs columns From, To and a time, or a matrix.")
    stations = {machine.name: machine.station for machine in plan.resources} | plan.station_index
    lookup = Lookup(stations)
    for matrix in matrices:
        named = lookup.find(matrix.station) if matrix.station else _station_in(matrix.title, list(stations))
        if matrix.station and not named:
            notes.append(Doubt(f"The line has no {quoted(matrix.station)}, so its changeovers were not used."))
            continue
        if not named and len(plan.machines) > 1:
            notes.append(Doubt("It names no station, so its changeovers were taken to hold at every station."))
        places = [stations[named]] if named else [k for k, at in enumerate(plan.machines) if not at.changeover]
        plan = _with_matrix(plan, places, matrix.times, source)
    if lacking := sorted({name for names in missing_families(plan).values() for name in names}):
        notes.append(Doubt(f"It has no times for {listed(lacking)}, which got each station's longest changeover."))
        plan = add_missing_families(plan)
    return plan


def _with_matrix(
    plan: Plan, places: Sequence[int], times: Mapping[tuple[str, str], Decimal], source: FileTable
) -> Plan:
    labels = list(dict.fromkeys([*(before for before, _ in times), *(after for _, after in times)]))
    if len(labels) > _MOST_FAMILIES:
        raise InputError(f"There are changeovers between {len(labels):,} families; the limit is {_MOST_FAMILIES:,}.")
    column, names = None, labels
    if not source.verbatim:
        plan, column, names = _what_they_name(plan, labels, source.notes)
        if not names:
            return plan
    longest = max(times.values())
    if open_pairs := [(a, b) for a in labels for b in labels if a != b and (a, b) not in times]:
        example = " to ".join(map(quoted, open_pairs[0]))
        source.notes.append(Doubt(f"Changeovers that it doesn't give, such as {example}, got its longest time."))
    rows = tuple(tuple(times.get((a, b), Decimal(0) if a == b else longest) for b in labels) for a in labels)
    machines = list(plan.machines)
    for k in places:
        by = machines[k].changeover_by if column is None else column
        machines[k] = replace(machines[k], changeover=ChangeoverMatrix(tuple(names), rows), changeover_by=by)
    return replace(plan, machines=tuple(machines))


def _what_they_name(plan: Plan, labels: Sequence[str], notes: list[str]) -> tuple[Plan, str, list[str]]:
    """Families, the texts of another column, items or jobs. Gives that column, and the labels as it spells them."""
    extras = [*(job.extra for job in plan.jobs), *(item.extra for item in plan.items)]
    columns = dict.fromkeys(["", *(heading for extra in extras for heading, _ in extra)])
    texts = {column: {family_of(plan, job, column) for job in plan.jobs} for column in columns}
    texts |= {"\0Item": {job.item for job in plan.jobs}, "\0Job": set(plan.job_names)}
    lookups = {column: Lookup(names) for column, names in texts.items()}
    found = {column: sum(lookup.find(label) is not None for label in labels) for column, lookup in lookups.items()}
    column = max(found, key=found.__getitem__)
    if not found[column]:
        notes.append(
            Doubt(f"No job has any of {listed(labels, 4)} as its family or in another column. It was not used.")
        )
        return plan, "", []
    names = [lookups[column].find(label) or label for label in labels]
    if column.startswith("\0"):
        plan, column = _named_for_themselves(plan, column[1:], has_families=any(texts[""]))
    notes.append(f"Its changeovers go by {quoted(column) if column else 'family'}.")
    return plan, column, names


def _named_for_themselves(plan: Plan, what: str, *, has_families: bool) -> tuple[Plan, str]:
    """Each item or job becomes a family of its own or, if there are families, gets its name in a column."""
    column = f"{what} name" if has_families else ""
    owners = [
        replace(owner, extra=tuple({**dict(owner.extra), column: owner.name}.items()))
        if column
        else replace(owner, family=owner.name)
        for owner in (plan.items if what == "Item" else plan.jobs)
    ]
    return replace(plan, **{"items" if what == "Item" else "jobs": tuple(owners)}), column  # type: ignore[arg-type]


def _station_in(title: str, stations: Sequence[str]) -> str | None:
    words = f" {' '.join(headings.words_of(title))} "
    named = [
        name
        for name in stations
        if f" {' '.join(headings.words_of(name))} " in words or (not name.isascii() and name in title)
    ]
    return max(named, key=len, default=None)


def _matrices(grid: CellGrid, source: FileTable, options: ReadOptions) -> Iterator[_Matrix]:
    rows = grid.rows
    tops = [(0, 2)] if source.verbatim else list(_matrix_headers(rows))
    listing = (
        None if tops else next(((top, at) for top, row in enumerate(rows[:3]) if (at := _list_columns(row))), None)
    )
    tops = [(listing[0], 0)] if listing else tops
    for place, (top, first) in enumerate(tops):
        end = tops[place + 1][0] if place + 1 < len(tops) else len(rows)
        labels = set(map(text_of, rows[top][first:]))
        body = [
            index
            for index in range(top + 1, end)
            if listing or source.verbatim or (len(rows[index]) >= first and text_of(rows[index][first - 1]) in labels)
        ]
        table = verbatim_table(grid.only_rows([top, *body]))
        above = rows[top - 1] if top and len(filled(rows[top - 1])) < 3 else ()
        titles = [" ".join(map(text_of, cells)) for cells in (rows[top][:first], above)] + [source.name]
        yield from (
            _listed(table, listing[1], titles, source, options)
            if listing
            else _gridded(table, first, titles, source, options)
        )


def _gridded(
    table: HeadedTable, first: int, titles: list[str], source: FileTable, options: ReadOptions
) -> Iterator[_Matrix]:
    width = len(table.headings)
    times = _times(replace(table, headings=[""] * width), range(first, width), titles, source, options)
    found: dict[str, _Matrix] = {}
    station = ""
    for index, row in enumerate(table.body.rows):
        station = (text_of(row[first - 2]) or station) if first > 1 else ""
        matrix = found.setdefault(station, _Matrix(station, " ".join(titles)))
        for label, column in zip(table.headings[first:], times, strict=True):
            if label and (column[index] is not None or not source.verbatim):
                matrix.times[text_of(row[first - 1]), label] = column[index] or Decimal(0)
    return (matrix for matrix in found.values() if matrix.times)


def _listed(
    table: HeadedTable, pair: tuple[int, int], titles: list[str], source: FileTable, options: ReadOptions
) -> Iterator[_Matrix]:
    rest = [k for k in range(len(table.headings)) if k not in pair]
    place = next((k for k in rest if headings.understand(table.headings[k]).role == "machine"), None)
    numeric = [k for k in rest if k != place and Kind.NUMBER in map(kind, table.columns[k])]
    if not numeric:
        raise InputError("No column holds the changeovers' times.")
    timed = max(
        numeric,
        key=lambda k: bool(
            is_setup(text := table.headings[k]) or headings.mentions_time(text) or headings.understand(text).unit
        ),
    )
    (times,) = _times(table, [timed], titles, source, options)
    found: dict[str, _Matrix] = {}
    for row, time in zip(table.body.rows, times, strict=True):
        station, before, after = "" if place is None else text_of(row[place]), *(text_of(row[k]) for k in pair)
        if before and after:
            found.setdefault(station, _Matrix(station, " ".join(titles))).times[before, after] = time or Decimal(0)
    return iter(found.values())


def _times(
    table: HeadedTable, columns: Sequence[int], titles: list[str], source: FileTable, options: ReadOptions
) -> list[list[Decimal | None]]:
    """In the plan's unit. One that a title or the corner names holds for columns that have none."""
    unit = unit_in_title(" ".join(titles))
    labels = [
        text if headings.understand(text).unit or not unit or k not in columns else f"{text or 'Time'} ({unit})"
        for k, text in enumerate(table.headings)
    ]
    roles: list[Role] = ["time" if k in columns else "extra" for k in range(len(labels))]
    values = Values(replace(table, headings=labels), roles, options, source.notes, verbatim=source.verbatim)
    values.settle_unit()
    if values.unit and not options.unit:
        source.notes.append(Doubt(f"It is in {values.unit}, so the other times were taken to be {values.unit} too."))
    times = list(map(values.times, columns))
    source.table = table if values.faults.causes else source.table
    values.faults.raise_any()
    return times


def _list_columns(row: Row) -> tuple[int, int] | None:
    """Those of From and To."""
    words = [
        set(re.split(r"[\W_]+", fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", text_of(cell)[:60])))) for cell in row[:20]
    ]
    before, after = (
        [k for k, parts in enumerate(words) if parts & known and not parts & other and kind(row[k]) is Kind.TEXT]
        for known, other in permutations((routing_words.FROM_WORDS, routing_words.TO_WORDS))
    )
    return (before[0], after[0]) if before and after else None


def _matrix_headers(rows: Sequence[Row]) -> Iterator[tuple[int, int]]:
    """Each header's row, and the column of its first label: where the rows below have those labels to the left."""
    top = 0
    while top < len(rows) - 2:
        for first in range(1, _LONGEST_CORNER + 1):
            labels = [text_of(cell) for cell in rows[top][first:] if cell != ""]
            side = [text_of(row[first - 1]) for row in rows[top + 1 : top + 1 + len(labels)] if len(row) >= first]
            if (
                len(labels) > 1
                and len(set(side)) == len(side) > 1
                and set(side) <= set(labels)
                and text_of(rows[top][first])
            ):
                yield top, first
                top += len(side)
                break
        top += 1
