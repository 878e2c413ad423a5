"""What each table is for, judged by its headings and its values. A sheet's name decides only between equals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import listed, text_of
from fsiw_engine.files.reading.cells.numbers import quoted
from fsiw_engine.files.reading.joining.changeovers import holds_changeovers
from fsiw_engine.files.reading.joining.tables import FileTable, Join, Lookup, TableReader, find_join
from fsiw_engine.files.reading.joining.work_centres import holds_work_centres
from fsiw_engine.files.reading.meaning.column import ColumnProfile
from fsiw_engine.files.reading.options import ReadOptions, Role, TableUse
from fsiw_engine.files.reading.words import headings, own_sheets, vocabulary
from fsiw_engine.model.plan import Plan

_MOST_TRIED = 4  # tables of each kind, since each try reads them whole


@dataclass
class Joined:
    """The tables that make a plan.

    Args:
        routes: The sheet in which FSIW writes the jobs' own routes.
        item_column: Where the routings are another table's than the items': the column of `items` that names them.
        line: The plan whose items the orders name, where there are no routings.
        said: How they were joined, in sentences.
        unrouted: Once they are assembled, the jobs without a routing.
        multiplied: Then also the stations at which times per piece were multiplied by the quantities.
    """

    orders: FileTable
    routings: FileTable | None = None
    items: FileTable | None = None
    work_centres: FileTable | None = None
    changeovers: Sequence[FileTable] = ()
    routes: FileTable | None = None
    item_column: int | None = None
    line: Plan | None = None
    said: list[str] = field(default_factory=list)
    unrouted: Sequence[str] = ()
    multiplied: frozenset[str] = frozenset()


def join_tables(
    tables: Sequence[FileTable], usual: FileTable, options: ReadOptions, line: Plan | None, *, meant: bool
) -> Joined:
    """Gives each table its use, and those with jobs, routings or items their cells and roles.

    Args:
        usual: The table that would be read if it were to be only one.
        line: A plan whose items the orders may name.
        meant: The tables were handed in together, and are not merely in one workbook.
    """
    chosen = _chosen_uses(tables, options.tables)
    if options.sheet and "orders" not in chosen.values():
        chosen = {usual: "orders", **chosen}
    exported = any(column.heading.exported for column in usual.columns)
    for table in tables:
        own = own_sheets.use_of(table.name, table.head) if exported and table is not usual else None
        table.verbatim = own is not None
        if own or (exported and not meant and table is not usual):
            chosen.setdefault(table, own or "ignore")
        table.use = chosen.get(table) or _side_use(table, alone=len(tables) == 1)
    return _Joining(tables, usual, chosen, options, line, meant or "routings" in chosen.values()).joined()


def _chosen_uses(tables: Sequence[FileTable], wanted: Mapping[str, TableUse]) -> dict[FileTable, TableUse]:
    named = {table.name.casefold(): table for table in tables} | {table.name: table for table in tables}
    chosen = {}
    for name, use in wanted.items():
        if (table := named.get(name) or named.get(name.casefold())) is None:
            raise InputError(f"There is no table {quoted(name)}. Choose from {listed((t.name for t in tables), 40)}.")
        chosen[table] = use
    for use in ("orders", "routings", "routes", "items", "work-centres"):
        if len(twice := [table.name for table in chosen if chosen[table] == use]) > 1:
            raise InputError(f"Only one table can hold the {use.replace('-', ' ')}, but {listed(twice)} do.")
    return chosen


def _side_use(table: FileTable, *, alone: bool) -> TableUse:
    if alone:
        return "ignore"
    return "changeovers" if holds_changeovers(table) else "work-centres" if holds_work_centres(table) else "ignore"


class _Joining:
    def __init__(
        self,
        tables: Sequence[FileTable],
        usual: FileTable,
        chosen: Mapping[FileTable, TableUse],
        options: ReadOptions,
        line: Plan | None,
        meant: bool,
    ) -> None:
        self._tables, self._chosen, self._line, self._meant = tables, chosen, line, meant
        self._free = [table for table in tables if table not in chosen and table.use == "ignore"]
        timed = [table for table in self._free if table.timed or table.has_unknown_numbers]
        self._usual = self._chosen_as("orders") or (
            usual if usual in self._free else next(iter(timed or self._free), usual)
        )
        self._reader = reader = TableReader(tables, self._usual, options)
        self._keys, self._columns = reader.keys, reader.columns

    def joined(self) -> Joined:
        self._usual.use = "orders"  # for a preview of its cells, if they turn out to be unreadable
        joined = self._with_routings() or self._with_line() or Joined(self._usual)
        self._usual.use = "items" if self._usual is joined.items else "ignore"
        joined.orders.use = "orders"
        if joined.routings:
            joined.routings.use = "routings"
            self._add_items(joined)
        joined.work_centres = self._chosen_as("work-centres") or next(
            (t for t in self._tables if t.use == "work-centres"), None
        )
        joined.routes = self._chosen_as("routes")
        joined.changeovers = [table for table in self._tables if table.use == "changeovers"]
        for table in self._tables:
            if table.use in ("work-centres", "items") and table not in (joined.work_centres, joined.items):
                table.use = "ignore"
        alone = not (joined.routings or joined.line) or any(c.heading.exported for c in joined.orders.columns)
        self._reader.give_roles(joined.orders, None if alone else "orders")
        if joined.routings and not alone:
            self._keep_own_times(joined.orders, joined.routings)
        for other in filter(None, (joined.routings, joined.items)):
            self._reader.give_roles(other, other.use)
        return joined

    def _chosen_as(self, use: TableUse) -> FileTable | None:
        return next((table for table in self._chosen if self._chosen[table] == use), None)

    def _with_routings(self) -> Joined | None:
        """The first pair of orders and routings that have values in common; else one that at least fits."""
        unmatched = None
        for orders in self._may_be_orders():
            for routings in self._may_be_routings(orders):
                joined = Joined(orders, routings)
                join = find_join(self._columns(orders), self._columns(routings))
                if join and not self._is_wanted(orders, routings, join):
                    continue
                if not (join and join.share) and not routings.verbatim and self._through_items(joined):
                    return joined
                if join and (join.share or routings.verbatim):
                    self._use_join(joined, join)
                    return joined
                if join and not orders.has_times:
                    unmatched = unmatched or (joined, join)
                elif routings is self._chosen_as("routings") and not routings.verbatim:
                    raise InputError(
                        f"No column of {quoted(orders.name)} names the items or orders of {quoted(routings.name)}."
                    )
        if unmatched:
            self._use_join(*unmatched)
        return unmatched[0] if unmatched else None

    def _may_be_orders(self) -> list[FileTable]:
        def claim(table: FileTable) -> tuple[bool, ...]:
            named = headings.key(table.name.rpartition(".")[0] or table.name) in vocabulary.SHEET_NAMES
            return (
                not table.has_stations,
                named,
                table.has("job"),
                table.has("due"),
                table.has("quantity"),
                table is self._usual,
            )

        if chosen := self._chosen_as("orders"):
            return [chosen]
        fit = [
            table
            for table in self._free
            if not table.is_long
            and not table.hidden
            and (table.has("job", "quantity", "due") or table is self._usual or claim(table)[1])
        ]
        return sorted(fit, key=claim, reverse=True)[:_MOST_TRIED]

    def _may_be_routings(self, orders: FileTable) -> list[FileTable]:
        if chosen := self._chosen_as("routings"):
            return [chosen] if chosen is not orders else []
        if orders.has_stations and not self._meant:
            return []
        fit = [
            t
            for t in self._free
            if t is not orders
            and (
                t.has_stations
                or t.timed
                or (t.names_items and t.has_unknown_numbers and not t.has("quantity", "due", "job"))
            )
        ]
        return sorted(fit, key=lambda t: (t.is_long, t.has_stations, t.names_items), reverse=True)[:_MOST_TRIED]

    def _is_wanted(self, orders: FileTable, routings: FileTable, join: Join) -> bool:
        """Two tables about the same jobs are often not two halves: another week's orders, or a schedule of them."""
        if routings is self._chosen_as("routings"):
            return True
        if join.names != "job":
            return not (orders.has_stations and not orders.has("job", "quantity", "due")) and not routings.has("due")
        bare = not orders.has_stations and (
            not orders.has_unknown_numbers or (orders.names_items and orders.has("quantity"))
        )
        return bare and (routings.is_long or self._meant or routings is not self._usual)

    def _use_join(self, joined: Joined, join: Join) -> None:
        orders, routings = joined.orders, joined.routings or joined.orders
        ours = self._columns(orders)
        others_name_jobs = any(
            c.heading.role == "job" or (c.index < join.left and headings.is_naming(c.text))
            for c in ours
            if c.index != join.left
        )
        by_job = join.names == "job" or (
            join.names == "either"
            and not others_name_jobs
            and ours[join.left].distinct == len(ours[0].cells)
            and orders.names_items
        )
        role: Role = "job" if by_job else "item"
        self._keys[orders][join.left], self._keys[routings][join.right] = role, role
        item = next((c for c in ours if c.routing_role == "item" and c.index != join.left and not c.given), None)
        if by_job and item:
            self._keys[orders][item.index] = "item"
        joined.said.append(self._say(orders, routings, join))

    def _through_items(self, joined: Joined) -> bool:
        """Each order names an item, and each item its routing."""
        orders, routings = joined.orders, joined.routings or joined.orders
        for items in self._may_be_items(joined):
            first = find_join(self._columns(orders), self._columns(items))
            rest = [column for column in self._columns(items) if first and column.index != first.right]
            second = find_join(rest, self._columns(routings))
            if first and second and first.share and second.share and "job" not in (first.names, second.names):
                for table, column in ((orders, first.left), (items, first.right), (routings, second.right)):
                    self._keys[table][column] = "item"
                items.use, joined.items, joined.item_column = "items", items, second.left
                joined.said += [self._say(orders, items, first), self._say(items, routings, second)]
                return True
        return False

    def _may_be_items(self, joined: Joined) -> list[FileTable]:
        if chosen := self._chosen_as("items"):
            return [chosen]
        free = [table for table in self._free if table not in (joined.orders, joined.routings)]
        return [t for t in free if t.columns and not t.is_long and not t.has("job", "due", "quantity")][:_MOST_TRIED]

    def _add_items(self, joined: Joined) -> None:
        ours = [c for c in self._columns(joined.orders) if self._keys[joined.orders].get(c.index) == "item"]
        for items in self._may_be_items(joined) if ours and not joined.items else ():
            theirs = self._columns(items)
            join = find_join(ours, theirs)
            if join and (items in self._chosen or (join.share and theirs[join.right].distinct == len(theirs[0].cells))):
                items.use, joined.items, self._keys[items][join.right] = "items", items, "item"
                joined.said.append(self._say(joined.orders, items, join))
                return

    def _with_line(self) -> Joined | None:
        if not (self._line and self._line.items):
            return None
        lookup = Lookup(item.name for item in self._line.items)
        for orders in self._may_be_orders():
            if orders.has_stations and not any(column.heading.exported for column in orders.columns):
                continue
            if column := _items_column(self._columns(orders), lookup, timeless=not orders.has_times):
                self._keys[orders][column.index] = "item"
                return Joined(orders, line=self._line, said=[f"{quoted(column.text)} names the plan's own items."])
        return None

    def _keep_own_times(self, orders: FileTable, routings: FileTable) -> None:
        """A column of the orders that is headed by a station of the routings has the orders' own times."""
        places = [c for c in self._columns(routings) if c.heading.role == "machine"]
        known = Lookup(
            {text_of(cell) for c in places for cell in c.cells}
            if routings.is_long
            else (c.heading.name for c in routings.timed)
        )
        own = {
            c.index: c
            for c in self._columns(orders)
            if not c.given
            and known.find(c.heading.name)
            and orders.roles[c.index] == "extra"
            and (c.numeric or not c.sample)
        }
        if own:
            self._keys[orders] |= {k: "per-piece" if c.heading.per_piece else "time" for k, c in own.items()}
            self._reader.give_roles(orders, "orders")

    def _say(self, left: FileTable, right: FileTable, join: Join) -> str:
        ours, theirs = self._reader.table(left).label(join.left), self._reader.table(right).label(join.right)
        return f"{quoted(ours)} in {quoted(left.name)} was looked up under {quoted(theirs)} in {quoted(right.name)}."


def _items_column(columns: Sequence[ColumnProfile], items: Lookup, *, timeless: bool) -> ColumnProfile | None:
    """The one that names `items`. In a table without times its heading is enough."""
    claims = {}
    for column in columns:
        named = column.routing_role == "item" and not column.given
        if named or column.role == "item" or not (column.given or column.heading.role or column.routing_role):
            share = items.share_of(column)
            if column.role == "item" or (named and (share or timeless)) or (share >= 0.5 and not column.numeric):
                claims[column] = column.role == "item", named and share > 0, share
    return max(claims, key=claims.__getitem__, default=None)
