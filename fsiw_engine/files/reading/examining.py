"""Reads without raising, and keeps all that was understood on the way, for a preview."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePath

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import CellGrid, Doubt, HeadedTable, listed
from fsiw_engine.files.reading.joining.assemble import as_shop, assemble, per_piece_as_on, with_benchmark_line
from fsiw_engine.files.reading.joining.route_sheet import sheets_in
from fsiw_engine.files.reading.joining.tables import FileTable
from fsiw_engine.files.reading.joining.uses import Joined, join_tables
from fsiw_engine.files.reading.layout.benchmark import SHOP_ROLES, read_benchmark, shop_steps
from fsiw_engine.files.reading.layout.table import find_table
from fsiw_engine.files.reading.meaning.fields import unique
from fsiw_engine.files.reading.meaning.roles import assign_roles, check_roles, given_roles
from fsiw_engine.files.reading.options import ReadOptions, Role
from fsiw_engine.files.reading.sources.research import Block, find_blocks
from fsiw_engine.files.reading.sources.source import HEAD_ROWS, Part, Source
from fsiw_engine.files.reading.words.routing_headings import is_item, is_routing_number
from fsiw_engine.model.amounts import MOST_ITEMS, MOST_JOBS
from fsiw_engine.model.plan import Plan

_MOST_TABLES = 250  # a schedule's workbook has a sheet for each machine; any further sheets are not looked at
_SAMPLE = 500
_NOT_JOBS = 1500  # rows that may be totals, subheadings and the like


@dataclass
class Reading:
    """How far the reader got. It has either a plan or a problem.

    Args:
        part: What the first file offers.
        tables: Every sheet and file, with what it was taken for.
        joins: How they were joined, in sentences.
        doubts: The plan's notes on guesses that change the work if they are wrong. They are its first notes.
        unrouted: The jobs for which no routing was found.
        place: The file, and its sheet or instance, that the problem is in.
    """

    part: Part
    tables: list[FileTable] = field(default_factory=list)
    plan: Plan | None = None
    problem: InputError | None = None
    joins: Sequence[str] = ()
    doubts: Sequence[str] = ()
    unrouted: Sequence[str] = ()
    place: str = ""

    @property
    def is_benchmark(self) -> bool:
        return isinstance(self.part.cells, Block)

    @property
    def orders(self) -> FileTable | None:
        return next((table for table in self.tables if table.use == "orders"), None)

    @property
    def table(self) -> HeadedTable | None:
        """That of the orders."""
        return self.orders.table if self.orders else None

    @property
    def roles(self) -> tuple[Role, ...]:
        """Of the orders' columns."""
        return self.orders.roles if self.orders else ()


def examine(source: Source, options: ReadOptions, more: Sequence[Source] = (), line: Plan | None = None) -> Reading:
    """Read `source` together with any `more` files. `line` is a plan whose items the orders may name."""
    reading = Reading(part := Part(PurePath(source.name).stem), place=source.name)
    try:
        options = options.settled(line.calendar if line else None)
        try:
            cells = source.load(options, part, check_first_rows)
        finally:
            reading.place = _place(source, part.sheet if len(part.sheets) > 1 else "", part.instance)
        if isinstance(cells, Block):
            _read_block(reading, cells, options)
        else:
            _read_tables(reading, source, more, options, line)
    except InputError as error:
        reading.plan, reading.problem = None, error
        reading.place = next((table.place for table in reading.tables if table.problem is error), reading.place)
    return reading


def _read_block(reading: Reading, block: Block, options: ReadOptions) -> None:
    part = reading.part
    if steps := shop_steps(block):
        orders = FileTable(part.name, reading.place, block.grid, lambda _: block.grid, "orders", table=steps)
        reading.tables, orders.roles = [orders], SHOP_ROLES[: len(steps.headings)]
        plan = assemble(Joined(orders), part.name, options, [])  # the format leaves nothing to assume
        _finish(reading, as_shop(plan), part.notes)
        return
    benchmark = read_benchmark(block, options.jobs_in, part.notes)
    orders = FileTable(part.name, reading.place, block.grid, lambda _: block.grid, "orders", table=benchmark.table)
    reading.tables = [orders]
    given = given_roles(benchmark.table, options.columns)
    orders.roles = tuple(assign_roles(benchmark.table, given, orders.role_notes, per_piece=options.per_piece))
    check_roles(benchmark.table, orders.roles)
    notes: list[str] = []
    plan = with_benchmark_line(assemble(Joined(orders), part.name, options, notes), benchmark, options)
    _finish(reading, plan, [*part.notes, *orders.role_notes, *orders.notes, *notes])


def _read_tables(
    reading: Reading, source: Source, more: Sequence[Source], options: ReadOptions, line: Plan | None
) -> None:
    part, tables = reading.part, reading.tables
    usual = _add_tables(tables, source, part, reading.place)
    for other in more:
        first_place, reading.place = reading.place, other.name
        other.load(ReadOptions(encoding=options.encoding, header=False), its := Part(other.name), check_first_rows)
        _add_tables(tables, other, its, _place(other, its.sheet if len(its.sheets) > 1 else "", ""))
        reading.place = first_place
    for table, name in zip(tables, unique([table.name for table in tables], "table", []), strict=True):
        table.name = name
    joined = join_tables(tables, usual, options, line, meant=bool(more))
    reading.joins, reading.place = joined.said, joined.orders.place
    name = (
        part.name
        if joined.orders.place.startswith(source.name)
        else PurePath(joined.orders.place.partition(", sheet")[0]).stem
    )
    notes: list[str] = []
    plan = assemble(joined, name, options, notes, line)
    plan = per_piece_as_on(line, plan, joined.multiplied) if line else plan
    reading.unrouted = joined.unrouted
    used = [table for table in tables if table.use != "ignore"]
    for table in reversed(used):
        own = [*table.notes, *table.role_notes]
        notes[:0] = [type(note)(f"{table.name}: {note}") for note in own] if len(used) > 1 else own
    _finish(reading, plan, [*_about_tables(reading, usual, options, meant=bool(more)), *notes])


def _add_tables(tables: list[FileTable], source: Source, part: Part, place: str) -> FileTable:
    """Adds each of the file's tables. Gives the one that `part` has loaded."""
    cells = part.cells.grid if isinstance(part.cells, Block) else part.cells
    own_notes = [note for note in part.notes if note not in part.sheet_notes]

    def load(sheet: str, notes: list[str]) -> CellGrid:
        if part.book and sheet != part.sheet:
            return part.book.grid(sheet, notes, check_first_rows)
        notes += own_notes
        return cells

    if sheets := sheets_in(cells):
        tables += [FileTable(name, place, grid, partial(lambda grid, _: grid, grid)) for name, grid in sheets.items()]
        return tables[-len(sheets)]
    head = cells.only_rows(range(min(len(cells.rows), HEAD_ROWS)))
    loaded = FileTable(part.sheet if len(part.sheets) > 1 else source.name, place, head, partial(load, part.sheet))
    for sheet in part.sheets[:_MOST_TABLES] if part.book and len(part.sheets) > 1 else ():
        if sheet == part.sheet:
            tables.append(loaded)
        elif part.book:
            cut = part.book.head(sheet, HEAD_ROWS)
            tables.append(
                FileTable(
                    sheet,
                    _place(source, sheet, ""),
                    cut,
                    partial(load, sheet),
                    hidden=sheet not in part.book.visible_names,
                )
            )
    if loaded not in tables:
        tables.append(loaded)
    return loaded


def _about_tables(reading: Reading, usual: FileTable, options: ReadOptions, *, meant: bool) -> list[str]:
    used = [table for table in reading.tables if table.use != "ignore"]
    if used == [usual] and not meant:
        return [*reading.part.sheet_notes, *reading.joins]
    if any(table.verbatim for table in used):
        return []
    uses = ", ".join(f"“{table.name}” for the {table.use.replace('-', ' ')}" for table in used)
    notes = [f"The tables were taken: {uses}.", *reading.joins]
    unused = [table for table in reading.tables if table.use == "ignore" and table.name not in options.tables]
    if numbers := [table.name for table in unused if any(column.numeric for column in table.columns)]:
        notes.append(Doubt(f"These tables hold numbers, but were not used: {listed(numbers)}."))
    return notes


def _finish(reading: Reading, plan: Plan, notes: list[str]) -> None:
    notes = list(dict.fromkeys(notes))
    reading.doubts = [str(note) for note in notes if isinstance(note, Doubt)]
    others = (note for note in notes if not isinstance(note, Doubt))
    reading.plan = replace(plan, notes=(*reading.doubts, *others))


def _place(source: Source, sheet: str, instance: str) -> str:
    return source.name + (f", sheet “{sheet}”" if sheet else "") + (f", instance “{instance}”" if instance else "")


def check_first_rows(grid: CellGrid) -> None:
    """A `Guard` that refuses too many jobs or items before all rows are read. It lets pass what it is not sure of."""
    head = grid.only_rows(range(_SAMPLE))
    try:
        if find_blocks(head, ""):
            return
        table = find_table(head, ReadOptions(), [])
        roles = assign_roles(table, {}, [])
    except InputError:
        return
    if table.body.turned or table.body.unfolded:
        return
    count, heading = len(grid.rows), ""
    if "job" in roles:
        heading, k = table.headings[roles.index("job")], table.body.column_numbers[roles.index("job")] - 1
        count = len({row[k] for row in grid.rows if k < len(row)})
    elif table.has_header and not {"time", "per-piece"}.issuperset(roles):
        return
    of_items = is_item(heading) or any(map(is_routing_number, table.headings[:1]))
    limit, what = (MOST_ITEMS, "items") if of_items else (MOST_JOBS, "jobs")
    if count > limit + _NOT_JOBS:
        raise InputError(f"There are at least {count - _NOT_JOBS:,} {what}; the limit is {limit:,}.")
